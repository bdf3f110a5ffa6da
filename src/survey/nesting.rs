//! How the areas of some layers lie to each other: side by side, as countries do, or within others, as counties in states.

use std::collections::{BTreeMap, BTreeSet};

use super::{Job, Role, Visibility};
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Path, Point, Rect, Shape, ShapeSet, signed_area};
use crate::parallel;
use crate::schema::has_value;
use crate::tile::{Feature, Kind, MAX_VERTICES, MAX_ZOOM, TILE, Tile, Value};

/// A tile is probed at this many points a side.
const PROBES: usize = 32;

/// The polygons of a layer, or those of one level in it.
pub struct Level<'a> {
    pub job: &'a Job,
    pub only: LevelFilter,
}

/// A field and its value. `None` for a whole layer.
pub type LevelFilter = Option<(String, String)>;

#[derive(Clone, Default)]
pub struct Findings {
    /// The levels that divide its areas, by their place in the list.
    pub below: Vec<usize>,
    /// How many levels have areas that it divides.
    pub above: usize,
    /// The probes that lie in its areas.
    pub ground: usize,
    outlines: usize,
    /// Those of `outlines` that run along another area of the level.
    adjoining: usize,
}

impl Findings {
    pub fn mostly_adjoins(&self) -> bool {
        2 * self.adjoining > self.outlines
    }
}

/// For each of `levels`, from the fullest tile in the middle block of each zoom.
pub fn survey(archive: &Archive, levels: &[Level]) -> Result<Vec<Findings>> {
    let at_zoom = |&z: &u8| {
        let mut blocks: Vec<_> = archive.blocks(z).collect();
        blocks.rotate_left(archive.blocks(z).count() / 2);
        let Some((block, _)) = blocks.into_iter().min_by_key(|&(_, tiles)| std::cmp::Reverse(tiles)) else {
            return Ok(None);
        };
        let Some((id, stored)) = archive.read(&block)?.into_iter().max_by_key(|(_, stored)| stored.len()) else {
            return Ok(None);
        };
        // A tile that cannot be read is the run's to report.
        Ok(archive.inflate(id, &stored).ok().flatten().map(|tile| probe(&tile, levels)))
    };
    let zooms = archive.zooms().into_iter().filter(|&z| z <= MAX_ZOOM && !levels.is_empty());
    let (mut findings, mut evidence) = (vec![Findings::default(); levels.len()], BTreeMap::<_, Evidence>::new());
    for tile in parallel::over(&Vec::from_iter(zooms)).try_map(at_zoom)?.into_iter().flatten() {
        for (upper, seen) in tile.iter().enumerate() {
            findings[upper].ground += seen.holders.iter().flatten().count();
            findings[upper].outlines += seen.adjoins.len();
            findings[upper].adjoining += seen.adjoins.iter().filter(|&&adjoins| adjoins).count();
            for (lower, other) in tile.iter().enumerate().filter(|&(lower, _)| lower != upper) {
                evidence.entry((upper, lower)).or_default().add(&seen.holders, &other.holders);
            }
        }
    }
    for ((upper, lower), _) in evidence.into_iter().filter(|(_, seen)| seen.nests()) {
        findings[upper].below.push(lower);
        findings[lower].above += 1;
    }
    Ok(findings)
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

/// What one tile shows of one level.
struct Seen {
    /// For each probe, the feature that holds it.
    holders: Vec<Option<usize>>,
    /// For some of the features, whether they adjoin another.
    adjoins: Vec<bool>,
}

fn probe(tile: &Tile, levels: &[Level]) -> Vec<Seen> {
    /// Of a tile's features, so many tell whether they adjoin.
    const MOST_ASKED: usize = 200;
    let all: Vec<Polygons> = levels.iter().map(|level| Polygons::of(tile, level)).collect();
    let shapes = all.iter().flat_map(|polygons| polygons.shapes.shapes());
    let bounds = shapes.fold(Rect::EMPTY, |all, shape| all.union(&shape.bounds())).intersection(&TILE);
    let at = |i: usize| {
        let cell = Point::new((i % PROBES) as f64, (i / PROBES) as f64);
        Some(bounds.min + (cell + 0.5) * bounds.size() / PROBES as f64).filter(|p| p.is_finite())
    };
    let see = |polygons: &Polygons| {
        let asked = (0..polygons.names.len()).step_by(1 + polygons.names.len() / MOST_ASKED);
        Seen {
            holders: (0..PROBES * PROBES).map(|i| polygons.shapes.at(at(i)?)).collect(),
            adjoins: asked.filter_map(|i| polygons.adjoins(i)).collect(),
        }
    };
    all.iter().map(see).collect()
}

struct Polygons {
    shapes: ShapeSet,
    /// Of each shape.
    names: Vec<(Option<Value>, Visibility)>,
}

impl Polygons {
    fn of(tile: &Tile, Level { job, only }: &Level) -> Polygons {
        let (source, mut shapes, mut names, mut vertices) = (&job.source, Vec::new(), Vec::new(), 0);
        let is_of_level = |feature: &Feature| {
            feature.kind() == Some(Kind::Polygon)
                && source.selector.accepts(feature)
                && only.iter().all(|(field, value)| has_value(feature, field, std::slice::from_ref(value)))
        };
        for layer in tile.layers(|name| name == job.layer()).flatten() {
            for feature in layer.features().flatten().filter(is_of_level) {
                let name = job.name_fields().iter().find_map(|field| feature.get(field)).cloned();
                let is_area = name.is_some() || matches!(source.role, Role::Areas { nameless_too: true, .. });
                vertices += feature.vertices();
                if let Some(rings) = (is_area && vertices <= MAX_VERTICES).then(|| feature.paths()).flatten() {
                    shapes.push(Shape::wound_outward(rings));
                    names.push((name, source.sets.visibility(|field| feature.get(field))));
                }
            }
        }
        Polygons { shapes: ShapeSet::new(shapes), names }
    }

    /// Whether an eighth of its outline has another area just outside and none inside. `None` if the tile cannot tell.
    fn adjoins(&self, own: usize) -> Option<bool> {
        const PLACES: f64 = 16.0;
        /// In pixels. Outlines that were simplified apart lie nearer than this.
        const STEP: f64 = 0.75;
        /// Of those under a probe. This bounds the work on a pile.
        const MOST_RIVALS: usize = 32;
        let (shapes, (name, visibility)) = (self.shapes.shapes(), &self.names[own]);
        let rings = shapes[own].rings().iter().filter(|_| shapes[own].side() >= 4.0 * STEP);
        let outline = Path::new(rings.max_by(|a, b| signed_area(a).total_cmp(&signed_area(b)))?.clone())?;
        let is_in_another = |p: Point| {
            let is_other = |&i: &usize| i != own && (name.is_none() || self.names[i].0 != *name);
            let mut others = self.shapes.near(&Rect::new(p, p)).filter(is_other).take(MOST_RIVALS);
            others.any(|i| self.names[i].1.meets(visibility) && shapes[i].contains(p))
        };
        let is_border = |along: f64| {
            let (at, inward) = (outline.at(along), STEP * outline.direction_at(along).perp());
            TILE.padded(-STEP).contains(at).then(|| is_in_another(at - inward) && !is_in_another(at + inward))
        };
        let places = Vec::from_iter(outline.samples(outline.length() / PLACES).filter_map(is_border));
        (!places.is_empty()).then(|| 8 * places.iter().filter(|&&is_border| is_border).count() >= places.len())
    }
}
