//! Paired names, from polygons and from lines.

use geo::{BooleanOps, Buffer, Intersects, LineString, Point, Polygon};

use crate::support::{Feature, Label, Scratch, World, label, rect};

fn line(points: &[(f64, f64)], left: &str, right: &str) -> Feature {
    Feature::new("borders", LineString::from(points.to_vec())).tag("adm0_left", left).tag("adm0_right", right)
}

fn north_and_south() -> [Feature; 2] {
    [Feature::area("North", rect(100.0, 100.0, 800.0, 300.0)), Feature::area("South", rect(100.0, 400.0, 800.0, 300.0))]
}

/// Asserts that there are pairs, and that each half is in the area of its name and on the side that it says.
#[track_caller]
fn assert_in_own_areas(pairs: &[[Label; 2]], areas: &[Feature]) {
    assert!(!pairs.is_empty());
    for [left, right] in pairs {
        let (along, across) = (left.line.0[left.line.0.len() - 1] - left.line.0[0], right.mid() - left.mid());
        assert!(
            along.x * across.y() - along.y * across.x() > 0.0 && across.x().hypot(across.y()) <= 48.0,
            "{left:?} {right:?}"
        );
        for half in [left, right] {
            let own = areas.iter().find(|area| area.tags[0].1 == half.name()).unwrap();
            assert!(half.is_inside(&own.geometry), "{half:?}");
        }
    }
}

#[test]
fn east_west_and_north_south_borders_get_pairs_and_coasts_do_not() {
    let west_and_east = [
        Feature::area("West", rect(100.0, 100.0, 300.0, 800.0)),
        Feature::area("East", rect(400.0, 100.0, 300.0, 800.0)),
    ];
    for areas in [north_and_south(), west_and_east] {
        let tiles = label(&World::new(1..=1, areas.clone()), "");
        assert_eq!(tiles.pairs(1).len(), 2);
        assert_in_own_areas(&tiles.pairs(1), &areas);
        assert_eq!(tiles.pairs(1)[0][0].number("size"), 12.0);
        tiles.assert_no_overlap(1);
    }
}

#[test]
fn a_border_on_a_seam_between_blocks_gets_whole_pairs() {
    let areas = [
        Feature::area("West", rect(7892.0, 7800.0, 300.0, 800.0)),
        Feature::area("East", rect(8192.0, 7800.0, 300.0, 800.0)),
    ];
    for buffer in [Some(0.0), Some(8.0)] {
        let pairs = label(&World { buffer, ..World::new(5..=5, areas.clone()) }, "").pairs(5);
        assert!(pairs.len() == 2 && pairs.iter().all(|[left, right]| left.tile.1 != right.tile.1));
        assert_in_own_areas(&pairs, &areas);
    }
}

#[test]
fn a_closed_border_gets_curved_pairs() {
    let enclave = Point::new(512.0, 512.0).buffer(150.0);
    let areas = [
        Feature::area("Surroundland", rect(100.0, 100.0, 800.0, 800.0).difference(&enclave)),
        Feature::area("The Kingdom Within", enclave),
    ];
    let pairs = label(&World::new(1..=1, areas.clone()), "").pairs(1);
    assert!(pairs.len() == 2 && pairs.iter().flatten().all(|half| half.line.0.len() > 2));
    assert_in_own_areas(&pairs, &areas);
}

#[test]
fn names_keep_off_a_rivers_meanders() {
    let river: Vec<(f64, f64)> =
        (0..=400).map(|i| f64::from(i) * 2.0).map(|x| (100.0 + x, 400.0 + 7.0 * (x / 6.0).sin())).collect();
    let bank = |y: f64| Polygon::new([river.clone(), vec![(900.0, y), (100.0, y)]].concat().into(), Vec::new());
    let areas = [Feature::area("North", bank(100.0)), Feature::area("South", bank(700.0))];
    assert_in_own_areas(&label(&World::new(1..=1, areas.clone()), "").pairs(1), &areas);
}

#[test]
fn at_a_three_country_corner_each_border_has_its_own_names() {
    let [north, _] = north_and_south();
    let areas = [
        north,
        Feature::area("Southwest", rect(100.0, 400.0, 400.0, 300.0)),
        Feature::area("Southeast", rect(500.0, 400.0, 400.0, 300.0)),
    ];
    let tiles = label(&World::new(1..=1, areas.clone()), "");
    assert_eq!(tiles.pairs(1).len(), 3);
    assert_in_own_areas(&tiles.pairs(1), &areas);
    tiles.assert_no_overlap(1);
}

#[test]
fn pairs_start_when_both_areas_are_large() {
    let tiles = label(
        &World::new(
            0..=2,
            [("North", 100.0), ("South", 400.0)].map(|(name, y)| Feature::area(name, rect(100.0, y, 800.0, 300.0))),
        ),
        "",
    );
    assert!(tiles.pairs(0).is_empty());
    assert!([1, 2].iter().all(|&z| tiles.pairs(z)[0][0].number("minzoom") == 1.0));
}

#[test]
fn a_line_keeps_its_names_on_their_sides_whichever_way_its_pieces_run() {
    let pieces = [
        line(&[(100.0, 400.0), (450.0, 400.0)], "North", "South"),
        line(&[(900.0, 400.0), (450.0, 400.0)], "South", "North"),
    ];
    let pairs =
        label(&World::new(1..=1, pieces.map(|piece| piece.tag("admin_level", 2))), "--keep admin_level").pairs(1);
    assert!(pairs.len() == 2 && pairs.iter().flatten().all(|half| half.number("admin_level") == 2.0));
    assert_in_own_areas(&pairs, &north_and_south());
}

#[test]
fn the_sides_can_be_named_and_swapped() {
    let world = World::new(1..=1, [line(&[(100.0, 400.0), (900.0, 400.0)], "South", "North")]);
    assert_in_own_areas(&label(&world, "--boundary borders=adm0_right,adm0_left").pairs(1), &north_and_south());
}

#[test]
fn polygons_overrule_a_line_and_the_border_is_labelled_once() {
    let wrong = line(&[(100.0, 400.0), (900.0, 400.0)], "South", "North");
    for flags in ["", "--no-area --boundary borders"] {
        let pairs = label(&World::new(1..=1, north_and_south().into_iter().chain([wrong.clone()])), flags).pairs(1);
        assert!(pairs.len() == 2 && pairs.iter().flatten().all(|half| half.tags["layer"] == "borders"));
        assert_in_own_areas(&pairs, &north_and_south());
    }
}

#[test]
fn a_line_with_one_name_gets_no_half_pair_and_text_keeps_off_it() {
    let half_named = line(&[(300.0, 200.0), (300.0, 900.0)], "North", " ");
    let world = World::new(1..=1, [line(&[(100.0, 400.0), (500.0, 400.0)], "North", "South"), half_named.clone()]);
    let pairs = label(&world, "").pairs(1);
    assert!(pairs.len() == 1 && pairs[0].iter().all(|half| !half.text_box().intersects(&half_named.geometry)));
}

#[test]
fn a_pair_never_mixes_levels() {
    let counties = [("Upper", 100.0), ("Lower", 400.0)]
        .map(|(name, y)| Feature::area(name, rect(100.0, y, 400.0, 300.0)).layer("counties"));
    let tiles = label(&World::new(1..=1, north_and_south().into_iter().chain(counties)), "");
    let mut names: Vec<String> = tiles
        .pairs(1)
        .iter()
        .map(|pair| pair.each_ref().map(Label::name))
        .map(|[a, b]| format!("{} {}", a.min(b), a.max(b)))
        .collect();
    names.sort();
    assert_eq!(names, ["Lower Upper", "North South", "North South"]);
    tiles.assert_no_overlap(1);
}

#[test]
fn area_and_boundary_flags_narrow_only_their_own_kind() {
    let world = World::new(
        1..=1,
        north_and_south().into_iter().chain([Feature::area("Mere", rect(100.0, 800.0, 90.0, 30.0)).layer("lakes")]),
    );
    let counts = |flags| Some(label(&world, flags)).map(|tiles| (tiles.own(1).len(), tiles.pairs(1).len())).unwrap();
    assert_eq!(
        ["--area lakes", "--boundary lakes", "--no-area", "--no-boundary"].map(counts),
        [(1, 2), (3, 0), (0, 2), (3, 0)]
    );
}

#[test]
fn each_half_carries_its_own_translation() {
    let bilingual = line(&[(100.0, 400.0), (500.0, 400.0)], "North", "South")
        .tag("adm0_left:de", "Norden")
        .tag("adm0_right:de", "Süden");
    let [left, right] = &label(&World::new(1..=1, [bilingual]), "--keep name:*").pairs(1)[0];
    assert_eq!([&left.tags["name:de"], &right.tags["name:de"]], ["Norden", "Süden"]);
}

#[test]
fn a_coarse_tile_makes_no_border_of_a_strait_elsewhere() {
    let shores = [("North", 10.0), ("South", 260.0)].map(|(name, y)| Feature::area(name, rect(10.0, y, 490.0, 240.0)));
    let far = Feature::area("Far", rect(1100.0, 100.0, 300.0, 300.0));
    let world = World {
        extent: |(_, x, _)| if x == 2 { 128 } else { 4096 },
        ..World::new(2..=2, shores.into_iter().chain([far]))
    };
    assert!(label(&world, "").pairs(2).is_empty());
    assert_eq!(label(&World { extent: |_| 128, ..world }, "").pairs(2).len(), 1);
}

#[test]
fn no_pair_is_longer_than_the_renderer_can_draw() {
    let world = |name: &str| {
        let line = geo::LineString::from(vec![(100.0, 700.0), (4000.0, 700.0)]);
        World::new(3..=3, [Feature::new("lines", line).tag("NAME_L", name.trim()).tag("NAME_R", "South")])
    };
    let pairs = |times: usize| label(&world(&"Upper Valley ".repeat(times)), "--pair-size 36").pairs(3).len();
    assert!(pairs(4) > 0 && pairs(5) == 0);
}

#[test]
fn a_line_between_areas_that_lie_on_top_of_each_other_gets_the_pairs_of_the_smallest() {
    let area = |name: &str, x: f64, width: f64| Feature::area(name, rect(x, 100.0, width, 800.0));
    let areas = [
        area("West", 50.0, 450.0),
        area("East", 500.0, 450.0),
        area("Near West", 250.0, 250.0),
        area("Near East", 500.0, 250.0),
    ];
    let scratch = Scratch::with(&World::new(0..=1, areas));
    let tiles = scratch.label("--report report.json");
    assert!(tiles.pairs(1).iter().flatten().all(|half| half.name().starts_with("Near")) && tiles.pairs(1).len() == 2);
    assert_eq!(scratch.json("report.json")["wanted_pairs"], 3);
}
