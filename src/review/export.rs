//! The labels of one zoom, for a GIS or a drawing program.

use std::collections::BTreeMap;

use serde_json::{Map, Value as Json, json};

use super::labels::{LabelFeature, from_tiles};
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect, clip, polyline};
use crate::message::list;
use crate::output::Record;
use crate::schema::{Profile, Selector};
use crate::tile::{
    Feature, Kind, LabelLayer, MAX_LINE_PX, MAX_ZOOM, TILE, Tile, TileId, TileRange, Value, lon_lat, mercator, world,
};

const LAYERS: [LabelLayer; 5] =
    [LabelLayer::Area, LabelLayer::Line, LabelLayer::Boundary, LabelLayer::Callout, LabelLayer::Leader];
/// In pixels: the largest page that Illustrator has.
const LARGEST_PAGE: f64 = 16_383.0;
/// Past these, a GIS or a drawing program takes minutes to open the file.
const MOST_LABELS: usize = 200_000;
const MOST_VERTICES: usize = 3_000_000;
const SMALLER: &str = "give smaller --bounds, or a lower --zoom";

pub struct Export<'a> {
    archive: &'a Archive,
    pub(super) record: Record,
    zoom: u8,
    /// In the pixels of `zoom`. It may reach past the antimeridian.
    pub(super) view: Rect,
    pub(super) labels: Vec<LabelFeature>,
}

impl<'a> Export<'a> {
    /// The labels that are due at `zoom` and reach into `bounds`, which are west, south, east and north.
    pub fn new(archive: &'a Archive, zoom: u8, bounds: Option<[f64; 4]>) -> Result<Self> {
        let (record, zooms) = (Record::read(archive)?, archive.zooms());
        if !zooms.contains(&zoom) || zoom > MAX_ZOOM {
            let cure = format!("choose from {}", list(zooms.iter().map(u8::to_string)));
            return Err(Error::mismatch(archive.path(), format!("has no tiles at zoom {zoom}"), cure));
        }
        let view = view_of(bounds.unwrap_or(archive.covered_bounds()), zoom);
        Ok(Export { archive, record, zoom, view, labels: Vec::new() })
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    /// Visits what `read` makes of the tiles under `rect`, block by block, with the shift that takes it to the view.
    fn for_each_block<T>(
        &self,
        rect: &Rect,
        read: impl Fn(TileId, &Tile) -> Vec<T>,
        mut visit: impl FnMut(Vec<T>, Point) -> Result<()>,
    ) -> Result<()> {
        for shift in world(self.zoom).shifts() {
            let rect = rect.moved(-shift);
            for (block, _) in self.archive.blocks(self.zoom).filter(|(block, _)| block.rect().intersects(&rect)) {
                let range = TileRange::covering(&rect.intersection(&block.rect().padded(-1.0)), self.zoom);
                visit(from_tiles(self.archive, &range, &read)?, shift)?;
            }
        }
        Ok(())
    }

    fn read_labels(&mut self) -> Result<()> {
        let mut labels = Vec::new();
        let read = |id: TileId, tile: &Tile| LabelFeature::all_in(id, tile, &LAYERS);
        self.for_each_block(&self.view.padded(MAX_LINE_PX / 2.0), read, |mut found, shift| {
            found.iter_mut().flat_map(|label| &mut label.path).for_each(|p| *p += shift);
            // A label over the antimeridian of a whole world is there once.
            let copy = Rect::centred(self.view.centre(), Point::new(world(self.zoom).width(), f64::MAX));
            let is_in_view =
                |path: &[Point]| Rect::around(path).intersects(&self.view) && copy.owns(polyline::midpoint(path));
            labels.extend(found.into_iter().filter(|label| label.is_due_at(self.zoom) && is_in_view(&label.path)));
            self.refuse_if(labels.len() > MOST_LABELS, format!("has over {MOST_LABELS} labels"))
        })?;
        self.labels = labels;
        Ok(())
    }

    fn refuse_if(&self, is_too_large: bool, cause: String) -> Result<()> {
        let refusal =
            || Error::mismatch(self.archive.path(), format!("the view at zoom {} {cause}", self.zoom), SMALLER);
        if is_too_large { Err(refusal()) } else { Ok(()) }
    }

    /// A feature to a line, each with its label layer in `label_layer`.
    pub fn geojson(&mut self) -> Result<String> {
        self.read_labels()?;
        let degrees = |&p: &Point| lon_lat(p, self.zoom).map(|degrees| (degrees * 1e8).round() / 1e8);
        let feature = |label: &LabelFeature| {
            let mut properties =
                Map::from_iter(label.tags.iter().map(|(field, value)| (field.clone(), to_json(value))));
            properties.insert("label_layer".into(), label.layer.name().into());
            // Many areas have several labels, and a GIS takes a feature's own id for a unique key.
            properties.extend(label.id.map(|id| ("feature_id".into(), id.into())));
            let geometry = match &label.path[..] {
                [point] => json!({"type": "Point", "coordinates": degrees(point)}),
                line => json!({"type": "LineString", "coordinates": Vec::from_iter(line.iter().map(degrees))}),
            };
            json!({"type": "Feature", "properties": properties, "geometry": geometry}).to_string()
        };
        let features = Vec::from_iter(self.labels.iter().map(feature)).join(",\n");
        Ok(format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{features}\n]}}\n"))
    }

    pub fn svg(&mut self) -> Result<String> {
        let [width, height] = self.view.size().ceil().to_array();
        let cause = format!("is {width} by {height} px, and a page has at most {LARGEST_PAGE}");
        self.refuse_if(width.max(height) > LARGEST_PAGE, cause)?;
        self.read_labels()?;
        Ok(self.drawn(&self.outlines()?))
    }

    /// The features that the labelled areas are made of, by their layers.
    fn outline_selectors(&self) -> Vec<Selector> {
        let mut profiles = Profile::all(&self.record.options.schemas).into_iter();
        let profile =
            profiles.find(|(name, _)| Some(name) == self.record.schema.as_ref()).map(|it| it.1).unwrap_or_default();
        let mut selectors = Vec::from_iter(profile.land.clone().or(profile.sea.clone()));
        for layer in &self.record.layers {
            let of_kind = layer.kind.into_iter().flat_map(|kind| profile.selectors(kind));
            selectors.extend(of_kind.clone().filter(|_| layer.along_lines).flat_map(|it| it.names.clone()));
            selectors.extend(of_kind.flat_map(|it| [&it.lines, &it.polygons]).flatten().cloned());
            selectors.extend(layer.kind.is_none().then(|| Selector::all_of(&layer.layer)));
        }
        selectors
    }

    /// As lines, since the tiles cut every polygon.
    fn outlines(&self) -> Result<BTreeMap<String, Vec<Vec<Point>>>> {
        /// In pixels.
        const DETAIL: f64 = 0.1;
        let (selectors, mut outlines, mut vertices) = (self.outline_selectors(), BTreeMap::<_, Vec<_>>::new(), 0);
        let read = |id: TileId, tile: &Tile| {
            let mut lines = Vec::new();
            for layer in tile.layers(|name| selectors.iter().any(|it| it.layer == name)).flatten() {
                let is_wanted =
                    |feature: &Feature| selectors.iter().any(|it| it.layer == layer.name && it.accepts(feature));
                let runs = layer.features().flatten().filter(is_wanted).flat_map(|feature| within_tile(&feature));
                lines.extend(runs.map(|run| (layer.name.to_owned(), polyline::simplify(&run, DETAIL), id.origin())));
            }
            lines
        };
        self.for_each_block(&self.view, read, |lines, shift| {
            for (layer, line, origin) in lines {
                let runs = clip::line(&Vec::from_iter(line.iter().map(|&p| p + origin + shift)), &self.view);
                vertices += runs.iter().map(Vec::len).sum::<usize>();
                outlines.entry(layer).or_default().extend(runs);
            }
            self.refuse_if(vertices > MOST_VERTICES, format!("has outlines of over {MOST_VERTICES} vertices"))
        })?;
        Ok(outlines)
    }
}

/// A feature's lines or rings, less what lies outside its tile or along the tile's edge.
fn within_tile(feature: &Feature) -> Vec<Vec<Point>> {
    let is_within = |&a: &Point, &b: &Point| !(a.max(b).cmple(TILE.min) | a.min(b).cmpge(TILE.max)).any();
    let runs = |mut path: Vec<Point>| {
        path.extend(path.first().copied().filter(|_| feature.kind() == Some(Kind::Polygon)));
        Vec::from_iter(path.chunk_by(is_within).flat_map(|run| clip::line(run, &TILE)))
    };
    feature.paths().filter(|_| feature.kind() != Some(Kind::Point)).into_iter().flatten().flat_map(runs).collect()
}

/// An east that is less than the west lies across the antimeridian.
fn view_of([west, south, east, north]: [f64; 4], zoom: u8) -> Rect {
    /// In degrees, where the square world ends.
    const LAST_LATITUDE: f64 = 85.051_128;
    let corner = |lon: f64, lat: f64| mercator([lon, lat.clamp(-LAST_LATITUDE, LAST_LATITUDE)], zoom);
    Rect::new(corner(west, south), corner(if east < west { east + 360.0 } else { east }, north))
}

fn to_json(value: &Value) -> Json {
    match value {
        Value::Text(text) => json!(text),
        Value::Float(number) => json!(number),
        Value::Double(number) => json!(number),
        Value::Signed(number) => json!(number),
        Value::Unsigned(number) => json!(number),
        Value::Bool(flag) => json!(flag),
    }
}
