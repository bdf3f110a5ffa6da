//! Makes one polygon of the features in a tile that are one area and touch.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rings::Polygon;
use crate::geometry::{EdgeIndex, Point, overlay};
use crate::survey::Attributes;

/// In tile units. Each side of a common edge may have been simplified by one, and rounded.
const CRACK: f64 = 3.0;

type Named = (Arc<Attributes>, Polygon);

/// The result has the attributes of the member with the lowest id. Other polygons keep their order.
pub fn dissolve(polygons: &mut Vec<Named>, unit: f64) {
    let mut families: FxHashMap<u64, (Arc<Attributes>, bool)> = FxHashMap::default();
    for (attributes, _) in polygons.iter().filter(|(attributes, _)| attributes.is_identified) {
        let (first, has_several) = families.entry(attributes.family_key).or_insert_with(|| (attributes.clone(), false));
        *has_several |= !Arc::ptr_eq(first, attributes);
    }
    let is_shared = |(attributes, _): &mut Named| attributes.is_identified && families[&attributes.family_key].1;
    let mut shared: Vec<Named> = polygons.extract_if(.., is_shared).collect();
    shared.sort_by_key(|(attributes, _)| (attributes.family_key, attributes.id));
    for members in shared.chunk_by(|a, b| a.0.family_key == b.0.family_key) {
        let rings: Vec<Vec<Point>> = members.iter().flat_map(|(_, rings)| rings).cloned().collect();
        if is_tangled(&rings, CRACK * unit) {
            polygons.extend_from_slice(members);
        } else {
            let whole = overlay::welded(&rings, CRACK * unit).into_iter().filter(|shape| shape.area() > 0.0);
            polygons.extend(whole.map(|shape| (members[0].0.clone(), shape.rings().to_vec())));
        }
    }
}

/// Edges that all cross each other would take time and memory by the square of their number.
fn is_tangled(rings: &[Vec<Point>], margin: f64) -> bool {
    const MOST_NEIGHBOURS: usize = 64;
    let index = EdgeIndex::new(rings.iter().map(Vec::as_slice));
    let runs = || rings.iter().flat_map(|ring| EdgeIndex::runs(0, ring));
    runs().flat_map(|run| index.near(&run.bounds.padded(margin))).nth(MOST_NEIGHBOURS * runs().count()).is_some()
}
