//! Seas, lakes, rivers, islands and parks, and the evidence for their names.

use geo::{BooleanOps, Centroid, Point, Polygon};

use super::schemas::Schema::{self, *};
use super::schemas::{ALL, assert_in_place, continent};
use crate::support::{Feature, Scratch, World, label, rect};

/// At zooms 12 to 14, with what it takes to be recognised.
fn town(schema: Schema, features: impl IntoIterator<Item = Feature>) -> World {
    let signs = [schema.border(4, &[(10.0, 10.0), (12.0, 10.0)]), schema.state("Far", 4000.0, 4000.0)];
    World::new(12..=14, features.into_iter().chain(signs))
}

fn late(feature: Feature) -> Feature {
    Feature { min_zoom: 14, ..feature }
}

fn with_hole(outer: Polygon, hole: &Polygon) -> Polygon {
    outer.difference(hole).0.remove(0)
}

#[test]
fn each_kind_is_named_in_every_schema_and_buildings_are_not() {
    for schema in ALL {
        let (holm, green, reach) =
            (rect(300.0, 250.0, 200.0, 80.0), rect(1200.0, 200.0, 300.0, 150.0), rect(100.0, 900.0, 900.0, 50.0));
        let lake = with_hole(rect(100.0, 100.0, 600.0, 600.0), &holm);
        let building = Feature::new(
            if schema.name() == "openmaptiles" { "building" } else { "buildings" },
            rect(1200.0, 600.0, 300.0, 200.0),
        );
        let features = [
            schema.lake(lake.clone()),
            late(schema.water_name("lake", "Mere", 400.0, 400.0)),
            schema.island("Holm", 400.0, 290.0),
            schema.river(reach.clone()),
            late(schema.course("Wend", &[(50.0, 925.0), (1100.0, 925.0)])),
            building.tag("name", "Hall"),
        ];
        let tiles = label(&town(schema, features.into_iter().chain(schema.park("Green", green.clone()))), "");
        let mut expected =
            vec![("Green", "park", green), ("Holm", "island", holm), ("Mere", "lake", lake), ("Wend", "river", reach)];
        expected.retain(|(_, kind, _)| *kind != "island" || schema != Protomaps3);
        for z in [13, 14] {
            assert_eq!(tiles.names(z), expected.iter().map(|area| area.0).collect::<Vec<_>>(), "{schema:?}");
        }
        for (name, kind, area) in expected {
            let found = tiles.only(name, 14);
            assert!(found.is_inside(&area) && found.tags["label_kind"] == kind, "{schema:?}: {found:?}");
            assert!(found.number("size") <= found.number("max_size") && found.number("max_size") <= 16.0);
        }
    }
}

#[test]
fn a_sea_keeps_to_the_water_round_its_point() {
    for schema in [Planetiler, Protomaps, Protomaps3] {
        // Two basins and a channel, of which only the western basin has a point.
        let basin = rect(800.0, 1200.0, 600.0, 400.0);
        let water = basin.union(&rect(1400.0, 1220.0, 200.0, 20.0)).union(&rect(1600.0, 800.0, 1200.0, 1600.0));
        let names = [
            schema.water_name("sea", "Little Sea", 1100.0, 1400.0),
            schema.water_name("ocean", "Deep", 2000.0, 3400.0),
        ];
        let signs = [schema.lake(rect(700.0, 700.0, 9.0, 9.0))];
        let tiles = label(&schema.world(&continent().difference(&water).0, names.into_iter().chain(signs)), "");
        assert!(tiles.only("Little Sea", 3).is_inside(&basin), "{schema:?}");
        assert_in_place(&tiles, 3, 3, &[("Little Sea", basin), ("Deep", rect(0.0, 2600.0, 4096.0, 1496.0))]);
    }
}

#[test]
fn an_island_in_the_sea_is_named_across_seams_and_blocks() {
    let island = rect(7900.0, 7950.0, 700.0, 400.0);
    let sea = with_hole(rect(7000.0, 7000.0, 2500.0, 2500.0), &island);
    let features = [Feature::new("water", sea).tag("class", "ocean"), Planetiler.island("Holm", 8250.0, 8150.0)];
    assert!(label(&town(Planetiler, features), "").only("Holm", 14).is_inside(&island));
}

#[test]
fn a_small_waters_point_does_not_name_the_large_one_round_it() {
    let (harbour, dock) = (rect(100.0, 100.0, 1500.0, 1200.0), rect(200.0, 200.0, 120.0, 40.0));
    for own_polygon in [false, true] {
        let mut features =
            vec![Planetiler.lake(harbour.clone()), late(Planetiler.water_name("lake", "Dock", 260.0, 220.0))];
        features.extend(own_polygon.then(|| late(Planetiler.lake(dock.clone()))));
        let scratch = Scratch::with(&town(Planetiler, features));
        for flags in ["", "--schema none --names-from water=water_name"] {
            let tiles = scratch.label(&format!("--report report.json {flags}"));
            (12..=14).for_each(|z| assert_in_place(&tiles, z, 14, &[("Dock", dock.clone())]));
            assert!(
                tiles.own(14).iter().all(|found| found.is_inside(&dock))
                    && tiles.own(14).len() == usize::from(own_polygon)
            );
            assert_eq!(scratch.json("report.json")["skipped"]["doubtful_name"], 1);
        }
    }
}

#[test]
fn a_pool_does_not_name_the_ocean() {
    let sea = Feature::new("ponds", rect(100.0, 100.0, 200.0, 200.0)).tag("kind", "ocean");
    let pool = Feature::new("signs", Point::new(200.0, 200.0)).tag("kind", "swimming_pool").tag("name", "Lido");
    assert!(label(&World::new(0..=0, [sea, pool]), "--names-from ponds=signs").own(0).is_empty());
}

#[test]
fn a_polygon_merged_from_several_is_not_the_area_of_one() {
    let (pond, merged) = (rect(100.0, 100.0, 200.0, 100.0), rect(100.0, 100.0, 900.0, 200.0));
    let name = late(Planetiler.water_name("lake", "Pond", 200.0, 150.0));
    let scratch = Scratch::with(&town(Planetiler, [Planetiler.lake(pond), name.clone()]));
    // As a producer does at shallow zooms.
    let shallow = town(Planetiler, [Planetiler.lake(merged), name]).tiles();
    for ((z, x, y), tile) in shallow.into_iter().filter(|((z, ..), _)| *z == 13) {
        scratch
            .db("in.mbtiles")
            .execute("REPLACE INTO tiles VALUES (?1, ?2, ?3, ?4)", (z, x, (1 << z) - 1 - y, tile))
            .unwrap();
    }
    let tiles = scratch.label("");
    assert_eq!([12, 13, 14].map(|z| tiles.own(z).len()), [1, 0, 1]);
}

#[test]
fn an_id_or_a_stated_area_decides_between_two_points() {
    let lake = rect(100.0, 100.0, 300.0, 200.0);
    let rivals = |schema: Schema| {
        [("Right", 130.0), ("Wrong", 360.0)].map(|(name, x)| schema.water_name("lake", name, x, 130.0))
    };
    let names = |schema: Schema, features: [Feature; 3]| label(&town(schema, features), "").names(14);
    let [right, wrong] = rivals(Planetiler);
    assert!(names(Planetiler, [Planetiler.lake(lake.clone()), right.clone(), wrong.clone()]).is_empty());
    assert_eq!(names(Planetiler, [Planetiler.lake(lake.clone()).id(7), right.id(7), wrong.id(8)]), ["Right"]);
    // A pixel of zoom 14 is 4.78 m wide on the map.
    let [right, wrong] = rivals(Shortbread);
    assert_eq!(
        names(Shortbread, [Shortbread.lake(lake), right.tag("way_area", 1_370_000), wrong.tag("way_area", 2)]),
        ["Right"]
    );
}

#[test]
fn a_bent_lake_takes_the_name_at_its_centroid_on_land() {
    let horn = with_hole(rect(100.0, 100.0, 800.0, 800.0), &rect(200.0, 200.0, 800.0, 600.0));
    let centroid = horn.centroid().unwrap();
    let features = [Planetiler.lake(horn.clone()), Planetiler.water_name("lake", "Horn", centroid.x(), centroid.y())];
    assert!(label(&town(Planetiler, features), "").only("Horn", 14).is_inside(&horn));
}

#[test]
fn two_lakes_may_share_a_name() {
    let lakes = [(100.0, 300.0, 12), (1500.0, 100.0, 14)].into_iter().flat_map(|(x, side, min_zoom)| {
        let name = Planetiler.water_name("lake", "Mill Pond", x + side / 2.0, 100.0 + side / 2.0);
        [Planetiler.lake(rect(x, 100.0, side, side)), Feature { min_zoom, ..name }]
    });
    assert_eq!(label(&town(Planetiler, lakes), "").names(14), ["Mill Pond", "Mill Pond"]);
}

#[test]
fn of_two_namesakes_close_together_the_smaller_waits_until_they_are_apart() {
    let parks = [rect(100.0, 100.0, 200.0, 200.0), rect(320.0, 100.0, 160.0, 160.0)];
    let tiles = label(&town(Planetiler, parks.iter().flat_map(|park| Planetiler.park("Green", park.clone()))), "");
    assert!(tiles.only("Green", 13).is_inside(&geo::MapCoords::map_coords(&parks[0], |at| at / 2.0)));
    let mut due: Vec<f64> = tiles.own(14).iter().map(|found| found.number("minzoom")).collect();
    due.sort_by(f64::total_cmp);
    assert!(due.len() == 2 && due[0] < 13.0 && due[1] > 14.5, "{due:?}");
}

#[test]
fn a_pond_is_not_overrun_by_a_name_many_times_its_size() {
    let features =
        [Planetiler.lake(rect(104.0, 104.0, 32.0, 32.0)), Planetiler.water_name("lake", "Millpond", 120.0, 120.0)];
    let tiles = label(&town(Planetiler, features), "");
    assert!(tiles.own(12).is_empty() && tiles.only("Millpond", 13).overruns());
}

#[test]
fn each_arm_of_a_river_polygon_has_its_own_name_and_a_lake_on_the_way_has_none() {
    let (trunk, branch) = (rect(100.0, 900.0, 900.0, 50.0), rect(500.0, 300.0, 40.0, 600.0));
    let features = [
        Planetiler.river(trunk.union(&branch).0.remove(0)),
        Planetiler.lake(rect(1100.0, 700.0, 400.0, 450.0)),
        Planetiler.course("Wend", &[(50.0, 925.0), (1600.0, 925.0)]),
        Planetiler.course("Beck", &[(520.0, 200.0), (520.0, 925.0)]),
    ];
    let tiles = label(&town(Planetiler, features), "");
    assert_eq!(tiles.names(14), ["Beck", "Wend"]);
    assert_in_place(&tiles, 14, 14, &[("Wend", trunk), ("Beck", branch)]);
}

#[test]
fn a_park_that_the_schema_holds_twice_is_named_once() {
    let green = rect(100.0, 100.0, 400.0, 300.0);
    let reserve =
        [Feature::new("park", green.clone()), Feature::new("park", Point::new(300.0, 250.0)).tag("name", "Green")];
    assert_eq!(
        label(&town(Planetiler, reserve.into_iter().chain(Planetiler.park("Green", green))), "").names(14),
        ["Green"]
    );
}
