//! Decides which layers get which labels, from which fields.

mod refusals;

use super::catalog::{Catalog, LayerInfo};
use super::{Basemap, Job, NameLayer, Naming, Role, SetFields, SourceId, Surface};
use crate::archive::Archive;
use crate::error::Result;
use crate::message::list;
use crate::options::{LayerOptions, Options, layer_and_fields};
use crate::schema::{self, Selector};
use crate::tile::Kind;

pub fn plan(archive: &Archive, catalog: &Catalog, basemap: Option<&Basemap>, options: &Options) -> Result<Vec<Job>> {
    let naming = Naming { catalog, options, is_basemap: basemap.is_some() };
    let mut planner = Planner { archive, catalog, basemap, options, naming, jobs: Vec::new() };
    planner.check_input()?;
    planner.plan()?;
    Ok(planner.jobs)
}

struct Planner<'a> {
    archive: &'a Archive,
    catalog: &'a Catalog,
    basemap: Option<&'a Basemap>,
    options: &'a Options,
    naming: Naming<'a>,
    jobs: Vec<Job>,
}

impl<'a> Planner<'a> {
    fn plan(&mut self) -> Result<()> {
        let (options, usual_areas) = (self.options, self.usual_areas());
        let mut areas = self.asked_or(&options.area, usual_areas.clone());
        let callouts = options.callouts.iter().filter(|spec| !self.is_for_kinds(Basemap::takes_callouts, spec));
        let borrowers = options.names_from.iter().filter(|spec| !self.is_for_kinds(Basemap::takes_names_from, spec));
        areas.extend(callouts.chain(borrowers).map(|spec| (layer_and_fields(spec).0, Vec::new())));

        let lines = self.unowned_layers().filter(|(_, info)| self.side_fields(info).is_some()).map(|(name, _)| name);
        let polygons = usual_areas.iter().copied().chain(areas.iter().map(|(layer, _)| *layer));
        let borders = self.asked_or(&options.boundary, lines.chain(polygons).collect());

        for (order, (layer, fields)) in areas.into_iter().enumerate() {
            let job = self.areas(layer, fields)?;
            if !job.area_labels && !options.area.is_empty() {
                job.rank.1 = order;
            }
            job.area_labels = !options.no_area;
            job.callouts = options.callouts.iter().any(|wanted| wanted == layer);
        }
        for (layer, fields) in borders.into_iter().filter(|_| !options.no_boundary) {
            self.plan_borders(layer, fields)?;
        }
        // The polygons beside a line tell which name is on which side, whether or not they are labelled.
        if self.jobs.iter().any(|job| matches!(job.source.role, Role::Borders { .. })) {
            usual_areas.iter().try_for_each(|layer| self.areas(layer, Vec::new()).map(drop))?;
        }
        if let Some(basemap) = self.basemap {
            basemap.plan(self.catalog, options, &mut self.jobs)?;
        }
        if self.jobs.iter().any(|job| job.area_labels || job.pairs) { Ok(()) } else { Err(self.nothing_to_label()) }
    }

    /// Whether this is a basemap whose kinds answer for `spec`, as `takes` judges it.
    fn is_for_kinds(&self, takes: fn(&Basemap, &str) -> bool, spec: &str) -> bool {
        self.basemap.is_some_and(|basemap| takes(basemap, spec))
    }

    /// Those that are not the own layers of a basemap.
    fn unowned_layers(&self) -> impl Iterator<Item = (&'a str, &'a LayerInfo)> {
        self.catalog.map_layers().filter(|(name, _)| !self.is_for_kinds(Basemap::owns, name))
    }

    /// The layers whose areas are labelled if none is asked for.
    fn usual_areas(&self) -> Vec<&'a str> {
        let named = self.unowned_layers().map(|(name, _)| name).filter(|name| self.has_named_areas(name));
        // A field in the config file asks for a layer that no kind reads.
        let is_unread =
            |name: &&str| self.is_for_kinds(Basemap::owns, name) && !self.is_for_kinds(Basemap::takes_callouts, name);
        let configured = self.options.layers.iter().filter(|(_, settings)| !settings.field.is_empty());
        named.chain(configured.map(|(name, _)| name.as_str()).filter(is_unread)).collect()
    }

    /// The layers of `specs` with their fields, or if there are none, the `usual` ones.
    fn asked_or(&self, specs: &'a [String], usual: Vec<&'a str>) -> Vec<(&'a str, Vec<String>)> {
        if specs.is_empty() {
            return usual.into_iter().map(|layer| (layer, Vec::new())).collect();
        }
        let own = specs.iter().filter(|spec| !self.is_for_kinds(Basemap::takes_boundary, spec));
        own.map(|spec| layer_and_fields(spec)).collect()
    }

    fn plan_borders(&mut self, layer: &str, fields: Vec<String>) -> Result<()> {
        let (info, asked) = (self.layer(layer)?, !self.options.boundary.is_empty());
        let has_lines = info.kinds.contains_key(&Kind::Line);
        let sides = match <[String; 2]>::try_from(fields.clone()) {
            Ok(sides) if has_lines || !info.kinds.contains_key(&Kind::Polygon) => Some(sides),
            _ if fields.is_empty() => self.side_fields(info),
            _ => None,
        };
        if let Some(sides) = &sides {
            self.check_fields(layer, sides)?;
            self.job(layer, Role::Borders { sides: sides.clone() }, Vec::new())?.pairs = true;
        } else if has_lines && !info.kinds.contains_key(&Kind::Polygon) && asked {
            let cure = format!("name them with `boundary` {layer}=LEFT,RIGHT; it has {}", list(info.fields.keys()));
            return Err(self.error(format!("the lines of layer {layer} have no known fields for their sides"), cure));
        }
        if sides.is_none() || (fields.is_empty() && self.has_named_areas(layer)) {
            let job = self.areas(layer, fields)?;
            // Where a borrowed name ends is a guess, and seas have no borders, so those are labelled only on request.
            job.pairs |= asked || (job.names_from.is_empty() && job.surface != Surface::Sea);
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
        job.runners_up = choice.map(|choice| choice.runners_up).unwrap_or_default();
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
        Ok(NameLayer { selector: Selector::all_of(points), fields, lines_too: points != layer })
    }

    fn job(&mut self, layer: &str, role: Role, names_from: Vec<NameLayer>) -> Result<&mut Job> {
        let known = self.jobs.iter().position(|job| job.source.selector.layer == layer && job.source.role == role);
        let index = known.unwrap_or(self.jobs.len());
        if known.is_none() {
            let geometry = if matches!(role, Role::Areas { .. }) { Kind::Polygon } else { Kind::Line };
            let selector = Selector { filter: self.settings(layer).filter, ..Selector::all_of(layer) };
            let mut job = Job::new(SourceId(index), selector, role, None, self.options);
            job.tentative = !self.layer(layer)?.kinds.contains_key(&geometry);
            job.names_from = names_from;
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
        self.options.settings(layer, None)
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
}
