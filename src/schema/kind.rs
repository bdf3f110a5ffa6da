use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::tile::MAX_ZOOM;

/// What an area of a basemap is. Where labels compete, the earlier kind wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AreaKind {
    Country,
    Sea,
    State,
    Town,
    Lake,
    Island,
    River,
    Park,
}

impl AreaKind {
    pub const ALL: [AreaKind; 8] = {
        use AreaKind::*;
        [Country, Sea, State, Town, Lake, Island, River, Park]
    };
    /// Those that lines enclose, each within the one before.
    pub const LEVELS: [AreaKind; 3] = [AreaKind::Country, AreaKind::State, AreaKind::Town];

    pub fn name(self) -> &'static str {
        match self {
            AreaKind::Country => "country",
            AreaKind::Sea => "sea",
            AreaKind::State => "state",
            AreaKind::Town => "town",
            AreaKind::Lake => "lake",
            AreaKind::Island => "island",
            AreaKind::River => "river",
            AreaKind::Park => "park",
        }
    }

    pub fn named(name: &str) -> Option<AreaKind> {
        AreaKind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    pub fn is_level(self) -> bool {
        AreaKind::LEVELS.contains(&self)
    }

    /// Whether it is one of the many small things on a map, and no division of it.
    pub fn is_detail(self) -> bool {
        !self.is_level() && self != AreaKind::Sea
    }

    pub fn is_water(self) -> bool {
        matches!(self, AreaKind::Sea | AreaKind::Lake | AreaKind::River)
    }

    /// Whether the tiles hold it as polygons.
    pub fn has_polygons(self) -> bool {
        matches!(self, AreaKind::Lake | AreaKind::River | AreaKind::Park)
    }

    /// The zooms at which it gets area labels, unless told otherwise.
    pub fn zooms(self) -> RangeInclusive<u8> {
        match self {
            AreaKind::Country => 0..=14,
            AreaKind::Sea => 0..=9,
            AreaKind::State => 3..=12,
            AreaKind::Town => 10..=14,
            AreaKind::Lake => 3..=MAX_ZOOM,
            AreaKind::Island => 4..=MAX_ZOOM,
            AreaKind::River | AreaKind::Park => 6..=MAX_ZOOM,
        }
    }

    /// Its size cap, as a share of the run's. The local kinds end at about the size of a city's name.
    pub fn size_share(self) -> f64 {
        let of_36 = match self {
            AreaKind::Country => 32.0,
            AreaKind::Sea => 24.0,
            AreaKind::State => 20.0,
            AreaKind::Town => 18.0,
            AreaKind::Lake | AreaKind::Island => 16.0,
            AreaKind::River | AreaKind::Park => 14.0,
        };
        of_36 / 36.0
    }

    /// How many times the size that a style gives its name it may grow to. A pond's must stay below a town's.
    pub fn growth_in_style(self) -> f64 {
        match self {
            AreaKind::Country => 2.0,
            AreaKind::Sea | AreaKind::State => 1.6,
            AreaKind::Town | AreaKind::Island | AreaKind::Park => 1.3,
            AreaKind::Lake | AreaKind::River => 1.15,
        }
    }
}

impl fmt::Display for AreaKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
