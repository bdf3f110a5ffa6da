//! The borders of one strip that get pairs of names, from line layers and from the polygons themselves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Area, AreaId, Map};
use crate::geometry::{Path, Point, Rect, Shape};
use crate::parallel;
use crate::schema::Class;
use crate::stitch::{self, SharedBorder};
use crate::survey::{Attributes, Plan, Role, SourceId};
use crate::text::Measure;
use crate::tile::MAX_LINE_PX;

/// A border that is ready for pairs.
pub struct NamedBorder {
    pub path: Path,
    /// Left and right.
    pub sides: [Arc<Attributes>; 2],
    pub names: [Measure; 2],
    /// What is drawn, where a style or a correction says so. Empty for a side whose name is not to be drawn.
    pub texts: [Option<String>; 2],
    /// The areas on the left and right, where they are known.
    pub areas: Option<[AreaId; 2]>,
    /// The side of a square as large as the smaller area, or for a line without areas, its length.
    pub magnitude: f64,
}

struct Finder<'a> {
    map: &'a Map,
    plan: &'a Plan,
}

/// The two areas that a line runs between, and for how many of them it has the name.
struct Match {
    areas: [AreaId; 2],
    names: usize,
    swapped: bool,
}

/// In order of priority.
pub fn named_borders(map: &Map, plan: &Plan) -> Vec<NamedBorder> {
    let finder = Finder { map, plan };
    let has_names = |line: &&stitch::Border| {
        plan.job(line.sides[0].source).kind.is_none() && line.sides.iter().all(|side| !side.name.is_empty())
    };
    let named = parallel::over(map.lines.borders.iter().filter(has_names))
        .flat_map(|line| map.strip.stretches_of(&line.path).into_iter().map(|path| finder.of_line(line, path)));
    // Lines come first, because they have attributes such as `disputed`. A border that a line of
    // other names runs along is the same one if they are about as long.
    let mut line_lengths: FxHashMap<[AreaId; 2], Vec<Option<f64>>> = FxHashMap::default();
    for (border, matches) in &named {
        for found in matches {
            line_lengths.entry(sorted(found.areas)).or_default().push((found.names == 0).then(|| border.path.length()));
        }
    }
    /// As a share of their length: how much a line and a border between polygons may differ and still be one.
    const SAME_LENGTH: f64 = 0.25;
    let has_a_line = |border: &NamedBorder| {
        let same = |length: &Option<f64>| {
            length.is_none_or(|length| (length / border.path.length() - 1.0).abs() < SAME_LENGTH)
        };
        border
            .areas
            .and_then(|areas| line_lengths.get(&sorted(areas)))
            .is_some_and(|line_lengths| line_lengths.iter().any(same))
    };
    let polygon_sources = plan
        .jobs
        .iter()
        .filter(|job| job.rules.pairs && matches!(job.source.role, Role::Areas { .. }))
        .map(|job| job.source.id);
    let of_polygons =
        polygon_sources.flat_map(|source| finder.of_polygons(source)).filter(|border| !has_a_line(border));
    let stretches = map.lines.stretches.iter().filter(|stretch| plan.job(stretch.sides[0].source).rules.pairs);
    let of_basemap = stretches.flat_map(|stretch| {
        let named = |path| NamedBorder {
            magnitude: stretch.named_line.magnitude,
            ..finder.named(path, stretch.sides.clone(), None)
        };
        map.strip.stretches_of(&stretch.named_line.path).into_iter().map(named)
    });
    let mut all: Vec<NamedBorder> =
        named.into_iter().map(|(border, _)| border).chain(of_polygons).chain(of_basemap).collect();
    all.retain(|border| finder.deserves_pairs(border));
    let priority = |border: &NamedBorder| {
        let job = plan.job(border.sides[0].source);
        (job.rules.priority.0, job.kind)
    };
    all.sort_by(|a, b| priority(a).cmp(&priority(b)).then(b.magnitude.total_cmp(&a.magnitude)));
    all
}

impl Finder<'_> {
    fn deserves_pairs(&self, border: &NamedBorder) -> bool {
        let (areas, options) = (&self.map.areas, self.plan.options());
        let has_room = |name: &Measure| name.aspect() * options.pair.size <= border.path.length().min(MAX_LINE_PX);
        let has_two_names =
            border.sides[0].name != border.sides[1].name && !border.texts.iter().flatten().any(String::is_empty);
        let is_all_sea = border.sides.iter().all(|side| side.class == Class::Marine) && border.areas.is_some();
        let has_double = |id: &AreaId| {
            areas.original(*id).is_some_and(|original| self.plan.job(areas[original].attributes.source).rules.pairs)
        };
        border.magnitude >= options.pair.min_area
            && has_two_names
            && border.names.iter().all(has_room)
            && !(is_all_sea && options.boundary.is_empty())
            && !border.areas.iter().flatten().any(has_double)
    }

    /// The borders that `areas` share within this strip.
    fn shared(&self, areas: &[AreaId]) -> Vec<SharedBorder> {
        /// In pixels. The edges that the cut makes must lie well outside.
        const MARGIN: f64 = 64.0;
        /// In ems. No name fits along a shorter border.
        const SHORTEST: f64 = 3.0;
        let tolerance = |rect: &Rect| self.map.stitched.observed.precision.tolerance(rect);
        let between = |shapes: Vec<&Shape>| {
            stitch::shared_borders(&shapes, tolerance, SHORTEST * self.plan.options().pair.size, self.map.areas.world)
        };
        let shapes = areas.iter().map(|&id| &*self.map.areas[id].shape);
        let Some(rects) = self.map.strip.rects() else { return between(shapes.collect()) };
        let within = |rect: Rect| {
            let cut: Vec<Shape> = shapes.clone().map(|shape| shape.clipped(&rect.padded(MARGIN))).collect();
            between(cut.iter().collect()).into_iter().flat_map(move |SharedBorder { shapes, path }| {
                path.within(&rect).map(move |path| SharedBorder { shapes, path })
            })
        };
        rects.into_iter().flat_map(within).collect()
    }

    fn named(&self, path: Path, sides: [Arc<Attributes>; 2], areas: Option<[AreaId; 2]>) -> NamedBorder {
        let sides = self.shown_together(sides).map(|side| self.map.corrector.correct_side(self.plan, side, self.map.z));
        let texts = sides.each_ref().map(|side| {
            if side.correction().is_some_and(|it| it.hide || it.keep_style_label) {
                return Some(String::new());
            } else if let Some(name) = side.new_name() {
                return Some(name.clone());
            }
            let job = self.plan.job(side.source);
            let styling = self.plan.styling.as_ref().filter(|_| job.is_styled())?;
            Some(styling.text_near(job, side, self.map.z).unwrap_or_default())
        });
        let names = [0, 1].map(|i| {
            let (side, text) = (&sides[i], texts[i].as_ref());
            self.plan.lettering(side).typeface.measure(text.unwrap_or(&side.name), &side.translations)
        });
        let smaller = |areas: [AreaId; 2]| {
            areas.map(|i| self.map.areas[i].shape.area().sqrt()).into_iter().fold(f64::MAX, f64::min)
        };
        NamedBorder { magnitude: areas.map_or(path.length(), smaller), path, sides, names, texts, areas }
    }

    /// A style filters each half of a pair by itself, so both get the dates and views that they have in common.
    fn shown_together(&self, sides: [Arc<Attributes>; 2]) -> [Arc<Attributes>; 2] {
        if sides[0].visibility == sides[1].visibility {
            return sides;
        }
        let sets = &self.plan.job(sides[0].source).source.sets;
        let common = sets.in_common(&sides[0].kept, &sides[1].kept);
        let visibility = sets.visibility(|field| common.iter().find(|tag| tag.0 == field).map(|tag| &tag.1));
        sides.map(|side| {
            let mut narrowed = Attributes { kept: common.clone(), visibility: visibility.clone(), ..(*side).clone() };
            narrowed.keep_also(&side);
            narrowed.into()
        })
    }

    fn of_polygons(&self, source: SourceId) -> Vec<NamedBorder> {
        let (areas, options) = (&self.map.areas, &self.plan.options().pair);
        let is_large =
            |&i: &AreaId| areas[i].attributes.source == source && areas[i].shape.area() >= options.min_area.powi(2);
        let large: Vec<AreaId> =
            areas.iter().map(|(id, _)| id).filter(is_large).filter(|&id| !areas.is_in_a_pile(&areas[id])).collect();
        let large = self.undivided(large);
        let named = |border: SharedBorder| {
            let pair = border.shapes.map(|i| large[i]);
            self.named(border.path, pair.map(|i| areas[i].attributes.clone()), Some(pair))
        };
        let is_in_one_set = |border: &SharedBorder| {
            let [left, right] = border.shapes.map(|i| &areas[large[i]].attributes);
            left.is_in_set_of(right)
        };
        parallel::over(self.shared(&large).into_iter().filter(is_in_one_set)).at_least(64).map(named)
    }

    /// Less those of `large` that are mostly covered by smaller ones of their own set, whose pairs would compete for each border.
    fn undivided(&self, large: Vec<AreaId>) -> Vec<AreaId> {
        let areas = &self.map.areas;
        let wholes = |&part: &AreaId| {
            let Area { shape, attributes, .. } = &areas[part];
            let is_whole = |other: &Area| {
                let is_shown_alike =
                    other.attributes.is_in_set_of(attributes) && other.attributes.visibility == attributes.visibility;
                is_shown_alike && other.shape.area() > shape.area()
            };
            Vec::from_iter(shape.inner_points(1).flat_map(|p| areas.at(p, is_whole)).map(|whole| (whole, shape.area())))
        };
        let mut covered = areas.for_each(0.0);
        parallel::over(&large)
            .at_least(64)
            .flat_map(wholes)
            .into_iter()
            .for_each(|(whole, area)| covered[whole] += area);
        large.into_iter().filter(|&id| 2.0 * covered[id] < areas[id].shape.area()).collect()
    }

    /// The polygons of the line's names overrule its sides, and lend it their translations. `path` is some of it.
    fn of_line(&self, line: &stitch::Border, path: Path) -> (NamedBorder, Vec<Match>) {
        let matches: Vec<Match> = self
            .plan
            .jobs
            .iter()
            .filter(|job| job.kind.is_none())
            .filter_map(|job| self.areas_beside(line, &path, job.source.id))
            .collect();
        let best = matches.iter().filter(|found| found.names > 0).min_by_key(|found| std::cmp::Reverse(found.names));
        let mut sides = (*line.sides).clone();
        if best.is_some_and(|found| found.swapped) {
            sides.reverse();
        }
        for (side, area) in
            sides.iter_mut().zip(best.iter().flat_map(|found| found.areas).map(|i| &self.map.areas[i].attributes))
        {
            if side.name == area.name {
                side.keep_also(area);
                side.corrected.clone_from(&area.corrected);
                side.translations.extend(area.translations.iter().cloned());
            }
        }
        let mut border = self.named(path, sides.map(Arc::new), best.map(|found| found.areas));
        if best.is_none() {
            border.magnitude = line.path.length();
        }
        (border, matches)
    }

    /// The areas of `source` that lie left and right of most of the line.
    fn areas_beside(&self, line: &stitch::Border, path: &Path, source: SourceId) -> Option<Match> {
        /// Along the line. An odd number has a majority.
        const PROBES: usize = 7;
        let areas = &self.map.areas;
        let beside = |i: usize| {
            let along = path.length() * (i as f64 + 0.5) / PROBES as f64;
            let offset = 2.0 * self.map.stitched.observed.precision.tolerance(&Rect::around(&[path.at(along)]));
            let right = (path.at(along + offset) - path.at(along - offset)).normalize_or(Point::X).perp() * offset;
            let is_there = |area: &Area| {
                area.attributes.source == source && area.attributes.visibility.meets(&line.sides[0].visibility)
            };
            // Of areas on top of each other, one that the line names, or else the smallest.
            let is_named = |id: AreaId| line.sides.iter().any(|side| side.name == areas[id].attributes.name);
            let area_at = |p: Point| areas.at(p, is_there).max_by_key(|&id| (is_named(id), id));
            Some([area_at(path.at(along) - right)?, area_at(path.at(along) + right)?]).filter(|pair| pair[0] != pair[1])
        };
        let probes: Vec<[AreaId; 2]> = (0..PROBES).filter_map(beside).collect();
        let votes = |pair: &[AreaId; 2]| probes.iter().filter(|other| *other == pair).count();
        let pair = probes.iter().copied().max_by_key(votes).filter(|pair| 2 * votes(pair) > probes.len())?;
        let agreeing = |swap: usize| {
            (0..2).filter(|&side| areas[pair[side]].attributes.name == line.sides[side ^ swap].name).count()
        };
        Some(Match { areas: pair, names: agreeing(0).max(agreeing(1)), swapped: agreeing(1) > agreeing(0) })
    }
}

fn sorted([a, b]: [AreaId; 2]) -> [AreaId; 2] {
    [a.min(b), a.max(b)]
}
