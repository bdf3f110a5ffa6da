//! The classes of a layer or kind: features that pass a filter, and have settings of their own.

use super::job::{Lettering, LoadedFonts, Rules};
use super::short_forms::ShortFields;
use super::{Job, Source};
use crate::error::Result;
use crate::options::{LayerOptions, Request};
use crate::schema::FieldValues;
use crate::tile::Value;

/// A class's place among those of its job, counted from 1.
pub type ClassNumber = std::num::NonZeroU8;

pub struct Class {
    /// Its table in the config file.
    pub settings: LayerOptions,
    pub rules: Rules,
    pub lettering: Lettering,
}

/// How the features of a class are told and read. What is empty is as for the rest of the source.
#[derive(Clone, Debug)]
pub struct ClassSource {
    filter: FieldValues,
    pub fields: Vec<String>,
    pub short_fields: ShortFields,
    pub group_by: Vec<String>,
}

/// The user's classes come before those `of_levels`. The rules and lettering of `job` must be final, as classes start from those.
pub fn plan(job: &mut Job, mut of_levels: Vec<LayerOptions>, request: &Request, fonts: &mut LoadedFonts) -> Result<()> {
    of_levels.retain(|_| !job.is_styled());
    for settings in request.settings(job.layer(), job.kind).class.into_iter().chain(of_levels) {
        let (mut rules, mut lettering) = (job.rules.clone(), job.lettering.clone());
        rules.apply(&settings);
        lettering.apply(&settings);
        if (!settings.font.is_empty() || settings.glyphs.is_some()) && !job.is_styled() {
            lettering.typeface.fonts = fonts.get(&settings, request)?;
        }
        job.source.classes.push(ClassSource {
            filter: settings.filter.clone(),
            fields: settings.field.clone(),
            short_fields: ShortFields(settings.short_fields.clone().or(job.source.short_fields.0.clone())),
            group_by: if settings.group_by.is_empty() { &job.source.group_by } else { &settings.group_by }.clone(),
        });
        job.classes.push(Class { settings, rules, lettering });
    }
    Ok(())
}

impl Source {
    /// The first class whose filter a feature passes. `get` gives the feature's value in a field.
    pub fn class_of<'a>(&self, get: impl Fn(&str) -> Option<&'a Value>) -> Option<(ClassNumber, &ClassSource)> {
        let has_one = |(field, values): (&String, &Vec<String>)| {
            get(field).is_some_and(|value| values.iter().any(|text| value.reads_as(text)))
        };
        let (class, number) = self.classes.iter().zip(1..=u8::MAX).find(|(it, _)| it.filter.iter().all(has_one))?;
        Some((ClassNumber::new(number)?, class))
    }
}
