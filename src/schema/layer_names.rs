//! What a layer holds, guessed from its name where there is nothing else to go by.

const SEA: [&str; 3] = ["sea", "ocean", "marine"];
const INLAND_WATER: [&str; 5] = ["lake", "water", "river", "waterway", "reservoir"];
const BORDERS: [&str; 4] = ["border", "boundary", "boundaries", "admin"];

fn has_word(layer: &str, words: &[&str]) -> bool {
    let is_listed =
        |word: &str| words.contains(&word) || word.strip_suffix('s').is_some_and(|one| words.contains(&one));
    layer.to_lowercase().split(|c: char| !c.is_alphabetic()).any(is_listed)
}

pub fn is_sea(layer: &str) -> bool {
    has_word(layer, &SEA)
}

pub fn is_water(layer: &str) -> bool {
    is_sea(layer) || has_word(layer, &INLAND_WATER)
}

pub fn is_borders(layer: &str) -> bool {
    has_word(layer, &BORDERS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_count() {
        assert!(is_sea("ne_10m_geography_marine_polys") && is_water("Lakes") && is_borders("admin_0_boundaries"));
        assert!(!is_sea("research") && !is_water("watersheds") && !is_borders("borderlands"));
    }
}
