//! Copies of the features from which a style draws the names of areas, for as long as no label of ours does.
//!
//! The input's layers must stay as they are, and a filter cannot tell where we have a label. So a merged style leaves
//! these features out, and draws the copies instead. Names change hands at whole zooms, the only ones that a filter sees.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::claims::{Claim, Claims};
use super::copies::Copies;
use super::spells;
use crate::archive::Archive;
use crate::areas::{Area, AreaId};
use crate::error::Result;
use crate::geometry::{Point, Rect, clip};
use crate::layout::{Layout, Outcome};
use crate::stitch::name_of;
use crate::stylesheet::NameFeatures;
use crate::survey::{Attributes, Job, Plan, Showing};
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
    archive: &'a Archive,
    plan: &'a Plan,
    z: u8,
    /// Less than `z` when that is deeper than the tileset goes.
    stored_zoom: u8,
    pub claims: Claims<'a>,
    unlabelled: BTreeMap<TileId, Vec<Unlabelled>>,
}

impl<'a> StandIns<'a> {
    pub fn new(archive: &'a Archive, plan: &'a Plan, layout: &Layout) -> Self {
        let z = layout.map.z;
        let unlabelled = |(id, area): (AreaId, &Area)| {
            let outcome = &layout.outcomes[id];
            let has_polygons = plan.job(area.attributes.source).hand_over.names_at(z).any(is_of_polygons);
            let is_unnamed = outcome.due_at(z).is_none() && !matches!(outcome, Outcome::SpokenFor);
            let at = (has_polygons && is_unnamed && area.stands_alone).then(|| area.shape.label_point())??;
            let (tile, shift) = TileId::holding(at, z)?;
            Some((tile, Unlabelled { named: area.attributes.clone(), at: at + shift - tile.origin() }))
        };
        let found: Vec<_> = layout.map.areas.par_iter().with_min_len(256).filter_map(unlabelled).collect();
        let mut unlabelled = BTreeMap::<_, Vec<_>>::new();
        found.into_iter().for_each(|(tile, area)| unlabelled.entry(tile).or_default().push(area));
        let stored_zoom = archive.zooms().last().map_or(z, |&top| top.min(z));
        StandIns { archive, plan, z, stored_zoom, claims: Claims::new(plan, z), unlabelled }
    }

    pub fn stored_zoom(&self) -> u8 {
        self.stored_zoom
    }

    /// The tiles that may get any. `name_tiles` are the stored ones that have points or lines with names.
    pub fn tiles(&self, name_tiles: &[TileId]) -> Result<BTreeSet<TileId>> {
        let below = |&stored: &TileId| {
            let Some(tile) = self.open(stored)? else { return Ok(Vec::new()) };
            let (corner, mut found) = (stored.origin() * self.scale(), Vec::new());
            self.for_each_name(&tile, |_, names, feature, _| {
                let paths = feature.paths().filter(|_| !is_of_polygons(names)).into_iter().flatten();
                let bounds =
                    paths.map(|path| Rect::around(&path).intersection(&TILE).scaled(self.scale()).moved(corner));
                bounds.for_each(|bounds| found.extend(TileRange::covering(&bounds, self.z).tiles()));
            });
            Ok(found)
        };
        let mut tiles: BTreeSet<TileId> = self.unlabelled.keys().copied().collect();
        match self.names().any(|(_, names)| !is_of_polygons(names)) {
            false => {}
            true if self.z == self.stored_zoom => tiles.extend(name_tiles),
            true => tiles.extend(name_tiles.par_iter().map(below).collect::<Result<Vec<_>>>()?.into_iter().flatten()),
        }
        Ok(tiles)
    }

    /// `input` is the input's tile of this `id`, if the caller has it open.
    pub fn of_tile(&self, id: TileId, input: Option<&Tile>) -> Result<Copies> {
        let mut copies = Copies::new(id.z);
        let unlabelled = self.unlabelled.get(&id).map_or(&[][..], Vec::as_slice);
        let has_any = !unlabelled.is_empty() || self.names().any(|(_, names)| !is_of_polygons(names));
        let Some(stored) = id.range().ancestors(self.stored_zoom).first().filter(|_| has_any) else {
            return Ok(copies);
        };
        let opened = if input.is_none() { self.open(stored)? } else { None };
        let Some(tile) = input.or(opened.as_ref()) else { return Ok(copies) };

        let in_tile = |p: Point| (p + stored.origin()) * self.scale() - id.origin();
        let mut waiting = FxHashMap::<_, Vec<&Unlabelled>>::default();
        unlabelled.iter().for_each(|it| waiting.entry((it.named.source, it.named.name.clone())).or_default().push(it));
        self.for_each_name(tile, |job, names, feature, earlier| {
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
                for spell in spells::unclaimed(id, self.z == self.plan.top_zoom, path, &claims) {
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

    fn open(&self, id: TileId) -> Result<Option<Tile>> {
        self.archive.inflate(id, &self.archive.get(id)?.unwrap_or_default())
    }

    fn names(&self) -> impl Iterator<Item = (&'a Job, &'a NameFeatures)> + use<'a> {
        let z = self.z;
        self.plan.jobs.iter().flat_map(move |job| job.hand_over.names_at(z).map(move |names| (job, names)))
    }

    /// Visits each feature once, with the first job whose names it is among, and the other named points before it.
    fn for_each_name(&self, tile: &Tile, mut visit: impl FnMut(&Job, &NameFeatures, &Feature, &[Point])) {
        for layer in tile.layers(|name| self.names().any(|(_, names)| names.selector.layer == name)).flatten() {
            let readers: Vec<_> = self.names().filter(|(_, names)| names.selector.layer == layer.name).collect();
            let (first_field, mut earlier) = (readers.first().and_then(|(_, names)| names.fields.first()), Vec::new());
            for feature in layer.features().flatten() {
                if let Some((job, names)) = readers.iter().find(|(_, names)| names.accepts(&feature)) {
                    visit(job, names, &feature, &earlier);
                } else if feature.kind() == Some(Kind::Point) && first_field.is_some_and(|it| feature.get(it).is_some())
                {
                    earlier.extend(feature.paths().into_iter().flatten().flatten().next());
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
