use std::f64::consts::TAU;

use geo::{Intersects, Line, Validation};
use proptest::prelude::*;

use super::mesh::Mesh;
use super::*;
use crate::geometry::polyline;
use crate::geometry::samples::{self, points};

const MANY: usize = usize::MAX;
/// The capacities and restriction of each variant in the thesis, and a cap on each side.
const VARIANTS: [([usize; 4], bool); 7] = [
    ([MANY, MANY, 0, 0], false),
    ([0, MANY, 0, MANY], false),
    ([MANY, MANY, 0, MANY], false),
    ([MANY, MANY, 0, MANY], true),
    ([MANY; 4], true),
    ([MANY; 4], false),
    ([2; 4], false),
];

fn problem<'a>(ring: &'a [Point], sites: &'a [usize], (capacity, restricted): ([usize; 4], bool)) -> Problem<'a> {
    Problem { ring, sites, frame: Rect::around(ring).padded(30.0), capacity, restricted }
}

fn total_length(leaders: &[Leader]) -> f64 {
    leaders.iter().map(|leader| polyline::length(&leader.points)).sum()
}

/// Draws every allowed choice of flows and measures the leaders themselves.
fn exhaustive(problem: &Problem) -> Option<f64> {
    let (mesh, n) = (Mesh::new(problem).unwrap(), problem.sites.len() as i32);
    let allowed = |entering: &[i32; 4]| {
        (0..4).all(|side| {
            let passing = entering[(side + 1) % 4] - mesh.sectors[side].sites();
            let no_passing = problem.restricted && (problem.capacity[side] == 0 || !problem.capacity.contains(&0));
            let fits = usize::try_from(entering[side] - passing).is_ok_and(|labels| labels <= problem.capacity[side]);
            fits && !(no_passing && (passing > 0 || entering[side] < 0))
        })
    };
    let choices = (0..(2 * n + 1).pow(4))
        .map(|code| std::array::from_fn(|side| code / (2 * n + 1).pow(side as u32) % (2 * n + 1) - n));
    choices.filter(allowed).map(|entering| total_length(&mesh.draw(entering).unwrap())).min_by(f64::total_cmp)
}

fn spiral(turns: f64) -> Vec<Point> {
    let steps = (turns * 7.0) as usize;
    let wall = |offset: f64| {
        (0..=steps).map(move |i| i as f64 / 7.0).map(move |t| Point::from_angle(t * TAU) * (offset + 40.0 * t))
    };
    wall(35.0).chain(wall(20.0).rev()).collect()
}

fn comb(depths: &[f64]) -> Vec<Point> {
    let tooth = |(i, &depth): (usize, &f64)| {
        [(0.0, 0.0), (12.0, 1.0), (13.0, depth), (19.0, depth)].map(|(x, y)| Point::new(20.0 * i as f64 + x, y))
    };
    let back = [Point::new(20.0 * depths.len() as f64, 320.0), Point::new(0.0, 320.0)];
    depths.iter().enumerate().flat_map(tooth).chain(back).collect()
}

fn is_simple(ring: &[Point]) -> bool {
    geo::Polygon::new(ring.iter().map(|p| (p.x, p.y)).collect(), Vec::new()).is_valid()
}

fn assert_no_crossing(leaders: &[Leader], ring: &[Point], sites: &[usize]) {
    let line = |(a, b): (Point, Point)| Line::new((a.x, a.y), (b.x, b.y));
    let path = |leader: &Leader| leader.points.iter().map(|p| (p.x, p.y)).collect::<geo::LineString>();
    for (i, leader) in leaders.iter().enumerate() {
        assert!(leaders[..i].iter().all(|other| !path(other).intersects(&path(leader))), "leader {i} meets another");
        for (step, segment) in polyline::edges(&leader.points).enumerate() {
            let met = (0..ring.len()).find(|&e| {
                (step > 0 || e != sites[i]) && line((ring[e], ring[(e + 1) % ring.len()])).intersects(&line(segment))
            });
            assert_eq!(met, None, "leader {i} meets the polygon");
        }
    }
}

proptest! {
    #![proptest_config(samples::seeded(25))]

    #[test]
    fn each_variant_equals_an_exhaustive_search(
        ring in samples::star().prop_filter("small", |ring| ring.len() <= 12),
        chosen in prop::sample::subsequence((0..12).collect::<Vec<usize>>(), 6),
    ) {
        let sites: Vec<usize> = chosen.into_iter().filter(|&edge| edge < ring.len()).collect();
        for variant in VARIANTS {
            let problem = problem(&ring, &sites, variant);
            let solution = solve(&problem).unwrap();
            prop_assert!((solution.length - exhaustive(&problem).unwrap()).abs() < 1e-6, "{variant:?}");
            prop_assert!((solution.length - total_length(&solution.leaders)).abs() < 1e-6, "{variant:?}");
            let on = |side| solution.leaders.iter().filter(|leader| leader.side == side).count();
            prop_assert!(Side::ALL.iter().all(|&side| on(side) <= variant.0[side as usize]));
        }
    }

    #[test]
    fn leaders_never_cross_before_or_after_straightening(
        ring in prop_oneof![
            samples::star(),
            (1.0..3.5).prop_map(spiral),
            prop::collection::vec(20.0..300.0, 2..8).prop_map(|depths| comb(&depths)),
        ].prop_filter("simple", |ring| is_simple(ring)),
        variant in 0..6usize,
        every in 1..4usize,
        reversed: bool,
    ) {
        let ring: Vec<Point> = if reversed { ring.into_iter().rev().collect() } else { ring };
        let sites: Vec<usize> = (0..ring.len()).step_by(every).collect();
        let mut leaders = solve(&problem(&ring, &sites, VARIANTS[variant])).unwrap().leaders;
        assert_no_crossing(&leaders, &ring, &sites);
        let before = total_length(&leaders);
        straighten(&mut leaders, &ring, &sites, 1.0);
        assert_no_crossing(&leaders, &ring, &sites);
        prop_assert!(total_length(&leaders) <= before + 1e-9);
    }
}

#[test]
fn the_walls_of_a_square_get_straight_leaders_to_their_own_sides() {
    let (square, sites) = (points(&[(0, 0), (100, 0), (100, 100), (0, 100)]), [0, 1, 2, 3]);
    let mut leaders = solve(&problem(&square, &sites, ([1; 4], false))).unwrap().leaders;
    straighten(&mut leaders, &square, &sites, 1.0);
    assert_eq!(leaders.iter().map(|leader| leader.side).collect::<Vec<_>>(), Side::ALL);
    assert!((total_length(&leaders) - 120.0).abs() < 1e-9);
}

#[test]
fn bad_input_is_named() {
    let refusal = |ring: &[(i32, i32)], capacity| solve(&problem(&points(ring), &[0, 1, 2], (capacity, false))).err();
    assert_eq!(refusal(&[(0, 0), (9, 9), (9, 0), (0, 9)], [9; 4]), Some(Unsolvable::NotSimple));
    assert_eq!(refusal(&[(0, 0), (8, 0), (8, 8), (4, 0), (0, 8)], [9; 4]), Some(Unsolvable::NotSimple));
    assert_eq!(refusal(&[(0, 0), (4, 0), (8, 0)], [9; 4]), Some(Unsolvable::NotSimple));
    assert_eq!(refusal(&[(0, 0), (9, 0), (0, 9)], [1, 1, 0, 0]), Some(Unsolvable::TooManySites { sites: 3, room: 2 }));
}
