//! How much an area matters, as its own fields say.

use std::collections::BTreeSet;

use super::catalog::LayerInfo;
use super::{Catalog, Job};
use crate::options::Request;
use crate::schema::{Class, Construction, find_field};
use crate::tile::{Kind, Value};

/// Natural Earth's, in order of preference.
const RANK_FIELDS: [&str; 2] = ["scalerank", "labelrank"];
const FIRST_ZOOM_FIELD: &str = "min_label";
/// A basemap's, which runs from 1 to this for countries and states.
const BASEMAP_FIELD: &str = "rank";
const LAST_BASEMAP_RANK: u8 = 6;
/// Basemaps are tiled to this zoom, so no point first shows at a later one.
const LAST_BASEMAP_ZOOM: u8 = 14;

/// What one feature says of its rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Rank {
    /// From 0 for the most important of its layer to 1 for the least.
    by_field: Option<f32>,
    /// Its name is held back until this zoom.
    pub first_zoom: Option<f32>,
    /// The zoom from which the producer shows the point that names it.
    pub point_zoom: Option<u8>,
    /// From 0 for an ocean to 1 for a strait, or from a river to a stream.
    by_class: Option<f32>,
}

impl Rank {
    pub fn or(self, other: Rank) -> Rank {
        Rank {
            by_field: self.by_field.or(other.by_field),
            first_zoom: self.first_zoom.or(other.first_zoom),
            point_zoom: self.point_zoom.or(other.point_zoom),
            by_class: self.by_class.or(other.by_class),
        }
    }
}

/// The fields that rank the features of one source.
#[derive(Clone, Debug, Default)]
pub struct Ranking {
    /// Lower is more important.
    pub field: Option<String>,
    /// Those that it takes, in order. A rank counts by its place among them, so one stray value distorts nothing.
    values: Vec<f64>,
    pub first_zoom_field: Option<String>,
    /// In a basemap, the zooms over which the points of the kind appear.
    point_zooms: Option<[u8; 2]>,
    has_water_classes: bool,
}

impl Ranking {
    pub fn of(job: &Job, catalog: &Catalog, request: &Request) -> Ranking {
        let names = job.source.name_layers.iter().map(|names| names.selector.layer.as_str());
        let layers = Vec::from_iter([job.layer()].into_iter().chain(names).filter_map(|name| catalog.layers.get(name)));
        let find = |wanted: &str| {
            layers.iter().find_map(|info| find_field(info.fields.keys().map(String::as_str), wanted)).map(String::from)
        };
        let by = |field: String| Ranking { values: values(&layers, &field), field: Some(field), ..Ranking::default() };
        let asked = request.settings(job.layer(), job.kind).rank;
        let by_field = match (&asked, job.kind) {
            (Some(fields), _) if fields.iter().all(String::is_empty) => return Ranking::default(),
            (Some(fields), _) => fields.iter().find_map(|field| find(field)).map(by),
            (None, None) => RANK_FIELDS.into_iter().filter_map(find).map(by).find(Ranking::tells_apart),
            (None, Some(_)) => find(BASEMAP_FIELD).map(|field| Ranking {
                field: Some(field),
                values: (1..=LAST_BASEMAP_RANK).map(f64::from).collect(),
                ..Ranking::default()
            }),
        };
        let [first, last] = job.rules.of_kind.zooms;
        Ranking {
            first_zoom_field: find(FIRST_ZOOM_FIELD).filter(|field| !values(&layers, field).is_empty()),
            point_zooms: (job.kind.is_some() && asked.is_none()).then_some([first, last.min(LAST_BASEMAP_ZOOM)]),
            has_water_classes: matches!(job.construction(), Construction::OpenWater | Construction::Lines)
                && job.kind.is_some()
                && asked.is_none(),
            ..by_field.filter(Ranking::tells_apart).unwrap_or_default()
        }
    }

    fn tells_apart(&self) -> bool {
        self.values.len() > 1
    }

    /// Notes in `rank` what one of a feature's tags says.
    pub fn read(&self, rank: &mut Rank, field: &str, value: &Value) {
        if self.has_water_classes && rank.by_class.is_none() {
            rank.by_class = Class::rank_among_waters(field, value);
        }
        if self.field.as_deref() == Some(field) {
            let place = number(value).map(|value| self.values.partition_point(|&known| known < value));
            rank.by_field = place.map(|place| (place as f32 / (self.values.len() - 1) as f32).min(1.0));
        } else if self.first_zoom_field.as_deref() == Some(field) {
            // Natural Earth counts zooms in tiles of 256 px.
            rank.first_zoom = number(value).map(|zoom| (zoom - 1.0).min(crate::tile::MAX_ZOOM.into()) as f32);
        }
    }

    /// From 0 for the most important areas, and for all where nothing ranks them, to 1 for the least.
    pub fn lowness(&self, rank: &Rank) -> f64 {
        let by_zoom = self
            .point_zooms
            .zip(rank.point_zoom)
            .map(|([first, last], zoom)| (f64::from(zoom.saturating_sub(first)) / f64::from(last - first)).min(1.0));
        match (rank.by_field.map(f64::from), by_zoom) {
            // No zoom makes up for a whole class.
            _ if rank.by_class.is_some() => 0.82 * rank.by_class.map_or(0.0, f64::from) + 0.18 * by_zoom.unwrap_or(0.0),
            (Some(by_field), Some(by_zoom)) => by_field.midpoint(by_zoom),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => f64::from(self.field.is_some()),
        }
    }
}

/// In a sample of the layers, in order.
fn values(layers: &[&LayerInfo], field: &str) -> Vec<f64> {
    let rows = layers.iter().flat_map(|info| info.rows(&[Kind::Polygon, Kind::Point, Kind::Line]));
    let seen: BTreeSet<u64> = rows.filter_map(|row| number(row.get(field)?)).map(f64::to_bits).collect();
    let mut values: Vec<f64> = seen.into_iter().map(f64::from_bits).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Also one that is stored as text.
fn number(value: &Value) -> Option<f64> {
    /// What shapefiles hold for no value.
    const NO_DATA: [f64; 3] = [-99.0, -999.0, -9999.0];
    let number = value.as_number().or_else(|| value.to_string().trim().parse().ok());
    number.filter(|number| number.is_finite() && !NO_DATA.contains(number))
}
