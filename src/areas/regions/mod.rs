//! The areas of a basemap that have no polygons: countries, states, towns and seas.
//!
//! They are made once, for the zooms that can be held whole. Deeper zooms enlarge those outlines
//! for a while, and look only at the tiles round each country's point, where a microstate may close.

mod face;
mod line_samples;
mod nesting;
mod other_zooms;
mod outlying;
mod point_evidence;
mod unnamed;

use std::collections::BTreeMap;

pub use face::{Faces, PointId};

use super::names::{Gazetteer, NamePoint};
use crate::archive::Excerpts;
use crate::error::Result;
use crate::geometry::{Point, Rect, Shape};
use crate::parallel;
use crate::schema::AreaKind;
use crate::stitch::{Ground, Reason};
use crate::survey::{Evidence, Job, Plan};
use crate::tile::{MAX_ZOOM, world};
use face::{Face, OUTLINE_ERROR, Verdict};
use outlying::Codes;
use point_evidence::PointEvidence;
use unnamed::UnnamedFaces;

/// Outlines are enlarged for this many zooms past the last that is held whole. They are then 4 px off.
const ENLARGED_ZOOMS: u8 = 3;
/// In pixels. An area that is wider than a square of this side gets no label of its own: pairs name it.
const OUTGROWN: f64 = 4096.0;

/// In tiles.
const SMALL_ZOOM: u64 = 100;

/// The faces of one kind at one zoom.
pub struct ZoomFaces {
    pub faces: Faces,
    /// They cover all tiles of the zoom, and not only those round the points.
    pub whole: bool,
}

#[derive(Default)]
pub struct Regions {
    by_zoom: BTreeMap<(AreaKind, u8), ZoomFaces>,
    pub codes: Codes,
}

/// A region's part at one zoom.
pub struct Outline {
    pub id: PointId,
    pub shape: Shape,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    pub evidence: Evidence,
}

/// For a part with this `side`, in a region whose largest has the `main` one.
fn is_worth_a_label(side: f64, main: f64) -> bool {
    /// Beside a main part that has no label any more, an island must have this share of `OUTGROWN`.
    const LARGE_ISLAND: f64 = 1.0 / 16.0;
    /// Of the main part's side. A smaller island adds nothing to the form of a group.
    const ISLET: f64 = 1.0 / 64.0;
    side <= OUTGROWN && side >= if main > OUTGROWN { LARGE_ISLAND * OUTGROWN } else { ISLET * main }
}

fn points_of<'a>(kind: AreaKind, plan: &Plan, gazetteer: &'a Gazetteer) -> &'a [NamePoint] {
    plan.job_for(kind).map_or(&[], |job| gazetteer.points(job.source.id).all())
}

impl Regions {
    /// Of the zooms up to `deepest`.
    pub fn build(tiles: &Excerpts, plan: &Plan, gazetteer: &Gazetteer, deepest: u8) -> Result<Regions> {
        let points = |kind| points_of(kind, plan, gazetteer);
        let mut regions = Regions { by_zoom: BTreeMap::new(), codes: Codes::new(points(AreaKind::Country)) };
        let mut evidence = Vec::from_iter(AreaKind::levels().map(|kind| PointEvidence::new(points(kind))));
        if AreaKind::ALL.into_iter().all(|kind| points(kind).is_empty()) {
            return Ok(regions);
        }
        let zooms = Vec::from_iter(tiles.archive.zooms().into_iter().filter(|&z| z <= deepest).rev());
        // The coast of a large zoom takes too much memory to be held beside another's.
        let is_small = |&z: &u8| tiles.archive.tiles_at(z) <= SMALL_ZOOM;
        for batch in zooms.chunk_by(|a, b| is_small(a) && is_small(b)) {
            let unnamed = parallel::over(batch).try_map(|&z| UnnamedFaces::new(tiles, plan, gazetteer, z))?;
            for UnnamedFaces { ground, levels, seas, whole } in unnamed {
                for (faces, evidence) in levels.into_iter().zip(&mut evidence) {
                    if let Some(faces) = faces {
                        regions.add_level(plan, &ground, faces, evidence, whole);
                    }
                }
                regions
                    .by_zoom
                    .extend(seas.into_iter().map(|faces| ((faces.kind, ground.z), ZoomFaces { faces, whole })));
            }
        }
        let mut above: Option<(AreaKind, &ZoomFaces)> = None;
        for (&(kind, _), zoom) in regions.by_zoom.iter_mut().filter(|((kind, _), _)| kind.is_level()) {
            if let Some((_, above)) = above.filter(|above| above.0 == kind) {
                other_zooms::inherit(&mut zoom.faces, &above.faces);
                other_zooms::borrow(&mut zoom.faces, &above.faces);
            }
            above = Some((kind, zoom));
        }
        Ok(regions)
    }

    /// The deeper zooms and the higher levels must have been added.
    fn add_level(&mut self, plan: &Plan, ground: &Ground, mut faces: Faces, evidence: &mut PointEvidence, whole: bool) {
        let kind = faces.kind;
        evidence.name(&mut faces, !whole);
        faces.credit(Evidence::OnlyPoint);
        match AreaKind::levels().rfind(|&level| level < kind) {
            None => {
                self.codes.name(&mut faces, evidence.points);
                faces.credit(Evidence::Codes);
                outlying::name_by_waters(&mut faces, ground, plan, evidence, &self.codes);
                faces.credit(Evidence::Waters);
                evidence.name_shores(&mut faces, ground, true);
                faces.credit(Evidence::PointOffshore);
            }
            Some(above) => {
                evidence.name_shores(&mut faces, ground, false);
                faces.credit(Evidence::PointOffshore);
                let above = self.at_zoom(above, ground.z).map(|zoom| &zoom.faces);
                nesting::check(&mut faces, above, evidence.points, self.codes.swapped());
                outlying::name_by_waters(&mut faces, ground, plan, evidence, &Codes::default());
                faces.credit(Evidence::Waters);
            }
        }
        outlying::name_across_antimeridian(&mut faces);
        faces.credit(Evidence::Antimeridian);
        if let Some((_, deeper)) =
            self.by_zoom.range((kind, ground.z)..=(kind, MAX_ZOOM)).next().filter(|(_, deeper)| deeper.whole)
        {
            other_zooms::borrow(&mut faces, &deeper.faces);
        }
        self.by_zoom.insert((kind, ground.z), ZoomFaces { faces, whole });
    }

    pub fn at_zoom(&self, kind: AreaKind, z: u8) -> Option<&ZoomFaces> {
        self.by_zoom.get(&(kind, z))
    }

    /// The faces of the last whole zoom up to `z`, unless they are too coarse and `z` has some.
    pub fn finest(&self, kind: AreaKind, z: u8) -> Option<&Faces> {
        let (whole, own) = (self.last_whole(kind, z), self.at_zoom(kind, z).map(|zoom| &zoom.faces));
        whole.filter(|faces| z - faces.z <= ENLARGED_ZOOMS).or(own).or(whole)
    }

    fn last_whole(&self, kind: AreaKind, z: u8) -> Option<&Faces> {
        self.by_zoom.range((kind, 0)..=(kind, z)).map(|(_, zoom)| zoom).rfind(|zoom| zoom.whole).map(|zoom| &zoom.faces)
    }

    /// The named areas of `job` that may get a label at zoom `z`, whose tiles lie within `covered`.
    pub fn outlines(&self, job: &Job, z: u8, covered: &Rect) -> Vec<Outline> {
        let Some(kind) = job.kind else { return Vec::new() };
        let of = |faces: &Faces, closed_only: bool| -> Vec<Outline> {
            let scale = world(z).width() / world(faces.z).width();
            let mut main_sides = BTreeMap::<PointId, f64>::new();
            for (id, side) in faces.faces.iter().filter_map(|face| Some((face.point()?, face.side * scale))) {
                main_sides.entry(id).and_modify(|main| *main = main.max(side)).or_insert(side);
            }
            let outline = |(i, face): (usize, &Face)| {
                let is_wanted = |id: &PointId| is_worth_a_label(face.side * scale, main_sides[id]);
                let id = face.point().filter(is_wanted).filter(|_| !(closed_only && face.cut_off))?;
                let tolerance = if faces.z == z { face.error } else { face.error.max(OUTLINE_ERROR) * scale };
                let evidence = face.evidence.unwrap_or(Evidence::OtherZoom);
                Some(Outline { id, evidence, shape: faces.shape(i).scaled(scale).clipped(covered), tolerance })
            };
            faces.faces.iter().enumerate().filter_map(outline).collect()
        };
        let mut outlines =
            self.at_zoom(kind, z).filter(|zoom| !zoom.whole).map_or(Vec::new(), |zoom| of(&zoom.faces, true));
        let mut enlarged = self
            .last_whole(kind, z)
            .filter(|faces| z - faces.z <= ENLARGED_ZOOMS)
            .map_or(Vec::new(), |faces| of(faces, false));
        enlarged.retain(|old| {
            outlines.iter().all(|new| new.id != old.id || !new.shape.bounds().intersects(&old.shape.bounds()))
        });
        outlines.extend(enlarged);
        outlines
    }

    /// Why the point `id`, which lies `at` this place on the unit world, has no outline at zoom `z`.
    pub fn absence(&self, kind: AreaKind, z: u8, id: PointId, at: Point) -> Reason {
        let Some(faces) = self.finest(kind, z) else { return Reason::NoOutline };
        let (width, scale) = (world(faces.z).width(), world(z).width() / world(faces.z).width());
        match faces.shapes.at(at * width).map(|i| (faces.faces[i].verdict, faces.faces[i].side * scale)) {
            Some((Verdict::Named(own), side)) if own == id && side > OUTGROWN => Reason::Outgrown,
            Some((Verdict::Refused(reason), _)) if reason != Reason::NoName => reason,
            _ => Reason::NoOutline,
        }
    }

    /// The points that name a face at any zoom.
    pub fn named_points(&self, kind: AreaKind) -> impl Iterator<Item = PointId> + '_ {
        self.by_zoom.range((kind, 0)..=(kind, MAX_ZOOM)).flat_map(|(_, zoom)| &zoom.faces.faces).filter_map(Face::point)
    }

    /// Places in the faces that borders enclose and that no point names at any zoom, on the unit world. The largest first.
    pub fn nameless(&self, kind: AreaKind) -> Vec<Point> {
        /// In pixels, of their side and their borders.
        const NOTICEABLE: f64 = 32.0;
        let Some(faces) = self.last_whole(kind, MAX_ZOOM) else { return Vec::new() };
        let lacks_point = |&i: &usize| {
            let face = &faces.faces[i];
            let is_nameless = matches!(face.verdict, Verdict::Nameless | Verdict::Refused(Reason::NoName));
            is_nameless && !face.cut_off && face.side.min(face.own - face.maritime + face.higher) >= NOTICEABLE
        };
        let mut found = Vec::from_iter((0..faces.faces.len()).filter(lacks_point).map(|i| faces.shape(i)));
        found.sort_by(|a, b| b.area().total_cmp(&a.area()));
        found.into_iter().flat_map(|shape| shape.inner_points(1)).map(|p| p / world(faces.z).width()).collect()
    }

    /// Why faces of a size to be labelled have no name, at the last zoom up to `z` that is held whole.
    pub fn unnamed(&self, kind: AreaKind, z: u8) -> impl Iterator<Item = Reason> + '_ {
        /// In pixels.
        const NOTICEABLE: f64 = 10.0;
        let faces = self.last_whole(kind, z).into_iter().flat_map(|faces| &faces.faces);
        faces.filter(|face| face.side >= NOTICEABLE).filter_map(|face| match face.verdict {
            Verdict::Named(_) => None,
            Verdict::Nameless => Some(Reason::NoName),
            Verdict::Refused(reason) => Some(reason),
        })
    }
}
