//! What a producer says of its own run.

use crate::archive::Metadata;

/// tippecanoe's command line, as it records it.
fn generator_options(metadata: &Metadata) -> impl Iterator<Item = &str> {
    metadata.get("generator_options").unwrap_or_default().split_whitespace().map(|word| word.trim_matches(['\'', '"']))
}

pub fn stores_features_once(metadata: &Metadata) -> bool {
    generator_options(metadata).any(|option| option == "--no-duplication" || option == "-pD")
}

/// The side, in tile units, of the squares that tippecanoe draws for tiny polygons.
pub fn placeholder_size(metadata: &Metadata) -> f64 {
    let mut words = generator_options(metadata)
        .flat_map(|option| option.split('='))
        .skip_while(|word| *word != "--tiny-polygon-size");
    words.nth(1).and_then(|size| size.parse().ok()).unwrap_or(2.0)
}

/// tippecanoe thins out points at random, so the zoom at which one first shows says nothing of it.
pub fn thinned_points(metadata: &Metadata) -> bool {
    strategies(metadata).is_some_and(|strategies| strategies.contains("dropped_by_rate"))
}

fn strategies(metadata: &Metadata) -> Option<String> {
    metadata.get("strategies").map(Into::into).or_else(|| Some(metadata.json()?.get("strategies")?.to_string()))
}

pub fn dropped_features(metadata: &Metadata) -> bool {
    lightened_tiles(metadata, "dropped_as_needed", "--drop-")
}

/// The polygon of a small feature then bears the attributes of another.
pub fn merged_features(metadata: &Metadata) -> bool {
    lightened_tiles(metadata, "coalesced_as_needed", "--coalesce-")
}

fn lightened_tiles(metadata: &Metadata, strategy: &str, flag: &str) -> bool {
    match strategies(metadata) {
        Some(strategies) => strategies.contains(strategy),
        None => generator_options(metadata).any(|option| option.starts_with(flag) && option.ends_with("-as-needed")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tippecanoe_options_are_read() {
        let mut metadata = Metadata::default();
        metadata.set("generator_options", "tippecanoe -pD '--tiny-polygon-size=30' --drop-densest-as-needed");
        assert!(stores_features_once(&metadata) && dropped_features(&metadata) && placeholder_size(&metadata) == 30.0);
        metadata.set("strategies", r#"[{"tiny_polygons":3}]"#);
        assert!(!dropped_features(&metadata) && !merged_features(&metadata));
        metadata.set("strategies", r#"[{"coalesced_as_needed":3}]"#);
        assert!(!dropped_features(&metadata) && merged_features(&metadata));
    }
}
