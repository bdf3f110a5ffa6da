use crate::support::{Feature, Scratch, World, label, rect};

const NAME: &str = "Upper Valley and Northern Hills Reserve";

fn reserve() -> Feature {
    Feature::area(NAME, rect(2000.0, 2000.0, 2400.0, 2400.0))
}

#[test]
fn a_long_name_in_a_square_is_stacked_and_so_shows_earlier() {
    let scratch = Scratch::with(&World::new(0..=6, [reserve()]));
    let [one, two, three] = [1, 2, 3].map(|rows| scratch.label(&format!("--no-overrun --max-lines {rows}")));
    assert_eq!([&one, &two, &three].map(|tiles| tiles.only(NAME, 3).rows().len()), [1, 2, 3]);
    let due = [&one, &two, &three].map(|tiles| tiles.only(NAME, 6).number("minzoom"));
    assert!(due[0] > due[1] && due[1] > due[2], "{due:?}");
    let stacked = three.only(NAME, 3);
    assert_eq!((stacked.rows().join(" "), stacked.tilt(), stacked.line.0.len()), (NAME.into(), 0.0, 2));
    assert!(stacked.is_inside(&rect(250.0, 250.0, 300.0, 300.0)) && !one.only(NAME, 3).tags.contains_key("full_name"));
    scratch.run("label in.mbtiles -o x --max-lines 0").fails(2, &["--max-lines", "1 to 5"]);
}

#[test]
fn a_name_changes_its_breaks_once_and_then_only_to_a_single_row() {
    let tiles = Scratch::with_europe().label("");
    for name in tiles.names(6) {
        let own = (0..=6).flat_map(|z| tiles.own(z)).filter(|found| found.name() == name);
        let mut breaks: Vec<usize> = own.map(|found| found.rows().len()).collect();
        breaks.dedup();
        assert!(matches!(breaks[..], [_] | [_, _] | [_, _, 1]), "{name}: {breaks:?}");
    }
    let tiles = label(&World::new(0..=6, [reserve()]), "");
    assert_eq!([1, 6].map(|z| tiles.only(NAME, z).rows().len()), [3, 1]);
}

#[test]
fn a_name_that_must_fit_has_its_own_breaks_and_other_fields_have_none() {
    let french = "Réserve de la Haute Vallée et des Collines du Nord";
    let world = World::new(0..=6, [reserve().tag("name:fr", french).tag("note", french).tag("name:eo", "Rezervejo")]);
    let tags = label(&world, "--fit-fields name:* --keep note").only(NAME, 3).tags;
    assert_eq!(tags["name:fr"], "Réserve de la\nHaute Vallée et des\nCollines du Nord");
    assert_eq!((&tags["note"], &tags["name:eo"]), (&french.into(), &"Rezervejo".into()));
}

#[test]
fn a_kept_field_wins_over_a_later_attribute_and_the_metadata_lists_those_in_use() {
    let scratch = Scratch::with(&World::new(0..=6, [reserve().tag("full_name", "The Reserve").tag("overrun", "no")]));
    let tags = scratch.label("--keep full_name,overrun").own(1).remove(0).tags;
    assert_eq!((&tags["full_name"], &tags["overrun"]), (&"The Reserve".into(), &"no".into()));
    scratch.label("");
    let json: String = scratch
        .db("out.mbtiles")
        .query_row("SELECT value FROM metadata WHERE name = 'json'", [], |row| row.get(0))
        .unwrap();
    let fields = &serde_json::from_str::<serde_json::Value>(&json).unwrap()["vector_layers"][1]["fields"];
    assert_eq!([&fields["full_name"], &fields["overrun"], &fields["max_size"]], ["String", "Boolean", "Number"]);
}
