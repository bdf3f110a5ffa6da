use crate::geometry::Rect;
use crate::tile::{TileRange, world};

/// Some of a tileset: the shallow zooms, and of the deeper ones at most one place.
pub struct Window {
    pub last_whole_zoom: u8,
    /// In pixels at zoom 0. It may reach over the antimeridian.
    pub place: Option<Rect>,
}

impl Window {
    /// From west to east. None is empty, and no two overlap.
    pub(super) fn parts_of(&self, range: &TileRange) -> Vec<TileRange> {
        if range.z <= self.last_whole_zoom {
            return vec![range.clone()];
        }
        let Some(place) = self.place else { return Vec::new() };
        let (shown, across) =
            (TileRange::covering(&place.scaled(world(range.z).width() / world(0).width()), range.z), 1 << range.z);
        let in_copy = |shift: i64| TileRange {
            z: range.z,
            x: range.x.start.max(shown.x.start + shift)
                ..range.x.end.min(shown.x.end.min(shown.x.start + across) + shift),
            y: range.y.start.max(shown.y.start)..range.y.end.min(shown.y.end),
        };
        [-across, 0, across].map(in_copy).into_iter().filter(|part| !part.x.is_empty() && !part.y.is_empty()).collect()
    }
}
