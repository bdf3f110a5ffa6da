//! The named areas of one zoom.

use std::sync::Arc;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::recipe::Recipe;
use crate::geometry::{Point, Rect, Shape};
use crate::place::{Lettering, parts};
use crate::stitch::{Attributes, Part};
use crate::text::Measure;

/// One connected area with a name.
pub struct Area {
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    pub text: Measure,
    /// No larger part of the same feature speaks for it.
    pub stands_alone: bool,
}

impl Area {
    /// `None` if it has no name.
    pub fn new(part: Part, recipe: &Recipe, zoom: u8) -> Option<Area> {
        /// A larger outline has a vertex at every seam, which simplifying removes.
        const SIMPLIFIED_FROM: f64 = 2048.0;
        let job = &recipe.jobs[part.attributes.source];
        let attributes = match &job.name_points {
            Some(points) if part.attributes.name.is_empty() => points.name(&part, zoom)?,
            _ => part.attributes,
        };
        let tolerance = if part.shape.bounds().extent() > SIMPLIFIED_FROM { 0.25 } else { 0.0 };
        let shape = if tolerance > 0.0 { part.shape.simplified(tolerance) } else { part.shape };
        let text = job.typeface.measure(&attributes.name, &attributes.translations);
        Some(Area { attributes, shape, tolerance, text, stands_alone: true })
    }

    pub fn lettering<'a>(&'a self, recipe: &'a Recipe) -> Lettering<'a> {
        Lettering {
            shape: &self.shape,
            tolerance: self.tolerance,
            text: self.text,
            sizing: &recipe.jobs[self.attributes.source].sizing,
        }
    }

    /// No label in it can be larger.
    pub fn size_bound(&self) -> f64 {
        /// The chord of a label that bends as far as it may, over its length.
        const CHORD: f64 = 0.95;
        let aspect = self.text.aspect();
        (self.shape.area().max(0.0) / aspect).sqrt().min(self.shape.bounds().size().length() / (CHORD * aspect))
    }
}

/// Sorts `areas` by priority, and finds those that do not stand alone.
pub fn rank(areas: &mut [Area], recipe: &Recipe, world_width: f64) {
    let rank = |area: &Area| recipe.jobs[area.attributes.source].rank;
    areas.sort_by(|a, b| rank(a).cmp(&rank(b)).then(b.shape.area().total_cmp(&a.shape.area())));
    let mut order: Vec<usize> = (0..areas.len()).collect();
    let family = |i: usize| (areas[i].attributes.source, areas[i].attributes.family_key);
    order.sort_by_key(|&i| family(i));
    let families: Vec<&[usize]> = order.chunk_by(|&a, &b| family(a) == family(b)).collect();
    let judge = |members: &&[usize]| {
        parts::stand_alone(&members.iter().map(|&i| &areas[i].shape).collect::<Vec<_>>(), world_width)
    };
    let verdicts: Vec<bool> = families.par_iter().with_min_len(16).flat_map_iter(judge).collect();
    order.into_iter().zip(verdicts).for_each(|(i, alone)| areas[i].stands_alone = alone);
}

/// Finds areas by place, on a world whose east edge joins its west.
pub struct AreaIndex {
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    world_width: f64,
}

impl AreaIndex {
    pub fn new(areas: &[Area], world_width: f64) -> AreaIndex {
        let entry =
            |(i, area): (usize, &Area)| GeomWithData::new(Rectangle::from_aabb(area.shape.bounds().envelope()), i);
        AreaIndex { tree: RTree::bulk_load(areas.iter().enumerate().map(entry).collect()), world_width }
    }

    /// The areas whose bounds meet `rect`, each with the shift that takes `rect` to the area's copy of the world.
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = (usize, Point)> + '_ {
        [0.0, self.world_width, -self.world_width].into_iter().flat_map(move |dx| {
            let shift = Point::new(dx, 0.0);
            self.tree
                .locate_in_envelope_intersecting(&rect.moved(shift).envelope())
                .map(move |entry| (entry.data, shift))
        })
    }

    /// Those of `areas` that contain `p` and are `wanted`.
    pub fn at<'a>(
        &'a self,
        areas: &'a [Area],
        p: Point,
        wanted: impl Fn(&Area) -> bool + 'a,
    ) -> impl Iterator<Item = usize> + 'a {
        self.near(Rect::new(p, p))
            .filter(move |&(i, shift)| wanted(&areas[i]) && areas[i].shape.contains(p + shift))
            .map(|(i, _)| i)
    }
}
