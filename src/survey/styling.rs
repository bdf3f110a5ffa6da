//! `--style`: each name is fitted as the user's style would draw it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::{Attributes, Catalog, Job, Lettering, Role};
use crate::error::{Error, Result};
use crate::message::list;
use crate::options::{Options, Request, Sizing};
use crate::stylesheet::{self, Drawn, NamingLayer, Subject, TextLayer, text_font};
use crate::text::{FontStack, MAX_ROWS, Typeface, is_too_long};
use crate::tile::{Kind, MAX_ZOOM};

/// What decides the room that a name takes, besides its text.
const MEASURED: [&str; 2] = ["text-font", "text-transform"];
const EVALUATED: [&str; 5] = ["text-field", "text-size", "text-letter-spacing", "text-font", "text-transform"];

pub struct Styling {
    /// Those that draw text from the tileset, from the top.
    pub layers: Vec<TextLayer>,
    fonts: BTreeMap<Vec<String>, Arc<FontStack>>,
    /// A warning for each layer that was passed over.
    unread: Vec<String>,
}

/// How the style sets one area's name at one zoom.
#[derive(Clone)]
pub struct StyledName {
    /// It may have line breaks.
    pub text: String,
    pub typeface: Typeface,
    pub sizing: Sizing,
    /// The place of the style's layer in `Styling::layers`.
    pub layer: usize,
    /// At the top zoom, the style may first draw it at a deeper one.
    pub from_zoom: u8,
}

impl StyledName {
    /// The most that a label of `size` grows to by the next zoom. MapLibre hides what is in the way of that size.
    pub fn next_size(&self, size: f64) -> f64 {
        (std::f64::consts::SQRT_2 * size).min(self.sizing.max_size).max(size)
    }
}

impl Styling {
    pub fn read(path: &Path, catalog: &Catalog, options: &Options, warnings: &mut Vec<String>) -> Result<Styling> {
        let style = stylesheet::without_labels(stylesheet::read(path)?);
        let in_tileset: BTreeSet<&str> = catalog.map_layers().map(|(name, _)| name).collect();
        let sources = stylesheet::sources_drawing(&style, &in_tileset);
        if sources.is_empty() {
            let cause = format!("draws none of the tileset's layers ({})", list(&in_tileset));
            return Err(Error::mismatch(path, cause, "give a style that is made for this tileset"));
        }
        let mut unread = Vec::new();
        let layers = TextLayer::all(&style, &sources, |warning| unread.push(warning.to_owned()));
        warnings.extend(unread.clone());
        let stacks = layers.iter().flat_map(|layer| text_font::stacks(&layer.json));
        let stacks: BTreeSet<Vec<String>> = stacks.map(|stack| stack.into_iter().map(Into::into).collect()).collect();
        let load = |names: Vec<String>| {
            FontStack::named(&names, &options.font, options.glyphs.as_deref()).map(|stack| (names, Arc::new(stack)))
        };
        let fonts: BTreeMap<_, _> = stacks.into_iter().map(load).collect::<Result<_>>()?;
        let lost: BTreeSet<&String> =
            fonts.iter().filter(|(_, it)| it.is_guess()).map(|(names, _)| &names[0]).collect();
        if !lost.is_empty() {
            warnings.push(format!(
                "the style's font {} was not found, so its names get a safe width and are smaller than they could be; \
                 give --glyphs the folder that has a folder for each font",
                list(lost)
            ));
        }
        Ok(Styling { layers, fonts, unread })
    }

    /// Ties each job to the layers that draw its names, and stops those whose names the style does not draw.
    pub fn plan(&self, jobs: &mut [Job], request: &Request, path: &Path) -> Result<()> {
        jobs.iter_mut().filter(|job| job.has_labels()).for_each(|job| self.adopt(job, request));
        let names_own_layers = jobs.iter().any(|job| job.kind.is_none() && job.is_styled());
        for job in jobs.iter_mut().filter(|job| !job.is_styled() && !is_asked_for(job, request)) {
            // A style that labels none of the user's own layers is waiting for these labels.
            let is_passed_over =
                job.kind.is_some() || (names_own_layers && matches!(job.source.role, Role::Areas { .. }));
            if is_passed_over {
                (job.rules.area_labels, job.rules.pairs, job.rules.callouts) = (false, false, false);
            }
        }
        if !jobs.iter().any(|job| job.has_labels()) {
            let usual = "name the kinds to label all the same with `kinds`, or give another style";
            let cure = self.unread.first().map_or(usual, String::as_str);
            return Err(Error::mismatch(path, "draws the name of no kind of area in this tileset", cure));
        }
        Ok(())
    }

    fn adopt(&self, job: &mut Job, request: &Request) {
        job.hand_over.names.retain(|names| self.layers.iter().any(|layer| names.may_be_drawn_by(layer)));
        let naming = NamingLayer::all(&self.layers, &job.hand_over.names, |_| true);
        let Some(main) = naming.first() else { return };
        let fields = |layout| naming.iter().flat_map(move |it| it.layer.fields(layout)).map(String::from);
        job.hand_over.fields.extend(fields(&MEASURED));
        job.source.style_fields.extend(fields(&EVALUATED));
        // For pairs and callouts, which have one layer in the merged style.
        let drawn = main.layer.lettering(Subject::default().at((*job.rules.zooms.end()).into()));
        job.lettering.typeface = self.typeface_for(&job.lettering, &drawn);
        let own_cap = request.settings(job.layer(), job.kind).max_size;
        job.lettering.sizing.max_size = own_cap.unwrap_or(request.options.max_size);
        // Where a name does not fit, the style's own label does better than a short form.
        job.source.short_fields.0.get_or_insert_default();
        job.rules.may_overrun &= job.rules.of_kind.overruns_in_style;
        let place = |layer: &TextLayer| self.layers.iter().position(|other| other.index == layer.index);
        job.lettering.style_layers =
            naming.iter().filter_map(|it| Some((place(it.layer)?, it.layer.compile(&it.filter)))).collect();
    }

    pub fn fonts(&self) -> impl Iterator<Item = &FontStack> {
        self.fonts.values().map(Arc::as_ref)
    }

    pub fn typeface(&self, drawn: &Drawn) -> Typeface {
        let fonts = self.fonts.get(&drawn.fonts).cloned().unwrap_or_else(|| FontStack::guessed(&drawn.fonts).into());
        Typeface { fonts, case: drawn.case, spacing: drawn.spacing }
    }

    /// For one of our labels.
    fn typeface_for(&self, lettering: &Lettering, drawn: &Drawn) -> Typeface {
        Typeface { case: lettering.asked_case.unwrap_or(drawn.case), ..self.typeface(drawn) }
    }

    /// `None` if the style does not draw the name at `zoom`, nor at any deeper one if that `is_top`.
    pub fn styled_name(&self, job: &Job, named: &Attributes, zoom: u8, is_top: bool) -> Option<StyledName> {
        let zooms = zoom..=if is_top { MAX_ZOOM } else { zoom };
        let (from_zoom, layer, drawn) = self.first_drawn(job, named, zooms)?;
        let lettering = job.lettering_for(named);
        let (typeface, sizing) = (self.typeface_for(lettering, &drawn), sizing(job, &lettering.sizing, drawn.size));
        Some(StyledName { typeface, text: drawn.text, sizing, layer, from_zoom })
    }

    /// The name on one row, as at the nearest zoom that draws it. A border is named at zooms where its areas are not.
    pub fn text_near(&self, job: &Job, named: &Attributes, zoom: u8) -> Option<String> {
        let (.., drawn) = self.first_drawn(job, named, (0..=zoom).rev().chain(zoom + 1..=MAX_ZOOM))?;
        drawn.text.lines().next().map(Into::into)
    }

    fn first_drawn(
        &self,
        job: &Job,
        named: &Attributes,
        zooms: impl Iterator<Item = u8>,
    ) -> Option<(u8, usize, Drawn)> {
        let mut subject =
            Subject::new(named.for_style.iter().map(|(field, value)| (field.as_str(), value)), Kind::Point);
        let mut found = zooms.filter_map(|zoom| {
            let applies = |(i, filter): &&(usize, stylesheet::Property)| {
                self.layers[*i].shows_at(zoom) && filter.holds(subject.at(zoom.into()))
            };
            let &(layer, _) = job.lettering.style_layers.iter().find(applies)?;
            Some((zoom, layer, self.layers[layer].draws(&mut subject, zoom)?))
        });
        found.next().filter(|(.., drawn)| can_be_set(&drawn.text))
    }
}

fn is_asked_for(job: &Job, request: &Request) -> bool {
    let name = job.kind.map_or(job.source.selector.layer.as_str(), |kind| kind.name());
    let mut specs = [&request.area, &request.line, &request.boundary, &request.callouts].into_iter().flatten();
    job.kind.is_some_and(|kind| request.options.asks_for(kind)) || specs.any(|spec| spec.layer == name)
}

/// Private characters are the ready-shaped glyphs of a font that the style gives to one part of the text.
fn can_be_set(text: &str) -> bool {
    !is_too_long(text)
        && text.lines().count() <= MAX_ROWS.into()
        && !text.contains(|c| ('\u{e000}'..='\u{f8ff}').contains(&c))
}

/// In proportion to the `size` of the style's own label.
fn sizing(job: &Job, own: &Sizing, size: f64) -> Sizing {
    let quarters = |size: f64| (4.0 * size).round() / 4.0;
    let max_size = quarters(size * job.rules.of_kind.growth_in_style).min(own.max_size);
    // A smaller label would be worse than the style's.
    let least = (4.0 * size).ceil() / 4.0;
    Sizing { min_size: least.min(max_size), max_size, ..own.clone() }
}
