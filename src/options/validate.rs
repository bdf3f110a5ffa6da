//! Options that are wrong whatever the input.

use std::ops::RangeInclusive;

use super::{LayerOptions, Options, PairOptions};
use crate::error::{Error, Result};
use crate::message::list;
use crate::schema::{AreaKind, Construction, NO_SCHEMA, Profile};
use crate::text::MAX_ROWS;
use crate::tile::MAX_ZOOM;

/// MapLibre draws no larger text.
const SIZES: RangeInclusive<f64> = 1.0..=255.0;
/// Of one table. A feature keeps the number of its class in a byte, and a kind has those of its layer too.
const MAX_CLASSES: f64 = 100.0;

impl Options {
    pub(super) fn validate(&self) -> Result<()> {
        let of_layers = self.layers.iter().map(|(name, layer)| (format!(" for layer {name}"), layer));
        for (name, table) in of_layers.chain(self.kind.iter().map(|(kind, own)| (format!(" for kind {kind}"), own))) {
            self.validate_table(&name, table)?;
            within(&format!("the number of classes{name}"), table.class.len() as f64, 0.0..=MAX_CLASSES)?;
            for (class, number) in table.class.iter().zip(1..) {
                self.validate_class(&format!(" in class {number}{name}"), class, table)?;
            }
        }
        self.validate_table("", &LayerOptions::default())?;
        let min_zoom = f64::from(self.min_zoom.unwrap_or(0));
        within("`min_zoom`", min_zoom, 0.0..=MAX_ZOOM.into())?;
        within("`max_zoom`", self.max_zoom.unwrap_or(MAX_ZOOM).into(), min_zoom..=MAX_ZOOM.into())?;
        within("`threads`", self.threads.unwrap_or(1) as f64, 1.0..=1024.0)?;
        weights("`conform.weights`", &self.conform.weights)?;
        validate_pairs(&self.pair)?;
        self.validate_schemas()?;
        let has_lines = !self.line.is_empty() || AreaKind::made_by(Construction::Lines).any(|kind| self.asks_for(kind));
        if self.no_area && self.no_boundary && !has_lines {
            return Err(Error::usage("`no_area` and `no_boundary` together leave nothing to do; drop one"));
        }
        if self.uppercase && self.no_uppercase {
            return Err(Error::usage("`uppercase` and `no_uppercase` contradict each other; drop one"));
        }
        if self.no_area && !self.callouts.is_empty() {
            return Err(Error::usage("`callouts` stand in for area labels; drop `no_area`"));
        }
        Ok(())
    }

    /// `name` says in a message which table it is.
    fn validate_table(&self, name: &str, table: &LayerOptions) -> Result<()> {
        let min_size = table.min_size.unwrap_or(self.min_size);
        within(&format!("`min_size`{name}"), min_size, SIZES)?;
        let max_size = table.max_size.unwrap_or(self.max_size);
        within(&format!("`max_size`{name}"), max_size, SIZES)?;
        if min_size > max_size {
            return Err(Error::usage(format!(
                "`min_size` {min_size} is above `max_size` {max_size}{name}; change either"
            )));
        }
        let max_lines = table.max_lines.unwrap_or(self.max_lines);
        within(&format!("`max_lines`{name}"), max_lines.into(), 1.0..=MAX_ROWS.into())?;
        within(&format!("`letter_spacing`{name}"), table.letter_spacing.unwrap_or(self.letter_spacing), 0.0..=2.0)?;
        if table.period.as_ref().is_some_and(|fields| !fields.is_empty() && fields.len() != 2) {
            return Err(Error::usage(format!("period{name} takes two fields, the start and the end")));
        }
        let zooms = f64::from(table.min_zoom.unwrap_or(0))..=MAX_ZOOM.into();
        within(&format!("`max_zoom`{name}"), table.max_zoom.unwrap_or(MAX_ZOOM).into(), zooms)
    }

    fn validate_class(&self, name: &str, class: &LayerOptions, table: &LayerOptions) -> Result<()> {
        let of_whole_layers = [
            ("sets", class.sets.is_some()),
            ("alternatives", class.alternatives.is_some()),
            ("period", class.period.is_some()),
            ("rank", class.rank.is_some()),
            ("class", !class.class.is_empty()),
        ];
        match of_whole_layers.into_iter().find(|(_, is_given)| *is_given) {
            Some((key, _)) => {
                Err(Error::usage(format!("{key}{name} holds for all classes; move it to the table above")))
            }
            None => self.validate_table(name, &class.clone().or(table.clone())),
        }
    }

    fn validate_schemas(&self) -> Result<()> {
        let known: Vec<String> = Profile::all(&self.schemas).into_iter().map(|(name, _)| name).collect();
        if let Some(name) = self.schema.as_ref().filter(|name| *name != NO_SCHEMA && !known.contains(name)) {
            return Err(Error::usage(format!(
                "`schema` has no schema '{name}'; choose from {}, {NO_SCHEMA}",
                list(known)
            )));
        }
        for (name, profile) in &self.schemas {
            if !Profile::is_built_in(name) && profile.signs.is_empty() && self.schema.as_ref() != Some(name) {
                return Err(Error::usage(format!(
                    "schemas.{name} is not built in and would never be used; give it signs or `schema` {name}, or choose from {}",
                    list(known.iter().filter(|name| Profile::is_built_in(name)))
                )));
            }
            for (&kind, selectors) in &profile.areas {
                if let Some(fault) = selectors.iter().find_map(|selectors| selectors.fault(kind)) {
                    return Err(Error::usage(format!("schemas.{name}.areas.{kind} {fault}")));
                }
            }
        }
        Ok(())
    }
}

impl LayerOptions {
    /// For settings that may hold in any layer, whose sizes are therefore unknown.
    pub(super) fn validate_alone(&self) -> Result<()> {
        Options { min_size: *SIZES.start(), max_size: *SIZES.end(), ..Options::default() }.validate_table("", self)
    }
}

pub(crate) fn validate_pairs(pair: &PairOptions) -> Result<()> {
    within("`pair.size`", pair.size, 6.0..=64.0)?;
    within("`pair.spacing`", pair.spacing, 50.0..=100_000.0)?;
    within("`pair.slide`", pair.slide, 0.0..=400.0)?;
    within("`pair.threshold`", pair.threshold, 0.0..=1.0)?;
    within("`pair.min_area`", pair.min_area, 1.0..=100_000.0)?;
    weights("`pair.weights`", &pair.weights)
}

fn within(option: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    let message = || format!("{option} must be from {} to {}, not {value}", range.start(), range.end());
    if range.contains(&value) { Ok(()) } else { Err(Error::usage(message())) }
}

fn weights(option: &str, weights: &[f64]) -> Result<()> {
    weights.iter().try_for_each(|&weight| within(option, weight, 0.0..=1000.0))?;
    within(&format!("the sum of {option}"), weights.iter().sum(), 0.001..=4000.0)
}
