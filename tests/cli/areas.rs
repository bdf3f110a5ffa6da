//! The contract of `label_area`, through the zooms.

use geo::{Contains, Distance, Euclidean, MultiPolygon, Point, Scale};

use crate::support::{Feature, Scratch, World, label, rect};

#[test]
fn a_label_appears_when_due_and_then_grows_in_place_with_the_root_of_its_area() {
    // 68 px high at zoom 5, so 10 px high at zoom 2.23.
    let area = rect(4000.0, 4000.0, 2400.0, 68.0);
    let tiles = label(&World::new(0..=5, [Feature::area("Oblong", area.clone())]), "--no-overrun");
    assert!(tiles.own(0).is_empty() && tiles.own(1).is_empty());
    let labels = [2, 3, 4, 5].map(|z| tiles.only("Oblong", z));
    assert_eq!(labels[0].number("minzoom"), 2.25);
    for (found, (z, size)) in labels.iter().zip([(2, 8.5), (3, 13.0), (4, 18.4), (5, 26.05)]) {
        let scale = f64::from(1 << (5 - z));
        assert_eq!(
            (found.number("zoom"), found.number("minzoom"), &found.tags["layer"]),
            (f64::from(z), labels[0].number("minzoom"), &"land".into())
        );
        assert!(
            (found.number("size") - size).abs() < 0.1 && (0.0..=1.0).contains(&found.number("quality")),
            "{found:?}"
        );
        assert!(Euclidean.distance(found.mid() * scale, labels[0].mid() * 8.0) < 1.0);
        assert!(found.is_inside(&area.scale_around_point(1.0 / scale, 1.0 / scale, Point::new(0.0, 0.0))));
    }
    assert!(labels[3].number("spacing") == 0.25 && !labels[0].tags.contains_key("spacing"));
}

#[test]
fn the_top_zoom_holds_labels_that_fit_only_when_overzoomed() {
    let tiles = label(&World::new(0..=1, [Feature::area("Speck", rect(100.0, 100.0, 20.0, 2.5))]), "--no-overrun");
    assert!(tiles.own(0).is_empty());
    assert!((tiles.only("Speck", 1).number("minzoom") - 3.0).abs() < 0.02);
}

#[test]
fn a_midpoint_on_a_seam_is_moved_clear_of_it() {
    let found =
        label(&World::new(1..=1, [Feature::area("Even", rect(412.0, 462.0, 200.0, 100.0))]), "").only("Even", 1);
    let in_tile = found.mid() - Point::new(f64::from(found.tile.1), f64::from(found.tile.2)) * 512.0;
    assert!([in_tile.x(), in_tile.y()].iter().all(|at| (0.06..511.94).contains(at)), "{found:?}");
}

#[test]
fn a_large_far_part_is_labelled_and_islands_are_not_with_or_without_ids() {
    let islands = (0..5).map(|i| rect(110.0 + 35.0 * f64::from(i), 320.0, 25.0, 12.0));
    let parts = MultiPolygon(
        [rect(100.0, 100.0, 200.0, 200.0), rect(600.0, 100.0, 150.0, 150.0)].into_iter().chain(islands).collect(),
    );
    let world = World::new(1..=1, [Feature::area("Hellas", parts).id(3)]);
    let mids = |world: &World| label(world, "").own(1).iter().map(|found| found.mid()).collect::<Vec<_>>();
    assert_eq!(mids(&world).len(), 2);
    assert_eq!(mids(&world), mids(&World { id: |_, _| None, ..world }));
}

fn country_and_lake() -> World {
    let lake = Feature::area("Mere", rect(270.0, 288.0, 70.0, 24.0)).layer("lakes");
    World::new(1..=1, [Feature::area("Lakeland", rect(100.0, 150.0, 400.0, 300.0)), lake])
}

#[test]
fn a_countrys_name_moves_off_a_lakes() {
    let tiles = label(&country_and_lake(), "");
    let alone = label(&country_and_lake(), "--area land");
    assert_eq!(tiles.only("Lakeland", 1).number("size"), alone.only("Lakeland", 1).number("size"));
    assert!(
        tiles.only("Mere", 1).is_inside(&rect(270.0, 288.0, 70.0, 24.0))
            && tiles.only("Mere", 1).number("size") >= 10.0
    );
    tiles.assert_no_overlap(1);
}

#[test]
fn the_order_of_area_flags_decides_who_gets_the_only_place() {
    let same_place = |layer: &str| Feature::area(layer, rect(100.0, 100.0, 50.0, 14.0)).layer(layer);
    let world = World::new(1..=1, [same_place("parks"), same_place("woods")]);
    for (flags, winner) in [("--area parks --area woods", "parks"), ("--area woods --area parks", "woods")] {
        assert!(label(&world, flags).only(winner, 1).number("size") >= 10.0);
    }
}

#[test]
fn a_label_that_had_to_wait_says_so_and_none_vanishes() {
    // The county lies under the state's name until that is capped, and has no other place.
    let state = Feature::area("Longstate", rect(4000.0, 4000.0, 1600.0, 288.0));
    let county = Feature::area("Ash", rect(4700.0, 4048.0, 200.0, 192.0)).layer("counties");
    let tiles = label(&World::new(0..=5, [state, county]), "");
    let first = (0..=5).find(|&z| tiles.names(z).contains(&"Ash".into())).unwrap();
    let minzoom = tiles.only("Ash", first).number("minzoom");
    assert!((f64::from(first)..f64::from(first) + 1.0).contains(&minzoom) && first > 1, "{first} {minzoom}");
    for z in 0..=5 {
        tiles.only("Longstate", z);
        assert!(z < first || tiles.only("Ash", z).number("minzoom") == minzoom);
        tiles.assert_no_overlap(z);
    }
}

#[test]
fn every_view_of_a_vast_area_shows_its_name() {
    let vast = rect(1000.0, 1000.0, 3300.0, 2500.0);
    let labels = label(&World::new(4..=4, [Feature::area("Vastland", vast.clone())]), "").layer("label_area", 4);
    assert!(labels.len() <= 25 && labels.iter().all(|found| found.is_inside(&vast)));
    for (x, y) in
        (1010..4300).step_by(170).flat_map(|x| (1010..3500).step_by(130).map(move |y| (f64::from(x), f64::from(y))))
    {
        let view = rect(x - 640.0, y - 400.0, 1280.0, 800.0);
        assert!(labels.iter().any(|found| view.contains(&found.mid())), "{x} {y}");
    }
}

#[test]
fn deep_interiors_stop_repeating() {
    let world = World::new(5..=5, [Feature::area("Vastland", rect(1000.0, 1000.0, 7000.0, 7000.0))]);
    let deep = |flags| {
        label(&world, flags)
            .layer("label_area", 5)
            .iter()
            .filter(|found| rect(2000.0, 2000.0, 5000.0, 5000.0).contains(&found.mid()))
            .count()
    };
    assert!(deep("") > 30);
    assert_eq!(deep("--repeat-zooms 2"), 1, "only its own label");
}

#[test]
fn europe_has_level_blocks_and_leaning_strips() {
    let tiles = Scratch::with_europe().label("");
    for z in [2, 3, 4] {
        assert!(["France", "Spain", "Poland"].iter().all(|name| tiles.only(name, z).tilt() < 15.0), "zoom {z}");
        assert!(tiles.only("Sweden", z).tilt() > 45.0);
        tiles.assert_no_overlap(z);
    }
    assert_eq!(tiles.names(6).iter().filter(|name| *name == "Greece").count(), 1);
}

#[test]
fn largest_is_larger_and_conform_is_spread() {
    let scratch = Scratch::with_europe();
    let [largest, balanced, conform] = ["largest", "balanced", "conform"]
        .map(|placement| scratch.label(&format!("--max-zoom 4 --max-size 90 --placement {placement}")));
    for name in ["Spain", "Hungary", "Romania"] {
        let size = |tiles: &crate::support::Tiles| tiles.only(name, 4).number("size");
        assert!(
            (0.4..=1.02).contains(&(size(&balanced) / size(&largest))) && size(&conform) < 0.75 * size(&largest),
            "{name}: {:?}",
            [&largest, &balanced, &conform].map(size)
        );
    }
    assert!(conform.own(4).iter().any(|found| found.tags.contains_key("spacing")));
}

#[test]
fn zoom_limits_and_labels_only_deeper_than_the_input() {
    let scratch = Scratch::with(&World::new(0..=2, [Feature::area("Oblong", rect(500.0, 500.0, 300.0, 60.0))]));
    let limited = scratch.label("--min-zoom 1 --max-zoom 1");
    assert_eq!([0, 1, 2].map(|z| limited.own(z).len()), [0, 1, 0]);
    assert_eq!(limited.only("Oblong", 1).number("minzoom"), 1.0);

    let deeper = scratch.label("--labels-only --max-zoom 4");
    assert!(deeper.only("Oblong", 4).is_inside(&rect(2000.0, 2000.0, 1200.0, 240.0)));
    let layers = |tile| mvt_reader::Reader::new(crate::support::output::inflate(tile)).unwrap().get_layer_names();
    assert!(deeper.0.values().flat_map(|tile| layers(tile).unwrap()).all(|layer| layer.starts_with("label_")));
    let maxzoom: String = scratch
        .db("out.mbtiles")
        .query_row("SELECT value FROM metadata WHERE name = 'maxzoom'", [], |row| row.get(0))
        .unwrap();
    assert_eq!(maxzoom, "4");
}

#[test]
fn a_label_that_loses_room_at_a_deeper_zoom_waits_until_it_is_readable() {
    let mut shore = Feature::area("Shrinking", rect(100.0, 100.0, 300.0, 22.0));
    let scratch = Scratch::with(&World::new(0..=1, [shore.clone()]));
    shore.geometry = rect(100.0, 106.25, 300.0, 9.5).into();
    let deeper = World::new(1..=1, [shore]).tiles().remove(&(1, 0, 0)).unwrap();
    scratch.db("in.mbtiles").execute("UPDATE tiles SET tile_data = ?1 WHERE zoom_level = 1", [deeper]).unwrap();
    let tiles = scratch.label("--no-overrun");
    assert_eq!(tiles.only("Shrinking", 0).number("minzoom"), 0.0);
    let found = tiles.only("Shrinking", 1);
    assert!(found.number("size") * (found.number("minzoom") - 1.0).exp2() >= 10.0, "{found:?}");
}
