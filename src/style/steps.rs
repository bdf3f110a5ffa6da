//! Switching labels on and off between whole zooms, with no fade.
//!
//! A filter sees only whole zooms, and a property that depends on the feature is blended from one
//! whole zoom to the next. Only one that depends on the zoom alone can jump. So the labels that
//! start or end at each step within a zoom have a layer of their own.

use std::ops::RangeInclusive;

use serde_json::{Value, json};

use crate::layout::STEPS_PER_ZOOM;
use crate::stylesheet::filter::whole_zoom;

/// 0 stands for the labels that show throughout their tile's zoom.
#[derive(Clone, Copy, PartialEq)]
pub struct Step(u8);

impl Step {
    pub const WHOLE: Step = Step(0);

    pub fn all() -> impl Iterator<Item = Step> {
        (0..STEPS_PER_ZOOM).map(Step)
    }

    /// How far into a zoom it is.
    pub fn fraction(self) -> f64 {
        f64::from(self.0) / f64::from(STEPS_PER_ZOOM)
    }

    /// For a layer's id.
    pub fn suffix(self) -> String {
        if self.0 == 0 { String::new() } else { format!("-{:.0}", 100.0 * self.fraction()) }
    }

    /// A filter for the labels whose `minzoom` is at this step, or is passed.
    pub fn starts(self) -> Value {
        let minzoom = json!(["get", "minzoom"]);
        if self.0 == 0 { json!(["<=", minzoom, self.in_tile()]) } else { self.holds(&minzoom) }
    }

    /// A filter for those whose `maxzoom` is at this step, or is after the last.
    pub fn ends(self) -> Value {
        let maxzoom = json!(["coalesce", ["get", "maxzoom"], 99]);
        if self.0 == 0 { json!([">", maxzoom, Step(STEPS_PER_ZOOM - 1).in_tile()]) } else { self.holds(&maxzoom) }
    }

    /// Earlier releases wrote zooms between the steps, which count as the next.
    fn holds(self, zoom: &Value) -> Value {
        json!(["all", [">", zoom, Step(self.0 - 1).in_tile()], ["<=", zoom, self.in_tile()]])
    }

    fn in_tile(self) -> Value {
        if self.0 == 0 { whole_zoom() } else { json!(["+", whole_zoom(), self.fraction()]) }
    }

    /// The opacity that is `before` from each of `zooms` to this step, and `after` from there on.
    pub fn opacity(self, zooms: RangeInclusive<u8>, [before, after]: [u8; 2]) -> Value {
        if self.0 == 0 {
            return json!(1);
        }
        let stops = zooms.flat_map(|z| [json!(z), json!(before), json!(f64::from(z) + self.fraction()), json!(after)]);
        [json!("step"), json!(["zoom"]), json!(before)].into_iter().chain(stops).collect()
    }
}
