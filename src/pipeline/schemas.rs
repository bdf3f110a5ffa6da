//! What producers and basemap schemas call things.

use crate::archive::Metadata;

/// In order of preference, compared without regard to case.
const NAME_FIELDS: [&str; 12] = [
    "name",
    "name:latin",
    "name_en",
    "name:en",
    "name_int",
    "name_long",
    "namelsad",
    "fullname",
    "label",
    "title",
    "nom",
    "nombre",
];

const SIDE_FIELDS: [[&str; 2]; 4] =
    [["name:left", "name:right"], ["name_left", "name_right"], ["adm0_left", "adm0_right"], ["adm0_l", "adm0_r"]];

/// Polygon layers, and the layers that hold their names: OpenMapTiles, Shortbread, Protomaps.
pub const NAME_LAYERS: [(&str, &str); 4] =
    [("water", "water_name"), ("park", "park"), ("water_polygons", "water_polygons_labels"), ("water", "water")];

/// Classes of points that name a part of a body of water, or something that stands in it.
pub const PARTIAL_CLASSES: [&str; 8] = ["bay", "strait", "sound", "fjord", "gulf", "cove", "channel", "fountain"];
pub const CLASS_FIELDS: [&str; 2] = ["class", "kind"];

fn find<'a>(mut fields: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Option<&'a str> {
    fields.clone().find(|field| *field == wanted).or_else(|| fields.find(|field| field.eq_ignore_ascii_case(wanted)))
}

/// A known name field, or else one like `name:de`, `NAME_1` or `lake_name`.
pub fn name_field<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let is_like_a_name = |field: &&str| {
        let field = field.to_ascii_lowercase();
        let names_a_side = SIDE_FIELDS.as_flattened().contains(&field.as_str());
        (field.starts_with("name:") || field.starts_with("name_") || field.ends_with("_name")) && !names_a_side
    };
    NAME_FIELDS.iter().find_map(|wanted| find(fields.clone(), wanted)).or_else(|| fields.clone().find(is_like_a_name))
}

pub fn side_fields<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> Option<[String; 2]> {
    SIDE_FIELDS
        .iter()
        .find_map(|[left, right]| Some([find(fields.clone(), left)?.into(), find(fields.clone(), right)?.into()]))
}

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

pub fn dropped_features(metadata: &Metadata) -> bool {
    let json = metadata.json().and_then(|json| Some(json.get("strategies")?.to_string()));
    match metadata.get("strategies").or(json.as_deref()) {
        Some(strategies) => strategies.contains("dropped_as_needed") || strategies.contains("coalesced_as_needed"),
        None => {
            generator_options(metadata).any(|option| option.starts_with("--drop-") && option.ends_with("-as-needed"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_name_field_is_found_in_any_case() {
        assert_eq!(name_field(["name_en", "NAME", "id"].into_iter()), Some("NAME"));
        assert_eq!(name_field(["name:de", "name:latin"].into_iter()), Some("name:latin"));
        assert_eq!(name_field(["id", "STATE_NAME"].into_iter()), Some("STATE_NAME"));
        assert_eq!(name_field(["name_left", "filename"].into_iter()), None);
    }

    #[test]
    fn tippecanoe_options_are_read() {
        let mut metadata = Metadata::default();
        metadata.set("generator_options", "tippecanoe -pD '--tiny-polygon-size=30' --drop-densest-as-needed");
        assert!(stores_features_once(&metadata) && dropped_features(&metadata) && placeholder_size(&metadata) == 30.0);
        metadata.set("strategies", r#"[{"tiny_polygons":3}]"#);
        assert!(!dropped_features(&metadata));
    }
}
