//! Puts the labels of each zoom into their tiles, from west to east.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::feature::LabelFeature;
use super::features::{Made, Maker};
use super::stand_ins::StandIns;
use crate::archive::{Archive, Output};
use crate::areas::{MapReader, named_borders};
use crate::error::{Error, Result};
use crate::layout::{Layout, REACH, Windows};
use crate::survey::{Plan, SourceId};
use crate::tile::{LabelLayer, LayerBuilder, TileId, column_batches};

/// Many hosts and clients refuse or struggle with larger tiles.
pub const LARGE_TILE_BYTES: usize = 500_000;
const WINDOWS_PER_BATCH: usize = 96;

/// Is told the share of the work that is done, from any thread.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// What was written.
#[derive(Default)]
pub struct Written {
    pub layers: BTreeMap<LabelLayer, WrittenLayer>,
    /// Features by source, label layer, and whether they are repeats.
    pub counts: BTreeMap<(SourceId, LabelLayer, bool), u64>,
    pub wanted_pairs: u64,
    pub tiles: u64,
    /// Tiles that the labels took past `LARGE_TILE_BYTES`, with their sizes.
    pub large_tiles: Vec<(TileId, usize)>,
    pub time: Duration,
}

#[derive(Default)]
pub struct WrittenLayer {
    pub zooms: BTreeSet<u8>,
    /// Of the fields that only some labels have, those that any has.
    pub occasional: BTreeSet<&'static str>,
    /// The kept fields, with their types.
    pub kept: BTreeMap<String, &'static str>,
}

/// A tile's new bytes, or `None` if nothing is left of it.
struct Encoded {
    id: TileId,
    stored: Option<Vec<u8>>,
    size_before: usize,
    /// It has labels where the map may have nothing.
    is_outlying: bool,
    /// Those of its stand-ins, with their types.
    copied_fields: BTreeMap<String, &'static str>,
}

pub struct TileWriter<'a> {
    reader: &'a MapReader<'a>,
    encoder: Encoder<'a>,
    output: Output<'a>,
    written: Written,
}

#[derive(Clone, Copy)]
struct Encoder<'a> {
    archive: &'a Archive,
    plan: &'a Plan,
}

type Pending = BTreeMap<TileId, Vec<LabelFeature>>;

impl<'a> TileWriter<'a> {
    pub fn new(reader: &'a MapReader<'a>, output: Output<'a>) -> Self {
        TileWriter {
            reader,
            encoder: Encoder { archive: reader.archive, plan: reader.plan },
            output,
            written: Written::default(),
        }
    }

    pub fn finish(self) -> (Output<'a>, Written) {
        (self.output, self.written)
    }

    pub fn write(&mut self, layout: &Layout, progress: Progress) -> Result<()> {
        let (started, encoder) = (Instant::now(), self.encoder);
        let mut pending = Pending::new();
        pending.extend(
            layout
                .map
                .observed
                .labelled
                .iter()
                .filter(|_| !encoder.plan.options.labels_only)
                .map(|&tile| (tile, Vec::new())),
        );
        let mut stand_ins = StandIns::new(encoder.archive, encoder.plan, layout);
        for tile in stand_ins.tiles(self.reader.name_tiles(stand_ins.stored_zoom()))? {
            pending.entry(tile).or_default();
        }
        let maker = Maker { layout, plan: encoder.plan };
        self.enqueue(&mut pending, &mut stand_ins, maker.of_areas());

        let borders = named_borders(&layout.map, encoder.plan);
        let mut windows = Windows::new(layout, &borders, encoder.plan);
        self.written.wanted_pairs += windows.wanted_pairs() as u64;
        let all = windows.all();
        let batches = column_batches(&all, WINDOWS_PER_BATCH);
        let mut ready = Pending::new();
        for (done, batch) in batches.iter().enumerate() {
            let (stored, placed) = rayon::join(
                || self.store(std::mem::take(&mut ready), &stand_ins),
                || maker.of_local(windows.place(batch)),
            );
            stored?;
            self.enqueue(&mut pending, &mut stand_ins, placed);
            // Later windows reach back into the last columns, and the last of all into the first.
            let column = |x: i64| TileId { z: layout.map.z, x: x.max(0) as u32, y: 0 };
            let mut unfinished = pending.split_off(&column(batch.last().map_or(0, |window| window.x.end) - REACH));
            ready = pending.split_off(&column(REACH));
            pending.append(&mut unfinished);
            progress((done + 1) as f64 / batches.len() as f64);
        }
        ready.append(&mut pending);
        self.store(ready, &stand_ins)?;
        self.written.time += started.elapsed();
        Ok(())
    }

    fn enqueue(&mut self, pending: &mut Pending, stand_ins: &mut StandIns, labels: Vec<Made>) {
        for Made { features, claim } in labels {
            claim.into_iter().for_each(|claim| stand_ins.claims.add(claim));
            for feature in features {
                self.count(&feature);
                pending.entry(feature.tile).or_default().push(feature);
            }
        }
    }

    fn count(&mut self, feature: &LabelFeature) {
        if !feature.layer.is_auxiliary() {
            let key = (feature.attributes.source, feature.layer, feature.has("repeat"));
            *self.written.counts.entry(key).or_default() += 1;
        }
        let layer = self.written.layers.entry(feature.layer).or_default();
        layer.zooms.insert(feature.tile.z);
        layer.occasional.extend(feature.occasional_fields());
        layer.kept.extend(feature.for_style(self.encoder.plan).map(|(field, value)| (field, value.type_name())));
        for (field, value) in &feature.attributes.kept {
            if !layer.kept.contains_key(field) {
                layer.kept.insert(field.clone(), value.type_name());
            }
        }
    }

    /// Compresses each chunk of tiles while the one before goes into the output.
    fn store(&mut self, tiles: Pending, stand_ins: &StandIns) -> Result<()> {
        const CHUNK: usize = 512;
        let (encoder, mut tiles, mut encoded) = (self.encoder, tiles.into_iter(), Vec::new());
        loop {
            let chunk: Vec<_> = tiles.by_ref().take(CHUNK).collect();
            if chunk.is_empty() {
                return self.put(encoded);
            }
            let encode = || {
                chunk
                    .into_par_iter()
                    .filter_map(|(id, features)| encoder.encode(id, &features, stand_ins).transpose())
                    .collect()
            };
            let (put, next): (_, Result<Vec<Encoded>>) = rayon::join(|| self.put(encoded), encode);
            encoded = put.and(next)?;
        }
    }

    fn put(&mut self, tiles: Vec<Encoded>) -> Result<()> {
        for Encoded { id, stored, size_before, is_outlying, copied_fields } in tiles {
            if !copied_fields.is_empty() {
                let layer = self.written.layers.entry(LabelLayer::Point).or_default();
                layer.zooms.insert(id.z);
                layer.kept.extend(copied_fields);
            }
            let size = stored.as_ref().map_or(0, Vec::len);
            self.written.large_tiles.extend((size > LARGE_TILE_BYTES && size > size_before).then_some((id, size)));
            self.written.tiles += 1;
            if is_outlying {
                self.output.cover(id);
            }
            self.output.put(id, stored.as_deref())?;
        }
        Ok(())
    }
}

impl Encoder<'_> {
    /// `None` if the tile stays as it is: it is corrupt, or neither has nor gets any label.
    fn encode(&self, id: TileId, features: &[LabelFeature], stand_ins: &StandIns) -> Result<Option<Encoded>> {
        let is_copy = !self.plan.options.labels_only;
        let before = if is_copy { self.archive.get(id)? } else { None }.unwrap_or_default();
        let Some(tile) = self.archive.inflate(id, &before)? else { return Ok(None) };
        let copies = stand_ins.of_tile(id, is_copy.then_some(&tile))?;
        let is_written = |layer: LabelLayer| match layer {
            LabelLayer::Point => !copies.builder.is_empty(),
            _ => features.iter().any(|feature| feature.layer == layer),
        };
        if let Some(layer) = tile.foreign_label_layer(is_written) {
            return Err(self.archive.foreign_layer(layer, Some(id)));
        } else if !tile.has_labels() && !LabelLayer::ALL.into_iter().any(is_written) {
            return Ok(None);
        }
        let mut bytes = tile.without_labels();
        for layer in LabelLayer::ALL {
            let mut builder = LayerBuilder::new(layer.name());
            for feature in features.iter().filter(|feature| feature.layer == layer) {
                feature.add_to(&mut builder, self.plan);
            }
            builder.append_to(&mut bytes);
        }
        copies.builder.append_to(&mut bytes);
        let compression =
            if before.is_empty() { self.archive.compression() } else { self.archive.compression_of(&before) };
        let stored = (!bytes.is_empty()).then(|| compression.deflate(&bytes)).transpose();
        let stored =
            stored.map_err(|cause| Error::new(format!("tile {id} cannot be compressed"), cause, "free some memory"))?;
        let is_outlying = before.is_empty()
            || features.iter().any(|feature| matches!(feature.layer, LabelLayer::Callout | LabelLayer::Leader));
        Ok(Some(Encoded { id, stored, size_before: before.len(), is_outlying, copied_fields: copies.fields }))
    }
}
