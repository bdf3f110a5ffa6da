//! Puts the labels of each zoom into their tiles, from west to east.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::time::{Duration, Instant};

use super::encode::{Encoded, encode};
use super::feature::LabelFeature;
use super::features::{Made, Maker};
use super::stand_ins::StandIns;
use crate::archive::Output;
use crate::areas::{COLUMN_TILES, MapReader, named_borders};
use crate::error::Result;
use crate::layout::{Fringes, Layout, REACH, Windows};
use crate::parallel::{self, batches, relay};
use crate::stitch::Observed;
use crate::survey::{Plan, SourceId};
use crate::tile::{LabelLayer, TileId, column_batches};

/// Many hosts and clients refuse or struggle with larger tiles.
pub const LARGE_TILE_BYTES: usize = 500_000;
const WINDOWS_PER_BATCH: usize = 96;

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

pub struct TileWriter<'a> {
    reader: &'a MapReader<'a>,
    output: Output<'a>,
    written: Written,
    in_hand: Option<Unwritten<'a>>,
}

type Pending = BTreeMap<TileId, Vec<LabelFeature>>;

/// What one strip leaves to the next.
struct Unwritten<'a> {
    pending: Pending,
    stand_ins: StandIns<'a>,
    fringes: Fringes,
    /// The tiles from column `REACH` up to this are stored. The last windows of all reach round into those before.
    stored_to: u32,
}

impl Unwritten<'_> {
    /// The tiles in `columns` that gain labels, or have old ones to lose.
    fn take(&mut self, columns: Range<u32>, layout: &Layout, plan: &Plan) -> Result<Pending> {
        let mut taken = self.pending.split_off(&TileId::top_of(layout.map.z, columns.start));
        let mut beyond = taken.split_off(&TileId::top_of(layout.map.z, columns.end));
        self.pending.append(&mut beyond);
        let labelled = layout.map.stitched.observed.labelled.in_columns(layout.map.z, columns.clone());
        for tile in labelled.filter(|_| !plan.options.labels_only).chain(self.stand_ins.tiles(columns)?) {
            taken.entry(tile).or_default();
        }
        Ok(taken)
    }

    fn take_up_to(&mut self, column: i64, layout: &Layout, plan: &Plan) -> Result<Pending> {
        let end = column.max(self.stored_to.into()) as u32;
        let start = std::mem::replace(&mut self.stored_to, end);
        self.take(start..end, layout, plan)
    }
}

impl<'a> TileWriter<'a> {
    pub fn new(reader: &'a MapReader<'a>, output: Output<'a>) -> Self {
        TileWriter { reader, output, written: Written::default(), in_hand: None }
    }

    pub fn finish(self) -> (Output<'a>, Written) {
        (self.output, self.written)
    }

    /// Takes the strips in the order in which they are laid out.
    pub fn write(&mut self, layout: &Layout) -> Result<()> {
        let (started, plan, map) = (Instant::now(), self.reader.plan, &layout.map);
        let mut unwritten = self.in_hand.take().unwrap_or_else(|| Unwritten {
            pending: Pending::new(),
            stand_ins: StandIns::new(self.reader, map.z),
            fringes: Fringes::new(),
            stored_to: REACH as u32,
        });
        let maker = Maker { layout, plan };
        let (borders, (own, ())) = rayon::join(
            || named_borders(map, plan),
            || rayon::join(|| maker.of_areas(), || unwritten.stand_ins.move_on(layout)),
        );
        self.enqueue(&mut unwritten, own);
        let mut windows = Windows::new(layout, &borders, plan, std::mem::take(&mut unwritten.fringes));
        self.written.wanted_pairs += windows.wanted_pairs() as u64;

        let all = windows.all();
        let (columns, mut ready) = (column_batches(&all, WINDOWS_PER_BATCH), Pending::new());
        let step = layout.writing.one_of(columns.len() + 1);
        for batch in columns {
            let (stored, placed) = rayon::join(
                || self.store(std::mem::take(&mut ready), &map.stitched.observed, &unwritten.stand_ins),
                || maker.of_local(windows.place(batch)),
            );
            stored?;
            self.enqueue(&mut unwritten, placed);
            // Later windows reach back into the last columns.
            ready = unwritten.take_up_to(batch.last().map_or(0, |window| window.x.end) - REACH, layout, plan)?;
            step.done()?;
        }
        if map.strip.is_last() {
            ready.append(&mut unwritten.take_up_to(1 << map.z, layout, plan)?);
            ready.append(&mut unwritten.take(0..REACH as u32, layout, plan)?);
        } else {
            ready.append(&mut unwritten.take_up_to(map.strip.columns().end * COLUMN_TILES - REACH, layout, plan)?);
        }
        self.store(ready, &map.stitched.observed, &unwritten.stand_ins)?;
        step.done()?;
        self.in_hand = Some(Unwritten { fringes: windows.fringes, ..unwritten }).filter(|_| !map.strip.is_last());
        self.written.time += started.elapsed();
        Ok(())
    }

    fn enqueue(&mut self, Unwritten { pending, stand_ins, .. }: &mut Unwritten, labels: Vec<Made>) {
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
            let key = (feature.attributes.source, feature.layer, feature.setting.repeat);
            *self.written.counts.entry(key).or_default() += 1;
        }
        let layer = self.written.layers.entry(feature.layer).or_default();
        layer.zooms.insert(feature.tile.z);
        layer.occasional.extend(feature.occasional_fields());
        layer.kept.extend(feature.for_style(self.reader.plan).map(|(field, value)| (field, value.type_name())));
        for (field, value) in &feature.attributes.kept {
            if !layer.kept.contains_key(field) {
                layer.kept.insert(field.clone(), value.type_name());
            }
        }
    }

    /// Compresses each batch of tiles while the one before goes into the output.
    fn store(&mut self, tiles: Pending, observed: &Observed, stand_ins: &StandIns) -> Result<()> {
        const PER_THREAD: usize = 48;
        let (reader, compression) = (self.reader, self.output.compression());
        let encode = |(id, features): (TileId, Vec<_>)| encode(reader, observed, id, &features, stand_ins, compression);
        relay(
            batches(tiles.into_iter(), PER_THREAD * rayon::current_num_threads()),
            |batch| parallel::over(batch).try_map(encode),
            |encoded| self.put(encoded),
        )
    }

    fn put(&mut self, tiles: Vec<Option<Encoded>>) -> Result<()> {
        let mut changes = Vec::with_capacity(tiles.len());
        for Encoded { id, stored, size_before, is_outlying, copied_fields } in tiles.into_iter().flatten() {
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
            changes.push((id, stored));
        }
        self.output.put(&changes)
    }
}
