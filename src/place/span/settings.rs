//! The sizes and gaps in which a name is tried, and their prices.

use super::{Request, courses};
use crate::place::Letter;
use crate::text::{Measure, Spread};
use crate::tile::MAX_LINE_PX;

/// Each size that is tried is this share of the last, for so many at most.
const SMALLER: f64 = 0.88;
const MOST_SIZES: i32 = 8;
/// The shares of its full reach that are tried. The last leaves the name unspread.
const REACHES: [f64; 10] = [1.2, 1.1, 1.0, 0.93, 0.86, 0.78, 0.69, 0.58, 0.45, 0.0];
/// In ems. Letters that keep their ground drift apart through a zoom, and a word is lost beyond this gap.
const LAST_GAP: f64 = 4.0;
/// In ems, of a capital.
const USUAL_WIDTH: f64 = 0.65;

// Prices.
/// For the logarithm of the size that is given up.
const SHRUNK: f64 = 2.0;
/// For the share of the reach that is given up or added, and for its square.
const SHORT: [f64; 2] = [1.0, 5.0];
const PER_ROW: f64 = 0.35;
/// For other rows than at the zoom before, and for letters that leave their ground.
const REBROKEN: f64 = 0.15;
const SET_ANEW: f64 = 0.08;

/// One text at one size.
pub struct Setting {
    pub text: Measure,
    pub size: f64,
    /// The cheapest first.
    pub spacings: Vec<Spacing>,
}

pub struct Spacing {
    /// Of the label, with its margins.
    pub length: f64,
    /// Empty unless they are drawn one by one.
    pub letters: Vec<Letter>,
    /// With that of the setting.
    pub price: f64,
}

impl Spacing {
    /// For a name that is read against the direction of its baseline.
    pub fn reversed(&self) -> Spacing {
        let letters = self.letters.iter().map(|&letter| Letter { along: -letter.along, ..letter }).collect();
        Spacing { letters, ..*self }
    }
}

/// In pixels: how long the ideal name is.
pub fn ideal_length(request: &Request) -> f64 {
    let (text, size) = (&request.texts[0], request.sizes[1]);
    let widest = text.spaced(lasting_gap(request, text, size)).ems * size;
    courses::full_reach(&request.form).min(widest).max(text.ems * request.sizes[0])
}

/// In pixels: no name that is tried is longer.
pub fn longest(request: &Request) -> f64 {
    (REACHES[0] * ideal_length(request)).max(request.texts[0].ems * request.sizes[1]).min(MAX_LINE_PX)
}

/// For a course on which the name should `reach` so far. The cheapest first.
pub fn settings(request: &Request, reach: f64, is_steep: bool) -> Vec<Setting> {
    let ([least, earned], ideal) = (request.sizes, ideal_length(request));
    let mut sizes = Vec::from_iter((0..MOST_SIZES).map(|step| (earned * SMALLER.powi(step)).max(least)));
    sizes.dedup();
    let of_text = |text| sizes.iter().filter_map(move |&size| setting(request, text, size, [reach, ideal], is_steep));
    let mut all = Vec::from_iter(request.texts.iter().flat_map(of_text));
    all.sort_by(|a, b| a.spacings[0].price.total_cmp(&b.spacings[0].price));
    all
}

fn setting(request: &Request, text: &Measure, size: f64, [reach, ideal]: [f64; 2], is_steep: bool) -> Option<Setting> {
    let is_rebroken = request.before.is_some_and(|before| !before.wording.reads_like(&text.wording));
    let price = SHRUNK * (request.sizes[1] / size).ln()
        + PER_ROW * f64::from(text.wording.rows - request.texts[0].wording.rows)
        + REBROKEN * f64::from(is_rebroken);
    let [widest, lasting] =
        [widest_gap(request, text), lasting_gap(request, text, size)].map(|gap| text.spaced(gap).ems * size);
    let [shortest, longest] = [text.ems * size, widest.min(super::LONGEST_REACH).max(text.ems * size)];
    // The first and the last letter keep their ground.
    let kept = request.before.filter(|it| it.has_letters()).map(|it| it.length - (1.0 + USUAL_WIDTH) * it.size);
    let kept = kept.map(|between| between + USUAL_WIDTH * size);
    let mut reaches = Vec::from_iter(REACHES.map(|share| (share * reach.min(lasting)).clamp(shortest, longest)));
    reaches.extend(kept.filter(|kept| (shortest..=lasting.min(longest)).contains(kept)));
    reaches.sort_by(f64::total_cmp);
    reaches.dedup();
    let spacing = |own: f64| {
        let off = if own == shortest { (1.0 - own / ideal).max(0.0) } else { (1.0 - own / ideal).abs() };
        let price = price + off * (SHORT[0] + off * SHORT[1]) + SET_ANEW * f64::from(kept.is_some_and(|it| it != own));
        let gap = text.spacing_for(own / size + 1.0);
        // A renderer might turn a steep name to read downwards.
        let letters = if (gap > Letter::FROM_GAP || is_steep) && is_lettered(request, text) {
            Letter::spread(request.advances, gap)
        } else {
            Vec::new()
        };
        (price < request.highest_price && own + size <= MAX_LINE_PX).then_some(Spacing {
            length: own + size,
            letters,
            price,
        })
    };
    let mut spacings = Vec::from_iter(reaches.into_iter().filter_map(spacing));
    spacings.sort_by(|a, b| a.price.total_cmp(&b.price));
    (!spacings.is_empty()).then_some(Setting { text: *text, size, spacings })
}

fn is_lettered(request: &Request, text: &Measure) -> bool {
    text.spread == Spread::ByLetter && text.wording.rows == 1 && !text.is_code() && !request.advances.is_empty()
}

fn widest_gap(request: &Request, text: &Measure) -> f64 {
    let most = if is_lettered(request, text) { f64::MAX } else { Spread::AlongLine.widest_gap() };
    text.widest_gap().min(most).max(text.spacing)
}

/// The widest with which the word holds together until the next zoom. A wider one serves only to pass an obstacle.
fn lasting_gap(request: &Request, text: &Measure, size: f64) -> f64 {
    let growth = (request.next_size)(size) / size;
    widest_gap(request, text).min((LAST_GAP + USUAL_WIDTH) * growth / 2.0 - USUAL_WIDTH).max(text.spacing)
}
