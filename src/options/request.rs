//! The options, checked and parsed once. Nothing after this reads `LAYER=FIELD` or `+town`.

use std::collections::BTreeSet;
use std::fmt;

use super::{Correction, LayerOptions, Options};
use crate::error::{Error, Result};
use crate::message::list;
use crate::schema::AreaKind;

#[derive(Clone)]
pub struct Request {
    pub options: Options,
    pub area: Vec<LayerSpec>,
    pub boundary: Vec<LayerSpec>,
    pub line: Vec<LayerSpec>,
    /// In a basemap, each may name a kind.
    pub callouts: Vec<LayerSpec>,
    /// The one field of each is the layer that holds the names.
    pub names_from: Vec<LayerSpec>,
    pub group_by: Vec<LayerSpec>,
    /// In a basemap, each may name a kind.
    pub rank: Vec<LayerSpec>,
    /// Those that are to be labelled.
    pub kinds: BTreeSet<AreaKind>,
    /// Those of the options, and then those of their files.
    pub corrections: Vec<Correction>,
}

/// `LAYER` or `LAYER=FIELD,...`.
#[derive(Clone)]
pub struct LayerSpec {
    pub layer: String,
    pub fields: Vec<String>,
}

impl Request {
    pub fn new(options: &Options) -> Result<Request> {
        options.validate()?;
        let is_whole = |text: &str, _: &LayerSpec| text.split(['=', ',']).all(|part| !part.trim().is_empty());
        let parse = |option: &str, form: &str, texts: &[String], is_valid: &dyn Fn(&str, &LayerSpec) -> bool| {
            let malformed = |text| Error::usage(format!("`{option}` takes {form}, not '{text}'"));
            let parse = |text: &String| Some(LayerSpec::parse(text)).filter(|spec| is_valid(text, spec));
            texts.iter().map(|text| parse(text).ok_or_else(|| malformed(text))).collect::<Result<Vec<_>>>()
        };
        let has_fields = |text: &str, spec: &LayerSpec| is_whole(text, spec) && !spec.fields.is_empty();
        Ok(Request {
            options: options.clone(),
            area: parse("area", "LAYER or LAYER=FIELD", &options.area, &is_whole)?,
            boundary: parse("boundary", "LAYER or LAYER=LEFT,RIGHT", &options.boundary, &is_whole)?,
            line: parse("line", "LAYER or LAYER=FIELD", &options.line, &is_whole)?,
            callouts: options.callouts.iter().map(|text| LayerSpec::parse(text)).collect(),
            names_from: parse("names_from", "AREA_LAYER=POINT_LAYER", &options.names_from, &|_, it| {
                it.fields.len() == 1
            })?,
            group_by: parse("group_by", "LAYER=FIELD,...", &options.group_by, &has_fields)?,
            rank: parse("rank", "LAYER=FIELD, or LAYER= for no rank", &options.rank, &|text, it| {
                text.contains('=') && !it.layer.is_empty()
            })?,
            kinds: kinds(&options.kinds)?,
            corrections: Correction::all_of(options)?,
        })
    }

    /// Those of the config file's tables, with any `group_by` or `rank` of the run in place of the layer's.
    pub fn settings(&self, layer: &str, kind: Option<AreaKind>) -> LayerOptions {
        let grouped = self.group_by.iter().rfind(|spec| spec.layer == layer).map(|spec| spec.fields.clone());
        let settings = self.options.settings(layer, kind, grouped);
        let means_it = |spec: &&LayerSpec| spec.layer == layer || kind.is_some_and(|kind| spec.layer == kind.name());
        LayerOptions {
            rank: self.rank.iter().rfind(means_it).map(|spec| spec.fields.clone()).or(settings.rank),
            ..settings
        }
    }
}

fn kinds(words: &[String]) -> Result<BTreeSet<AreaKind>> {
    let is_change = |word: &String| word.trim_start().starts_with(['+', '-']);
    let defaults = AreaKind::ALL.into_iter().filter(|kind| kind.rules().is_default);
    let mut wanted: BTreeSet<AreaKind> = defaults.filter(|_| words.iter().all(is_change)).collect();
    for word in words.iter().map(|word| word.trim()) {
        let known = list(AreaKind::ALL.map(AreaKind::name));
        let unknown = || Error::usage(format!("`kinds` has no kind '{word}'; choose from {known}"));
        let kind = AreaKind::named(word.trim_start_matches(['+', '-'])).ok_or_else(unknown)?;
        if word.starts_with('-') {
            wanted.remove(&kind);
        } else {
            wanted.insert(kind);
        }
    }
    Ok(wanted)
}

impl LayerSpec {
    pub fn of(layer: &str) -> LayerSpec {
        LayerSpec { layer: layer.into(), fields: Vec::new() }
    }

    fn parse(text: &str) -> LayerSpec {
        let (layer, fields) = text.split_once('=').unwrap_or((text, ""));
        let fields = fields.split(',').map(str::trim).filter(|field| !field.is_empty());
        LayerSpec { layer: layer.trim().into(), fields: fields.map(Into::into).collect() }
    }
}

impl fmt::Display for LayerSpec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let equals = if self.fields.is_empty() { "" } else { "=" };
        write!(f, "{}{equals}{}", self.layer, self.fields.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use AreaKind::{Lake, Park, Town, Waterway};

    #[test]
    fn signed_kinds_change_the_defaults_and_plain_ones_replace_them() {
        let changed = kinds(&["+town".into(), "-park".into()]).unwrap();
        assert_eq!(changed, AreaKind::ALL.into_iter().filter(|kind| ![Park, Waterway].contains(kind)).collect());
        assert_eq!(kinds(&["Lake".into(), "+town".into()]).unwrap(), [Lake, Town].into());
    }
}
