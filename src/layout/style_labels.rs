//! The room that the other labels of the user's style take.
//!
//! A tile's labels are worked out when one of ours first comes near it, as most tiles have none of ours.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::namesakes::APART;
use super::tile_labels::{InTile, TileLabels, name_key};
use crate::archive::Archive;
use crate::areas::Area;
use crate::geometry::{Point, Rect, Ribbon};
use crate::place::Label;
use crate::survey::Plan;
use crate::text::{ROW_PITCH, Wording};
use crate::tile::{TileId, TileRange, world};

/// Past the top zoom, labels are kept clear for this many zooms.
pub const OVERZOOMS: u8 = 3;
/// In pixels: how far a label may reach from its point.
const REACH: f64 = 160.0;
/// Labels and strokes, of some 100 bytes each. Areas come by size and not by place, so a tile is asked for again and again.
const MOST_REMEMBERED: usize = 2_000_000;

/// A tile with none takes as much memory as this many.
const EMPTY_WEIGHT: usize = 8;

/// For whom room is sought.
#[derive(Clone, Copy)]
pub struct Claimant<'a> {
    /// Its label is to take the place of the style's for this area.
    pub area: Option<&'a Area>,
    /// The zoom from which it shows.
    pub zoom: u8,
    /// What MapLibre keeps free round its box, in pixels.
    pub clearance: f64,
}

impl Claimant<'_> {
    /// For text of `size` on this many `rows`. MapLibre makes room for the size that it will have at the next zoom.
    pub fn sized(self, size: f64, rows: u8) -> Self {
        let next_size = self.area.and_then(|area| area.look.as_ref()).map_or(size, |look| look.next_size(size));
        let (rows, height) = (f64::from(rows), Wording::height_of(rows));
        Claimant { clearance: (ROW_PITCH * rows * next_size - height * size) / 2.0, ..self }
    }
}

pub struct Obstacle {
    /// A convex outer ring.
    outline: Vec<Point>,
    /// It is a capital, or it would be drawn over the claimant. Any other would be hidden.
    pub is_firm: bool,
}

type Remembered = FxHashMap<(TileId, u8), Arc<OnceLock<InTile>>>;

pub struct StyleLabels<'a> {
    archive: &'a Archive,
    /// `None` without a style.
    in_tile: Option<TileLabels<'a>>,
    z: u8,
    /// Less than `z` when that is deeper than the tileset goes.
    stored_zoom: u8,
    is_top: bool,
    remembered: Mutex<Remembered>,
    weight: AtomicUsize,
}

impl<'a> StyleLabels<'a> {
    pub fn new(archive: &'a Archive, plan: &'a Plan, z: u8) -> Self {
        StyleLabels {
            archive,
            in_tile: plan.styling.as_ref().map(|styling| TileLabels::new(plan, styling)),
            z,
            stored_zoom: archive.stored_zoom(z),
            is_top: z == plan.top_zoom,
            remembered: Mutex::default(),
            weight: AtomicUsize::new(0),
        }
    }

    /// For a label that shows from the start of this zoom.
    pub fn claimant<'b>(&self, area: Option<&'b Area>) -> Claimant<'b> {
        let styles_first = area.and_then(|area| area.look.as_ref()).map_or(self.z, |look| look.from_zoom);
        Claimant { area, zoom: styles_first.min(self.z + OVERZOOMS), clearance: 0.0 }
    }

    /// Those that meet `rect`, with their clearance. The most important come first.
    pub fn near(&self, rect: &Rect, claimant: Claimant) -> Vec<Obstacle> {
        let Some(in_tile) = &self.in_tile else { return Vec::new() };
        let reach = if claimant.area.is_some() { APART + REACH } else { REACH };
        let mut found: Vec<(Importance, Obstacle)> = Vec::new();
        // Deeper still, a label that has stopped growing covers so little that it is seldom in the way.
        for zoom in claimant.zoom..=(claimant.zoom + u8::from(self.is_top)).min(self.z + OVERZOOMS) {
            let enlarged = |from: u8| world(zoom).width() / world(from).width();
            for (tile, corner) in self.tiles_round(&rect.padded(reach / enlarged(self.z))) {
                let slot = self.slot(tile, zoom);
                let drawn = slot.get_or_init(|| {
                    // The run reports a tile that cannot be read when it stitches it.
                    let stored = self.archive.get(tile).ok().flatten().unwrap_or_default();
                    let drawn = match self.archive.inflate(tile, &stored) {
                        Ok(Some(tile)) => in_tile.drawn(&tile, zoom, enlarged(self.stored_zoom)),
                        _ => InTile::new(Vec::new(), Vec::new()),
                    };
                    self.weight.fetch_add(EMPTY_WEIGHT + drawn.labels.len() + drawn.strokes.len(), Ordering::Relaxed);
                    drawn
                });
                let scale = enlarged(self.z);
                let claimant = Claimant { clearance: claimant.clearance * scale, ..claimant };
                for (importance, mut obstacle) in obstacles(drawn, &rect.moved(-corner).scaled(scale), claimant) {
                    obstacle.outline.iter_mut().for_each(|p| *p = *p / scale + corner);
                    found.push((importance, obstacle));
                }
            }
        }
        found.sort_by_key(|&(importance, _)| importance);
        found.into_iter().map(|(_, obstacle)| obstacle).collect()
    }

    pub fn strike(&self, label: &Label, claimant: Claimant) -> bool {
        let claimant = claimant.sized(label.size, label.wording.rows);
        /// So that a label which was fitted between the obstacles is clear of them.
        const HAIR: f64 = 0.05;
        // MapLibre keeps a band clear that is as high as all rows, however short some are.
        let band = || Label { length: label.length - label.height(), ..label.clone() }.line();
        self.in_tile.is_some() && self.strike_ribbon(&Ribbon::new(band(), label.height() / 2.0 - HAIR), claimant)
    }

    pub fn strike_ribbon(&self, ribbon: &Ribbon, claimant: Claimant) -> bool {
        let touches = |Obstacle { outline, .. }: &Obstacle| {
            let mut edges = outline.iter().copied().zip(outline.iter().copied().cycle().skip(1));
            let is_within = edges.clone().all(|(a, b)| (b - a).perp_dot(ribbon.bounds().centre() - a) > 0.0);
            is_within || edges.any(|(a, b)| ribbon.touches_edge(a, b))
        };
        self.near(&ribbon.bounds(), claimant).iter().any(touches)
    }

    /// The stored tiles under `rect`, each with its corner in that copy of the world.
    fn tiles_round(&self, rect: &Rect) -> Vec<(TileId, Point)> {
        let scale = world(self.z).width() / world(self.stored_zoom).width();
        let in_copy = |shift: Point| {
            let range = TileRange::covering(&rect.moved(shift).scaled(scale.recip()), self.stored_zoom);
            range.tiles().map(|tile| (tile, tile.origin() * scale - shift)).collect::<Vec<_>>()
        };
        world(self.z).shifts().into_iter().flat_map(in_copy).collect()
    }

    fn slot(&self, tile: TileId, zoom: u8) -> Arc<OnceLock<InTile>> {
        let mut remembered = self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        if self.weight.load(Ordering::Relaxed) >= MOST_REMEMBERED {
            self.weight.store(0, Ordering::Relaxed);
            remembered.clear();
        }
        remembered.entry((tile, zoom)).or_default().clone()
    }
}

/// The layer, and the place within the tile. The lower is the more important.
type Importance = (usize, usize);

/// Those that meet `rect`. All is in the pixels of `drawn`.
fn obstacles(drawn: &InTile, rect: &Rect, claimant: Claimant) -> Vec<(Importance, Obstacle)> {
    let own_layer = claimant.area.and_then(|area| area.look.as_ref()).map(|look| look.layer);
    let of_label = |i: usize| {
        let label = &drawn.labels[i];
        let is_own = claimant.area.is_some_and(|area| label.area_name.as_ref() == Some(&area.attributes.name));
        let must_be_seen = label.is_capital || own_layer.is_none_or(|own| label.layer < own);
        let (outline, is_firm) =
            (label.rect.padded(claimant.clearance).corners().into(), must_be_seen || Some(label.layer) == own_layer);
        (!is_own && (must_be_seen || !label.is_hidden)).then_some(((label.layer, i), Obstacle { outline, is_firm }))
    };
    let of_stroke = |i: usize| {
        let stroke = &drawn.strokes[i - drawn.labels.len()];
        let outline = own_layer.filter(|&own| stroke.layer < own).and_then(|_| stroke.ribbon().outlines().pop())?;
        Some(((stroke.layer, i), Obstacle { outline, is_firm: true }))
    };
    // Where the style has the name anyway, as that of a town or a bus stop, ours is not set beside it.
    let of_namesake = |&i: &usize| {
        let zone = Some(drawn.labels[i].rect.padded(APART)).filter(|zone| zone.intersects(rect))?;
        Some(((0, i), Obstacle { outline: zone.corners().into(), is_firm: true }))
    };
    let names = claimant.area.into_iter().flat_map(|area| [area.drawn_name(), &area.attributes.name]);
    let namesakes = names.filter_map(|name| drawn.by_name.get(&name_key(name))).flatten();
    let near = drawn.index.near(&rect.padded(claimant.clearance));
    let near = near.filter_map(|i| if i < drawn.labels.len() { of_label(i) } else { of_stroke(i) });
    near.chain(namesakes.filter_map(of_namesake)).collect()
}

/// Outer rings, to cut the obstacles out of an area.
pub fn cuts<'a>(obstacles: impl IntoIterator<Item = &'a Obstacle>) -> impl Iterator<Item = Vec<Point>> {
    obstacles.into_iter().map(|obstacle| obstacle.outline.clone())
}
