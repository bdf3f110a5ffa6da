//! Bad input gets one line with the cause and the cure, or is passed on with a warning.

use crate::support::output::inflate;
use crate::support::world::{field, gzip, number};
use crate::support::{Feature, Scratch, World, rect};

const LABEL: &str = "label in.mbtiles -o out.mbtiles";

fn scratch() -> Scratch {
    Scratch::with(&World::new(
        1..=1,
        [
            Feature::area("West", rect(100.0, 100.0, 300.0, 80.0)),
            Feature::area("East", rect(600.0, 100.0, 300.0, 80.0)),
        ],
    ))
}

/// Replaces the tile 1/1/0.
fn with_tile(stored: &[u8]) -> Scratch {
    let scratch = scratch();
    scratch.db("in.mbtiles").execute("UPDATE tiles SET tile_data = ?1 WHERE tile_column = 1", [stored]).unwrap();
    scratch
}

fn land(contents: &[u8]) -> Vec<u8> {
    field(3, &[&field(1, b"land"), contents].concat())
}

#[test]
fn what_is_no_vector_tileset_is_named() {
    let scratch = scratch();
    scratch.run("label missing.mbtiles -o out.mbtiles").fails(1, &["missing.mbtiles", "check the path"]);
    for contents in ["", "just text"] {
        scratch.write("other", contents);
        scratch.run("label other -o out.mbtiles").fails(1, &["not a tileset"]);
    }
    scratch.db("notes.db").execute_batch("CREATE TABLE notes (x)").unwrap();
    scratch.run("label notes.db -o out.mbtiles").fails(1, &["no tiles table"]);
    for (sql, words) in [
        ("UPDATE tiles SET tile_data = x'0102030405'", "none of its tiles"),
        ("UPDATE tiles SET tile_data = x'89504e470d0a'", "raster"),
        ("UPDATE metadata SET value = 'mlt' WHERE name = 'format'", "MLT"),
        ("UPDATE metadata SET value = 'pbf'; DELETE FROM tiles", "no tiles"),
    ] {
        scratch.db("in.mbtiles").execute_batch(sql).unwrap();
        scratch.run(LABEL).fails(1, &["in.mbtiles", words]);
    }
    assert_eq!(scratch.files(), ["in.mbtiles", "notes.db", "other"]);
}

#[test]
fn a_truncated_file_is_named() {
    let scratch = Scratch::with_europe();
    scratch.run("label in.mbtiles -o in.pmtiles --max-zoom 0").ok();
    for name in ["in.mbtiles", "in.pmtiles"] {
        let whole = scratch.read(name);
        for length in [40, whole.len() / 2] {
            scratch.write(name, &whole[..length]);
            scratch.run(&format!("label {name} -o out.mbtiles")).fails(1, &[name, "truncated"]);
        }
    }
}

#[test]
fn a_locked_database_is_named() {
    let scratch = scratch();
    let writer = scratch.db("in.mbtiles");
    writer.execute_batch("BEGIN EXCLUSIVE").unwrap();
    scratch.run(LABEL).fails(1, &["locked", "wait"]);
}

#[test]
fn an_unknown_layer_or_field_lists_those_that_exist() {
    let scratch = scratch();
    for flag in ["--area", "--boundary", "--callouts"] {
        scratch.run(&format!("{LABEL} {flag} lakes")).fails(1, &["no layer lakes", "land"]);
    }
    scratch.run(&format!("{LABEL} --area land=title")).fails(1, &["no field title", "name"]);
    assert!(scratch.run(&format!("{LABEL} --keep title")).ok().stderr.contains("has a field title; choose from name"));
}

#[test]
fn wrong_usage_exits_2() {
    let scratch = scratch();
    for flags in [
        "--min-size 40",
        "--max-size nan",
        "--threads 0",
        "--area land=",
        "--names-from land",
        "--pair-weights 1,2",
        "--no-area --no-boundary",
    ] {
        scratch.run(&format!("{LABEL} {flags}")).fails(2, &[flags.split(' ').next().unwrap()]);
    }
    scratch.run("label in.mbtiles --in-place --labels-only").fails(2, &["discard the map"]);
    assert!(
        ["label in.mbtiles", "label in.mbtiles -o x --in-place", ""]
            .iter()
            .all(|arguments| scratch.run(arguments).code == Some(2))
    );
}

#[test]
fn a_corrupt_tile_is_passed_on_and_named_unless_strict() {
    let whole = scratch().tiles("in.mbtiles").0[&(1, 1, 0)].clone();
    for stored in [whole[..20].to_vec(), gzip(&inflate(&whole)[..20]), gzip(&land(&number(5, 0)))] {
        let scratch = with_tile(&stored);
        scratch.run(&format!("{LABEL} --strict")).fails(1, &["corrupt tile 1/1/0"]);
        assert_eq!(scratch.files(), ["in.mbtiles"]);
        assert!(scratch.run(&format!("{LABEL} -q --report report.json")).ok().stderr.contains("corrupt tile 1/1/0"));
        let mut tiles = scratch.tiles("out.mbtiles");
        assert_eq!(tiles.0.remove(&(1, 1, 0)), Some(stored));
        assert_eq!(
            (tiles.names(1), &scratch.json("report.json")["skipped"]["corrupt_tile"]),
            (vec!["West".into()], &1.into())
        );
    }
}

#[test]
fn a_corrupt_feature_spoils_only_itself() {
    let name = [field(3, b"name"), field(4, &field(1, b"Broken"))].concat();
    let feature = |tags: &[u8], geometry: &[u8]| field(2, &[field(2, tags), number(3, 3), field(4, geometry)].concat());
    let broken = land(&[name, feature(&[0, 0], &[9, 2]), feature(&[0, 9], &[9, 2, 2]), field(2, &[0xff])].concat());
    let tile = [broken, inflate(&scratch().tiles("in.mbtiles").0[&(1, 1, 0)])].concat();
    let scratch = with_tile(&gzip(&tile));
    assert!(
        scratch.run(&format!("{LABEL} --report report.json")).ok().stderr.contains("corrupt feature in tile 1/1/0")
    );
    let report = scratch.json("report.json");
    assert_eq!((&report["skipped"]["corrupt_feature"], &report["labels"]["label_area"]), (&3.into(), &2.into()));
    assert!(inflate(&scratch.tiles("out.mbtiles").0[&(1, 1, 0)]).starts_with(&tile));
}

#[test]
fn empty_tiles_and_rows_that_name_no_tile_are_kept() {
    let scratch = scratch();
    scratch.db("in.mbtiles").execute_batch("INSERT INTO tiles VALUES (1, 0, 0, NULL), (1, 1, 0, x''), (1, 7, -3, x'01'), ('a', 0, 0, 5), (99, 0, 0, x'')").unwrap();
    assert_eq!(scratch.run(&format!("{LABEL} --strict")).ok().stderr, "");
    assert_eq!(scratch.db("out.mbtiles").query_row("SELECT count(*) FROM tiles", [], |row| row.get(0)), Ok(7));
}

#[test]
fn a_layer_of_the_users_own_is_not_taken_for_old_labels() {
    let own = Feature::area("Mine", rect(10.0, 10.0, 50.0, 50.0)).layer("label_area");
    Scratch::with(&World::new(0..=0, [Feature::area("West", rect(100.0, 100.0, 300.0, 80.0)), own]))
        .run(LABEL)
        .fails(1, &["label_area", "rename"]);
}

#[cfg(target_os = "linux")]
#[test]
fn tiles_past_the_limits_are_refused_within_a_cap_on_memory_and_time() {
    let vertices =
        [[9, 0, 0].as_slice(), &crate::support::world::varint(5_000_001 << 3 | 2), &vec![2; 10_000_002]].concat();
    for (tile, limit) in [
        (vec![0; 80 << 20], "64 MiB"),
        (land(&field(2, &[]).repeat(2_000_001)), "2000000 features"),
        (land(&field(2, &[number(3, 3), field(4, &vertices)].concat())), "5000000 vertices"),
        (
            land(&[field(3, &vec![b'k'; 1 << 20]), field(4, &[]), field(2, &field(2, &[0, 0])).repeat(1100)].concat()),
            "1024 MiB of attributes",
        ),
        (field(3, &[]).repeat(20_000), "10000 layers"),
    ] {
        with_tile(&gzip(&tile))
            .run_limited("ulimit -d 600000; ulimit -t 20", &format!("{LABEL} --threads 2"))
            .fails(1, &["tile 1/1/0", limit]);
    }
}

#[test]
fn pmtiles_metadata_past_the_limit_is_refused() {
    let scratch = scratch();
    scratch.run("label in.mbtiles -o in.pmtiles").ok();
    let (mut archive, bomb) = (scratch.read("in.pmtiles"), gzip(&vec![b' '; 80 << 20]));
    let place = [archive.len(), bomb.len()].map(|number| (number as u64).to_le_bytes()).concat();
    archive[24..40].copy_from_slice(&place);
    scratch.write("in.pmtiles", [archive, bomb].concat());
    scratch.run("label in.pmtiles -o out.pmtiles").fails(1, &["in.pmtiles", "64 MiB"]);
}
