use geo::{Geometry, Intersects, LineString, Point};

use crate::support::{Feature, Scratch, World, label, rect};

fn lake(height: f64) -> Feature {
    Feature::area("Long Water", rect(100.0, 250.0 - height / 2.0, 320.0, height)).layer("lakes")
}

fn line() -> LineString {
    vec![(20.0, 250.0), (500.0, 250.0)].into()
}

fn is_struck(world: &World, flags: &str) -> bool {
    label(world, flags).only("Long Water", 0).text_box().intersects(&line())
}

#[test]
fn a_lakes_name_keeps_off_the_border_along_it_if_there_is_room() {
    let named = Feature::new("lines", line()).tag("name:left", "North").tag("name:right", "South");
    let countries =
        [("North", 50.0), ("South", 250.0)].map(|(name, y)| Feature::area(name, rect(20.0, y, 480.0, 200.0)));
    for border in [vec![named], vec![Feature::new("boundaries", line()).tag("level", 2)], countries.into()] {
        let world = |height| World::new(0..=0, border.iter().cloned().chain([lake(height)]));
        assert!(!is_struck(&world(90.0), "") && !is_struck(&world(90.0), "--no-boundary"), "{}", border[0].layer);
        assert!(is_struck(&world(16.0), ""), "a name is not given up for it");
    }
}

#[test]
fn other_lines_and_points_are_avoided_on_request() {
    let world = World::new(
        0..=0,
        [lake(90.0), Feature::new("ferries", line()), Feature::new("buoys", Point::new(260.0, 250.0))],
    );
    assert!(is_struck(&world, "") && !is_struck(&world, "--avoid ferries"));
    let scratch = Scratch::with(&world);
    scratch.write("labels.toml", "layers.lakes.avoid = 'buoys'");
    assert!(
        !scratch
            .label("--config labels.toml")
            .only("Long Water", 0)
            .text_box()
            .intersects(&rect(258.0, 248.0, 4.0, 4.0))
    );
    scratch.run("label in.mbtiles -o x --avoid roads").fails(1, &["no layer roads", "ferries"]);
}

#[test]
fn a_line_that_appears_at_a_later_zoom_moves_the_name() {
    let deep = |geometry: Geometry| geo::Scale::scale_around_point(&geometry, 2.0, 2.0, Point::new(0.0, 0.0));
    let border = Feature { min_zoom: 1, ..Feature::new("borders", deep(line().into())) };
    let tiles =
        label(&World::new(0..=1, [Feature { geometry: deep(lake(90.0).geometry), ..lake(90.0) }, border.clone()]), "");
    assert!(tiles.only("Long Water", 0).text_box().intersects(&line()));
    assert!(!tiles.only("Long Water", 1).text_box().intersects(&border.geometry));
}

#[test]
fn the_name_of_land_keeps_off_a_lake_that_has_no_label_there() {
    let mere = rect(220.0, 215.0, 80.0, 70.0);
    let world = World::new(
        0..=0,
        [Feature::area("Lakeland", rect(60.0, 60.0, 400.0, 380.0)), Feature::area("I", mere.clone()).layer("lakes")],
    );
    assert!(!label(&world, "").only("Lakeland", 0).text_box().intersects(&mere));
}

#[test]
fn seas_get_pairs_only_on_request() {
    let waters =
        [("North Sea", 10.0), ("South Sea", 250.0)].map(|(name, y)| Feature::area(name, rect(10.0, y, 490.0, 240.0)));
    let in_seas = waters.clone().map(|sea| sea.layer("seas"));
    for (layer, seas) in [("seas", in_seas), ("land", waters.map(|sea| sea.tag("class", "sea")))] {
        let world = World::new(0..=0, seas);
        assert_eq!(["", &format!("--boundary {layer}")].map(|flags| label(&world, flags).pairs(0).len()), [0, 1]);
    }
}
