//! The areas of one zoom, in order of priority and by place.

use std::ops::{Index, IndexMut};

use super::{Area, AreaKey, doubles, parts};
use crate::geometry::{BoxIndex, Point, Rect, World};
use crate::parallel;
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
    tree: BoxIndex,
    originals: Vec<Option<usize>>,
    /// Places that a basemap holds again under a lower kind. They are no part of the map.
    pub duplicates: Vec<Area>,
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
        let rank = |area: &Area| plan.rules(&area.attributes).priority;
        // An area of the lowest rank counts as one of the highest whose side is a sixteenth of its own.
        let importance = |area: &Area| {
            area.course.as_ref().map_or(area.shape.area(), |_| area.side().powi(2)) / (8.0 * area.lowness).exp2()
        };
        all.sort_by(|a, b| rank(a).cmp(&rank(b)).then(importance(b).total_cmp(&importance(a))));
        parts::find_minor_parts(&mut all, world);
        let duplicates = doubles::take_from_basemap(&mut all, plan);
        parts::find_main_parts(&mut all);
        let tree = BoxIndex::new(all.iter().map(|area| area.shape.bounds()).enumerate());
        Areas { tree, originals: doubles::in_layers(&all, plan), all, duplicates, world }
    }

    /// The same place under the same name, in a higher layer or level.
    pub fn original(&self, id: AreaId) -> Option<AreaId> {
        self.originals[id.0].map(AreaId)
    }

    /// The area with this place in the order of priority.
    pub fn id(&self, index: usize) -> AreaId {
        AreaId(index)
    }

    pub fn set_key(&mut self, id: AreaId, key: AreaKey) {
        self.all[id.0].key = key;
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (AreaId, &Area)> {
        self.all.iter().enumerate().map(|(i, area)| (AreaId(i), area))
    }

    pub fn for_each<T: Clone>(&self, value: T) -> ByArea<T> {
        ByArea(vec![value; self.all.len()])
    }

    /// In parallel.
    pub fn map<T: Send>(&self, value: impl Fn(AreaId) -> T + Sync) -> ByArea<T> {
        ByArea(parallel::over((0..self.all.len()).map(AreaId)).map(value))
    }

    /// The areas whose bounds meet `rect`, each with the shift that takes `rect` to the area's copy of the world.
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = (AreaId, Point)> + '_ {
        let in_copy = move |shift: Point| self.tree.near(&rect.moved(shift)).map(move |i| (AreaId(i), shift));
        self.world.shifts().into_iter().flat_map(in_copy)
    }

    /// Whether so many of its own set lie over its middle that no reader could tell whose a name or a border is.
    pub fn is_in_a_pile(&self, area: &Area) -> bool {
        /// In areas. Nested levels and rival claims stay far below it.
        const PILE: usize = 50;
        let over_middle = self.near(Rect::centred(area.shape.bounds().centre(), Point::ZERO));
        over_middle.filter(|&(id, _)| self[id].attributes.is_in_set_of(&area.attributes)).nth(PILE).is_some()
    }

    /// Those that contain `p` and are `wanted`.
    pub fn at<'a>(&'a self, p: Point, wanted: impl Fn(&Area) -> bool + 'a) -> impl Iterator<Item = AreaId> + 'a {
        self.near(Rect::new(p, p))
            .filter(move |&(id, shift)| wanted(&self[id]) && self[id].shape.contains(p + shift))
            .map(|(id, _)| id)
    }
}
