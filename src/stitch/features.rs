//! The wanted features of one tile, as they are stored: not yet cut to the tile.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Reason;
use super::dissolve::dissolve;
use super::rings::{self, Polygon};
use crate::geometry::{Point, Rect};
use crate::schema::{Class, codes, for_side, has_value};
use crate::survey::{Attributes, Role, Source};
use crate::text;
use crate::tile::{Fault, Feature, Kind, Layer, MAX_VERTICES, Tile, Value};

/// A point that labels keep off travels as a line of this length, in pixels.
const DOT: f64 = 1e-3;

/// A border line, and what is to its left and right. A line that bears a name has its own attributes in place of the left.
#[derive(Clone)]
pub struct Line {
    pub sides: Arc<[Attributes; 2]>,
    pub points: Vec<Point>,
}

impl Line {
    pub fn moved(&self, by: Point) -> Line {
        Line { sides: self.sides.clone(), points: self.points.iter().map(|&p| p + by).collect() }
    }
}

#[derive(Default)]
pub struct Features {
    pub polygons: Vec<(Arc<Attributes>, Polygon)>,
    pub lines: Vec<Line>,
    /// The pixels in one unit of the coarsest layer.
    pub unit: f64,
    pub skipped: BTreeMap<Reason, u64>,
    pub may_have_labels: bool,
}

/// The text of the first of `fields` that has any.
fn name_of(feature: &Feature, fields: &[String]) -> Option<String> {
    fields.iter().filter_map(|field| feature.get(field)).find_map(|value| match value {
        Value::Text(name) => text::tidy(name),
        Value::Bool(_) => None,
        number => Some(number.to_string()),
    })
}

/// The same for a feature of `source`, whose class may have fields that come first.
pub fn name_in(source: &Source, feature: &Feature, fields: &[String]) -> Option<String> {
    let of_class = source.class_of(|field| feature.get(field)).and_then(|(_, class)| name_of(feature, &class.fields));
    of_class.or_else(|| name_of(feature, fields))
}

impl Features {
    /// Squares of up to `placeholder` tile units stand for polygons too small to draw, and are left out.
    pub fn read(tile: &Tile, sources: &[&Source], placeholder: f64) -> Result<Features, Fault> {
        let mut features = Features { may_have_labels: tile.has_layer_named_for_labels(), ..Features::default() };
        let mut vertices = 0;
        for layer in tile.layers(|name| sources.iter().any(|source| source.selector.layer == name)) {
            let layer = layer?;
            features.unit = features.unit.max(layer.unit());
            let of_layer: Vec<_> = sources.iter().filter(|source| source.selector.layer == layer.name).collect();
            for feature in layer.features() {
                let Some(feature) = feature else {
                    features.skip(Reason::CorruptFeature);
                    continue;
                };
                let mut readers = of_layer.iter().filter(|source| source.selector.accepts(&feature)).peekable();
                vertices += readers.peek().map_or(0, |_| feature.vertices());
                if vertices > MAX_VERTICES {
                    return Err(Fault::TooLarge(format!("{MAX_VERTICES} vertices")));
                }
                for source in readers {
                    if let Err(reason) = features.add(&layer, &feature, source, placeholder) {
                        features.skip(reason);
                    }
                }
            }
        }
        dissolve(&mut features.polygons, features.unit);
        Ok(features)
    }

    fn skip(&mut self, reason: Reason) {
        *self.skipped.entry(reason).or_default() += 1;
    }

    fn add(&mut self, layer: &Layer, feature: &Feature, source: &Source, placeholder: f64) -> Result<(), Reason> {
        match (&source.role, feature.kind()) {
            (Role::Areas { fields, nameless_too }, Some(Kind::Polygon)) => {
                let name = name_in(source, feature, fields)
                    .or_else(|| nameless_too.then(String::new))
                    .ok_or(Reason::NoName)?;
                if text::is_too_long(&name) {
                    return Err(Reason::NameTooLong);
                }
                let paths = feature.paths().ok_or(Reason::CorruptFeature)?;
                let attributes = Arc::new(source.attributes(name, feature.id(), feature.tags()));
                for polygon in rings::polygons(paths, layer.version) {
                    if is_square(&polygon, (placeholder + 0.5) * layer.unit()) {
                        self.skip(Reason::Placeholder);
                    } else {
                        self.polygons.push((attributes.clone(), polygon));
                    }
                }
            }
            // A line without a name gets no label, but a name beside it may be taken for its own.
            (Role::Lines { fields }, Some(Kind::Line)) => {
                let name = name_in(source, feature, fields).unwrap_or_default();
                if text::is_too_long(&name) {
                    return Err(Reason::NameTooLong);
                }
                self.add_lines(
                    feature,
                    [source.attributes(name, feature.id(), feature.tags()), Attributes::default()],
                )?;
            }
            // A line without both names gets no pair, but text must still keep off it.
            (Role::Borders { sides }, Some(Kind::Line)) => {
                let side = |field: &String| {
                    let name = name_of(feature, std::slice::from_ref(field))
                        .filter(|name| !text::is_too_long(name) && !codes::is_code(field, name));
                    let tags: Vec<(String, &Value)> =
                        feature.tags().filter_map(|(key, value)| Some((for_side(key, field, sides)?, value))).collect();
                    source.attributes(
                        name.unwrap_or_default(),
                        None,
                        tags.iter().map(|(key, value)| (key.as_str(), *value)),
                    )
                };
                self.add_lines(feature, sides.each_ref().map(side))?;
            }
            (Role::Enclosure { codes, maritime, claimed, .. }, Some(Kind::Line)) => {
                let is_maritime = maritime.iter().any(|(field, values)| has_value(feature, field, values));
                let class = match is_maritime {
                    _ if claimed.as_ref().is_some_and(|field| feature.has(field)) => Class::Claim,
                    true => Class::Marine,
                    false => Class::Other,
                };
                let side = |side: usize| {
                    let code = codes.as_ref().and_then(|fields| name_of(feature, &fields[side..=side]));
                    let code = code.map(|code| codes::alpha3(&code)).unwrap_or_default();
                    Attributes { class, translations: Vec::new(), ..source.attributes(code, None, feature.tags()) }
                };
                self.add_lines(feature, [0, 1].map(side))?;
            }
            (Role::Obstacles { outlines }, Some(kind)) if *outlines || kind == Kind::Line => {
                // They have no attributes, and may be every road of a city.
                let of_source =
                    || Arc::new([(); 2].map(|()| Attributes { source: source.id, ..Attributes::default() }));
                let last = self.lines.last().filter(|line| line.sides[0].source == source.id);
                let sides = last.map_or_else(of_source, |line| line.sides.clone());
                let mut paths = feature.paths().ok_or(Reason::CorruptFeature)?;
                if kind == Kind::Point {
                    paths = paths.into_iter().flatten().map(|point| vec![point, point + Point::X * DOT]).collect();
                }
                self.lines.extend(paths.into_iter().map(|points| Line { sides: sides.clone(), points }));
            }
            (Role::Coast, Some(Kind::Polygon)) => {
                let attributes = Arc::new(source.attributes(String::new(), None, std::iter::empty()));
                let polygons = rings::polygons(feature.paths().ok_or(Reason::CorruptFeature)?, layer.version);
                self.polygons.extend(polygons.into_iter().map(|polygon| (attributes.clone(), polygon)));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_lines(&mut self, feature: &Feature, sides: [Attributes; 2]) -> Result<(), Reason> {
        let (sides, paths) = (Arc::new(sides), feature.paths().ok_or(Reason::CorruptFeature)?);
        self.lines.extend(paths.into_iter().map(|points| Line { sides: sides.clone(), points }));
        Ok(())
    }
}

fn is_square(polygon: &Polygon, largest_side: f64) -> bool {
    let [ring] = polygon.as_slice() else { return false };
    let bounds = Rect::around(ring.get(..5).unwrap_or_default());
    let size = bounds.size();
    ring.len() == 5
        && size.max_element() <= largest_side
        && size.min_element() >= size.max_element() / 2.0
        && ring.iter().all(|p| bounds.corners().contains(p))
}
