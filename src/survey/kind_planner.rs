//! Plans a job for each way in which a basemap holds a kind of area.

use std::collections::BTreeSet;

use super::Basemap;
use super::{Catalog, Job, NameLayer, Role, SourceId};
use crate::error::Result;
use crate::options::{Options, layer_and_fields};
use crate::schema::{AreaKind, Selector};

impl Basemap {
    /// Adds to `jobs`, which hold those for single layers.
    pub fn plan(&self, catalog: &Catalog, options: &Options, jobs: &mut Vec<Job>) -> Result<()> {
        let wanted = options.wanted_kinds()?;
        let mut planner = KindPlanner { basemap: self, catalog, options, wanted: &wanted, jobs };
        let is_needed = |kind: AreaKind| {
            let serves = |other: &AreaKind| match kind {
                AreaKind::Country | AreaKind::State => other.is_level() && *other > kind,
                AreaKind::Lake => matches!(other, AreaKind::Island | AreaKind::River),
                _ => false,
            };
            wanted.contains(&kind) || wanted.iter().any(serves)
        };
        for kind in AreaKind::ALL.into_iter().filter(|&kind| is_needed(kind)) {
            match kind {
                _ if kind.is_level() => planner.level(kind),
                _ if kind.has_polygons() => planner.polygons(kind),
                _ => planner.coast(kind),
            }
        }
        Ok(())
    }
}

struct KindPlanner<'a> {
    basemap: &'a Basemap,
    catalog: &'a Catalog,
    options: &'a Options,
    wanted: &'a BTreeSet<AreaKind>,
    jobs: &'a mut Vec<Job>,
}

impl KindPlanner<'_> {
    /// The first job of the kind gets its labels, and the others only supply lines.
    fn level(&mut self, kind: AreaKind) {
        let (profile, options) = (&self.basemap.profile, self.options);
        let makings = profile.makings(kind);
        let asked_sides = options.boundary.iter().find(|spec| self.basemap.takes_boundary(spec));
        let pairs = !options.no_boundary && (options.boundary.is_empty() || asked_sides.is_some());
        let codes = asked_sides.and_then(|spec| layer_and_fields(spec).1.try_into().ok()).or(profile.sides.clone());
        let own = makings.iter().flat_map(|makings| &makings.lines).map(|lines| (lines, true));
        let outer = makings.iter().flat_map(|makings| &makings.outer_lines).map(|lines| (lines, false));
        let first = self.jobs.len();
        for (lines, own_level) in own.chain(outer).filter(|(lines, _)| self.catalog.layers.contains_key(&lines.layer)) {
            let codes = codes.clone().filter(|_| kind == AreaKind::Country);
            let role = Role::Enclosure { codes, maritime: profile.maritime.clone(), own_level };
            let names = makings.iter().filter(|_| self.jobs.len() == first).flat_map(|makings| &makings.names);
            let job = self.add(kind, lines.clone(), role, &names.collect::<Vec<_>>());
            job.pairs = pairs && !job.names_from.is_empty();
        }
        self.jobs[first..].iter_mut().for_each(|job| job.pairs &= self.wanted.contains(&kind));
    }

    fn polygons(&mut self, kind: AreaKind) {
        for makings in self.basemap.profile.makings(kind) {
            let Some(mut polygons) = makings.polygons.clone() else { continue };
            let is_taken =
                |job: &Job| job.kind.is_none() && job.area_labels && job.source.selector.layer == polygons.layer;
            if !self.catalog.layers.contains_key(&polygons.layer) || self.jobs.iter().any(is_taken) {
                continue;
            }
            // The user's filter narrows the profile's, and never widens it.
            for (field, allowed) in self.options.settings(&polygons.layer, Some(kind)).filter {
                polygons.filter.entry(field).or_insert_with(|| allowed.clone()).retain(|value| allowed.contains(value));
            }
            let as_lakes = |job: &&Job| job.kind == Some(AreaKind::Lake) && job.source.selector == polygons;
            let role = match self.jobs.iter().find(as_lakes).filter(|_| kind == AreaKind::River) {
                Some(lakes) => Role::SameAs(lakes.source.id),
                None => Role::Areas { fields: self.fields(kind, &polygons.layer, &polygons.layer), nameless_too: true },
            };
            self.add(kind, polygons, role, &makings.names.iter().collect::<Vec<_>>());
        }
    }

    fn coast(&mut self, kind: AreaKind) {
        let profile = &self.basemap.profile;
        let names: Vec<&Selector> = profile.makings(kind).iter().flat_map(|makings| &makings.names).collect();
        let Some(first) = names.iter().find(|names| self.catalog.layers.contains_key(&names.layer)) else {
            return;
        };
        match profile.sea.clone().filter(|sea| self.catalog.layers.contains_key(&sea.layer)) {
            Some(sea) if kind == AreaKind::Island => self.add(kind, sea, Role::Coast, &names),
            sea => self.add(kind, sea.unwrap_or_else(|| (*first).clone()), Role::Derived, &names),
        };
    }

    fn add(&mut self, kind: AreaKind, selector: Selector, role: Role, names: &[&Selector]) -> &mut Job {
        let options = self.options;
        let mut job = Job::new(SourceId(self.jobs.len()), selector, role, Some(kind), options);
        let layer = &job.source.selector.layer;
        let name_layer = |names: &&Selector| NameLayer {
            selector: (*names).clone(),
            fields: self.fields(kind, layer, &names.layer),
            // The lines in a layer of lakes are its rivers, not their centre lines.
            lines_too: kind == AreaKind::River || (kind == AreaKind::Lake && names.layer != *layer),
        };
        job.names_from = names.iter().map(name_layer).filter(|names| !names.fields.is_empty()).collect();
        let has_own_names = matches!(&job.source.role, Role::Areas { fields, .. } if !fields.is_empty());
        let is_narrowed = !options.area.is_empty() && options.kinds.is_empty();
        job.area_labels = self.wanted.contains(&kind)
            && !(options.no_area || is_narrowed)
            && (has_own_names || !job.names_from.is_empty());
        let means_it = |name: &String| AreaKind::named(name) == Some(kind) || (kind.has_polygons() && name == layer);
        job.callouts = job.area_labels && options.callouts.iter().any(means_it);
        job.rank.1 += 1 + kind as usize;
        job.source.ids = self.catalog.layers[layer].ids();
        let index = self.jobs.len();
        self.jobs.push(job);
        &mut self.jobs[index]
    }

    /// The name fields of `layer`, for the areas that are made of `areas`.
    fn fields(&self, kind: AreaKind, areas: &str, layer: &str) -> Vec<String> {
        let Some(info) = self.catalog.layers.get(layer) else { return Vec::new() };
        let asked = self.options.settings(areas, Some(kind)).field;
        if asked.is_empty() { self.basemap.profile.fields.clone() } else { asked }
            .into_iter()
            .chain(self.basemap.profile.fields.is_empty().then(|| "name".into()))
            .filter(|field| self.catalog.may_have(info, field))
            .collect()
    }
}
