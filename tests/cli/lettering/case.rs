use crate::support::{Feature, Scratch, Tiles, World, label, rect};

/// Side by side, `gap` pixels apart.
fn in_a_row<const N: usize>(layer: &str, names: [&str; N], gap: f64) -> World {
    let area =
        |(name, i): (&str, u32)| Feature::area(name, rect(20.0 + (150.0 + gap) * f64::from(i), 99.0, 150.0, 99.0));
    World::new(0..=0, names.into_iter().zip(0..).map(|it| area(it).layer(layer)))
}

/// As they are drawn, sorted.
fn texts(tiles: &Tiles, z: u8) -> Vec<String> {
    let mut texts = Vec::from_iter(tiles.own(z).iter().map(|label| label.text().replace('\n', " ")));
    texts.sort();
    texts
}

#[test]
fn capitals_are_for_land_that_adjoins_or_mostly_has_them() {
    let drawn = |layer: &str, names, gap: f64| texts(&label(&in_a_row(layer, names, gap), ""), 0);
    assert_eq!(drawn("land", ["Arn", "Bel", "Cor"], 0.0), ["ARN", "BEL", "COR"]);
    assert_eq!(drawn("land", ["Arn", "Bel", "Cor"], 9.0), ["Arn", "Bel", "Cor"]);
    assert_eq!(drawn("land", ["ARN", "BEL", "Cor"], 9.0), ["ARN", "BEL", "COR"]);
    assert_eq!(drawn("seas", ["ARN", "BEL", "Cor"], 0.0), ["ARN", "BEL", "Cor"]);
    assert_eq!(drawn("land", ["Ağrı", "Mersin", "Νάξος"], 0.0), ["AĞRI", "MERSİN", "ΝΑΞΟΣ"]);
}

#[test]
fn any_setting_overrules_the_capitals() {
    let scratch = Scratch::with(&in_a_row("land", ["Arn", "Bel"], 0.0));
    scratch.write("run.toml", "uppercase = false");
    scratch.write("layer.toml", "layers.land.uppercase = false");
    for flags in ["--no-uppercase", "--config run.toml", "--config layer.toml", "--placement largest"] {
        assert_eq!(texts(&scratch.label(flags), 0), ["Arn", "Bel"], "{flags}");
    }
}

#[test]
fn of_the_levels_in_one_layer_only_the_top_has_capitals() {
    let part = |(name, i): (&str, u32)| Feature::area(name, rect(40.0 + 300.0 * f64::from(i), 99.0, 300.0, 250.0));
    let parts = ["Horn", "Fell", "Crow"].into_iter().zip(0..).map(|it| part(it).tag("level", 2));
    let whole = Feature::area("Grey Alps", rect(40.0, 99.0, 900.0, 250.0)).tag("level", 1);
    assert_eq!(texts(&label(&World::new(0..=1, parts.chain([whole])), ""), 1), ["Crow", "Fell", "GREY ALPS", "Horn"]);
}
