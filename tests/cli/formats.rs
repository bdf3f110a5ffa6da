//! The rules of gzip, MBTiles and PMTiles, and files that bend them.

use serde_json::{Value, json};

use crate::support::output::inflate;
use crate::support::world::{field, gzip, varint};
use crate::support::{Feature, Scratch, World, rect};

fn world() -> World {
    let triangle = geo::Polygon::new(vec![(2100.0, 600.0), (3000.0, 1900.0), (2200.0, 1800.0)].into(), Vec::new());
    World::new(0..=3, [Feature::area("Wedge", triangle)])
}

fn row(scratch: &Scratch, file: &str, name: &str) -> Option<String> {
    scratch.db(file).query_row("SELECT value FROM metadata WHERE name = ?1", [name], |row| row.get(0)).ok()
}

fn set_row(scratch: &Scratch, file: &str, name: &str, value: &str) {
    let db = scratch.db(file);
    db.execute("DELETE FROM metadata WHERE name = ?1", [name]).unwrap();
    db.execute("INSERT INTO metadata VALUES (?1, ?2)", [name, value]).unwrap();
}

#[test]
fn every_member_of_a_gzip_tile_is_kept() {
    let parks = field(3, &field(1, b"parks"));
    let compress = |tile: &[u8]| [gzip(tile), gzip(&field(3, &field(1, b"parks"))), vec![0; 3]].concat();
    let tiles = Scratch::with(&World { zooms: 3..=3, compress, ..world() }).label("--strict --verify");
    let labelled = inflate(&tiles.0[&tiles.only("Wedge", 3).tile]);
    assert!(labelled.windows(parks.len()).any(|bytes| bytes == parks));
}

#[test]
fn a_users_own_label_layer_is_refused_where_neither_sample_nor_metadata_shows_it() {
    let lands = (0..12).map(|i| Feature::area("Land", rect(f64::from(i) * 8192.0 + 50.0, 50.0, 300.0, 80.0)));
    let own = Feature::area("Mine", rect(20.0, 300.0, 50.0, 50.0)).layer("label_area");
    let scratch = Scratch::with(&World::new(8..=8, lands.chain([own])));
    scratch.run("label in.mbtiles --in-place").fails(1, &["label_area", "did not write"]);
    set_row(&scratch, "in.mbtiles", "json", r#"{"vector_layers": [{"id": "land", "fields": {}}]}"#);
    scratch.run("label in.mbtiles --in-place").fails(1, &["tile 8/0/0", "label_area", "did not write"]);
    assert_eq!(scratch.label("--labels-only").own(8).len(), 12);
}

#[test]
fn the_seams_tell_which_way_rows_count() {
    const FLIP: &str = "DROP INDEX IF EXISTS tile_index; UPDATE tiles SET tile_row = (1 << zoom_level) - 1 - tile_row";
    let expected = Scratch::with(&world()).label("");
    for (from_north, scheme, warns) in [(true, "xyz", false), (true, "tms", true), (false, "xyz", true)] {
        let scratch = Scratch::with(&world());
        let flip = |file: &str| scratch.db(file).execute_batch(if from_north { FLIP } else { "" }).unwrap();
        flip("in.mbtiles");
        set_row(&scratch, "in.mbtiles", "scheme", scheme);
        let run = scratch.run("label in.mbtiles -o out.mbtiles --verify").ok();
        assert_eq!(run.stderr.contains("scheme=xyz"), warns);
        flip("out.mbtiles");
        assert!(scratch.tiles("out.mbtiles") == expected, "{from_north} {scheme}");

        // A new file follows the specification.
        assert_eq!(scratch.label("--labels-only --verify").own(3), expected.own(3));
        assert_ne!(row(&scratch, "out.mbtiles", "scheme").as_deref(), Some("xyz"));
    }
}

#[test]
fn bounds_reach_the_tiles_that_are_added() {
    let islet = Feature::area("A long name for an islet", rect(2050.0, 1500.0, 6.0, 20.0));
    let land = Feature::area("Main", rect(2056.0, 1400.0, 300.0, 300.0));
    let scratch = Scratch::with(&World { buffer: Some(0.0), ..World::new(3..=3, [islet, land]) });
    set_row(&scratch, "in.mbtiles", "bounds", "0.1,29,27.1,50");
    let tiles = scratch.label("--callouts land --no-overrun");
    assert!(tiles.0.keys().any(|key| key.1 == 3));
    assert_eq!(row(&scratch, "out.mbtiles", "bounds").unwrap(), "-2.8125,29,27.1,50");
}

struct PmTiles(Vec<u8>);

impl PmTiles {
    fn number(&self, at: usize) -> usize {
        u64::from_le_bytes(*self.0[at..].first_chunk().unwrap()) as usize
    }

    fn degrees(&self, at: usize) -> f64 {
        f64::from(i32::from_le_bytes(*self.0[at..].first_chunk().unwrap())) / 1e7
    }

    fn bounds(&self) -> [f64; 4] {
        [102, 106, 110, 114].map(|at| self.degrees(at).round())
    }

    fn section(&self, at: usize) -> Vec<u8> {
        inflate(&self.0[self.number(at)..][..self.number(at + 8)])
    }

    fn replace_section(&mut self, at: usize, contents: &[u8]) {
        let (stored, end) = (gzip(contents), self.0.len());
        self.0[at..at + 16].copy_from_slice([end, stored.len()].map(|n| (n as u64).to_le_bytes()).as_flattened());
        self.0.extend(stored);
    }

    /// What `pmtiles verify` tests, for an archive without leaves. Returns its zooms.
    fn verified(&self) -> [u8; 2] {
        assert!([8, 24, 40, 56].iter().all(|&at| self.number(at) != 0));
        assert_eq!(self.0.len(), 16384 + self.number(32) + self.number(48) + self.number(64));
        let root = self.section(8);
        let mut rest = root.as_slice();
        let numbers: Vec<u64> = std::iter::from_fn(|| prost::encoding::decode_varint(&mut rest).ok()).collect();
        let [steps, runs, ..] = numbers[1..].chunks(numbers[0] as usize).collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!([self.number(72), self.number(80)], [runs.iter().sum::<u64>() as usize, runs.len()]);
        let zooms = [steps[0], steps.iter().sum()].map(|id: u64| (3 * id + 1).ilog(4) as u8);
        assert_eq!(self.0[100..102], zooms);
        let [west, south, east, north] = self.bounds();
        assert!((zooms[0]..=zooms[1]).contains(&self.0[118]) && west < east && south < north);
        zooms
    }
}

#[test]
fn a_pmtiles_header_follows_the_tiles_and_not_stale_metadata() {
    let scratch = Scratch::with(&world());
    let write = |input: &str, flags: &str| {
        scratch.run(&format!("label {input} -f -o out.pmtiles --verify {flags}")).ok();
        PmTiles(scratch.read("out.pmtiles"))
    };
    for bounds in ["-180,-85,180,85", "-60,-50,-50,-40", "0,0,0,0"] {
        for (name, value) in [("bounds", bounds), ("minzoom", "2"), ("maxzoom", "14"), ("center", "-100,0,12")] {
            set_row(&scratch, "in.mbtiles", name, value);
        }
        let written = write("in.mbtiles", "");
        assert_eq!((written.verified(), written.bounds()), ([0, 3], [0.0, 0.0, 90.0, 79.0]), "{bounds}");
    }
    let late = "--labels-only --no-overrun --no-hand-over --min-size 100 --max-size 120";
    assert_eq!(write("in.mbtiles", late).verified(), [2, 3]);
    assert_eq!(write("in.mbtiles", "--labels-only --no-area").verified(), [0, 0]);

    let mut extract = write("in.mbtiles", "");
    let json: Value = serde_json::from_slice(&extract.section(24)).unwrap();
    assert!(json["minzoom"] == 0 && json["bounds"][2] == 90 && json["center"][2] == 3, "{json}");
    let stale = json!({"minzoom": 1, "maxzoom": "14", "bounds": [-180, -85, 180, 85], "scheme": "xyz"});
    extract.replace_section(24, stale.to_string().as_bytes());
    scratch.write("extract.pmtiles", &extract.0);
    let written = write("extract.pmtiles", "");
    assert_eq!((written.verified(), written.bounds()), ([0, 3], extract.bounds()));
    let json: Value = serde_json::from_slice(&written.section(24)).unwrap();
    assert_eq!((&json["minzoom"], &json["maxzoom"], &json["bounds"][2]), (&json!(0), &json!(3), &json!(90)));
    scratch.run("label extract.pmtiles -o out.mbtiles").ok();
    assert_eq!(
        (row(&scratch, "out.mbtiles", "scheme"), row(&scratch, "out.mbtiles", "maxzoom")),
        (None, Some("3".into()))
    );
}

#[test]
fn a_small_file_cannot_ask_for_endless_work() {
    const LABEL: &str = "label in.mbtiles -o out.mbtiles";
    let far = Feature::area("Far", rect(10.0, 10.0, 300.0, 300.0));
    let scratch = Scratch::with(&World::new(20..=20, [far]));
    let far_vertex = [9, 0, 0, 26, 1 << 31, 0, 0, 1 << 31, (1 << 31) - 1, 0, 15].map(varint).concat();
    let feature = [field(2, &[0, 0]), vec![0x18, 3], field(4, &far_vertex)].concat();
    let layer = [field(1, b"land"), field(2, &feature), field(3, b"name"), field(4, &field(1, b"Far"))].concat();
    scratch.db("in.mbtiles").execute("UPDATE tiles SET tile_data = ?1", [field(3, &layer)]).unwrap();
    set_row(&scratch, "in.mbtiles", "generator_options", "tippecanoe -pD");
    scratch.run(LABEL).fails(1, &["20/0/0", "no-duplication"]);

    let scratch = Scratch::with(&world());
    scratch.run("label in.mbtiles -o in.pmtiles").ok();
    let mut claim = PmTiles(scratch.read("in.pmtiles"));
    claim.0[72..80].copy_from_slice(&(1u64 << 31).to_le_bytes());
    scratch.write("in.pmtiles", claim.0);
    scratch.run("label in.pmtiles -o out.mbtiles").fails(1, &["for its size"]);

    let endless = "ALTER TABLE tiles RENAME TO kept; CREATE VIEW tiles AS
        WITH RECURSIVE forever(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM forever) SELECT kept.* FROM forever, kept";
    scratch.db("in.mbtiles").execute_batch(endless).unwrap();
    scratch.run(LABEL).fails(1, &["views", "table"]);
}

#[test]
fn a_record_with_unknown_options_opens_with_those_that_are_known() {
    let scratch = Scratch::with(&world());
    scratch.label("--uppercase");
    let style = scratch.run("style out.mbtiles").json();
    let mut record: Value = serde_json::from_str(&row(&scratch, "out.mbtiles", "arclabel").unwrap()).unwrap();
    let options = &mut record["options"];
    (options["new"], options["pair"]["new"], options["placement"]) = (json!([1]), json!(true), json!("new"));
    (options["layers"]["land"]["new"], options["kind"]["glacier"]) = (json!({}), json!({"priority": 1}));
    record["layers"][0]["kind"] = json!("glacier");
    set_row(&scratch, "out.mbtiles", "arclabel", &record.to_string());
    assert_eq!(scratch.run("style out.mbtiles").json(), style);
    scratch.run("score out.mbtiles").ok();
}

#[test]
fn json_output_has_no_control_that_a_terminal_obeys() {
    let layer = "land\u{9b}2J\u{7f}";
    let scratch =
        Scratch::with(&World::new(0..=0, [Feature::area("Land", rect(50.0, 50.0, 300.0, 80.0)).layer(layer)]));
    scratch.label("--report report.json");
    let printed = ["inspect in.mbtiles --json", "score out.mbtiles --json", "style out.mbtiles"]
        .map(|command| scratch.run(command).ok().stdout);
    for text in printed.into_iter().chain([String::from_utf8(scratch.read("report.json")).unwrap()]) {
        assert!(text.chars().all(|c| c == '\n' || !c.is_control()) && serde_json::from_str::<Value>(&text).is_ok());
    }
    assert_eq!(scratch.json("report.json")["layers"][0]["layer"], layer);
}

#[test]
fn a_new_mbtiles_file_holds_gzip_whatever_the_input_held() {
    for compress in [<[u8]>::to_vec, |tile: &[u8]| zstd::bulk::compress(tile, 1).unwrap()] {
        let scratch = Scratch::with(&World { compress, ..world() });
        scratch.run("label in.mbtiles -o in.pmtiles --max-zoom 1").ok();
        for input in ["in.pmtiles --max-zoom 2", "in.pmtiles --labels-only", "in.mbtiles --labels-only"] {
            scratch.run(&format!("label {input} -f -o out.mbtiles --verify")).ok();
            let tiles = scratch.tiles("out.mbtiles");
            assert!(tiles.names(2) == ["Wedge"] && tiles.0.values().all(|stored| stored.starts_with(b"\x1f\x8b")));
        }
    }
}

#[test]
fn a_stray_first_tile_does_not_decide_what_the_others_are() {
    for stray in [b"<html>502</html>".to_vec(), b"\x89PNG".to_vec(), world().tiles()[&(0, 0, 0)].clone()] {
        let scratch = Scratch::with(&world());
        scratch.db("in.mbtiles").execute("UPDATE tiles SET tile_data = ?1 WHERE zoom_level = 0", [stray]).unwrap();
        assert_eq!(scratch.run("inspect in.mbtiles --json").json()["compression"], "gzip");
        scratch.run("label in.mbtiles -o out.pmtiles --verify").ok();
        assert_eq!(scratch.read("out.pmtiles")[98], 2);
    }
}
