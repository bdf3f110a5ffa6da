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
    const MOMENTS: [&str; 7] = ["date", "decdate", "startdate", "year", "era", "epoch", "vintage"];
    words(field).iter().any(|word| VIEWS.contains(&word.as_str()) || (is_stacked && MOMENTS.contains(&word.as_str())))
}

pub fn is_level(field: &str) -> bool {
    words(field).iter().any(|word| word.ends_with("level") || ["lvl", "levl", "tier"].contains(&word.as_str()))
}
