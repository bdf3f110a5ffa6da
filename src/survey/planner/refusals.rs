//! Why a tileset cannot be labelled as was asked.

use super::Planner;
use crate::error::{Error, Result};
use crate::message::{choices, list};
use crate::options::layer_and_fields;
use crate::survey::catalog::LayerInfo;
use crate::survey::{Basemap, SetFields};
use crate::tile::{Kind, LabelLayer};

impl<'a> Planner<'a> {
    pub fn check_input(&self) -> Result<()> {
        if self.catalog.readable_tiles == 0 {
            return Err(self.error(
                "none of its tiles is a readable vector tile",
                "give a tileset of Mapbox Vector Tiles, not MLT or raster",
            ));
        }
        // A layer of the user's own under one of these names would be replaced, and so lost.
        // This spares the wait where the sample or the metadata shows it. The writer tests every tile that it changes.
        for layer in LabelLayer::ALL.into_iter().filter(|layer| !self.options.labels_only && !layer.is_auxiliary()) {
            let Some(info) = self.catalog.layers.get(layer.name()) else { continue };
            let is_ours = LabelLayer::MARKS.iter().all(|&field| info.fields.contains_key(field));
            if !is_ours && (!info.kinds.is_empty() || !info.fields.is_empty()) {
                return Err(self.archive.foreign_layer(layer, None));
            }
        }
        if self.basemap.is_none() && !self.options.kinds.is_empty() {
            return Err(
                self.error("is of no known basemap schema, so it has no kinds", "drop `kinds`, or name its `schema`")
            );
        }
        let avoided =
            self.options.layers.values().chain(self.options.kind.values()).flat_map(|own| &own.avoid).flatten();
        self.options.avoid.iter().chain(avoided).try_for_each(|layer| self.layer(layer).map(drop))?;
        let grouped = self.options.group_by.iter().map(|spec| layer_and_fields(spec).0);
        for layer in self.options.layers.keys().map(String::as_str).chain(grouped) {
            let (info, settings) = (self.layer(layer)?, self.settings(layer));
            let sets = SetFields::configured(&settings).unwrap_or_default();
            // Areas that all last to this day have no end.
            let starts = sets.periods.iter().map(|[start, _]| start);
            let mut needed = settings.group_by.iter().chain(&sets.levels).chain(&sets.alternatives).chain(starts);
            if let Some(field) = needed.find(|field| !info.fields.contains_key(*field)) {
                return Err(self.no_such_field(layer, info, field));
            }
        }
        Ok(())
    }

    pub fn layer(&self, name: &str) -> Result<&'a LayerInfo> {
        let found = self.catalog.map_layers().find(|(known, _)| *known == name).map(|(_, info)| info);
        found.ok_or_else(|| {
            self.error(format!("has no layer {name}"), choices(name, self.catalog.map_layers().map(|layer| layer.0)))
        })
    }

    /// Of a list of name fields one must exist, because a list is for names that may be absent. Filters need all theirs.
    pub fn check_fields(&self, layer: &str, fields: &[String]) -> Result<()> {
        let info = self.layer(layer)?;
        let borrowed: Vec<&LayerInfo> =
            self.naming.name_layers(layer).into_iter().filter_map(|points| self.catalog.layers.get(points)).collect();
        let has = |field: &String| [info].iter().chain(&borrowed).any(|info| info.fields.contains_key(field));
        let is_list = info.kinds.contains_key(&Kind::Polygon) && fields.iter().any(has);
        let filter = self.settings(layer).filter;
        match fields.iter().filter(|_| !is_list).chain(filter.keys()).find(|field| !has(field)) {
            Some(field) => Err(self.no_such_field(layer, info, field)),
            None => Ok(()),
        }
    }

    fn no_such_field(&self, layer: &str, info: &LayerInfo, field: &str) -> Error {
        self.error(format!("layer {layer} has no field {field}"), choices(field, info.fields.keys()))
    }

    pub fn nothing_to_label(&self) -> Error {
        if let Some(Basemap { schema, .. }) = self.basemap {
            let cause = format!("nothing to label: it is of the schema {schema}, but lacks the layers for these kinds");
            return self.error(cause, "choose other `kinds`, or label its layers as they are with `schema` none");
        }
        let with_polygons = self.catalog.map_layers().filter(|(_, info)| info.kinds.contains_key(&Kind::Polygon));
        let described: Vec<String> =
            with_polygons.map(|(name, info)| format!("{name} (fields: {})", list(info.fields.keys()))).collect();
        if described.is_empty() {
            let layers = list(self.catalog.map_layers().map(|(name, _)| name));
            return self.error(
                format!("nothing to label: it has no polygons and no lines with side names (layers: {layers})"),
                "give a tileset with named areas",
            );
        }
        let cause = format!("nothing to label: no named polygons in {}", list(described));
        self.error(cause, "choose a field with `area` LAYER=FIELD, or take names from points with `names_from`")
    }

    pub fn error(&self, cause: impl std::fmt::Display, cure: impl std::fmt::Display) -> Error {
        Error::mismatch(self.archive.path(), cause, cure)
    }
}
