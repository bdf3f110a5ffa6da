//! The options, resolved against what the tileset holds.

use std::collections::BTreeSet;

use super::ranking::Ranking;
use super::{
    Attributes, Basemap, Catalog, HandOver, Job, Lettering, Role, Rules, SourceId, Styling, Tiling, avoidance, classes,
    hand_over, hierarchy, job, planner,
};
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::options::{Options, Placement, Request};
use crate::progress::Task;
use crate::schema::{AreaKind, producer};
use crate::tile::{LabelLayer, MAX_ZOOM};

/// Each zoom deeper than the input has four times the tiles, and no more detail.
const MAX_EXTRA_ZOOMS: u8 = 8;

pub struct Plan {
    pub request: Request,
    pub jobs: Vec<Job>,
    pub basemap: Option<Basemap>,
    pub styling: Option<Styling>,
    /// Whether the top zoom's labels get straight twins.
    pub has_twins: bool,
    /// Whether spread names may be drawn letter by letter.
    pub has_letters: bool,
    pub tiling: Tiling,
    /// The zooms that get labels, in order. Never empty.
    pub zooms: Vec<u8>,
    /// The deepest zoom of the output, whose tiles are also shown overzoomed.
    pub top_zoom: u8,
    /// The input's first and last zoom.
    pub stored_zooms: [u8; 2],
    pub warnings: Vec<String>,
}

impl Plan {
    /// Goes by a sample of the tiles, and reads them all before it gives up. It does a part of `run`.
    pub fn for_archive(archive: &Archive, request: &Request, run: Task) -> Result<(Catalog, Plan)> {
        let mut catalog = Catalog::of(archive, false, run)?;
        let mut plan = Plan::new(archive, &catalog, request);
        if !catalog.complete && !plan.as_ref().is_ok_and(|plan| plan.jobs.iter().any(|job| !job.source.is_tentative)) {
            catalog = Catalog::of(archive, true, run)?;
            plan = Plan::new(archive, &catalog, request);
        }
        Ok((catalog, plan?))
    }

    pub fn options(&self) -> &Options {
        &self.request.options
    }

    pub fn job(&self, source: SourceId) -> &Job {
        &self.jobs[source.0]
    }

    pub fn rules<'a>(&'a self, feature: &'a Attributes) -> &'a Rules {
        self.job(feature.source).rules_for(feature)
    }

    pub fn lettering<'a>(&'a self, feature: &'a Attributes) -> &'a Lettering {
        self.job(feature.source).lettering_for(feature)
    }

    /// Whether any areas are named by the features of other layers, which takes a pass over all tiles.
    pub fn borrows_names(&self) -> bool {
        self.jobs.iter().any(|job| !job.source.name_layers.is_empty())
    }

    /// The layers that hold the areas and the lines.
    pub fn layers(&self) -> BTreeSet<String> {
        let coast = self.basemap.iter().flat_map(|basemap| [&basemap.profile.land, &basemap.profile.sea]).flatten();
        let stored = self.jobs.iter().filter(|job| job.source.role != Role::Derived);
        let selectors = stored.map(|job| &job.source.selector).chain(coast);
        selectors.map(|selector| selector.layer.clone()).collect()
    }

    /// The job that labels a kind which has only one.
    pub fn job_for(&self, kind: AreaKind) -> Option<&Job> {
        self.jobs.iter().find(|job| job.kind == Some(kind))
    }

    pub fn new(archive: &Archive, catalog: &Catalog, request: &Request) -> Result<Plan> {
        let options = &request.options;
        let basemap = Basemap::find(catalog, options);
        let mut jobs = planner::plan(archive, catalog, basemap.as_ref(), request)?;
        let mut fonts = job::LoadedFonts::default();
        for job in &mut jobs {
            job.lettering.typeface.fonts = fonts.get(&request.settings(job.layer(), job.kind), request)?;
            if job.rules.area_labels {
                job.source.ranking = Ranking::of(job, catalog, request);
            }
        }
        let of_levels = hierarchy::plan(archive, catalog, &mut jobs, request)?;
        let mut warnings: Vec<String> = archive.warning().into_iter().map(Into::into).collect();
        let styling = fit_to_style(&mut jobs, catalog, request, &mut warnings)?;
        for (job, of_levels) in jobs.iter_mut().zip(of_levels) {
            classes::plan(job, of_levels, request, &mut fonts)?;
        }
        warnings.extend(producer_warnings(archive).map(Into::into));
        avoidance::plan(&mut jobs, catalog, request, basemap.is_some());
        let (zooms, top_zoom) = zooms(archive, options, &mut warnings)?;
        if !options.no_hand_over && is_free(LabelLayer::Point, catalog, options, &mut warnings) {
            // Deeper tiles of the map have names for which a shallower file of labels has no stand-ins.
            let open_end = Some(top_zoom).filter(|&top| archive.zooms().iter().all(|&z| z <= top || z > MAX_ZOOM));
            jobs.iter_mut().for_each(|job| hand_over::set_zooms(job, &zooms, open_end));
        }
        let has_own_lines = catalog.map_layers().any(|(name, _)| name == LabelLayer::Line.name());
        if has_own_lines && !options.labels_only && jobs.iter().any(Job::is_of_lines) {
            return Err(archive.foreign_layer(LabelLayer::Line, None));
        }
        let has_twins = is_free(LabelLayer::Overzoom, catalog, options, &mut warnings);
        let spans = |job: &Job| {
            let mut letterings = job.classes.iter().map(|class| &class.lettering).chain([&job.lettering]);
            let may_spread = !job.is_of_lines() || job.rules.on_line || job.classes.iter().any(|it| it.rules.on_line);
            job.rules.area_labels
                && may_spread
                && letterings.any(|lettering| lettering.sizing.placement == Placement::Balanced)
        };
        let has_letters = jobs.iter().any(spans) && is_free(LabelLayer::Letter, catalog, options, &mut warnings);
        let tiling = Tiling {
            stored_once: catalog.stored_once || producer::stores_features_once(archive.metadata()),
            placeholder: producer::placeholder_size(archive.metadata()),
        };
        let stored_zooms = [archive.zooms().first().copied().unwrap_or(0), archive.stored_zoom(u8::MAX)];
        Ok(Plan {
            request: request.clone(),
            jobs,
            basemap,
            styling,
            has_twins,
            has_letters,
            tiling,
            zooms,
            top_zoom,
            stored_zooms,
            warnings,
        })
    }
}

fn producer_warnings(archive: &Archive) -> impl Iterator<Item = &'static str> {
    let dropped = "the producer dropped features from full tiles; labels keep within what is left of an area";
    let merged = "the producer merged features in full tiles, so a name may lie on the ground of another area; \
                  tile with --drop-smallest-as-needed in place of --coalesce-...-as-needed";
    let dropped = producer::dropped_features(archive.metadata()).then_some(dropped);
    dropped.into_iter().chain(producer::merged_features(archive.metadata()).then_some(merged))
}

/// Notes what a style may ask of each job's names, and reads the style if there is one.
fn fit_to_style(
    jobs: &mut [Job],
    catalog: &Catalog,
    request: &Request,
    warnings: &mut Vec<String>,
) -> Result<Option<Styling>> {
    let options = &request.options;
    for job in jobs.iter_mut().filter(|job| job.has_labels()) {
        job.hand_over = HandOver::of(job, options.style.is_some());
        job.source.style_fields = job.hand_over.fields.clone();
    }
    let Some(path) = &options.style else { return Ok(None) };
    let styling = Styling::read(path, catalog, options, warnings)?;
    styling.plan(jobs, request, path)?;
    Ok(Some(styling))
}

/// Whether the output has no layer of the user's own under this name.
fn is_free(layer: LabelLayer, catalog: &Catalog, options: &Options, warnings: &mut Vec<String>) -> bool {
    let is_taken = !options.labels_only && catalog.map_layers().any(|(name, _)| name == layer.name());
    if is_taken {
        let name = layer.name();
        warnings.push(format!(
            "the input has a layer {name} of its own, so arclabel writes none; --labels-only gets round that"
        ));
    }
    !is_taken
}

fn zooms(archive: &Archive, options: &Options, warnings: &mut Vec<String>) -> Result<(Vec<u8>, u8)> {
    let mut zooms = archive.zooms();
    zooms.retain(|&z| z <= MAX_ZOOM);
    let (first, top) = (zooms.first().copied().unwrap_or(0), zooms.last().copied().unwrap_or(0));
    let last = options.max_zoom.unwrap_or(top);
    if options.labels_only && last > top + MAX_EXTRA_ZOOMS {
        let cause = format!("ends at zoom {top}, and labels can go {MAX_EXTRA_ZOOMS} zooms deeper");
        let cure = format!("give a `max_zoom` of {} at most", top + MAX_EXTRA_ZOOMS);
        return Err(Error::mismatch(archive.path(), cause, cure));
    } else if options.labels_only {
        zooms.extend(top + 1..=last);
    } else if last > top {
        warnings.push(format!(
            "labels end at zoom {top}, as the input does; only with --labels-only does --max-zoom go deeper"
        ));
    }
    zooms.retain(|z| (options.min_zoom.unwrap_or(0)..=last).contains(z));
    let cure = "give a `min_zoom` and `max_zoom` that include some";
    let none_left = || Error::mismatch(archive.path(), format!("has zooms {first} to {top}"), cure);
    let deepest = *zooms.last().ok_or_else(none_left)?;
    Ok((zooms, if options.labels_only { deepest } else { top }))
}

#[cfg(test)]
impl Plan {
    /// For one layer of polygons, or one kind, with no tileset behind it.
    pub fn made_up(kind: Option<AreaKind>, zooms: [u8; 2], options: &Options) -> Plan {
        let (request, role) = (Request::new(options).unwrap(), Role::Areas { fields: Vec::new(), nameless_too: false });
        let mut job = Job::new(SourceId(0), crate::schema::Selector::all_of("land"), role, kind, &request);
        (job.rules.area_labels, job.rules.pairs, job.rules.callouts) = (true, true, !options.callouts.is_empty());
        Plan {
            request,
            jobs: vec![job],
            basemap: None,
            styling: None,
            has_twins: true,
            has_letters: true,
            tiling: Tiling { stored_once: false, placeholder: 0.0 },
            zooms: (zooms[0]..=zooms[1]).collect(),
            top_zoom: zooms[1],
            stored_zooms: zooms,
            warnings: Vec::new(),
        }
    }
}
