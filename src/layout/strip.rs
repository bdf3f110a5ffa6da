//! All that is known of one strip of a zoom before its tiles are written.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::carried::Carried;
use super::obstacles::Obstacles;
use super::scene::Scene;
use super::style_labels::StyleLabels;
use super::{Occupied, Outcome, callouts, own_labels};
use crate::areas::{AreaId, Backlog, ByArea, LineJoiner, Map, MapReader, Turn};
use crate::error::Result;
use crate::place::leader::cluster::Callout;
use crate::progress::Task;
use crate::tile::world;

pub struct Layout<'a> {
    pub map: Map,
    /// Also of the areas that had their turn in an earlier strip.
    pub outcomes: ByArea<Outcome>,
    pub callouts: Vec<(AreaId, Callout)>,
    /// The room taken by the areas' own labels and callouts.
    pub occupied: Occupied,
    pub(super) style_labels: StyleLabels<'a>,
    /// What is left to do of it.
    pub writing: Task<'a>,
    pub stitching: Duration,
    pub placing: Duration,
}

/// Lays out each zoom in turn, strip by strip.
pub struct Layouts<'a> {
    reader: &'a MapReader<'a>,
    /// Those to come, the next one last.
    zooms: Vec<(u8, Task<'a>)>,
    in_hand: Option<Zoom<'a>>,
    joiner: LineJoiner<'a>,
    carried: Carried,
    /// For the zoom that follows.
    carried_on: Carried,
}

struct Zoom<'a> {
    backlog: Backlog,
    /// What follows the sweep, and the weight of all the areas and lines.
    task: Task<'a>,
    weight: usize,
    /// The time of its sweep, until the first strip accounts for it.
    sweeping: Duration,
}

impl<'a> Zoom<'a> {
    fn sweep(reader: &MapReader, (z, task): (u8, Task<'a>)) -> Result<Zoom<'a>> {
        let (started, [sweeping, task]) = (Instant::now(), task.split([1.0, 4.0]));
        let backlog = reader.sweep(z, sweeping)?;
        Ok(Zoom { weight: backlog.weight(..), backlog, task, sweeping: started.elapsed() })
    }
}

impl<'a> Layouts<'a> {
    pub fn new(reader: &'a MapReader<'a>, mut zooms: Vec<(u8, Task<'a>)>) -> Self {
        zooms.reverse();
        Layouts {
            reader,
            zooms,
            in_hand: None,
            joiner: LineJoiner::new(reader),
            carried: Carried::new(&reader.folder),
            carried_on: Carried::new(&reader.folder),
        }
    }

    /// `before` is the one that this last gave.
    pub fn next(&mut self, before: Option<&Layout>) -> Result<Option<Layout<'a>>> {
        let (reader, to_the_west) = (self.reader, before.filter(|before| !before.map.strip.is_last()));
        let sweep_first = || Some(Zoom::sweep(reader, self.zooms.pop()?));
        let Some(mut zoom) = self.in_hand.take().map(Ok).or_else(sweep_first).transpose()? else { return Ok(None) };
        let (started, waited) = (Instant::now(), zoom.backlog.weight(..));
        let map = zoom.backlog.next_strip(to_the_west.map(|it| &it.map), reader.plan)?;
        let share = if zoom.weight == 0 { 1.0 } else { (waited - zoom.backlog.weight(..)) as f64 / zoom.weight as f64 };
        let (following, is_last) = (self.zooms.last().map(|next| next.0), map.strip.is_last());
        let lay_out = || {
            let map = self.joiner.complete(map)?;
            let stitching = started.elapsed() + std::mem::take(&mut zoom.sweeping);
            Layout::new(reader, map, &self.carried, to_the_west, zoom.task.part(share), stitching)
        };
        // A sweep depends on no labels, so it is work for the threads that the layout leaves idle.
        let (layout, swept) =
            rayon::join(lay_out, || self.zooms.pop_if(|_| is_last).map(|next| Zoom::sweep(reader, next)).transpose());
        let layout = layout?;
        if let Some(next) = following {
            self.carried_on.add(&layout.map, &layout.outcomes, world(next).width() / layout.map.areas.world.width())?;
        }
        if is_last {
            self.carried = std::mem::replace(&mut self.carried_on, Carried::new(&reader.folder));
        }
        self.in_hand = if is_last { swept? } else { Some(zoom) };
        Ok(Some(layout))
    }
}

impl<'a> Layout<'a> {
    fn new(
        reader: &MapReader<'a>,
        map: Map,
        carried: &Carried,
        to_the_west: Option<&Layout>,
        task: Task<'a>,
        stitching: Duration,
    ) -> Result<Layout<'a>> {
        let (started, plan, archive, z) = (Instant::now(), reader.plan, reader.tiles.archive, map.z);
        let (areas, neighbours) = (&map.areas, reader.neighbours(&map));
        let recollection = carried.for_strip(&map.strip, areas.world)?;
        let style_labels = StyleLabels::new(archive, plan, z);
        let scene = Scene {
            plan,
            zoom: z,
            overzoom: z - archive.stored_zoom(z),
            strip: &map.strip,
            areas,
            grain: &map.stitched.observed.grain,
            neighbours,
            obstacles: Obstacles::new(plan, &map),
            style_labels: &style_labels,
            pasts: areas.map(|id| recollection.recall(&areas[id], areas.world).map(Box::new)),
        };
        let taken = to_the_west.map(|west| west.occupied.fixed(|bounds| map.strip.may_still_meet(bounds)));
        let taken = taken.unwrap_or_else(|| Occupied::new(areas.world));
        let settled = to_the_west.map_or(Vec::new(), |west| west.settled_in(&map));
        let (outcomes, mut occupied) = own_labels::place(scene, &settled, taken, archive.zooms().first() == Some(&z));
        let callouts = callouts::place(plan, &map, &neighbours, &style_labels, &outcomes, &mut occupied);
        let [placing, writing] = task.split([1.0, 1.0]);
        placing.done()?;
        Ok(Layout { map, outcomes, callouts, occupied, style_labels, writing, stitching, placing: started.elapsed() })
    }

    /// The outcomes of the areas that the `next` strip still has in hand.
    fn settled_in(&self, next: &Map) -> Vec<(AreaId, &Outcome)> {
        let by_serial: FxHashMap<_, _> = self.map.areas.iter().map(|(id, area)| (area.serial, id)).collect();
        let past = next.areas.iter().filter(|(_, area)| next.strip.turn_of(area) == Turn::Past);
        past.filter_map(|(id, area)| Some((id, &self.outcomes[*by_serial.get(&area.serial)?]))).collect()
    }
}
