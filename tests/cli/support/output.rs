//! Reads a labelled MBTiles file with `mvt-reader` and `flate2`.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use geo::algorithm::buffer::{BufferStyle, LineCap};
use geo::{Area, BooleanOps, Buffer, Euclidean, Geometry, InterpolateLine, LineString, MultiPolygon, Point};
use mvt_reader::feature::Value as Stored;
use serde_json::{Map, Value, json};

use super::world::Key;

#[derive(PartialEq)]
pub struct Tiles(pub BTreeMap<Key, Vec<u8>>);

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub tile: Key,
    pub id: Option<u64>,
    pub tags: Map<String, Value>,
    /// In pixels at its tile's zoom.
    pub line: LineString,
}

pub fn inflate(stored: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    match stored.first() {
        Some(0x1f) => flate2::read::GzDecoder::new(stored).read_to_end(&mut bytes),
        Some(0x78) => flate2::read::ZlibDecoder::new(stored).read_to_end(&mut bytes),
        Some(0x28) => zstd::Decoder::new(stored).unwrap().read_to_end(&mut bytes),
        _ => return stored.to_vec(),
    }
    .unwrap();
    bytes
}

impl Tiles {
    pub fn read(path: &Path) -> Tiles {
        let db = rusqlite::Connection::open(path).unwrap();
        let mut rows = db
            .prepare(
                "SELECT zoom_level, tile_column, (1 << zoom_level) - 1 - tile_row, ifnull(tile_data, x'') FROM tiles",
            )
            .unwrap();
        let tiles = rows.query_map([], |row| Ok(((row.get(0)?, row.get(1)?, row.get(2)?), row.get(3)?))).unwrap();
        Tiles(tiles.map(Result::unwrap).collect())
    }

    /// The features of `layer` at zoom `z`.
    pub fn layer(&self, layer: &str, z: u8) -> Vec<Label> {
        let mut labels = Vec::new();
        for (&tile, stored) in self.0.iter().filter(|(key, _)| key.0 == z) {
            let reader = mvt_reader::Reader::new(inflate(stored)).unwrap();
            for found in reader.get_layer_metadata().unwrap().into_iter().filter(|found| found.name == layer) {
                for feature in reader.get_features(found.layer_index).unwrap() {
                    let points: Vec<geo::Coord<f32>> = match feature.geometry {
                        Geometry::MultiLineString(mut lines) if lines.0.len() == 1 => lines.0.remove(0).0,
                        Geometry::LineString(line) => line.0,
                        Geometry::MultiPoint(points) => vec![points.0[0].0],
                        other => panic!("{other:?}"),
                    };
                    let pixels =
                        |units: f32, tile: u32| (f64::from(units) / f64::from(found.extent) + f64::from(tile)) * 512.0;
                    let line = points.iter().map(|c| (pixels(c.x, tile.1), pixels(c.y, tile.2))).collect();
                    let mut tags: Map<String, Value> =
                        feature.properties.unwrap().into_iter().map(|(field, value)| (field, as_json(value))).collect();
                    tags.sort_keys();
                    labels.push(Label { tile, id: feature.id, tags, line });
                }
            }
        }
        labels
    }

    /// Area labels, less repeats.
    pub fn own(&self, z: u8) -> Vec<Label> {
        self.layer("label_area", z).into_iter().filter(|label| !label.tags.contains_key("repeat")).collect()
    }

    /// Of `own`, sorted.
    pub fn names(&self, z: u8) -> Vec<String> {
        let mut names: Vec<String> = self.own(z).iter().map(|label| label.name().into()).collect();
        names.sort();
        names
    }

    #[track_caller]
    pub fn only(&self, name: &str, z: u8) -> Label {
        let found: Vec<Label> = self.own(z).into_iter().filter(|label| label.name() == name).collect();
        assert_eq!(found.len(), 1, "{name} at zoom {z}: {found:?}");
        found[0].clone()
    }

    /// Those of the name, from west to east.
    pub fn letters(&self, name: &str, z: u8) -> Vec<Label> {
        let mut letters = self.layer("label_letter", z);
        letters.retain(|letter| letter.name() == name);
        letters.sort_by(|a, b| a.line[0].x.total_cmp(&b.line[0].x));
        letters
    }

    /// Each as its left and its right half.
    pub fn pairs(&self, z: u8) -> Vec<[Label; 2]> {
        let mut pairs: BTreeMap<u64, Vec<Label>> = BTreeMap::new();
        self.layer("label_boundary", z)
            .into_iter()
            .for_each(|half| pairs.entry(half.tags["pair"].as_u64().unwrap()).or_default().push(half));
        let ordered = |mut halves: Vec<Label>| {
            halves.sort_by_key(|half| half.tags["side"].to_string());
            assert_eq!(halves.iter().map(|half| &half.tags["side"]).collect::<Vec<_>>(), ["left", "right"]);
            halves.try_into().unwrap()
        };
        pairs.into_values().map(ordered).collect()
    }

    #[track_caller]
    pub fn assert_no_overlap(&self, z: u8) {
        let labels = [self.layer("label_area", z), self.layer("label_boundary", z)].concat();
        let boxes: Vec<MultiPolygon> = labels.iter().map(Label::text_box).collect();
        for (i, j) in (0..boxes.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            assert!(boxes[i].intersection(&boxes[j]).unsigned_area() < 1.0, "{:?} overlaps {:?}", labels[i], labels[j]);
        }
    }
}

fn as_json(value: Stored) -> Value {
    match value {
        Stored::String(text) => json!(text),
        Stored::Float(number) => json!(number),
        Stored::Double(number) => json!(number),
        Stored::Int(number) | Stored::SInt(number) => json!(number),
        Stored::UInt(number) => json!(number),
        Stored::Bool(flag) => json!(flag),
        Stored::Null => Value::Null,
    }
}

impl Label {
    /// The area's whole name.
    pub fn name(&self) -> &str {
        self.tags.get("full_name").unwrap_or(&self.tags["name"]).as_str().unwrap()
    }

    /// In the case in which it is drawn.
    pub fn text(&self) -> &str {
        self.tags.get("text").unwrap_or(&self.tags["name"]).as_str().unwrap()
    }

    /// In the case of the data.
    pub fn rows(&self) -> Vec<&str> {
        self.tags["name"].as_str().unwrap().lines().collect()
    }

    pub fn overruns(&self) -> bool {
        self.tags.contains_key("overrun")
    }

    pub fn number(&self, field: &str) -> f64 {
        self.tags[field].as_f64().unwrap()
    }

    pub fn mid(&self) -> Point {
        Euclidean.point_at_ratio_from_start(&self.line, 0.5).unwrap()
    }

    /// In degrees from the horizontal.
    pub fn tilt(&self) -> f64 {
        let chord = self.line.0[self.line.0.len() - 1] - self.line.0[0];
        chord.y.abs().atan2(chord.x.abs()).to_degrees()
    }

    /// The line, as high as all rows.
    pub fn full_box(&self) -> MultiPolygon {
        let height = self.number("size") * (1.2 * self.rows().len() as f64 - 0.2);
        self.line.buffer_with_style(BufferStyle::new(height / 2.0).line_cap(LineCap::Butt))
    }

    /// Without the half em at each end, and each row only as wide as it is.
    pub fn text_box(&self) -> MultiPolygon {
        if self.rows().len() > 1 {
            return self.row_boxes();
        }
        let (margin, length) = (self.number("size") / 2.0, geo::Length::length(&Euclidean, &self.line));
        let at = |i: i32| {
            Euclidean
                .point_at_distance_from_start(&self.line, margin + (length - 2.0 * margin) * f64::from(i) / 16.0)
                .unwrap()
        };
        Label { line: (0..=16).map(at).collect(), ..self.clone() }.full_box()
    }

    fn row_boxes(&self) -> MultiPolygon {
        let font = ttf_parser::Face::parse(notosans::REGULAR_TTF, 0).unwrap();
        let advance = |c: char| font.glyph_index(c).and_then(|glyph| font.glyph_hor_advance(glyph)).unwrap();
        let em = u32::from(font.units_per_em());
        let (size, rows, chord) = (self.number("size"), self.rows(), self.line.0[1] - self.line.0[0]);
        let along = chord / chord.x.hypot(chord.y);
        let row = |(i, text): (usize, &&str)| {
            let ems: f64 = text.chars().map(|c| f64::from(24 * u32::from(advance(c)) / em) / 24.0).sum();
            let down = 1.2 * size * (i as f64 - (rows.len() - 1) as f64 / 2.0);
            let middle = self.mid().0 + geo::coord! {x: -along.y, y: along.x} * down;
            let line = LineString::from_iter([-0.5, 0.5].map(|end| middle + along * end * ems * size));
            line.buffer_with_style(BufferStyle::new(size / 2.0).line_cap(LineCap::Butt))
        };
        rows.iter().enumerate().flat_map(row).collect()
    }

    /// To within the rounding of the tiles.
    pub fn is_inside(&self, area: &impl Buffer<Scalar = f64>) -> bool {
        self.full_box().difference(&area.buffer(0.25)).unsigned_area() < 0.01
    }
}
