//! The stages of a run, on the Europe fixture: `cargo bench --features benchmarks`.

use std::hint::black_box;
use std::time::Duration;

use arclabel::internals::{Tileset, four_sided_callouts};
use arclabel::{PairOptions, Placement, fit_label, place_pairs};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use geo::{BoundingRect, Simplify};

const ZOOM: u8 = 6;

fn europe() -> Tileset {
    Tileset::open(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/europe.mbtiles").as_ref()).unwrap()
}

fn stitch(criterion: &mut Criterion) {
    let tileset = europe();
    criterion.bench_function("stitch zoom 6", |bencher| bencher.iter(|| tileset.stitch(ZOOM).unwrap()));
}

fn fit(criterion: &mut Criterion) {
    let areas = europe().map(ZOOM, None).unwrap().areas;
    let mut group = criterion.benchmark_group("fit");
    group.throughput(Throughput::Elements(areas.len() as u64));
    for placement in [Placement::Largest, Placement::Balanced, Placement::Conform] {
        let fit_all = || areas.iter().map(|(name, polygon)| fit_label(polygon, name, placement)).collect::<Vec<_>>();
        group.bench_function(format!("{placement:?}").to_lowercase(), |bencher| bencher.iter(fit_all));
    }
    let pole =
        |polygon: &geo::Polygon| polylabel::polylabel(polygon, &(polygon.bounding_rect().unwrap().width() / 100.0));
    group.bench_function("polylabel", |bencher| {
        bencher.iter(|| areas.iter().map(|(_, polygon)| pole(polygon)).collect::<Vec<_>>())
    });
}

fn pairs(criterion: &mut Criterion) {
    let (borders, options) = (europe().map(ZOOM, None).unwrap().borders, PairOptions::default());
    let place_all = || {
        borders
            .iter()
            .map(|([left, right], line)| place_pairs(line, left, right, &options).unwrap().len())
            .sum::<usize>()
    };
    let mut group = criterion.benchmark_group("pairs");
    group.throughput(Throughput::Elements(place_all() as u64));
    group.bench_function("default", |bencher| bencher.iter(place_all));
}

/// As many sites as the thesis's largest outline has.
fn callouts(criterion: &mut Criterion) {
    const SITES: usize = 482;
    let areas = europe().map(ZOOM, None).unwrap().areas;
    let parts = areas.iter().filter(|(name, _)| name == "Sweden").map(|(_, polygon)| polygon.exterior());
    let outline = parts.max_by_key(|ring| ring.0.len()).unwrap();
    let simplified =
        (1..).map(|step| outline.simplify(f64::from(step) * 0.01)).find(|ring| ring.0.len() <= SITES + 1).unwrap();
    let mut ring: Vec<[f64; 2]> = simplified.0[1..].iter().map(|c| [c.x, c.y]).collect();
    while ring.len() < SITES {
        let length = |i: usize| (ring[i][0] - ring[i - 1][0]).hypot(ring[i][1] - ring[i - 1][1]);
        let longest = (1..ring.len()).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap();
        ring.insert(longest, [0, 1].map(|axis| (ring[longest - 1][axis] + ring[longest][axis]) / 2.0));
    }
    criterion.bench_function("callouts 482 sites", |bencher| {
        bencher.iter(|| four_sided_callouts(black_box(&ring)).unwrap())
    });
}

criterion_group! {
    name = stages;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    targets = stitch, fit, pairs, callouts
}
criterion_main!(stages);
