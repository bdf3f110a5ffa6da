//! Sorting a feature's rings into polygons, whatever their winding.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::geometry::{Point, Rect, Shape, signed_area};

/// Closed rings: an outer one that runs clockwise on screen, then its holes, which run the other way.
pub type Polygon = Vec<Vec<Point>>;

/// Rings without area are left out.
pub fn polygons(paths: Vec<Vec<Point>>, version: u32) -> Vec<Polygon> {
    let closed = paths.into_iter().map(|mut ring| {
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        (signed_area(&ring), ring)
    });
    let rings: Vec<(f64, Vec<Point>)> = closed.filter(|(area, _)| *area != 0.0).collect();
    if version >= 2 || rings.len() < 2 { by_winding(rings) } else { by_nesting(rings) }
}

fn wound(mut ring: Vec<Point>, area: f64, outer: bool) -> Vec<Point> {
    if (area > 0.0) != outer {
        ring.reverse();
    }
    ring
}

/// §4.3.4.4, but for producers that wind all rings the other way, the largest says how outer ones run.
fn by_winding(rings: Vec<(f64, Vec<Point>)>) -> Vec<Polygon> {
    let outer_sign = rings.iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).is_some_and(|(area, _)| *area > 0.0);
    let mut polygons: Vec<Polygon> = Vec::new();
    for (area, ring) in rings {
        match polygons.last_mut() {
            Some(polygon) if (area > 0.0) != outer_sign => polygon.push(wound(ring, area, false)),
            _ => polygons.push(vec![wound(ring, area, true)]),
        }
    }
    polygons
}

/// Version 1 has no winding rule: a ring is a hole if the smallest ring round it is an outer one.
fn by_nesting(mut rings: Vec<(f64, Vec<Point>)>) -> Vec<Polygon> {
    /// Real rings nest a few deep. This bounds the work on a pile of them.
    const MAX_TRIED: usize = 64;
    rings.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let shapes: Vec<Shape> =
        rings.iter().map(|(area, ring)| Shape::new(vec![wound(ring.clone(), *area, true)])).collect();
    let boxes = shapes
        .iter()
        .enumerate()
        .map(|(i, shape)| GeomWithData::new(Rectangle::from_aabb(shape.bounds().envelope()), i));
    let index = RTree::bulk_load(boxes.collect());
    let mut polygons: Vec<Polygon> = Vec::new();
    let mut polygon_of_outer: Vec<Option<usize>> = Vec::with_capacity(rings.len());
    for (i, (area, ring)) in rings.into_iter().enumerate() {
        // A hole may touch its outer ring, so three vertices vote.
        let probes = [0, 1, 2].map(|third| ring[third * (ring.len() - 1) / 3]);
        let surrounds = |&j: &usize| j < i && probes.iter().filter(|&&p| shapes[j].contains(p)).count() >= 2;
        let around = index.locate_in_envelope_intersecting(&Rect::around(&probes[..1]).envelope());
        let parent =
            around.take(MAX_TRIED).map(|entry| entry.data).filter(surrounds).max().and_then(|j| polygon_of_outer[j]);
        polygon_of_outer.push(parent.is_none().then_some(polygons.len()));
        match parent {
            Some(polygon) => polygons[polygon].push(wound(ring, area, false)),
            None => polygons.push(vec![wound(ring, area, true)]),
        }
    }
    polygons
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(from: f64, to: f64) -> Vec<Point> {
        Rect::new(Point::splat(from), Point::splat(to)).corners().to_vec()
    }

    fn areas(rings: Vec<Vec<Point>>, version: u32) -> Vec<f64> {
        polygons(rings, version).into_iter().map(|polygon| Shape::new(polygon).area()).collect()
    }

    #[test]
    fn version_2_follows_the_largest_ring() {
        let reversed = |ring: Vec<Point>| ring.into_iter().rev().collect();
        assert_eq!(areas(vec![square(0.0, 10.0), reversed(square(2.0, 4.0)), square(20.0, 21.0)], 2), [96.0, 1.0]);
        assert_eq!(areas(vec![reversed(square(0.0, 10.0)), square(2.0, 4.0)], 2), [96.0]);
    }

    #[test]
    fn version_1_follows_nesting() {
        assert_eq!(areas(vec![square(2.0, 8.0), square(4.0, 5.0), square(0.0, 10.0)], 1), [64.0, 1.0]);
    }
}
