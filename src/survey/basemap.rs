//! Recognises a basemap, and plans a job for each way in which it holds a kind of area.

use super::catalog::LayerInfo;
use super::{Catalog, Job, NameLayer, Role, SourceId};
use crate::options::{LayerSpec, Options, Request};
use crate::schema::{AreaKind, Construction, KindSelectors, Profile, Selector};
use crate::tile::{Kind, Row};

pub struct Basemap {
    pub schema: String,
    pub profile: Profile,
}

impl Basemap {
    pub fn find(catalog: &Catalog, options: &Options) -> Option<Basemap> {
        let has_field =
            |layer: &str, field: &str| catalog.layers.get(layer).is_some_and(|info| info.fields.contains_key(field));
        let is_it = |(name, profile): &(String, Profile)| match &options.schema {
            Some(asked) => asked == name,
            None => profile.is_shown_by(has_field),
        };
        Profile::all(&options.schemas).into_iter().find(is_it).map(|(schema, profile)| Basemap { schema, profile })
    }

    /// Whether `layer` is labelled only by kinds, unless it is asked for.
    pub fn owns(&self, layer: &str) -> bool {
        let has_it = |selectors: &KindSelectors| {
            [&selectors.polygons, &selectors.lines].into_iter().flatten().any(|selector| selector.layer == layer)
        };
        self.profile.layers.iter().any(|own| own == layer) || self.profile.areas.values().flatten().any(has_it)
    }

    /// Whether `--callouts NAME` means some of the kinds.
    pub fn takes_callouts(&self, name: &str) -> bool {
        AreaKind::named(name).is_some() || self.with_polygons(name).next().is_some()
    }

    /// Whether `--names-from SPEC` asks for what the kinds do anyway.
    pub fn takes_names_from(&self, LayerSpec { layer, fields: points }: &LayerSpec) -> bool {
        self.with_polygons(layer).flat_map(|selectors| &selectors.names).any(|names| points.contains(&names.layer))
    }

    /// Whether `--boundary SPEC` means the lines of the kinds, and not names that those lines carry.
    pub fn takes_boundary(&self, LayerSpec { layer, fields }: &LayerSpec) -> bool {
        let is_code = |field: &String| self.profile.sides.iter().flatten().any(|side| side == field);
        let mut lines = self.profile.areas.values().flatten().flat_map(|selectors| &selectors.lines);
        lines.any(|lines| lines.layer == *layer) && fields.iter().all(is_code)
    }

    fn with_polygons<'a>(&'a self, layer: &'a str) -> impl Iterator<Item = &'a KindSelectors> {
        let all = self.profile.areas.values().flatten();
        all.filter(move |selectors| selectors.polygons.as_ref().is_some_and(|polygons| polygons.layer == layer))
    }

    /// Adds to `jobs`, which hold those for single layers.
    pub fn plan(&self, catalog: &Catalog, request: &Request, jobs: &mut Vec<Job>) {
        let mut planner = KindPlanner { basemap: self, catalog, request, jobs };
        let is_needed = |kind: &AreaKind| request.kinds.iter().any(|wanted| wanted == kind || wanted.needs(*kind));
        for kind in AreaKind::ALL.into_iter().filter(is_needed) {
            match kind.rules().construction {
                Construction::Faces => planner.level(kind),
                Construction::Polygons | Construction::Channels => planner.polygons(kind),
                Construction::OpenWater | Construction::Holes => planner.coast(kind),
                Construction::Lines => planner.lines(kind),
            }
        }
    }
}

struct KindPlanner<'a> {
    basemap: &'a Basemap,
    catalog: &'a Catalog,
    request: &'a Request,
    jobs: &'a mut Vec<Job>,
}

impl KindPlanner<'_> {
    /// The first job of the kind gets its labels, and the others only supply lines.
    fn level(&mut self, kind: AreaKind) {
        let (profile, request) = (&self.basemap.profile, self.request);
        let selectors = profile.selectors(kind);
        let asked_sides = request.boundary.iter().find(|spec| self.basemap.takes_boundary(spec));
        let pairs = !request.options.no_boundary && (request.boundary.is_empty() || asked_sides.is_some());
        let codes = asked_sides.and_then(|spec| spec.fields.clone().try_into().ok()).or(profile.sides.clone());
        let own = selectors.iter().flat_map(|selectors| &selectors.lines).map(|lines| (lines, true));
        let outer = selectors.iter().flat_map(|selectors| &selectors.outer_lines).map(|lines| (lines, false));
        let first = self.jobs.len();
        for (lines, own_level) in own.chain(outer).filter(|(lines, _)| self.catalog.layers.contains_key(&lines.layer)) {
            let codes = codes.clone().filter(|_| AreaKind::levels().next() == Some(kind));
            let role = Role::Enclosure {
                codes,
                maritime: profile.maritime.clone(),
                claimed: profile.claimed.clone(),
                own_level,
            };
            let names = selectors.iter().filter(|_| self.jobs.len() == first).flat_map(|selectors| &selectors.names);
            let job = self.add(kind, lines.clone(), role, &names.collect::<Vec<_>>());
            job.rules.pairs = pairs && request.kinds.contains(&kind) && !job.source.name_layers.is_empty();
        }
    }

    fn polygons(&mut self, kind: AreaKind) {
        for selectors in self.basemap.profile.selectors(kind) {
            let Some(mut polygons) = selectors.polygons.clone() else { continue };
            let is_taken =
                |job: &Job| job.kind.is_none() && job.rules.area_labels && job.source.selector.layer == polygons.layer;
            let may_have = |info: &LayerInfo| {
                polygons.filter.keys().all(|field| info.fields.contains_key(field)) || !polygons.since_format_3
            };
            if !self.catalog.layers.get(&polygons.layer).is_some_and(may_have) || self.jobs.iter().any(is_taken) {
                continue;
            }
            // The user's filter narrows the profile's, and never widens it.
            for (field, allowed) in self.request.settings(&polygons.layer, Some(kind)).filter {
                polygons.filter.entry(field).or_insert_with(|| allowed.clone()).retain(|value| allowed.contains(value));
            }
            let as_lakes =
                |job: &&Job| job.kind.is_some_and(|other| kind.needs(other)) && job.source.selector == polygons;
            let role = match self.jobs.iter().find(as_lakes) {
                Some(lakes) => Role::SameAs(lakes.source.id),
                None => Role::Areas { fields: self.fields(kind, &polygons.layer, &polygons.layer), nameless_too: true },
            };
            let also = self.also_named(kind, &polygons.layer);
            let job = self.add(kind, polygons, role, &selectors.names.iter().collect::<Vec<_>>());
            job.source.name_layers.extend(also.into_iter().filter(|_| job.rules.area_labels));
        }
    }

    fn coast(&mut self, kind: AreaKind) {
        let profile = &self.basemap.profile;
        let names: Vec<&Selector> = profile.selectors(kind).iter().flat_map(|selectors| &selectors.names).collect();
        let Some(first) = names.iter().find(|names| self.catalog.layers.contains_key(&names.layer)) else {
            return;
        };
        match profile.sea.clone().filter(|sea| self.catalog.layers.contains_key(&sea.layer)) {
            Some(sea) if kind.rules().construction == Construction::Holes => self.add(kind, sea, Role::Coast, &names),
            sea => self.add(kind, sea.unwrap_or_else(|| (*first).clone()), Role::Derived, &names),
        };
    }

    fn lines(&mut self, kind: AreaKind) {
        for lines in self.basemap.profile.selectors(kind).iter().flat_map(|selectors| &selectors.names) {
            let fields = self.fields(kind, &lines.layer, &lines.layer);
            if !fields.is_empty() && !self.request.line.iter().any(|spec| spec.layer == lines.layer) {
                let also = self.also_named(kind, &lines.layer);
                let job = self.add(kind, lines.clone(), Role::Lines { fields }, &[]);
                (job.rules.area_labels, job.source.name_layers) = (true, also);
            }
        }
    }

    /// The features that repeat the names of those in `layer`.
    fn also_named(&self, kind: AreaKind, layer: &str) -> Vec<NameLayer> {
        let repeating = |names: &Selector| {
            let passes = |row: &&Row| {
                let has_one = |(field, values): (&String, &Vec<String>)| {
                    row.get(field).is_some_and(|own| values.iter().any(|text| own.reads_as(text)))
                };
                names.filter.iter().all(has_one)
            };
            let is_unseen = !self.catalog.layers.get(&names.layer)?.rows(&[Kind::Point, Kind::Line]).iter().any(passes);
            let fields = Some(self.fields(kind, layer, &names.layer)).filter(|fields| !fields.is_empty())?;
            Some(NameLayer { selector: names.clone(), fields, lines_too: true, is_evidence: false, is_unseen })
        };
        self.basemap.profile.selectors(kind).iter().flat_map(|it| &it.also_named).filter_map(repeating).collect()
    }

    fn add(&mut self, kind: AreaKind, selector: Selector, role: Role, names: &[&Selector]) -> &mut Job {
        let (request, rules) = (self.request, kind.rules());
        let mut job = Job::new(SourceId(self.jobs.len()), selector, role, Some(kind), request);
        let layer = &job.source.selector.layer;
        let name_layer = |names: &&Selector| NameLayer {
            selector: (*names).clone(),
            fields: self.fields(kind, layer, &names.layer),
            // The lines in a layer of lakes are its rivers, not their centre lines. A bay may have one.
            lines_too: rules.construction == Construction::Channels
                || (rules.is_lake() && names.layer != *layer)
                || (rules.construction == Construction::OpenWater && names.since_format_3),
            is_evidence: true,
            is_unseen: false,
        };
        job.source.name_layers = names.iter().map(name_layer).filter(|names| !names.fields.is_empty()).collect();
        let has_own_names = matches!(&job.source.role, Role::Areas { fields, .. } if !fields.is_empty());
        let is_narrowed = !request.area.is_empty() && request.options.kinds.is_empty();
        job.rules.area_labels = request.kinds.contains(&kind)
            && !(request.options.no_area || is_narrowed)
            && (has_own_names || !job.source.name_layers.is_empty());
        let means_it = |LayerSpec { layer: name, .. }: &LayerSpec| {
            AreaKind::named(name) == Some(kind) || (kind.has_polygons() && name == layer)
        };
        job.rules.callouts = job.rules.area_labels && request.callouts.iter().any(means_it);
        job.source.ids = self.catalog.layers[layer].ids();
        let index = self.jobs.len();
        self.jobs.push(job);
        &mut self.jobs[index]
    }

    /// The name fields of `layer`, for the areas that are made of `areas`.
    fn fields(&self, kind: AreaKind, areas: &str, layer: &str) -> Vec<String> {
        let Some(info) = self.catalog.layers.get(layer) else { return Vec::new() };
        let asked = self.request.settings(areas, Some(kind)).field;
        if asked.is_empty() { self.basemap.profile.fields.clone() } else { asked }
            .into_iter()
            .chain(self.basemap.profile.fields.is_empty().then(|| "name".into()))
            .filter(|field| self.catalog.may_have(info, field))
            .collect()
    }
}
