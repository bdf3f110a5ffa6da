//! What two builds label differently, by name.
//!
//! The labels wait on disk, sorted into buckets by their names, so memory holds one bucket at a time.

use std::collections::BTreeSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::labels::{LabelFeature, from_tiles};
use super::rounded;
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Point, polyline};
use crate::output::Record;
use crate::parallel;
use crate::spill::Buckets;
use crate::tile::{LabelLayer, MAX_ZOOM, Tile, TileId, lon_lat};

const BUCKETS: u64 = 1024;
/// In bytes.
const MOST_HELD: usize = 16 << 20;
/// Of each sort of change. The rest are only counted.
const MOST_LISTED: usize = 10_000;
/// In radians, 15°. A label that turns less has not moved.
const TURN: f64 = 0.26;

#[derive(Default, Serialize)]
pub struct Diff {
    pub added: Vec<Change>,
    pub removed: Vec<Change>,
    pub moved: Vec<Change>,
    pub counts: Counts,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub added: u64,
    pub removed: u64,
    pub moved: u64,
}

#[derive(Serialize)]
pub struct Change {
    pub name: String,
    pub layer: String,
    pub kind: Option<String>,
    /// Those at which the change shows.
    pub zooms: BTreeSet<u8>,
    /// The other build has the name at no zoom.
    pub wholly: bool,
    /// Longitude and latitude of the label, at the first of `zooms`.
    pub near: [f64; 2],
    /// The first zoom at which either build has the name, and its size there.
    #[serde(skip)]
    importance: (u8, f64),
}

/// An area's own label or its callout, at one zoom of one build.
#[derive(Serialize, Deserialize)]
struct Shown {
    /// With its layer and its kind.
    name: (String, String, String),
    zoom: u8,
    is_new: bool,
    mid: Point,
    direction: Point,
    size: f64,
}

impl Diff {
    pub fn between(old: &Archive, new: &Archive) -> Result<Diff> {
        Record::read(old).and(Record::read(new))?;
        let (mut buckets, mut diff) = (Buckets::new(&std::env::temp_dir(), MOST_HELD), Diff::default());
        for (archive, is_new) in [(old, false), (new, true)] {
            let (top, blocks) =
                (archive.stored_zoom(MAX_ZOOM), archive.all_blocks().filter(|block| block.z <= MAX_ZOOM));
            for batch in parallel::batches(blocks, 2 * rayon::current_num_threads()) {
                let read = |block| from_tiles(archive, block, |id, tile| shown_in(id, tile, top, is_new));
                for label in parallel::over(&batch).try_map(read)?.into_iter().flatten() {
                    let (bucket, weight) =
                        (xxh3_64(label.name.0.as_bytes()) % BUCKETS, 2 * size_of::<Shown>() + label.name.0.len());
                    buckets.put(bucket, [label], weight)?;
                }
            }
        }
        for bucket in 0..BUCKETS {
            let mut labels = buckets.take(bucket)?;
            labels.sort_by(|a, b| (&a.name, a.zoom, a.is_new).cmp(&(&b.name, b.zoom, b.is_new)));
            labels.chunk_by(|a, b| a.name == b.name).for_each(|namesakes| diff.compare(namesakes));
            diff.trim(2 * MOST_LISTED);
        }
        diff.trim(0);
        Ok(diff)
    }

    /// `namesakes` are by zoom, the old ones first.
    fn compare(&mut self, namesakes: &[Shown]) {
        let (mut added, mut removed, mut moved) = (Vec::new(), Vec::new(), Vec::new());
        for at_zoom in namesakes.chunk_by(|a, b| a.zoom == b.zoom) {
            let (old, new) = at_zoom.split_at(at_zoom.partition_point(|label| !label.is_new));
            let (gone, come) = (without_equal(old, new), without_equal(new, old));
            let shared = gone.len().min(come.len());
            moved.extend(come.first().filter(|_| shared > 0));
            added.extend(come.get(shared));
            removed.extend(gone.get(shared));
        }
        let wholly = namesakes.iter().all(|label| label.is_new == namesakes[0].is_new);
        let change = |labels: Vec<&Shown>| {
            let (first, (name, layer, kind)) = (labels.first()?, namesakes[0].name.clone());
            let (zooms, kind) =
                (labels.iter().map(|label| label.zoom).collect(), Some(kind).filter(|it| !it.is_empty()));
            let (near, importance) =
                (lon_lat(first.mid, first.zoom).map(rounded), (namesakes[0].zoom, namesakes[0].size));
            Some(Change { name, layer, kind, zooms, wholly, near, importance })
        };
        let Counts { added: adds, removed: removes, moved: moves } = &mut self.counts;
        for (labels, list, count) in
            [(added, &mut self.added, adds), (removed, &mut self.removed, removes), (moved, &mut self.moved, moves)]
        {
            list.extend(change(labels).inspect(|_| *count += 1));
        }
    }

    /// Sorts and cuts the lists that are longer than `length`.
    fn trim(&mut self, length: usize) {
        for list in [&mut self.added, &mut self.removed, &mut self.moved].into_iter().filter(|list| list.len() > length)
        {
            list.sort_by(|a, b| {
                let by_importance = a.importance.0.cmp(&b.importance.0).then(b.importance.1.total_cmp(&a.importance.1));
                by_importance.then((&a.name, &a.layer, &a.kind).cmp(&(&b.name, &b.layer, &b.kind)))
            });
            list.truncate(MOST_LISTED);
        }
    }
}

/// Those of `labels` that have none of `others` in their place: within their own size, and turned alike.
fn without_equal<'a>(labels: &'a [Shown], others: &[Shown]) -> Vec<&'a Shown> {
    let others = RTree::bulk_load(others.iter().map(|other| GeomWithData::new(other.mid.to_array(), other)).collect());
    let has_equal = |label: &Shown| {
        let mut near = others.nearest_neighbor_iter(&label.mid.to_array()).take(8).map(|other| other.data);
        near.any(|other| {
            let is_near = label.mid.distance(other.mid) <= label.size.max(other.size);
            is_near && label.direction.perp_dot(other.direction).abs() <= TURN.sin()
        })
    };
    labels.iter().filter(|label| !has_equal(label)).collect()
}

/// The `top` zoom also has the labels that come due only past it.
fn shown_in(id: TileId, tile: &Tile, top: u8, is_new: bool) -> Vec<Shown> {
    let counts = |label: &LabelFeature| {
        label.get("repeat").is_none() && if id.z == top { label.layer.has_own_labels() } else { label.is_due_at(id.z) }
    };
    let shown = |label: LabelFeature| Shown {
        name: (label.name(), label.text(&["layer"]), label.text(&["label_kind"])),
        zoom: id.z,
        is_new,
        mid: polyline::midpoint(&label.path),
        direction: (label.path[label.path.len() - 1] - label.path[0]).normalize_or(Point::X),
        size: label.number("size").unwrap_or(0.0),
    };
    LabelFeature::all_in(id, tile, &[LabelLayer::Area, LabelLayer::Line, LabelLayer::Callout])
        .into_iter()
        .filter(counts)
        .map(shown)
        .collect()
}
