//! Copies of the features from which a style draws the names of areas, for as long as no label of ours does.
//!
//! The input's layers must stay as they are, and a filter cannot tell where we have a label. So a merged style leaves
//! these features out, and draws the copies instead. Names change hands at whole zooms, the only ones that a filter sees.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claims::{Claim, Claims};
use super::copies::Copies;
use super::spells;
use crate::areas::{Area, AreaId, MapReader};
use crate::error::Result;
use crate::geometry::{Point, Rect, clip};
use crate::layout::{Layout, Outcome};
use crate::parallel;
use crate::stitch::name_of;
use crate::stylesheet::NameFeatures;
use crate::survey::{Attributes, Job, Showing};
use crate::tile::{Feature, Kind, TILE, Tile, TileId, TileRange, world};

/// In pixels: a line is kept this far beyond its tile.
const BUFFER: f64 = 128.0;
/// In pixels: the labels of two points usually collide if they are nearer than this, across and down.
const RIVAL: Point = Point::new(72.0, 26.0);

/// An area that a style may label by its polygons, and that has no label of ours from the start of this zoom.
pub struct Unlabelled {
    named: Arc<Attributes>,
    at: Point,
}

/// The stand-ins of one zoom.
pub struct StandIns<'a> {
    reader: &'a MapReader<'a>,
    z: u8,
    /// Less than `z` when that is deeper than the tileset goes.
    stored_zoom: u8,
    pub claims: Claims<'a>,
    unlabelled: BTreeMap<TileId, Vec<Unlabelled>>,
}

impl<'a> StandIns<'a> {
    pub fn new(reader: &'a MapReader<'a>, z: u8) -> Self {
        let (plan, stored_zoom) = (reader.plan, reader.tiles.archive.stored_zoom(z));
        StandIns { reader, z, stored_zoom, claims: Claims::new(plan, z), unlabelled: BTreeMap::new() }
    }

    /// Goes on to the strip of `layout`.
    pub fn move_on(&mut self, layout: &Layout) {
        let (plan, z, map) = (self.reader.plan, self.z, &layout.map);
        self.claims.move_on(&map.strip);
        self.unlabelled.retain(|tile, _| map.strip.may_still_meet(&tile.range().rect()));
        let unlabelled = |(id, area): (AreaId, &Area)| {
            let outcome = &layout.outcomes[id];
            let has_polygons = plan.job(area.attributes.source).hand_over.names_at(z).any(is_of_polygons);
            let is_unnamed =
                map.is_in_turn(area) && outcome.due_at(z).is_none() && !matches!(outcome, Outcome::SpokenFor);
            let at = (has_polygons && is_unnamed && area.stands_alone).then(|| area.shape.label_point())??;
            let (tile, shift) = TileId::holding(at, z)?;
            Some((tile, Unlabelled { named: area.attributes.clone(), at: at + shift - tile.origin() }))
        };
        let found = parallel::over(map.areas.iter()).at_least(64).flat_map(unlabelled);
        found.into_iter().for_each(|(tile, area)| self.unlabelled.entry(tile).or_default().push(area));
    }

    /// The tiles in `columns` that may get any.
    pub fn tiles(&self, columns: Range<u32>) -> Result<Vec<TileId>> {
        let below = |stored: TileId| {
            let Some(tile) = self.reader.tiles.get(stored)? else { return Ok(Vec::new()) };
            let (corner, mut found) = (stored.origin() * self.scale(), Vec::new());
            self.for_each_name(&tile, |_, names, feature, _| {
                let paths = feature.paths().filter(|_| !is_of_polygons(names)).into_iter().flatten();
                let bounds =
                    paths.map(|path| Rect::around(&path).intersection(&TILE).scaled(self.scale()).moved(corner));
                bounds.for_each(|bounds| found.extend(TileRange::covering(&bounds, self.z).tiles()));
            });
            found.retain(|tile| columns.contains(&tile.x));
            Ok(found)
        };
        let top_of = |x: u32| TileId::top_of(self.z, x);
        let mut tiles: Vec<TileId> =
            self.unlabelled.range(top_of(columns.start)..top_of(columns.end)).map(|it| *it.0).collect();
        let per_stored = 1 << (self.z - self.stored_zoom);
        let stored = self
            .reader
            .name_tiles()
            .in_columns(self.stored_zoom, columns.start / per_stored..columns.end.div_ceil(per_stored));
        match self.names().any(|(_, names)| !is_of_polygons(names)) {
            false => {}
            true if self.z == self.stored_zoom => tiles.extend(stored),
            true => tiles.extend(parallel::over(stored).try_map(below)?.concat()),
        }
        Ok(tiles)
    }

    pub fn of_tile(&self, id: TileId) -> Result<Copies> {
        let mut copies = Copies::new(id.z);
        let unlabelled = self.unlabelled.get(&id).map_or(&[][..], Vec::as_slice);
        let has_any = |stored: &TileId| !unlabelled.is_empty() || self.reader.name_tiles().contains(*stored);
        let Some(stored) = id.range().ancestors(self.stored_zoom).first().filter(has_any) else { return Ok(copies) };
        let Some(tile) = self.reader.tiles.get(stored)? else { return Ok(copies) };
        let in_tile = |p: Point| (p + stored.origin()) * self.scale() - id.origin();
        let mut waiting = FxHashMap::<_, Vec<&Unlabelled>>::default();
        unlabelled.iter().for_each(|it| waiting.entry((it.named.source, it.named.name.clone())).or_default().push(it));
        self.for_each_name(&tile, |job, names, feature, earlier| {
            if is_of_polygons(names) && waiting.is_empty() {
                return;
            }
            let name = name_of(feature, &names.fields).unwrap_or_default();
            let paths =
                || feature.paths().into_iter().flatten().map(|path| path.into_iter().map(in_tile).collect::<Vec<_>>());
            let paths: Vec<Vec<Point>> = match feature.kind() {
                Some(Kind::Point) => paths().flatten().filter(|&p| TILE.owns(p)).map(|p| vec![p]).collect(),
                Some(Kind::Line) => paths().flat_map(|line| clip::line(&line, &TILE.padded(BUFFER))).collect(),
                _ => {
                    let Some(areas) = waiting.get_mut(&(job.source.id, name.clone())) else { return };
                    let (bounds, showing) = (Rect::around_all(&paths().collect::<Vec<_>>()), showing_of(job, feature));
                    let own = areas.extract_if(.., |area| bounds.contains(area.at) && area.named.showing == showing);
                    own.map(|area| vec![area.at]).collect()
                }
            };
            for path in paths.iter().filter(|path| Rect::around(path).intersects(&TILE)) {
                let claims = self.claims_on(feature, names, &name, &Rect::around(path).moved(id.origin()));
                let is_rival = |&other: &Point| (in_tile(other) - path[0]).abs().cmplt(RIVAL).all();
                let gives_way = job.is_detail() && feature.kind() == Some(Kind::Point) && earlier.iter().any(is_rival);
                for spell in spells::unclaimed(id, self.z == self.reader.plan.top_zoom, path, &claims) {
                    copies.add(feature, &names.selector.layer, &spell, gives_way);
                }
            }
        });
        Ok(copies)
    }

    /// Pixels at this zoom for one pixel of the stored tiles.
    fn scale(&self) -> f64 {
        world(self.z).width() / world(self.stored_zoom).width()
    }

    fn names(&self) -> impl Iterator<Item = (&'a Job, &'a NameFeatures)> + use<'a> {
        let z = self.z;
        self.reader.plan.jobs.iter().flat_map(move |job| job.hand_over.names_at(z).map(move |names| (job, names)))
    }

    /// Visits each feature once, with the first job whose names it is among, and the other named points before it.
    fn for_each_name(&self, tile: &Tile, mut visit: impl FnMut(&Job, &NameFeatures, &Feature, &[Point])) {
        for layer in tile.layers(|name| self.names().any(|(_, names)| names.selector.layer == name)).flatten() {
            let readers: Vec<_> = self.names().filter(|(_, names)| names.selector.layer == layer.name).collect();
            let (first_field, mut earlier) = (readers.first().and_then(|(_, names)| names.fields.first()), Vec::new());
            for feature in layer.features().flatten() {
                if let Some((job, names)) = readers.iter().find(|(_, names)| names.accepts(&feature)) {
                    visit(job, names, &feature, &earlier);
                } else if feature.kind() == Some(Kind::Point) && first_field.is_some_and(|it| feature.has(it)) {
                    earlier.extend(feature.start());
                }
            }
        }
    }

    fn claims_on(&self, feature: &Feature, among: &NameFeatures, name: &str, bounds: &Rect) -> Vec<(&Claim, Point)> {
        let jobs =
            self.names().filter(|(_, names)| names.selector.layer == among.selector.layer && names.accepts(feature));
        jobs.flat_map(|(job, _)| self.claims.on(job, name, &showing_of(job, feature), bounds)).collect()
    }
}

fn is_of_polygons(names: &NameFeatures) -> bool {
    names.geometries == [Kind::Polygon]
}

fn showing_of(job: &Job, feature: &Feature) -> Showing {
    job.source.sets.showing(|field| feature.get(field))
}
