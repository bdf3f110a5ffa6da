//! Any rings as a polygon, and as a border.
#![no_main]

use arclabel::{PairOptions, Placement, fit_label, place_pairs};
use geo_types::{LineString, Polygon};

type Ring = Vec<(i16, i16)>;

libfuzzer_sys::fuzz_target!(|input: (u8, u8, i8, Vec<Ring>)| {
    let (placement, letters, exponent, rings) = input;
    let (text, scale) = ("n".repeat(letters.into()), 2f64.powi(i32::from(exponent) % 8 - 8));
    let mut rings = rings
        .iter()
        .map(|ring| ring.iter().map(|&(x, y)| (f64::from(x) * scale, f64::from(y))).collect::<LineString>());
    let Some(outer) = rings.next() else { return };
    if placement % 4 == 3 {
        let mut options = PairOptions::default();
        options.spacing = 5000.0;
        let pairs = place_pairs(&outer, &text, "right", &options).unwrap();
        assert!(pairs.iter().all(|pair| pair.left.line.coords().all(|c| c.x.is_finite() && c.y.is_finite())));
    }
    let placement = [Placement::Largest, Placement::Balanced, Placement::Conform][usize::from(placement) % 3];
    if let Some(label) = fit_label(&Polygon::new(outer, rings.collect()), &text, placement) {
        assert!(
            label.size > 0.0
                && label.size.is_finite()
                && label.line.coords().all(|c| c.x.is_finite() && c.y.is_finite())
        );
    }
});
