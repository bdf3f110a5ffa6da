//! Which parts of an area with several get a label of their own.

use rustc_hash::FxHashMap;

use super::Area;
use super::area::StitchedArea;
use crate::geometry::{BoxIndex, Point, Shape, World, clip};
use crate::parallel;
use crate::survey::Attributes;

/// A part stands alone if its gap to a larger one, times its own side, is this share of the larger's area.
///
/// The product lets a part be large or far. Alaska scores 0.25 against the lower 48, and Crete 0.08 against Greece.
const STANDS_ALONE: f64 = 0.15;

/// Takes out those of `new` that are mere specks beside another part of their feature, and counts them.
pub fn drop_specks(new: &mut Vec<StitchedArea>, known: &[Area]) -> u64 {
    /// In square pixels, and as a share of the largest part.
    const SPECK: f64 = 16.0;
    const SHARE: f64 = 0.01;
    let family = |attributes: &Attributes| (attributes.source, attributes.family_key);
    let mut largest = FxHashMap::<_, f64>::default();
    let known = known.iter().map(|area| (&area.attributes, area.shape.area()));
    for (attributes, area) in known.chain(new.iter().map(|area| (&area.attributes, area.shape.area()))) {
        largest.entry(family(attributes)).and_modify(|largest| *largest = largest.max(area)).or_insert(area);
    }
    new.extract_if(.., |area| area.shape.area() < SPECK.min(SHARE * largest[&family(&area.attributes)])).count() as u64
}

pub fn find_minor_parts(areas: &mut [Area], world: World) {
    let mut order: Vec<usize> = (0..areas.len()).collect();
    let family = |i: usize| (areas[i].attributes.source, areas[i].attributes.family_key);
    order.sort_by(|&a, &b| areas[b].shape.area().total_cmp(&areas[a].shape.area()));
    order.sort_by_cached_key(|&i| family(i));
    let families: Vec<&[usize]> = order.chunk_by(|&a, &b| family(a) == family(b)).collect();
    let judge = |members: &&[usize]| stand_alone(&members.iter().map(|&i| &*areas[i].shape).collect::<Vec<_>>(), world);
    let verdicts: Vec<bool> = parallel::over(&families).at_least(16).flat_map(judge);
    let is_lesser = |members: &[usize], i: usize| 2.0 * areas[i].shape.area() < areas[members[0]].shape.area();
    let lesser = families.iter().flat_map(|members| members.iter().filter(|&&i| is_lesser(members, i)));
    lesser.copied().collect::<Vec<_>>().into_iter().for_each(|i| areas[i].is_major_part = false);
    order.into_iter().zip(verdicts).for_each(|(i, alone)| areas[i].stands_alone = alone);
}

/// `areas` must be in their final places. Of the parts of one feature, which have one rank, the largest comes first.
pub fn find_main_parts(areas: &mut [Area]) {
    let mut firsts = FxHashMap::default();
    for (i, area) in areas.iter_mut().enumerate() {
        let first = *firsts.entry((area.attributes.source, area.attributes.family_key)).or_insert(i);
        area.main_part = (first != i).then_some(first);
    }
}

/// For each of `parts`, which are sorted by falling area, whether no larger one speaks for it.
fn stand_alone(parts: &[&Shape], world: World) -> Vec<bool> {
    if parts.len() < 2 {
        return vec![true; parts.len()];
    }
    let reach = |large: &Shape, small: &Shape| STANDS_ALONE * large.area() / small.area().sqrt();
    let index = BoxIndex::new(parts.iter().map(|part| part.bounds()).enumerate());
    let overshadowed = |i: usize, shift: Point| {
        let bounds = parts[i].bounds().moved(shift);
        let speaks_for_it = |larger: &Shape| {
            let zone = bounds.padded(reach(larger, parts[i]));
            larger.any_edge(&zone, |a, b| clip::edge(a, b, &zone).is_some())
        };
        let mut nearby = index.near(&bounds.padded(reach(parts[0], parts[i])));
        speaks_for_it(parts[0]) || nearby.any(|other| other < i && speaks_for_it(parts[other]))
    };
    let stands_alone = |i| i == 0 || !world.shifts().into_iter().any(|shift| overshadowed(i, shift));
    parallel::over(0..parts.len()).at_least(32).map(stands_alone)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;

    fn square(x: f64, side: f64) -> Shape {
        Shape::new(vec![Rect::new(Point::new(x, 0.0), Point::new(x + side, side)).corners().to_vec()])
    }

    #[test]
    fn a_part_must_be_large_and_far() {
        let mainland = square(0.0, 100.0);
        let alone = |part: Shape| stand_alone(&[&mainland, &part], World::new(4096.0))[1];
        assert!(alone(square(150.0, 70.0)), "large and far");
        assert!(!alone(square(105.0, 70.0)), "large but near");
        assert!(!alone(square(200.0, 8.0)), "far but small");
        assert!(!alone(square(4020.0, 70.0)), "near across the antimeridian");
    }
}
