//! The ground that belongs to others of an area's layer or kind.

use super::regions::Regions;
use super::{Area, Areas};
use crate::geometry::{Point, Rect, Stamp};
use crate::survey::Plan;
use crate::tile::world;

#[derive(Clone, Copy)]
pub struct Neighbours<'a> {
    pub(super) plan: &'a Plan,
    pub areas: &'a Areas,
    pub(super) regions: &'a Regions,
    pub(super) z: u8,
}

impl<'a> Neighbours<'a> {
    /// What may reach into `rect`, less the parts of `area`'s own feature. For a basemap's level that is all other land.
    pub fn of(&self, area: &Area, rect: &Rect) -> Vec<Stamp<'a>> {
        let (own, job) = (&area.attributes, self.plan.job(area.attributes.source));
        if let Some(faces) = job.kind.filter(|kind| kind.is_level()).and_then(|kind| self.regions.finest(kind, self.z))
        {
            let scale = world(self.z).width() / world(faces.z).width();
            let in_copy = |shift: Point| {
                let near = faces.shapes.near(&rect.moved(shift).scaled(scale.recip()));
                let others = near.filter(|&i| faces.faces[i].place() != Some(own.family_key as usize));
                others.map(move |i| Stamp { shape: faces.shape(i), scale, offset: -shift })
            };
            return self.areas.world.shifts().into_iter().flat_map(in_copy).collect();
        }
        let is_neighbour = |other: &Area| {
            let (other, its_job) = (&other.attributes, self.plan.job(other.attributes.source));
            let is_peer = other.source == own.source
                || (its_job.kind == job.kind
                    && (job.kind.is_some() || its_job.source.selector.layer == job.source.selector.layer));
            is_peer && other.family_key != own.family_key && other.showing.meets(&own.showing)
        };
        let near = self.areas.near(*rect).map(|(id, shift)| (&self.areas[id], shift));
        near.filter(|(other, _)| is_neighbour(other))
            .map(|(other, shift)| Stamp { offset: -shift, ..Stamp::of(&other.shape) })
            .collect()
    }
}
