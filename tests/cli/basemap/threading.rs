//! The names of countries among the labels of a style.

use geo::{Intersects, Polygon};
use serde_json::{Value, json};

use super::schemas::Schema::Planetiler;
use super::schemas::{continent, ring};
use super::styled::{cities, city, countries, with_style, world};
use crate::support::{Feature, Tiles, rect};

fn in_capitals() -> Value {
    countries(json!({"text-transform": "uppercase"}))
}

/// Whether a letter of the name lies on `ground`, which is in pixels of zoom 3, at any size that the letter grows to.
fn has_letter_on(tiles: &Tiles, name: &str, z: u8, ground: &Polygon) -> bool {
    let scale = f64::from(1 << (3 - z));
    tiles.letters(name, z).iter().any(|letter| {
        let (at, half) = (letter.line[0] * scale, 0.3 * letter.number("max_size") * scale);
        ground.intersects(&rect(at.x - half, at.y - half, 2.0 * half, 2.0 * half))
    })
}

#[test]
fn letters_pass_between_towns() {
    // A file of towns from north to south, which no level name can go round.
    let towns = (0..20).map(|i| city("Ys", 1200.0, 650.0 + 100.0 * f64::from(i)));
    let tiles = with_style(&world(towns), [cities(), in_capitals()]).label("--style style.json");
    let across = Vec::from_iter(tiles.letters("Westland", 2).iter().map(|letter| letter.line[0].x));
    assert!(across.len() == 8 && across[0] < 500.0 && across[7] > 700.0, "{across:?}");
    let town = |i: u32| rect(1186.0, 636.0 + 100.0 * f64::from(i), 28.0, 28.0);
    assert!((0..20).all(|i| !has_letter_on(&tiles, "Westland", 2, &town(i))));
}

#[test]
fn a_country_hides_lesser_towns_rather_than_shrink_and_never_a_capital() {
    let place = |i: u32| (640.0 + 125.0 * f64::from(i % 9), 640.0 + 45.0 * f64::from(i / 9));
    let size_among = |capital: u32| {
        let towns = (0..9 * 43).map(place).map(|(x, y)| city("Middleton", x, y).tag("capital", capital));
        let tiles = with_style(&world(towns), [cities(), in_capitals()]).label("--style style.json");
        tiles.own(2).iter().find(|found| found.name() == "Westland").map(|found| found.number("size"))
    };
    assert!(size_among(0).is_some_and(|size| size >= 12.0) && size_among(2).is_none());
}

#[test]
fn a_name_that_the_style_hid_does_not_come_to_light_on_a_capital() {
    let speck = Planetiler.country("Speckland", 1200.0, 1607.0);
    let stands_in = |capital: u32| {
        let features = [speck.clone(), city("Upton", 1200.0, 1622.0).tag("capital", capital)];
        let mut world = world(features);
        world
            .features
            .push(Planetiler.border(2, &[(1199.0, 1606.0), (1201.0, 1606.0), (1200.0, 1608.0), (1199.0, 1606.0)]));
        let tiles = with_style(&world, [cities(), in_capitals()]).label("--style style.json");
        tiles.layer("label_point", 3).iter().any(|it| it.name() == "Speckland" && it.number("minzoom") == 3.0)
    };
    assert_eq!([0, 2].map(stands_in), [true, false]);
}

#[test]
fn a_styles_lower_case_is_spread_a_little_unless_the_config_file_asks_for_capitals() {
    let scratch = with_style(&world([]), [countries(json!({}))]);
    let found = scratch.label("--style style.json").only("Westland", 2);
    assert!(found.text() == "Westland" && (0.1..=1.0 / 3.0).contains(&found.number("spacing")), "{found:?}");
    scratch.write("labels.toml", "[kind.country]\nuppercase = true");
    let tiles = scratch.label("--style style.json --config labels.toml");
    assert!(tiles.only("Westland", 2).text() == "WESTLAND" && tiles.letters("Westland", 2).len() == 8);
}

#[test]
fn the_styles_own_label_stays_where_ours_would_be_off_the_heartland() {
    let capitals = (0..36).map(|i| city("Middleton Regis", 350.0, 330.0 + 18.0 * f64::from(i)).tag("capital", 2));
    let features = capitals.chain([Planetiler.country("Albion", 350.0, 600.0)]).chain(Planetiler.west_and_east());
    let island = Planetiler.world(&[rect(300.0, 200.0, 100.0, 900.0), continent()], features);
    let tiles = with_style(&island, [cities(), in_capitals()]).label("--style style.json");
    assert!(tiles.own(3).iter().all(|found| found.name() != "Albion" || found.number("minzoom") > 3.0));
    assert!(tiles.layer("label_point", 3).iter().any(|stand_in| stand_in.name() == "Albion"));
}

#[test]
fn an_archipelago_is_named_along_its_islands_also_where_a_zoom_borrows_their_names() {
    let isles = Vec::from_iter(
        (0..5).map(|i| rect(1000.0 + 220.0 * f64::from(i), 2000.0 + 90.0 * f64::from(i % 2), 120.0, 70.0)),
    );
    let limit = Planetiler.limit(&ring(&rect(950.0, 1950.0, 1100.0, 260.0)));
    let features = [Feature { min_zoom: 3, ..limit }, Planetiler.country("Skerria", 1500.0, 2030.0)];
    let tiles = with_style(&Planetiler.world(&isles, features), [in_capitals()]).label("--style style.json");
    for z in 1..=2 {
        let (line, scale) = (tiles.only("Skerria", z).line, f64::from(1 << (3 - z)));
        assert!(line[0].x * scale < 1300.0 && line.0[line.0.len() - 1].x * scale > 1700.0, "{line:?}");
    }
}
