//! GeoJSON (RFC 7946) in and out.

use ::geojson::{Feature, GeoJson};
use serde_json::{Value, json};

use super::Figure;
use crate::geometry::{Point, Shape, signed_area};
use crate::message::printable_json;
use crate::schema::{NameChoice, name_field};
use crate::tile::{self, Row, lon_lat, mercator};

/// The poles are infinitely far away in Web Mercator.
const MAX_LATITUDE: f64 = 89.0;

/// Every polygon in the text with its name, which may be empty, in pixels at `zoom`.
pub fn polygons(text: &str, zoom: u8) -> Result<Vec<(String, Shape)>, String> {
    let features = match text.parse().map_err(|cause| format!("is neither a tileset nor GeoJSON ({cause})"))? {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![Feature::from(geometry)],
    };
    let rows: Vec<Row> = features.iter().map(row).collect();
    let chosen = NameChoice::among(&rows.iter().collect::<Vec<_>>(), |_| true).map(|choice| choice.field);
    let mut areas = Vec::new();
    for (feature, row) in features.into_iter().zip(&rows) {
        let value = chosen.as_ref().and_then(|field| row.get(field));
        let value = value.or_else(|| row.get(name_field(row.keys().map(String::as_str))?));
        let name = value.and_then(|value| crate::text::tidy(&value.to_string())).unwrap_or_default();
        let geometry = feature.geometry.and_then(|geometry| geometry.try_into().ok());
        for polygon in geometry.into_iter().flat_map(polygons_in) {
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

fn row(feature: &Feature) -> Row {
    let cell = |(field, value): (&String, &Value)| {
        let text = value.as_str().map(Into::into).or(value.as_number().map(ToString::to_string))?;
        Some((field.clone(), tile::Value::Text(text)))
    };
    feature.properties.iter().flatten().filter_map(cell).collect()
}

fn polygons_in(geometry: geo::Geometry) -> Vec<geo::Polygon> {
    match geometry {
        geo::Geometry::Polygon(polygon) => vec![polygon],
        geo::Geometry::MultiPolygon(polygons) => polygons.0,
        geo::Geometry::GeometryCollection(members) => members.into_iter().flat_map(polygons_in).collect(),
        _ => Vec::new(),
    }
}

fn projected(ring: &geo::LineString, outer: bool, zoom: u8) -> Result<Vec<Point>, String> {
    let project = |c: &geo::Coord| {
        // Files that were reprojected overshoot the poles by a rounding error.
        let in_degrees = c.x.abs() <= 360.0 && c.y.abs() < 90.001;
        in_degrees
            .then(|| mercator([c.x, c.y.clamp(-MAX_LATITUDE, MAX_LATITUDE)], zoom))
            .ok_or_else(|| format!("has the coordinate {}, {}, which is off the map", c.x, c.y))
    };
    let mut points: Vec<Point> = ring.coords().map(project).collect::<Result<_, _>>()?;
    if (signed_area(&points) > 0.0) != outer {
        points.reverse();
    }
    Ok(points)
}

impl Figure {
    /// A line for each leader and a Point for each label.
    pub fn to_geojson(&self) -> String {
        let features = self.labels.iter().flat_map(|(name, leader)| {
            let line = leader.points.iter().map(|p| lon_lat(*p / self.scale + self.origin, self.zoom));
            let parts = cut_at_antimeridian(&line.collect::<Vec<_>>());
            let point = json!({"type": "Point", "coordinates": parts.iter().flatten().last()});
            let line = match parts.as_slice() {
                [whole] => json!({"type": "LineString", "coordinates": whole}),
                _ => json!({"type": "MultiLineString", "coordinates": parts}),
            };
            [
                json!({"type": "Feature", "properties": {"name": name}, "geometry": line}),
                json!({"type": "Feature", "properties": {"name": name, "anchor": leader.side.anchor()}, "geometry": point}),
            ]
        });
        printable_json(&format!("{}\n", json!({"type": "FeatureCollection", "features": features.collect::<Vec<_>>()})))
    }
}

/// Parts that each keep within 180 degrees east and west (RFC 7946, 3.1.9).
fn cut_at_antimeridian(line: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let turn = |lon: f64| ((lon + 180.0) / 360.0).floor();
    let mut stops: Vec<[f64; 2]> = line.iter().take(1).copied().collect();
    for (a, b) in line.windows(2).map(|step| (step[0], step[1])) {
        let mut cuts: Vec<f64> = (turn(a[0].min(b[0])) as i32..turn(a[0].max(b[0])) as i32)
            .map(|turn| 180.0 + 360.0 * f64::from(turn))
            .collect();
        cuts.retain(|&lon| lon != a[0] && lon != b[0]);
        cuts.sort_by(|p, q| (p - a[0]).abs().total_cmp(&(q - a[0]).abs()));
        stops.extend(cuts.iter().map(|&lon| [lon, a[1] + (b[1] - a[1]) * (lon - a[0]) / (b[0] - a[0])]).chain([b]));
    }
    let turn_of = |step: &[[f64; 2]]| turn((step[0][0] + step[1][0]) / 2.0);
    let part = |steps: &[&[[f64; 2]]]| {
        let points = [steps[0][0]].into_iter().chain(steps.iter().map(|step| step[1]));
        points
            .map(|[lon, lat]| [lon - 360.0 * turn_of(steps[0]), lat].map(|value| (value * 1e9).round() / 1e9))
            .collect()
    };
    stops.windows(2).collect::<Vec<_>>().chunk_by(|a, b| turn_of(a) == turn_of(b)).map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_over_the_antimeridian_is_cut_there() {
        let eastward = cut_at_antimeridian(&[[170.0, 0.0], [178.0, 0.0], [182.0, 4.0]]);
        assert_eq!(eastward, [vec![[170.0, 0.0], [178.0, 0.0], [180.0, 2.0]], vec![[-180.0, 2.0], [-178.0, 4.0]]]);
        assert_eq!(cut_at_antimeridian(&[[-180.0, 0.0], [-190.0, 0.0]]), [[[180.0, 0.0], [170.0, 0.0]]]);
    }

    #[test]
    fn poles_heights_and_collections_are_read() {
        let cap = json!({"type": "Polygon", "coordinates": [[[0, -90, 5], [9, -90, 5], [9, -70, 5], [0, -90, 5]]]});
        let collection =
            json!({"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [0, 0]}, cap]});
        let areas = polygons(&collection.to_string(), 0).unwrap();
        assert!(areas.len() == 1 && areas[0].1.area().is_finite());
    }
}
