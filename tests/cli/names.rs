//! Names as they really are, and where they come from.

use geo::{Euclidean, Length, LineString, Point};

use crate::support::{FILLING, Feature, Scratch, World, label, rect};

fn plot(row: u32) -> geo::Polygon {
    rect(50.0, 10.0 + 40.0 * f64::from(row), 400.0, 30.0)
}

#[test]
fn odd_names_are_tidied_or_skipped_and_counted() {
    let names: [serde_json::Value; 8] = [
        42.into(),
        "  Padded ".into(),
        "Two\r\nLines".into(),
        "<b>'\"&".into(),
        "日本".into(),
        "".into(),
        " \n".into(),
        "x".repeat(300).into(),
    ];
    let features = names.into_iter().zip(0..).map(|(name, row)| Feature::new("land", plot(row)).tag("NAME", name));
    let debris = [
        Feature::new("land", rect(5.0, 5.0, 0.25, 0.25)).tag("NAME", "Dust"),
        Feature::new("land", rect(5.0, 500.0, 300.0, 0.125)).tag("NAME", "Hair"),
    ];
    let scratch = Scratch::with(&World::new(0..=0, features.chain(debris)));
    let run = scratch.run("label in.mbtiles -o out.mbtiles --report report.json").ok();
    assert!(
        run.stdout.contains("land (names from field NAME)") && run.stderr.contains("256 characters"),
        "{}",
        run.stdout
    );
    assert_eq!(scratch.tiles("out.mbtiles").names(0), ["42", "<b>'\"&", "Padded", "Two Lines", "日本"]);
    assert_eq!(
        scratch.json("report.json")["skipped"],
        serde_json::json!({"name_too_long": 1, "no_name": 2, "placeholder": 1, "sliver": 1})
    );
}

#[test]
fn a_long_name_stays_within_the_renderers_range() {
    let name = "Krung Thep ".repeat(15);
    let found = label(&World::new(3..=3, [Feature::area(&name, rect(100.0, 100.0, 3900.0, 300.0))]), "--max-lines 1")
        .only(name.trim(), 3);
    assert!(Euclidean.length(&found.line) <= 1001.0 && found.number("size") > 10.0, "{found:?}");
}

#[test]
fn a_field_list_takes_the_first_that_is_present() {
    let world =
        World::new(0..=0, [Feature::area("Vienna", plot(0)).tag("name:de", "Wien"), Feature::area("Graz", plot(1))]);
    assert_eq!(label(&world, "--area land=name:de,name").names(0), ["Graz", "Wien"]);
}

#[test]
fn kept_fields_come_along_but_never_replace_the_contracts() {
    let world = World::new(
        0..=0,
        [Feature::area("Vienna", plot(0)).tag("name:de", "Wien").tag("size", 999).tag("capital", true).tag("other", 1)],
    );
    let found = label(&world, "--keep name:*,size,capital").only("Vienna", 0);
    assert_eq!((&found.tags["name:de"], &found.tags["capital"]), (&"Wien".into(), &true.into()));
    assert!(found.number("size") < 31.0 && !found.tags.contains_key("other"));
}

#[test]
fn translations_capitals_and_spacing_take_room() {
    let world =
        World::new(0..=0, [Feature::area("Wien", rect(50.0, 50.0, 80.0, 30.0)).tag("name:fi", "Wienin kaupunki")]);
    let size = |flags: &str| label(&world, &format!("{FILLING} {flags}")).only("Wien", 0).number("size");
    assert!(
        size("--fit-fields name:*") < 0.5 * size("")
            && size("--uppercase") < size("")
            && size("--letter-spacing 0.3") < 0.85 * size("")
    );
    assert_eq!(label(&world, "--letter-spacing 0.3").only("Wien", 0).number("spacing"), 0.3);
    assert_eq!(label(&world, "--fit-fields name:fi --max-lines 1").only("Wien", 0).tags["name:fi"], "Wienin kaupunki");
}

#[test]
fn a_wider_font_gives_a_smaller_label() {
    let scratch = Scratch::with(&World::new(0..=0, [Feature::area("Wimmera", rect(50.0, 50.0, 120.0, 30.0))]));
    scratch.write("bold.ttf", notosans::BOLD_TTF);
    assert!(
        scratch.label(&format!("{FILLING} --font bold.ttf")).only("Wimmera", 0).number("size")
            < scratch.label(FILLING).only("Wimmera", 0).number("size")
    );
    scratch.run("label in.mbtiles -o x.mbtiles --font in.mbtiles").fails(1, &["in.mbtiles", "not a font"]);
    scratch.run("label in.mbtiles -o x.mbtiles --glyphs .").fails(1, &["no glyph ranges"]);
}

#[test]
fn a_letter_that_the_glyphs_lack_is_reported() {
    /// A glyph range that holds only the letter A.
    const RANGE: [u8; 8] = [0x0a, 6, 0x1a, 4, 0x08, b'A', 0x38, 14];
    let warning = |name: &str| {
        let scratch = Scratch::with(&World::new(0..=0, [Feature::area(name, rect(50.0, 50.0, 120.0, 30.0))]));
        std::fs::create_dir(scratch.path("House")).unwrap();
        scratch.write("House/0-255.pbf", RANGE);
        scratch.run("label in.mbtiles -o out.mbtiles --glyphs House").ok().stderr
    };
    assert_eq!(warning("AA"), "");
    assert!(warning("AB").contains("font House lack letters, such as B in AB"));
}

fn waters(polygons: &str, points: &str) -> World {
    let name = |name: &str, x: f64, y: f64| Feature {
        min_zoom: 2,
        ..Feature::new(points, Point::new(x, y)).tag("name", name)
    };
    let centre_line =
        Feature::new(points, LineString::from(vec![(150.0, 650.0), (450.0, 650.0)])).tag("name", "Longwater");
    let stream = |x: f64, y: f64| {
        Feature::new(points, LineString::from(vec![(x, y - 95.0), (x, y + 95.0)])).tag("name", "Brook")
    };
    let lakes = [100.0, 350.0, 600.0, 850.0].map(|y| Feature::new(polygons, rect(100.0, y, 600.0, 100.0)));
    let names = [
        name("Mere", 600.0, 150.0),
        name("Quiet Bay", 120.0, 120.0).tag("class", "bay"),
        name("East Bight", 650.0, 400.0),
        name("West Bight", 150.0, 400.0),
        centre_line,
        stream(300.0, 150.0),
        stream(300.0, 900.0),
    ];
    World::new(1..=2, lakes.into_iter().chain(names))
}

#[test]
fn a_lake_takes_the_one_name_inside_it_even_before_the_point_appears() {
    let tiles = label(&waters("ponds", "signs"), "--names-from ponds=signs");
    assert!([1, 2].iter().all(|&z| tiles.names(z) == ["Longwater", "Mere"]));
    assert!(tiles.only("Mere", 2).is_inside(&rect(100.0, 100.0, 600.0, 100.0)));
}

#[test]
fn known_schemas_are_used_unasked_and_said_so() {
    for (polygons, points, names) in
        [("water", "water_name", 2), ("water_polygons", "water_polygons_labels", 2), ("water", "water", 1)]
    {
        let scratch = Scratch::with(&waters(polygons, points));
        assert!(scratch.run("label in.mbtiles -o out.mbtiles").ok().stdout.contains(&format!("of layer {points})")));
        assert_eq!(scratch.tiles("out.mbtiles").own(2).len(), names, "{points}");
    }
    Scratch::with(&waters("ponds", "signs"))
        .run("label in.mbtiles -o out.mbtiles")
        .fails(1, &["no named polygons in ponds", "--names-from"]);
}

#[test]
fn control_characters_in_a_file_never_reach_the_terminal() {
    let scratch =
        Scratch::with(&World::new(0..=0, [Feature::area("Plain", plot(0)).layer("a\u{1b}[2J'; DROP TABLE tiles")]));
    for arguments in
        ["label in.mbtiles -o out.mbtiles", "inspect in.mbtiles", "score out.mbtiles", "label in.mbtiles -o x --area b"]
    {
        let run = scratch.run(arguments);
        let said = run.stdout + &run.stderr;
        assert!(said.contains("[2J'; DROP") && !said.contains('\u{1b}'), "{said}");
    }
}

fn districts(fields: fn(&str) -> Vec<(&'static str, String)>) -> Scratch {
    let district = |(name, row): (&str, u32)| {
        fields(name)
            .into_iter()
            .fold(Feature::new("land", plot(row)), |feature, (field, value)| feature.tag(field, value))
    };
    Scratch::with(&World::new(0..=0, ["Alder", "Birch", "Cedar", "Damson"].into_iter().zip(0..).map(district)))
}

#[test]
fn the_name_field_is_chosen_by_its_values_and_the_choice_is_told() {
    let scratch = districts(|name| {
        vec![("name", "Woodland".into()), ("code", format!("W{}", name.len())), ("KREIS", name.into())]
    });
    let run = scratch.run("label in.mbtiles -o out.mbtiles --report report.json").ok();
    assert!(
        run.stdout.contains("(names from field KREIS) (next best: name)") && run.stderr.is_empty(),
        "{}",
        run.stdout
    );
    assert_eq!(scratch.tiles("out.mbtiles").names(0), ["Alder", "Birch", "Cedar", "Damson"]);
    assert_eq!(scratch.json("report.json")["layers"][0]["close_fields"][0], "name");
    assert_eq!(scratch.run("inspect in.mbtiles --json").json()["layers"][0]["name_field"], "KREIS");

    let warning = scratch.run("label in.mbtiles -f -o out.mbtiles --area land=name").ok().stderr;
    assert!(warning.contains("4 of 4 areas in layer land share the name Woodland"), "{warning}");
}

#[test]
fn a_language_is_found_in_any_spelling_or_missed_aloud() {
    let scratch = districts(|name| vec![("NAME", name.into()), ("NAME_DE", "Erle;Eller".into())]);
    assert_eq!(scratch.label("--fit-fields NAME_DE").only("Alder", 0).tags["NAME_DE"], "Erle / Eller");
    let german = scratch.run("style out.mbtiles --language de").ok();
    assert!(german.stdout.contains("NAME_DE") && german.stderr.is_empty());
    assert!(scratch.run("style out.mbtiles --language fr").ok().stderr.contains("name:fr"));
}

#[test]
fn every_names_from_of_a_layer_counts() {
    let line = LineString::from(vec![(60.0, 65.0), (440.0, 65.0)]);
    let features = [
        Feature::new("ponds", plot(0)),
        Feature::new("ponds", plot(1)),
        Feature::new("signs", Point::new(250.0, 25.0)).tag("name", "Mere"),
        Feature::new("streams", line).tag("GNIS", "Long Reach"),
    ];
    let tiles = label(&World::new(0..=0, features), "--names-from ponds=streams --names-from ponds=signs");
    assert_eq!(tiles.names(0), ["Long Reach", "Mere"]);
}
