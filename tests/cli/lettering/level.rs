use geo::{MultiPolygon, Rotate};

use crate::support::{Feature, World, label, rect};

#[test]
fn the_level_placement_turns_spaces_and_capitalises_nothing() {
    let isle = |i: u32| rect(1200.0 + 90.0 * f64::from(i), 1200.0 + 90.0 * f64::from(i), 30.0, 30.0);
    let areas = [
        Feature::area("Westmark", rect(100.0, 100.0, 800.0, 500.0)),
        Feature::area("Eastmark", rect(900.0, 100.0, 800.0, 500.0)),
        Feature::area("Slant", rect(200.0, 1300.0, 900.0, 120.0).rotate_around_center(50.0)),
        Feature::area("Skerries", MultiPolygon::from_iter((0..6).map(isle))).id(1),
    ];
    let tiles = label(&World::new(0..=2, areas), "--placement level");
    assert_eq!(tiles.names(1), ["Eastmark", "Skerries", "Slant", "Westmark"]);
    for found in (0..=2).flat_map(|z| tiles.layer("label_area", z)) {
        assert!(found.tilt() == 0.0 && found.line.0.len() == 2, "{found:?}");
        assert!(!found.tags.contains_key("spacing") && !found.tags.contains_key("text"), "{found:?}");
    }
}
