//! One area in several features.

use crate::support::{FILLING, Feature, Scratch, World, label, rect};

/// Eight plots over two tiles, with the cracks between them that simplifying leaves.
fn forest(plot: fn(Feature, u32) -> Feature) -> World {
    let cell = |i: u32| rect(400.0 + 60.0 * f64::from(i % 4), 100.0 + 15.0 * f64::from(i / 4), 59.75, 14.75);
    World::new(1..=1, (0..8).map(|i| plot(Feature::new("land", cell(i)).tag("plot", i), i)))
}

#[track_caller]
fn assert_whole(world: &World, flags: &str) {
    let found = label(world, &format!("{FILLING} {flags}")).only("Great Forest", 1);
    assert!(found.number("size") > 29.0 && found.is_inside(&rect(400.0, 100.0, 240.0, 30.0)), "{found:?}");
}

#[test]
fn touching_features_with_one_id_and_name_are_one_area() {
    for buffer in [Some(0.0), Some(8.0), None] {
        assert_whole(&World { buffer, ..forest(|plot, _| plot.tag("name", "Great Forest").id(5)) }, "");
    }
    let with_own_ids = forest(|plot, i| plot.tag("name", "Great Forest").id(u64::from(i) + 1));
    assert_eq!(label(&with_own_ids, "").own(1).len(), 8);
}

#[test]
fn a_field_that_differs_by_tile_does_not_split_an_area() {
    let half = |x: f64, area: u32| Feature::area("Great Forest", rect(x, 100.0, 112.0, 30.0)).tag("area", area).id(5);
    let halves = World { buffer: Some(0.0), ..World::new(1..=1, [half(400.0, 1), half(512.0, 2)]) };
    assert_whole(&halves, "");
    assert_whole(&World { id: |_, _| None, ..halves }, "--group-by land=name");
}

#[test]
fn a_group_is_one_area_with_the_name_that_its_members_share() {
    let world = forest(|plot, i| {
        plot.tag("name", format!("Copse {i}")).tag("estate", "Great Forest").tag("ref", 7).id(u64::from(9 - i))
    });
    assert_whole(&world, "--group-by land=ref");
    assert_eq!(label(&world, "--group-by land=estate,ref").only("Great Forest", 1).id, Some(2));
    // No member takes the name of another.
    assert_eq!(label(&world, "--group-by land=ref --area land=name").own(1).len(), 8);

    let scratch = Scratch::with(&world);
    for config in ["group-by = 'land=ref'", "layers.land.group-by = 'ref'"] {
        scratch.write("labels.toml", config);
        assert_eq!(scratch.label("--config labels.toml").names(1), ["Great Forest"]);
    }
    scratch.run("label in.mbtiles -o x --group-by land").fails(2, &["LAYER=FIELD"]);
    scratch.run("label in.mbtiles -o x --group-by land=owner").fails(1, &["no field owner", "estate"]);
    scratch.run("label in.mbtiles -o x --group-by sea=ref").fails(1, &["no layer sea"]);
}

#[test]
fn features_that_are_stored_once_are_joined_across_tiles() {
    let half = |x: f64| Feature::area("Great Forest", rect(x, 100.0, 120.0, 30.0));
    let only_in = |has_tile, x| World { buffer: None, has_tile, ..World::new(1..=1, [half(x)]) };
    let scratch = Scratch::with(&only_in(|tile| tile.1 == 0, 400.0));
    let (db, east) = (scratch.db("in.mbtiles"), only_in(|tile| tile.1 == 1, 520.0).tiles());
    db.execute("INSERT INTO tiles VALUES (1, 1, 1, ?1)", [&east[&(1, 1, 0)]]).unwrap();
    db.execute("INSERT INTO metadata VALUES ('generator_options', 'tippecanoe --no-duplication')", []).unwrap();
    assert!(scratch.label(&format!("{FILLING} --group-by land=name")).only("Great Forest", 1).number("size") > 29.0);
}
