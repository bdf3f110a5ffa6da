//! The room that the other labels of the user's style take.
//!
//! A tile's labels are worked out when one of ours first comes near it, as most tiles have none of ours.

use std::convert::Infallible;
use std::sync::Arc;

use super::namesakes::APART;
use super::tile_labels::{InTile, TileLabels, name_key};
use crate::archive::Archive;
use crate::areas::{Area, Map};
use crate::geometry::{BoxIndex, Point, Rect, Ribbon};
use crate::place::Label;
use crate::spill::Cache;
use crate::survey::Plan;
use crate::text::{ROW_PITCH, Wording};
use crate::tile::{TileId, TileRange, world};

/// Past the top zoom, labels are kept clear for this many zooms. By then the map has eight times the room.
pub const OVERZOOMS: u8 = 3;
/// In pixels: how far a label may reach from its point.
const REACH: f64 = 160.0;
/// Labels and strokes, of some 100 bytes each. Areas come by size and not by place, so a tile is asked for again and again.
const MOST_REMEMBERED: usize = 2_000_000;

/// A tile with none takes as much memory as this many.
const EMPTY_WEIGHT: usize = 8;

/// For whom room is sought.
#[derive(Clone, Copy)]
pub struct RoomRequest<'a> {
    /// Its label is to take the place of the style's for this area.
    pub area: Option<&'a Area>,
    /// The zoom from which it shows.
    pub zoom: u8,
    /// What MapLibre keeps free round its box, in pixels.
    pub clearance: f64,
    /// Past the top zoom its twin lies in the same place, and so must be clear at the next zoom too.
    pub is_for_twin_too: bool,
}

impl RoomRequest<'_> {
    /// For text of `size` on this many `rows`. MapLibre makes room for the size that it will have at the next zoom.
    pub fn sized(self, size: f64, rows: u8) -> Self {
        let next_size = self.area.and_then(|area| area.styled.as_ref()).map_or(size, |styled| styled.next_size(size));
        let (rows, height) = (f64::from(rows), Wording::height_of(rows));
        RoomRequest { clearance: (ROW_PITCH * rows * next_size - height * size) / 2.0, ..self }
    }
}

pub struct Obstacle {
    /// A convex outer ring.
    pub outline: Vec<Point>,
    pub text: Arc<str>,
    /// It is a capital, names a peer, or would be drawn over our label. Any other may be hidden.
    pub is_firm: bool,
    pub names_an_area: bool,
}

impl Obstacle {
    fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        self.outline.iter().copied().zip(self.outline.iter().copied().cycle().skip(1))
    }

    pub fn contains(&self, p: Point) -> bool {
        self.edges().all(|(a, b)| (b - a).perp_dot(p - a) > 0.0)
    }
}

pub struct StyleLabels<'a> {
    /// `None` without a style.
    source: Option<(&'a Archive, TileLabels<'a>)>,
    z: u8,
    /// Less than `z` when that is deeper than the tileset goes.
    stored_zoom: u8,
    is_top: bool,
    /// The ground on which each styled area may have a label, and the style's layer that draws that.
    styled: BoxIndex,
    layers: Vec<usize>,
    /// By tile and the first of the zooms at which it is drawn.
    remembered: Cache<(TileId, u8), Vec<InTile>>,
}

impl<'a> StyleLabels<'a> {
    pub fn new(tiles: Option<&'a Archive>, plan: &'a Plan, map: &Map) -> Self {
        let z = map.z;
        let has_room = |area: &Area| area.side() >= area.sizing.min_size / 4.0;
        let styled = map
            .areas
            .iter()
            .filter_map(|(_, area)| Some((area, area.styled.as_ref().filter(|_| has_room(area))?.layer)));
        let ground = |area: &Area| area.shape.bounds().padded(area.text.ems * area.sizing.min_size / 2.0);
        let in_copies =
            styled.flat_map(|(area, layer)| world(z).shifts().map(|shift| (ground(area).moved(shift), layer)));
        let (grounds, layers): (Vec<Rect>, _) = in_copies.unzip();
        let styled = BoxIndex::new(grounds.into_iter().enumerate());
        let source = tiles.zip(plan.styling.as_ref().map(|styling| TileLabels::new(plan, styling)));
        let (stored_zoom, is_top) = (z.min(plan.stored_zooms[1]), z == plan.top_zoom);
        StyleLabels { source, z, stored_zoom, is_top, styled, layers, remembered: Cache::new(MOST_REMEMBERED) }
    }

    /// For a label that shows from the start of this zoom.
    pub fn request<'b>(&self, area: Option<&'b Area>) -> RoomRequest<'b> {
        let styles_first = area.and_then(|area| area.styled.as_ref()).map_or(self.z, |styled| styled.from_zoom);
        RoomRequest { area, zoom: styles_first.min(self.z + OVERZOOMS), clearance: 0.0, is_for_twin_too: self.is_top }
    }

    /// Those that meet `rect`, with their clearance. The most important come first.
    pub fn near(&self, rect: &Rect, request: RoomRequest) -> Vec<Obstacle> {
        let Some((archive, in_tile)) = &self.source else { return Vec::new() };
        let reach = if request.area.is_some() { APART + REACH } else { REACH };
        let mut found: Vec<(Importance, Obstacle)> = Vec::new();
        // Deeper still, a label that has stopped growing covers so little that it is seldom in the way.
        for zoom in request.zoom..=request.zoom.max(self.z + u8::from(request.is_for_twin_too)) {
            let enlarged = |from: u8| world(zoom).width() / world(from).width();
            for (tile, corner) in self.tiles_round(&rect.padded(reach / enlarged(self.z))) {
                // At the top zoom a twin needs the next zoom too, so one reading of the tile serves two.
                let (first, count) = if self.is_top { (zoom - (zoom - self.z) % 2, 2) } else { (zoom, 1) };
                let Ok(drawn) = self.remembered.get_or((tile, first), || {
                    // The run reports a tile that cannot be read when it stitches it.
                    let read = archive.tile(tile).ok().flatten();
                    // Labels along lines make way for any of ours that lie above them.
                    let rect = tile.range().rect().scaled(world(self.z).width() / world(self.stored_zoom).width());
                    let lowest = self.styled.near(&rect).map(|i| self.layers[i]).max();
                    let may_cover = |layer: usize| lowest.is_some_and(|lowest| layer < lowest);
                    let scale = |zoom: u8| world(zoom).width() / world(self.stored_zoom).width();
                    let at = |zoom: u8| {
                        read.as_ref().map(|it| in_tile.drawn(it, zoom, scale(zoom), may_cover)).unwrap_or_default()
                    };
                    let drawn = Vec::from_iter((first..first + count).map(at));
                    let weight = drawn.iter().map(|it| EMPTY_WEIGHT + it.labels.len() + it.strokes.len()).sum();
                    Ok::<_, Infallible>((drawn, weight))
                });
                let drawn = &drawn[usize::from(zoom - first)];
                let scale = enlarged(self.z);
                let request = RoomRequest { clearance: request.clearance * scale, ..request };
                for (importance, mut obstacle) in obstacles(drawn, &rect.moved(-corner).scaled(scale), request) {
                    obstacle.outline.iter_mut().for_each(|p| *p = *p / scale + corner);
                    found.push((importance, obstacle));
                }
            }
        }
        found.sort_by_key(|&(importance, _)| importance);
        found.into_iter().map(|(_, obstacle)| obstacle).collect()
    }

    pub fn strike(&self, label: &Label, request: RoomRequest) -> bool {
        !self.struck_by(label, request).is_empty()
    }

    pub fn struck_by(&self, label: &Label, request: RoomRequest) -> Vec<Obstacle> {
        let request = request.sized(label.size, label.wording.rows);
        /// In pixels, so that a label which was fitted between the obstacles is clear of them.
        const HAIR: f64 = 0.05;
        // MapLibre keeps a band clear that is as high as all rows, however short some are.
        let band = || Label { length: label.length - label.height(), ..label.clone() }.line();
        self.source
            .as_ref()
            .map_or(Vec::new(), |_| self.touching(&Ribbon::new(band(), label.height() / 2.0 - HAIR), request))
    }

    pub fn touching(&self, ribbon: &Ribbon, request: RoomRequest) -> Vec<Obstacle> {
        let touches = |obstacle: &Obstacle| {
            obstacle.contains(ribbon.bounds().centre()) || obstacle.edges().any(|(a, b)| ribbon.touches_edge(a, b))
        };
        self.near(&ribbon.bounds(), request).into_iter().filter(touches).collect()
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
}

/// The layer, and the place within the tile. The lower is the more important.
type Importance = (usize, usize);

/// Those that meet `rect`. All is in the pixels of `drawn`.
fn obstacles(drawn: &InTile, rect: &Rect, request: RoomRequest) -> Vec<(Importance, Obstacle)> {
    let own_layer = request.area.and_then(|area| area.styled.as_ref()).map(|styled| styled.layer);
    let of_label = |i: usize| {
        let label = &drawn.labels[i];
        let is_own = request.area.is_some_and(|area| label.area_name.as_ref() == Some(&area.attributes.name));
        let must_be_seen = label.is_capital || own_layer.is_none_or(|own| label.layer < own);
        let is_peer =
            Some(label.layer) == own_layer || request.area.is_some_and(|it| Some(it.attributes.source) == label.source);
        let (outline, is_firm) = (label.rect.padded(request.clearance).corners().into(), must_be_seen || is_peer);
        (!is_own && (must_be_seen || !label.is_hidden)).then_some((
            (label.layer, i),
            Obstacle { outline, text: label.text.clone(), is_firm, names_an_area: label.source.is_some() },
        ))
    };
    let of_stroke = |i: usize| {
        let stroke = &drawn.strokes[i - drawn.labels.len()];
        let outline = own_layer.filter(|&own| stroke.layer < own).and_then(|_| stroke.ribbon().outlines().pop())?;
        Some(((stroke.layer, i), Obstacle { outline, text: stroke.text.clone(), is_firm: true, names_an_area: false }))
    };
    // Where the style has the name anyway, as that of a town or a bus stop, ours is not set beside it.
    let of_namesake = |&i: &usize| {
        let zone = Some(drawn.labels[i].rect.padded(APART)).filter(|zone| zone.intersects(rect))?;
        let (outline, text) = (zone.corners().into(), drawn.labels[i].text.clone());
        Some(((0, i), Obstacle { outline, text, is_firm: true, names_an_area: false }))
    };
    let names = request.area.into_iter().flat_map(|area| [area.drawn_name(), &area.attributes.name]);
    let namesakes = names.filter_map(|name| drawn.by_name.get(&name_key(name))).flatten();
    let near = drawn.index.near(&rect.padded(request.clearance));
    let near = near.filter_map(|i| if i < drawn.labels.len() { of_label(i) } else { of_stroke(i) });
    near.chain(namesakes.filter_map(of_namesake)).collect()
}

/// Outer rings, to cut the obstacles out of an area.
pub fn cuts<'a>(obstacles: impl IntoIterator<Item = &'a Obstacle>) -> impl Iterator<Item = Vec<Point>> {
    obstacles.into_iter().map(|obstacle| obstacle.outline.clone())
}
