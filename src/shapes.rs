//! The library's entry points for single `geo` shapes.

use geo_types::{LineString, Polygon};

use crate::error::Error;
use crate::geometry::{EdgeIndex, Path, Point, Rect, Shape, World, polyline, signed_area};
use crate::layout::Occupied;
use crate::options::{ConformOptions, PairOptions, Placement, Sizing};
use crate::place::Fitting;
use crate::place::Label;
use crate::place::pair::{self, Pair};
use crate::survey::Visibility;
use crate::text::{MAX_ROWS, Measure, Stack, Typeface, is_too_long};

/// Text along a curve, measured in Noto Sans, in the units of the geometry that was given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextLine {
    /// The centre line of the text, with half an em to spare at each end.
    pub line: LineString,
    /// The font size, which is the height of a row's box.
    pub size: f64,
    /// Letter spacing in ems.
    pub spacing: f64,
}

impl TextLine {
    fn new(label: &Label, text: &Measure, scale: f64, back: impl Fn(Point) -> Point) -> TextLine {
        let line = label.line().into_iter().map(|p| back(p).to_array()).collect();
        TextLine { line, size: label.size / scale, spacing: text.spacing_for(label.length / label.size) }
    }
}

/// A name on one row or several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextBlock {
    /// The line through the middle of the block, which is straight if there are several rows.
    pub text: TextLine,
    /// From the top. They are centred on that line, 1.2 em apart.
    pub rows: Vec<String>,
}

/// Two names that face each other across a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LabelPair {
    /// On the left as one follows the line.
    pub left: TextLine,
    /// On the right.
    pub right: TextLine,
    /// From 0 to 1.
    pub quality: f64,
}

fn on_one_line(text: &str) -> String {
    text.lines().collect::<Vec<_>>().join(" ")
}

fn points(line: &LineString) -> Option<Vec<Point>> {
    line.coords().map(|c| Some(Point::new(c.x, c.y)).filter(|p| p.is_finite())).collect()
}

/// Fits `text` into `polygon`, whose rings may run either way.
///
/// The label's box lies inside the polygon, clear of its holes, and bends 60 degrees at most. Its size
/// is not capped, and is close to the best but not sure to be it. Project longitudes and latitudes
/// first. `None` if the polygon has no inside, or a coordinate that is not finite.
///
/// ```
/// use arclabel::{Placement, fit_label};
/// use geo_types::Rect;
///
/// let lake = Rect::new((0.0, 0.0), (300.0, 20.0)).to_polygon();
/// let label = fit_label(&lake, "Long Lake", Placement::Balanced).unwrap();
/// assert!((label.size - 20.0).abs() < 0.1);
/// ```
pub fn fit_label(polygon: &Polygon, text: &str, placement: Placement) -> Option<TextLine> {
    fit_stacked_label(polygon, text, placement, 1).map(|block| block.text)
}

/// Like [`fit_label`], but breaks `text` into up to `max_lines` rows where that makes it clearly larger.
///
/// Rows break where Unicode allows, and no short word is left alone on one. There are five at most.
///
/// ```
/// use arclabel::{Placement, fit_label, fit_stacked_label};
/// use geo_types::Rect;
///
/// let square = Rect::new((0.0, 0.0), (100.0, 100.0)).to_polygon();
/// let name = "Central African Republic";
/// let block = fit_stacked_label(&square, name, Placement::Balanced, 3).unwrap();
/// assert_eq!(block.rows, ["Central", "African", "Republic"]);
/// assert!(block.text.size > 2.0 * fit_label(&square, name, Placement::Balanced).unwrap().size);
/// ```
pub fn fit_stacked_label(polygon: &Polygon, text: &str, placement: Placement, max_lines: u8) -> Option<TextBlock> {
    /// The polygon is scaled to this many pixels, at which no limit on the length of a label applies.
    const EXTENT: f64 = 400.0;
    let bounds = Rect::around(&points(polygon.exterior())?);
    let scale = Some(EXTENT / bounds.extent()).filter(|scale| scale.is_normal())?;
    let shape = shape_of(polygon, |p| (p.clamp(bounds.min, bounds.max) - bounds.min) * scale)?;

    let (typeface, text) = (Typeface::default(), &on_one_line(text));
    let one_row = Stack { name: text.into(), translations: Vec::new(), measure: typeface.measure(text, &[]) };
    let may_break = !is_too_long(text);
    let stacks = (2..=max_lines.min(MAX_ROWS)).filter(|_| may_break).map_while(|rows| typeface.stack(text, &[], rows));
    let ways: Vec<Stack> = [one_row].into_iter().chain(stacks).collect();
    let texts: Vec<Measure> = ways.iter().map(|way| way.measure).collect();

    // Only the room limits the size.
    let sizing = Sizing { placement, min_size: f64::MAX, max_size: f64::MAX, conform: ConformOptions::default() };
    let fitting = Fitting { shape: &shape, whole: &shape, tolerance: 0.0, text: texts[0], sizing: &sizing };
    let label = fitting.fit_any(&texts)?;
    let chosen = ways.iter().find(|way| way.measure.wording.reads_like(&label.wording))?;
    Some(TextBlock {
        text: TextLine::new(&label, &chosen.measure, scale, |p| p / scale + bounds.min),
        rows: chosen.name.lines().map(Into::into).collect(),
    })
}

fn shape_of(polygon: &Polygon, place: impl Fn(Point) -> Point) -> Option<Shape> {
    let ring = |(i, line): (usize, &LineString)| {
        let mut ring: Vec<Point> = points(line)?.into_iter().map(&place).collect();
        if (signed_area(&ring) > 0.0) != (i == 0) {
            ring.reverse();
        }
        Some(ring)
    };
    let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
    Some(Shape::new(rings.enumerate().map(ring).collect::<Option<_>>()?))
}

/// Places the names `left` and `right` in pairs along `border`.
///
/// Coordinates are in pixels, with y pointing north. No text touches the border or another pair. A
/// wanted position at which there is no room gets no pair.
///
/// ```
/// use arclabel::{PairOptions, place_pairs};
///
/// let eastward = vec![(0.0, 0.0), (900.0, 0.0)].into();
/// let pairs = place_pairs(&eastward, "Canada", "United States", &PairOptions::default())?;
/// assert_eq!(pairs.len(), 2);
/// assert!(pairs[0].left.line[0].y > 0.0);
/// # Ok::<(), arclabel::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range, or the border is not finite or is longer than the equator at zoom 20.
pub fn place_pairs(
    border: &LineString,
    left: &str,
    right: &str,
    options: &PairOptions,
) -> Result<Vec<LabelPair>, Error> {
    crate::options::validate_pairs(options)?;
    let flip = |p: Point| Point::new(p.x, -p.y);
    let line = points(border).filter(|line| {
        polyline::length(line) <= crate::tile::world(20).width() && line.iter().all(|p| p.length() < 1e12)
    });
    let line = line.ok_or_else(|| Error::usage("the border is not finite or is too long; give it in pixels"))?;
    let Some(path) = Path::new(line.into_iter().map(flip).collect()) else { return Ok(Vec::new()) };
    let names = [left, right].map(|name| Typeface::default().measure(&on_one_line(name), &[]));
    let edges = EdgeIndex::new([path.points()].into_iter());
    let (mut occupied, mut pairs) = (Occupied::new(World::ENDLESS), Vec::new());
    for along in pair::anchors(path.length(), options.spacing) {
        let has_room = |pair: &Pair| {
            pair.halves.iter().map(Label::ribbon).all(|ribbon| {
                let mut near =
                    edges.near(&ribbon.bounds()).flat_map(|run| polyline::edges(&path.points()[run.points.clone()]));
                occupied.is_free(std::slice::from_ref(&ribbon), &Visibility::ALWAYS)
                    && !near.any(|(a, b)| ribbon.touches_edge(a, b))
            })
        };
        if let Some(pair) = pair::place(&path, along, &names, options, has_room) {
            pair.halves.iter().for_each(|half| occupied.insert(0, half.ribbon(), &Default::default()));
            let [left, right] = [0, 1].map(|side| TextLine::new(&pair.halves[side], &names[side], 1.0, flip));
            pairs.push(LabelPair { left, right, quality: pair.quality });
        }
    }
    Ok(pairs)
}
