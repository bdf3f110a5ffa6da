//! The areas of a basemap that have no polygons: countries, states, towns and seas.
//!
//! They are made once, for the zooms that can be held whole. Deeper zooms enlarge those outlines
//! for a while, and look only at the tiles round each country's point, where a microstate may close.

mod claims;
mod cutting;
mod face;
mod nesting;
mod other_zooms;
mod outlying;
mod stations;

use std::collections::BTreeMap;

pub use face::{Faces, Place};

use super::names::{Gazetteer, NamePoint};
use crate::archive::Excerpts;
use crate::error::Result;
use crate::geometry::{Rect, Shape};
use crate::parallel;
use crate::schema::AreaKind;
use crate::stitch::{Ground, Skip};
use crate::survey::{Job, Plan};
use crate::tile::{MAX_ZOOM, world};
use claims::Claims;
use cutting::Cutting;
use face::{Face, OUTLINE_ERROR, Verdict};
use outlying::Codes;

/// Outlines are enlarged for this many zooms past the last that is held whole.
const ENLARGED_ZOOMS: u8 = 3;
/// An area that is wider than a square of this side gets no label of its own: pairs name it.
const OUTGROWN: f64 = 4096.0;

/// The faces of one kind at one zoom.
pub struct Sheet {
    pub faces: Faces,
    /// They cover all tiles of the zoom, and not only those round the points.
    pub whole: bool,
}

#[derive(Default)]
pub struct Regions {
    sheets: BTreeMap<(AreaKind, u8), Sheet>,
    pub codes: Codes,
}

/// A region's part at one zoom.
pub struct Outline {
    pub place: Place,
    pub shape: Shape,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
}

fn points_of<'a>(kind: AreaKind, plan: &Plan, gazetteer: &'a Gazetteer) -> &'a [NamePoint] {
    plan.job_for(kind).map_or(&[], |job| gazetteer.points(job.source.id).all())
}

impl Regions {
    pub fn build(tiles: &Excerpts, plan: &Plan, gazetteer: &Gazetteer) -> Result<Regions> {
        let points = |kind| points_of(kind, plan, gazetteer);
        let mut regions = Regions { sheets: BTreeMap::new(), codes: Codes::new(points(AreaKind::Country)) };
        let mut claims = AreaKind::LEVELS.map(|kind| Claims::new(points(kind)));
        if AreaKind::LEVELS.into_iter().chain([AreaKind::Sea]).all(|kind| points(kind).is_empty()) {
            return Ok(regions);
        }
        let zooms = tiles.archive.zooms().into_iter().filter(|&z| z <= MAX_ZOOM).rev();
        let cuttings = parallel::over(zooms).try_map(|z| Cutting::new(tiles, plan, gazetteer, z))?;
        for Cutting { ground, levels, seas, whole } in cuttings {
            for (faces, claims) in levels.into_iter().zip(&mut claims) {
                if let Some(faces) = faces {
                    regions.add_level(plan, &ground, faces, claims, whole);
                }
            }
            regions.sheets.extend(seas.map(|faces| ((AreaKind::Sea, ground.z), Sheet { faces, whole })));
        }
        let mut above: Option<(AreaKind, &Sheet)> = None;
        for (&(kind, _), sheet) in regions.sheets.iter_mut().filter(|((kind, _), _)| kind.is_level()) {
            if let Some((_, above)) = above.filter(|above| above.0 == kind) {
                other_zooms::inherit(&mut sheet.faces, &above.faces);
                other_zooms::borrow(&mut sheet.faces, &above.faces);
            }
            above = Some((kind, sheet));
        }
        Ok(regions)
    }

    /// The deeper zooms and the higher levels must have been added.
    fn add_level(&mut self, plan: &Plan, ground: &Ground, mut faces: Faces, claims: &mut Claims, whole: bool) {
        let kind = faces.kind;
        claims.name(&mut faces, !whole);
        match AreaKind::LEVELS.into_iter().rfind(|&level| level < kind) {
            None => {
                self.codes.name(&mut faces, claims.points);
                outlying::name_by_waters(&mut faces, ground, plan, claims, &self.codes);
                claims.name_shores(&mut faces, ground, true);
            }
            Some(above) => {
                claims.name_shores(&mut faces, ground, false);
                let above = self.sheet(above, ground.z).map(|sheet| &sheet.faces);
                nesting::check(&mut faces, above, claims.points, self.codes.swapped());
                outlying::name_by_waters(&mut faces, ground, plan, claims, &Codes::default());
            }
        }
        outlying::name_across_antimeridian(&mut faces);
        if let Some((_, deeper)) =
            self.sheets.range((kind, ground.z)..=(kind, MAX_ZOOM)).next().filter(|(_, deeper)| deeper.whole)
        {
            other_zooms::borrow(&mut faces, &deeper.faces);
        }
        self.sheets.insert((kind, ground.z), Sheet { faces, whole });
    }

    pub fn sheet(&self, kind: AreaKind, z: u8) -> Option<&Sheet> {
        self.sheets.get(&(kind, z))
    }

    /// The faces of zoom `z`, or else of the last zoom above it that is held whole.
    pub fn finest(&self, kind: AreaKind, z: u8) -> Option<&Faces> {
        self.sheet(kind, z).map(|sheet| &sheet.faces).or_else(|| self.last_whole(kind, z))
    }

    fn last_whole(&self, kind: AreaKind, z: u8) -> Option<&Faces> {
        self.sheets
            .range((kind, 0)..=(kind, z))
            .map(|(_, sheet)| sheet)
            .rfind(|sheet| sheet.whole)
            .map(|sheet| &sheet.faces)
    }

    /// The named areas of `job` that may get a label at zoom `z`, whose tiles lie within `covered`.
    pub fn outlines(&self, job: &Job, z: u8, covered: &Rect) -> Vec<Outline> {
        let Some(kind) = job.kind else { return Vec::new() };
        let of = |faces: &Faces, closed_only: bool| -> Vec<Outline> {
            let scale = world(z).width() / world(faces.z).width();
            let outline = |(i, face): (usize, &Face)| {
                let place = face.place().filter(|_| face.side * scale <= OUTGROWN && !(closed_only && face.cut_off))?;
                let tolerance = if faces.z == z { face.error } else { face.error.max(OUTLINE_ERROR) * scale };
                Some(Outline { place, shape: faces.shape(i).scaled(scale).clipped(covered), tolerance })
            };
            faces.faces.iter().enumerate().filter_map(outline).collect()
        };
        let mut outlines =
            self.sheet(kind, z).filter(|sheet| !sheet.whole).map_or(Vec::new(), |sheet| of(&sheet.faces, true));
        let mut enlarged = self
            .last_whole(kind, z)
            .filter(|faces| z - faces.z <= ENLARGED_ZOOMS)
            .map_or(Vec::new(), |faces| of(faces, false));
        enlarged.retain(|old| {
            outlines.iter().all(|new| new.place != old.place || !new.shape.bounds().intersects(&old.shape.bounds()))
        });
        outlines.extend(enlarged);
        outlines
    }

    /// Why faces of a size to be labelled have no name, at the last zoom up to `z` that is held whole.
    pub fn unnamed(&self, kind: AreaKind, z: u8) -> impl Iterator<Item = Skip> + '_ {
        /// In pixels.
        const NOTICEABLE: f64 = 10.0;
        let faces = self.last_whole(kind, z).into_iter().flat_map(|faces| &faces.faces);
        faces.filter(|face| face.side >= NOTICEABLE).filter_map(|face| match face.verdict {
            Verdict::Named(_) => None,
            Verdict::Nameless => Some(Skip::NoName),
            Verdict::Refused(reason) => Some(reason),
        })
    }
}
