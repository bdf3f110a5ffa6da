//! Where the names of a layer's polygons come from, when the user has not said.

use std::collections::{BTreeMap, BTreeSet};

use super::catalog::{Catalog, LayerInfo};
use crate::options::{LayerOptions, Request};
use crate::schema::{self, NameChoice, is_like_a_name};
use crate::tile::{Kind, Row};

pub struct Naming<'a> {
    pub catalog: &'a Catalog,
    pub request: &'a Request,
    /// Its other layers are full of words that are no names, so there a field must also be called a name.
    pub is_basemap: bool,
}

impl<'a> Naming<'a> {
    /// The field that names the polygons themselves.
    pub fn of_polygons(&self, layer: &str) -> Option<NameChoice> {
        let info = self.catalog.layers.get(layer)?;
        // A layer that has points for its names has no others.
        let is_strict = self.is_basemap || !self.asked_layers(layer).is_empty() || self.known_layer(layer).is_some();
        let mut rows = info.rows(&[Kind::Polygon]);
        let LayerOptions { filter, group_by, .. } = self.request.settings(layer, None);
        let passes = |row: &&Row| {
            filter
                .iter()
                .all(|(field, values)| row.get(field).is_some_and(|own| values.iter().any(|text| own.reads_as(text))))
        };
        if rows.iter().any(passes) {
            rows.retain(passes);
        }
        let declared = || by_name_alone(info).filter(|_| self.catalog.may_hide(info, Kind::Polygon));
        let is_allowed = |field: &str| !is_strict || is_like_a_name(field);
        if group_by.is_empty() {
            return NameChoice::among(&rows, is_allowed).or_else(declared);
        }
        // A group is named by a field that is the same for all its members, or else by what groups it.
        let (groups, varying) = grouped(&rows, &group_by);
        let of_group = NameChoice::among(&groups, |field| is_allowed(field) && !varying.contains(field));
        of_group.or_else(|| (!is_strict).then(|| NameChoice { field: group_by[0].clone(), runners_up: Vec::new() }))
    }

    /// The field of a layer of name points or lines.
    pub fn of_name_layer(&self, info: &LayerInfo) -> Option<String> {
        let by_values = NameChoice::among(&info.rows(&[Kind::Point, Kind::Line]), |field| {
            !self.is_basemap || is_like_a_name(field)
        });
        by_values.or_else(|| by_name_alone(info)).map(|choice| choice.field)
    }

    pub fn of_lines(&self, info: &LayerInfo) -> Option<String> {
        let by_values = NameChoice::among(&info.rows(&[Kind::Line]), |field| !self.is_basemap || is_like_a_name(field));
        by_values.or_else(|| by_name_alone(info).filter(|_| self.catalog.may_hide(info, Kind::Line))).map(|it| it.field)
    }

    /// The layers that hold the names of a layer's polygons: as asked, or by a known schema if they have none.
    pub fn name_layers(&self, layer: &str) -> Vec<&'a str> {
        let mut layers = self.asked_layers(layer);
        let is_nameless = |info: &LayerInfo| {
            info.kinds.contains_key(&Kind::Polygon) && schema::name_field(info.fields_on(Kind::Polygon)).is_none()
        };
        if layers.is_empty() && self.catalog.layers.get(layer).is_some_and(is_nameless) {
            layers.extend(self.known_layer(layer));
        }
        layers
    }

    fn asked_layers(&self, layer: &str) -> Vec<&'a str> {
        let specs = self.request.names_from.iter().filter(|spec| spec.layer == layer);
        specs.flat_map(|spec| &spec.fields).map(String::as_str).collect()
    }

    fn known_layer(&self, layer: &str) -> Option<&'static str> {
        let has_names = |points: &str| self.catalog.layers.get(points).and_then(by_name_alone).is_some();
        schema::NAME_LAYERS
            .iter()
            .find(|(areas, points)| *areas == layer && has_names(points))
            .map(|(_, points)| *points)
    }
}

/// One row for each group, and the fields that differ within any.
fn grouped<'a>(rows: &[&'a Row], fields: &[String]) -> (Vec<&'a Row>, BTreeSet<&'a str>) {
    let (mut groups, mut varying) = (BTreeMap::new(), BTreeSet::new());
    for (i, &row) in rows.iter().enumerate() {
        let key: Vec<Option<String>> = fields.iter().map(|field| row.get(field).map(ToString::to_string)).collect();
        let loner = key.iter().all(Option::is_none).then_some(i);
        let first: &Row = groups.entry((key, loner)).or_insert(row);
        varying.extend(
            row.iter()
                .filter(|(field, value)| first.get(*field).is_some_and(|own| own != *value))
                .map(|tag| tag.0.as_str()),
        );
    }
    (groups.into_values().collect(), varying)
}

fn by_name_alone(info: &LayerInfo) -> Option<NameChoice> {
    let field = schema::name_field(info.fields.keys().map(String::as_str))?;
    Some(NameChoice { field: field.into(), runners_up: Vec::new() })
}
