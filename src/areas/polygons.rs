//! The named areas that one stitched polygon yields: itself, the rivers in it, and the islands in those.

use std::sync::Arc;

use super::Area;
use super::names::Gazetteer;
use crate::geometry::Shape;
use crate::schema::AreaKind;
use crate::stitch::{Part, Skip};
use crate::survey::{Attributes, Job, Plan, Role};
use crate::tile::world;

pub struct PolygonNamer<'a> {
    pub plan: &'a Plan,
    pub gazetteer: &'a Gazetteer,
    pub z: u8,
}

impl PolygonNamer<'_> {
    /// Also why the polygon has no name, if it was to be labelled.
    pub fn areas(&self, part: Part) -> (Vec<Area>, Option<Skip>) {
        let job = self.plan.job(part.attributes.source);
        let mut areas = if job.kind.is_some_and(AreaKind::is_water) { self.islands(&part.shape) } else { Vec::new() };
        let own = match job.kind {
            _ if !part.attributes.name.is_empty() => Ok(part.attributes.clone()),
            Some(AreaKind::River) => Err(Skip::NoName),
            _ => self.gazetteer.points(job.source.id).name(&part.attributes, &part.shape, world(self.z)).map(Arc::new),
        };
        let rivers = if own == Err(Skip::SeveralNames) { Vec::new() } else { self.rivers(job, &part) };
        // A lake that has the name of the river along it is that river.
        let is_river = |own: &Attributes| {
            job.kind == Some(AreaKind::Lake) && rivers.iter().any(|river| river.attributes.name == own.name)
        };
        let unnamed = match own {
            Ok(own) if !is_river(&own) => {
                areas.push(Area::new(own, part.shape, self.plan, self.z));
                None
            }
            own => {
                let unnamed = own.err().filter(|_| rivers.is_empty());
                areas.extend(rivers);
                unnamed
            }
        };
        // Most holes in the sea are rocks, which nobody misses.
        let is_missed = job.kind.is_none() || (job.labels_areas_at(self.z) && job.kind != Some(AreaKind::Island));
        (areas, unnamed.filter(|_| is_missed))
    }

    fn islands(&self, water: &Shape) -> Vec<Area> {
        let Some(job) = self.plan.job_for(AreaKind::Island).filter(|job| job.labels_areas_at(self.z)) else {
            return Vec::new();
        };
        let named = |shape: Shape| {
            let attributes =
                self.gazetteer.points(job.source.id).name(&Attributes::default(), &shape, world(self.z)).ok()?;
            Some(Area::new(attributes.into(), shape, self.plan, self.z))
        };
        water.holes().filter_map(named).collect()
    }

    fn rivers(&self, job: &Job, part: &Part) -> Vec<Area> {
        let reads_it =
            |river: &&Job| river.source.id == job.source.id || river.source.role == Role::SameAs(job.source.id);
        let Some(river) = self.plan.jobs.iter().filter(|job| job.kind == Some(AreaKind::River)).find(reads_it) else {
            return Vec::new();
        };
        let found = self.gazetteer.courses(river.source.id).rivers(&part.shape, self.z, job.kind != river.kind);
        let area = |(line, shape): (Attributes, Shape)| {
            let mut attributes =
                Attributes { id: part.attributes.id, kept: part.attributes.kept.clone(), ..line.clone() };
            attributes.keep_also(&line);
            Area::new(attributes.into(), shape, self.plan, self.z)
        };
        found.into_iter().map(area).collect()
    }
}
