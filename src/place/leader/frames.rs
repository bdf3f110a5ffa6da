//! The callouts of one cluster. Frames with different sides open are tried round it, and the one whose names find
//! the most room is taken.

use std::f64::consts::FRAC_PI_2;

use super::cluster::{Callout, Cluster, MARGIN, Member, Small, Surroundings, alone};
use super::{Leader, Problem, Side, outline, solve, straighten};
use crate::geometry::{Path, Point, Rect, Ribbon, polyline};

/// It doubles on screen before the next zoom, and the reader loses a longer one.
const MAX_LEADER: f64 = 90.0;
/// Between an obstacle and its frame.
const PADDING: f64 = 40.0;

/// The map with some more room taken.
struct Besides<'a, Map> {
    map: &'a Map,
    taken: Vec<Ribbon>,
}

impl<Map: Surroundings> Surroundings for Besides<'_, Map> {
    fn is_empty(&self, rect: &Rect) -> bool {
        self.map.is_empty(rect)
    }

    fn runs_through_another(&self, area: usize, leader: &[Point]) -> bool {
        self.map.runs_through_another(area, leader)
    }

    fn is_free(&self, area: usize, ribbon: &Ribbon) -> bool {
        !self.taken.iter().any(|taken| taken.overlaps(ribbon)) && self.map.is_free(area, ribbon)
    }
}

/// Of equals the first, because `min_by` keeps it.
fn best(choices: impl Iterator<Item = Vec<Callout>>) -> Vec<Callout> {
    let worth = |callouts: &Vec<Callout>| callouts.iter().map(|callout| callout.quality).sum::<f64>();
    choices.min_by(|a, b| worth(b).total_cmp(&worth(a))).unwrap_or_default()
}

impl Cluster {
    /// Callouts that keep clear of each other and of what `map` has.
    ///
    /// A member that the common frame serves badly or not at all gets a frame of its own. The
    /// smallest have the fewest ways out, so giving each its own from the smallest up is tried too.
    pub fn callouts(&self, areas: &[Small], map: &impl Surroundings) -> Vec<Callout> {
        /// The quality of a short leader.
        const GOOD: f64 = 0.8;
        let together = self.in_one_frame(areas, map);
        if self.members.len() == 1
            || (together.len() == self.members.len() && together.iter().all(|callout| callout.quality >= GOOD))
        {
            return together;
        }
        let completed = |mut callouts: Vec<Callout>| {
            for member in self.members.iter().rev() {
                if callouts.iter().all(|callout| callout.area != member.area) {
                    callouts.extend(alone(
                        member.area,
                        areas,
                        &Besides { map, taken: callouts.iter().flat_map(Callout::ribbons).collect() },
                    ));
                }
            }
            callouts
        };
        let good = together.iter().filter(|callout| callout.quality >= GOOD).cloned().collect();
        best([completed(good), together, completed(Vec::new())].into_iter())
    }

    pub(super) fn in_one_frame(&self, areas: &[Small], map: &impl Surroundings) -> Vec<Callout> {
        use Side::*;
        const OPEN_SIDES: [&[Side]; 10] = [
            &[East],
            &[West],
            &[South],
            &[North],
            &[East, West],
            &[East, South],
            &[West, South],
            &[East, North],
            &[West, North],
            &Side::ALL,
        ];
        let frame = self.shape.bounds().padded(PADDING);
        // With one side open, leaders start from the outermost edges, and head straight out or aslant.
        let to_one_side = |(side, slant): (Side, f64)| {
            let sideways = side.outward().perp() * slant;
            let reach = |edge: &usize| outline::facing(&self.ring, *edge).0.dot(side.outward() + sideways);
            let outermost = |member: &Member| member.edges.iter().copied().max_by(|a, b| reach(a).total_cmp(&reach(b)));
            let sites: Vec<usize> = self.members.iter().map(outermost).collect::<Option<_>>()?;
            self.draw(areas, map, frame.union(&frame.moved(sideways * frame.extent())), &[side], &sites)
        };
        let usual_sites: Vec<usize> = self.members.iter().map(|member| member.usual_site).collect();
        let one_side = [East, West, South, North]
            .into_iter()
            .flat_map(|side| [0.0, 0.4, -0.4, 1.0, -1.0].map(|slant| (side, slant)));
        let usual = OPEN_SIDES.into_iter().filter(|open| open.len() <= self.members.len());
        let drawn = one_side
            .filter_map(to_one_side)
            .chain(usual.filter_map(|open| self.draw(areas, map, frame, open, &usual_sites)));
        best(drawn)
    }

    /// `sites` has one edge for each member.
    fn draw(
        &self,
        areas: &[Small],
        map: &impl Surroundings,
        mut frame: Rect,
        open: &[Side],
        sites: &[usize],
    ) -> Option<Vec<Callout>> {
        let largest = self.members.iter().map(|member| areas[member.area].text).fold(Point::ZERO, Point::max);
        // A column of names may be taller than what it names.
        let column = (self.members.len().div_ceil(open.len()) + 1) as f64 * 1.26 * largest.y;
        if open.iter().any(|side| side.outward().x != 0.0) {
            frame = frame.union(&Rect::centred(frame.centre(), Point::new(0.0, column)));
        }
        let capacity = Side::ALL.map(|side| if open.contains(&side) { side.capacity(&frame, largest) } else { 0 });
        let mut leaders = solve(&Problem { ring: &self.ring, sites, frame, capacity, restricted: false }).ok()?.leaders;
        straighten(&mut leaders, &self.ring, sites, 1.5);
        let mut callouts: Vec<Callout> = Vec::new();
        for (i, (member, &site)) in self.members.iter().zip(sites).enumerate() {
            let crosses_leader = |text: &Ribbon| {
                let others = leaders.iter().enumerate().filter(|(other, _)| *other != i);
                others.flat_map(|(_, leader)| polyline::edges(&leader.points)).any(|(a, b)| text.touches_edge(a, b))
            };
            let is_clear = |callout: &Callout| {
                let [text, leader] = callout.ribbons();
                let on_other = callouts
                    .iter()
                    .any(|other| other.ribbons().iter().any(|taken| taken.overlaps(&text) || taken.overlaps(&leader)));
                !on_other
                    && map.is_empty(&callout.text)
                    && !crosses_leader(&text)
                    && [text, leader].iter().all(|ribbon| map.is_free(member.area, ribbon))
                    && !map.runs_through_another(member.area, &callout.leader.points)
            };
            let mut stops = self.stops(&leaders[i], member.area, site, areas);
            stops.sort_by(|a, b| b.quality.total_cmp(&a.quality));
            let Some(callout) = stops.into_iter().find(is_clear) else { continue };
            leaders[i] = callout.leader.clone();
            callouts.push(callout);
        }
        Some(callouts)
    }

    /// The callouts that end at the frame or short of it. A shortened leader still crosses no other.
    fn stops(&self, leader: &Leader, area: usize, site: usize, areas: &[Small]) -> Vec<Callout> {
        /// The shortest leader, and the step between longer ones.
        const STEP: f64 = 9.0;
        let Some(path) = Path::new(leader.points.clone()) else { return Vec::new() };
        // Starting within the area shows which of several it is.
        let (middle, outward) = outline::facing(&self.ring, site);
        let start = [5.0, 3.5, 2.2]
            .map(|depth| middle - outward * depth * MARGIN)
            .into_iter()
            .find(|&p| areas[area].shape.contains(p));
        let stop = |length: f64| {
            let text = leader.side.text_box(path.at(length), areas[area].text);
            let points: Vec<Point> = start.into_iter().chain(path.slice(0.0, length)).collect();
            // Any callout is worth more than a shorter leader for another.
            let quality = 0.5 + 0.4 * (1.0 - length / MAX_LEADER) + 0.1 * 3.0 / points.len().max(3) as f64;
            Callout { area, leader: Leader { points, side: leader.side }, text, quality }
        };
        let short_of_frame =
            (1..).map(|steps| f64::from(steps) * STEP).take_while(|&length| length < path.length().min(MAX_LEADER));
        // The text lies beyond the leader's end only where that heads for its side.
        let heads_out = |&length: &f64| path.direction_at(length).dot(leader.side.outward()) > 0.1;
        let lengths =
            short_of_frame.chain(Some(path.length()).filter(|&length| length <= MAX_LEADER)).filter(heads_out);
        let has_no_hairpin =
            |&length: &f64| polyline::turns(&path.slice(0.0, length)).map(f64::abs).sum::<f64>() < FRAC_PI_2;
        lengths.filter(has_no_hairpin).map(stop).collect()
    }
}
