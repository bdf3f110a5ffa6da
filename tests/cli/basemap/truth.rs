//! On worlds that are drawn up at random, with the faults of real data, no label may be false.

use geo::{Buffer, Contains, MapCoords, Polygon};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::schemas::Schema::Planetiler;
use super::schemas::{all_labels, ring};
use crate::support::{Feature, World, label, rect};

const NAMES: [&str; 6] = ["Arden", "Brant", "Corin", "Dover", "Esker", "Fenn"];
const CODES: [&str; 6] = ["AAA", "BBB", "CCC", "DDD", "EEE", "FFF"];
/// The countries are squares of this side, three across and two down from the corner.
const SIDE: f64 = 600.0;
const CORNER: (f64, f64) = (800.0, 800.0);
/// Each as the countries to its right and its left, for a line that runs south or west.
const BORDERS: [[usize; 2]; 7] = [[0, 1], [1, 2], [3, 4], [4, 5], [0, 3], [1, 4], [2, 5]];

#[derive(Clone, Debug)]
struct Country {
    has_point: bool,
    /// The producer knows its code.
    is_coded: bool,
    /// The owner of an exclave within it, and the exclave's side.
    exclave: Option<(usize, f64)>,
    island: Island,
}

#[derive(Clone, Debug)]
struct Island {
    owner: usize,
    side: f64,
    /// From the coast of the country that it lies off.
    distance: f64,
    has_limit: bool,
}

fn country() -> impl Strategy<Value = Country> {
    let island = (0..6usize, 20.0..200.0, 30.0..200.0, any::<bool>());
    let island = island.prop_map(|(owner, side, distance, has_limit)| Island { owner, side, distance, has_limit });
    let exclave = prop::option::weighted(0.4, (0..6usize, 10.0..150.0));
    (prop::bool::weighted(0.7), prop::bool::weighted(0.6), exclave, island)
        .prop_map(|(has_point, is_coded, exclave, island)| Country { has_point, is_coded, exclave, island })
}

/// Of each border, the stretch that is missing: where it starts and how long it is, as shares of the border.
fn breaks() -> impl Strategy<Value = [Option<(f64, f64)>; 7]> {
    prop::array::uniform7(prop::option::weighted(0.3, (0.0..0.6, 0.005..0.4)))
}

fn corner(country: usize) -> (f64, f64) {
    (CORNER.0 + SIDE * (country % 3) as f64, CORNER.1 + SIDE * (country / 3) as f64)
}

/// With the ground of each country. An exclave comes before the country round it.
fn world(countries: &[Country; 6], breaks: &[Option<(f64, f64)>; 7]) -> (World, Vec<(&'static str, Polygon)>) {
    let (mut lands, mut features, mut truth) =
        (vec![rect(CORNER.0, CORNER.1, 3.0 * SIDE, 2.0 * SIDE)], Vec::new(), Vec::new());
    let coded = |line: Feature, sides: [Option<usize>; 2]| {
        let known = ["adm0_r", "adm0_l"].into_iter().zip(sides).filter_map(|(field, side)| Some((field, side?)));
        known
            .filter(|&(_, side)| countries[side].is_coded)
            .fold(line, |line, (field, side)| line.tag(field, CODES[side]))
    };
    for (sides, missing) in BORDERS.into_iter().zip(breaks) {
        let (x, y) = corner(sides[1]);
        let at =
            |share: f64| if sides[1] == sides[0] + 1 { (x, y + share * SIDE) } else { (x + (1.0 - share) * SIDE, y) };
        let stretches = missing.map_or(vec![[0.0, 1.0]], |(from, length)| vec![[0.0, from], [from + length, 1.0]]);
        let stretches = stretches.into_iter().filter(|[from, to]| to - from > 0.01);
        features.extend(stretches.map(|ends| coded(Planetiler.border(2, &ends.map(at)), sides.map(Some))));
    }
    for (i, Country { has_point, exclave, island, .. }) in countries.iter().enumerate() {
        let (x, y) = corner(i);
        features.extend(has_point.then(|| Planetiler.country(NAMES[i], x + 380.0, y + 380.0).tag("iso_a2", CODES[i])));
        if let Some((owner, side)) = exclave.filter(|exclave| exclave.0 != i) {
            let ground = rect(x + 80.0, y + 80.0, side, side);
            features.extend(
                clockwise(&ground).windows(2).map(|edge| coded(Planetiler.border(2, edge), [Some(owner), Some(i)])),
            );
            truth.push((NAMES[owner], ground));
        }
        let top = if i < 3 { y - island.distance - island.side } else { y + SIDE + island.distance };
        let ground = rect(x + 200.0, top, island.side, island.side);
        let limit = if island.has_limit {
            clockwise(&rect(x + 185.0, top - 15.0, island.side + 30.0, island.side + 30.0))
        } else {
            Vec::new()
        };
        features.extend(limit.windows(2).map(|edge| coded(Planetiler.limit(edge), [Some(island.owner), None])));
        lands.push(ground.clone());
        truth.extend([(NAMES[island.owner], ground), (NAMES[i], rect(x, y, SIDE, SIDE))]);
    }
    // So that the schema is known even if no country has a point.
    features.push(Feature::new("place", geo::Point::new(900.0, 900.0)).tag("class", "town").tag("name", "Upton"));
    (Planetiler.world(&lands, features), truth)
}

/// On screen, so that the inside is on the right.
fn clockwise(polygon: &Polygon) -> Vec<(f64, f64)> {
    ring(&geo::Orient::orient(polygon, geo::orient::Direction::Default))
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn no_name_lies_on_the_ground_of_another(countries in prop::array::uniform6(country()), breaks in breaks()) {
        let (world, truth) = world(&countries, &breaks);
        let tiles = label(&world, "");
        for (z, found) in (0..=3).flat_map(|z| all_labels(&tiles, z).into_iter().map(move |found| (z, found))) {
            // A name that overruns may lie just beside its area, and one that is spread may pass over an exclave.
            let scale = f64::from(1 << (3 - z));
            let mid = found.mid().map_coords(|c| c * scale);
            let under = truth.iter().find(|(_, ground)| ground.contains(&mid));
            let reach = if found.overruns() { 10.0 * scale } else { 1.0 };
            let is_at_home = truth.iter().any(|(name, ground)| *name == found.name() && ground.buffer(reach).contains(&mid));
            let is_on_a_wide_exclave = under.is_some_and(|(name, ground)| *name != found.name() && found.is_inside(ground));
            prop_assert!(is_at_home && !is_on_a_wide_exclave, "{found:?}");
        }
        let is_whole = |i: usize| BORDERS.iter().zip(&breaks).all(|(sides, missing)| !sides.contains(&i) || missing.is_none());
        let mut sure = (0..6).filter(|&i| countries[i].has_point && is_whole(i));
        prop_assert!(sure.all(|i| tiles.names(3).iter().any(|name| name == NAMES[i])), "{:?}", tiles.names(3));
    }
}

#[test]
fn a_limit_with_a_wrong_code_names_no_land_beyond_a_border() {
    // Eastland has no point, and the limit round it bears its neighbour's code.
    let limits = [
        [(1800.0, 550.0), (3050.0, 550.0), (3050.0, 2650.0), (1800.0, 2650.0)],
        [(1800.0, 2650.0), (550.0, 2650.0), (550.0, 550.0), (1800.0, 550.0)],
    ];
    let border = Planetiler.border(2, &[(1800.0, 550.0), (1800.0, 2650.0)]);
    for border in [border.clone(), border.tag("adm0_r", "AAA")] {
        let features = limits.map(|limit| Planetiler.limit(&limit).tag("adm0_r", "AAA")).into_iter();
        let features = features.chain([border, Planetiler.country("Westland", 1200.0, 1600.0).tag("iso_a2", "AAA")]);
        let tiles = label(&Planetiler.continent(features), "");
        assert!(!tiles.own(3).is_empty() && all_labels(&tiles, 3).iter().all(|found| found.mid().x() < 1800.0));
    }
}

#[test]
fn the_half_of_a_pair_does_not_jump_a_narrow_country() {
    let lines = [1800.0, 1806.0].map(|x| Planetiler.border(2, &[(x, 900.0), (x, 2600.0)]));
    let top =
        [[(600.0, 900.0), (1800.0, 900.0)], [(1806.0, 900.0), (3000.0, 900.0)]].map(|it| Planetiler.border(2, &it));
    let points = [("Westland", 1200.0, 1600.0), ("Eastland", 2400.0, 1600.0), ("Northland", 1800.0, 750.0)];
    let features = lines.into_iter().chain(top).chain(points.map(|(name, x, y)| Planetiler.country(name, x, y)));
    let halves = label(&Planetiler.continent(features), "").layer("label_boundary", 3);
    assert!(!halves.is_empty() && halves.iter().all(|half| half.name() != "Northland" || half.mid().y() < 900.0));
}
