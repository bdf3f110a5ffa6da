//! An area or a group of islands, as a name across it sees it.

use super::lattice::{CHANGE, Course, Grid, Lattice};
use super::positions::Positions;
use crate::geometry::{Arc, Form, PlacedShape, Point, Rect, Shape, hull};
use crate::place::fit::balance::{ideal_along, is_compact, is_long};
use crate::place::fitting::MAX_SPREAD_LENGTH;
use crate::place::{Label, Spine};
use crate::text::Measure;

/// A group's name is spread over this share of its length, by at most so many ems a letter: coasts run between them.
const SPAN: f64 = 0.6;
const MAX_SPREAD: f64 = 0.5;

/// With this many, the edges of level rows fall on those of cells.
const CELLS_PER_EM: f64 = 5.0;

// Prices, beside 1 for a label that is wholly off its own area.
/// For each row after the first, so that a name is stacked only if that gains something.
const PER_ROW: f64 = 0.1;
const PER_EM: f64 = 0.03;

pub struct Site<'a> {
    pub(super) land: &'a [PlacedShape<'a>],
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
    /// The name is neither turned nor spread.
    pub is_level: bool,
}

impl<'a> Site<'a> {
    pub fn new(land: &'a [PlacedShape<'a>]) -> Option<Site<'a>> {
        let form = match land {
            [only] if only.is_in_place() => only.shape.form(),
            _ => Form::of(land),
        };
        Some(Site { form: form?, hull: hull(land), land })
    }

    pub(super) fn is_group(&self) -> bool {
        self.land.len() > 1
    }

    /// The size at which `text` is as long as the site.
    pub fn size_to_span(&self, text: &Measure) -> f64 {
        self.form.length() / text.aspect()
    }

    /// `neighbours` gives the ground of others that may reach into a rectangle.
    pub fn positions<'b>(
        &self,
        request: &Request,
        neighbours: impl Fn(&Rect) -> Vec<PlacedShape<'b>>,
    ) -> Option<Positions<'b>> {
        let anchor = request.before.map_or(self.form.centre, Label::mid);
        let grid = Grid { anchor, cell: request.size / CELLS_PER_EM };
        let lattices = request.texts.iter().flat_map(|text| self.lattices(request, text, grid)).collect();
        Positions::new(self, request.may_overrun, grid, lattices, neighbours)
    }

    fn lattices(&self, request: &Request, text: &Measure, grid: Grid) -> impl Iterator<Item = Lattice> + use<> {
        let (form, size) = (self.form, request.size);
        let natural = size * text.aspect();
        let widest = (natural + size * (text.widest_gap().min(MAX_SPREAD) - text.spacing).max(0.0) * text.gaps as f64)
            .min(MAX_SPREAD_LENGTH);
        let is_spread = self.is_group() && text.wording.rows == 1 && !request.is_level;
        let length = if is_spread { (SPAN * form.length()).min(widest).max(natural) } else { natural };
        // Small text reads best level, so it turns only along an area that is about as long as itself.
        let spine = ideal_along(&form, length);
        let is_lengthwise = !is_compact(&form) && form.length() >= 0.8 * natural && !text.is_code();
        let may_turn = is_lengthwise && !request.is_level && spine != Arc::level(spine.mid);
        let is_rebroken = request.before.is_some_and(|before| !before.wording.reads_like(&text.wording));
        let level = Lattice {
            course: Course::Level(grid),
            form,
            step: form.spread.min(Point::new(length, 2.0 * size * text.wording.height())),
            size,
            length,
            wording: text.wording,
            price: PER_ROW * f64::from(text.wording.rows) + PER_EM * text.ems + CHANGE * f64::from(is_rebroken),
            runs_along: may_turn && is_long(&form),
            before: request.before.map(Label::mid),
        };
        let known = |label: Option<&Label>| match label? {
            Label { spine: Spine::Arc(arc), wording, length: known, .. } if wording.reads_like(&text.wording) => {
                Some(Course::Known(Arc { curvature: arc.curvature * (known / length).min(1.0), ..*arc }))
            }
            _ => None,
        };
        let along = (may_turn && text.wording.rows == 1).then_some(Course::Along(spine));
        let courses = [Some(level.course), along, known(request.before), known(request.inside)];
        courses.into_iter().flatten().map(move |course| Lattice { course, ..level })
    }
}
