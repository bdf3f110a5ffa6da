//! Times one whole run on each of a few extreme tilesets, where anything quadratic would show.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/cli/support/world.rs"]
mod world;

use std::error::Error;
use std::f64::consts::TAU;
use std::path::Path;
use std::time::Instant;

use geo::Polygon;
use world::{Feature, World, rect};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let cases = [
        ("one polygon of a million vertices", jagged_star as fn(&Path)),
        ("one polygon with 50,000 holes", sieve),
        ("100,000 named polygons in a tile", parcels),
        ("20,000 named polygons on top of each other", pile),
        ("an ocean of a million identical tiles", ocean),
    ];
    for (i, (case, write)) in cases.into_iter().enumerate() {
        let [input, output] = ["in", "out"].map(|end| folder.path().join(format!("{i}-{end}.mbtiles")));
        write(&input);
        let start = Instant::now();
        arclabel::label(&input, &output, &arclabel::Options::default())?;
        println!("{case}: {:.2} s", start.elapsed().as_secs_f64());
    }
    Ok(())
}

/// The tile's units are fine enough to keep every vertex apart.
fn write_one_tile(path: &Path, features: impl IntoIterator<Item = Feature>) {
    World { buffer: None, extent: |_| 1 << 20, ..World::new(0..=0, features) }.write(path);
}

/// From 0 to 1, in no evident order.
fn jitter(i: u32) -> f64 {
    (f64::from(i).sin() * 1e4).rem_euclid(1.0)
}

fn jagged_star(path: &Path) {
    let corner = |i: u32| {
        let angle = f64::from(i) / 1e6 * TAU;
        let radius = 205.0 + 15.0 * (9.0 * angle).sin() + jitter(i) / 4.0;
        (256.0 + radius * angle.cos(), 256.0 + radius * angle.sin())
    };
    write_one_tile(path, [Feature::area("Star", Polygon::new((0..1_000_000).map(corner).collect(), Vec::new()))]);
}

/// The cell `i` of a square grid over the tile, with a gap round it.
fn cell(i: u32, columns: u32, fill: f64) -> Polygon {
    let step = 500.0 / f64::from(columns);
    let at = |place: u32| 6.0 + step * (f64::from(place) + (1.0 - fill) * jitter(i) / 2.0);
    rect(at(i % columns), at(i / columns), fill * step, fill * step)
}

fn sieve(path: &Path) {
    let holes = (0..50_000).map(|i| cell(i, 224, 0.25).exterior().clone()).collect();
    write_one_tile(
        path,
        [Feature::area("Sieve", Polygon::new(rect(1.0, 1.0, 510.0, 510.0).exterior().clone(), holes))],
    );
}

fn parcels(path: &Path) {
    write_one_tile(path, (0..100_000).map(|i| Feature::area(&format!("P{i}"), cell(i, 317, 0.9))));
}

fn pile(path: &Path) {
    let sheet = |i: u32| rect(12.0 + f64::from(i % 300) / 8.0, 12.0 + f64::from(i / 300) / 8.0, 375.0, 375.0);
    write_one_tile(path, (0..20_000).map(|i| Feature::area(&format!("P{i}"), sheet(i))));
}

fn ocean(path: &Path) {
    World::new(0..=0, [Feature::area("Ocean", rect(-8.0, -8.0, 528.0, 528.0))]).write(path);
    let copy = "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1024 * 1024 - 1)
                INSERT INTO tiles SELECT 10, i / 1024, i % 1024, tile_data FROM n, tiles;
                DELETE FROM tiles WHERE zoom_level = 0";
    rusqlite::Connection::open(path).and_then(|db| db.execute_batch(copy)).unwrap();
}
