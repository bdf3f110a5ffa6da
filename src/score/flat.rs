//! The usual practice: a level name of ordinary size on a point, wrapped, and left out where it would collide.

use super::Kind;
use super::entries::Entry;
use super::quality::TextBlock;
use crate::areas::Areas;
use crate::layout::Occupied;
use crate::parallel;
use crate::survey::Plan;
use crate::text::ROW_PITCH;

/// In pixels, as basemaps set the names of areas.
pub const SIZE: f64 = 12.0;
/// MapLibre's default `text-max-width`, in ems.
const MAX_WIDTH: f64 = 10.0;

/// Whether the usual practice has a label in its place. It has no repeats and no pairs.
pub fn competes_with(entry: &Entry) -> bool {
    entry.kind == Kind::Area
}

/// A block, or none, for each entry. Of two that collide, the area of higher priority keeps its name.
pub fn labels(plan: &Plan, areas: &Areas, entries: &[Entry]) -> Vec<Option<TextBlock>> {
    let at_pole = |entry: &Entry| {
        let (id, shift) = entry.area.filter(|_| competes_with(entry))?;
        let [width, rows] = areas[id].wrapped(plan, MAX_WIDTH);
        // The rows' pitch has room above the first and below the last, which our blocks leave out too.
        let height = rows - (ROW_PITCH - 1.0);
        TextBlock::level(areas[id].shape.pole()? - shift, width * SIZE, height * SIZE)
    };
    let mut blocks: Vec<Option<TextBlock>> = parallel::over(entries).map(at_pole);
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by_key(|&i| entries[i].area.map(|(id, _)| id));
    let mut occupied = Occupied::new(areas.world);
    for i in order {
        let Some((ribbon, (id, _))) = blocks[i].as_ref().map(TextBlock::ribbon).zip(entries[i].area) else { continue };
        if occupied.is_blocked(&ribbon, &entries[i].named.visibility, |_| true) {
            blocks[i] = None;
        } else {
            occupied.insert(i, ribbon, &areas[id].attributes);
        }
    }
    blocks
}
