//! The fields that name the left and right of a line.

use std::collections::BTreeMap;

use super::fields::{find, is_word_for_name, side_of};

const SIDE_FIELDS: [[&str; 2]; 4] =
    [["name:left", "name:right"], ["name_left", "name_right"], ["adm0_left", "adm0_right"], ["adm0_l", "adm0_r"]];

/// With left or right, these name a line's sides.
const AREA_WORDS: [&str; 10] =
    ["country", "state", "province", "region", "county", "district", "municipality", "city", "town", "parish"];

/// Two fields that differ only in left and right, such as `name_l` and `name_r` or `left:country` and `right:country`.
pub fn side_fields<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> Option<[String; 2]> {
    let usual = |[left, right]: &[&str; 2]| Some([find(fields.clone(), left)?, find(fields.clone(), right)?]);
    let is_name = |words: &[String]| match words {
        [word] if AREA_WORDS.contains(&word.as_str()) => true,
        _ => words.iter().any(|word| is_word_for_name(word)),
    };
    let sided: Vec<_> = fields.clone().filter_map(|field| Some((side_of(field)?, field))).collect();
    let rights: BTreeMap<_, _> =
        sided.iter().filter(|((side, _), _)| *side == 1).map(|((_, words), field)| (words, *field)).collect();
    let lefts = sided.iter().filter(|((side, words), _)| *side == 0 && is_name(words));
    // The fewest words, so that `name_l` comes before `name_l_de`.
    let other = lefts
        .filter_map(|((_, words), left)| Some((words.len(), [*left, rights.get(words)?])))
        .min()
        .map(|found| found.1);
    SIDE_FIELDS.iter().find_map(usual).or(other).map(|sides| sides.map(Into::into))
}

/// What one half of a pair calls a line's field: `name:left:de` is `name:de` on the left, and nothing on the right.
pub fn for_side(key: &str, own: &str, sides: &[String; 2]) -> Option<String> {
    let language = |side: &str| key.strip_prefix(side)?.strip_prefix([':', '_']);
    match language(own) {
        Some(language) => Some(format!("name:{language}")),
        None => sides.iter().all(|side| language(side).is_none()).then(|| key.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_are_found_in_other_spellings() {
        for sides in
            [["NAME_L", "NAME_R"], ["left:country", "right:country"], ["leftName", "rightName"], ["l_nom", "r_nom"]]
        {
            let fields = ["name_l_de", "name_r_de", sides[1], "zip_l", "zip_r", sides[0]];
            assert_eq!(side_fields(fields.into_iter()).unwrap(), sides);
        }
        assert_eq!(side_fields(["zip_l", "zip_r", "name_l", "nom_r"].into_iter()), None);
    }
}
