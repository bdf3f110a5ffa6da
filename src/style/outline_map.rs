//! A plain map under the labels of a basemap: land, water, parks and borders, as its profile tells them.

use serde_json::{Value, json};

use crate::schema::{AreaKind, Construction, Profile, Selector, Surface};
use crate::stylesheet::{SOURCE, filter};

const LAND: &str = "#f5edd6";
const WATER: &str = "#d8e8ee";

/// Bottom to top, for the layers that the tileset `has`. Of the kinds that are lines, only the `labelled` ones are drawn.
pub fn layers(profile: &Profile, labelled: &[AreaKind], has: impl Fn(&str) -> bool) -> Vec<Value> {
    let polygons = |kind| profile.selectors(kind).iter().filter_map(|selectors| selectors.polygons.as_ref());
    let lines = |kind| {
        profile.selectors(kind).iter().flat_map(|selectors| selectors.lines.iter().chain(&selectors.outer_lines))
    };
    let fill = |colour: &str| json!({"fill-color": colour});
    let stroke = |(colour, width): (&str, f64)| json!({"line-color": colour, "line-width": width});
    let mut drawn: Vec<(&str, &Selector, Value)> = Vec::new();
    drawn.extend(profile.land.iter().map(|land| ("land", land, fill(LAND))));
    let (on_land, water): (Vec<_>, Vec<_>) =
        AreaKind::ALL.into_iter().partition(|it| it.rules().surface == Surface::Land);
    for kind in on_land {
        drawn.extend(polygons(kind).map(|polygons| (kind.name(), polygons, fill(kind.rules().paint.0))));
    }
    let water = profile.sea.iter().chain(water.into_iter().flat_map(polygons));
    drawn.extend(water.map(|water| ("water", water, fill(WATER))));
    for kind in AreaKind::made_by(Construction::Lines).filter(|kind| labelled.contains(kind)) {
        let lines = profile.selectors(kind).iter().flat_map(|selectors| &selectors.names);
        drawn.extend(lines.map(|lines| (kind.name(), lines, stroke(kind.rules().paint))));
    }
    for kind in AreaKind::levels().rev() {
        drawn.extend(lines(kind).map(|lines| (kind.name(), lines, stroke(kind.rules().paint))));
    }
    drawn.retain(|(_, selector, _)| has(&selector.layer));

    let paper = if profile.land.is_some() { WATER } else { LAND };
    let mut layers = vec![json!({"id": "background", "type": "background", "paint": {"background-color": paper}})];
    for (i, (what, selector, paint)) in drawn.into_iter().enumerate() {
        let is_fill = paint.get("fill-color").is_some();
        let geometry = json!(["==", ["geometry-type"], if is_fill { "Polygon" } else { "LineString" }]);
        let on_land = filter::has_values(&profile.maritime).map(filter::not);
        let filter = filter::all([geometry, filter::of_selector(selector)].into_iter().chain(on_land));
        layers.push(json!({
            "id": format!("{what}-{i}"), "type": if is_fill { "fill" } else { "line" },
            "source": SOURCE, "source-layer": selector.layer, "filter": filter, "paint": paint,
        }));
    }
    layers
}
