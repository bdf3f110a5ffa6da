//! `--config`

use crate::support::{Feature, Scratch, World, rect};

const LABEL: &str = "label in.mbtiles -f -o out.mbtiles --config labels.toml";

fn scratch() -> Scratch {
    let water = |name: &str, class: &str, y: f64| {
        Feature::area(name, rect(50.0, y, 1900.0, 500.0))
            .layer("water")
            .tag("class", class)
            .tag("name:de", format!("{name}see"))
    };
    Scratch::with(&World::new(
        2..=2,
        [
            Feature::area("Land", rect(50.0, 10.0, 1900.0, 500.0)),
            water("Boden", "lake", 700.0),
            water("Rhine", "rivière", 1400.0),
        ],
    ))
}

const CONFIG: &str = "max-size = 30\n\n[layers.water]\nfield = ['name:de', 'name']\nmax_size = 20\nfilter = { class = 'lake' } # not rivière\n";

fn sizes(scratch: &Scratch, flags: &str) -> Vec<(String, f64)> {
    let tiles = scratch.label(&format!("--config labels.toml {flags}"));
    tiles.names(2).into_iter().map(|name| (name.clone(), tiles.only(&name, 2).number("size"))).collect()
}

#[test]
fn layers_have_their_own_settings_and_flags_override_them() {
    let scratch = scratch();
    scratch.write("labels.toml", CONFIG);
    assert_eq!(sizes(&scratch, ""), [("Bodensee".into(), 20.0), ("Land".into(), 30.0)]);
    assert_eq!(sizes(&scratch, "--max-size 25 --area water=name"), [("Boden".into(), 25.0)]);
}

#[test]
fn files_as_windows_editors_save_them() {
    let (scratch, text) = (scratch(), format!("\u{feff}{}", CONFIG.replace('\n', "\r\n")));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        scratch.write("labels.toml", bytes);
        assert_eq!(sizes(&scratch, "")[0], ("Bodensee".into(), 20.0));
    }
    scratch.write("labels.toml", b"\n[layers.water.filter]\nclass = 'rivi\xe8re'");
    scratch.run(LABEL).fails(1, &["line 3", "UTF-8"]);
    scratch.write("labels.toml", r#"font = "C:\Windows\Fonts\arial.ttf""#);
    scratch.run(LABEL).fails(2, &["line 1", "single quotes"]);
}

#[test]
fn an_unknown_key_names_the_line_and_the_nearest_key() {
    let scratch = scratch();
    for (config, words) in [
        ("\nplacment = 'largest'", ["line 2", "`placement`"]),
        ("[layers.water]\n\nmaxsize = 9", ["line 3", "`max-size`"]),
        ("min-size = 'big'", ["line 1", "big"]),
    ] {
        scratch.write("labels.toml", config);
        scratch.run(LABEL).fails(2, &words);
    }
    scratch.write("labels.toml", "[layers.lakes]");
    scratch.run(LABEL).fails(1, &["no layer lakes", "land, water"]);
}

#[test]
fn a_layers_font_is_found_beside_the_file_and_reaches_the_style() {
    let scratch = scratch();
    std::fs::create_dir(scratch.path("settings")).unwrap();
    scratch.write("settings/italic.ttf", notosans::ITALIC_TTF);
    scratch.write("settings/labels.toml", "[layers.water]\nfont = 'italic.ttf'\nuppercase = true");
    assert_eq!(scratch.label("--config settings/labels.toml").only("Boden", 2).text(), "BODEN");
    let style = scratch.run("style out.mbtiles --glyphs-url /{fontstack}/{range} --language de").json();
    let layout =
        &style["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == "arclabel-area").unwrap()["layout"];
    assert_eq!(layout["text-font"][3], serde_json::json!(["literal", ["Noto Sans Italic"]]));
    assert_eq!(layout["text-transform"], serde_json::json!(["match", ["get", "layer"], "water", "uppercase", "none"]));
}

#[test]
fn priority_decides_between_layers() {
    let same_place = |layer: &str| Feature::area(layer, rect(100.0, 100.0, 50.0, 14.0)).layer(layer);
    let scratch = Scratch::with(&World::new(1..=1, [same_place("parks"), same_place("woods")]));
    for winner in ["parks", "woods"] {
        scratch.write("labels.toml", format!("layers.{winner}.priority = 1"));
        assert!(scratch.label("--config labels.toml").only(winner, 1).number("size") >= 10.0);
    }
}
