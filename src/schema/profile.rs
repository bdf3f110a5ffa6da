//! Which lines, polygons and points make each kind of area in a basemap schema.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{AreaKind, FieldValues, Selector};
use crate::lenient::{filter, one_or_many};

/// As the name of a schema, says that a tileset is no basemap.
pub const NO_SCHEMA: &str = "none";

const BUILT_IN: [(&str, &str); 4] = [
    ("openmaptiles", include_str!("profiles/openmaptiles.toml")),
    ("protomaps", include_str!("profiles/protomaps.toml")),
    ("protomaps-3", include_str!("profiles/protomaps-3.toml")),
    ("shortbread", include_str!("profiles/shortbread.toml")),
];

/// `docs/basemaps.md` explains each key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Profile {
    /// A tileset is of the schema if it has every `LAYER.FIELD` of one of these lists.
    pub signs: Vec<Vec<String>>,
    /// The schema's own layers, which are labelled only as `areas` says.
    #[serde(deserialize_with = "one_or_many")]
    pub layers: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub fields: Vec<String>,
    pub sea: Option<Selector>,
    /// Gives the coast in place of `sea`.
    pub land: Option<Selector>,
    /// What marks a line as a limit at sea.
    #[serde(deserialize_with = "filter")]
    pub maritime: FieldValues,
    /// The field that only those lines have which are a border in one country's view alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed: Option<String>,
    /// The fields of a line that hold the codes of the countries to its left and right.
    pub sides: Option<[String; 2]>,
    /// The field of a country's point that holds its code.
    pub code: Option<String>,
    /// The points of countries' capitals, which no label may hide.
    pub capitals: Option<Selector>,
    pub areas: BTreeMap<AreaKind, Vec<KindSelectors>>,
    /// The kinds for which `areas` takes the place of the built-in entries.
    #[serde(deserialize_with = "one_or_many")]
    pub replace: Vec<AreaKind>,
}

/// One way in which a schema holds a kind of area.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct KindSelectors {
    /// The borders between two areas of the kind.
    pub lines: Option<Selector>,
    /// The borders of groups of them, such as counties for towns.
    pub outer_lines: Option<Selector>,
    pub polygons: Option<Selector>,
    /// In order of precedence.
    #[serde(deserialize_with = "one_or_many")]
    pub names: Vec<Selector>,
    /// Points and lines that bear the same names once more. They name nothing, but their labels are taken over too.
    #[serde(deserialize_with = "one_or_many", skip_serializing_if = "Vec::is_empty")]
    pub also_named: Vec<Selector>,
}

impl KindSelectors {
    /// Why it cannot make areas of `kind`.
    pub fn fault(&self, kind: AreaKind) -> Option<&'static str> {
        let has_lines = self.lines.is_some() || self.outer_lines.is_some();
        match (kind.is_level(), kind.has_polygons()) {
            (true, _) => self.polygons.as_ref().map(|_| "is made of lines; give it lines in place of polygons"),
            (_, true) => {
                (has_lines || self.polygons.is_none()).then_some("is made of polygons; give it those, and no lines")
            }
            _ => (has_lines || self.polygons.is_some()).then_some("has no outlines of its own; give it only names"),
        }
    }
}

impl Profile {
    /// The user's new schemas, then the built-in ones with the user's additions.
    pub fn all(users: &BTreeMap<String, Profile>) -> Vec<(String, Profile)> {
        let is_new = |(name, _): &(String, Profile)| !Profile::is_built_in(name);
        let built_in = BUILT_IN.iter().filter_map(|&(name, text)| {
            let profile: Profile = toml::from_str(text).ok()?;
            Some((name.to_owned(), profile.extended(users.get(name).cloned().unwrap_or_default())))
        });
        users.clone().into_iter().filter(is_new).chain(built_in).collect()
    }

    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|(known, _)| *known == name)
    }

    pub fn is_shown_by(&self, has_field: impl Fn(&str, &str) -> bool) -> bool {
        let is_there = |sign: &String| sign.split_once('.').is_some_and(|(layer, field)| has_field(layer, field));
        self.signs.iter().any(|signs| !signs.is_empty() && signs.iter().all(is_there))
    }

    pub fn selectors(&self, kind: AreaKind) -> &[KindSelectors] {
        self.areas.get(&kind).map_or(&[], Vec::as_slice)
    }

    fn extended(mut self, more: Profile) -> Profile {
        self.areas.retain(|kind, _| !more.replace.contains(kind));
        more.areas.into_iter().for_each(|(kind, selectors)| self.areas.entry(kind).or_default().extend(selectors));
        self.signs.extend(more.signs);
        self.layers.extend(more.layers);
        self.maritime.extend(more.maritime);
        Profile {
            fields: if more.fields.is_empty() { self.fields } else { more.fields },
            sea: more.sea.or(self.sea),
            land: more.land.or(self.land),
            claimed: more.claimed.or(self.claimed),
            sides: more.sides.or(self.sides),
            capitals: more.capitals.or(self.capitals),
            code: more.code.or(self.code),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_profiles_parse_and_read_only_their_own_layers() {
        for (name, text) in BUILT_IN {
            let profile: Profile = toml::from_str(text).unwrap_or_else(|error| panic!("{name}: {error}"));
            for selectors in profile.areas.values().flatten() {
                let mut selectors = selectors.names.iter().chain(&selectors.lines).chain(&selectors.polygons);
                assert!(selectors.all(|selector| profile.layers.contains(&selector.layer)), "{name}: {selectors:?}");
            }
        }
    }

    #[test]
    fn a_user_adds_to_a_kind_or_replaces_it() {
        let text = "replace = 'lake'\n[[areas.lake]]\n[[areas.park]]\nnames = { layer = 'graves' }";
        let all = Profile::all(&[("shortbread".into(), toml::from_str(text).unwrap())].into());
        let (_, profile) = all.iter().find(|(name, _)| name == "shortbread").unwrap();
        assert_eq!(profile.selectors(AreaKind::Lake), [KindSelectors::default()]);
        let name_layers = profile.selectors(AreaKind::Park).iter().map(|selectors| selectors.names[0].layer.as_str());
        assert_eq!(name_layers.collect::<Vec<_>>(), ["pois", "graves"]);
    }
}
