//! The named areas and the border lines of one strip of a zoom.

use std::sync::Arc;

use super::corrector::Corrector;
use super::linework::Linework;
use super::regions::{Faces, Regions};
use super::strips::{Strip, Turn};
use super::{Area, AreaId, Areas};
use crate::geometry::{PlacedShape, Point, Rect};
use crate::schema::{AreaKind, Construction};
use crate::stitch::Stitched;
use crate::survey::{Attributes, Plan};
use crate::tile::world;

pub struct Map {
    pub z: u8,
    pub strip: Strip,
    pub areas: Areas,
    /// How many parts were left out for being too small to matter.
    pub specks: u64,
    pub(super) lines: Linework,
    /// Of the whole zoom.
    pub stitched: Arc<Stitched>,
    pub(super) regions: Arc<Regions>,
    pub(super) corrector: Arc<Corrector>,
}

impl Map {
    /// The areas that get their own labels in this strip.
    pub fn in_turn(&self) -> impl Iterator<Item = (AreaId, &Area)> {
        self.areas.iter().filter(|(_, area)| self.is_in_turn(area))
    }

    /// Whether `p` lies in another region of its level than the one that is `named`.
    pub fn is_foreign(&self, plan: &Plan, named: &Attributes, p: Point) -> bool {
        let Some(kind) = plan.job(named.source).kind else { return false };
        let region_in = |faces: &Faces| {
            let scale = world(self.z).width() / world(faces.z).width();
            let p = (p - self.areas.world.copy_holding(p).min) / scale;
            // Enlarged outlines are some pixels off.
            let is_sure = |face: &usize| scale == 1.0 || faces.shape(*face).distance_within(p, 1.0).is_none();
            faces.faces[faces.shapes.at(p).filter(is_sure)?].point()
        };
        // A microstate may have closed only in this zoom's own faces.
        let own = self.regions.at_zoom(kind, self.z).and_then(|zoom| region_in(&zoom.faces));
        own.or_else(|| region_in(self.regions.finest(kind, self.z)?)).is_some_and(|id| id as u64 != named.family_key)
    }

    pub fn is_in_turn(&self, area: &Area) -> bool {
        self.strip.turn_of(area) == Turn::Now
    }
}

/// The ground that belongs to others of an area's layer or kind.
#[derive(Clone, Copy)]
pub struct Neighbours<'a> {
    pub plan: &'a Plan,
    pub map: &'a Map,
}

impl<'a> Neighbours<'a> {
    /// What may reach into `rect`, less the parts of `area`'s own feature. For a basemap's level that is all other land.
    pub fn of(&self, area: &Area, rect: &Rect) -> Vec<PlacedShape<'a>> {
        let (own, job) = (&area.attributes, self.plan.job(area.attributes.source));
        // A sea's name must keep off the land, as a country's must keep off its neighbours.
        let is_sea = job.construction() == Construction::OpenWater;
        let level = if is_sea { AreaKind::levels().next() } else { job.kind.filter(|kind| kind.is_level()) };
        if let Some(faces) = level.and_then(|kind| self.map.regions.finest(kind, self.map.z)) {
            let scale = world(self.map.z).width() / world(faces.z).width();
            let in_copy = |shift: Point| {
                let near = faces.shapes.near(&rect.moved(shift).scaled(scale.recip()));
                let others = near.filter(|&i| is_sea || faces.faces[i].point() != Some(own.family_key as usize));
                let others = others.filter(|&i| !faces.faces[i].is_superseded());
                others.map(move |i| PlacedShape { shape: faces.shape(i), scale, offset: -shift })
            };
            return self.map.areas.world.shifts().into_iter().flat_map(in_copy).collect();
        }
        let is_neighbour = |other: &Area| {
            let (other, its_job) = (&other.attributes, self.plan.job(other.attributes.source));
            let is_peer = other.source == own.source
                || (its_job.kind == job.kind
                    && (job.kind.is_some() || its_job.source.selector.layer == job.source.selector.layer));
            is_peer && other.family_key != own.family_key && other.visibility.meets(&own.visibility)
        };
        let near = self.map.areas.near(*rect).map(|(id, shift)| (&self.map.areas[id], shift));
        near.filter(|(other, _)| is_neighbour(other))
            .map(|(other, shift)| PlacedShape { offset: -shift, ..PlacedShape::of(&other.shape) })
            .collect()
    }
}

#[cfg(test)]
impl Map {
    /// A whole zoom of these rectangles, as areas of the plan's first job. Namesakes have equal attributes and no id.
    pub fn made_up(plan: &Plan, z: u8, named: impl IntoIterator<Item = (&'static str, Rect)>) -> Map {
        use super::area::StitchedArea;
        let area = |(i, (name, rect)): (u32, (&str, Rect))| {
            let mut attributes = plan.jobs[0].source.attributes(name.into(), None, std::iter::empty());
            attributes.family_key = xxhash_rust::xxh3::xxh3_64(name.as_bytes());
            let area = StitchedArea::new(attributes.into(), crate::geometry::Shape::new(vec![rect.corners().into()]));
            Area::new(StitchedArea { serial: ([0, i], 0), ..area }, plan, z)
        };
        let areas = Areas::new((0..).zip(named).map(area).collect(), plan, world(z));
        let (stitched, (lines, regions, corrector)) = (Stitched::empty(z, "".as_ref()).into(), Default::default());
        Map { z, strip: Strip::whole(world(z)), areas, specks: 0, lines, stitched, regions, corrector }
    }
}
