//! The straight twin of a label, which takes its place past the top zoom.

use super::{Label, Lettering, Spine};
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
pub fn inside(area: &Lettering, label: &Label, max_size: f64, least: f64) -> (Label, bool) {
    // The next zoom is where it covers the most ground.
    let largest = label.size.min(max_size / 2.0);
    let twin = straightened(label, largest / label.size);
    let (Spine::Arc(arc), (_, bend)) = (&twin.spine, label.tilt_and_bend()) else { return (twin, false) };
    let room_for = |ems: f64| Lettering { text: Measure { ems, ..area.text }, ..*area }.size_on(arc, largest);
    if bend == 0.0 || room_for(label.length / label.size - 1.0) >= largest {
        return (twin, false);
    }
    let (unspread, room) = (Label { length: label.size * area.text.aspect(), ..twin.clone() }, room_for(area.text.ems));
    let size = room.max(least).max(largest / 2.0);
    (if size < largest { unspread.at_most(size) } else { unspread }, room < size.min(largest))
}
