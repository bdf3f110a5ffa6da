//! `--verify`: reads a finished output again, and compares it with the input.
//!
//! It inflates with flate2, splits tiles by itself and decodes with mvt-reader. The writer uses none of these, so a
//! fault in its own code cannot hide here.

mod tile;

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
#[cfg(feature = "internals")]
pub use tile::only_labels_differ;

use crate::archive::Archive;
use crate::output::Record;
use crate::progress::Task;
use crate::tile::{TileId, TileRange};

/// Fails with the first fault in the file at `path`. Unless it `is_copy` of `input`, it has only labels.
pub fn output(input: &Archive, path: &Path, is_copy: bool, task: Task) -> Result<(), String> {
    let output = input.open_output(path, is_copy).map_err(|error| error.to_string())?;
    Record::read(&output).map_err(|_| "its record of the run cannot be read")?;
    let base = is_copy.then_some(input);
    let of_both = base.into_iter().chain([&output]).flat_map(Archive::all_blocks);
    let blocks: BTreeMap<_, TileRange> = of_both.map(|block| (block.first(), block)).collect();
    let blocks: Vec<TileRange> = blocks.into_values().collect();
    blocks
        .par_iter()
        .find_map_first(|block| {
            task.one_of(blocks.len()).done();
            block.columns().par_iter().find_map_first(|column| compare_tiles(base, &output, column).err())
        })
        .map_or(Ok(()), Err)
}

fn compare_tiles(base: Option<&Archive>, output: &Archive, range: &TileRange) -> Result<(), String> {
    let mut tiles: BTreeMap<TileId, [Vec<u8>; 2]> = BTreeMap::new();
    for (side, archive) in [base, Some(output)].into_iter().enumerate() {
        let read = archive.map(|archive| archive.read(range)).transpose().map_err(|error| error.to_string())?;
        read.into_iter().flatten().for_each(|(id, stored)| tiles.entry(id).or_default()[side] = stored);
    }
    let mut previous = None;
    for (id, stored) in &tiles {
        // The sea is the same tile many times over.
        if previous.replace(stored) != Some(stored) {
            let compressions = [base.unwrap_or(output).compression_of(&stored[0]), output.compression_of(&stored[1])];
            tile::compare(stored, compressions).map_err(|fault| format!("tile {id} {fault}"))?;
        }
    }
    Ok(())
}
