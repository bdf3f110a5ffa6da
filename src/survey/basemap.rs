//! Recognises a basemap, and the options that its kinds answer for.

use super::Catalog;
use crate::options::{Options, layer_and_fields};
use crate::schema::{AreaKind, Makings, Profile};

pub struct Basemap {
    pub schema: String,
    pub profile: Profile,
}

impl Basemap {
    pub fn find(catalog: &Catalog, options: &Options) -> Option<Basemap> {
        let has_field =
            |layer: &str, field: &str| catalog.layers.get(layer).is_some_and(|info| info.fields.contains_key(field));
        let is_it = |(name, profile): &(String, Profile)| match &options.schema {
            Some(asked) => asked == name,
            None => profile.is_shown_by(has_field),
        };
        Profile::all(&options.schemas).into_iter().find(is_it).map(|(schema, profile)| Basemap { schema, profile })
    }

    /// Whether `layer` is labelled only by kinds, unless it is asked for.
    pub fn owns(&self, layer: &str) -> bool {
        let has_it = |makings: &Makings| {
            [&makings.polygons, &makings.lines].into_iter().flatten().any(|selector| selector.layer == layer)
        };
        self.profile.layers.iter().any(|own| own == layer) || self.profile.areas.values().flatten().any(has_it)
    }

    /// Whether `--callouts NAME` means some of the kinds.
    pub fn takes_callouts(&self, name: &str) -> bool {
        AreaKind::named(name).is_some() || self.with_polygons(name).next().is_some()
    }

    /// Whether `--names-from SPEC` asks for what the kinds do anyway.
    pub fn takes_names_from(&self, spec: &str) -> bool {
        let (layer, points) = layer_and_fields(spec);
        self.with_polygons(layer).flat_map(|makings| &makings.names).any(|names| points.contains(&names.layer))
    }

    /// Whether `--boundary SPEC` means the lines of the kinds, and not names that those lines carry.
    pub fn takes_boundary(&self, spec: &str) -> bool {
        let (layer, fields) = layer_and_fields(spec);
        let is_code = |field: &String| self.profile.sides.iter().flatten().any(|side| side == field);
        let mut lines = self.profile.areas.values().flatten().flat_map(|makings| &makings.lines);
        lines.any(|lines| lines.layer == layer) && fields.iter().all(is_code)
    }

    fn with_polygons<'a>(&'a self, layer: &'a str) -> impl Iterator<Item = &'a Makings> {
        let all = self.profile.areas.values().flatten();
        all.filter(move |makings| makings.polygons.as_ref().is_some_and(|polygons| polygons.layer == layer))
    }
}
