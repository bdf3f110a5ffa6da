//! Every way of storing tiles gives the same labels, and keeps what it had.

use std::collections::BTreeSet;

use md5::{Digest, Md5};

use crate::support::output::inflate;
use crate::support::world::zlib;
use crate::support::{Feature, Scratch, World, rect};

fn world() -> World {
    let sea = Feature::new("sea", rect(0.0, 1024.0, 2048.0, 1024.0));
    World::new(
        0..=2,
        [
            Feature::area("North", rect(100.0, 100.0, 800.0, 300.0)),
            Feature::area("South", rect(100.0, 400.0, 800.0, 300.0)),
            sea,
        ],
    )
}

const KEYS: &str = "zoom_level, tile_column, tile_row";

/// SQL that turns the flat table into each layout.
fn layouts() -> [(&'static str, String); 7] {
    let view = |keys: &str, data: &str, id: &str| {
        format!("DROP TABLE tiles; CREATE VIEW tiles AS SELECT {KEYS}, tile_data FROM {keys} JOIN {data} USING ({id});")
    };
    let images = format!(
        "CREATE TABLE images (tile_id TEXT, tile_data BLOB); INSERT INTO images SELECT DISTINCT hex(tile_data), tile_data FROM tiles;
         CREATE TABLE map (zoom_level INT, tile_column INT, tile_row INT, tile_id TEXT); INSERT INTO map SELECT {KEYS}, hex(tile_data) FROM tiles; {}",
        view("map", "images", "tile_id")
    );
    [
        ("no index", "DROP INDEX tile_index".into()),
        ("wal", "PRAGMA journal_mode = WAL".into()),
        ("indexed images", format!("{images} CREATE UNIQUE INDEX a ON map ({KEYS}); CREATE UNIQUE INDEX b ON images (tile_id)")),
        ("images without an index", images),
        ("planetiler", format!(
            "CREATE TABLE tiles_data (tile_data_id INTEGER PRIMARY KEY, tile_data BLOB); INSERT INTO tiles_data (tile_data) SELECT DISTINCT tile_data FROM tiles;
             CREATE TABLE tiles_shallow AS SELECT {KEYS}, tile_data_id FROM tiles JOIN tiles_data USING (tile_data); {}",
            view("tiles_shallow", "tiles_data", "tile_data_id")
        )),
        ("unknown view", "ALTER TABLE tiles RENAME TO elsewhere; CREATE VIEW tiles AS SELECT * FROM elsewhere".into()),
        ("no metadata", "DROP TABLE metadata".into()),
    ]
}

#[test]
fn every_layout_gives_the_same_tiles_and_keeps_other_tables() {
    let expected = Scratch::with(&world()).label("");
    for (layout, sql) in layouts() {
        let scratch = Scratch::with(&world());
        scratch
            .db("in.mbtiles")
            .execute_batch(&format!(
                "{sql}; CREATE TABLE \"it's mine\" (note); INSERT INTO \"it's mine\" VALUES ('kept')"
            ))
            .unwrap();
        let before = scratch.read("in.mbtiles");
        assert!(scratch.label("") == expected, "{layout}");
        assert!(scratch.read("in.mbtiles") == before && scratch.files() == ["in.mbtiles", "out.mbtiles"], "{layout}");
        let note: String =
            scratch.db("out.mbtiles").query_row("SELECT note FROM \"it's mine\"", [], |row| row.get(0)).unwrap();
        assert_eq!(note, "kept");
    }
}

#[test]
fn input_layers_pass_through_byte_for_byte() {
    let scratch = Scratch::with_europe();
    let (before, after) = (scratch.tiles("in.mbtiles"), scratch.label("--callouts countries"));
    let layers = ["label_area", "label_boundary", "label_callout", "label_leader", "label_overzoom", "label_letter"];
    let labels = (0..=6).flat_map(|z| layers.map(|layer| after.layer(layer, z))).flatten();
    let changed = after.0.iter().filter(|(key, stored)| before.0.get(key) != Some(stored)).map(|(key, _)| *key);
    assert_eq!(BTreeSet::from_iter(changed), labels.map(|label| label.tile).collect());
    for (key, stored) in before.0.iter().filter(|(key, stored)| after.0[key] != **stored) {
        let (old, new) = (inflate(stored), inflate(&after.0[key]));
        assert!(new.len() > old.len() && new.starts_with(&old), "{key:?}");
    }
}

#[test]
fn shared_tiles_stay_shared_and_none_is_orphaned() {
    let scratch = Scratch::with_europe();
    scratch.label("");
    let count = |name: &str, query: &str| scratch.db(name).query_row(query, [], |row| row.get::<_, i64>(0)).unwrap();
    assert_eq!(
        count("out.mbtiles", "SELECT count(*) FROM images"),
        count("out.mbtiles", "SELECT count(DISTINCT zoom_level || ' ' || tile_id) FROM map")
    );
    assert_eq!(count("out.mbtiles", "SELECT count(*) FROM map"), count("out.mbtiles", "SELECT count(*) FROM tiles"));
    assert!(
        count("out.mbtiles", "SELECT count(*) FROM images") + 10 < count("out.mbtiles", "SELECT count(*) FROM map")
    );
}

#[test]
fn hashes_are_recomputed_or_dropped() {
    let scratch = Scratch::with(&world());
    let martin = format!(
        "CREATE TABLE tiles_with_hash AS SELECT *, 'stale' AS tile_hash FROM tiles; DROP TABLE tiles;
         CREATE VIEW tiles AS SELECT {KEYS}, tile_data FROM tiles_with_hash; INSERT INTO metadata VALUES ('agg_tiles_hash', 'stale')"
    );
    scratch.db("in.mbtiles").execute_batch(&martin).unwrap();
    let root = scratch.label("").0[&(0, 0, 0)].clone();
    let db = scratch.db("out.mbtiles");
    let hash: String =
        db.query_row("SELECT tile_hash FROM tiles_with_hash WHERE zoom_level = 0", [], |row| row.get(0)).unwrap();
    assert_eq!(hash, Md5::digest(root).iter().map(|byte| format!("{byte:02X}")).collect::<String>());
    assert!(!db.prepare("SELECT 1 FROM metadata WHERE name = 'agg_tiles_hash'").unwrap().exists([]).unwrap());
}

#[test]
fn a_utf16_database_is_read_and_written() {
    let scratch = Scratch::new();
    scratch.db("in.mbtiles").execute_batch("PRAGMA encoding = 'UTF-16'; CREATE TABLE first (x)").unwrap();
    world().write(&scratch.path("in.mbtiles"));
    assert_eq!(scratch.label("").names(2), ["North", "South"]);
}

#[test]
fn the_compression_is_kept() {
    for compress in [zlib, <[u8]>::to_vec, |tile: &[u8]| zstd::bulk::compress(tile, 1).unwrap()] {
        let tiles = Scratch::with(&World { compress, ..world() }).label("");
        assert_eq!(tiles.names(2), ["North", "South"]);
        assert!(tiles.0.values().all(|stored| stored[0] == compress(&[0x1a, 0])[0]));
    }
}

#[test]
fn metadata_keeps_what_it_had_and_records_the_run() {
    for json in [None, Some("{\"vector_lay")] {
        let scratch = Scratch::with(&world());
        scratch
            .db("in.mbtiles")
            .execute("UPDATE metadata SET value = ifnull(?1, value) WHERE name = 'json'", [json])
            .unwrap();
        scratch.db("in.mbtiles").execute("INSERT INTO metadata VALUES ('bounds', '1e99,nan,0')", []).unwrap();
        scratch.label("--max-size 30");
        let row = |name: &str| {
            scratch
                .db("out.mbtiles")
                .query_row("SELECT value FROM metadata WHERE name = ?1", [name], |row| row.get::<_, String>(0))
                .ok()
        };
        let parsed = |name| serde_json::from_str::<serde_json::Value>(&row(name).unwrap()).unwrap();
        let ids: Vec<String> = parsed("json")["vector_layers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|layer| layer["id"].as_str().unwrap().into())
            .collect();
        assert_eq!(ids, ["land", "sea", "label_area", "label_boundary", "label_overzoom", "label_letter"]);
        assert_eq!((row("attribution").unwrap().as_str(), row("json_unparsed").as_deref()), ("made up", json));
        assert_eq!(
            (&parsed("arclabel")["format_version"], &parsed("arclabel")["options"]["max-size"]),
            (&3.into(), &30.0.into())
        );
        assert!(scratch.run("style out.mbtiles").json()["zoom"].is_number());
    }
}

#[test]
fn pmtiles_is_written_by_extension_and_told_by_content() {
    for compress in [world().compress, zlib, <[u8]>::to_vec] {
        let scratch = Scratch::with(&World { compress, ..world() });
        let direct = scratch.label("");
        scratch.run("label in.mbtiles -o out.pmtiles").ok();
        assert!(
            scratch.read("out.pmtiles").starts_with(b"PMTiles\x03") && scratch.read("out.pmtiles")[96] == 1,
            "version 3, clustered"
        );
        std::fs::rename(scratch.path("out.pmtiles"), scratch.path("disguised.mbtiles")).unwrap();
        scratch.run("label disguised.mbtiles --in-place").ok();
        assert!(scratch.read("disguised.mbtiles").starts_with(b"PMTiles"));
        scratch.run("label disguised.mbtiles -o back.mbtiles").ok();
        let inflated = |tiles: crate::support::Tiles| {
            tiles.0.into_iter().map(|(key, stored)| (key, inflate(&stored))).collect::<Vec<_>>()
        };
        assert!(inflated(scratch.tiles("back.mbtiles")) == inflated(direct));
    }
}

#[test]
fn brotli_pmtiles_stay_brotli() {
    use pmtiles::{Compression, PmTilesWriter, TileCoord, TileType};
    let scratch = Scratch::new();
    let file = std::fs::File::create(scratch.path("in.pmtiles")).unwrap();
    let mut writer = PmTilesWriter::new(TileType::Mvt).tile_compression(Compression::Brotli).create(file).unwrap();
    world()
        .tiles()
        .iter()
        .for_each(|(&(z, x, y), tile)| writer.add_tile(TileCoord::new(z, x, y).unwrap(), tile).unwrap());
    writer.finalize().unwrap();
    scratch.run("label in.pmtiles -o out.pmtiles --strict").ok();
    let found = scratch.run("inspect out.pmtiles --json").json();
    assert_eq!((&found["compression"], &found["layers"][0]["geometry"][0]), (&"brotli".into(), &"line".into()));
}

#[test]
fn a_second_run_and_one_thread_give_the_same_tiles() {
    let scratch = Scratch::with_europe();
    let first = scratch.label("--callouts countries --threads 4");
    scratch.run("label out.mbtiles -o again.mbtiles --callouts countries").ok();
    assert!(scratch.tiles("again.mbtiles") == first);
    assert!(scratch.label("--callouts countries --threads 1") == first);
}

#[test]
fn a_second_run_removes_labels_and_the_tiles_that_were_made_for_them() {
    let scratch = Scratch::with(&World::new(1..=2, [Feature::area("Tiny", rect(490.0, 100.0, 12.0, 12.0))]));
    let before = scratch.tiles("in.mbtiles");
    assert!(scratch.label("--callouts land --no-overrun").0.len() > before.0.len());
    scratch.run("label out.mbtiles --in-place --min-zoom 2").ok();
    let after = scratch.tiles("out.mbtiles");
    assert!(after.0.keys().eq(before.0.keys()) && inflate(&after.0[&(1, 0, 0)]) == inflate(&before.0[&(1, 0, 0)]));
}

#[test]
fn a_change_to_one_area_alters_only_the_tiles_near_it() {
    let county = |i: u32| {
        let place = rect(
            f64::from(i % 8) * 400.0 + 50.0,
            f64::from(i / 8) * 400.0 + 50.0,
            396.0 + f64::from(i % 2) * 4.0,
            400.0,
        );
        Feature::area(&format!("County {i}"), place).id(u64::from(i) + 1)
    };
    let with_first = |first: Option<Feature>| World::new(2..=3, first.into_iter().chain((1..64).map(county)));
    let before = Scratch::with(&with_first(Some(county(0)))).label("");
    for (change, world) in [
        ("renamed", with_first(Some(Feature::area("A New and Longer Name", county(0).geometry)))),
        ("shrunk", with_first(Some(Feature { geometry: rect(200.0, 50.0, 250.0, 100.0).into(), ..county(0) }))),
        ("removed", with_first(None)),
        ("coarser", World { extent: |tile| if tile == (3, 0, 0) { 128 } else { 4096 }, ..with_first(Some(county(0))) }),
    ] {
        let after = Scratch::with(&world).label("");
        let changed: Vec<_> = before.0.keys().filter(|key| before.0.get(key) != after.0.get(key)).collect();
        assert!(!changed.is_empty() && changed.iter().all(|(_, x, y)| *x <= 1 && *y <= 1), "{change}: {changed:?}");
    }
}
