//! Writes one made-up world in each schema.

use geo::{BooleanOps, Geometry, LineString, MultiPolygon, Point, Polygon};
use serde_json::Value;

use crate::support::{Feature, Label, Tiles, World, rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Schema {
    Planetiler,
    Tilemaker,
    Protomaps,
    Protomaps3,
    Shortbread,
}

use Schema::*;

pub const ALL: [Schema; 5] = [Planetiler, Tilemaker, Protomaps, Protomaps3, Shortbread];

impl Schema {
    pub fn name(self) -> &'static str {
        match self {
            Planetiler | Tilemaker => "openmaptiles",
            Protomaps => "protomaps",
            Protomaps3 => "protomaps-3",
            Shortbread => "shortbread",
        }
    }

    /// `layers` and `classes` are those of OpenMapTiles, Protomaps and Shortbread.
    fn feature(self, layers: [&str; 3], classes: [&str; 3], geometry: impl Into<Geometry>) -> Feature {
        let (column, field) = match self {
            Planetiler | Tilemaker => (0, "class"),
            Protomaps => (1, "kind"),
            Protomaps3 => (1, "pmap:kind"),
            Shortbread => (2, "kind"),
        };
        Feature::new(layers[column], geometry).tag(field, classes[column])
    }

    fn named(self, feature: Feature, name: &str) -> Feature {
        feature.tag(if self == Tilemaker { "name:latin" } else { "name" }, name)
    }

    /// The coast of `lands`, in a world of three zooms below the first.
    pub fn coast(self, lands: &[Polygon]) -> Vec<Feature> {
        let land = MultiPolygon(lands.to_vec());
        let sea = rect(0.0, 0.0, 4096.0, 4096.0).difference(&land);
        let sea = self.feature(["water", "water", "ocean"], ["ocean"; 3], sea);
        let earth = matches!(self, Protomaps | Protomaps3).then(|| self.feature(["earth"; 3], ["earth"; 3], land));
        [sea].into_iter().chain(earth).collect()
    }

    pub fn border(self, level: u64, points: &[(f64, f64)]) -> Feature {
        let line = LineString::from(points.to_vec());
        let kind = [(2, "country"), (4, "region"), (8, "locality")].iter().find(|known| known.0 == level).unwrap().1;
        match self {
            Planetiler | Tilemaker => Feature::new("boundary", line).tag("admin_level", level),
            Shortbread => Feature::new("boundaries", line).tag("admin_level", level),
            _ => self.feature(["boundaries"; 3], [kind; 3], line),
        }
    }

    /// Protomaps and tilemaker leave these out.
    pub fn limit(self, points: &[(f64, f64)]) -> Feature {
        self.border(2, points).tag("maritime", if self == Shortbread { Value::from(true) } else { 1.into() })
    }

    pub fn country(self, name: &str, x: f64, y: f64) -> Feature {
        self.place(2, ["country"; 3], name, Point::new(x, y))
    }

    pub fn state(self, name: &str, x: f64, y: f64) -> Feature {
        self.place(4, ["state", "region", ""], name, Point::new(x, y))
    }

    fn place(self, level: u64, classes: [&str; 3], name: &str, at: Point) -> Feature {
        let point = match self {
            Shortbread => Feature::new("boundary_labels", at).tag("admin_level", level),
            _ => self.feature(["place", "places", ""], classes, at),
        };
        self.named(point, name)
    }

    pub fn lake(self, polygon: Polygon) -> Feature {
        self.feature(["water", "water", "water_polygons"], ["lake", "lake", "water"], polygon)
    }

    pub fn water_name(self, class: &str, name: &str, x: f64, y: f64) -> Feature {
        let layers =
            ["water_name", if self == Protomaps3 { "physical_point" } else { "water" }, "water_polygons_labels"];
        self.named(self.feature(layers, [class; 3], Point::new(x, y)), name)
    }

    pub fn river(self, polygon: Polygon) -> Feature {
        let feature = self.feature(["water", "water", "water_polygons"], ["river", "water", "river"], polygon);
        feature.tag(if self == Protomaps3 { "pmap:kind_detail" } else { "kind_detail" }, "river")
    }

    pub fn course(self, name: &str, points: &[(f64, f64)]) -> Feature {
        let layers = ["waterway", if self == Protomaps3 { "physical_line" } else { "water" }, "water_lines_labels"];
        let line = self.feature(layers, ["river"; 3], LineString::from(points.to_vec()));
        self.named(line.tag("pmap:kind_detail", "river"), name)
    }

    pub fn island(self, name: &str, x: f64, y: f64) -> Feature {
        self.named(self.feature(["place", "earth", "place_labels"], ["island"; 3], Point::new(x, y)), name)
    }

    /// A city park and its point.
    pub fn park(self, name: &str, polygon: Polygon) -> [Feature; 2] {
        let middle = geo::Centroid::centroid(&polygon).unwrap();
        let point = self.feature(["poi", "pois", "pois"], ["park"; 3], middle).tag("leisure", "park");
        let green = self.feature(["landcover", "landuse", "land"], ["grass", "park", "park"], polygon);
        [green.tag("subclass", "park"), self.named(point, name)]
    }

    /// Zooms 0 to 3 of a continent from 600 to 3000 across and 600 to 2600 down, with `features`.
    pub fn continent(self, features: impl IntoIterator<Item = Feature>) -> World {
        self.world(&[continent()], features)
    }

    pub fn world(self, lands: &[Polygon], features: impl IntoIterator<Item = Feature>) -> World {
        World::new(0..=3, self.coast(lands).into_iter().chain(features))
    }

    /// Two countries, parted at 1800 across.
    pub fn west_and_east(self) -> Vec<Feature> {
        let border = self.border(2, &[(1800.0, 600.0), (1800.0, 2600.0)]);
        vec![border, self.country("Westland", 1100.0, 1500.0), self.country("Eastland", 2500.0, 1400.0)]
    }
}

pub fn continent() -> Polygon {
    rect(600.0, 600.0, 2400.0, 2000.0)
}

pub fn ring(polygon: &Polygon) -> Vec<(f64, f64)> {
    polygon.exterior().coords().map(|c| c.x_y()).collect()
}

/// All area labels and halves of pairs at zoom `z`.
pub fn all_labels(tiles: &Tiles, z: u8) -> Vec<Label> {
    [tiles.layer("label_area", z), tiles.layer("label_boundary", z)].concat()
}

/// Asserts that every label at zoom `z` is within the area of its name. The areas are given at zoom `top`.
#[track_caller]
pub fn assert_in_place(tiles: &Tiles, z: u8, top: u8, areas: &[(&str, Polygon)]) {
    use geo::{Intersects, MapCoords};
    for label in all_labels(tiles, z) {
        let mid = label.mid().map_coords(|c| c * f64::from(1 << (top - z)));
        assert!(areas.iter().any(|(name, area)| *name == label.name() && area.intersects(&mid)), "{label:?}");
    }
}

/// The names of each pair at zoom `z`, sorted and without repeats.
pub fn paired(tiles: &Tiles, z: u8) -> Vec<String> {
    let names = |[a, b]: &[Label; 2]| format!("{}|{}", a.name().min(b.name()), a.name().max(b.name()));
    let mut pairs: Vec<String> = tiles.pairs(z).iter().map(names).collect();
    pairs.sort();
    pairs.dedup();
    pairs
}
