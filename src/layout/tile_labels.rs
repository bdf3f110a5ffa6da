//! The labels that the user's style draws in one tile.

use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::Rectangle;
use rustc_hash::FxHashMap;

use crate::geometry::{BoxIndex, Point, Rect, Ribbon, Shape, clip, polyline};
use crate::stitch::{name_in, polygons};
use crate::stylesheet::{Drawn, PointLabels, Subject};
use crate::survey::{Plan, SourceId, Styling};
use crate::text::is_too_long;
use crate::tile::{Feature, Kind, TILE, Tile};

/// Other labels are guessed to be this many pixels smaller than measured, so that a close call counts as drawn.
const DOUBT: f64 = 1.5;

pub struct StyleLabel {
    pub rect: Rect,
    /// The place of its layer in `Styling::layers`.
    pub layer: usize,
    /// If it is the style's own label of an area, and so may be handed over.
    pub area_name: Option<String>,
    /// The job of that area.
    pub source: Option<SourceId>,
    pub is_capital: bool,
    /// It is hidden by the style's label of an area, and comes to light if that is handed over.
    pub is_hidden: bool,
    pub text: Arc<str>,
}

/// Equal for two texts that a reader takes for one name.
pub fn name_key(text: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(text.lines().next().unwrap_or_default().to_lowercase().as_bytes())
}

/// A step of a line that has labels somewhere along it. Where, only the renderer knows.
pub struct Stroke {
    pub ends: [Point; 2],
    pub radius: f64,
    pub text: Arc<str>,
    pub layer: usize,
}

impl Stroke {
    pub fn ribbon(&self) -> Ribbon {
        Ribbon::new(self.ends, self.radius)
    }
}

/// In pixels of the zoom that they are drawn at, from the tile's corner.
#[derive(Default)]
pub struct InTile {
    /// The most important first.
    pub labels: Vec<StyleLabel>,
    pub strokes: Vec<Stroke>,
    /// Of the labels, and after them the strokes.
    pub index: BoxIndex,
    /// The labels that are seen and are not handed over, by the `name_key` of their text.
    pub by_name: FxHashMap<u64, Vec<usize>>,
}

impl InTile {
    fn new(labels: Vec<StyleLabel>, strokes: Vec<Stroke>) -> InTile {
        let of_stroke = |stroke: &Stroke| Rect::around(&stroke.ends).padded(stroke.radius);
        let index =
            BoxIndex::new(labels.iter().map(|label| label.rect).chain(strokes.iter().map(of_stroke)).enumerate());
        let mut by_name = FxHashMap::<u64, Vec<usize>>::default();
        for (i, label) in labels.iter().enumerate().filter(|(_, label)| label.area_name.is_none() && !label.is_hidden) {
            by_name.entry(name_key(&label.text)).or_default().push(i);
        }
        InTile { labels, strokes, index, by_name }
    }

    /// The areas whose names lie over a capital, and under another area's name until the next zoom.
    pub fn hidden_on_capitals(&self) -> impl Iterator<Item = &str> {
        let is_wanted = |label: &&StyleLabel| {
            let near = || self.index.near(&label.rect).filter_map(|i| self.labels.get(i)).filter(|it| !it.is_hidden);
            let stays_under = |other: &StyleLabel| {
                let twice_as_far = label.rect.moved(label.rect.centre() - other.rect.centre());
                other.area_name.is_some() && other.rect.intersects(&twice_as_far)
            };
            label.is_hidden && near().any(|other| other.is_capital) && near().any(stays_under)
        };
        self.labels.iter().filter(is_wanted).filter_map(|label| label.area_name.as_deref())
    }
}

struct Candidate {
    label: StyleLabel,
    /// Tried in turn for `label.rect`.
    boxes: Vec<Rect>,
    sort_key: f64,
    may_overlap: bool,
    /// Its area is sure to get a label of ours, so it matters only for what it hides now.
    is_replaced: bool,
}

pub struct TileLabels<'a> {
    plan: &'a Plan,
    styling: &'a Styling,
    /// For each of its layers.
    layouts: Vec<PointLabels>,
}

impl<'a> TileLabels<'a> {
    pub fn new(plan: &'a Plan, styling: &'a Styling) -> Self {
        TileLabels { plan, styling, layouts: styling.layers.iter().map(PointLabels::of).collect() }
    }

    /// When the tile is drawn `scale` times enlarged at `zoom`.
    ///
    /// A layer's labels along lines are left out unless it `may_cover` one of ours, as a city has a great many.
    pub fn drawn(&self, tile: &Tile, zoom: u8, scale: f64, may_cover: impl Fn(usize) -> bool) -> InTile {
        let (mut candidates, mut strokes) = (Vec::new(), Vec::new());
        self.for_each_drawn(tile, zoom, may_cover, |layer, feature, subject, drawn| match feature.kind() {
            Some(Kind::Point | Kind::Polygon) => {
                for anchor in anchors(feature, scale) {
                    candidates.push(self.candidate(layer, feature, subject, &drawn, zoom, anchor));
                }
            }
            _ if self.area_name(layer, feature).is_some() => {}
            _ => {
                let text: Arc<str> = drawn.text.into();
                let runs = feature.paths().into_iter().flatten().flat_map(|line| clip::line(&line, &TILE));
                for line in runs.map(|run| polyline::simplify(&run, 1.0 / scale)) {
                    let stroke = |(a, b): (Point, Point)| Stroke {
                        ends: [a * scale, b * scale],
                        radius: drawn.size / 2.0,
                        text: text.clone(),
                        layer,
                    };
                    strokes.extend(polyline::edges(&line).map(stroke));
                }
            }
        });
        InTile::new(Self::winners(candidates), strokes)
    }

    /// Those that win their room, with or without the labels of areas.
    fn winners(mut candidates: Vec<Candidate>) -> Vec<StyleLabel> {
        candidates.sort_by(|a, b| a.label.layer.cmp(&b.label.layer).then(a.sort_key.total_cmp(&b.sort_key)));
        let (mut with_areas, mut without_areas) = (RTree::new(), RTree::new());
        let place = |Candidate { label, boxes, may_overlap, is_replaced, .. }: Candidate| {
            let first_free = |taken: &RTree<Rectangle<[f64; 2]>>| {
                let is_free = |rect: &Rect| {
                    taken.locate_in_envelope_intersecting(&rect.padded(-DOUBT).envelope()).next().is_none()
                };
                boxes.iter().copied().find(|rect| may_overlap || is_free(rect))
            };
            let (now, then) = (first_free(&with_areas), first_free(&without_areas));
            now.into_iter().for_each(|rect| with_areas.insert(rect.envelope().into()));
            then.filter(|_| label.area_name.is_none())
                .into_iter()
                .for_each(|rect| without_areas.insert(rect.envelope().into()));
            Some(StyleLabel { rect: now.or(then).filter(|_| !is_replaced)?, is_hidden: now.is_none(), ..label })
        };
        candidates.into_iter().filter_map(place).collect()
    }

    /// Visits each feature with each layer that draws a text for it.
    fn for_each_drawn(
        &self,
        tile: &Tile,
        zoom: u8,
        may_cover: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &Feature, &mut Subject, Drawn),
    ) {
        let labels = |i: usize| {
            let is_on_points = self.layouts[i].are_on_points(Subject::default().at(zoom.into()));
            let kind = if is_on_points { Some(Kind::Point) } else { may_cover(i).then_some(Kind::Line) };
            Some((i, kind.filter(|_| self.styling.layers[i].shows_at(zoom))?))
        };
        let active: Vec<(usize, Kind)> = (0..self.layouts.len()).filter_map(labels).collect();
        let reading = |name: &str| -> Vec<(usize, Kind)> {
            active.iter().copied().filter(|&(i, _)| self.styling.layers[i].source_layer() == name).collect()
        };
        for layer in tile.layers(|name| !reading(name).is_empty()).flatten() {
            let readers = reading(layer.name);
            for feature in layer.features().flatten() {
                // A polygon is labelled on a point too.
                let Some(kind) = feature.kind() else { continue };
                let placement = if kind == Kind::Line { kind } else { Kind::Point };
                let is_in_buffer = || feature.paths().into_iter().flatten().flatten().all(|at| !TILE.owns(at));
                if readers.iter().all(|reader| reader.1 != placement) || (kind == Kind::Point && is_in_buffer()) {
                    continue;
                }
                let is_read =
                    |&(field, _): &(&str, _)| readers.iter().any(|&(i, _)| self.layouts[i].fields.contains(field));
                let mut subject = Subject::new(feature.tags().filter(is_read), kind);
                for &(i, _) in readers.iter().filter(|reader| reader.1 == placement) {
                    let passes = self.layouts[i].filter.holds(subject.at(zoom.into()));
                    let drawn = passes.then(|| self.styling.layers[i].draws(&mut subject, zoom)).flatten();
                    drawn
                        .into_iter()
                        .filter(|it| !is_too_long(&it.text))
                        .for_each(|it| visit(i, &feature, &mut subject, it));
                }
            }
        }
    }

    fn candidate(
        &self,
        i: usize,
        feature: &Feature,
        subject: &mut Subject,
        drawn: &Drawn,
        zoom: u8,
        Anchor { at, is_in_large_polygon }: Anchor,
    ) -> Candidate {
        let (layer, layout) = (&self.styling.layers[i], &self.layouts[i]);
        // MapLibre makes room for the size that a label will have at the next zoom.
        let size = layer.size(subject.at(f64::from(zoom) + 1.0));
        let subject = subject.at(zoom.into());
        let ems = self.styling.typeface(drawn).wrapped(&drawn.text, layout.max_width(subject));
        let boxes = layout.boxes(subject, ems.into(), size).into_iter().map(|rect| rect.moved(at));

        let capitals = self.plan.basemap.as_ref().and_then(|basemap| basemap.profile.capitals.as_ref());
        let (source, area_name) = self.area_name(i, feature).unzip();
        let label = StyleLabel {
            rect: Rect::EMPTY,
            layer: i,
            area_name,
            source,
            is_capital: capitals
                .is_some_and(|capitals| capitals.layer == layer.source_layer() && capitals.accepts(feature)),
            is_hidden: false,
            text: drawn.text.as_str().into(),
        };
        let boxes = boxes.filter(|rect| rect.min.abs().max(rect.max.abs()).max_element() < 1e9).collect();
        let is_replaced = is_in_large_polygon && label.area_name.is_some();
        Candidate {
            label,
            boxes,
            sort_key: layout.sort_key(subject),
            may_overlap: layout.may_overlap(subject),
            is_replaced,
        }
    }

    fn area_name(&self, layer: usize, feature: &Feature) -> Option<(SourceId, String)> {
        let jobs = self.plan.jobs.iter().filter(|job| job.rules.area_labels);
        let mut names = jobs.flat_map(|job| job.hand_over.names.iter().map(move |names| (job, names)));
        let source_layer = self.styling.layers[layer].source_layer();
        let (job, names) = names.find(|(_, names)| names.selector.layer == source_layer && names.accepts(feature))?;
        Some((job.source.id, name_in(&job.source, feature, &names.fields)?))
    }
}

struct Anchor {
    at: Point,
    is_in_large_polygon: bool,
}

/// Where in its tile, enlarged by `scale`, a point is labelled, or each polygon of a feature.
fn anchors(feature: &Feature, scale: f64) -> Vec<Anchor> {
    /// In pixels: a polygon of this side has room for a name.
    const LARGE: f64 = 60.0;
    let paths = feature.paths().unwrap_or_default();
    let found: Vec<(Point, f64)> = if feature.kind() == Some(Kind::Point) {
        paths.into_iter().flatten().map(|at| (at, 0.0)).collect()
    } else {
        let shapes = polygons(paths, feature.version()).into_iter().map(Shape::new);
        shapes.filter_map(|shape| Some((shape.label_point()?, shape.side()))).collect()
    };
    let own = found.into_iter().filter(|&(at, _)| TILE.owns(at));
    own.map(|(at, side)| Anchor { at: at * scale, is_in_large_polygon: side * scale >= LARGE }).collect()
}
