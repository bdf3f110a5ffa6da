//! The named areas that one stitched polygon yields: itself, the rivers in it, and the islands in those.

use std::sync::Arc;

use super::area::StitchedArea;
use super::names::Gazetteer;
use crate::error::Result;
use crate::geometry::Shape;
use crate::schema::{Construction, Surface};
use crate::stitch::{Part, Reason};
use crate::survey::{Attributes, Evidence, Job, Plan, Role};
use crate::tile::world;

pub struct PolygonNamer<'a> {
    pub plan: &'a Plan,
    pub gazetteer: &'a Gazetteer,
    pub z: u8,
}

impl PolygonNamer<'_> {
    /// Also why the polygon has no name, if it was to be labelled.
    pub fn areas(&self, part: Part) -> Result<(Vec<StitchedArea>, Option<Reason>)> {
        let job = self.plan.job(part.attributes.source);
        let is_water = job.kind.is_some() && job.surface() != Surface::Land;
        let mut areas = if is_water { self.islands(&part.shape)? } else { Vec::new() };
        let own = match job.construction() {
            _ if !part.attributes.name.is_empty() => Ok(part.attributes.clone()),
            Construction::Channels => Err(Reason::NoName),
            _ => self.gazetteer.points(job.source.id).name(&part.attributes, &part.shape, world(self.z))?.map(Arc::new),
        };
        let mut rivers = if own == Err(Reason::SeveralNames) { Vec::new() } else { self.rivers(job, &part)? };
        // A river's line also runs the length of a long lake.
        if let (Err(Reason::DoubtfulName), [river]) = (&own, &rivers[..])
            && self.gazetteer.points(job.source.id).gainsays(&river.attributes.name, &part.shape, world(self.z))?
        {
            rivers.clear();
        }
        // A lake that has the name of the river along it is that river.
        let is_river = |own: &Attributes| {
            job.rules.of_kind.is_lake() && rivers.iter().any(|river| river.attributes.name == own.name)
        };
        let unnamed = match own {
            Ok(own) if !is_river(&own) => {
                areas.push(StitchedArea::new(own, part.shape));
                None
            }
            own => {
                let unnamed = own.err().filter(|_| rivers.is_empty());
                areas.extend(rivers);
                unnamed
            }
        };
        // Most holes in the sea are rocks, which nobody misses.
        let is_missed =
            job.kind.is_none() || (job.labels_areas_at(self.z) && job.construction() != Construction::Holes);
        Ok((areas, unnamed.filter(|_| is_missed)))
    }

    fn islands(&self, water: &Shape) -> Result<Vec<StitchedArea>> {
        let jobs = self
            .plan
            .jobs
            .iter()
            .filter(|job| job.construction() == Construction::Holes && job.labels_areas_at(self.z));
        let named = |(job, shape): (&Job, Shape)| {
            let naming = self.gazetteer.points(job.source.id).name(&Attributes::default(), &shape, world(self.z))?;
            Ok(naming.ok().map(|attributes| StitchedArea::new(attributes.into(), shape)))
        };
        jobs.flat_map(|job| water.holes().map(move |hole| (job, hole)))
            .map(named)
            .filter_map(Result::transpose)
            .collect()
    }

    fn rivers(&self, job: &Job, part: &Part) -> Result<Vec<StitchedArea>> {
        let reads_it =
            |river: &&Job| river.source.id == job.source.id || river.source.role == Role::SameAs(job.source.id);
        let Some(river) =
            self.plan.jobs.iter().filter(|job| job.construction() == Construction::Channels).find(reads_it)
        else {
            return Ok(Vec::new());
        };
        let found = self.gazetteer.courses(river.source.id).rivers(&part.shape, self.z, job.kind != river.kind)?;
        let area = |(line, shape): (Attributes, Shape)| {
            let mut attributes =
                Attributes { id: part.attributes.id, kept: part.attributes.kept.clone(), ..line.clone() };
            attributes.keep_also(&line);
            attributes.evidence = Some(Evidence::RiverLine);
            StitchedArea::new(attributes.into(), shape)
        };
        Ok(found.into_iter().map(area).collect())
    }
}
