//! The country codes that border lines carry for their sides.

/// The three-letter form of an ISO 3166 code. Any other code stands for itself.
pub fn alpha3(code: &str) -> String {
    let code = code.trim().to_ascii_uppercase();
    iso3166::Country::from_alpha2(&code).map_or(code, |country| country.data().alpha3.into())
}

/// Whether `text`, the value of a side field, is a code where a name might be.
pub fn is_code(field: &str, text: &str) -> bool {
    ["adm0_l", "adm0_r"].iter().any(|coded| field.eq_ignore_ascii_case(coded))
        && text.len() <= 3
        && text.bytes().all(|letter| letter.is_ascii_uppercase())
}
