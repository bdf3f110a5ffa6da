use std::fmt::Display;
use std::path::Path;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a run failed. It displays as one line that names the place, the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(message))]
pub struct Error {
    message: String,
    usage: bool,
}

impl Error {
    pub(crate) fn new(place: impl Display, cause: impl Display, cure: impl Display) -> Error {
        Error { message: format!("{place}: {cause}; {cure}"), usage: false }
    }

    pub(crate) fn file(path: &Path, cause: impl Display, cure: impl Display) -> Error {
        Error::new(path.display(), cause, cure)
    }

    pub(crate) fn usage(message: impl Display) -> Error {
        Error { message: message.to_string(), usage: true }
    }

    /// A failure to write to `path` or to a temporary file beside it.
    pub(crate) fn writing(path: &Path, cause: impl Display) -> Error {
        let cure = "check that the folder exists, can be written and has free space";
        Error::file(path, format!("cannot be written: {cause}"), cure)
    }

    /// Whether the options were at fault, whatever the input.
    pub fn is_usage(&self) -> bool {
        self.usage
    }
}

/// Text from a file, with control characters escaped so that a terminal shows them and does not obey them.
pub(crate) fn printable(text: &str) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect()
}

/// JSON that a terminal shows and does not obey. The format itself escapes only the controls below the space.
pub(crate) fn printable_json(json: &str) -> String {
    let escape = |c: char| if c > '~' && c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escape).collect()
}

/// `a, b, c` for a message, or `none`.
pub(crate) fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 40;
    let items: Vec<T> = items.into_iter().collect();
    let shown = items.iter().take(SHOWN).map(AsRef::as_ref).collect::<Vec<_>>().join(", ");
    match items.len() {
        0 => "none".into(),
        1..=SHOWN => shown,
        count => format!("{shown} and {} more", count - SHOWN),
    }
}
