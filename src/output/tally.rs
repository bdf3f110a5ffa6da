//! Is told what became of each area at each zoom, and counts that for the report.

use std::collections::{BTreeMap, BTreeSet};

use super::report::MOST_LISTED;
use super::{Report, UnnamedArea};
use crate::areas::{Area, AreaKey, MapReader};
use crate::layout::{Failure, Layout};
use crate::stitch::Reason;
use crate::survey::{Job, SourceId};

/// The areas whose verdict is still open, by their source.
#[derive(Default)]
pub struct Tally(BTreeMap<SourceId, BTreeMap<AreaKey, Verdict>>);

struct Verdict {
    name: String,
    zoom: u8,
    /// As a share of the world's width.
    side: f64,
    /// `None` once any part of the area has its name at any zoom.
    failure: Option<Failure>,
}

/// Such areas leave the map when they grow too large, so every zoom has a say. Any others are all in their last.
fn may_outgrow(job: &Job) -> bool {
    job.construction().is_from_points()
}

impl Tally {
    pub fn observe(&mut self, Layout { plan, map, outcomes, .. }: &Layout, report: &mut Report) {
        let duplicate = Failure::from(Reason::Duplicate);
        let failures = map.in_turn().map(|(id, area)| (area, outcomes[id].as_ref().err()));
        for (area, failure) in failures.chain(map.areas.duplicates.iter().map(|area| (area, Some(&duplicate)))) {
            let job = plan.job(area.attributes.source);
            if job.rules.area_labels && plan.zooms.last() == Some(&map.z) {
                match failure {
                    Some(failure) => report.skip(failure.reason, 1),
                    None => report.layer_of(job.source.id).into_iter().for_each(|layer| layer.areas += 1),
                }
            }
            let is_last = || !plan.zooms.iter().any(|&z| z > map.z && job.labels_areas_at(z));
            if job.labels_areas_at(map.z) && (may_outgrow(job) || is_last()) {
                self.note(area, map.z, area.side() / map.areas.world.width(), failure);
            }
        }
        for job in plan.jobs.iter().filter(|job| !may_outgrow(job)) {
            self.close(job, report);
        }
    }

    /// An area's larger parts come first.
    fn note(&mut self, area: &Area, zoom: u8, side: f64, failure: Option<&Failure>) {
        let verdicts = self.0.entry(area.attributes.source).or_default();
        let failure = failure.filter(|failure| failure.reason != Reason::Duplicate);
        let is_settled = |known: &Verdict| known.failure.is_none() || (known.zoom == zoom && failure.is_some());
        let is_minor = failure.is_some_and(|failure| matches!(failure.reason, Reason::MinorPart | Reason::InGroup));
        if !is_minor && !verdicts.get(&area.key).is_some_and(is_settled) {
            let name = area.attributes.name.clone();
            verdicts.insert(area.key, Verdict { name, zoom, side, failure: failure.cloned() });
        }
    }

    /// Adds the regions that have a point and were in no map.
    pub fn finish(mut self, reader: &MapReader, report: &mut Report) {
        for job in reader.plan.jobs.iter().filter(|job| reader.plan.zooms.iter().any(|&z| job.labels_areas_at(z))) {
            let verdicts = self.0.entry(job.source.id).or_default();
            // An ocean has several points.
            let mut names: BTreeSet<String> = verdicts.values().map(|verdict| verdict.name.clone()).collect();
            for (key, name, reason) in reader.regions(job).filter(|(_, name, _)| names.insert((*name).into())) {
                verdicts.insert(key, Verdict { name: name.into(), zoom: 0, side: 0.0, failure: Some(reason.into()) });
            }
            self.close(job, report);
        }
    }

    fn close(&mut self, job: &Job, report: &mut Report) {
        let mut verdicts = Vec::from_iter(self.0.remove(&job.source.id).into_iter().flat_map(BTreeMap::into_values));
        let Some(layer) = report.layer_of(job.source.id) else { return };
        verdicts.sort_by(|a, b| b.side.total_cmp(&a.side).then(a.name.cmp(&b.name)));
        for Verdict { name, failure, .. } in verdicts {
            let Some(Failure { reason, blocked_by, .. }) = failure else {
                layer.named += 1;
                continue;
            };
            *layer.unnamed.entry(reason.key().into()).or_default() += 1;
            if layer.unnamed_areas.len() < MOST_LISTED {
                layer.unnamed_areas.push(UnnamedArea { name, reason: reason.key().into(), blocked_by });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::tests::{inside_only, lay_out};
    use crate::output::LayerReport;
    use crate::survey::Plan;

    #[test]
    fn an_area_counts_once_whatever_its_zooms_and_parts() {
        let plan = Plan::made_up(None, [2, 4], &inside_only());
        let areas = [
            ("Realm", [100.0, 100.0, 300.0, 200.0]),
            ("Realm", [405.0, 100.0, 9.0, 4.0]),
            ("Hair", [100.0, 400.0, 50.0, 0.01]),
        ];
        let (mut tally, mut report) =
            (Tally::default(), Report { layers: LayerReport::planned(&plan), ..Report::default() });
        lay_out(&plan, &areas).iter().for_each(|layout| tally.observe(layout, &mut report));
        let layer = &report.layers[0];
        assert_eq!((layer.named, &layer.unnamed), (1, &BTreeMap::from([("sliver".into(), 1)])));
        assert_eq!(Vec::from_iter(layer.unnamed_areas.iter().map(|area| &area.name)), ["Hair"]);
        assert_eq!(report.skipped, BTreeMap::from([("minor_part".into(), 1), ("sliver".into(), 1)]));
    }
}
