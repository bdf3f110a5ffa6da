//! Decides which layers get which labels, from which fields, or says why the tileset cannot be labelled as asked.

use super::catalog::{Catalog, LayerInfo};
use super::{Basemap, Job, NameLayer, Naming, Role, SetFields, SourceId};
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::message::{choices, list};
use crate::options::{LayerOptions, LayerSpec, Request};
use crate::schema::{self, Selector, Surface};
use crate::tile::{Kind, LabelLayer};

pub fn plan(archive: &Archive, catalog: &Catalog, basemap: Option<&Basemap>, request: &Request) -> Result<Vec<Job>> {
    let naming = Naming { catalog, request, is_basemap: basemap.is_some() };
    let mut planner = Planner { archive, catalog, basemap, request, naming, jobs: Vec::new() };
    planner.check_input()?;
    planner.plan()?;
    Ok(planner.jobs)
}

struct Planner<'a> {
    archive: &'a Archive,
    catalog: &'a Catalog,
    basemap: Option<&'a Basemap>,
    request: &'a Request,
    naming: Naming<'a>,
    jobs: Vec<Job>,
}

impl<'a> Planner<'a> {
    fn plan(&mut self) -> Result<()> {
        let (request, options, usual_areas) = (self.request, &self.request.options, self.usual_areas());
        let mut areas = self.asked_or(&request.area, &usual_areas);
        let callouts = request.callouts.iter().filter(|spec| !self.is_for_kinds(|it| it.takes_callouts(&spec.layer)));
        let borrowers = request.names_from.iter().filter(|spec| !self.is_for_kinds(|it| it.takes_names_from(spec)));
        areas.extend(callouts.chain(borrowers).map(|spec| LayerSpec::of(&spec.layer)));

        let lines = self.unowned_layers().filter(|(_, info)| self.side_fields(info).is_some()).map(|(name, _)| name);
        let polygons = usual_areas.iter().copied().chain(areas.iter().map(|spec| spec.layer.as_str()));
        let borders = self.asked_or(&request.boundary, &lines.chain(polygons).collect::<Vec<_>>());

        for (order, LayerSpec { layer, fields }) in areas.into_iter().enumerate() {
            let job = self.areas(&layer, fields)?;
            if !job.rules.area_labels && !options.area.is_empty() {
                job.rules.priority.1 = order;
            }
            job.rules.area_labels = !options.no_area;
            job.rules.callouts = request.callouts.iter().any(|wanted| wanted.layer == layer);
        }
        for LayerSpec { layer, fields } in borders.into_iter().filter(|_| !options.no_boundary) {
            self.plan_borders(&layer, fields)?;
        }
        for (order, LayerSpec { layer, fields }) in request.line.iter().enumerate() {
            self.lines(layer, fields.clone())?.rules.priority.1 += order;
        }
        // The polygons beside a line tell which name is on which side, whether or not they are labelled.
        if self.jobs.iter().any(|job| matches!(job.source.role, Role::Borders { .. })) {
            usual_areas.iter().try_for_each(|layer| self.areas(layer, Vec::new()).map(drop))?;
        }
        if let Some(basemap) = self.basemap {
            basemap.plan(self.catalog, request, &mut self.jobs);
        }
        if self.jobs.iter().any(|job| job.has_labels()) { Ok(()) } else { Err(self.nothing_to_label()) }
    }

    /// Whether this is a basemap whose kinds answer for something.
    fn is_for_kinds(&self, test: impl Fn(&Basemap) -> bool) -> bool {
        self.basemap.is_some_and(test)
    }

    /// Those that are not the own layers of a basemap.
    fn unowned_layers(&self) -> impl Iterator<Item = (&'a str, &'a LayerInfo)> {
        self.catalog.map_layers().filter(|(name, _)| !self.is_for_kinds(|basemap| basemap.owns(name)))
    }

    /// The layers whose areas are labelled if none is asked for.
    fn usual_areas(&self) -> Vec<&'a str> {
        let named = self.unowned_layers().map(|(name, _)| name).filter(|name| self.has_named_areas(name));
        // A field in the config file asks for a layer that no kind reads.
        let is_unread = |name: &&str| self.is_for_kinds(|it| it.owns(name) && !it.takes_callouts(name));
        let configured = self.request.options.layers.iter().filter(|(_, settings)| !settings.field.is_empty());
        let is_of_lines = |name: &&str| {
            let lacks_polygons = self.layer(name).is_ok_and(|info| !info.kinds.contains_key(&Kind::Polygon));
            lacks_polygons && self.request.line.iter().any(|spec| spec.layer == *name)
        };
        named.chain(configured.map(|(name, _)| name.as_str()).filter(is_unread)).filter(|it| !is_of_lines(it)).collect()
    }

    /// The layers of `specs` with their fields, or if there are none, the `usual` ones.
    fn asked_or(&self, specs: &[LayerSpec], usual: &[&str]) -> Vec<LayerSpec> {
        let own = specs.iter().filter(|spec| !self.is_for_kinds(|basemap| basemap.takes_boundary(spec))).cloned();
        own.chain(usual.iter().filter(|_| specs.is_empty()).map(|layer| LayerSpec::of(layer))).collect()
    }

    fn plan_borders(&mut self, layer: &str, fields: Vec<String>) -> Result<()> {
        let (info, asked) = (self.layer(layer)?, !self.request.boundary.is_empty());
        let has_lines = info.kinds.contains_key(&Kind::Line);
        let sides = match <[String; 2]>::try_from(fields.clone()) {
            Ok(sides) if has_lines || !info.kinds.contains_key(&Kind::Polygon) => Some(sides),
            _ if fields.is_empty() => self.side_fields(info),
            _ => None,
        };
        if let Some(sides) = &sides {
            self.check_fields(layer, sides)?;
            self.job(layer, Role::Borders { sides: sides.clone() }, Vec::new())?.rules.pairs = true;
        } else if has_lines && !info.kinds.contains_key(&Kind::Polygon) && asked {
            let cure = format!("name them with `boundary` {layer}=LEFT,RIGHT; it has {}", list(info.fields.keys()));
            return Err(self.error(format!("the lines of layer {layer} have no known fields for their sides"), cure));
        }
        if sides.is_none() || (fields.is_empty() && self.has_named_areas(layer)) {
            let job = self.areas(layer, fields)?;
            // Where a borrowed name ends is a guess, and seas have no borders, so those are labelled only on request.
            job.rules.pairs |= asked || (job.source.name_layers.is_empty() && job.surface() != Surface::Sea);
        }
        Ok(())
    }

    /// The job for a polygon layer. Without `fields`, that which it already has, or the usual ones.
    fn areas(&mut self, layer: &str, mut fields: Vec<String>) -> Result<&mut Job> {
        let info = self.layer(layer)?;
        let planned = self
            .jobs
            .iter()
            .position(|Job { source, .. }| source.selector.layer == layer && matches!(source.role, Role::Areas { .. }));
        if let Some(index) = planned.filter(|_| fields.is_empty()) {
            return Ok(&mut self.jobs[index]);
        }
        if !info.kinds.contains_key(&Kind::Polygon) && !self.catalog.may_hide(info, Kind::Polygon) {
            let with_polygons = self
                .catalog
                .map_layers()
                .filter(|(_, info)| info.kinds.contains_key(&Kind::Polygon))
                .map(|(name, _)| name);
            return Err(
                self.error(format!("layer {layer} has no polygons"), format!("choose from {}", list(with_polygons)))
            );
        }
        if fields.is_empty() {
            fields = self.settings(layer).field;
        }
        self.check_fields(layer, &fields)?;
        let name_layers = self.naming.name_layers(layer).into_iter();
        let names_from =
            name_layers.map(|points| self.names_from(layer, points, &fields)).collect::<Result<Vec<_>>>()?;
        let choice = fields.is_empty().then(|| self.naming.of_polygons(layer)).flatten();
        fields.extend(choice.iter().map(|choice| choice.field.clone()));
        if fields.is_empty() && names_from.is_empty() {
            let cure = format!(
                "choose one with `area` {layer}=FIELD, or use `names_from`; it has {}",
                list(info.fields.keys())
            );
            return Err(self.error(format!("the polygons of layer {layer} have no name field"), cure));
        }
        let job = self.job(layer, Role::Areas { fields, nameless_too: !names_from.is_empty() }, names_from)?;
        job.source.close_fields = choice.map(|choice| choice.runners_up).unwrap_or_default();
        Ok(job)
    }

    fn lines(&mut self, layer: &str, mut fields: Vec<String>) -> Result<&mut Job> {
        let (info, has_lines) = (self.layer(layer)?, |info: &LayerInfo| info.kinds.contains_key(&Kind::Line));
        if !has_lines(info) && !self.catalog.may_hide(info, Kind::Line) {
            let others = list(self.catalog.map_layers().filter(|(_, info)| has_lines(info)).map(|(name, _)| name));
            return Err(
                self.error(format!("layer {layer} has no lines"), format!("choose from {others}, or use `area`"))
            );
        }
        if fields.is_empty() {
            fields = self.settings(layer).field;
        }
        let filter = self.settings(layer).filter;
        let is_lacking = |field: &&String| !info.fields.contains_key(*field);
        let lacking = fields.first().filter(|_| fields.iter().all(|field| is_lacking(&field)));
        if let Some(field) = lacking.or(filter.keys().find(is_lacking)) {
            return Err(self.no_such_field(layer, info, field));
        }
        fields.extend(self.naming.of_lines(info).filter(|_| fields.is_empty()));
        if fields.is_empty() {
            let cure = format!("choose one with `line` {layer}=FIELD; it has {}", list(info.fields.keys()));
            return Err(self.error(format!("the lines of layer {layer} have no name field"), cure));
        }
        let job = self.job(layer, Role::Lines { fields }, Vec::new())?;
        job.rules.area_labels = true;
        Ok(job)
    }

    fn names_from(&self, layer: &str, points: &str, fields: &[String]) -> Result<NameLayer> {
        let info = self.layer(points)?;
        let mut fields: Vec<String> = fields.iter().filter(|field| info.fields.contains_key(*field)).cloned().collect();
        fields.extend(self.naming.of_name_layer(info).filter(|_| fields.is_empty()));
        if fields.is_empty() {
            let cure = format!("choose one with `area` {layer}=FIELD; it has {}", list(info.fields.keys()));
            return Err(self.error(format!("layer {points} has no name field"), cure));
        }
        // The lines in a polygon layer are its rivers, not the centre lines of its lakes.
        Ok(NameLayer {
            selector: Selector::all_of(points),
            fields,
            lines_too: points != layer,
            is_evidence: true,
            is_unseen: false,
        })
    }

    fn job(&mut self, layer: &str, role: Role, names_from: Vec<NameLayer>) -> Result<&mut Job> {
        let known = self.jobs.iter().position(|job| job.source.selector.layer == layer && job.source.role == role);
        let index = known.unwrap_or(self.jobs.len());
        if known.is_none() {
            let geometry = if matches!(role, Role::Areas { .. }) { Kind::Polygon } else { Kind::Line };
            let selector = Selector { filter: self.settings(layer).filter, ..Selector::all_of(layer) };
            let selector = schema::without_copies(selector, |field| {
                self.layer(layer).is_ok_and(|info| info.fields.contains_key(field))
            });
            let mut job = Job::new(SourceId(index), selector, role, None, self.request);
            job.source.is_tentative = !self.layer(layer)?.kinds.contains_key(&geometry);
            job.source.name_layers = names_from;
            let info = self.layer(layer)?;
            job.source.ids = info.ids();
            if SetFields::configured(&self.settings(layer)).is_none() {
                job.source.sets = self.found_sets(info, geometry);
            }
            self.jobs.push(job);
        }
        Ok(&mut self.jobs[index])
    }

    /// Lines cannot show that they overlap, so they follow the polygons that have the same dates or views.
    fn found_sets(&self, info: &LayerInfo, geometry: Kind) -> SetFields {
        let of_polygons = |info: &LayerInfo| info.overlaps.set_fields(&info.rows(&[Kind::Polygon]));
        if geometry == Kind::Polygon {
            return of_polygons(info);
        }
        let applies = |sets: &SetFields| sets.filtered().any(|field| info.fields.contains_key(field));
        let found = self.catalog.map_layers().map(|(_, info)| of_polygons(info)).find(applies);
        SetFields { levels: Vec::new(), ..found.unwrap_or_default() }
    }

    fn settings(&self, layer: &str) -> LayerOptions {
        self.request.settings(layer, None)
    }

    fn side_fields(&self, info: &LayerInfo) -> Option<[String; 2]> {
        schema::side_fields(info.fields.keys().map(String::as_str))
            .filter(|_| info.kinds.contains_key(&Kind::Line) || self.catalog.may_hide(info, Kind::Line))
    }

    fn has_named_areas(&self, layer: &str) -> bool {
        self.naming.of_polygons(layer).is_some()
            || !self.settings(layer).field.is_empty()
            || !self.naming.name_layers(layer).is_empty()
    }

    fn check_input(&self) -> Result<()> {
        let options = &self.request.options;
        if self.catalog.readable_tiles == 0 {
            return Err(self.error(
                "none of its tiles is a readable vector tile",
                "give a tileset of Mapbox Vector Tiles, not MLT or raster",
            ));
        }
        // A layer of the user's own under one of these names would be replaced, and so lost.
        // This spares the wait where the sample or the metadata shows it. The writer tests every tile that it changes.
        for layer in LabelLayer::ALL.into_iter().filter(|layer| !options.labels_only && !layer.may_be_users()) {
            let Some(info) = self.catalog.layers.get(layer.name()) else { continue };
            let is_ours = LabelLayer::MARKS.iter().all(|&field| info.fields.contains_key(field));
            if !is_ours && (!info.kinds.is_empty() || !info.fields.is_empty()) {
                return Err(self.archive.foreign_layer(layer, None));
            }
        }
        if self.basemap.is_none() && !options.kinds.is_empty() {
            return Err(
                self.error("is of no known basemap schema, so it has no kinds", "drop `kinds`, or name its `schema`")
            );
        }
        let tables = options.layers.values().chain(options.kind.values());
        let avoided = tables.flat_map(|own| own.class.iter().chain([own])).flat_map(|own| &own.avoid).flatten();
        options.avoid.iter().chain(avoided).try_for_each(|layer| self.layer(layer).map(drop))?;
        let grouped = self.request.group_by.iter().map(|spec| spec.layer.as_str());
        for layer in options.layers.keys().map(String::as_str).chain(grouped) {
            let (info, settings) = (self.layer(layer)?, self.settings(layer));
            let sets = SetFields::configured(&settings).unwrap_or_default();
            // Areas that all last to this day have no end.
            let starts = sets.periods.iter().map(|[start, _]| start);
            let mut needed = settings.group_by.iter().chain(&sets.levels).chain(&sets.alternatives).chain(starts);
            if let Some(field) = needed.find(|field| !info.fields.contains_key(*field)) {
                return Err(self.no_such_field(layer, info, field));
            }
        }
        Ok(())
    }

    fn layer(&self, name: &str) -> Result<&'a LayerInfo> {
        let found = self.catalog.map_layers().find(|(known, _)| *known == name).map(|(_, info)| info);
        found.ok_or_else(|| {
            self.error(format!("has no layer {name}"), choices(name, self.catalog.map_layers().map(|layer| layer.0)))
        })
    }

    /// Of a list of name fields one must exist, because a list is for names that may be absent. Filters need all theirs.
    fn check_fields(&self, layer: &str, fields: &[String]) -> Result<()> {
        let info = self.layer(layer)?;
        let borrowed: Vec<&LayerInfo> =
            self.naming.name_layers(layer).into_iter().filter_map(|points| self.catalog.layers.get(points)).collect();
        let has = |field: &String| [info].iter().chain(&borrowed).any(|info| info.fields.contains_key(field));
        let is_list = info.kinds.contains_key(&Kind::Polygon) && fields.iter().any(has);
        let filter = self.settings(layer).filter;
        match fields.iter().filter(|_| !is_list).chain(filter.keys()).find(|field| !has(field)) {
            Some(field) => Err(self.no_such_field(layer, info, field)),
            None => Ok(()),
        }
    }

    fn no_such_field(&self, layer: &str, info: &LayerInfo, field: &str) -> Error {
        self.error(format!("layer {layer} has no field {field}"), choices(field, info.fields.keys()))
    }

    fn nothing_to_label(&self) -> Error {
        if let Some(Basemap { schema, .. }) = self.basemap {
            let cause = format!("nothing to label: it is of the schema {schema}, but lacks the layers for these kinds");
            return self.error(cause, "choose other `kinds`, or label its layers as they are with `schema` none");
        }
        let with_polygons = self.catalog.map_layers().filter(|(_, info)| info.kinds.contains_key(&Kind::Polygon));
        let described: Vec<String> =
            with_polygons.map(|(name, info)| format!("{name} (fields: {})", list(info.fields.keys()))).collect();
        if described.is_empty() {
            let layers = list(self.catalog.map_layers().map(|(name, _)| name));
            return self.error(
                format!("nothing to label: it has no polygons and no lines with side names (layers: {layers})"),
                "give a tileset with named areas, or name lines with `line` LAYER",
            );
        }
        let cause = format!("nothing to label: no named polygons in {}", list(described));
        self.error(cause, "choose a field with `area` LAYER=FIELD, or take names from points with `names_from`")
    }

    fn error(&self, cause: impl std::fmt::Display, cure: impl std::fmt::Display) -> Error {
        Error::mismatch(self.archive.path(), cause, cure)
    }
}
