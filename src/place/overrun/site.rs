//! The places that are tried, and their prices as far as the ground plays no part.

use super::places::{CELLS_PER_EM, Places, Trial};
use crate::geometry::{Arc, Form, Point, Rect, Shape, Stamp, hull};
use crate::place::fit::balance::{ideal_along, is_compact, is_long};
use crate::place::lettering::MAX_SPREAD_LENGTH;
use crate::place::{Label, Spine};
use crate::text::Measure;

/// A group's name is spread over this share of its length, by up to so many ems a letter: coasts run between them.
const SPAN: f64 = 0.6;
const MAX_SPREAD: f64 = 0.5;

/// Where the middle is tried, in spreads along and across the area.
const ALONG: [f64; 11] = [0.0, -0.35, 0.35, -0.7, 0.7, -1.1, 1.1, -1.5, 1.5, -1.9, 1.9];
const ACROSS: [f64; 9] = [0.0, -0.5, 0.5, -1.0, 1.0, -1.5, 1.5, -1.9, 1.9];

// Prices, beside 1 for a label that is wholly off its own area.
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
    pub(super) land: &'a [Stamp<'a>],
    form: Form,
    pub(super) hull: Shape,
}

pub struct Request<'a> {
    pub texts: &'a [Measure],
    pub size: f64,
    /// The label of the zoom before, at this zoom's scale.
    pub before: Option<&'a Label>,
    /// The largest label that is known to lie inside.
    pub inside: Option<&'a Label>,
    pub may_overrun: bool,
}

impl<'a> Site<'a> {
    pub fn new(land: &'a [Stamp<'a>]) -> Option<Site<'a>> {
        Some(Site { form: Form::of(land)?, hull: hull(land), land })
    }

    pub(super) fn is_group(&self) -> bool {
        self.land.len() > 1
    }

    /// The size at which `text` is as long as the site.
    pub fn size_to_span(&self, text: &Measure) -> f64 {
        self.form.length() / text.aspect()
    }

    /// `neighbours` gives the ground of others that may reach into a rectangle.
    pub fn places<'b>(&self, request: &Request, neighbours: impl Fn(&Rect) -> Vec<Stamp<'b>>) -> Option<Places<'b>> {
        let (anchor, mut trials) = (request.before.map_or(self.form.centre, Label::mid), Vec::new());
        let mut middles = (Point::NAN, Vec::new());
        request.texts.iter().for_each(|text| self.add_trials(request, text, anchor, &mut middles, &mut trials));
        Places::new(self, request, anchor, trials, neighbours)
    }

    /// Those of level labels, on the grid of `cell` round `anchor`.
    fn middles(&self, step: Point, anchor: Point, cell: f64) -> Vec<Point> {
        let (centre, direction) = ((self.form.centre - anchor) / cell, self.form.direction / cell);
        let cell_at = |offset: Point| (centre + direction.rotate(offset * step)).round().as_ivec2().to_array();
        let mut cells = ALONG.map(|along| ACROSS.map(|across| cell_at(Point::new(along, across))));
        let cells = cells.as_flattened_mut();
        cells.sort_unstable_by_key(|&[x, y]| (i64::from(x) << 32) + i64::from(y));
        cells.chunk_by(|a, b| a == b).map(|equal| anchor + Point::from(equal[0].map(f64::from)) * cell).collect()
    }

    /// `middles` are those of the text before, with their step, which in a small area is the same for all.
    fn add_trials(
        &self,
        request: &Request,
        text: &Measure,
        anchor: Point,
        middles: &mut (Point, Vec<Point>),
        trials: &mut Vec<Trial>,
    ) {
        let (form, size) = (&self.form, request.size);
        let natural = size * text.aspect();
        let widest = (natural + size * MAX_SPREAD * text.gaps as f64).min(MAX_SPREAD_LENGTH);
        let is_spread = self.is_group() && text.wording.rows == 1;
        let length = if is_spread { (SPAN * form.length()).min(widest).max(natural) } else { natural };
        // Small text reads best level, so it turns only along an area that is about as long as itself.
        let spine = ideal_along(form, length);
        let is_lengthwise = !is_compact(form) && form.length() >= 0.8 * natural && !text.is_code();
        let may_turn = is_lengthwise && spine != Arc::level(spine.mid);
        let runs_along = may_turn && is_long(form);

        let step = form.spread.min(Point::new(length, 2.0 * size * text.wording.height()));
        if middles.0 != step {
            *middles = (step, self.middles(step, anchor, size / CELLS_PER_EM));
        }
        let stations =
            ALONG.iter().filter(|_| may_turn && text.wording.rows == 1).map(|along| spine.slid(along * step.x));
        let along = stations.flat_map(|station| ACROSS.map(|across| station.shifted(across * step.y)));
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
        let arcs = middles
            .1
            .iter()
            .copied()
            .map(Arc::level)
            .chain(along)
            .chain(known)
            .filter(|arc| self.hull.bounds().contains(arc.mid));
        trials.reserve(ALONG.len() * ACROSS.len());
        arcs.for_each(|arc| {
            trials.push(Trial { arc: arc.upright(), length, wording: text.wording, price: price(&arc) })
        });
    }
}
