//! The straight twin of a label, which takes its place past the top zoom.

use super::{Fitting, Label, Spine};
use crate::geometry::{Arc, polyline};
use crate::text::Measure;

/// `label` on the straight line that departs least from its curve, once it is drawn at `share` of its size.
pub fn straightened(label: &Label, share: f64) -> Label {
    let line = label.clone().at_most(share * label.size).line();
    let (Some(&start), Some(&end)) = (line.first(), line.last()) else { return label.clone() };
    let middle = start.midpoint(end).midpoint(polyline::midpoint(&line));
    let arc = Arc::straight(middle, (end - start).normalize_or(crate::geometry::Point::X)).upright();
    Label { spine: Spine::Arc(arc), ..label.clone() }
}

/// The twin of a label that is inside its area and stops growing at `max_size`, and whether that overruns.
///
/// It shrinks to be inside too, but not below `least` or half its size: in a thin crescent no straight text is.
pub fn inside(area: &Fitting, label: &Label, max_size: f64, least: f64) -> (Label, bool) {
    const SHARES: [f64; 6] = [1.0, 0.9, 0.8, 0.7, 0.6, 0.5];
    // The next zoom is where it covers the most ground.
    let largest = label.size.min(max_size / 2.0);
    let is_inside = |twin: &Label, size: f64| {
        let Spine::Arc(arc) = &twin.spine else { return false };
        let text = Measure { ems: twin.length / twin.size - 1.0, ..area.text };
        Fitting { text, ..*area }.size_on(arc, size) >= size
    };
    let whole = straightened(label, largest / label.size);
    if label.tilt_and_bend().1 == 0.0 || is_inside(&whole, largest) {
        return (whole, false);
    }
    let unspread = Label { length: label.size * area.text.aspect(), ..label.clone() };
    let (mut twin, mut overruns) = (whole, true);
    for size in SHARES.map(|share| (share * largest).max(least).min(largest)) {
        twin = straightened(&unspread, size / label.size).at_most(if size < largest { size } else { label.size });
        overruns = !is_inside(&twin, size);
        if !overruns {
            break;
        }
    }
    (twin, overruns)
}
