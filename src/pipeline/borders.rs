//! The borders of one zoom that get pairs of names, from line layers and from the polygons themselves.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::recipe::Recipe;
use super::zoom::Zoom;
use crate::geometry::{EdgeIndex, Path, Point, Ribbon, Shape, polyline};
use crate::place::pair::{Names, Pair};
use crate::stitch::{self, Attributes, Role};
use crate::tile::world_width;

/// A border that is ready for pairs.
pub struct NamedBorder {
    pub path: Path,
    /// Left and right.
    pub sides: [Arc<Attributes>; 2],
    pub names: Names,
    /// The areas on the left and right, where they are known.
    areas: Option<[usize; 2]>,
    /// The side of a square as large as the smaller area, or for a line without areas, its length.
    pub magnitude: f64,
}

pub struct Borders<'a> {
    zoom: &'a Zoom,
    recipe: &'a Recipe,
    /// In order of priority.
    pub all: Vec<NamedBorder>,
    lines: EdgeIndex,
}

/// The two areas that a line runs between, and for how many of them it has the name.
struct Match {
    areas: [usize; 2],
    names: usize,
    swapped: bool,
}

impl<'a> Borders<'a> {
    pub fn new(zoom: &'a Zoom, recipe: &'a Recipe) -> Self {
        let lines = EdgeIndex::new(zoom.lines.iter().map(|line| line.path.points()));
        let mut borders = Borders { zoom, recipe, all: Vec::new(), lines };
        let named: Vec<_> = zoom
            .lines
            .par_iter()
            .filter(|line| line.sides.iter().all(|side| !side.name.is_empty()))
            .map(|line| borders.of_line(line))
            .collect();
        // Lines come first, because they have attributes such as `disputed`. A border that a line of
        // other names runs along is the same one if they are about as long.
        let mut claims: FxHashMap<[usize; 2], Vec<Option<f64>>> = FxHashMap::default();
        for (border, matches) in &named {
            for found in matches {
                claims.entry(sorted(found.areas)).or_default().push((found.names == 0).then(|| border.path.length()));
            }
        }
        let is_claimed = |border: &NamedBorder| {
            let same =
                |length: &Option<f64>| length.is_none_or(|length| (length / border.path.length() - 1.0).abs() < 0.25);
            border.areas.and_then(|areas| claims.get(&sorted(areas))).is_some_and(|claims| claims.iter().any(same))
        };
        let polygon_sources = (0..recipe.jobs.len())
            .filter(|&i| recipe.jobs[i].pairs && matches!(recipe.sources[i].role, Role::Areas { .. }));
        let of_polygons =
            polygon_sources.flat_map(|source| borders.of_polygons(source)).filter(|border| !is_claimed(border));
        let mut all: Vec<NamedBorder> = named.into_iter().map(|(border, _)| border).chain(of_polygons).collect();
        let options = &recipe.options.pair;
        let is_long_enough =
            |border: &NamedBorder| border.names.iter().all(|name| border.path.length() >= name.aspect() * options.size);
        all.retain(|border| {
            border.magnitude >= options.min_area
                && border.sides[0].name != border.sides[1].name
                && is_long_enough(border)
        });
        let priority = |border: &NamedBorder| recipe.jobs[border.sides[0].source].rank.0;
        all.sort_by(|a, b| priority(a).cmp(&priority(b)).then(b.magnitude.total_cmp(&a.magnitude)));
        borders.all = all;
        borders
    }

    fn named(&self, path: Path, sides: [Arc<Attributes>; 2], areas: Option<[usize; 2]>) -> NamedBorder {
        let names =
            sides.each_ref().map(|side| self.recipe.jobs[side.source].typeface.measure(&side.name, &side.translations));
        let smaller = |areas: [usize; 2]| {
            areas.map(|i| self.zoom.areas[i].shape.area().sqrt()).into_iter().fold(f64::MAX, f64::min)
        };
        NamedBorder { magnitude: areas.map_or(path.length(), smaller), path, sides, names, areas }
    }

    fn of_polygons(&self, source: usize) -> Vec<NamedBorder> {
        let (areas, options) = (&self.zoom.areas, &self.recipe.options.pair);
        let is_large =
            |&i: &usize| areas[i].attributes.source == source && areas[i].shape.area() >= options.min_area.powi(2);
        let large: Vec<usize> = (0..areas.len()).filter(is_large).collect();
        let shapes: Vec<&Shape> = large.iter().map(|&i| &areas[i].shape).collect();
        let shared = stitch::shared_borders(
            &shapes,
            self.zoom.observed.tolerance(),
            3.0 * options.size,
            world_width(self.zoom.z),
        );
        let named = |border: stitch::SharedBorder| {
            let pair = border.shapes.map(|i| large[i]);
            self.named(border.path, pair.map(|i| areas[i].attributes.clone()), Some(pair))
        };
        shared.into_par_iter().with_min_len(64).map(named).collect()
    }

    /// The polygons of the line's names overrule its sides, and lend it their translations.
    fn of_line(&self, line: &stitch::Border) -> (NamedBorder, Vec<Match>) {
        let matches: Vec<Match> =
            (0..self.recipe.sources.len()).filter_map(|source| self.areas_beside(line, source)).collect();
        let best = matches.iter().filter(|found| found.names > 0).min_by_key(|found| std::cmp::Reverse(found.names));
        let mut sides = (*line.sides).clone();
        if best.is_some_and(|found| found.swapped) {
            sides.reverse();
        }
        for (side, area) in
            sides.iter_mut().zip(best.iter().flat_map(|found| found.areas).map(|i| &self.zoom.areas[i].attributes))
        {
            if side.name == area.name {
                let missing: Vec<_> = area
                    .kept
                    .iter()
                    .filter(|(field, _)| side.kept.iter().all(|(own, _)| own != field))
                    .cloned()
                    .collect();
                side.kept.extend(missing);
                side.translations.extend(area.translations.iter().cloned());
            }
        }
        (self.named(line.path.clone(), sides.map(Arc::new), best.map(|found| found.areas)), matches)
    }

    /// The areas of `source` that lie left and right of most of the line.
    fn areas_beside(&self, line: &stitch::Border, source: usize) -> Option<Match> {
        const PROBES: usize = 7;
        let (areas, path, offset) = (&self.zoom.areas, &line.path, 2.0 * self.zoom.observed.tolerance());
        let beside = |i: usize| {
            let along = path.length() * (i as f64 + 0.5) / PROBES as f64;
            let right = (path.at(along + offset) - path.at(along - offset)).normalize_or(Point::X).perp() * offset;
            let area_at = |p: Point| self.zoom.index.at(areas, p, move |area| area.attributes.source == source).max();
            Some([area_at(path.at(along) - right)?, area_at(path.at(along) + right)?]).filter(|pair| pair[0] != pair[1])
        };
        let probes: Vec<[usize; 2]> = (0..PROBES).filter_map(beside).collect();
        let votes = |pair: &[usize; 2]| probes.iter().filter(|other| *other == pair).count();
        let pair = probes.iter().copied().max_by_key(votes).filter(|pair| 2 * votes(pair) > probes.len())?;
        let agreeing = |swap: usize| {
            (0..2).filter(|&side| areas[pair[side]].attributes.name == line.sides[side ^ swap].name).count()
        };
        Some(Match { areas: pair, names: agreeing(0).max(agreeing(1)), swapped: agreeing(1) > agreeing(0) })
    }

    /// Whether each name of `pair` is in its own area and touches no border of its layer.
    pub fn has_room(&self, border: &NamedBorder, pair: &Pair, ribbons: &[Ribbon; 2]) -> bool {
        let (areas, source) = (&self.zoom.areas, border.sides[0].source);
        let area_source = border.areas.map(|pair| areas[pair[0]].attributes.source);
        let touches_line = |ribbon: &Ribbon| {
            self.lines.near(&ribbon.bounds()).any(|run| {
                let line = &self.zoom.lines[run.line];
                line.sides[0].source == source
                    && polyline::edges(&line.path.points()[run.points.clone()]).any(|(a, b)| ribbon.touches_edge(a, b))
            })
        };
        let in_own_area = |side: usize| {
            let (ribbon, mut inside) = (&ribbons[side], false);
            for (i, shift) in
                self.zoom.index.near(ribbon.bounds()).filter(|&(i, _)| Some(areas[i].attributes.source) == area_source)
            {
                let shape = &areas[i].shape;
                if shape.any_edge(&ribbon.bounds().moved(shift), |a, b| ribbon.touches_edge(a - shift, b - shift)) {
                    return false;
                }
                inside |=
                    border.areas.is_some_and(|own| own[side] == i) && shape.contains(pair.halves[side].mid() + shift);
            }
            inside
        };
        !ribbons.iter().any(touches_line) && (border.areas.is_none() || (0..2).all(in_own_area))
    }
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}
