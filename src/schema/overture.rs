//! What Overture's layers of polygons need.

use super::Selector;

/// Overture holds a coastal division twice: its land, and that with its territorial waters. Only the land is named.
pub fn without_copies(mut selector: Selector, has_field: impl Fn(&str) -> bool) -> Selector {
    const TELLING: [&str; 3] = ["class", "is_land", "is_territorial"];
    let is_of_divisions = ["division_id", "subtype", "class"].into_iter().all(has_field);
    if is_of_divisions && !TELLING.iter().any(|&field| selector.filter.contains_key(field)) {
        selector.except.insert("class".into(), vec!["maritime".into()]);
    }
    selector
}
