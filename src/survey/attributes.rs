//! What is kept of a feature, and the keys by which its pieces are known as one.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::classes::ClassNumber;
use super::ranking::Rank;
use super::short_forms::ShortFields;
use super::source::{Ids, Source, SourceId};
use super::{Corrected, Evidence, Visibility};
use crate::schema::{Class, is_like_a_name};
use crate::text;
use crate::tile::{Value, fingerprint};

/// What is known of an area, or of one side of a border line.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Attributes {
    pub source: SourceId,
    /// Empty if it has none.
    pub name: String,
    /// `None` if the name is the feature's own.
    pub evidence: Option<Evidence>,
    pub id: Option<u64>,
    pub class: Class,
    /// The class of the config file that it is in.
    pub class_number: Option<ClassNumber>,
    pub rank: Rank,
    /// A style that was merged before format version 3 draws this name itself, and must pass over its label.
    pub is_new_to_styles: bool,
    /// Pieces with equal keys that meet along a seam are one area.
    pub seam_key: u64,
    /// Separate areas with equal keys are parts of one feature.
    pub family_key: u64,
    /// Its keys come from an id or a group, and so features that share them and touch are one area.
    pub is_identified: bool,
    /// Equal within a set of those that are shown together.
    pub level: u64,
    pub visibility: Visibility,
    pub kept: Vec<(String, Value)>,
    /// Those of `Source::style_fields` that the feature which gave the name has.
    pub for_style: Vec<(String, Value)>,
    pub translations: Vec<String>,
    /// Of the name, the longest first.
    pub short_forms: Vec<String>,
    /// It holds at one zoom, and is set once the areas of that have come back from disk.
    #[serde(skip)]
    pub corrected: Option<Arc<Corrected>>,
}

impl Attributes {
    /// Its name, and those in other languages that a style may draw.
    pub fn all_names(&self) -> impl Iterator<Item = &String> {
        [&self.name].into_iter().chain(&self.translations).chain(self.names_for_style())
    }

    pub fn names_for_style(&self) -> impl Iterator<Item = &String> {
        self.for_style.iter().filter_map(|(field, value)| match value {
            Value::Text(text) if is_like_a_name(field) && !text.is_empty() => Some(text),
            _ => None,
        })
    }

    /// Whether the two are of one layer and level, and are ever shown together.
    pub fn is_in_set_of(&self, other: &Attributes) -> bool {
        (self.source, self.level) == (other.source, other.level) && self.visibility.meets(&other.visibility)
    }

    /// Roughly the bytes that it takes in memory.
    pub fn weight(&self) -> usize {
        const PER_TEXT: usize = 100;
        let texts = self.kept.len() + self.for_style.len() + self.translations.len() + self.short_forms.len();
        size_of::<Attributes>() + self.name.len() + PER_TEXT * texts
    }

    /// Adds the kept fields of `other` that these lack.
    pub fn keep_also(&mut self, other: &Attributes) {
        for (field, value) in &other.kept {
            if self.kept.iter().all(|(own, _)| own != field) {
                self.kept.push((field.clone(), value.clone()));
            }
        }
    }
}

impl Source {
    /// `tags` are the feature's, perhaps renamed.
    pub fn attributes<'a>(
        &self,
        name: String,
        id: Option<u64>,
        tags: impl Iterator<Item = (&'a str, &'a Value)> + Clone,
    ) -> Attributes {
        let (class_number, class) = self.class_of(|field| Some(tags.clone().find(|tag| tag.0 == field)?.1)).unzip();
        let (short_fields, group_by) =
            class.map_or((&self.short_fields, &self.group_by), |class| (&class.short_fields, &class.group_by));
        let is_new_to_styles = self.selector.since_format_3;
        let mut attributes =
            Attributes { source: self.id, name, id, class_number, is_new_to_styles, ..Attributes::default() };
        let mut telling: Vec<(&str, &Value)> = Vec::new();
        let of_all_tags = fingerprint(tags.inspect(|&(field, value)| {
            if group_by.iter().chain(self.sets.all()).any(|own| own == field) {
                telling.push((field, value));
            }
            attributes.short_forms.extend(short_fields.read(&attributes.name, field, value));
            self.keep_tag(&mut attributes, field, value);
        }));
        attributes.short_forms = ShortFields::ordered(attributes.short_forms);
        let get = |field: &str| telling.iter().find(|tag| tag.0 == field).map(|tag| tag.1);
        (attributes.level, attributes.visibility) = (self.sets.level(get), self.sets.visibility(get));
        let is_grouped = group_by.iter().any(|field| get(field).is_some());
        self.set_keys(&mut attributes, of_all_tags, &telling, is_grouped);
        attributes
    }

    fn keep_tag(&self, attributes: &mut Attributes, field: &str, value: &Value) {
        if self.style_fields.contains(field) {
            attributes.for_style.push((field.into(), value.clone()));
        }
        attributes.class = Class::of(field, value).unwrap_or(attributes.class);
        self.ranking.read(&mut attributes.rank, field, value);
        let translation = self.translations.matches(field).then(|| text::tidy(&value.to_string())).flatten();
        if self.keep.matches(field) || self.sets.all().any(|own| own == field) {
            // A style draws a translation as it is stored, so that must be as it was measured.
            let drawn = translation.clone().filter(|_| matches!(value, Value::Text(_))).map(Value::Text);
            attributes.kept.push((field.into(), drawn.unwrap_or_else(|| value.clone())));
        }
        attributes.translations.extend(translation.filter(|name| !text::is_too_long(name)));
    }

    /// `telling` are the tags that group features or tell sets apart.
    fn set_keys(&self, attributes: &mut Attributes, of_all_tags: u64, telling: &[(&str, &Value)], is_grouped: bool) {
        let in_source = |key: u64| key.wrapping_add(self.id.0 as u64);
        let with_id = |key: u64| attributes.id.map_or(key, |id| xxh3_64_with_seed(&id.to_le_bytes(), key));
        let by_tags = in_source(of_all_tags);
        // The name is part of every key, so that no feature is given another's.
        let by_name = xxh3_64_with_seed(attributes.name.as_bytes(), in_source(fingerprint(telling.iter().copied())));

        // Some producers write 0 for no id.
        let has_id =
            self.ids != Ids::Unreliable && attributes.id.is_some_and(|id| id != 0) && !attributes.name.is_empty();
        attributes.is_identified = is_grouped || has_id;
        attributes.family_key = match self.ids {
            _ if is_grouped => by_name,
            Ids::Unreliable => by_tags,
            _ => with_id(if has_id { by_name } else { by_tags }),
        };
        attributes.seam_key = if is_grouped || self.ids == Ids::Reliable { attributes.family_key } else { by_tags };
    }
}
