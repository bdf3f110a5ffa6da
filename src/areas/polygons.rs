//! The named areas that one stitched polygon yields: itself, the rivers in it, and the islands in those.

use std::sync::Arc;

use super::area::Finding;
use super::names::Gazetteer;
use crate::error::Result;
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
    pub fn areas(&self, part: Part) -> Result<(Vec<Finding>, Option<Skip>)> {
        let job = self.plan.job(part.attributes.source);
        let mut areas = if job.kind.is_some_and(AreaKind::is_water) { self.islands(&part.shape)? } else { Vec::new() };
        let own = match job.kind {
            _ if !part.attributes.name.is_empty() => Ok(part.attributes.clone()),
            Some(AreaKind::River) => Err(Skip::NoName),
            _ => self.gazetteer.points(job.source.id).name(&part.attributes, &part.shape, world(self.z))?.map(Arc::new),
        };
        let rivers = if own == Err(Skip::SeveralNames) { Vec::new() } else { self.rivers(job, &part)? };
        // A lake that has the name of the river along it is that river.
        let is_river = |own: &Attributes| {
            job.kind == Some(AreaKind::Lake) && rivers.iter().any(|river| river.attributes.name == own.name)
        };
        let unnamed = match own {
            Ok(own) if !is_river(&own) => {
                areas.push(Finding::new(own, part.shape));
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
        Ok((areas, unnamed.filter(|_| is_missed)))
    }

    fn islands(&self, water: &Shape) -> Result<Vec<Finding>> {
        let Some(job) = self.plan.job_for(AreaKind::Island).filter(|job| job.labels_areas_at(self.z)) else {
            return Ok(Vec::new());
        };
        let named = |shape: Shape| {
            let naming = self.gazetteer.points(job.source.id).name(&Attributes::default(), &shape, world(self.z))?;
            Ok(naming.ok().map(|attributes| Finding::new(attributes.into(), shape)))
        };
        water.holes().map(named).filter_map(Result::transpose).collect()
    }

    fn rivers(&self, job: &Job, part: &Part) -> Result<Vec<Finding>> {
        let reads_it =
            |river: &&Job| river.source.id == job.source.id || river.source.role == Role::SameAs(job.source.id);
        let Some(river) = self.plan.jobs.iter().filter(|job| job.kind == Some(AreaKind::River)).find(reads_it) else {
            return Ok(Vec::new());
        };
        let found = self.gazetteer.courses(river.source.id).rivers(&part.shape, self.z, job.kind != river.kind)?;
        let area = |(line, shape): (Attributes, Shape)| {
            let mut attributes =
                Attributes { id: part.attributes.id, kept: part.attributes.kept.clone(), ..line.clone() };
            attributes.keep_also(&line);
            Finding::new(attributes.into(), shape)
        };
        Ok(found.into_iter().map(area).collect())
    }
}
