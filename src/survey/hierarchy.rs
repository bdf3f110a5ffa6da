//! Which layers and kinds divide the land. Their names come first, and those of the top level are set in capitals.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::nesting::{self, Findings, Level, LevelFilter};
use super::{Catalog, Job, Lettering, Role};
use crate::archive::Archive;
use crate::error::Result;
use crate::options::{LayerOptions, Placement, Request};
use crate::schema::{AreaKind, Surface};
use crate::text::{Case, are_turkic, is_in_capitals};
use crate::tile::{Kind, Row, Value};

/// Letter spacing in ems, for each level below, up to three.
const SPACING: f64 = 0.08;
/// Every two levels are compared.
const MOST_LEVELS: usize = 16;
const MOST_LEVELS_IN_A_LAYER: usize = 6;

/// What the place of a layer, or of one level in it, asks of its lettering.
#[derive(Clone, Copy, Default, PartialEq)]
struct Standing {
    levels_below: u8,
    /// It divides the land or has its names in capitals, and lies within no other level.
    is_top: bool,
}

/// Orders the jobs and sets their case. Gives each job the classes that set its upper levels apart.
pub fn plan(
    archive: &Archive,
    catalog: &Catalog,
    jobs: &mut [Job],
    request: &Request,
) -> Result<Vec<Vec<LayerOptions>>> {
    let levels = Vec::from_iter(jobs.iter().flat_map(|job| levels_of(job, catalog)).take(MOST_LEVELS));
    let findings = nesting::survey(archive, &levels)?;
    let mut standings = vec![Vec::new(); jobs.len()];
    for (level, found) in levels.iter().zip(&findings) {
        let names = names_of(level.job, catalog);
        let has_capitals = 2 * names.iter().filter(|name| is_in_capitals(name)).count() > names.len();
        let is_top = found.above == 0 && (divides(found) || has_capitals);
        let standing = Standing { levels_below: found.below.len().min(3) as u8, is_top };
        standings[level.job.source.id.0].push((level.only.clone(), standing));
    }
    let mut dividing = Vec::from_iter(levels.iter().zip(&findings).filter(|(_, found)| divides(found)));
    dividing.sort_by_key(|(_, found)| (found.above, Reverse(found.ground)));
    let dividing = Vec::from_iter(dividing.into_iter().map(|(level, _)| level.job.source.id));
    // Border lines bear the names of the areas beside them, unless those may be of any level.
    let is_plain_division = !dividing.is_empty() && findings.iter().all(|found| found.below.is_empty());

    let kinds: BTreeSet<AreaKind> = jobs.iter().filter(|job| job.has_labels()).filter_map(|job| job.kind).collect();
    let settle = |(job, levels): (&mut Job, Vec<(LevelFilter, Standing)>)| {
        let lowest = levels.iter().map(|level| level.1).min_by_key(|it| (it.is_top, it.levels_below));
        let of_lines = Standing { is_top: is_plain_division, levels_below: 0 };
        let is_of_lines = matches!(job.source.role, Role::Borders { .. });
        let standing = job.kind.map(|kind| of_kind(kind, &kinds)).or(lowest).or(is_of_lines.then_some(of_lines));
        let standing = standing.unwrap_or_default();
        dividing
            .iter()
            .position(|&id| id == job.source.id)
            .into_iter()
            .for_each(|place| job.rules.bring_forward(place));
        job.rules.levels_below = standing.levels_below;
        job.lettering.is_turkic = are_turkic(&names_of(job, catalog));
        let upper = levels.into_iter().filter(|level| level.1 != standing);
        let classes = Vec::from_iter(upper.map(|(only, standing)| LayerOptions {
            filter: only.into_iter().map(|(field, value)| (field, vec![value])).collect(),
            ..standing.settings(job, request)
        }));
        let LayerOptions { uppercase, letter_spacing, .. } = standing.settings(job, request);
        let Lettering { typeface, asked_case, is_turkic, .. } = &mut job.lettering;
        if uppercase == Some(true) || typeface.case.is_capitals() {
            typeface.case = Case::Capitals { is_turkic: *is_turkic };
            *asked_case = asked_case.and(Some(typeface.case));
        }
        typeface.spacing = letter_spacing.unwrap_or(typeface.spacing);
        classes
    };
    Ok(jobs.iter_mut().zip(standings).map(settle).collect())
}

fn divides(found: &Findings) -> bool {
    found.mostly_adjoins() || !found.below.is_empty()
}

/// `labelled` are the kinds of the run.
fn of_kind(kind: AreaKind, labelled: &BTreeSet<AreaKind>) -> Standing {
    let levels = || labelled.iter().filter(|other| kind.is_level() && other.is_level());
    Standing {
        levels_below: levels().filter(|&&other| other > kind).count() as u8,
        is_top: levels().next() == Some(&kind),
    }
}

impl Standing {
    /// The case and the spacing, as far as the user's settings leave them open.
    fn settings(self, job: &Job, request: &Request) -> LayerOptions {
        let (options, own) = (&request.options, request.settings(job.layer(), job.kind));
        let (has_capitals, levels_below) = match job.lettering.sizing.placement {
            Placement::Balanced => (self.is_top, self.levels_below),
            Placement::Largest | Placement::Conform => (self.is_top && self.levels_below > 0, self.levels_below),
            Placement::Level => (false, 0),
        };
        // Where all names are in capitals, spacing alone must tell.
        let steps = f64::from(levels_below) * if options.uppercase { 3.0 } else { 1.0 };
        LayerOptions {
            uppercase: (has_capitals && own.uppercase.is_none() && !options.no_uppercase).then_some(true),
            letter_spacing: own.letter_spacing.is_none().then_some(options.letter_spacing + SPACING * steps),
            ..LayerOptions::default()
        }
    }
}

/// None unless the job labels a layer of the user's own, on land.
fn levels_of<'a>(job: &'a Job, catalog: &Catalog) -> Vec<Level<'a>> {
    let is_layer = job.kind.is_none() && matches!(job.source.role, Role::Areas { .. });
    if !(is_layer && job.has_labels() && job.surface() == Surface::Land) {
        return Vec::new();
    }
    let value =
        |row: &Row| job.source.sets.levels.first().and_then(|field| Some((field.clone(), row.get(field)?.to_string())));
    let values: BTreeSet<_> = rows(job.layer(), Kind::Polygon, catalog).into_iter().filter_map(value).collect();
    match values.len() {
        2..=MOST_LEVELS_IN_A_LAYER => values.into_iter().map(|only| Level { job, only: Some(only) }).collect(),
        _ => vec![Level { job, only: None }],
    }
}

fn rows<'a>(layer: &str, geometry: Kind, catalog: &'a Catalog) -> Vec<&'a Row> {
    catalog.layers.get(layer).map_or(Vec::new(), |info| info.rows(&[geometry]))
}

/// A sample of them.
fn names_of<'a>(job: &Job, catalog: &'a Catalog) -> Vec<&'a str> {
    let rows = match (job.source.name_layers.first(), &job.source.role) {
        (Some(names), _) => rows(&names.selector.layer, Kind::Point, catalog),
        (None, Role::Borders { .. } | Role::Lines { .. }) => rows(job.layer(), Kind::Line, catalog),
        (None, _) => rows(job.layer(), Kind::Polygon, catalog),
    };
    let name = |row: &'a Row| match job.name_fields().iter().find_map(|field| row.get(field))? {
        Value::Text(name) => Some(name.as_str()),
        _ => None,
    };
    rows.into_iter().filter_map(name).collect()
}
