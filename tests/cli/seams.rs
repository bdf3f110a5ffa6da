//! However a map is cut into tiles, an area is whole again.

use geo::{BooleanOps, MultiPolygon};

use crate::support::{FILLING, Feature, Scratch, World, label, rect};

/// Over the corner of four tiles, with room for a label of 30 px only if they are joined.
fn strip() -> World {
    World::new(1..=1, [Feature::area("Middlemarch", rect(400.0, 497.0, 240.0, 30.0)).id(7)])
}

#[track_caller]
fn assert_whole(world: &World) {
    let found = label(world, FILLING).only("Middlemarch", 1);
    assert!(found.number("size") > 29.5 && found.is_inside(&rect(400.0, 497.0, 240.0, 30.0)), "{found:?}");
}

#[test]
fn any_buffer_or_none() {
    for buffer in [Some(0.0), Some(8.0), Some(100.0), None] {
        assert_whole(&World { buffer, ..strip() });
    }
}

#[test]
fn ids_that_are_absent_constant_or_differ_by_tile() {
    assert_whole(&World { id: |_, _| None, ..strip() });
    assert_whole(&World { id: |_, _| Some(1), ..strip() });
    assert_whole(&World { id: |(_, x, y), _| Some((10 * x + y).into()), ..strip() });
    assert_eq!(label(&strip(), "").only("Middlemarch", 1).id, Some(7));
}

#[test]
fn extents_that_differ_between_neighbours() {
    assert_whole(&World { extent: |(_, x, y)| [512, 4096, 1 << 30, 8192][(2 * x + y) as usize], ..strip() });
    let coarse = label(&World { extent: |_| 128, ..strip() }, FILLING).only("Middlemarch", 1);
    assert!(coarse.number("size") > 27.0, "{coarse:?}");
}

#[test]
fn either_winding_and_version_1() {
    let holed = rect(300.0, 470.0, 420.0, 80.0).difference(&rect(500.0, 500.0, 24.0, 24.0));
    for (version, reversed_rings) in [(2, false), (2, true), (1, false), (1, true)] {
        let world = World { version, reversed_rings, ..World::new(1..=1, [Feature::area("Ringland", holed.clone())]) };
        assert!(label(&world, "").only("Ringland", 1).is_inside(&holed));
    }
}

#[test]
fn a_feature_stored_in_only_one_tile() {
    let scratch = Scratch::with(&World { buffer: None, has_tile: |key| key == (1, 0, 0), ..strip() });
    scratch
        .db("in.mbtiles")
        .execute("INSERT INTO metadata VALUES ('generator_options', 'tippecanoe --no-duplication')", [])
        .unwrap();
    assert!(scratch.label(FILLING).only("Middlemarch", 1).number("size") > 29.5);
}

#[test]
fn features_stored_once_are_noticed_without_metadata() {
    let bars = [("North", 100.0), ("South", 300.0)].map(|(name, y)| Feature::area(name, rect(480.0, y, 520.0, 40.0)));
    let world = World { buffer: None, has_tile: |key| key == (1, 0, 0), ..World::new(1..=1, bars) };
    assert_eq!(label(&world, FILLING).only("North", 1).number("size"), 36.0);
}

#[test]
fn an_area_over_many_blocks_with_full_tiles_inside() {
    let vast = rect(7000.0, 7000.0, 2600.0, 2600.0);
    let found = label(&World::new(5..=5, [Feature::area("Vastland", vast)]), "").only("Vastland", 5);
    assert!((found.mid().x() - 8300.0).abs() < 100.0 && (found.mid().y() - 8300.0).abs() < 100.0, "{found:?}");
}

#[test]
fn an_area_over_the_antimeridian_is_one_and_has_no_border_there() {
    let halves = MultiPolygon(vec![rect(924.0, 300.0, 100.0, 30.0), rect(0.0, 300.0, 100.0, 30.0)]);
    let tiles = label(
        &World::new(1..=1, [Feature::area("Greater Datelinia", halves)]),
        &format!("{FILLING} --pair-min-area 10"),
    );
    assert!(tiles.only("Greater Datelinia", 1).number("size") > 20.0);
    assert!(tiles.pairs(1).is_empty());
}

#[test]
fn a_label_keeps_to_one_side_of_the_antimeridian_if_that_costs_little() {
    let halves = MultiPolygon(vec![rect(824.0, 300.0, 200.0, 60.0), rect(0.0, 300.0, 60.0, 60.0)]);
    assert!(
        label(&World::new(1..=1, [Feature::area("Datelinia", halves.clone())]), "")
            .only("Datelinia", 1)
            .is_inside(&halves)
    );
}

#[test]
fn an_area_round_the_globe_is_labelled() {
    let belt = rect(0.0, 400.0, 1024.0, 60.0);
    assert!(
        label(&World::new(0..=1, [Feature::area("Beltland", belt.clone())]), "").only("Beltland", 1).is_inside(&belt)
    );
}

#[test]
fn namesakes_that_meet_on_a_seam_stay_apart_only_by_reliable_ids() {
    let twins = [(1, 312.0), (2, 512.0)].map(|(id, x)| Feature::area("Union", rect(x, 100.0, 200.0, 80.0)).id(id));
    assert_eq!(label(&World::new(1..=1, twins.clone()), "").own(1).len(), 2);
    assert_eq!(label(&World { id: |_, _| None, ..World::new(1..=1, twins) }, "").own(1).len(), 1);
}

#[test]
fn a_label_stays_within_the_tiles_that_are_there() {
    let scratch = Scratch::with(&World { has_tile: |key| key.1 == 0, ..strip() });
    scratch
        .db("in.mbtiles")
        .execute(r#"INSERT INTO metadata VALUES ('strategies', '[{}, {"dropped_as_needed": 9}]')"#, [])
        .unwrap();
    assert!(scratch.run("label in.mbtiles -o out.mbtiles").ok().stderr.contains("dropped features"));
    assert!(scratch.tiles("out.mbtiles").only("Middlemarch", 1).is_inside(&rect(400.0, 497.0, 112.0, 30.0)));
}
