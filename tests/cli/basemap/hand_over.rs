//! Stand-ins, and the merge that draws them. The browser tests check the result on screen.

use geo::Point;
use serde_json::{Value, json};

use super::schemas::Schema::Planetiler;
use super::styled::{countries, style, text_layer, with_style, world};
use crate::support::{Feature, Label, Scratch, Tiles, World, label, rect};

const MERGE: &str = "style out.mbtiles --merge style.json";

/// Those that show at `zoom`, from the tiles of zoom `z`.
fn stand_ins(tiles: &Tiles, z: u8, zoom: u8) -> Vec<Label> {
    let shows = |it: &Label| {
        it.number("minzoom") <= zoom.into() && it.tags.get("maxzoom").is_none_or(|end| end.as_u64() > Some(zoom.into()))
    };
    tiles.layer("label_point", z).into_iter().filter(shows).collect()
}

fn ids(style: &Value) -> Vec<&str> {
    style["layers"].as_array().unwrap().iter().map(|layer| layer["id"].as_str().unwrap()).collect()
}

fn layer<'a>(style: &'a Value, id: &str) -> &'a Value {
    style["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == id).unwrap()
}

fn with_pond() -> World {
    let name = Planetiler.water_name("lake", "Pond", 2502.0, 802.0).tag("layer", 1).tag("size", "small").id(9);
    world([Planetiler.lake(rect(2500.0, 800.0, 4.0, 4.0)), name])
}

#[test]
fn at_every_zoom_a_name_is_either_ours_or_a_stand_in() {
    let scratch = Scratch::with(&with_pond());
    for (flags, top) in [("--verify", 3), ("--labels-only", 3), ("--labels-only --max-zoom 5", 5)] {
        let tiles = scratch.label(flags);
        for (name, zoom) in
            ["Westland", "Mere", "Pond"].into_iter().flat_map(|name| (3..=8).map(move |zoom| (name, zoom)))
        {
            let z = top.min(zoom);
            let ours =
                tiles.layer("label_area", z).iter().any(|it| it.name() == name && it.number("minzoom") <= zoom.into());
            let theirs = stand_ins(&tiles, z, zoom).iter().filter(|it| it.name() == name).count();
            // Far past the top zoom, a country's label is out of sight of its point, and both show.
            assert!(
                theirs == usize::from(!ours) || (name == "Westland" && zoom > top),
                "{name} at {zoom} with {flags}"
            );
        }
    }
}

#[test]
fn a_stand_in_has_the_place_the_id_and_every_field_of_its_original() {
    let found = stand_ins(&label(&with_pond(), ""), 3, 3).pop().unwrap();
    assert_eq!((found.line[0].x_y(), found.id), ((2502.0, 802.0), Some(9)));
    let fields =
        ["name", "class", "layer", "source:layer", "source:size", "size"].map(|field| found.tags.get(field).cloned());
    assert_eq!(json!(fields), json!(["Pond", "lake", "water_name", 1, "small", null]));
}

#[test]
fn a_rivers_line_keeps_its_name_away_from_ours() {
    let river = [
        Planetiler.river(rect(700.0, 2000.0, 400.0, 30.0)),
        Planetiler.course("Wend", &[(650.0, 2015.0), (2900.0, 2015.0)]),
    ];
    let scratch = Scratch::with(&world(river));
    scratch.write("labels.toml", "[kind.river]\nmin-zoom = 3");
    let tiles = scratch.label("--config labels.toml");
    let lines = stand_ins(&tiles, 3, 3);
    let west = lines.iter().flat_map(|it| it.line.coords()).map(|at| at.x).fold(f64::MAX, f64::min);
    assert!((300.0..400.0).contains(&(west - tiles.only("Wend", 3).mid().x())), "{west}");
}

#[test]
fn a_park_gives_way_to_the_points_that_came_before_it() {
    let shop = |x: f64| Feature::new("poi", Point::new(x, 1000.0)).tag("class", "shop").tag("name", "Shop");
    let park = |name: &str, x: f64| Planetiler.park(name, rect(x, 1000.0, 4.0, 4.0));
    let features =
        [vec![shop(1100.0)], park("Second", 1110.0).into(), park("First", 1400.0).into(), vec![shop(1410.0)]];
    let scratch = Scratch::with(&world(features.concat()));
    scratch.write("labels.toml", "[kind.park]\nmin-zoom = 3");
    let found = stand_ins(&scratch.label("--config labels.toml"), 3, 3);
    let gives_way = found.iter().map(|it| (it.name(), it.tags.contains_key("gives_way")));
    assert_eq!(Vec::from_iter(gives_way), [("Second", true), ("First", false)]);
}

#[test]
fn an_area_of_plain_polygons_has_one_stand_in_until_its_label_comes() {
    let speck = Feature::area("Speck", rect(1020.0, 500.0, 8.0, 8.0)).tag("people", 3);
    let tiles =
        label(&World::new(0..=2, [Feature::area("Large", rect(50.0, 50.0, 900.0, 400.0)), speck]), "--no-overrun");
    for z in 0..=2 {
        let found = stand_ins(&tiles, z, z);
        assert_eq!(Vec::from_iter(found.iter().map(|it| (it.name(), it.number("people")))), [("Speck", 3.0)]);
    }
    assert_eq!(stand_ins(&tiles, 2, 2)[0].number("maxzoom"), tiles.only("Speck", 2).number("minzoom").ceil());
}

#[test]
fn ours_take_the_paint_and_the_place_of_the_layer_that_named_them() {
    let mut lakes =
        text_layer("lakes", "water_name", json!(["==", "$type", "Point"]), json!({"text-transform": "uppercase"}));
    lakes["paint"] =
        json!({"text-color": ["match", ["get", "class"], "lake", "#00f", "#0ff"], "text-translate": [5, 5]});
    let towns = text_layer("towns", "place", json!(["==", "class", "town"]), json!({}));
    let scratch = with_style(&world([]), [lakes, towns.clone(), countries(json!({}))]);
    for (flags, case) in [("--style style.json", Some("MERE")), ("", None)] {
        assert_eq!(scratch.label(flags).only("Mere", 3).tags.get("text").and_then(Value::as_str), case);
        let merged = scratch.run(MERGE).json();
        let order: Vec<&str> =
            ids(&merged).into_iter().filter(|id| !id.contains("boundary") && !id.contains("overzoom")).collect();
        let of_lakes = ["arclabel-point-below:lakes", "lakes", "arclabel-point:lakes", "arclabel-area"];
        let of_lakes = [&of_lakes[..], &["arclabel-area-letters:lakes"]].concat();
        let of_countries =
            ["countries", "arclabel-point:countries", "arclabel-area:countries", "arclabel-area-letters:countries"];
        assert_eq!(order, [&of_lakes[..], &["towns"], &of_countries].concat());
        let ours = layer(&merged, "arclabel-area");
        assert_eq!(ours["paint"], json!({"text-color": ["match", ["get", "source:class"], "lake", "#00f", "#0ff"]}));
        assert!(ours["layout"]["text-transform"] == "none" && *layer(&merged, "towns") == towns);
        assert!(layer(&merged, "arclabel-boundary")["paint"]["text-color"].to_string().contains("#123456"));
    }
}

#[test]
fn merging_twice_is_merging_once_and_unmerging_gives_the_style_back() {
    let background = json!({"id": "paper", "type": "background"});
    let layers = [background, text_layer("lakes", "water_name", Value::Null, json!({})), countries(json!({}))];
    let (scratch, original) = (Scratch::with(&world([])), style(layers));
    for (label, merge) in [("--style style.json", ""), ("--callouts lake", ""), ("--labels-only", "--url /labels.json")]
    {
        scratch.write("style.json", original.to_string());
        scratch.label(label);
        let once = scratch.run(&format!("{MERGE} {merge}")).ok().stdout;
        assert!(once.contains("arclabel-point:countries"), "{label}");
        scratch.write("style.json", &once);
        assert_eq!(scratch.run(MERGE).ok().stdout, once, "{label}");
        assert_eq!(scratch.run("style --unmerge style.json").json().to_string(), original.to_string(), "{label}");
    }
}

#[test]
fn without_stand_ins_the_styles_own_layers_are_left_alone() {
    let scratch = with_style(&with_pond(), [countries(json!({}))]);
    assert!(scratch.label("--no-hand-over").layer("label_point", 3).is_empty());
    assert_eq!(*layer(&scratch.run(MERGE).json(), "countries"), countries(json!({})));
}

#[test]
fn labels_on_a_dark_style_that_names_nothing_are_light() {
    let night = json!({"id": "night", "type": "background", "paint": {"background-color": "hsl(220, 20%, 8%)"}});
    let scratch = with_style(&World::new(0..=0, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0))]), [night]);
    scratch.label("");
    assert_eq!(layer(&scratch.run(MERGE).json(), "arclabel-area")["paint"]["text-color"], "#cfcac0");
}

#[test]
fn a_layer_of_the_users_own_with_the_name_of_the_stand_ins_is_kept() {
    let own = Feature::new("label_point", Point::new(60.0, 60.0)).tag("name", "Mine");
    let speck = Feature::area("Speck", rect(400.0, 400.0, 2.0, 2.0));
    let scratch = Scratch::with(&World::new(0..=0, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0)), speck, own]));
    assert!(scratch.run("label in.mbtiles -o out.mbtiles --verify").ok().stderr.contains("label_point of its own"));
    let found = scratch.tiles("out.mbtiles").layer("label_point", 0);
    assert_eq!(Vec::from_iter(found.iter().map(Label::name)), ["Mine"]);
}
