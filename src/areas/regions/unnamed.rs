//! The faces of one zoom before they are named, which needs no other zoom.

use std::collections::BTreeSet;

use super::face::{Face, Faces, PointId, UNCUT, Verdict};
use super::{ENLARGED_ZOOMS, points_of};
use crate::archive::Excerpts;
use crate::areas::names::{Gazetteer, NamePoint};
use crate::areas::seas::seas;
use crate::error::Result;
use crate::geometry::{BoxIndex, Rect, Shape, ShapeSet};
use crate::parallel;
use crate::schema::{AreaKind, Construction};
use crate::stitch::{Ground, Line};
use crate::survey::{Evidence, Plan};
use crate::tile::{TILE_PX, TileId, TileRange, world};

/// Zooms up to this are held whole: 4,096 tiles of a planet. By then every schema draws its borders from its final source.
const WHOLE_ZOOMS: u8 = 6;
/// So is any zoom of up to this many tiles.
const FEW_TILES: u64 = 256;
/// The smallest country has closed by this zoom.
const LAST_CLOSE_UP: u8 = 15;

pub struct UnnamedFaces {
    pub ground: Ground,
    /// For each level, if it is needed at this zoom.
    pub levels: Vec<Option<Faces>>,
    /// These have their names.
    pub seas: Vec<Faces>,
    /// It covers all tiles of the zoom, and not only those round the points.
    pub whole: bool,
}

impl UnnamedFaces {
    pub fn new(tiles: &Excerpts, plan: &Plan, gazetteer: &Gazetteer, z: u8) -> Result<UnnamedFaces> {
        let points = |kind| points_of(kind, plan, gazetteer);
        // One more is needed if the outlines must serve for a deeper zoom than they can be enlarged to.
        let goes_deeper = tiles.archive.zooms().last() > Some(&(WHOLE_ZOOMS + ENLARGED_ZOOMS));
        let is_small = z <= WHOLE_ZOOMS + u8::from(goes_deeper) || tiles.archive.tiles_at(z) <= FEW_TILES;
        let needs_whole = |kind: &AreaKind| {
            let is_labelled = plan.job_for(*kind).is_some_and(|job| z <= *job.rules.zooms.end());
            !points(*kind).is_empty() && ((is_small && is_labelled) || gazetteer.first_lines.get(kind) == Some(&z))
        };
        let lowest = AreaKind::levels().rfind(needs_whole);
        let open_water: Vec<AreaKind> = AreaKind::made_by(Construction::OpenWater).filter(needs_whole).collect();
        let whole = lowest.is_some() || !open_water.is_empty();
        let ranges = match whole {
            true => tiles.archive.blocks(z).map(|(block, _)| block).collect(),
            false => close_ups(points(AreaKind::Country), z),
        };
        let mut ground = Ground::read(tiles, plan, z, &ranges, &round_points(points, z))?;
        let seas = open_water.iter().map(|&kind| sea_faces(&ground, kind, points(kind))).collect();
        let mut levels = Vec::new();
        for kind in AreaKind::levels() {
            let is_cut = kind <= lowest.unwrap_or(AreaKind::Country) && plan.job_for(kind).is_some();
            let faces = is_cut.then(|| Faces::cut(&ground, &ground.land, kind, plan));
            if let Some(faces) = faces.as_ref().filter(|_| Some(kind) < lowest) {
                let lower = AreaKind::levels().filter(|&lower| lower > kind).flat_map(points);
                drop_lines_that_part_no_points(&mut ground, faces, lower, plan);
            }
            levels.push(faces);
        }
        Ok(UnnamedFaces { ground, levels, seas, whole })
    }
}

/// Most countries have the lines of their states and no points for them, so cutting them would yield no name.
fn drop_lines_that_part_no_points<'a>(
    ground: &mut Ground,
    faces: &Faces,
    lower: impl Iterator<Item = &'a NamePoint>,
    plan: &Plan,
) {
    let with_points = BTreeSet::from_iter(lower.filter_map(|point| faces.shapes.at(point.at * world(faces.z).width())));
    let is_needless = |line: &Line| {
        let is_lower = plan.job(line.sides[0].source).kind > Some(faces.kind);
        let lacks_points =
            |face: usize| !with_points.contains(&face) && faces.faces[face].side > UNCUT && !faces.faces[face].cut_off;
        let places =
            [0, line.points.len() / 2, line.points.len().saturating_sub(1)].map(|i| line.points.get(i).copied());
        let mut under = places.into_iter().flatten().filter_map(|p| faces.shapes.at(p)).peekable();
        is_lower && under.peek().is_some() && under.all(lacks_points)
    };
    let mut needless = parallel::over(&ground.lines).at_least(64).map(is_needless).into_iter();
    ground.lines.retain(|_| needless.next() == Some(false));
}

fn sea_faces(ground: &Ground, kind: AreaKind, points: &[NamePoint]) -> Faces {
    let face = |(id, shape): (PointId, Shape)| (Face::new(Verdict::Named(id), false, shape.side()), shape);
    let (faces, shapes) = seas(ground, points).into_iter().map(face).unzip();
    let mut faces = Faces { kind, z: ground.z, shapes: ShapeSet::new(shapes), faces, neighbours: BTreeSet::new() };
    faces.credit(Evidence::OpenWater);
    faces
}

/// Where a speck may be all the land that a name has.
fn round_points<'a>(points: impl Fn(AreaKind) -> &'a [NamePoint], z: u8) -> BoxIndex {
    /// In pixels.
    const NEAR: f64 = 16.0;
    /// As a share of the equator, 400 km: a country of atolls reaches so far from its point.
    const ATOLLS: f64 = 0.01;
    let width = world(z).width();
    let of_level = |kind: AreaKind| {
        let reach = if kind == AreaKind::Country { NEAR.max(ATOLLS * width) } else { NEAR };
        points(kind).iter().map(move |point| Rect::around(&[point.at * width]).padded(reach))
    };
    BoxIndex::new(AreaKind::levels().flat_map(of_level).enumerate())
}

/// The tiles round each of `points`.
fn close_ups(points: &[NamePoint], z: u8) -> Vec<TileRange> {
    // A microstate that closes only at a deep zoom lies within two tiles of its point, and within 40 km.
    let radius = (2.0 * TILE_PX).min(world(z).width() / 1000.0);
    let around = |point: &NamePoint| {
        let p = point.at * world(z).width();
        TileRange::covering(&Rect::new(p, p).padded(radius), z).tiles().collect::<Vec<_>>()
    };
    let tiles: BTreeSet<TileId> = points.iter().filter(|_| z <= LAST_CLOSE_UP).flat_map(around).collect();
    tiles.iter().map(TileId::range).collect()
}
