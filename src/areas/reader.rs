//! Rebuilds the map of any zoom, with what has been gathered from all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Map;
use super::area::{AreaKey, StitchedArea};
use super::corrector::Corrector;
use super::linework::NamedLines;
use super::names::{Gazetteer, NamePoint};
use super::polygons::PolygonNamer;
use super::regions::{Outline, Regions};
use super::strips::{AreaStore, Strips};
use crate::archive::{Archive, Excerpts};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::progress::Task;
use crate::schema::{Construction, Surface};
use crate::stitch::{self, Part, Reader, Reason, SweepOrder};
use crate::survey::{Attributes, Job, Plan, Role, Source};
use crate::tile::{MAX_ZOOM, TileSet};

pub struct MapReader<'a> {
    pub tiles: Excerpts<'a>,
    pub plan: &'a Plan,
    /// Where things go that outgrow memory.
    pub folder: PathBuf,
    pub(super) gazetteer: Gazetteer,
    pub(super) regions: Arc<Regions>,
    pub corrector: Arc<Corrector>,
}

impl<'a> MapReader<'a> {
    /// For a command that has no output to keep its temporary files beside.
    pub fn new(archive: &'a Archive, plan: &'a Plan) -> Result<Self> {
        MapReader::in_folder(archive, plan, &std::env::temp_dir(), Task::default())
    }

    pub fn in_folder(archive: &'a Archive, plan: &'a Plan, folder: &Path, task: Task) -> Result<Self> {
        MapReader::down_to(MAX_ZOOM, archive, plan, folder, task)
    }

    /// It knows nothing of the zooms past `deepest`.
    pub fn down_to(deepest: u8, archive: &'a Archive, plan: &'a Plan, folder: &Path, task: Task) -> Result<Self> {
        let (mut tiles, [gathering, cutting]) = (Excerpts::new(archive, plan.layers(), folder), task.split([9.0, 1.0]));
        let gazetteer = Gazetteer::gather(&mut tiles, plan, deepest, folder, gathering)?;
        let regions = Arc::new(Regions::build(&tiles, plan, &gazetteer, deepest)?);
        let outlined = plan.jobs.iter().filter(|job| job.has_labels()).flat_map(|job| {
            let named = BTreeSet::from_iter(job.kind.into_iter().flat_map(|kind| regions.named_points(kind)));
            let points = gazetteer.points(job.source.id).all();
            named.into_iter().filter_map(|i| Some(of_region(i, &points.get(i)?.attributes)))
        });
        let corrector = Corrector::new(plan, outlined).into();
        cutting.done()?;
        Ok(MapReader { tiles, plan, folder: folder.into(), gazetteer, regions, corrector })
    }

    /// The stored tiles that have points or lines with the names of areas.
    pub fn name_tiles(&self) -> &TileSet {
        &self.gazetteer.name_tiles
    }

    /// Each region of `job` that the tiles have a point for, with why it may be in the map of no labelled zoom.
    pub fn regions(&self, job: &Job) -> impl Iterator<Item = (AreaKey, &str, Reason)> {
        let outlined: BTreeSet<usize> = job.kind.into_iter().flat_map(|kind| self.regions.named_points(kind)).collect();
        self.gazetteer.points(job.source.id).all().iter().enumerate().map(move |(i, point)| {
            let reason = if outlined.contains(&i) { Reason::OutsideZooms } else { Reason::NoOutline };
            (AreaKey::of_feature(&of_region(i, &point.attributes)), point.attributes.name.as_str(), reason)
        })
    }

    /// Each region of `job` that lacks one, with the place of its point on the unit world, and why it has no outline at zoom `z`.
    pub fn regions_without_outline(
        &self,
        job: &Job,
        z: u8,
        has_outline: impl Fn(AreaKey) -> bool,
    ) -> Vec<(Attributes, Point, Reason)> {
        let absent = |(i, point): (usize, &NamePoint)| {
            let region = of_region(i, &point.attributes);
            let kind = job.kind.filter(|_| !has_outline(AreaKey::of_feature(&region)))?;
            Some((region, point.at, self.regions.absence(kind, z, i, point.at)))
        };
        self.gazetteer.points(job.source.id).all().iter().enumerate().filter_map(absent).collect()
    }

    /// Visits the points that may name a polygon of `job`, each with its place and with why it may name none.
    pub fn for_each_point(
        &self,
        job: &Job,
        mut visit: impl FnMut(&Attributes, Point, Reason) -> Result<()>,
    ) -> Result<()> {
        for page in self.gazetteer.points(job.source.id).pages(&Rect::new(Point::ZERO, Point::ONE)) {
            for point in &page?.points {
                let reason = if point.is_in_polygon() { Reason::DoubtfulName } else { Reason::NoOutline };
                visit(&point.attributes, point.at, reason)?;
            }
        }
        Ok(())
    }

    /// All of a zoom at once.
    pub fn read(&self, z: u8) -> Result<Map> {
        self.sweep(z, None, Task::default())?.whole()
    }

    /// Stitches and names all areas of a zoom. `above` is what `Strips::finish` gave for the last zoom that was swept.
    pub fn sweep(&self, z: u8, above: Option<NamedLines>, task: Task) -> Result<Strips<'_>> {
        // A zoom that gets no labels is read only to find old ones.
        let jobs = || self.plan.jobs.iter().filter(|_| self.plan.zooms.contains(&z));
        let sources: Vec<&Source> = jobs().filter(|job| self.is_read_at(job, z)).map(|job| &job.source).collect();
        let is_wanted = |area: &StitchedArea| {
            let job = self.plan.job(area.attributes.source);
            job.kind.is_none() || job.labels_areas_at(z)
        };
        let results = Mutex::new((AreaStore::new(z, &self.folder), BTreeMap::<Reason, u64>::new(), Vec::new()));
        let store = |order: SweepOrder, mut areas: Vec<StitchedArea>, unnamed: &mut dyn Iterator<Item = Reason>| {
            areas.retain(is_wanted);
            areas.iter_mut().zip(0..).for_each(|(area, i)| area.serial = (order, i));
            let found = Vec::from_iter(areas.iter().flat_map(|area| self.corrector.matches(self.plan, area, z)));
            let (store, skipped, matches) = &mut *results.lock().unwrap_or_else(PoisonError::into_inner);
            unnamed.for_each(|reason| *skipped.entry(reason).or_default() += 1);
            matches.extend(found);
            areas.into_iter().try_for_each(|area| store.add(area))
        };
        let namer = PolygonNamer { plan: self.plan, gazetteer: &self.gazetteer, z };
        let keep = |part: Part, order: SweepOrder| {
            let (areas, unnamed) = namer.areas(part)?;
            store(order, areas, &mut unnamed.into_iter())
        };
        let reader = Reader::new(&self.tiles, &sources, self.plan.tiling, z)?;
        let mut stitched = stitch::sweep(&reader, &self.folder, keep, task)?;
        for job in jobs().filter(|job| job.rules.area_labels) {
            let mut unnamed = job.kind.into_iter().flat_map(|kind| self.regions.unnamed(kind, z));
            let regions = self.regions_at(job, z, &stitched.observed.covered);
            store([u32::MAX, job.source.id.0 as u32], regions, &mut unnamed)?;
        }
        let mut batches = 0;
        stitch::for_each_course(&stitched.courses, |courses| {
            batches += 1;
            let areas = courses.into_iter().filter_map(|course| StitchedArea::of_course(course, self.plan));
            store([u32::MAX - 1, batches], areas.collect(), &mut std::iter::empty())
        })?;
        self.gazetteer.put_away();
        let (areas, skipped, matches) = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        skipped.into_iter().for_each(|(reason, count)| *stitched.observed.skipped.entry(reason).or_default() += count);
        let has_pairs = jobs().any(|job| job.rules.pairs);
        let above =
            if jobs().any(|job| job.rules.pairs && job.kind.is_some()) { self.lines_above(z, above)? } else { None };
        let mut strips = Strips::new(self, areas, stitched, has_pairs, above);
        strips.corrected = self.corrector.decide(self.plan, matches, z);
        Ok(strips)
    }

    /// A zoom that is passed over, as under a `min_zoom`, still has the names of its borders to hand down.
    fn lines_above(&self, z: u8, mut above: Option<NamedLines>) -> Result<Option<NamedLines>> {
        let all = self.plan.jobs.iter().map(|job| &job.source);
        let sources: Vec<&Source> = all.filter(|source| matches!(source.role, Role::Enclosure { .. })).collect();
        let zooms: BTreeSet<u8> = self.tiles.archive.zooms().into_iter().chain(self.plan.zooms.clone()).collect();
        for &missed in zooms.range(above.as_ref().map_or(0, |above| above.z + 1)..z) {
            let reader = Reader::new(&self.tiles, &sources, self.plan.tiling, missed)?;
            let stitched = stitch::sweep(&reader, &self.folder, |_, _| Ok(()), Task::default())?;
            let mut strips = Strips::new(self, AreaStore::new(missed, &self.folder), stitched, true, above);
            strips.try_for_each(|map| map.map(drop))?;
            above = strips.finish();
        }
        Ok(above)
    }

    fn is_read_at(&self, job: &Job, z: u8) -> bool {
        let is_labelled = |job: &Job| job.labels_areas_at(z) && self.may_have_names(job);
        let mut labelled = self.plan.jobs.iter().filter(|other| is_labelled(other));
        let is_of_inland_water =
            |job: &Job| job.has_polygons() && job.kind.is_some() && job.surface() == Surface::InlandWater;
        match &job.source.role {
            Role::SameAs(_) | Role::Derived => false,
            Role::Obstacles { .. } => labelled
                .flat_map(|other| other.classes.iter().map(|class| &class.rules).chain([&other.rules]))
                .any(|rules| rules.avoids.contains(&job.source.id)),
            Role::Enclosure { .. } => true,
            // One polygon may be a lake or a river, and have islands.
            _ if is_of_inland_water(job) => {
                labelled.any(|it| is_of_inland_water(it) || it.construction() == Construction::Holes)
            }
            _ => job.kind.is_none() || is_labelled(job),
        }
    }

    pub(super) fn may_have_names(&self, job: &Job) -> bool {
        matches!(&job.source.role, Role::Areas { fields, .. } | Role::Lines { fields } if !fields.is_empty())
            || self.gazetteer.has_names(job.source.id)
    }

    fn regions_at(&self, job: &Job, z: u8, covered: &Rect) -> Vec<StitchedArea> {
        let outlines = if job.labels_areas_at(z) { self.regions.outlines(job, z, covered) } else { Vec::new() };
        let named = |Outline { id, shape, tolerance, evidence }| {
            let point = &self.gazetteer.points(job.source.id).all()[id];
            let attributes = Attributes { evidence: Some(evidence), ..of_region(id, &point.attributes) };
            let area = StitchedArea::new(attributes.into(), shape);
            StitchedArea { tolerance: area.tolerance + tolerance, ..area }
        };
        outlines.into_iter().map(named).collect()
    }
}

/// All faces that one point names are parts of one feature.
pub(super) fn of_region(point: usize, attributes: &Attributes) -> Attributes {
    Attributes { family_key: point as u64, ..attributes.clone() }
}
