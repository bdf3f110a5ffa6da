//! GeoJSON (RFC 7946) in and out.

use ::geojson::{Feature, GeoJson};
use serde_json::{Value, json};

use super::Figure;
use crate::geometry::{Point, Shape, signed_area};
use crate::schema::name_field;
use crate::tile::{lon_lat, mercator};

/// Every polygon in the text with its name, which may be empty, in pixels at `zoom`.
pub fn polygons(text: &str, zoom: u8) -> Result<Vec<(String, Shape)>, String> {
    let features = match text.parse().map_err(|cause| format!("is neither a tileset nor GeoJSON ({cause})"))? {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![Feature::from(geometry)],
    };
    let mut areas = Vec::new();
    for feature in features {
        let properties = feature.properties.unwrap_or_default();
        let name = match name_field(properties.keys().map(String::as_str)).map(|field| &properties[field]) {
            Some(Value::String(name)) => crate::text::tidy(name).unwrap_or_default(),
            Some(Value::Number(number)) => number.to_string(),
            _ => String::new(),
        };
        let polygons = match feature.geometry.map(geo::Geometry::try_from) {
            Some(Ok(geo::Geometry::Polygon(polygon))) => vec![polygon],
            Some(Ok(geo::Geometry::MultiPolygon(polygons))) => polygons.0,
            _ => Vec::new(),
        };
        for polygon in polygons {
            let rings = [polygon.exterior()]
                .into_iter()
                .chain(polygon.interiors())
                .enumerate()
                .map(|(i, ring)| projected(ring, i == 0, zoom));
            let shape = Shape::new(rings.collect::<Result<_, _>>()?);
            areas.extend((shape.bounds().extent() > 0.0).then(|| (name.clone(), shape)));
        }
    }
    Ok(areas)
}

fn projected(ring: &geo::LineString, outer: bool, zoom: u8) -> Result<Vec<Point>, String> {
    let project = |c: &geo::Coord| {
        let in_degrees = c.x.abs() <= 360.0 && c.y.abs() < 89.0;
        in_degrees
            .then(|| mercator([c.x, c.y], zoom))
            .ok_or_else(|| format!("has the coordinate {}, {}, which is off the map", c.x, c.y))
    };
    let mut points: Vec<Point> = ring.coords().map(project).collect::<Result<_, _>>()?;
    if (signed_area(&points) > 0.0) != outer {
        points.reverse();
    }
    Ok(points)
}

impl Figure {
    /// A LineString for each leader and a Point for each label.
    pub fn to_geojson(&self) -> String {
        let degrees =
            |p: &Point| lon_lat(*p / self.scale + self.origin, self.zoom).map(|value| (value * 1e9).round() / 1e9);
        let features = self.labels.iter().flat_map(|(name, leader)| {
            let line: Vec<[f64; 2]> = leader.points.iter().map(degrees).collect();
            let point = json!({"type": "Point", "coordinates": line.last()});
            [
                json!({"type": "Feature", "properties": {"name": name}, "geometry": {"type": "LineString", "coordinates": line}}),
                json!({"type": "Feature", "properties": {"name": name, "anchor": leader.side.anchor()}, "geometry": point}),
            ]
        });
        format!("{}\n", json!({"type": "FeatureCollection", "features": features.collect::<Vec<_>>()}))
    }
}
