use crate::geometry::Point;
use crate::survey::Attributes;

/// A name and where it stands. Places and areas are on a world one unit wide, and so the same at all zooms.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct NamePoint {
    /// Its place among those of its source.
    pub number: usize,
    /// The deepest zoom that has it.
    pub zoom: u8,
    pub at: Point,
    /// Its `id` is the point's own.
    pub attributes: Attributes,
    /// Among points in one area, the lowest wins.
    pub precedence: usize,
    /// The zoom from which the producer shows it, unless that says nothing of its rank.
    pub first_zoom: Option<u8>,
    /// The area that it states: as it would be if measured on the map, and if measured on the ground.
    pub stated_area: Option<[f64; 2]>,
    /// A country's, in three letters.
    pub code: Option<String>,
    /// Two more places on a centre line. A stream that only runs through a pond has one of them outside.
    pub along_line: Option<[Point; 2]>,
    pub underlying: Underlying,
}

/// What lies under a point in the deepest tile that has it, where polygons are most exact and least merged.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Underlying {
    /// The tile cannot tell: it has no polygons, or the one under the point goes on in other tiles.
    Unknown,
    Outside,
    /// It is in a polygon of this area, give or take `slack`. For the centroid of several parts, `at` is in the largest.
    In {
        at: Point,
        area: f64,
        slack: f64,
        id: Option<u64>,
        centred: bool,
    },
}

impl Underlying {
    /// The better of this and `shallower`, which may show the whole of a polygon that is cut in deeper tiles.
    pub fn or(self, shallower: Underlying) -> Underlying {
        /// In a polygon whose area is less certain than this, any point is central.
        const DETAILED: f64 = 0.1;
        match (self, shallower) {
            (Underlying::In { centred: true, .. }, _) => self,
            (_, Underlying::In { centred: true, area, slack, .. }) if slack < DETAILED * area => shallower,
            _ => self,
        }
    }
}

impl NamePoint {
    pub fn is_in_polygon(&self) -> bool {
        matches!(self.underlying, Underlying::In { .. })
    }

    /// Whether a square of `side`, on the unit world, is over `pixels` wide when the point first shows.
    pub fn is_late_for(&self, side: f64, pixels: f64) -> bool {
        self.first_zoom.is_some_and(|zoom| side * crate::tile::world(zoom).width() > pixels)
    }
}
