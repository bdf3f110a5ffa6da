use serde_json::json;

use crate::support::{Feature, Scratch, World, rect};

fn with_config(config: &str) -> Scratch {
    let region = |name: &str, kind: &str, x: f64| Feature::area(name, rect(x, 100.0, 400.0, 400.0)).tag("type", kind);
    let regions = [region("Grey Alps", "range", 20.0), region("Salt Waste", "desert", 550.0).tag("local", "Ergsal")];
    let scratch = Scratch::with(&World::new(0..=1, regions));
    scratch.write("labels.toml", config);
    scratch
}

#[test]
fn the_first_class_that_matches_gives_its_settings() {
    let scratch = with_config(
        "[layers.land]\nuppercase = true\nmax-zoom = 0\n\
         [[layers.land.class]]\nfilter.type = 'desert'\nuppercase = false\nmax-size = 14\nmax-zoom = 1\nfield = 'local'\n\
         [[layers.land.class]]\nfilter.type = ['desert', 'range']\nmax-size = 20",
    );
    let tiles = scratch.label("--config labels.toml");
    let (range, desert) = (tiles.only("Grey Alps", 0), tiles.only("Ergsal", 0));
    assert_eq!((&range.tags["text"], range.number("label_class")), (&json!("GREY ALPS"), 2.0));
    assert!(!desert.tags.contains_key("text") && desert.number("size") < range.number("size"));
    assert_eq!((tiles.names(1), tiles.only("Ergsal", 1).number("max_size")), (vec!["Ergsal".into()], 14.0));
}

#[test]
fn a_style_draws_a_class_in_its_own_font() {
    let scratch = with_config("[[layers.land.class]]\nfilter.type = 'range'\nfont = 'bold.ttf'");
    scratch.write("bold.ttf", notosans::BOLD_TTF);
    scratch.label("--config labels.toml");
    let style = scratch.run("style out.mbtiles --glyphs-url /{fontstack}/{range}").json();
    let [bold, regular] = ["Noto Sans Bold", "Noto Sans Regular"].map(|font| json!(["literal", [font]]));
    let font = &style["layers"].as_array().unwrap().last().unwrap()["layout"]["text-font"];
    assert_eq!(*font, json!(["match", ["get", "label_class"], 1, bold, regular]));
}

#[test]
fn a_wrong_class_is_refused_by_its_number() {
    for (line, word) in [("min-size = 50", "min-size"), ("sets = 'type'", "move it")] {
        let scratch = with_config(&format!("[[layers.land.class]]\n[[layers.land.class]]\n{line}"));
        scratch.run("label in.mbtiles -o out.mbtiles --config labels.toml").fails(2, &["class 2 for layer land", word]);
    }
}

#[test]
fn a_kept_field_called_text_is_kept_and_not_drawn() {
    let world = World::new(0..=0, [Feature::area("Mere", rect(99.0, 99.0, 200.0, 99.0)).tag("text", "A long story")]);
    let found = Scratch::with(&world).label("--keep text --uppercase").only("Mere", 0);
    assert_eq!([&found.tags["text"], &found.tags["label_text"]], ["A long story", "MERE"]);
}
