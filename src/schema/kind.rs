//! The kinds of area in a basemap, and the one table of the rules in which they differ.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::layer_names;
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
    Waterway,
}

/// How the outlines of a kind are made from the tiles.
#[derive(Clone, Copy, PartialEq)]
pub enum Construction {
    /// Border lines cut the land. Each such kind is a level within the one before.
    Faces,
    /// The water that can be seen from a point.
    OpenWater,
    Polygons,
    /// The stretches of polygons along which a named line runs.
    Channels,
    /// The holes in water.
    Holes,
    /// There is no outline. The name runs along the lines that bear it.
    Lines,
}

impl Construction {
    /// Whether each area belongs to one name point, and is no feature of the tiles.
    pub fn is_from_points(self) -> bool {
        matches!(self, Construction::Faces | Construction::OpenWater | Construction::Holes)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Surface {
    Land,
    InlandWater,
    Sea,
}

pub struct KindRules {
    pub name: &'static str,
    pub plural: &'static str,
    pub construction: Construction,
    pub surface: Surface,
    /// It is labelled unless the user says otherwise.
    pub is_default: bool,
    /// It is one of the many small things on a map, and no division of the map.
    pub is_detail: bool,
    /// The first and last zoom of its area labels.
    pub zooms: [u8; 2],
    /// In pixels, under the default `max_size`. The local kinds end at about the size of a city's name.
    pub max_size: f64,
    /// How many times the size that a style gives its name it may grow to. A pond's must stay below a town's.
    pub growth_in_style: f64,
    /// If not, the style's own label does better than a name across the streets.
    pub overruns_in_style: bool,
    /// In the generated style: the colour of its names, and the colour and width in pixels of its polygons or lines.
    pub text_colour: &'static str,
    pub paint: (&'static str, f64),
}

/// A layer of the user's own polygons.
const LAYER: KindRules = KindRules {
    name: "area",
    plural: "areas",
    construction: Construction::Polygons,
    surface: Surface::Land,
    is_default: true,
    is_detail: false,
    zooms: [0, MAX_ZOOM],
    max_size: 36.0,
    growth_in_style: 2.0,
    overruns_in_style: true,
    text_colour: "#4a4033",
    paint: ("#d8e8ee", 0.0),
};

/// A layer of the user's own lines.
const LINE_LAYER: KindRules = KindRules {
    name: "line",
    plural: "lines",
    construction: Construction::Lines,
    surface: Surface::InlandWater,
    is_detail: true,
    max_size: 14.0,
    growth_in_style: 1.15,
    text_colour: "#2f7f9e",
    paint: ("#a9c6d4", 0.8),
    ..LAYER
};

impl AreaKind {
    pub const ALL: [AreaKind; 9] = {
        use AreaKind::*;
        [Country, Sea, State, Town, Lake, Island, River, Park, Waterway]
    };

    #[rustfmt::skip]
    pub fn rules(self) -> &'static KindRules {
        use {Construction::*, Surface::InlandWater};
        match self {
            AreaKind::Country => &KindRules {
                name: "country", plural: "countries", construction: Faces,
                zooms: [0, 14], max_size: 32.0, paint: ("#94825f", 1.1), ..LAYER
            },
            AreaKind::Sea => &KindRules {
                name: "sea", plural: "seas", construction: OpenWater, surface: Surface::Sea,
                zooms: [0, 9], max_size: 24.0, growth_in_style: 1.6, text_colour: "#5b8dab", ..LAYER
            },
            AreaKind::State => &KindRules {
                name: "state", plural: "states", construction: Faces,
                zooms: [3, 12], max_size: 20.0, growth_in_style: 1.6, text_colour: "#a0522d", paint: ("#c2b291", 0.7), ..LAYER
            },
            AreaKind::Town => &KindRules {
                name: "town", plural: "towns", construction: Faces, is_default: false,
                zooms: [10, 14], max_size: 18.0, growth_in_style: 1.3, text_colour: "#6f6a78", paint: ("#d3c8ae", 0.7), ..LAYER
            },
            AreaKind::Lake => &KindRules {
                name: "lake", plural: "lakes", surface: InlandWater, is_detail: true,
                zooms: [3, MAX_ZOOM], max_size: 16.0, growth_in_style: 1.15, text_colour: "#3d7392", ..LAYER
            },
            AreaKind::Island => &KindRules {
                name: "island", plural: "islands", construction: Holes, is_detail: true,
                zooms: [4, MAX_ZOOM], max_size: 16.0, growth_in_style: 1.3, text_colour: "#7d6b45", ..LAYER
            },
            AreaKind::River => &KindRules {
                name: "river", plural: "rivers", construction: Channels, surface: InlandWater, is_detail: true,
                zooms: [6, MAX_ZOOM], max_size: 14.0, growth_in_style: 1.15, text_colour: "#2f7f9e", ..LAYER
            },
            AreaKind::Park => &KindRules {
                name: "park", plural: "parks", is_detail: true, overruns_in_style: false,
                zooms: [6, MAX_ZOOM], max_size: 14.0, growth_in_style: 1.3, text_colour: "#4d6b3c", paint: ("#dfe8c3", 0.0), ..LAYER
            },
            AreaKind::Waterway => &KindRules { name: "waterway", plural: "waterways", is_default: false, ..LINE_LAYER },
        }
    }

    pub fn made_by(construction: Construction) -> impl DoubleEndedIterator<Item = AreaKind> + Clone {
        AreaKind::ALL.into_iter().filter(move |kind| kind.rules().construction == construction)
    }

    /// From the highest.
    pub fn levels() -> impl DoubleEndedIterator<Item = AreaKind> + Clone {
        AreaKind::made_by(Construction::Faces)
    }

    pub fn name(self) -> &'static str {
        self.rules().name
    }

    pub fn named(name: &str) -> Option<AreaKind> {
        AreaKind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    pub fn is_level(self) -> bool {
        self.rules().construction == Construction::Faces
    }

    /// Whether the tiles hold it as polygons.
    pub fn has_polygons(self) -> bool {
        matches!(self.rules().construction, Construction::Polygons | Construction::Channels)
    }

    /// Whether the features of `other` must be read to make this kind.
    pub fn needs(self, other: AreaKind) -> bool {
        match self.rules().construction {
            Construction::Faces => other.is_level() && other < self,
            Construction::Channels | Construction::Holes => other.rules().is_lake(),
            _ => false,
        }
    }
}

impl KindRules {
    /// Those of `kind`, or else those of a layer of the user's own, whose name tells whether it is water.
    pub fn of(kind: Option<AreaKind>, layer: &str) -> &'static KindRules {
        match kind {
            Some(kind) => kind.rules(),
            None if layer_names::is_sea(layer) => &KindRules { surface: Surface::Sea, ..LAYER },
            None if layer_names::is_water(layer) => &KindRules { surface: Surface::InlandWater, ..LAYER },
            None => &LAYER,
        }
    }

    /// For a layer of the user's own lines. A name that lies `on_line` stands for more ground, and is larger.
    pub fn of_lines(on_line: bool) -> &'static KindRules {
        if on_line {
            &KindRules { surface: Surface::Land, max_size: 20.0, growth_in_style: 1.6, ..LINE_LAYER }
        } else {
            &LINE_LAYER
        }
    }

    pub fn is_lake(&self) -> bool {
        (self.construction, self.surface) == (Construction::Polygons, Surface::InlandWater)
    }

    /// Whether its areas are made for all zooms at once, each round a point that is held in memory.
    pub fn is_region(&self) -> bool {
        matches!(self.construction, Construction::Faces | Construction::OpenWater)
    }

    /// Its size cap under the run's `max_size`, in quarters of a pixel.
    pub fn max_size_under(&self, max_size: f64) -> f64 {
        (self.max_size / LAYER.max_size * max_size * 4.0).round() / 4.0
    }
}

impl fmt::Display for AreaKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
