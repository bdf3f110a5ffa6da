//! The areas of one zoom, in order of priority and by place.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Area, parts};
use crate::geometry::{Point, Rect, World};
use crate::survey::Plan;

/// An area's place in the order of priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AreaId(usize);

impl AreaId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// A value for each area.
pub struct ByArea<T>(Vec<T>);

impl<T> Index<AreaId> for ByArea<T> {
    type Output = T;

    fn index(&self, id: AreaId) -> &T {
        &self.0[id.0]
    }
}

impl<T> IndexMut<AreaId> for ByArea<T> {
    fn index_mut(&mut self, id: AreaId) -> &mut T {
        &mut self.0[id.0]
    }
}

pub struct Areas {
    all: Vec<Area>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, AreaId>>,
    pub world: World,
}

impl Index<AreaId> for Areas {
    type Output = Area;

    fn index(&self, id: AreaId) -> &Area {
        &self.all[id.0]
    }
}

impl Areas {
    pub fn new(mut all: Vec<Area>, plan: &Plan, world: World) -> Areas {
        let rank = |area: &Area| plan.job(area.attributes.source).rank;
        all.sort_by(|a, b| rank(a).cmp(&rank(b)).then(b.shape.area().total_cmp(&a.shape.area())));
        find_minor_parts(&mut all, world);
        drop_doubles(&mut all, plan);
        let entry = |(i, area): (usize, &Area)| {
            GeomWithData::new(Rectangle::from_aabb(area.shape.bounds().envelope()), AreaId(i))
        };
        Areas { tree: RTree::bulk_load(all.iter().enumerate().map(entry).collect()), all, world }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (AreaId, &Area)> {
        self.all.iter().enumerate().map(|(i, area)| (AreaId(i), area))
    }

    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = (AreaId, &Area)> {
        self.all.par_iter().enumerate().map(|(i, area)| (AreaId(i), area))
    }

    pub fn for_each<T: Clone>(&self, value: T) -> ByArea<T> {
        ByArea(vec![value; self.all.len()])
    }

    /// The areas whose bounds meet `rect`, each with the shift that takes `rect` to the area's copy of the world.
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = (AreaId, Point)> + '_ {
        self.world.shifts().into_iter().flat_map(move |shift| {
            let found = self.tree.locate_in_envelope_intersecting(&rect.moved(shift).envelope());
            found.map(move |entry| (entry.data, shift))
        })
    }

    /// Those that contain `p` and are `wanted`.
    pub fn at<'a>(&'a self, p: Point, wanted: impl Fn(&Area) -> bool + 'a) -> impl Iterator<Item = AreaId> + 'a {
        self.near(Rect::new(p, p))
            .filter(move |&(id, shift)| wanted(&self[id]) && self[id].shape.contains(p + shift))
            .map(|(id, _)| id)
    }
}

/// `areas` are sorted, so the parts of a feature come by falling size.
fn find_minor_parts(areas: &mut [Area], world: World) {
    let mut order: Vec<usize> = (0..areas.len()).collect();
    let family = |i: usize| (areas[i].attributes.source, areas[i].attributes.family_key);
    order.sort_by_key(|&i| family(i));
    let families: Vec<&[usize]> = order.chunk_by(|&a, &b| family(a) == family(b)).collect();
    let judge =
        |members: &&[usize]| parts::stand_alone(&members.iter().map(|&i| &areas[i].shape).collect::<Vec<_>>(), world);
    let verdicts: Vec<bool> = families.par_iter().with_min_len(16).flat_map_iter(judge).collect();
    order.into_iter().zip(verdicts).for_each(|(i, alone)| areas[i].stands_alone = alone);
}

/// A basemap may hold one place twice: an island that is a country, or a park that is also a reserve.
fn drop_doubles(areas: &mut Vec<Area>, plan: &Plan) {
    /// The bounds of two outlines of one place have at least this share of the smaller in common.
    const SHARED: f64 = 0.5;
    /// Their sides differ by less than this factor: a town may have the name of its state.
    const ALIKE: f64 = 3.0;
    let mut order: Vec<usize> =
        (0..areas.len()).filter(|&i| plan.job(areas[i].attributes.source).kind.is_some()).collect();
    order.sort_by_key(|&i| &areas[i].attributes.name);
    let mut is_double = vec![false; areas.len()];
    let doubles = |first: &Area, second: &Area| {
        let [a, b] = [first, second].map(|area| area.shape.bounds());
        let size = |rect: Rect| rect.size().max(Point::ZERO).element_product();
        let is_same_feature = (first.attributes.source, first.attributes.family_key)
            == (second.attributes.source, second.attributes.family_key);
        !is_same_feature
            && first.attributes.showing.meets(&second.attributes.showing)
            && size(a.intersection(&b)) >= SHARED * size(a).min(size(b))
            && (1.0 / ALIKE..ALIKE).contains(&(first.shape.side() / second.shape.side()))
    };
    for namesakes in
        order.chunk_by(|&a, &b| areas[a].attributes.name == areas[b].attributes.name).filter(|all| all.len() > 1)
    {
        let shapes =
            namesakes.iter().map(|&i| GeomWithData::new(Rectangle::from_aabb(areas[i].shape.bounds().envelope()), i));
        let tree = RTree::bulk_load(shapes.collect());
        for &i in namesakes {
            let mut near = tree.locate_in_envelope_intersecting(&areas[i].shape.bounds().envelope());
            is_double[i] = near.any(|other| other.data < i && doubles(&areas[other.data], &areas[i]));
        }
    }
    let mut is_double = is_double.into_iter();
    areas.retain(|_| is_double.next() == Some(false));
}
