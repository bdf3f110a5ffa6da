//! `arclabel score`

use serde_json::{Value, json};

use crate::support::{Feature, Scratch, World, rect};

/// The total for one kind of label.
fn total(scratch: &Scratch, kind: &str) -> Value {
    let score = scratch.run("score out.mbtiles --json").json();
    score["total"].as_array().unwrap().iter().find(|row| row["kind"] == kind).unwrap().clone()
}

#[test]
fn the_score_beats_flat_labels_in_an_upright_strip() {
    let scratch = Scratch::with(&World::new(0..=0, [Feature::area("Longland", rect(100.0, 50.0, 40.0, 300.0))]));
    scratch.label("--max-size 24");
    let score = scratch.run("score out.mbtiles --json").json();
    let row = &score["total"][0];
    assert_eq!(
        (&row["labels"], &row["missing"], &row["arclabel"]["inside"], &row["flat"]["inside"]),
        (&json!(1), &json!(0), &json!(100.0), &json!(0.0))
    );
    assert!(row["arclabel"]["score"].as_f64() > row["flat"]["score"].as_f64());
    assert_eq!(score["worst"][0]["name"], "Longland");
    assert!(scratch.run("score out.mbtiles").ok().stdout.contains("association"));
}

#[test]
fn the_score_counts_a_missing_label() {
    let scratch = Scratch::with(&World::new(
        1..=1,
        [("West", 50.0), ("East", 600.0)].map(|(name, x)| Feature::area(name, rect(x, 50.0, 300.0, 200.0))),
    ));
    scratch.label("");
    let unlabelled = &scratch.tiles("in.mbtiles").0[&(1, 1, 0)];
    scratch.db("out.mbtiles").execute("UPDATE tiles SET tile_data = ?1 WHERE tile_column = 1", [unlabelled]).unwrap();
    let score = scratch.run("score out.mbtiles --json").json();
    assert_eq!(
        (&score["zooms"][0]["missing"], &score["zooms"][0]["arclabel"]["aesthetics"]),
        (&json!(1), &json!(50.0))
    );
    assert_eq!((&score["worst"][0]["name"], &score["worst"][0]["score"]), (&json!("East"), &json!(25.0)));
}

#[test]
fn the_flat_label_has_an_ordinary_size_and_is_wrapped() {
    // On one row the name is 200 px long at 12 px, and ours is far larger.
    let area = Feature::area("United Provinces of Upper Westland", rect(100.0, 50.0, 150.0, 150.0));
    let scratch = Scratch::with(&World::new(0..=0, [area]));
    scratch.label("--placement largest");
    assert_eq!(total(&scratch, "area")["flat"]["inside"], 100.0);
}

#[test]
fn of_two_flat_labels_that_collide_one_is_missing() {
    let strips = [("Westermost", 100.0), ("Eastermost", 140.0)];
    let scratch =
        Scratch::with(&World::new(0..=0, strips.map(|(name, x)| Feature::area(name, rect(x, 50.0, 40.0, 40.0)))));
    scratch.label("--min-size 5 --no-overrun");
    let row = total(&scratch, "area");
    assert_eq!([&row["labels"], &row["missing"], &row["flat_missing"]], [2, 0, 1]);
}

#[test]
fn the_score_counts_the_pairs_that_are_wanted_and_missing() {
    let halves = [("North", 100.0), ("South", 900.0)];
    let world = World::new(2..=2, halves.map(|(name, y)| Feature::area(name, rect(100.0, y, 1800.0, 800.0))));
    let scratch = Scratch::with(&world);
    scratch.label("");
    let row = total(&scratch, "boundary");
    assert_eq!([&row["labels"], &row["missing"]], [8, 0]);

    let unlabelled = &scratch.tiles("in.mbtiles").0[&(2, 0, 1)];
    let restore = "UPDATE tiles SET tile_data = ?1 WHERE tile_column = 0 AND tile_row = 2";
    scratch.db("out.mbtiles").execute(restore, [unlabelled]).unwrap();
    let row = total(&scratch, "boundary");
    assert_eq!([&row["labels"], &row["missing"]], [6, 2]);
    assert_eq!(row["arclabel"]["aesthetics"], 75.0);
}

#[test]
fn a_label_beside_its_area_or_far_from_it_earns_no_association() {
    for (column, missing) in [(1, 0), (4, 1)] {
        let scratch = Scratch::with(&World::new(3..=3, [Feature::area("Land", rect(50.0, 50.0, 300.0, 200.0))]));
        scratch.label("");
        scratch.run("label in.mbtiles -o labels.mbtiles --labels-only").ok();
        let [land, label] = ["in.mbtiles", "labels.mbtiles"].map(|file| scratch.tiles(file).0[&(3, 0, 0)].clone());
        let db = scratch.db("out.mbtiles");
        db.execute("UPDATE tiles SET tile_data = ?1", [land]).unwrap();
        db.execute("INSERT INTO tiles VALUES (3, ?1, 7, ?2)", (column, label)).unwrap();
        let row = total(&scratch, "area");
        assert_eq!([&row["labels"], &row["missing"]], [1, missing]);
        assert_eq!([&row["arclabel"]["association"], &row["arclabel"]["inside"]], [0.0, 0.0]);
    }
}
