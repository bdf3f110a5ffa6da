//! Sets of areas on top of each other in one layer.

use std::collections::BTreeSet;

use crate::support::{Feature, Label, Scratch, Tiles, World, rect};

/// Two areas side by side, `West` and `East` with `suffix`.
fn two(suffix: &str, tags: &[(&str, &str)]) -> [Feature; 2] {
    [("West", 50.0), ("East", 500.0)].map(|(name, x)| {
        let area = Feature::area(&format!("{name} {suffix}"), rect(x, 100.0, 450.0, 500.0));
        tags.iter().fold(area, |area, (field, value)| area.tag(field, *value))
    })
}

fn scratch(sets: impl IntoIterator<Item = [Feature; 2]>) -> Scratch {
    Scratch::with(&World::new(1..=1, sets.into_iter().flatten()))
}

fn pairs(tiles: &Tiles) -> BTreeSet<String> {
    let named = |halves: [Label; 2]| BTreeSet::from(halves.map(|half| half.name().to_owned()));
    tiles.pairs(1).into_iter().map(|halves| Vec::from_iter(named(halves)).join("|")).collect()
}

fn in_own_sets() -> BTreeSet<String> {
    ["East A|West A".into(), "East B|West B".into()].into()
}

/// Whether `West A` and `West B` both have the middle of their area.
fn share_a_place(tiles: &Tiles) -> bool {
    let [a, b] = ["West A", "West B"].map(|name| tiles.only(name, 1).mid());
    (a.y() - b.y()).abs() < 5.0
}

#[test]
fn a_pair_names_two_areas_of_one_level_and_levels_keep_clear_of_each_other() {
    for field in ["admin_level", "rung"] {
        let scratch = scratch([two("A", &[(field, "2")]), two("B", &[(field, "4")])]);
        let summary = scratch.run("label in.mbtiles -o out.mbtiles").ok().stdout;
        assert!(summary.contains(&format!("in sets by {field}")), "{summary}");
        let tiles = scratch.tiles("out.mbtiles");
        assert_eq!(pairs(&tiles), in_own_sets());
        assert_eq!(tiles.only("West B", 1).tags[field], "4");
        tiles.assert_no_overlap(1);
    }
}

#[test]
fn sets_that_are_never_shown_together_do_not_crowd_each_other() {
    let cases: [[&[(&str, &str)]; 2]; 4] = [
        [&[("start_date", "1800"), ("end_date", "1900")], &[("start_date", "1900")]],
        [&[("FromYear", "1"), ("ToYear", "5")], &[("FromYear", "6"), ("ToYear", "9")]],
        [&[("start_date", "1800")], &[("start_date", "1900")]],
        [&[("worldview", "AA,BB")], &[("worldview", "CC")]],
    ];
    for [first, second] in cases {
        let scratch = scratch([two("A", first), two("B", second)]);
        let tiles = scratch.label("");
        assert!(share_a_place(&tiles) && pairs(&tiles) == in_own_sets(), "{first:?}");
        let (field, value) = first[0];
        assert_eq!(tiles.only("West A", 1).tags[field], value);
        assert!(scratch.run("style out.mbtiles").ok().stderr.contains(field));
        assert_eq!(scratch.run("score out.mbtiles --json").code, Some(0));
    }
}

#[test]
fn periods_that_overlap_are_shown_together_and_a_pair_lasts_while_both_areas_do() {
    let dated = |suffix, start, end| two(suffix, &[("start_date", start), ("end_date", end)]);
    let ([west, _], [_, east]) = (dated("A", "1800", "1900"), dated("B", "1850", "1950"));
    let tiles = scratch([[west, east], dated("C", "1950", "2000")]).label("");
    assert_eq!(pairs(&tiles), ["East B|West A".into(), "East C|West C".into()].into());
    let pair = tiles.pairs(1).into_iter().find(|halves| !halves[0].name().ends_with('C')).unwrap();
    assert!(pair.iter().all(|half| half.tags["start_date"] == "1850" && half.tags["end_date"] == "1900"));

    scratch([dated("A", "1800", "1900"), dated("B", "1850", "1950")]).label("").assert_no_overlap(1);
}

#[test]
fn a_date_or_level_makes_no_sets_where_nothing_overlaps() {
    let ([west, _], [_, east]) =
        (two("A", &[("year", "1900"), ("level", "2")]), two("B", &[("year", "1950"), ("level", "4")]));
    let tiles = scratch([[west, east]]).label("");
    assert!(pairs(&tiles).len() == 1 && !tiles.only("West A", 1).tags.contains_key("year"));
}

#[test]
fn the_config_file_names_the_fields_or_says_that_there_are_none() {
    let scratch = scratch([
        two("A", &[("a", "1"), ("b", "2"), ("year", "1")]),
        two("B", &[("a", "3"), ("b", "4"), ("year", "2")]),
    ]);
    for (setting, is_apart) in
        [("alternatives = 'a'", true), ("period = ['a', 'b']", true), ("sets = 'a'", false), ("sets = []", false)]
    {
        scratch.write("labels.toml", format!("[layers.land]\n{setting}"));
        let tiles = scratch.label("--config labels.toml");
        assert_eq!(share_a_place(&tiles), is_apart, "{setting}");
        assert_eq!(pairs(&tiles) == in_own_sets(), setting != "sets = []", "{setting}");
    }
    for (setting, code, words) in [("period = 'a'", 2, "two fields"), ("sets = 'c'", 1, "no field c")] {
        scratch.write("labels.toml", format!("[layers.land]\n{setting}"));
        scratch.run("label in.mbtiles -o x --config labels.toml").fails(code, &[words]);
    }
}

#[test]
fn one_area_at_many_dates_is_no_cause_for_a_warning() {
    let at = |year: u32| Feature::area("Duchy", rect(50.0, 100.0, 450.0, 500.0)).tag("year", year);
    let scratch = Scratch::with(&World::new(1..=1, (1801..1805).map(at)));
    assert_eq!(scratch.run("label in.mbtiles -o out.mbtiles").ok().stderr, "");
    assert_eq!(scratch.tiles("out.mbtiles").own(1).len(), 4);
}
