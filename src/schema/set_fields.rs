//! The usual names of the fields that tell overlapping sets apart.

use std::collections::BTreeSet;

use super::fields::words;

const ENDS: [[&str; 2]; 6] =
    [["start", "end"], ["begin", "end"], ["from", "to"], ["from", "until"], ["since", "until"], ["first", "last"]];
const TIMES: [&str; 6] = ["date", "decdate", "year", "time", "valid", "yr"];

/// Pairs such as `start_date` and `end_date`, `validFrom` and `validTo`, or `STARTYEAR` and `ENDYEAR`.
pub fn periods(fields: &BTreeSet<&str>) -> Vec<[String; 2]> {
    let run_together = |field: &str| words(field).concat();
    let mut periods = Vec::new();
    for ([start, end], time) in ENDS.iter().flat_map(|ends| TIMES.iter().chain(&[""]).map(move |time| (ends, time))) {
        let find = |word: &str| {
            let spellings = [format!("{word}{time}"), format!("{time}{word}")];
            fields.iter().find(|field| spellings.contains(&run_together(field))).map(|&field| field.to_owned())
        };
        periods.extend(find(start).zip(find(end)).map(<[String; 2]>::from));
    }
    periods
}

/// A date alone says so only in a layer that `is_stacked`: most of its areas lie on others.
pub fn is_alternative(field: &str, is_stacked: bool) -> bool {
    const VIEWS: [&str; 5] = ["worldview", "pov", "viewpoint", "perspective", "scenario"];
    words(field).iter().any(|word| VIEWS.contains(&word.as_str())) || (is_stacked && is_moment(field))
}

/// Whether the field dates the map that an area belongs to. `year_founded` dates an event in an area that is still there.
fn is_moment(field: &str) -> bool {
    const MOMENTS: [&str; 7] = ["date", "decdate", "startdate", "year", "era", "epoch", "vintage"];
    const OF_THE_MAP: [&str; 12] =
        ["start", "end", "valid", "ref", "reference", "census", "snapshot", "map", "data", "as", "of", "id"];
    let is_of_the_map = |word: &String| OF_THE_MAP.contains(&word.as_str()) || word.starts_with(char::is_numeric);
    let (moments, others): (Vec<_>, Vec<_>) = words(field).into_iter().partition(|it| MOMENTS.contains(&it.as_str()));
    !moments.is_empty() && others.iter().all(is_of_the_map)
}

pub fn is_level(field: &str) -> bool {
    words(field).iter().any(|word| word.ends_with("level") || ["lvl", "levl", "tier"].contains(&word.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_date_of_an_event_tells_no_maps_apart() {
        assert!(["year", "CENSUS_YEAR", "startDate", "as_of_date"].iter().all(|field| is_alternative(field, true)));
        assert!(!["year_founded", "desig_date", "lastEditDate"].iter().any(|field| is_alternative(field, true)));
    }
}
