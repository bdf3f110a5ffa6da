//! The usual names of fields and layers.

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
}
