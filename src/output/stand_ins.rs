//! Copies of the features from which a style draws the names of areas, for as long as no label of ours does.
//!
//! The input's layers must stay as they are, and a filter cannot tell where we have a label. So a merged style leaves
//! these features out, and draws the copies instead. Names change hands at whole zooms, the only ones that a filter sees.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::feature::number;
use super::takeovers::{StandIn, Takeovers};
use crate::areas::{Area, MapReader};
use crate::error::Result;
use crate::geometry::{Point, Rect, clip};
use crate::layout::{Layout, Takeover, TileLabels};
use crate::parallel;
use crate::schema::{Construction, Surface};
use crate::stitch::{Stitched, name_in};
use crate::stylesheet::{NameFeatures, SOURCE_FIELD_PREFIX};
use crate::survey::{Attributes, Job, Visibility};
use crate::tile::{Feature, Kind, LayerBuilder, TILE, Tile, TileId, TileRange, TileSet, Value, world};

/// `true` on the stand-in for a polygon, which is a point.
pub const FOR_POLYGON: &str = "for_polygon";
/// `true` where a point that has no stand-in comes before it in its layer, and is near enough to hide it.
pub const GIVES_WAY: &str = "gives_way";
/// A copied field of one of these names gets the prefix. Only labels have a `size`, and the rest are a stand-in's own.
pub const MOVED_FIELDS: [&str; 7] = ["layer", "zoom", "minzoom", "maxzoom", FOR_POLYGON, GIVES_WAY, "size"];

/// In pixels: a line is kept this far beyond its tile, so that a label near the seam has it to run on.
const BUFFER: f64 = 128.0;
/// In pixels: the labels of two points usually collide if they are nearer than this, across and down.
const RIVAL: Point = Point::new(72.0, 26.0);

/// The fields of some stand-ins, with their types.
pub type Fields = BTreeMap<String, &'static str>;

/// The stand-ins of one zoom.
pub struct StandIns<'a> {
    reader: &'a MapReader<'a>,
    z: u8,
    /// Less than `z` when that is deeper than the tileset goes.
    stored_zoom: u8,
    /// The tiles of zoom `z` that have lines with names of their own.
    with_courses: &'a TileSet,
    takeovers: Takeovers,
    style_labels: Option<TileLabels<'a>>,
    /// The areas that a style may label by their polygons and that have no label of ours, each with a point in it.
    unlabelled: BTreeMap<TileId, Vec<(Arc<Attributes>, Point)>>,
}

impl<'a> StandIns<'a> {
    pub fn new(reader: &'a MapReader<'a>, stitched: &'a Stitched) -> Self {
        let (z, with_courses) = (stitched.z, &stitched.observed.with_courses);
        let stored_zoom = reader.tiles.archive.stored_zoom(z);
        let style_labels = reader.plan.styling.as_ref().map(|styling| TileLabels::new(reader.plan, styling));
        StandIns {
            reader,
            z,
            stored_zoom,
            with_courses,
            takeovers: Takeovers::default(),
            style_labels,
            unlabelled: BTreeMap::new(),
        }
    }

    /// Goes on to the strip of `layout`.
    pub fn move_on(&mut self, layout: &Layout) {
        let (plan, z, strip) = (self.reader.plan, self.z, &layout.map.strip);
        self.takeovers.move_on(strip);
        self.unlabelled.retain(|tile, _| strip.may_still_meet(&tile.range().rect()));
        let has_polygons = |area: &&Area| plan.job(area.attributes.source).hand_over.names_at(z).any(is_of_polygons);
        let with_point = |area: &Area| {
            let at = area.shape.label_point()?;
            let (tile, shift) = TileId::holding(at, z)?;
            Some((tile, (area.attributes.clone(), at + shift - tile.origin())))
        };
        let found = parallel::over(layout.unnamed_areas().filter(has_polygons)).at_least(64).flat_map(with_point);
        found.into_iter().for_each(|(tile, area)| self.unlabelled.entry(tile).or_default().push(area));
    }

    pub fn add(&mut self, takeover: Takeover) {
        if self.reader.plan.job(takeover.named.source).hand_over.names_at(self.z).next().is_some() {
            self.takeovers.add(takeover, self.z);
        }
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
        tiles.extend(self.with_courses.in_columns(self.z, columns.clone()));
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

    pub fn of_tile(&self, id: TileId) -> Result<(LayerBuilder, Fields)> {
        let mut layer = (LayerBuilder::default(), Fields::new());
        let unlabelled = self.unlabelled.get(&id).map_or(&[][..], Vec::as_slice);
        let has_any = |stored: &TileId| {
            !unlabelled.is_empty() || self.with_courses.contains(id) || self.reader.name_tiles().contains(*stored)
        };
        let Some(stored) = id.range().ancestors(self.stored_zoom).first().filter(has_any) else { return Ok(layer) };
        let Some(tile) = self.reader.tiles.get(stored)? else { return Ok(layer) };
        let in_tile = |p: Point| (p + stored.origin()) * self.scale() - id.origin();
        let mut waiting = FxHashMap::<_, RTree<GeomWithData<[f64; 2], usize>>>::default();
        for (i, (named, at)) in unlabelled.iter().enumerate() {
            let key = (named.source, named.name.clone(), named.visibility.key());
            waiting.entry(key).or_default().insert(GeomWithData::new(at.to_array(), i));
        }
        let drawn =
            LazyCell::new(|| self.style_labels.as_ref().map(|it| it.drawn(&tile, self.z, self.scale(), |_| false)));
        let would_hide_capital = |name: &str| drawn.iter().any(|drawn| drawn.hidden_on_capitals().any(|it| it == name));
        self.for_each_name(&tile, |job, names, feature, earlier| {
            if is_of_polygons(names) && waiting.is_empty() {
                return;
            }
            let name = name_in(&job.source, feature, &names.fields).unwrap_or_default();
            if self.reader.corrector.hides_name(self.reader.plan, job, &name, feature.id(), self.z) {
                return;
            }
            let paths =
                || feature.paths().into_iter().flatten().map(|path| path.into_iter().map(in_tile).collect::<Vec<_>>());
            let paths: Vec<Vec<Point>> = match feature.kind() {
                Some(Kind::Point) => paths().flatten().filter(|&p| TILE.owns(p)).map(|p| vec![p]).collect(),
                Some(Kind::Line) => paths().flat_map(|line| clip::line(&line, &TILE.padded(BUFFER))).collect(),
                _ => {
                    let key = (job.source.id, name.clone(), visibility_of(job, feature).key());
                    let Some(areas) = waiting.get_mut(&key) else { return };
                    let bounds = Rect::around_all(&paths().collect::<Vec<_>>());
                    let mut own: Vec<usize> = areas.drain_in_envelope(bounds.envelope()).map(|it| it.data).collect();
                    own.sort();
                    own.into_iter().map(|i| vec![unlabelled[i].1]).collect()
                }
            };
            let is_top = self.z == self.reader.plan.top_zoom;
            for path in paths.iter().filter(|path| Rect::around(path).intersects(&TILE)) {
                let is_rival = |&other: &Point| (in_tile(other) - path[0]).abs().cmplt(RIVAL).all();
                let gives_way = job.is_detail() && feature.kind() == Some(Kind::Point) && earlier.iter().any(is_rival);
                let mut stand_ins =
                    self.takeovers.stand_ins((id, is_top), (&name, path), |it| self.acts_on(it, feature, names));
                // The label that hid it may have gone, so it is kept hidden for this zoom.
                if !stand_ins.is_empty() && job.construction() == Construction::Faces && would_hide_capital(&name) {
                    stand_ins.iter_mut().for_each(|it| it.from = it.from.max(self.z + 1));
                    stand_ins.retain(|it| is_top && it.until.is_none_or(|until| it.from < until));
                }
                for stand_in in stand_ins {
                    let tags = self.tags(feature, &names.selector.layer, &stand_in, gives_way);
                    layer.0.add(feature.id(), &stand_in.path, &tags);
                    tags.into_iter().for_each(|(field, value)| _ = layer.1.entry(field).or_insert(value.type_name()));
                }
            }
        });
        Ok(layer)
    }

    /// `feature` is of the input's `layer`.
    fn tags(&self, feature: &Feature, layer: &str, stand_in: &StandIn, gives_way: bool) -> Vec<(String, Value)> {
        let own = [
            Some(("layer", Value::Text(layer.into()))),
            Some(("zoom", number(self.z.into()))),
            Some(("minzoom", number(stand_in.from.into()))),
            stand_in.until.map(|zoom| ("maxzoom", number(zoom.into()))),
            (feature.kind() == Some(Kind::Polygon)).then_some((FOR_POLYGON, Value::Bool(true))),
            gives_way.then_some((GIVES_WAY, Value::Bool(true))),
        ];
        let moved = |field: &str| Some((format!("{SOURCE_FIELD_PREFIX}{field}"), feature.get(field)?.clone()));
        let moved: Vec<(String, Value)> = MOVED_FIELDS.into_iter().filter_map(moved).collect();
        let is_taken = |field: &str| MOVED_FIELDS.contains(&field) || moved.iter().any(|(new, _)| new == field);
        let copied =
            feature.tags().filter(|(field, _)| !is_taken(field)).map(|(field, value)| (field.into(), value.clone()));
        own.into_iter()
            .flatten()
            .map(|(field, value)| (field.into(), value))
            .chain(moved.clone())
            .chain(copied)
            .collect()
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

    /// Whether a takeover of its name acts on `feature`, which is `among` some name features.
    fn acts_on(&self, takeover: &Takeover, feature: &Feature, among: &NameFeatures) -> bool {
        let other = self.reader.plan.job(takeover.named.source);
        // A pond and the park round it often share a name, and one label serves both, if it is sure to be drawn.
        let serves_details = other.is_detail() && (other.is_styled() || other.surface() != Surface::Land);
        let mut jobs =
            self.names().filter(|(_, names)| names.selector.layer == among.selector.layer && names.accepts(feature));
        jobs.any(|(job, _)| {
            let is_alike = (other.kind.is_some() && other.kind == job.kind) || (serves_details && job.is_detail());
            (is_alike || other.source.id == job.source.id)
                && takeover.named.visibility.meets(&visibility_of(job, feature))
        })
    }
}

fn is_of_polygons(names: &NameFeatures) -> bool {
    names.geometries == [Kind::Polygon]
}

fn visibility_of(job: &Job, feature: &Feature) -> Visibility {
    job.source.sets.visibility(|field| feature.get(field))
}
