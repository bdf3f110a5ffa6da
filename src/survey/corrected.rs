//! The rules and lettering of an area that corrections have changed.

use std::fmt;
use std::sync::Arc;

use super::{Attributes, Job, Lettering, Rules, StyledName};
use crate::options::{Correction, LayerOptions, Sizing};
use crate::schema::AreaKind;

pub struct Corrected {
    /// All that hold for the area at one zoom, as one.
    pub correction: Correction,
    /// Its `text` on one line.
    pub full_name: Option<String>,
    pub rules: Rules,
    pub lettering: Lettering,
}

impl Corrected {
    pub fn new(correction: Correction, job: &Job, area: &Attributes) -> Corrected {
        /// Before any `priority` that a config file can give. A label that has its place comes first of all.
        const FIRST: i64 = i64::MIN + 1;
        let (mut rules, mut lettering) = (job.rules_for(area).clone(), job.lettering_for(area).clone());
        let as_written = correction.text.as_ref().map_or(LayerOptions::default(), |_| LayerOptions {
            uppercase: Some(false),
            max_lines: Some(1),
            ..LayerOptions::default()
        });
        let settings = correction.settings().or(as_written);
        rules.apply(&settings);
        lettering.apply(&settings);
        resize(&mut lettering.sizing, &correction);
        rules.priority.0 = correction.priority.map_or(FIRST - i64::from(correction.is_placed()), |it| -i64::from(it));
        rules.area_labels &= !(correction.hide || correction.keep_style_label);
        let full_name = correction.text.as_ref().map(|text| text.replace('\n', " "));
        Corrected { correction, full_name, rules, lettering }
    }

    /// A correction overrules the style.
    pub fn restyle(&self, styled: &mut StyledName) {
        self.correction.text.iter().for_each(|text| styled.text.clone_from(text));
        styled.typeface.spacing = self.correction.letter_spacing.unwrap_or(styled.typeface.spacing);
        resize(&mut styled.sizing, &self.correction);
    }
}

/// A size that is given moves the other one, if need be.
fn resize(sizing: &mut Sizing, correction: &Correction) {
    sizing.min_size = correction.min_size.unwrap_or(sizing.min_size).min(correction.max_size.unwrap_or(f64::MAX));
    sizing.max_size = correction.max_size.unwrap_or(sizing.max_size).max(sizing.min_size);
}

impl fmt::Debug for Corrected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.correction.fmt(f)
    }
}

impl PartialEq for Corrected {
    fn eq(&self, other: &Corrected) -> bool {
        self.correction == other.correction
    }
}

impl Correction {
    /// Whether its `layer` and `kind` allow an area of `job`. A basemap's area is also in the layer of its name.
    pub(crate) fn may_be_of(&self, job: &Job) -> bool {
        let has_layer = |layer: &String| {
            job.layer() == layer || job.source.name_layers.iter().any(|names| names.selector.layer == *layer)
        };
        self.layer.as_ref().is_none_or(has_layer) && self.kind.as_ref().is_none_or(|it| AreaKind::named(it) == job.kind)
    }

    /// Whether the style's own label would be wrong beside it.
    pub(crate) fn hides_style_label(&self) -> bool {
        self.hide || (self.text.is_some() && !self.keep_style_label)
    }
}

impl Attributes {
    pub fn corrected_by(&self, corrected: Arc<Corrected>) -> Attributes {
        let mut attributes = self.clone();
        attributes.short_forms.retain(|_| corrected.correction.text.is_none());
        attributes.rank.first_zoom.take_if(|_| corrected.correction.min_zoom.is_some());
        Attributes { corrected: Some(corrected), ..attributes }
    }

    pub fn correction(&self) -> Option<&Correction> {
        self.corrected.as_deref().map(|corrected| &corrected.correction)
    }

    /// Its name, or the text of its correction, which may have line breaks.
    pub fn text(&self) -> &String {
        self.correction().and_then(|correction| correction.text.as_ref()).unwrap_or(&self.name)
    }

    /// The text of its correction, on one line.
    pub fn new_name(&self) -> Option<&String> {
        self.corrected.as_ref()?.full_name.as_ref()
    }
}
