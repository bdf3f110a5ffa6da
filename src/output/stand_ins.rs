//! Copies of the features from which a style draws the names of areas, for as long as no label of ours does.
//!
//! The input's layers must stay as they are, and a filter cannot tell where we have a label. So a merged style leaves
//! these features out, and draws the copies instead. Names change hands at whole zooms, the only ones that a filter sees.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::claims::{Claim, Claims};
use super::feature::number;
use crate::archive::Archive;
use crate::areas::{Area, AreaId};
use crate::error::Result;
use crate::geometry::{Path, Point, Rect, clip};
use crate::layout::{Layout, Outcome};
use crate::stitch::name_of;
use crate::stylesheet::{NameFeatures, SOURCE_FIELD_PREFIX};
use crate::survey::{Attributes, Job, Plan};
use crate::tile::{Feature, Kind, LabelLayer, LayerBuilder, MAX_ZOOM, TILE, Tile, TileId, TileRange, Value, world};

/// A copied field of one of these names gets the prefix: all but the last are a stand-in's own, and only labels have that.
pub const MOVED_FIELDS: [&str; 5] = ["layer", "zoom", "minzoom", "maxzoom", "size"];
/// `true` on the stand-in for a polygon, which is a point.
pub const FOR_POLYGON: &str = "source:polygon";
/// In pixels: a line is kept this far beyond its tile, and is handed over in stretches of this length.
const BUFFER: f64 = 128.0;
const STRETCH: f64 = 16.0;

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

/// The stand-ins of one tile.
pub struct Copies {
    pub builder: LayerBuilder,
    /// With their types.
    pub fields: BTreeMap<String, &'static str>,
}

impl<'a> StandIns<'a> {
    pub fn new(archive: &'a Archive, plan: &'a Plan, layout: &Layout) -> Self {
        let z = layout.map.z;
        let unlabelled = |(id, area): (AreaId, &Area)| {
            let outcome = &layout.outcomes[id];
            let has_polygons = plan.job(area.attributes.source).hand_over.names_at(z).any(is_of_polygons);
            let is_unnamed = outcome.due_at(z).is_none() && !matches!(outcome, Outcome::SpokenFor);
            let at = (has_polygons && is_unnamed && area.stands_alone).then(|| middle(area))??;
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
            self.for_each_name(&tile, |_, names, feature| {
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
        let mut copies = Copies { builder: LayerBuilder::new(LabelLayer::Point.name()), fields: BTreeMap::new() };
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
        self.for_each_name(tile, |job, names, feature| {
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
                for (path, zooms) in self.spells(id, path, &claims) {
                    copies.add(id, feature, &names.selector.layer, &path, zooms);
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

    /// Visits each feature once, with the first job whose names it is among.
    fn for_each_name(&self, tile: &Tile, mut visit: impl FnMut(&Job, &NameFeatures, &Feature)) {
        for layer in tile.layers(|name| self.names().any(|(_, names)| names.selector.layer == name)).flatten() {
            let readers: Vec<_> = self.names().filter(|(_, names)| names.selector.layer == layer.name).collect();
            for feature in layer.features().flatten() {
                if let Some((job, names)) = readers.iter().find(|(_, names)| names.accepts(&feature)) {
                    visit(job, names, &feature);
                }
            }
        }
    }

    fn claims_on(&self, feature: &Feature, among: &NameFeatures, name: &str, bounds: &Rect) -> Vec<(&Claim, Point)> {
        let jobs =
            self.names().filter(|(_, names)| names.selector.layer == among.selector.layer && names.accepts(feature));
        jobs.flat_map(|(job, _)| self.claims.on(job, name, &showing_of(job, feature), bounds)).collect()
    }

    /// The parts of `path` that no claim covers, each with the zooms for which that lasts.
    fn spells(&self, tile: TileId, path: &[Point], claims: &[(&Claim, Point)]) -> Vec<(Vec<Point>, Spell)> {
        /// A line is cut anew for this many zooms after the last claim starts. What is cut out then is short.
        const LINE_ZOOMS: u8 = 3;
        let last_start = claims.iter().map(|(claim, _)| claim.minzoom.ceil() as u8).fold(self.z, u8::max);
        let last = match (self.z == self.plan.top_zoom && !claims.is_empty(), path.len()) {
            (false, _) => self.z,
            (true, 1) => MAX_ZOOM,
            (true, _) => last_start.saturating_add(LINE_ZOOMS).min(MAX_ZOOM),
        };
        let (mut ended, mut going): (Vec<_>, Vec<(Vec<Point>, Spell)>) = (Vec::new(), Vec::new());
        for zoom in self.z..=last {
            let scale = f64::from(zoom - self.z).exp2();
            let is_covered = |p: Point| {
                let due = claims.iter().filter(|(claim, _)| claim.minzoom <= zoom.into());
                due.into_iter().any(|(claim, shift)| claim.covers(p + tile.origin() + *shift, scale))
            };
            let mut parts = if claims.is_empty() { vec![path.into()] } else { uncovered(path, is_covered) };
            let gone = going.extract_if(.., |(part, _)| !parts.contains(part));
            ended.extend(gone.map(|(part, spell)| (part, Spell { until: Some(zoom), ..spell })));
            parts.retain(|part| going.iter().all(|(other, _)| other != part));
            going.extend(parts.into_iter().map(|part| (part, Spell { from: zoom, until: None })));
        }
        ended.extend(going);
        ended
    }
}

#[derive(Clone, Copy)]
struct Spell {
    from: u8,
    until: Option<u8>,
}

impl Copies {
    fn add(&mut self, tile: TileId, feature: &Feature, layer: &str, path: &[Point], spell: Spell) {
        let own = [
            Some(("layer", Value::Text(layer.into()))),
            Some(("zoom", number(tile.z.into()))),
            Some(("minzoom", number(spell.from.into()))),
            spell.until.map(|zoom| ("maxzoom", number(zoom.into()))),
            (feature.kind() == Some(Kind::Polygon)).then_some((FOR_POLYGON, Value::Bool(true))),
        ];
        let moved = MOVED_FIELDS.map(|field| Some((format!("{SOURCE_FIELD_PREFIX}{field}"), feature.get(field)?)));
        let is_taken = |field: &str| {
            MOVED_FIELDS.contains(&field) || field == FOR_POLYGON || moved.iter().flatten().any(|(new, _)| new == field)
        };
        let tags = || {
            let own = own.iter().flatten().map(|(field, value)| (*field, value));
            let moved = moved.iter().flatten().map(|(field, value)| (field.as_str(), *value));
            own.chain(moved).chain(feature.tags().filter(|(field, _)| !is_taken(field)))
        };
        for (field, value) in tags() {
            if !self.fields.contains_key(field) {
                self.fields.insert(field.into(), value.type_name());
            }
        }
        self.builder.add(feature.id(), path, tags());
    }
}

fn is_of_polygons(names: &NameFeatures) -> bool {
    names.geometries == [Kind::Polygon]
}

fn showing_of(job: &Job, feature: &Feature) -> crate::survey::Showing {
    job.source.sets.showing(|field| feature.get(field))
}

/// Where MapLibre would label it. In a small area any inner point does, and costs far less.
fn middle(area: &Area) -> Option<Point> {
    const SMALL: f64 = 24.0;
    let pole = (area.shape.bounds().extent() > SMALL).then(|| area.shape.pole()).flatten();
    pole.or_else(|| area.shape.inner_points(1).next())
}

/// A point if it is not covered, or the stretches of a line that are not.
fn uncovered(points: &[Point], is_covered: impl Fn(Point) -> bool) -> Vec<Vec<Point>> {
    let Some(path) = Path::new(points.into()) else {
        return if points.iter().any(|&p| is_covered(p)) { Vec::new() } else { vec![points.into()] };
    };
    let stations: Vec<(f64, bool)> = path.stations(STRETCH).map(|along| (along, is_covered(path.at(along)))).collect();
    let half = path.length() / stations.len() as f64 / 2.0;
    let free = stations.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1);
    free.map(|run| path.slice((run[0].0 - half).max(0.0), (run[run.len() - 1].0 + half).min(path.length()))).collect()
}
