//! Every setting acts or is reported.

use std::collections::BTreeSet;

use geo::Point;
use serde_json::json;

use crate::basemap::schemas::Schema::Planetiler;
use crate::basemap::styled::{countries, style};
use crate::support::{Feature, Scratch, rect};

/// A basemap of zooms 0 to 3, with the layers `farms` and `sheds` of the user's own.
fn scratch() -> Scratch {
    let farm =
        |name: &str, x: f64| Feature::area(name, rect(x, 3000.0, 600.0, 600.0)).layer("farms").tag("crop", "rye");
    let mut features = Planetiler.west_and_east();
    features.extend([
        Planetiler.lake(rect(2000.0, 2000.0, 500.0, 300.0)),
        Planetiler.water_name("lake", "Mere", 2250.0, 2150.0),
        Feature::new("poi", Point::new(1050.0, 2150.0)).tag("class", "cemetery").tag("name", "Rest"),
        farm("Upper Farm", 600.0).tag("size", 3),
        farm("Lower Farm", 1200.0).tag("owner", "parish"),
        Feature::new("sheds", rect(3300.0, 3000.0, 90.0, 90.0)).tag("height", 3),
    ]);
    let scratch = Scratch::with(&Planetiler.continent(features));
    scratch.write("style.json", style([countries(json!({}))]).to_string());
    scratch.write("bold.ttf", notosans::BOLD_TTF);
    std::fs::create_dir(scratch.path("ranges")).unwrap();
    scratch.write("ranges/0-255.pbf", []);
    scratch
}

fn warnings(scratch: &Scratch, config: &str, flags: &str) -> String {
    scratch.write("labels.toml", config);
    scratch.run(&format!("label in.mbtiles -f -q -o out.mbtiles --config labels.toml {flags}")).ok().stderr
}

/// The keys that a config file takes under `table`.
fn keys_of(table: &str) -> BTreeSet<String> {
    let refusal = toml::from_str::<arclabel::Options>(&format!("{table}\nunknown = 1")).unwrap_err();
    refusal.message().split('`').skip(3).step_by(2).filter(|key| !key.contains('_')).map(Into::into).collect()
}

/// Each row is a key with a value, and the flags under which that has nothing to act on.
fn assert_each_is_named(table: &str, prefix: &str, rows: &[(&str, &str)], always_act: &str) {
    let key = |row: &(&str, &str)| row.0.split([' ', '.']).next().unwrap().to_owned();
    let walked: BTreeSet<String> = rows.iter().map(key).chain(always_act.split_whitespace().map(Into::into)).collect();
    assert_eq!(walked, keys_of(table));
    let scratch = scratch();
    for row @ (line, flags) in rows {
        let said = warnings(&scratch, &format!("{table}\n{line}"), &format!("--min-zoom 3 {flags}"));
        let name = format!("{prefix}{}", key(row).replace("curved", "straight"));
        assert!(said.lines().any(|it| it.contains(&name) && it.contains("; ") && it.len() < 400), "{line}: {said}");
    }
}

const STYLED: &str = "--style style.json --area farms --kinds country";

/// Those of a layer, a kind and the run alike.
const OF_AREA_LABELS: [(&str, &str); 7] = [
    ("placement = 'largest'", "--no-area"),
    ("min-size = 11", "--no-area"),
    ("max-size = 20", "--no-area"),
    ("max-lines = 1", "--no-area"),
    ("no-overrun = true", "--no-area"),
    ("avoid = 'poi'", "--no-area"),
    ("short-fields = 'abbr'", ""),
];

#[test]
fn every_key_of_the_run_is_named_where_it_cannot_act() {
    let only_styled = "--style style.json --area boundary --boundary boundary --kinds country";
    let rows = [
        ("area = 'farms=title,name'", ""),
        ("area = 'boundary'", ""),
        ("boundary = 'water'", ""),
        ("line = 'boundary=title,admin_level'", ""),
        ("callouts = 'town'", ""),
        ("callouts = 'farms'", ""),
        ("names-from = 'sheds=poi'", ""),
        ("group-by = 'sheds=height'", ""),
        ("group-by = ['farms=owner', 'farms=crop']", ""),
        ("rank = 'farms=crop'", ""),
        ("kinds = '+town'", ""),
        ("schema = 'shortbread'", ""),
        ("repeat-zooms = 1", "--no-area"),
        ("no-hand-over = true", "--no-area"),
        ("keep = 'pop*'", ""),
        ("keep = 'size'", ""),
        ("fit-fields = 'name:de'", ""),
        ("uppercase = true", only_styled),
        ("no-uppercase = true", only_styled),
        ("letter-spacing = 0.1", only_styled),
        ("font = 'bold.ttf'", only_styled),
        ("glyphs = 'ranges'", only_styled),
    ];
    let always_act = "no-area no-boundary min-zoom max-zoom style labels-only strict verify force threads no-reasons";
    let tables = "correction corrections pair conform layers kind schemas";
    assert_each_is_named("", "--", &[&rows[..], &OF_AREA_LABELS].concat(), &format!("{always_act} {tables}"));
}

#[test]
fn every_key_of_pairs_and_conformity_is_named_where_it_cannot_act() {
    let of_pairs =
        ["size = 9", "spacing = 99", "slide = 9", "threshold = 0.1", "weights = [1, 1, 1, 1]", "curved = false"];
    let rows = of_pairs.map(|line| (line, "--no-boundary"));
    assert_each_is_named("[pair]", "--pair-", &[&rows[..], &[("min-area = 99999", "")]].concat(), "");
    let rows = [("weights = [1, 1, 1]", "--placement largest"), ("paths = 'longest'", ""), ("bezier = true", "")];
    assert_each_is_named("[conform]", "--conform-", &rows, "");
}

const OF_LAYER_OR_KIND: [(&str, &str); 12] = [
    ("on-line = true", ""),
    ("rank = 'name'", ""),
    ("class = [{ filter.name = 'Atlantis' }]", ""),
    ("field = ['title', 'name']", ""),
    ("filter.name = ['Upper Farm', 'Atlantis']", ""),
    ("min-zoom = 9", ""),
    ("max-zoom = 2", ""),
    ("period = ['name', 'end']", ""),
    ("font = 'bold.ttf'", STYLED),
    ("glyphs = 'ranges'", STYLED),
    ("uppercase = true", "--kinds lake --area water --no-boundary"),
    ("letter-spacing = 0.1", STYLED),
];

#[test]
fn every_key_of_a_kind_is_named_where_it_cannot_act() {
    let rows = [
        ("group-by = 'name'", ""),
        ("sets = 'level'", ""),
        ("alternatives = 'year'", ""),
        ("priority = 1", "--kinds lake"),
    ];
    assert_each_is_named(
        "[kind.country]",
        "kind.country.",
        &[&rows[..], &OF_LAYER_OR_KIND, &OF_AREA_LABELS].concat(),
        "",
    );
    assert!(
        warnings(&scratch(), "kind.lake.max-size = 12", "--schema none").contains("kind.lake.max-size has no effect")
    );
}

#[test]
fn every_key_of_a_layer_is_named_where_it_cannot_act() {
    let elsewhere = "--area water --no-boundary";
    let own = ["group-by = 'crop'", "sets = 'crop'", "alternatives = 'crop'"].map(|line| (line, elsewhere));
    let shared = OF_LAYER_OR_KIND.map(|(line, flags)| (line, if flags == STYLED { elsewhere } else { flags }));
    let rows = [&own[..], &shared, &OF_AREA_LABELS, &[("priority = 1", "--area farms --no-boundary")]].concat();
    assert_each_is_named("[layers.farms]", "layers.farms.", &rows, "");
    let overridden = "layers.water.max-size = 12\nkind.lake.max-size = 14";
    assert!(warnings(&scratch(), overridden, "--kinds lake").contains("layers.water.max-size has no effect"));
}

#[test]
fn every_key_of_a_profile_is_named_where_it_cannot_act() {
    let rows = [
        "signs = [['water.klass']]",
        "layers = 'huts'",
        "fields = ['nom', 'name']",
        "sea = { layer = 'water', filter.class = 'osean' }",
        "land = { layer = 'poi' }",
        "maritime = { at_sea = 1 }",
        "claimed = 'claimant'",
        "sides = ['left', 'right']",
        "code = 'iso'",
        "capitals = { layer = 'place' }",
        "replace = 'lake'",
        "areas.town = [{ names = { layer = 'poi' } }]",
        "areas.lake = [{ polygons = { layer = 'shed' } }]",
        "areas.lake = [{ polygons = { layer = 'sheds' }, names = { layer = 'poi', except.klass = 'x' } }]",
        "areas.lake = [{ polygons = { layer = 'sheds', area = { field = 'height', unit = 1 } } }]",
    ];
    assert_each_is_named("[schemas.openmaptiles]", "schemas.openmaptiles.", &rows.map(|line| (line, "")), "");
    assert!(warnings(&scratch(), "schemas.shortbread.fields = 'name'", "").contains("of the schema openmaptiles"));
}

#[test]
fn a_slip_in_a_filter_is_told_with_the_nearest_value() {
    let said = warnings(&scratch(), "layers.farms.filter.crop = ['rye', 'ryes\u{a0}']", "");
    assert_eq!(said.lines().count(), 1);
    assert!(said.contains(r"has crop = ryes\u{a0}; the nearest is rye"), "{said}");
}

#[test]
fn settings_that_act_get_no_warning() {
    let config = "max-lines = 2\nkeep = ['name', 'owner']\nuppercase = true\nkinds = '+country'\npair.size = 10\n\
        [layers.farms]\nfilter.crop = 'rye'\npriority = 1\nplacement = 'conform'\nfont = 'bold.ttf'\nmin-zoom = 1\n\
        [layers.water]\nmax-size = 12\n[kind.country]\nfield = 'name'\nmax-zoom = 2\n\
        [schemas.openmaptiles]\nsea = { layer = 'water', filter.class = 'ocean' }";
    assert_eq!(warnings(&scratch(), config, "--conform-bezier --avoid poi --group-by farms=name"), "");
}
