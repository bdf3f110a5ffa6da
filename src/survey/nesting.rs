//! Which layers nest, as states over counties, and the lettering that tells the upper from the lower.

use std::collections::{BTreeMap, BTreeSet};

use super::{Job, Role};
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Point, Rect, Shape, ShapeSet};
use crate::options::{Placement, Request};
use crate::parallel;
use crate::schema::{AreaKind, Surface};
use crate::tile::{Kind, MAX_VERTICES, MAX_ZOOM, TILE, Tile};

/// Letter spacing in ems, for each level below.
const SPACING: f64 = 0.08;
/// A tile is probed at this many points a side.
const PROBES: usize = 32;
/// Every two layers are compared.
const MOST_LAYERS: usize = 12;

/// Sets upper levels in spaced capitals, unless their own settings say otherwise.
pub fn plan(archive: &Archive, jobs: &mut [Job], request: &Request) -> Result<()> {
    let is_shown = |job: &&Job| job.has_labels();
    let is_layer = |job: &&Job| job.kind.is_none() && matches!(job.source.role, Role::Areas { .. });
    let of_land = jobs.iter().filter(is_shown).filter(is_layer).filter(|job| job.surface() == Surface::Land);
    let layers: Vec<&Job> = of_land.take(MOST_LAYERS).collect();
    let evidence = if layers.len() > 1 { gather(archive, &layers)? } else { BTreeMap::new() };
    let levels: BTreeSet<AreaKind> = jobs.iter().filter(is_shown).filter_map(|job| job.kind).collect();
    for job in jobs {
        let below = match job.kind {
            Some(kind) => levels.iter().filter(|&&other| kind.is_level() && other.is_level() && other > kind).count(),
            None => evidence.iter().filter(|((upper, _), seen)| *upper == job.source.id.0 && seen.nests()).count(),
        };
        job.rules.levels_below = below.min(3) as u8;
        if job.lettering.sizing.placement == Placement::Level {
            continue;
        }
        let settings = request.settings(job.layer(), job.kind);
        if below > 0 && settings.uppercase.is_none() {
            job.lettering.typeface.case = crate::text::Case::CAPITALS;
        }
        if settings.letter_spacing.is_none() {
            // Where all names are in capitals, spacing alone must tell.
            let steps = f64::from(job.rules.levels_below) * if request.options.uppercase { 3.0 } else { 1.0 };
            job.lettering.typeface.spacing += SPACING * steps;
        }
    }
    Ok(())
}

/// What the probes saw of one layer under another, in the upper areas that have any lower.
#[derive(Default)]
struct Evidence {
    probes: usize,
    /// Those of them that are in a lower area.
    covered: usize,
    /// Those of these whose lower area was first met in another upper one.
    astray: usize,
    uppers: usize,
    lowers: usize,
}

impl Evidence {
    /// Each slice has, for each probe, the feature that holds it.
    fn add(&mut self, upper: &[Option<usize>], lower: &[Option<usize>]) {
        let both = || upper.iter().zip(lower).filter_map(|(upper, lower)| upper.zip(*lower));
        let (mut homes, uppers) = (BTreeMap::new(), both().map(|(upper, _)| upper).collect::<BTreeSet<_>>());
        self.astray += both().filter(|&(upper, lower)| *homes.entry(lower).or_insert(upper) != upper).count();
        self.probes += upper.iter().flatten().filter(|upper| uppers.contains(upper)).count();
        self.covered += both().count();
        (self.uppers, self.lowers) = (self.uppers + uppers.len(), self.lowers + homes.len());
    }

    /// The lower areas divide the upper ones: they fill them, keep within them, and are more.
    fn nests(&self) -> bool {
        self.covered > 0
            && 4 * self.covered >= 3 * self.probes
            && 10 * self.astray <= self.covered
            && 2 * self.lowers >= 3 * self.uppers
    }
}

/// By upper and lower job, from the fullest tile in the middle block of each zoom.
fn gather(archive: &Archive, jobs: &[&Job]) -> Result<BTreeMap<(usize, usize), Evidence>> {
    let at_zoom = |&z: &u8| {
        let mut blocks: Vec<_> = archive.blocks(z).collect();
        blocks.rotate_left(archive.blocks(z).count() / 2);
        let Some((block, _)) = blocks.into_iter().min_by_key(|&(_, tiles)| std::cmp::Reverse(tiles)) else {
            return Ok(None);
        };
        let Some((id, stored)) = archive.read(&block)?.into_iter().max_by_key(|(_, stored)| stored.len()) else {
            return Ok(None);
        };
        Ok(archive.inflate(id, &stored)?.map(|tile| probe(&tile, jobs)))
    };
    let zooms: Vec<u8> = archive.zooms().into_iter().filter(|&z| z <= MAX_ZOOM).collect();
    let mut evidence = BTreeMap::<_, Evidence>::new();
    for found in parallel::over(&zooms).try_map(at_zoom)?.into_iter().flatten() {
        for (upper, in_upper) in jobs.iter().zip(&found) {
            for (lower, in_lower) in jobs.iter().zip(&found) {
                evidence.entry((upper.source.id.0, lower.source.id.0)).or_default().add(in_upper, in_lower);
            }
        }
    }
    Ok(evidence)
}

/// For each job and each probe, the feature that holds it.
fn probe(tile: &Tile, jobs: &[&Job]) -> Vec<Vec<Option<usize>>> {
    let shapes: Vec<Vec<Shape>> = jobs.iter().map(|job| polygons(tile, job)).collect();
    let bounds = shapes.iter().flatten().fold(Rect::EMPTY, |all, shape| all.union(&shape.bounds())).intersection(&TILE);
    let at = |i: usize| {
        let cell = Point::new((i % PROBES) as f64, (i / PROBES) as f64);
        bounds.min + (cell + 0.5) * bounds.size() / PROBES as f64
    };
    let holders = |shapes: Vec<Shape>| {
        let shapes = ShapeSet::new(shapes);
        (0..PROBES * PROBES).map(|i| Some(at(i)).filter(|p| p.is_finite()).and_then(|p| shapes.at(p))).collect()
    };
    shapes.into_iter().map(holders).collect()
}

fn polygons(tile: &Tile, job: &Job) -> Vec<Shape> {
    let (selector, mut shapes, mut vertices) = (&job.source.selector, Vec::new(), 0);
    for layer in tile.layers(|name| name == selector.layer).flatten() {
        for feature in layer.features().flatten().filter(|it| it.kind() == Some(Kind::Polygon) && selector.accepts(it))
        {
            vertices += feature.vertices();
            shapes.extend((vertices <= MAX_VERTICES).then(|| feature.paths()).flatten().map(Shape::wound_outward));
        }
    }
    shapes
}
