//! Made-up shapes for tests.

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Point, Rect, Shape};

pub fn points(pairs: &[(i32, i32)]) -> Vec<Point> {
    pairs.iter().map(|&(x, y)| Point::new(x.into(), y.into())).collect()
}

pub fn rectangle(width: f64, height: f64) -> Shape {
    Shape::new(vec![Rect::new(Point::ZERO, Point::new(width, height)).corners().to_vec()])
}

fn circle(radius: f64, from: f64, to: f64, steps: usize) -> impl Iterator<Item = Point> {
    (0..=steps).map(move |i| Point::from_angle(from + (to - from) * i as f64 / steps as f64) * radius)
}

pub fn ring(outer: f64, inner: f64, steps: usize) -> Shape {
    Shape::new(vec![circle(outer, 0.0, TAU, steps).collect(), circle(inner, TAU, 0.0, steps).collect()])
}

/// The part of a ring that spans `angle` and is centred on north.
pub fn banana(outer: f64, inner: f64, angle: f64) -> Shape {
    let (from, to) = (-TAU / 4.0 - angle / 2.0, -TAU / 4.0 + angle / 2.0);
    Shape::new(vec![circle(outer, from, to, 60).chain(circle(inner, to, from, 60)).collect()])
}

/// A band of `width` along one period of a sine wave.
pub fn wave(length: f64, amplitude: f64, width: f64) -> Shape {
    let side = |i: i32, offset: f64| {
        let share = f64::from(i) / 80.0;
        Point::new(share * length, amplitude * (share * TAU).sin() + offset)
    };
    let top = (0..=80).map(|i| side(i, -width / 2.0));
    Shape::new(vec![top.chain((0..=80).rev().map(|i| side(i, width / 2.0))).collect()])
}

/// A stretched star with spikes and bays, round the origin.
pub fn star() -> impl Strategy<Value = Vec<Point>> {
    (prop::collection::vec(40.0..200.0, 4..40), 0.2..1.0, 0.0..TAU).prop_map(
        |(radii, squash, angle): (Vec<f64>, f64, f64)| {
            let corner = |(i, radius): (usize, &f64)| Point::from_angle(TAU * i as f64 / radii.len() as f64) * *radius;
            let place = |p: Point| Point::from_angle(angle).rotate(p * Point::new(1.0, squash));
            radii.iter().enumerate().map(corner).map(place).collect()
        },
    )
}

/// A star, with a small hole in the middle half of the time.
pub fn blob() -> impl Strategy<Value = Shape> {
    (star(), any::<bool>()).prop_map(|(outer, holed)| {
        let hole = holed.then(|| circle(2.0, TAU, 0.0, 5).collect());
        Shape::new([outer].into_iter().chain(hole).collect())
    })
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1975), failure_persistence: None, ..ProptestConfig::default() }
}

/// The same shape for the `geo` crate, which the tests use as their oracle.
pub fn to_geo(shape: &Shape) -> geo::Polygon {
    shape.to_polygon(Point::ZERO).unwrap()
}
