//! The fields and values that settings name, and whether the tiles have them.
//!
//! The survey has seen only a sample. So the tiles are read until all are found, which takes long only if one is not.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::archive::Archive;
use crate::error::Result;
use crate::message::{choices, list};
use crate::parallel;
use crate::progress::Task;
use crate::schema::{Selector, for_side};
use crate::survey::{Catalog, Job, Role, glob};
use crate::tile::{Feature, Kind, TileRange};

pub struct Mentions<'a> {
    catalog: &'a Catalog,
    all: Vec<Mention>,
}

struct Mention {
    setting: String,
    /// Any of these may have it.
    layers: BTreeSet<String>,
    term: Term,
    is_found: AtomicBool,
}

enum Term {
    /// A `*` stands for any text.
    Field(String),
    Value {
        field: String,
        value: String,
    },
    /// Of one of these geometries, if any are given.
    Features(Selector, &'static [Kind]),
}

impl Term {
    fn is_in(&self, feature: &Feature) -> bool {
        match self {
            Term::Field(pattern) => feature.tags().any(|(field, _)| glob(pattern, field)),
            Term::Value { field, value } => feature.get(field).is_some_and(|own| own.reads_as(value)),
            Term::Features(selector, geometries) => {
                (geometries.is_empty() || feature.kind().is_some_and(|kind| geometries.contains(&kind)))
                    && selector.accepts(feature)
            }
        }
    }

    /// Whether its absence follows from that of `other`, and so is no news.
    fn follows_from(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Value { field, .. }, Term::Field(missing)) => field == missing,
            (Term::Features(..), Term::Field(_) | Term::Value { .. }) => true,
            _ => false,
        }
    }
}

impl<'a> Mentions<'a> {
    pub fn new(catalog: &'a Catalog) -> Self {
        Mentions { catalog, all: Vec::new() }
    }

    pub fn catalog(&self) -> &'a Catalog {
        self.catalog
    }

    fn add(&mut self, setting: &str, layers: &BTreeSet<String>, term: Term) {
        let is_known =
            matches!(&term, Term::Field(pattern) if self.fields_in(layers).iter().any(|it| glob(pattern, it)));
        if !layers.is_empty() && !is_known {
            self.all.push(Mention { setting: setting.into(), layers: layers.clone(), term, is_found: false.into() });
        }
    }

    pub fn field(&mut self, setting: &str, layers: Vec<String>, field: &str) {
        self.add(setting, &layers.into_iter().collect(), Term::Field(field.into()));
    }

    /// A field of the features that `jobs` read, or of those that give their names.
    pub fn field_of_jobs(&mut self, setting: &str, jobs: &[&Job], pattern: &str) {
        let has_it_by_side = |job: &&Job| {
            let Role::Borders { sides } = &job.source.role else { return false };
            let fields = self.catalog.layers[&job.source.selector.layer].fields.keys();
            fields.filter_map(|field| for_side(field, &sides[0], sides)).any(|field| glob(pattern, &field))
        };
        let selectors = jobs
            .iter()
            .flat_map(|job| job.source.name_layers.iter().map(|it| &it.selector).chain([&job.source.selector]));
        if !jobs.iter().any(has_it_by_side) {
            self.field(setting, selectors.map(|selector| selector.layer.clone()).collect(), pattern);
        }
    }

    /// Each field and value of `selector`, and a feature that passes it, in `layers` rather than in its own.
    pub fn features(&mut self, setting: &str, layers: Vec<String>, selector: &Selector, geometries: &'static [Kind]) {
        let layers = layers.into_iter().collect();
        for (field, values) in selector.filter.iter().chain(&selector.except) {
            self.add(setting, &layers, Term::Field(field.clone()));
            for value in values {
                self.add(setting, &layers, Term::Value { field: field.clone(), value: value.clone() });
            }
        }
        self.add(setting, &layers, Term::Features(selector.clone(), geometries));
    }

    /// A warning for each that no tile has.
    pub fn unmatched(&self, archive: &Archive, task: Task) -> Result<Vec<String>> {
        // The zooms take turns, as a class of features may be in the deepest alone.
        let mut blocks: Vec<_> = archive.zooms().into_iter().flat_map(|z| archive.blocks(z).enumerate()).collect();
        blocks.sort_by_key(|(turn, _)| *turn);
        let search = |block: TileRange| block.columns().iter().try_for_each(|it| self.search(archive, it, task));
        parallel::over(blocks.into_iter().map(|(_, (block, _))| block)).try_map(search)?;
        let is_news = |mention: &&Mention| {
            !self.missing().any(|other| other.setting == mention.setting && mention.term.follows_from(&other.term))
        };
        Ok(self.missing().filter(is_news).map(|mention| self.warning(mention)).collect())
    }

    fn missing(&self) -> impl Iterator<Item = &Mention> {
        self.all.iter().filter(|mention| !mention.is_found.load(Ordering::Relaxed))
    }

    fn search(&self, archive: &Archive, range: &TileRange, task: Task) -> Result<()> {
        if self.missing().next().is_none() {
            return Ok(());
        }
        for equal in archive.read(range)?.chunk_by(|a, b| a.1 == b.1) {
            // A tile that cannot be read is the run's to report.
            let Ok(Some(tile)) = archive.inflate(equal[0].0, &equal[0].1) else { continue };
            for layer in tile.layers(|name| self.missing().any(|it| it.layers.contains(name))).flatten() {
                for mention in self.missing().filter(|mention| mention.layers.contains(layer.name)) {
                    let is_found = layer.features().flatten().any(|feature| mention.term.is_in(&feature));
                    mention.is_found.fetch_or(is_found, Ordering::Relaxed);
                }
            }
        }
        task.check()
    }

    fn fields_in(&self, layers: &BTreeSet<String>) -> BTreeSet<&'a String> {
        layers.iter().filter_map(|layer| self.catalog.layers.get(layer)).flat_map(|info| info.fields.keys()).collect()
    }

    fn warning(&self, Mention { setting, layers, term, .. }: &Mention) -> String {
        let (lack, cure) = match term {
            Term::Field(field) => (format!("has a field {field}"), choices(field, self.fields_in(layers))),
            Term::Value { field, value } => {
                let infos = layers.iter().filter_map(|layer| self.catalog.layers.get(layer));
                let rows = infos.flat_map(|info| info.rows(&[Kind::Point, Kind::Line, Kind::Polygon]));
                let seen: BTreeSet<String> = rows.filter_map(|row| Some(row.get(field)?.to_string())).collect();
                (format!("has {field} = {value}"), choices(value, seen))
            }
            Term::Features(_, []) => ("passes the whole filter".into(), "loosen it".into()),
            Term::Features(_, geometries) => {
                let geometry = Vec::from_iter(geometries.iter().map(|kind| kind.geojson_name())).join(" or ");
                (format!("is a {geometry} that it accepts"), "choose another layer, or loosen the filter".into())
            }
        };
        format!("{setting}: no feature in layer {} {lack}; {cure}", list(layers))
    }
}
