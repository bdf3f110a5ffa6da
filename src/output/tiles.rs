//! Collects the labels of a zoom by tile, and encodes each tile once no later label can reach it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::feature::in_tiles;
use super::stand_ins::{Fields, StandIns};
use crate::archive::TileLabels;
use crate::areas::MapReader;
use crate::error::Result;
use crate::layout::{LabelPart, Layout, MapLabel, REACH};
use crate::parallel;
use crate::stitch::Stitched;
use crate::survey::{Plan, SourceId};
use crate::tile::{LabelLayer, LayerBuilder, TileId};

/// What the label layers hold.
#[derive(Default)]
pub struct Written {
    pub layers: BTreeMap<LabelLayer, WrittenLayer>,
    /// Features by source, label layer, and whether they are repeats.
    pub counts: BTreeMap<(SourceId, LabelLayer, bool), u64>,
}

#[derive(Default)]
pub struct WrittenLayer {
    pub zooms: BTreeSet<u8>,
    /// Of the fields that only some labels have, those that any has.
    pub occasional: BTreeSet<&'static str>,
    pub kept: Fields,
}

impl Written {
    fn count(&mut self, part: &LabelPart, z: u8, plan: &Plan) {
        if !part.layer.is_auxiliary() {
            *self.counts.entry((part.attributes.source, part.layer, part.setting.repeat)).or_default() += 1;
        }
        let layer = self.layers.entry(part.layer).or_default();
        layer.zooms.insert(z);
        layer.occasional.extend(part.occasional_fields());
        layer.kept.extend(part.for_style(plan).map(|(field, value)| (field, value.type_name())));
        for (field, value) in &part.attributes.kept {
            layer.kept.entry(field.clone()).or_insert(value.type_name());
        }
    }
}

pub struct PendingTiles<'a> {
    plan: &'a Plan,
    stitched: &'a Stitched,
    written: &'a mut Written,
    parts: BTreeMap<TileId, Vec<LabelPart>>,
    stand_ins: StandIns<'a>,
    /// The tiles from column `REACH` up to this have been taken. The last windows of all reach round into those before.
    taken_to: u32,
}

impl<'a> PendingTiles<'a> {
    pub fn new(reader: &'a MapReader<'a>, stitched: &'a Stitched, written: &'a mut Written) -> Self {
        let stand_ins = StandIns::new(reader, stitched);
        PendingTiles { plan: reader.plan, stitched, written, parts: BTreeMap::new(), stand_ins, taken_to: REACH as u32 }
    }

    /// Takes the strips of the zoom from the west.
    pub fn add_strip(&mut self, layout: &Layout) {
        self.stand_ins.move_on(layout);
        self.add(layout.own_labels());
    }

    pub fn add(&mut self, labels: impl IntoIterator<Item = MapLabel>) {
        let mut features = Vec::new();
        for MapLabel { parts, takeover } in labels {
            let is_whole = parts.into_iter().all(|part| in_tiles(part, self.stitched.z, &mut features).is_some());
            takeover.filter(|_| is_whole).into_iter().for_each(|takeover| self.stand_ins.add(takeover));
            for (tile, part) in features.drain(..).filter(|_| is_whole) {
                self.written.count(&part, tile.z, self.plan);
                self.parts.entry(tile).or_default().push(part);
            }
        }
    }

    /// The tiles that are complete once the windows west of `column` are done.
    pub fn take_west_of(&mut self, column: i64) -> Result<Vec<TileLabels>> {
        let end = (column - REACH).max(self.taken_to.into()) as u32;
        let start = std::mem::replace(&mut self.taken_to, end);
        self.take(start..end)
    }

    /// All that are left.
    pub fn finish(mut self) -> Result<Vec<TileLabels>> {
        let mut tiles = self.take(0..REACH as u32)?;
        tiles.extend(self.take_west_of((1 << self.stitched.z) + REACH)?);
        Ok(tiles)
    }

    /// Those in `columns` that gain labels, or have old ones to lose.
    fn take(&mut self, columns: Range<u32>) -> Result<Vec<TileLabels>> {
        let (z, labelled) = (self.stitched.z, &self.stitched.observed.labelled);
        let mut taken = self.parts.split_off(&TileId::top_of(z, columns.start));
        self.parts.append(&mut taken.split_off(&TileId::top_of(z, columns.end)));
        let with_old = labelled.in_columns(z, columns.clone()).filter(|_| !self.plan.options().labels_only);
        for tile in with_old.chain(self.stand_ins.tiles(columns)?) {
            taken.entry(tile).or_default();
        }
        let mut tiles = Vec::new();
        for (tile, fields) in parallel::over(taken).try_map(|(id, parts)| self.encode(id, &parts))? {
            if !fields.is_empty() {
                let layer = self.written.layers.entry(LabelLayer::Point).or_default();
                layer.zooms.insert(z);
                layer.kept.extend(fields);
            }
            tiles.extend((!tile.layers.is_empty() || labelled.contains(tile.id)).then_some(tile));
        }
        Ok(tiles)
    }

    /// With the fields of its stand-ins.
    fn encode(&self, id: TileId, parts: &[LabelPart]) -> Result<(TileLabels, Fields)> {
        let (stand_ins, fields) = self.stand_ins.of_tile(id)?;
        let mut builders = BTreeMap::<LabelLayer, LayerBuilder>::from([(LabelLayer::Point, stand_ins)]);
        parts.iter().for_each(|part| part.add_to(builders.entry(part.layer).or_default(), id.z, self.plan));
        let layers = builders.into_iter().map(|(layer, builder)| (layer, builder.finish(layer)));
        let is_outlying = parts.iter().any(|part| matches!(part.layer, LabelLayer::Callout | LabelLayer::Leader));
        Ok((TileLabels { id, layers: layers.filter(|(_, bytes)| !bytes.is_empty()).collect(), is_outlying }, fields))
    }
}
