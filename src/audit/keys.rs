//! The keys that a user has given, and what each needs in order to act.

use serde::Serialize;
use serde_json::Value;

use super::needs::Need;
use crate::options::{LayerOptions, Options};
use crate::schema::AreaKind;
use crate::survey::Job;

/// A key of the run and one of a layer or kind need the same. The others act in any run, or name what they act on.
const NEEDS: [(&str, Need); 16] = [
    ("min-size max-size avoid", Need::AreaLabels),
    ("placement max-lines no-overrun short-fields repeat-zooms", Need::Outlines),
    ("no-hand-over", Need::AreaLabels),
    ("pair.size pair.spacing pair.slide pair.threshold pair.weights pair.curved pair.min-area", Need::Pairs),
    ("conform.weights conform.paths conform.bezier", Need::Conforming),
    ("keep fit-fields sets alternatives period", Need::Labels),
    ("uppercase no-uppercase letter-spacing", Need::OwnTypeface),
    ("font", Need::FontFiles),
    ("glyphs", Need::GlyphRanges),
    ("field", Need::NameField),
    ("filter", Need::Filtering),
    ("group-by", Need::Polygons),
    ("on-line", Need::Lines),
    ("priority", Need::Rivals),
    ("rank", Need::Ranking),
    ("min-zoom max-zoom", Need::AreaLabels),
];

/// For the run as a whole these mean something else, and the planner or `check_requests` answers for them.
const OTHER_IN_RUN: [&str; 4] = ["group-by", "rank", "min-zoom", "max-zoom"];
const LISTS_OF_FIELDS: [&str; 8] =
    ["keep", "fit-fields", "short-fields", "field", "group-by", "sets", "alternatives", "period"];

#[derive(Clone, Copy)]
pub enum Table<'a> {
    Run,
    Layer(&'a str),
    Kind(AreaKind),
}

/// A key whose value is not the default.
pub struct Setting<'a> {
    pub table: Table<'a>,
    /// The place of the table's class that has it, from 1.
    pub class: Option<usize>,
    pub key: String,
    pub value: Value,
}

pub fn given(options: &Options) -> Vec<Setting<'_>> {
    let of_run = [
        changed(Table::Run, "", options),
        changed(Table::Run, "pair.", &options.pair),
        changed(Table::Run, "conform.", &options.conform),
    ];
    let of_layers = options.layers.iter().map(|(layer, own)| with_classes(Table::Layer(layer), own));
    let of_kinds = options.kind.iter().map(|(&kind, own)| with_classes(Table::Kind(kind), own));
    of_run.into_iter().chain(of_layers).chain(of_kinds).flatten().collect()
}

fn with_classes<'a>(table: Table<'a>, settings: &LayerOptions) -> Vec<Setting<'a>> {
    let of_class =
        |(own, class)| changed(table, "", own).into_iter().map(move |it| Setting { class: Some(class), ..it });
    changed(table, "", settings).into_iter().chain(settings.class.iter().zip(1..).flat_map(of_class)).collect()
}

fn changed<'a, T: Serialize + Default>(table: Table<'a>, prefix: &str, settings: &T) -> Vec<Setting<'a>> {
    let [given, usual] = [settings, &T::default()].map(|it| serde_json::to_value(it).unwrap_or_default());
    let changed = given.as_object().into_iter().flatten().filter(|(key, value)| usual[key] != **value);
    changed
        .map(|(key, value)| Setting { table, class: None, key: format!("{prefix}{key}"), value: value.clone() })
        .collect()
}

impl Table<'_> {
    pub fn holds_for(self, job: &Job) -> bool {
        match self {
            Table::Run => true,
            Table::Layer(layer) => job.layer() == layer && job.has_polygons(),
            Table::Kind(kind) => job.kind == Some(kind),
        }
    }
}

impl Setting<'_> {
    pub fn name(&self) -> String {
        let class = self.class.map(|class| format!("class[{class}].")).unwrap_or_default();
        match (self.table, &self.key) {
            (Table::Run, key) if key == "pair.curved" => "--pair-straight".into(),
            (Table::Run, key) => format!("--{}", key.replace('.', "-")),
            (Table::Layer(layer), key) => format!("layers.{layer}.{class}{key}"),
            (Table::Kind(kind), key) => format!("kind.{kind}.{class}{key}"),
        }
    }

    pub fn need(&self) -> Option<Need> {
        let (_, need) = NEEDS.into_iter().find(|(keys, _)| keys.split(' ').any(|key| key == self.key))?;
        match (self.table, need) {
            (Table::Run, _) if OTHER_IN_RUN.contains(&self.key.as_str()) => None,
            (_, Need::Filtering | Need::Rivals) if self.class.is_some() => Some(Need::Labels),
            // A table's own case overrules a style.
            (Table::Layer(_) | Table::Kind(_), _) if self.key == "uppercase" => Some(Need::Labels),
            // A style takes its fonts from those of the run alone.
            (Table::Layer(_) | Table::Kind(_), Need::FontFiles | Need::GlyphRanges) => Some(Need::OwnTypeface),
            _ => Some(need),
        }
    }

    /// The fields that it names.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let listed = self.value.as_array().filter(|_| LISTS_OF_FIELDS.contains(&self.key.as_str()));
        listed.into_iter().flatten().filter_map(Value::as_str).filter(|field| !field.is_empty())
    }

    /// Whether a narrower table has this key for `job`.
    pub fn is_overridden(&self, job: &Job, options: &Options) -> bool {
        let narrower: Option<LayerOptions> = match self.table {
            _ if self.class.is_some() => None,
            Table::Run if job.is_styled() && ["font", "glyphs"].contains(&self.key.as_str()) => None,
            Table::Run => Some(options.settings(job.layer(), job.kind, None)),
            // Filters add up.
            Table::Layer(_) if self.key != "filter" => job.kind.and_then(|kind| options.kind.get(&kind).cloned()),
            _ => None,
        };
        let overrides = |own: &Setting| own.key == self.key || (own.key == "font" && self.key == "glyphs");
        narrower.is_some_and(|narrower| changed(self.table, "", &narrower).iter().any(overrides))
    }
}
