//! The places for a name that is too large for its area, or that lies across a group of islands.
//!
//! Its middle stays within the hull, and little of it lies on neighbours. Empty space is free.

use super::fit::balance::{ideal_along, is_compact, is_long};
use super::lettering::MAX_SPREAD_LENGTH;
use super::{Label, Spine};
use crate::geometry::{Arc, Coverage, Form, Point, Rect, Shape, Stamp, hull};
use crate::text::Measure;

/// The most of a label's text that may lie on neighbours.
const MAX_TRESPASS: f64 = 0.35;
/// What is kept in hand of that, for the grid's error under a level label and under a turned one.
const GRID_ERROR: [f64; 2] = [0.02, 0.06];
/// With this many, the edges of level rows fall on those of cells.
const CELLS_PER_EM: f64 = 5.0;
/// A label covers this share of its area, or its area this share of the label.
const ANCHORED: f64 = 0.25;
/// A group's name is spread over this share of its length, by up to so many ems a letter: coasts run between them.
const SPAN: f64 = 0.6;
const MAX_SPREAD: f64 = 0.5;

/// Where the middle is tried, in spreads along and across the area.
const ALONG: [f64; 11] = [0.0, -0.35, 0.35, -0.7, 0.7, -1.1, 1.1, -1.5, 1.5, -1.9, 1.9];
const ACROSS: [f64; 9] = [0.0, -0.5, 0.5, -1.0, 1.0, -1.5, 1.5, -1.9, 1.9];

// Prices, beside 1 for a label that is wholly off its own area.
/// For lying wholly on neighbours.
const TRESPASS: f64 = 2.5;
/// For lying one spread off centre, and as the square for more.
const OFF_CENTRE: f64 = 0.12;
const PER_ROW: f64 = 0.1;
const PER_EM: f64 = 0.03;
/// For lying level across a long area, or turned in one that is not.
const CROSSWISE: f64 = 0.5;
/// For another place or other breaks than at the zoom before.
const CHANGE: f64 = 0.2;

/// An area or a group of islands, as a name across it sees it.
pub struct Site<'a> {
    land: &'a [Stamp<'a>],
    is_group: bool,
    form: Form,
    hull: Shape,
}

pub struct Request<'a> {
    pub texts: &'a [Measure],
    pub size: f64,
    /// The label of the zoom before, at this zoom's scale.
    pub before: Option<&'a Label>,
    /// The largest label that is known to lie inside.
    pub inside: Option<&'a Label>,
}

pub struct Place {
    pub label: Label,
    pub price: f64,
    /// All its text seems to lie on its own land.
    pub seems_inside: bool,
    /// Little enough of it lies on others. One that is inside needs no leave: it may lie on a larger area too.
    pub may_overrun: bool,
}

impl<'a> Site<'a> {
    pub fn new(land: &'a [Stamp<'a>]) -> Option<Site<'a>> {
        Some(Site { form: Form::of(land)?, hull: hull(land), is_group: land.len() > 1, land })
    }

    /// The size at which `text` is as long as the site.
    pub fn size_to_span(&self, text: &Measure) -> f64 {
        self.form.length() / text.aspect()
    }

    /// The cheapest first. `neighbours` gives the ground of others that may reach into a rectangle.
    pub fn places<'b>(&self, request: &Request, neighbours: impl Fn(&Rect) -> Vec<Stamp<'b>>) -> Vec<Place> {
        let cell = request.size / CELLS_PER_EM;
        let anchor = request.before.map_or(self.form.centre, Label::mid);
        let trials: Vec<(Label, f64)> =
            request.texts.iter().flat_map(|text| self.trials(request, text, anchor)).collect();
        let reach = trials.iter().fold(Rect::EMPTY, |reach, (label, _)| reach.union(&reach_of(label)));
        if trials.is_empty() {
            return Vec::new();
        }
        // The anchor lies in the middle of a cell.
        let corner = anchor + (((reach.min - anchor) / cell).floor() - 0.5) * cell;
        let counts = ((reach.max - corner) / cell).ceil();
        let (window, counts) = (Rect::new(corner, corner + counts * cell), [counts.x as usize, counts.y as usize]);
        let [own, others] = [self.land, &neighbours(&window)].map(|stamps| Coverage::new(stamps, &window, counts));
        let land: f64 = self.land.iter().map(|stamp| stamp.shape.area()).sum();

        let judge = |(label, price): (Label, f64)| {
            let (text, [on_own, on_others]) = ground_under(&label, [&own, &others]);
            let is_anchored = self.is_group || on_own >= ANCHORED * land.min(text);
            let (trespass, error) = (on_others / text, GRID_ERROR[usize::from(!is_level(&label))]);
            let (seems_inside, may_overrun) =
                (on_own / text + error >= 1.0, is_anchored && trespass + error <= MAX_TRESPASS);
            let off_own = if self.is_group { 0.0 } else { 1.0 - on_own / text };
            let price = price + off_own + TRESPASS * trespass;
            (seems_inside || may_overrun).then_some(Place { label, price, seems_inside, may_overrun })
        };
        let mut places: Vec<Place> = trials.into_iter().filter_map(judge).collect();
        places.sort_by(|a, b| a.price.total_cmp(&b.price));
        places
    }

    /// Labels with their middles in the hull, and the price of each as far as the ground plays no part.
    fn trials(&self, request: &Request, text: &Measure, anchor: Point) -> Vec<(Label, f64)> {
        let (form, size) = (&self.form, request.size);
        let natural = size * text.aspect();
        let widest = (natural + size * MAX_SPREAD * text.gaps as f64).min(MAX_SPREAD_LENGTH);
        let is_spread = self.is_group && text.wording.rows == 1;
        let length = if is_spread { (SPAN * form.length()).min(widest).max(natural) } else { natural };
        // Small text reads best level, so it turns only along an area that is about as long as itself.
        let spine = ideal_along(form, length);
        let is_lengthwise = !is_compact(form) && form.length() >= 0.8 * natural && !text.is_code();
        let may_turn = is_lengthwise && spine != Arc::level(spine.mid);
        let runs_along = may_turn && is_long(form);

        let step = form.spread.min(Point::new(length, 2.0 * size * text.wording.height()));
        let offsets = || ALONG.iter().flat_map(|&along| ACROSS.map(|across| Point::new(along, across) * step));
        let cell = size / CELLS_PER_EM;
        let on_grid = |p: Point| anchor + ((p - anchor) / cell).round() * cell;
        let mut middles: Vec<Point> =
            offsets().map(|offset| on_grid(form.centre + form.direction.rotate(offset))).collect();
        middles.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        middles.dedup();
        let along = offsets().filter(|_| may_turn && text.wording.rows == 1);
        let along = along.map(|offset| spine.slid(offset.x).shifted(offset.y));
        let known = [request.before, request.inside].into_iter().flatten().filter_map(|label| match label.spine {
            Spine::Arc(arc) if label.wording.reads_like(&text.wording) => {
                Some(Arc { curvature: arc.curvature * (label.length / length).min(1.0), ..arc })
            }
            _ => None,
        });

        let price = |arc: &Arc| {
            let changes = request.before.map_or(0, |before| {
                u8::from(before.mid() != arc.mid) + u8::from(!before.wording.reads_like(&text.wording))
            });
            OFF_CENTRE * form.in_spreads(arc.mid - form.centre).length_squared()
                + CROSSWISE * f64::from(runs_along == (*arc == Arc::level(arc.mid)))
                + PER_ROW * f64::from(text.wording.rows)
                + PER_EM * text.ems
                + CHANGE * f64::from(changes)
        };
        let trial = |arc: Arc| (Label { wording: text.wording, ..Label::on(arc.upright(), size, length) }, price(&arc));
        let arcs = middles.into_iter().map(Arc::level).chain(along).chain(known);
        arcs.filter(|arc| self.hull.contains(arc.mid)).map(trial).collect()
    }
}

fn is_level(label: &Label) -> bool {
    matches!(label.spine, Spine::Arc(arc) if arc == Arc::level(arc.mid))
}

fn reach_of(label: &Label) -> Rect {
    let Spine::Arc(arc) = &label.spine else { return Rect::EMPTY };
    let bulge = arc.curvature.abs() * label.length.powi(2) / 32.0;
    Rect::around(&[-0.5, 0.0, 0.5].map(|share| arc.slid(share * label.length).mid)).padded(0.6 * label.height() + bulge)
}

/// The area of the label's text, and how much of that each of `grounds` covers.
fn ground_under(label: &Label, grounds: [&Coverage; 2]) -> (f64, [f64; 2]) {
    let (mut text, mut covered) = (0.0, [0.0; 2]);
    let mut add = |patch: Rect, weight: f64| {
        text += weight * patch.size().element_product();
        covered.iter_mut().zip(grounds).for_each(|(covered, ground)| *covered += weight * ground.within(&patch));
    };
    let Spine::Arc(arc) = &label.spine else { return (1.0, [0.0, 1.0]) };
    for (row, width) in label.rows(arc) {
        if is_level(label) {
            add(Rect::centred(row.mid, Point::new(width, label.size)), 1.0);
            continue;
        }
        // Squares of half an em stand in for the turned row.
        let (side, steps) = (label.size / 2.0, (2.0 * width / label.size).ceil().max(1.0));
        for station in (0..steps as usize).map(|i| row.slid(((i as f64 + 0.5) / steps - 0.5) * width)) {
            for across in [-0.5, 0.5] {
                add(Rect::centred(station.shifted(across * side).mid, Point::splat(side)), width / (steps * side));
            }
        }
    }
    (text, covered)
}
