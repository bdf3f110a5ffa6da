//! Which way the rows of an MBTiles file count.
//!
//! The specification says from the south. Some producers count from the north and say so with `scheme=xyz`, but
//! converters also copy that row where it no longer holds. The seams between tiles show the truth.

use std::collections::BTreeMap;

use super::{Archive, Metadata};
use crate::error::Result;
use crate::tile::{Kind, LabelLayer, MAX_VERTICES, TILE_PX, Tile, TileId, TileRange, fingerprint};

/// The seams that are looked at, at most: in one column of one block, and in all.
const SEAMS_PER_COLUMN: usize = 4;
const SEAMS: usize = 64;
/// A lead of this many seams ends the search.
const DECISIVE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowOrder {
    FromSouth,
    FromNorth,
}

impl RowOrder {
    pub fn stated(metadata: &Metadata) -> RowOrder {
        let is_xyz = metadata.get("scheme").is_some_and(|scheme| scheme.trim().eq_ignore_ascii_case("xyz"));
        if is_xyz { RowOrder::FromNorth } else { RowOrder::FromSouth }
    }

    /// From a stored row to a tile's `y`, and back.
    pub fn convert(self, z: i64, row: i64) -> i64 {
        match self {
            RowOrder::FromSouth => (1i64 << z.clamp(0, 30)).saturating_sub(1).saturating_sub(row),
            RowOrder::FromNorth => row,
        }
    }
}

/// The true order of an archive that was opened as if its rows counted from the south.
pub fn of(archive: &Archive) -> Result<RowOrder> {
    let (mut from_south, mut from_north, mut seen) = (0, 0, 0);
    let blocks = archive.zooms().into_iter().flat_map(|z| archive.blocks(z).filter(|block| block.1 > 1).take(SEAMS));
    'search: for (block, _) in blocks {
        for x in block.x.clone() {
            let column = archive.read(&TileRange { x: x..x + 1, ..block.clone() })?;
            // Equal tiles join either way.
            let seams = column.windows(2).filter(|pair| pair[0].0.y + 1 == pair[1].0.y && pair[0].1 != pair[1].1);
            for pair in seams.take(SEAMS_PER_COLUMN) {
                let [upper, lower] = [&pair[0], &pair[1]].map(|(id, stored)| Crossings::of(archive, *id, stored));
                let (as_read, flipped) = (shared(&upper.south, &lower.north), shared(&lower.south, &upper.north));
                from_south += usize::from(as_read > 2 * flipped);
                from_north += usize::from(flipped > 2 * as_read);
                seen += 1;
                if seen == SEAMS || from_south.abs_diff(from_north) >= DECISIVE {
                    break 'search;
                }
            }
        }
    }
    Ok(match RowOrder::stated(archive.metadata()) {
        RowOrder::FromNorth if from_south > from_north => RowOrder::FromSouth,
        // One seam may match by chance, and is too little to overrule the specification.
        RowOrder::FromSouth if from_north > 1 + 4 * from_south => RowOrder::FromNorth,
        stated => stated,
    })
}

/// By the fingerprint of a feature's attributes, the `x` at which its outlines and lines reach an edge, sorted.
type Edge = BTreeMap<u64, Vec<f64>>;

#[derive(Default)]
struct Crossings {
    north: Edge,
    south: Edge,
}

impl Crossings {
    /// There are none if the tile cannot be read, which the run reports when it gets there.
    fn of(archive: &Archive, id: TileId, stored: &[u8]) -> Crossings {
        const FEATURES_PER_LAYER: usize = 500;
        let (mut crossings, mut vertices) = (Crossings::default(), 0);
        let tile: Option<Tile> = archive.inflate(id, stored).ok().flatten();
        for layer in tile.iter().flat_map(|tile| tile.layers(|name| LabelLayer::of(name, |_| true).is_none())).flatten()
        {
            let features = layer.features().take(FEATURES_PER_LAYER).flatten().take_while(|feature| {
                vertices += feature.vertices();
                vertices <= MAX_VERTICES
            });
            for feature in features.filter(|feature| feature.kind() != Some(Kind::Point)) {
                let (key, paths) = (fingerprint(feature.tags()), feature.paths().unwrap_or_default());
                for (a, b) in paths.iter().flat_map(|path| path.windows(2)).map(|step| (step[0], step[1])) {
                    for (edge, y) in [(&mut crossings.north, 0.0), (&mut crossings.south, TILE_PX)] {
                        let share = (y - a.y) / (b.y - a.y);
                        let x = a.x + share * (b.x - a.x);
                        // At and beyond the sides, it is the clipping that crosses.
                        if (0.0..=1.0).contains(&share) && 0.0 < x && x < TILE_PX {
                            edge.entry(key).or_default().push(x);
                        }
                    }
                }
            }
        }
        crossings.north.values_mut().chain(crossings.south.values_mut()).for_each(|xs| xs.sort_by(f64::total_cmp));
        crossings
    }
}

/// The crossings of one edge that go on from the other.
fn shared(one: &Edge, other: &Edge) -> usize {
    const TOLERANCE: f64 = 1.0;
    let is_near = |xs: &[f64], x: f64| {
        xs.get(xs.partition_point(|&other| other < x - TOLERANCE)).is_some_and(|&other| other <= x + TOLERANCE)
    };
    let matches = |(key, xs): (&u64, &Vec<f64>)| {
        other.get(key).map_or(0, |others| xs.iter().filter(|&&x| is_near(others, x)).count())
    };
    one.iter().map(matches).sum()
}
