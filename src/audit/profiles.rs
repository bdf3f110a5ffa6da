//! The keys under `schemas` in a config file.

use super::Audit;
use crate::message::choices;
use crate::schema::{AreaKind, Construction, KindSelectors, Profile, Selector};
use crate::survey::Basemap;
use crate::tile::Kind;

impl Audit<'_> {
    pub(super) fn check_profiles(&mut self) {
        for (name, profile) in &self.plan.options().schemas {
            let table = format!("schemas.{name}");
            match &self.plan.basemap {
                Some(basemap) if basemap.schema == *name => self.check_profile(&table, profile, basemap),
                other => {
                    let found =
                        other.as_ref().map_or("no known schema".into(), |it| format!("the schema {}", it.schema));
                    self.note(&table, format!("the tileset is taken to be of {found}; see its signs, or --schema"));
                    self.check_signs(&table, &profile.signs);
                }
            }
        }
    }

    fn check_profile(&mut self, table: &str, profile: &Profile, basemap: &Basemap) {
        let Profile { signs, layers, fields, sea, land, maritime, claimed, sides, code, capitals, areas, replace } =
            profile;
        let key = |key: &str| format!("{table}.{key}");
        self.check_signs(table, signs);
        for layer in layers {
            self.has_layer(&key("layers"), layer);
        }
        let of_kinds = self.jobs(|job| job.kind.is_some());
        fields.iter().for_each(|field| self.mentions.field_of_jobs(&key("fields"), &of_kinds, field));
        for (name, selector, geometry) in
            [("sea", sea, &[Kind::Polygon]), ("land", land, &[Kind::Polygon]), ("capitals", capitals, &[Kind::Point])]
        {
            selector.iter().for_each(|selector| self.check_selector(&key(name), selector, geometry));
        }
        if capitals.is_some() && self.plan.styling.is_none() {
            self.note(key("capitals"), "only a style draws capitals; add --style");
        }

        let layers_of = |kinds: &[AreaKind], selectors: fn(&KindSelectors) -> Vec<&Selector>| {
            let all = kinds.iter().flat_map(|&kind| basemap.profile.selectors(kind)).flat_map(selectors);
            all.map(|selector| selector.layer.clone()).collect::<Vec<_>>()
        };
        let lines = layers_of(&Vec::from_iter(AreaKind::levels()), |it| it.lines.iter().collect());
        for (field, values) in maritime {
            let selector = Selector { filter: [(field.clone(), values.clone())].into(), ..Selector::default() };
            self.mentions.features(&key("maritime"), lines.clone(), &selector, &[]);
        }
        claimed.iter().for_each(|field| self.mentions.field(&key("claimed"), lines.clone(), field));
        sides.iter().flatten().for_each(|field| self.mentions.field(&key("sides"), lines.clone(), field));
        let points = layers_of(&[AreaKind::Country], |it| it.names.iter().collect());
        code.iter().for_each(|field| self.mentions.field(&key("code"), points.clone(), field));
        let of_borders = [("maritime", !maritime.is_empty()), ("sides", sides.is_some()), ("code", code.is_some())];
        for (name, _) in of_borders.into_iter().filter(|given| given.1) {
            if !of_kinds.iter().any(|job| job.kind.is_some_and(AreaKind::is_level)) {
                self.note(key(name), "no country, state or town is labelled; see --kinds");
            }
        }

        for (&kind, entries) in areas {
            entries.iter().for_each(|entry| self.check_entry(&key(&format!("areas.{kind}")), kind, entry));
        }
        if !replace.is_empty() && !Profile::is_built_in(&basemap.schema) {
            self.note(key("replace"), "a new schema has no built-in entries; drop it");
        }
        for kind in replace.iter().filter(|kind| !areas.contains_key(kind)) {
            self.note(
                key("replace"),
                format!("it leaves nothing of the kind {kind}; add areas.{kind}, or use --kinds -{kind}"),
            );
        }
    }

    fn check_entry(
        &mut self,
        table: &str,
        kind: AreaKind,
        KindSelectors { lines, outer_lines, polygons, names, also_named }: &KindSelectors,
    ) {
        if self
            .plan
            .job_for(kind)
            .is_none_or(|_| !kind.is_level() && self.jobs(|job| job.kind == Some(kind)).is_empty())
        {
            self.note(table, self.unlabelled_kind(kind));
        } else if names.is_empty() && lines.is_none() && outer_lines.is_none() && polygons.is_none() {
            self.note(table, "an entry is empty; give it names");
        }
        let of_names: &[Kind] = match kind.rules() {
            rules if matches!(rules.construction, Construction::Channels | Construction::Lines) => &[Kind::Line],
            rules if rules.is_lake() => &[Kind::Point, Kind::Line],
            _ => &[Kind::Point],
        };
        for (name, selector, geometry) in [
            ("lines", lines, &[Kind::Line]),
            ("outer-lines", outer_lines, &[Kind::Line]),
            ("polygons", polygons, &[Kind::Polygon]),
        ] {
            selector.iter().for_each(|selector| self.check_selector(&format!("{table}.{name}"), selector, geometry));
        }
        names.iter().for_each(|selector| self.check_selector(&format!("{table}.names"), selector, of_names));
        for selector in also_named {
            self.check_selector(&format!("{table}.also-named"), selector, &[Kind::Point, Kind::Line]);
        }
    }

    fn check_selector(&mut self, setting: &str, selector: &Selector, geometries: &'static [Kind]) {
        if !self.has_layer(setting, &selector.layer) {
            return;
        }
        self.mentions.features(setting, vec![selector.layer.clone()], selector, geometries);
        let Some(area) = &selector.area else { return };
        if setting.ends_with(".names") && area.unit > 0.0 {
            self.mentions.field(setting, vec![selector.layer.clone()], &area.field);
        } else {
            self.note(format!("{setting}.area"), "only names state an area, in a unit above 0; correct or drop it");
        }
    }

    /// One list that the tileset has whole excuses the others.
    fn check_signs(&mut self, table: &str, signs: &[Vec<String>]) {
        let (setting, catalog) = (format!("{table}.signs"), self.mentions.catalog());
        let all =
            catalog.map_layers().flat_map(|(layer, info)| info.fields.keys().map(move |it| format!("{layer}.{it}")));
        let known: Vec<String> = all.collect();
        let missing: Option<Vec<&String>> =
            signs.iter().map(|list| list.iter().find(|it| !known.contains(it))).collect();
        for sign in missing.into_iter().flatten() {
            self.note(&setting, format!("the tileset has no LAYER.FIELD {sign}; {}", choices(sign, &known)));
        }
    }

    fn has_layer(&mut self, setting: &str, layer: &str) -> bool {
        let known: Vec<&str> = self.mentions.catalog().map_layers().map(|(name, _)| name).collect();
        if !known.contains(&layer) {
            self.note(setting, format!("the tileset has no layer {layer}; {}", choices(layer, &known)));
        }
        known.contains(&layer)
    }
}
