//! A basemap gets the names that matter, and the report says what its data lack.

use serde_json::{Value, json};

use super::schemas::Schema::Planetiler;
use super::schemas::{continent, ring};
use crate::support::{Feature, Scratch, World, label, rect};

#[test]
fn a_far_island_is_named_after_its_country_and_an_islet_is_not() {
    let count = |side: f64| {
        let island = rect(3500.0, 3400.0, side, side);
        let limit = Planetiler.limit(&ring(&rect(3450.0, 3350.0, side + 100.0, side + 100.0)));
        let limit = limit.tag("adm0_l", "AAA").tag("adm0_r", "AAA");
        let features = [limit, Planetiler.country("Realm", 400.0, 400.0).tag("iso_a2", "AAA")];
        label(&Planetiler.world(&[rect(200.0, 200.0, 400.0, 400.0), island], features), "").own(3).len()
    };
    assert_eq!([30.0, 180.0].map(count), [1, 2]);
}

/// A grid of 60 parks in one view at zoom 14, each a little smaller than the last.
fn parks(name: impl Fn(u32) -> String) -> Scratch {
    let park = |i: u32| {
        let (x, y) = (1000.0 + 90.0 * f64::from(i % 10), 1000.0 + 90.0 * f64::from(i / 10));
        Feature::new("park", rect(x, y, 80.0, 80.0 - f64::from(i) / 2.0)).tag("name", name(i)).id(u64::from(i) + 1)
    };
    let signs = [Planetiler.border(4, &[(10.0, 10.0), (12.0, 10.0)]), Planetiler.state("Far", 4000.0, 4000.0)];
    Scratch::with(&World::new(13..=14, (0..60).map(park).chain(signs)))
}

#[test]
fn a_view_shows_the_parks_that_matter_and_the_others_wait() {
    let tiles = parks(|i| format!("Park {i}")).label("");
    let is_due = |i: u32| tiles.only(&format!("Park {i}"), 14).number("minzoom") <= 14.0;
    assert!((0..16).all(is_due) && (0..60).filter(|&i| is_due(i)).count() < 30);
}

#[test]
fn a_name_that_many_areas_share_is_drawn_once() {
    let scratch = parks(|_| "Land Board".into());
    assert_eq!(scratch.label("--report report.json").names(14), ["Land Board"]);
    assert!(scratch.json("report.json")["skipped"]["namesake_nearby"].as_u64() > Some(8));
}

#[test]
fn specks_beside_a_large_part_are_counted_and_change_no_label() {
    let specks = (0..20).map(|i| rect(430.0 + 3.5 * f64::from(i), 450.0 + f64::from(i), 3.0, 2.0));
    let parts = geo::MultiPolygon::from_iter(specks.chain([rect(20.0, 20.0, 60.0, 50.0)]));
    let scratch = Scratch::with(&World::new(0..=0, [Feature::area("Realm", parts).id(1)]));
    assert_eq!(scratch.label("--report report.json").names(0), ["Realm"]);
    assert_eq!(scratch.json("report.json")["skipped"], json!({"minor_part": 20}));
}

#[test]
fn inspect_and_the_report_list_each_kind_once_and_say_what_it_lacks() {
    let features = [
        Planetiler.border(2, &[(1800.0, 600.0), (1800.0, 2600.0)]),
        Planetiler.country("Westland", 1200.0, 1600.0),
        Planetiler.country("Atlantis", 3600.0, 3600.0),
        Planetiler.river(rect(700.0, 700.0, 600.0, 30.0)),
        Planetiler.course("Wend", &[(690.0, 715.0), (1310.0, 715.0)]),
    ];
    let scratch = Scratch::with(&Planetiler.world(&[continent()], features));
    scratch.label("--report report.json");
    let inspection = scratch.run("inspect in.mbtiles --json").json();
    for entries in [&inspection["would_label"], &scratch.json("report.json")["layers"]] {
        let of = |kind: &str| Vec::from_iter(entries.as_array().unwrap().iter().filter(|it| it["kind"] == kind));
        let gaps = |kind: &str| Value::to_string(&of(kind)[0]["data_gaps"]);
        assert_eq!(of("river").len(), 1);
        assert!(
            gaps("country").contains("point of Atlantis") && gaps("country").contains("the land at 36.6°N 30.9°E"),
            "{entries}"
        );
        assert!(gaps("state").contains("no point") && gaps("river") == "[]", "{entries}");
    }
}
