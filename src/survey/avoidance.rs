//! Which lines and points the labels of each job keep off.

use super::{Catalog, Job, Role, SourceId};
use crate::options::Request;
use crate::schema::{AreaKind, Selector, Surface, layer_names};
use crate::tile::Kind;

/// Adds jobs that read the layers which were asked for, and the border lines that no job reads yet.
pub fn plan(jobs: &mut Vec<Job>, catalog: &Catalog, request: &Request, is_basemap: bool) {
    let is_unread_borders = |layer: &str| {
        let info = &catalog.layers[layer];
        let has_sides = crate::schema::side_fields(info.fields.keys().map(String::as_str)).is_some();
        let is_read = |job: &Job| job.source.selector.layer == layer && matches!(job.source.role, Role::Borders { .. });
        info.kinds.contains_key(&Kind::Line)
            && (has_sides || layer_names::is_borders(layer))
            && !jobs.iter().any(is_read)
    };
    // A basemap's profile tells its borders from the other lines of their layer.
    let unasked = catalog.map_layers().map(|(layer, _)| layer).filter(|layer| !is_basemap && is_unread_borders(layer));
    let unasked: Vec<(String, bool)> = unasked.map(|layer| (layer.into(), false)).collect();
    for index in (0..jobs.len()).filter(|&index| jobs[index].rules.area_labels).collect::<Vec<_>>() {
        let job = &jobs[index];
        let borders = Vec::from_iter(jobs.iter().filter(|other| strikes(other, job)).map(|it| it.source.id));
        let of_job = request.settings(job.layer(), job.kind).avoid.unwrap_or(request.options.avoid.clone());
        let of_classes = Vec::from_iter(job.classes.iter().map(|class| class.settings.avoid.clone()));
        let avoids = |jobs: &mut Vec<Job>, asked: &[String]| -> Vec<SourceId> {
            let layers = asked.iter().map(|layer| (layer.clone(), true)).chain(unasked.clone());
            let read = layers.map(|(layer, outlines)| reader_of(jobs, &layer, Role::Obstacles { outlines }, request));
            borders.iter().copied().chain(read).collect()
        };
        jobs[index].rules.avoids = avoids(jobs, &of_job);
        for (class, asked) in of_classes.iter().enumerate() {
            jobs[index].classes[class].rules.avoids = avoids(jobs, asked.as_ref().unwrap_or(&of_job));
        }
    }
}

/// Adds the job if there is none yet.
fn reader_of(jobs: &mut Vec<Job>, layer: &str, role: Role, request: &Request) -> SourceId {
    let known = jobs.iter().position(|job| job.layer() == layer && job.source.role == role);
    let id = SourceId(known.unwrap_or(jobs.len()));
    if known.is_none() {
        jobs.push(Job::new(id, Selector::all_of(layer), role, None, request));
    }
    id
}

/// Whether the lines or outlines that `other` reads are borders that may run through the areas of `job`.
fn strikes(other: &Job, job: &Job) -> bool {
    match other.source.role {
        Role::Borders { .. } => true,
        // The name of a country lies across its states.
        Role::Enclosure { .. } => !job.kind.is_some_and(AreaKind::is_level),
        Role::Areas { .. } => {
            other.kind.is_none() && other.surface() == Surface::Land && job.surface() == Surface::InlandWater
        }
        _ => false,
    }
}
