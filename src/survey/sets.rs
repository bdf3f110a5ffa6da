//! The sets of areas that one layer may hold on top of each other: levels, dates and rival claims.

use std::sync::Arc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::options::LayerOptions;
use crate::tile::{Value, fingerprint};

/// The fields that tell the sets apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SetFields {
    /// Of sets that are shown together.
    pub levels: Vec<String>,
    /// Of which a map shows one value at a time.
    pub alternatives: Vec<String>,
    /// Start and end. There may be several of each, for the same dates in other forms.
    pub periods: Vec<[String; 2]>,
}

/// When a feature is on the map. The default is always.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Visibility(Option<Arc<Conditions>>);

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Conditions {
    /// In years. An end that is not given is infinite.
    period: [f64; 2],
    /// For each field that limits it, the hashes of the field and of the values under which it is shown.
    choices: Vec<(u64, Vec<u64>)>,
}

const EVER: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl SetFields {
    /// `None` if the settings leave it to the tiles.
    pub fn configured(settings: &LayerOptions) -> Option<SetFields> {
        let LayerOptions { sets, alternatives, period, .. } = settings;
        [sets, alternatives, period].iter().any(|fields| fields.is_some()).then(|| SetFields {
            levels: sets.clone().unwrap_or_default(),
            alternatives: alternatives.clone().unwrap_or_default(),
            periods: period.iter().filter_map(|fields| fields.clone().try_into().ok()).collect(),
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &String> {
        self.levels.iter().chain(self.filtered())
    }

    /// Those by which a style must filter the labels, as it does the areas.
    pub fn filtered(&self) -> impl Iterator<Item = &String> {
        self.alternatives.iter().chain(self.periods.as_flattened())
    }

    /// Equal for features of one level. `get` gives a feature's value in a field.
    pub fn level<'a>(&self, get: impl Fn(&str) -> Option<&'a Value>) -> u64 {
        fingerprint(self.levels.iter().filter_map(|field| Some((field.as_str(), get(field)?))))
    }

    pub fn visibility<'a>(&self, get: impl Fn(&str) -> Option<&'a Value>) -> Visibility {
        let end = |end: usize| self.periods.iter().find_map(|fields| year(get(&fields[end])?)).unwrap_or(EVER[end]);
        let choice = |field: &String| Some((xxh3_64(field.as_bytes()), listed(get(field)?)?));
        let conditions =
            Conditions { period: [end(0), end(1)], choices: self.alternatives.iter().filter_map(choice).collect() };
        Visibility((conditions.period != EVER || !conditions.choices.is_empty()).then(|| conditions.into()))
    }

    /// The values of `own` and `other` in the filtered fields, for what is shown only while both are.
    pub fn in_common(&self, own: &[(String, Value)], other: &[(String, Value)]) -> Vec<(String, Value)> {
        let both = |field: &String| {
            [own, other].into_iter().flatten().filter(|tag| tag.0 == *field).cloned().collect::<Vec<_>>().into_iter()
        };
        let by_year = |end: usize| {
            move |a: &(String, Value), b: &(String, Value)| {
                year(&a.1).unwrap_or(EVER[end]).total_cmp(&year(&b.1).unwrap_or(EVER[end]))
            }
        };
        let dates =
            self.periods.iter().flat_map(|[start, end]| [both(start).max_by(by_year(0)), both(end).min_by(by_year(1))]);
        let narrower = |field| {
            both(field).min_by_key(|tag| (listed(&tag.1).map_or(usize::MAX, |all| all.len()), tag.1.to_string()))
        };
        dates.chain(self.alternatives.iter().map(narrower)).flatten().collect()
    }
}

/// A number, or a date that starts with its year, such as `1648-10-24` or `-0044`.
fn year(value: &Value) -> Option<f64> {
    let text = value.to_string();
    let text = text.trim();
    let of_date = || {
        let (sign, date) = text.strip_prefix('-').map_or((1.0, text), |date| (-1.0, date));
        let mut parts = date.split(['-', '/', 'T', ' ']).map(|part| part.parse::<f64>().ok());
        let year = parts.next()??;
        let [month, day] = [(); 2].map(|()| parts.next().flatten().unwrap_or(1.0) - 1.0);
        Some(sign * year + (month + day / 31.0) / 12.0)
    };
    text.parse().ok().or_else(of_date).filter(|year: &f64| year.is_finite())
}

/// The hashes of the values in `US,JP`. `None` for one that stands for all.
fn listed(value: &Value) -> Option<Vec<u64>> {
    /// A longer list counts as all, which bounds the work of comparing two.
    const MOST: usize = 300;
    let text = value.to_string();
    let values: Vec<&str> = text.split([',', ';']).map(str::trim).filter(|value| !value.is_empty()).collect();
    let is_limited =
        (1..=MOST).contains(&values.len()) && !values.iter().any(|value| value.eq_ignore_ascii_case("all"));
    is_limited.then(|| values.iter().map(|value| xxh3_64(value.as_bytes())).collect())
}

impl Visibility {
    pub const ALWAYS: Visibility = Visibility(None);

    /// Whether the two are ever on the map together. A period that ends as the next starts does not meet it.
    pub fn meets(&self, other: &Visibility) -> bool {
        let (Some(a), Some(b)) = (&self.0, &other.0) else { return true };
        let allows = |(field, values): &(u64, Vec<u64>)| {
            b.choices
                .iter()
                .filter(|other| other.0 == *field)
                .all(|other| values.iter().any(|value| other.1.contains(value)))
        };
        (a.period[0] == b.period[0] || (a.period[0] < b.period[1] && b.period[0] < a.period[1]))
            && a.choices.iter().all(allows)
    }

    /// Equal for equal conditions, and 0 for none.
    pub fn key(&self) -> u64 {
        self.0.as_ref().map_or(0, |conditions| {
            let values = conditions.choices.iter().flat_map(|(field, values)| values.iter().chain([field])).copied();
            conditions
                .period
                .map(f64::to_bits)
                .into_iter()
                .chain(values)
                .fold(0, |key, part| xxh3_64_with_seed(&part.to_le_bytes(), key))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn visibility(values: [&str; 3]) -> Visibility {
        let fields = SetFields {
            alternatives: vec!["0".into()],
            periods: vec![["1".into(), "2".into()]],
            ..SetFields::default()
        };
        let values = values.map(|text| Value::Text(text.into()));
        fields.visibility(|field| values.get(field.parse::<usize>().unwrap()))
    }

    #[test]
    fn features_meet_if_their_periods_overlap_and_a_view_has_both() {
        let duchy = visibility(["US,JP", "-0044-03-15", "1806-08-06"]);
        for (other, meets) in [
            (["JP", "1806-08-05", ""], true),
            (["all", "", "-0043"], true),
            (["", "", ""], true),
            (["JP", "1806-08-06", ""], false),
            (["US", "", "-0044-02"], false),
            (["IN", "1000", "1100"], false),
        ] {
            assert_eq!((duchy.meets(&visibility(other)), visibility(other).meets(&duchy)), (meets, meets), "{other:?}");
        }
        assert!(visibility(["", "1900", "1900"]).meets(&visibility(["", "1900", "1900"])));
    }
}
