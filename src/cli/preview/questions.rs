//! What the page asks about names: which there are, and what became of them.

use percent_encoding::percent_decode_str;
use serde_json::json;

use super::routes::{Reply, Site};
use crate::error::Result;
use crate::review;
use crate::text::tidy;

/// Of names, and of the areas that have them.
const MOST_NAMES: usize = 8;
const MOST_AREAS: usize = 200;

/// Those that a query gives for `key`.
fn values<'a>(query: &'a str, key: &'a str) -> impl Iterator<Item = String> + 'a {
    let own = query.split('&').filter_map(move |pair| pair.strip_prefix(key)?.strip_prefix('='));
    own.map(|value| percent_decode_str(&value.replace('+', " ")).decode_utf8_lossy().into_owned())
}

impl Site {
    /// For the areas that have a `name`, have one `like` that, or lie round `lon` and `lat` at a `zoom`.
    pub(super) fn explanations(&self, query: &str) -> Result<Reply> {
        let Site { archive, record, .. } = self;
        let number = |key| values(query, key).next()?.parse().ok().filter(|number: &f64| number.is_finite());
        let names = match (values(query, "like").next(), number("lon").zip(number("lat")).zip(number("zoom"))) {
            (Some(typed), _) => review::names_like(archive, record, &typed, MOST_NAMES)?,
            (_, Some((place, zoom))) => review::names_at(archive, record, place.into(), zoom as u8, MOST_NAMES)?,
            _ => values(query, "name").filter_map(|name| tidy(&name)).collect(),
        };
        let areas = review::explain(archive, record, &names)?;
        Ok(Reply::json(&json!(areas[..areas.len().min(MOST_AREAS)])))
    }
}
