//! The `text-size` of labels along lines.

use serde_json::{Value, json};

use super::steps::Step;
use crate::tile::MAX_ZOOM;

/// MapLibre tests whether text fits its line with the size that it would have at this zoom.
pub const FIT_TEST_ZOOM: u8 = 18;

/// The zooms that a size is given for.
#[derive(Clone, Copy)]
pub enum Curve {
    ToFitTest,
    From(u8),
    To(u8),
}

/// For labels that keep their size.
pub fn fixed(curve: Curve) -> Value {
    stops(curve, |_| json!(["get", "size"]))
}

/// For labels that double with each zoom up to their own `max_size` or their layer's `cap`, and come due at `step`.
pub fn growing(cap: Value, step: Step, curve: Curve) -> Value {
    let at = |zoom: f64| {
        let doubled = |size: Value, since: Value| json!(["*", size, ["^", 2, since]]);
        let own_cap = doubled(json!(["var", "stop"]), json!(["max", 0, ["-", number(zoom), ["var", "resume"]]]));
        json!([
            "min",
            ["var", "cap"],
            own_cap,
            doubled(json!(["get", "size"]), json!(["-", number(zoom), ["get", "zoom"]]))
        ])
    };
    // Sizes are blended from one whole zoom to the next. A label that stops growing before the next
    // would be too small when it comes due, so its curve starts higher by as much as makes up for that.
    let blend = step.fraction().exp2() - 1.0;
    let stop = |zoom: f64| {
        let raised = json!(["/", ["-", at(zoom + step.fraction()), ["*", blend, at(zoom + 1.0)]], 1.0 - blend]);
        if blend > 0.0 { json!(["case", [">", ["get", "minzoom"], number(zoom)], raised, at(zoom)]) } else { at(zoom) }
    };
    // A kept field may have taken the place of either attribute.
    let own = json!(["max", ["get", "size"], ["number", ["get", "max_size"], 255]]);
    json!(["let", "cap", cap, "stop", own, "resume", ["number", ["get", "grows_from"], 99], stops(curve, stop)])
}

fn stops(curve: Curve, size_at: impl Fn(f64) -> Value) -> Value {
    let zooms = match curve {
        Curve::ToFitTest => 0..=FIT_TEST_ZOOM - 1,
        Curve::From(first) => first..=MAX_ZOOM,
        Curve::To(last) => 0..=last,
    };
    let mut stops = vec![json!("interpolate"), json!(["exponential", 2]), json!(["zoom"])];
    stops.extend(zooms.flat_map(|zoom| [zoom.into(), size_at(zoom.into())]));
    if let Curve::ToFitTest = curve {
        // The size dips to nothing for the fit test. In MapLibre a tile of zoom 17 never sees the dip, because it takes
        // only the stop at 17 and the first at or after 18. Other clients follow every stop, so the dip is narrow.
        let test = f64::from(FIT_TEST_ZOOM);
        stops.extend([json!(test - 0.0002), size_at(test), json!(test - 0.0001), json!(0)]);
        stops.extend([json!(test + 0.01), size_at(test + 0.01)]);
    }
    stops.into()
}

pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}
