//! The shorter forms of a name that a feature carries.

use crate::text;
use crate::tile::Value;

const USUAL_FIELDS: [&str; 4] = ["short_name", "abbrev", "postal", "ref"];
/// Each form that is tried costs a search.
const MOST_FORMS: usize = 4;

/// The fields that were asked for, or `None` for the usual ones.
#[derive(Clone, Debug, Default)]
pub struct ShortFields(pub Option<Vec<String>>);

impl ShortFields {
    /// The short form of `name` that this tag holds, if any.
    pub fn read(&self, name: &str, field: &str, value: &Value) -> Option<String> {
        let form = match (&self.0, value) {
            (Some(asked), _) if asked.iter().any(|own| own == field) => text::tidy(&value.to_string()),
            (None, Value::Text(form)) if USUAL_FIELDS.iter().any(|usual| usual.eq_ignore_ascii_case(field)) => {
                text::tidy(form).filter(|form| is_plain(form, name))
            }
            _ => None,
        };
        form.filter(|form| form.chars().count() < name.chars().count())
    }

    /// The longest first, as it says the most.
    pub fn ordered(mut forms: Vec<String>) -> Vec<String> {
        forms.sort_by(|a, b| b.chars().count().cmp(&a.chars().count()).then(a.cmp(b)));
        forms.dedup();
        forms.truncate(MOST_FORMS);
        forms
    }
}

/// These fields also hold postcodes, catalogue numbers and stand-ins for nothing. One letter names no place.
fn is_plain(form: &str, name: &str) -> bool {
    const NOTHING: [&str; 5] = ["n/a", "null", "none", "nan", "unknown"];
    form.chars().filter(|c| c.is_alphabetic()).count() >= 2
        && form.chars().all(|c| !c.is_numeric() || name.contains(c))
        && !NOTHING.iter().any(|nothing| nothing.eq_ignore_ascii_case(form))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unasked_forms_must_be_plain_and_all_must_be_shorter() {
        let read =
            |fields: &ShortFields, field, form: &str| fields.read("Rhode Island", field, &Value::Text(form.into()));
        let (usual, asked) = (ShortFields(None), ShortFields(Some(vec!["fips".into()])));
        assert_eq!(read(&usual, "ABBREV", " R.I. ").as_deref(), Some("R.I."));
        for form in ["02903", "US-44", "-99", "R", "NULL", "Rhode Island and Providence"] {
            assert_eq!(read(&usual, "ref", form), None, "{form}");
        }
        assert_eq!((read(&asked, "fips", "44").as_deref(), read(&asked, "postal", "RI")), (Some("44"), None));
    }
}
