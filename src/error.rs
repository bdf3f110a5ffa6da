//! Why a run failed.

use std::fmt::{self, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use crate::message::{printable, printable_message};

pub(crate) type Result<T> = std::result::Result<T, Error>;
pub(crate) type Source = Box<dyn std::error::Error + Send + Sync>;

/// What a program can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options or arguments are wrong, whatever the input.
    Usage,
    /// A tileset, style or font cannot be read, is damaged, or is past a limit.
    Input,
    /// The input is sound, but has nothing to label or lacks what the options ask for.
    Mismatch,
    /// The output exists, and [`Options::force`](crate::Options::force) is not set.
    OutputExists,
    /// The output cannot be written or put in its place.
    Output,
    /// [`Options::verify`](crate::Options::verify) found a fault in the output.
    Verification,
    /// The system has no threads or memory to give.
    System,
    /// The caller asked the run to stop.
    Cancelled,
}

/// Why a run failed. It displays as one line that names the place, the cause and the cure.
///
/// That line names a field of [`Options`](crate::Options) in backticks. What the system, SQLite or a parser said is
/// also its [`source`](std::error::Error::source).
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    /// Without the path.
    message: String,
    source: Option<Source>,
}

// It never changes once it is made.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

impl Error {
    /// What sort of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file or folder that is at fault.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the options were at fault, whatever the input.
    pub fn is_usage(&self) -> bool {
        self.kind == ErrorKind::Usage
    }

    fn plain(kind: ErrorKind, message: impl Display) -> Error {
        Error { kind, path: None, message: message.to_string(), source: None }
    }

    pub(crate) fn usage(message: impl Display) -> Error {
        Error::plain(ErrorKind::Usage, message)
    }

    pub(crate) fn cancelled() -> Error {
        Error::plain(ErrorKind::Cancelled, "the run was cancelled; no file has been changed")
    }

    pub(crate) fn system(place: impl Display, source: impl Into<Source>, cure: impl Display) -> Error {
        let source = source.into();
        Error::plain(ErrorKind::System, format!("{place}: {source}; {cure}")).caused_by(source)
    }

    pub(crate) fn at(kind: ErrorKind, path: &Path, cause: impl Display, cure: impl Display) -> Error {
        Error { path: Some(path.into()), ..Error::plain(kind, format!("{cause}; {cure}")) }
    }

    pub(crate) fn input(path: &Path, cause: impl Display, cure: impl Display) -> Error {
        Error::at(ErrorKind::Input, path, cause, cure)
    }

    pub(crate) fn mismatch(path: &Path, cause: impl Display, cure: impl Display) -> Error {
        Error::at(ErrorKind::Mismatch, path, cause, cure)
    }

    pub(crate) fn output(path: &Path, cause: impl Display, cure: impl Display) -> Error {
        Error::at(ErrorKind::Output, path, cause, cure)
    }

    pub(crate) fn reading(path: &Path, source: impl Into<Source>, cure: impl Display) -> Error {
        let source = source.into();
        Error::input(path, &source, cure).caused_by(source)
    }

    /// A failure to write to `path` or to a temporary file beside it.
    pub(crate) fn writing(path: &Path, source: impl Into<Source>) -> Error {
        let (source, cure) = (source.into(), "check that the folder exists, can be written and has free space");
        Error::output(path, format!("cannot be written: {source}"), cure).caused_by(source)
    }

    pub(crate) fn caused_by(self, source: impl Into<Source>) -> Error {
        Error { source: Some(source.into()), ..self }
    }

    /// With another name for each word in backticks that `rename` knows.
    #[cfg(feature = "cli")]
    pub(crate) fn renaming(self, rename: impl Fn(&str) -> Option<String>) -> Error {
        let (mut message, mut rest) = (String::new(), self.message.as_str());
        while let Some((before, after)) = rest.split_once('`') {
            let renamed = after.split_once('`').and_then(|(word, after)| Some((rename(word)?, after)));
            let (name, after) = renamed.unwrap_or(("`".into(), after));
            message.extend([before, &name]);
            rest = after;
        }
        Error { message: message + rest, ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = self.path.as_ref().map(|path| format!("{}: ", path.display())).unwrap_or_default();
        f.write_str(&(printable(&place) + &printable_message(&self.message)))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}
