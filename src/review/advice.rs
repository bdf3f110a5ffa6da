//! An outcome in plain words, and the setting or correction that would change it.

use crate::message::list;
use crate::output::{Entry, Record};
use crate::stitch::Reason;
use crate::survey::Evidence;

pub fn of_evidence(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::CentreLine => "A centre line with the name runs inside the polygon.",
        Evidence::Inside => "A point with the name lies inside the polygon.",
        Evidence::Area => {
            "A point with the name was made from a polygon of this size, or lies at this polygon's centre."
        }
        Evidence::Id => "A point with the name has the polygon's id.",
        Evidence::RiverLine => "A river's line with the name runs along the polygon.",
        Evidence::OnlyPoint => "Borders and the coast enclose the point with the name.",
        Evidence::Codes => "The country codes on the borders give the name.",
        Evidence::Waters => "The limits at sea round this land enclose no other name.",
        Evidence::PointOffshore => "The point with the name lies in the sea close by.",
        Evidence::Antimeridian => "The land across the antimeridian has the name.",
        Evidence::OtherZoom => "The borders enclose the point with the name at another zoom.",
        Evidence::OpenWater => {
            "The water can be seen from the point with the name, and no other sea's point is nearer."
        }
    }
}

/// Why, and what to do. `entry` is that of the zoom, if the `area` has one there.
pub fn in_words(
    record: &Record,
    area: &Entry,
    entry: Option<&Entry>,
    reason: Option<Reason>,
) -> (String, Option<String>) {
    let table = area.kind.map_or(format!("[layers.{}]", area.layer), |kind| format!("[kind.{kind}]"));
    let is_line = record.layers.iter().any(|own| own.along_lines && own.layer == area.layer && own.kind == area.kind);
    let (why, advice): (&str, &str) = match reason {
        None => ("The name is on the map.", ""),
        Some(Reason::TooSmall) if entry.is_none() => (
            "The tiles hold no outline of its own for the name, as producers leave out or merge small areas.",
            "Tile the data with more detail.",
        ),
        Some(Reason::TooSmall | Reason::Sliver) if is_line => (
            "The line is too short for its name, winds too widely, or runs too close to other lines.",
            "Lower min-size, or write a correction with along.",
        ),
        Some(Reason::TooSmall | Reason::Sliver) => (
            "The area is too small or too narrow for its name.",
            "Lower min-size, or write a correction with a shorter text, or with at and min-zoom.",
        ),
        Some(Reason::NoRoom) => (
            "Other names take the room.",
            "A correction with at or along is placed first. A correction can also hide or move the other names.",
        ),
        Some(Reason::Hidden) => ("A correction hides the name.", "Remove the correction, or change its zooms."),
        Some(Reason::StyleLabel) => {
            ("A correction leaves the name to the style.", "Remove the correction, or change its zooms.")
        }
        Some(Reason::OutsideZooms) if area.kind.is_some() => {
            ("The settings allow no label at this zoom.", "Change min-zoom or max-zoom under TABLE.")
        }
        Some(Reason::OutsideZooms) => (
            "The settings, or the data's field min_label, allow no label at this zoom.",
            "Change min-zoom or max-zoom under TABLE, or give a correction a min-zoom.",
        ),
        Some(Reason::Outgrown) => {
            ("The area is far larger than a screen, so only the pairs along its borders name it.", "")
        }
        Some(Reason::NotInStyle) => (
            "The style does not draw the name at this zoom.",
            "Change the filter or the zooms of the style's layer, and label again.",
        ),
        Some(Reason::MinorPart | Reason::InGroup) => {
            ("A larger part of the area, or its group of islands, has the name.", "")
        }
        Some(Reason::Duplicate) => {
            ("A higher layer or kind has the same place under the same name.", "Raise priority under TABLE.")
        }
        Some(Reason::NamesakeNearby) => {
            ("An area nearby has the same name.", "Any correction for this area, chosen by near, puts its label first.")
        }
        Some(Reason::Outranked) => (
            "The view has enough names of this kind that rank higher.",
            "Any correction for this area, such as one with min-zoom, puts its label first.",
        ),
        Some(Reason::SeveralNames) => (
            "The borders enclose another name's point too, so a label could be false.",
            "Add the missing border to the data.",
        ),
        Some(Reason::OpenOutline) => (
            "A border runs into the area and stops, so the outline may hold two areas.",
            "Close the border in the data.",
        ),
        Some(Reason::DoubtfulName) => (
            "The name's point does not suit the outline round it, which may be another area's.",
            "Give the polygon the name, or the point the polygon's id.",
        ),
        Some(Reason::CorruptTile | Reason::CorruptFeature) => {
            ("The tile that would hold the label is corrupt.", "Tile the data again.")
        }
        Some(Reason::NoOutline | Reason::NoName | Reason::NameTooLong | Reason::Placeholder) => (
            "No outline in the tiles belongs to the name.",
            "Check that the data have the area's polygon, or all its borders.",
        ),
    };
    let is_left_to_style = !record.fitted_to.is_empty()
        && entry.is_some_and(|entry| !entry.corrected)
        && matches!(
            reason,
            Some(Reason::TooSmall | Reason::Sliver | Reason::NoRoom | Reason::Outranked | Reason::NoOutline)
        );
    let entry = entry.cloned().unwrap_or_default();
    let more = [
        (!entry.blocked_by.is_empty())
            .then(|| format!("In the way: {}.", list(entry.blocked_by.iter().map(|it| it.replace('\n', " "))))),
        entry.due.map(|due| format!("The name comes at zoom {due}.")),
        entry.callout.then(|| "A callout names the area.".into()),
        is_left_to_style.then(|| "Any label of the style's own stays.".into()),
        (entry.corrected && reason.is_none()).then(|| "A correction holds.".into()),
    ];
    let why = Vec::from_iter([why.to_owned()].into_iter().chain(more.into_iter().flatten())).join(" ");
    (why, (!advice.is_empty()).then(|| advice.replace("TABLE", &table)))
}
