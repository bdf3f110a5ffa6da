//! What a layer or kind must have for a setting to act on it.

use crate::options::Placement;
use crate::output::Report;
use crate::survey::{Job, Plan, Role};
use crate::text::FontStack;

#[derive(Clone, Copy)]
pub enum Need {
    /// Of any sort.
    Labels,
    AreaLabels,
    /// Those of areas, and not of lines.
    Outlines,
    Lines,
    Pairs,
    Callouts,
    Conforming,
    /// One that no style decides.
    OwnTypeface,
    FontFiles,
    GlyphRanges,
    NameField,
    Filtering,
    Polygons,
    Rivals,
    Ranking,
}

impl Need {
    /// Why `job` lacks it, and the cure.
    pub fn lack(self, job: &Job, plan: &Plan, report: &Report) -> Option<String> {
        let what = job.kind.map_or(format!("layer {}", job.source.selector.layer), |kind| format!("the kind {kind}"));
        let written = report.layers.iter().find(|layer| layer.source() == job.source.id).cloned().unwrap_or_default();
        let has_area_labels = written.area_labels + written.repeats + written.callouts > 0;
        let style_has = |test: fn(&FontStack) -> bool| plan.styling.iter().flat_map(|it| it.fonts()).any(test);
        let (first, last) = (job.rules.zooms.start(), job.rules.zooms.end());
        let asked_rank = || plan.request.settings(job.layer(), job.kind).rank.unwrap_or_default().join(",");
        Some(match self {
            Need::AreaLabels if !job.rules.area_labels => {
                format!("{what} gets no area labels; see --area, --no-area and --kinds")
            }
            Need::AreaLabels if !plan.zooms.iter().any(|&zoom| job.labels_areas_at(zoom)) => format!(
                "{what} has min-zoom {first} and max-zoom {last}, which leaves it none of the zooms {} to {}; set both",
                plan.zooms[0],
                plan.zooms[plan.zooms.len() - 1]
            ),
            Need::AreaLabels if !has_area_labels => {
                format!("no area of {what} got a label; loosen its filter and sizes, or see the skips in --report")
            }
            Need::Pairs if !job.rules.pairs => format!("{what} gets no pairs; see --boundary and --no-boundary"),
            Need::Pairs if written.pairs == 0 => {
                format!("no border in {what} got a pair; lower --pair-min-area, --pair-threshold or --pair-size")
            }
            Need::AreaLabels | Need::Pairs => return None,
            Need::Labels if has_area_labels || written.pairs > 0 => return None,
            Need::Labels if !job.rules.area_labels => return Need::Pairs.lack(job, plan, report),
            Need::Callouts if written.callouts > 0 => return None,
            Need::Callouts if job.rules.callouts => {
                format!("no area of {what} needs a callout and has room for one; drop it")
            }
            Need::Callouts => format!("{what} gets no callouts; give the name of a layer or kind with area labels"),
            Need::Conforming if job.lettering.sizing.placement != Placement::Conform => {
                "no label is placed by conformity; add --placement conform".into()
            }
            Need::Ranking
                if job.rules.area_labels && job.source.ranking.field.is_none() && !asked_rank().is_empty() =>
            {
                format!("the areas of {what} differ in no number in a field {}; choose another field", asked_rank())
            }
            Need::Outlines if job.is_of_lines() => format!("{what} is named along its lines, on one row; drop it"),
            Need::Lines if !job.is_of_lines() => format!("{what} is not named along lines; ask for that with --line"),
            Need::Labels | Need::Conforming | Need::Ranking | Need::Outlines | Need::Lines => {
                return Need::AreaLabels.lack(job, plan, report);
            }
            Need::OwnTypeface if job.is_styled() => {
                format!("the style decides the font, case and spacing of {what}; change those in the style")
            }
            Need::FontFiles if job.is_styled() && !style_has(FontStack::has_font_file) => {
                "the style uses none of these fonts; give those that its text-font names".into()
            }
            Need::GlyphRanges if job.is_styled() && !style_has(FontStack::has_glyph_ranges) => {
                "the style uses none of these fonts; give those that its text-font names".into()
            }
            Need::NameField if matches!(job.source.role, Role::Borders { .. }) => {
                format!("{what} is named by the sides of its lines; choose those with --boundary LAYER=LEFT,RIGHT")
            }
            Need::Filtering if !job.has_polygons() => {
                format!("{what} takes no filter, as its areas are no polygons; filter the label layers in the style")
            }
            Need::Polygons
                if !job.has_polygons() || job.is_of_lines() || matches!(job.source.role, Role::Borders { .. }) =>
            {
                format!("{what} is not made of polygons, which alone can be grouped; drop it")
            }
            Need::Rivals if report.layers.len() < 2 => "only one layer is labelled; drop it".into(),
            _ => return Need::Labels.lack(job, plan, report),
        })
    }
}
