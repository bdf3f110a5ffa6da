//! Maps that are too large to hold at once, and tiles that are too large to compress again.

use std::collections::BTreeSet;

use geo::{Geometry, Intersects, LineString, Point, Polygon};

use crate::support::output::{Tiles, inflate};
use crate::support::world::{buoys, gzip};
use crate::support::{BINARY, Feature, Label, Run, Scratch, World, rect};

/// At zoom 6.
const WIDTH: f64 = 32_768.0;
const TOP: f64 = 9000.0;

/// Two rows of large countries round the globe, and under them a row of small ones wherever a strip may end.
fn countries() -> Vec<Feature> {
    let large = |(row, count): (u32, u32)| {
        let width = WIDTH / f64::from(count);
        (0..count).map(move |i| {
            // The last goes on from the west edge.
            let name = format!("Land {row} {}", i % (count - 1));
            Feature::area(&name, rect(f64::from(i) * width, TOP + 700.0 * f64::from(row), width, 700.0))
        })
    };
    let small = |i: u32| {
        let west = 4096.0 * f64::from(1 + i / 12) + 60.0 * f64::from(i % 12) - 370.0;
        Feature::area(&format!("Isle {i}"), rect(west, TOP + 1500.0, 60.0, 90.0))
    };
    [(0, 5), (1, 23)].into_iter().flat_map(large).chain((0..84).map(small)).collect()
}

/// Too small for any label, and enough of them to end a strip in every other column.
fn specks() -> impl Iterator<Item = Feature> {
    (0..24_000u32).map(|i| {
        let (x, y) =
            (5000.0 + 8192.0 * f64::from(i % 3) + 3.0 * f64::from(i / 3 % 90), 20_000.0 + 3.0 * f64::from(i / 270));
        let triangle = Polygon::new(vec![(x, y), (x + 1.0, y), (x, y + 0.5)].into(), Vec::new());
        Feature::area(&format!("Speck {i}"), triangle).layer("specks")
    })
}

#[test]
fn a_zoom_in_strips_has_the_labels_of_a_whole_one() {
    let whole = Scratch::with(&World::new(5..=6, countries())).label("--verify");
    let scratch = Scratch::with(&World::new(5..=6, countries().into_iter().chain(specks())));
    let in_strips = scratch.label("--verify --threads 3");
    for z in 5..=6 {
        let placed = |labels: Vec<Label>| -> BTreeSet<String> {
            let of_countries = labels.iter().filter(|label| label.tags["layer"] != "specks");
            // Where names compete across a seam the western choose first, so the isles' may trade places.
            let line = |label: &Label| label.name().starts_with("Land").then(|| label.line.clone());
            of_countries.map(|label| format!("{:?} {:?}", label.tags, line(label))).collect()
        };
        assert_eq!(BTreeSet::from_iter(whole.names(z)).len(), 4 + 22 + 84);
        assert_eq!(placed(in_strips.own(z)), placed(whole.own(z)));
        in_strips.assert_no_overlap(z);
        let neighbours = |tiles: &Tiles| {
            BTreeSet::from_iter(
                tiles.pairs(z).iter().map(|pair| BTreeSet::from_iter(pair.iter().map(|half| half.name().to_owned()))),
            )
        };
        assert_eq!(neighbours(&in_strips), neighbours(&whole));
        for layer in ["label_area", "label_boundary"] {
            let [cut, uncut] = [&in_strips, &whole].map(|tiles| tiles.layer(layer, z).len());
            assert!(uncut > 100 && cut.abs_diff(uncut) <= uncut / 20, "{layer} at {z}: {cut} for {uncut}");
        }
    }
    // Pairs are spaced anew in each strip, which shows that there were several.
    let mids = |pairs: Vec<[Label; 2]>| pairs.iter().map(|pair| pair[0].mid()).collect::<Vec<_>>();
    assert_ne!(mids(in_strips.pairs(6)), mids(whole.pairs(6)));
    assert!(scratch.label("--threads 1").0 == in_strips.0);
}

#[test]
fn a_name_keeps_off_a_line_that_lies_beyond_its_strip() {
    let ferry: LineString = vec![(12_000.0, TOP + 100.0), (20_000.0, TOP + 100.0)].into();
    let features =
        [Feature::area("Long Water", rect(1000.0, TOP, 30_000.0, 200.0)), Feature::new("ferries", ferry.clone())];
    let corners = [(500.0, 20_000.0), (9000.0, 20_000.0), (17_000.0, 20_000.0)];
    let scratch = Scratch::with(&World::new(6..=6, features.into_iter().chain(buoys(&corners))));
    let is_struck = |flags: &str| scratch.label(flags).only("Long Water", 6).text_box().intersects(&ferry);
    assert!(is_struck("--avoid buoys") && !is_struck("--avoid buoys --avoid ferries"));
}

#[test]
fn more_name_points_than_are_held_each_name_their_own_lake() {
    const LAKES: u32 = 6000;
    let corner = |i: u32| (50.0 + 160.0 * f64::from(i % 100), 5000.0 + 70.0 * f64::from(i / 100));
    let lake = |i: u32| {
        let (x, y) = corner(i);
        let name =
            Feature::new("lake_names", Geometry::Point(Point::new(x + 60.0, y + 20.0))).tag("name", format!("{i}"));
        [Feature::new("lakes", rect(x, y, 120.0, 40.0)), name]
    };
    let tiles = Scratch::with(&World::new(4..=5, (0..LAKES).flat_map(lake))).label("--names-from lakes=lake_names");
    let labels = tiles.own(5);
    assert_eq!(labels.len(), LAKES as usize);
    for label in labels {
        let (x, y) = corner(label.name().parse().unwrap());
        assert!(label.is_inside(&rect(x, y, 120.0, 40.0)), "{label:?}");
    }
}

#[test]
fn a_large_tile_stays_as_the_producer_deflated_it_and_a_small_one_is_deflated_whole() {
    let house = |i: u32| Feature::new("houses", rect(f64::from(i * i % 499), f64::from(i * 7 % 491), 3.0, 4.0));
    for (houses, is_kept) in [(30, false), (3000, true)] {
        let features = (0..houses).map(house).chain([Feature::area("Town", rect(40.0, 40.0, 400.0, 300.0))]);
        let scratch = Scratch::with(&World::new(0..=0, features));
        let (labelled, input) = (scratch.label("--verify"), scratch.tiles("in.mbtiles"));
        let [before, after] = [&input, &labelled].map(|tiles| &tiles.0[&(0, 0, 0)]);
        assert_eq!(labelled.names(0), ["Town"]);
        assert!(inflate(after).starts_with(&inflate(before)));
        // Only the final bit of the last block changes.
        let changed = before[..before.len() - 8].iter().zip(after).filter(|(old, new)| old != new).count();
        assert_eq!(changed == 1, is_kept);
        scratch.run("label out.mbtiles -o again.mbtiles").ok();
        assert!(scratch.tiles("again.mbtiles") == labelled);
    }
}

#[test]
fn a_figure_needs_only_the_tiles_round_its_area() {
    let scratch = Scratch::with(&World::new(3..=6, countries()));
    let figure = "callouts in.mbtiles --zoom 6 -f -o figure.geojson --name";
    let run = |name: &str| Run::of(scratch.command(BINARY, figure).arg(name));
    run("Isle 1").ok();
    let before = scratch.read("figure.geojson");
    // A tile that fails any run which reads it, in a block that the survey passes over.
    let bomb = gzip(&vec![0; 65 << 20]);
    let far_tile = "UPDATE tiles SET tile_data = ?1 WHERE zoom_level = 6 AND tile_column = 40 AND tile_row = 43";
    assert_eq!(scratch.db("in.mbtiles").execute(far_tile, [bomb]).unwrap(), 1);
    run("Isle 1").ok();
    assert_eq!(scratch.read("figure.geojson"), before);
    run("Isle 53").fails(1, &["6/40/20", "too large"]);
}
