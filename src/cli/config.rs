//! `--config`: options from a TOML file.

use std::path::Path;

use crate::error::{Error, Result};
use crate::options::Options;

/// Paths in the file are relative to it.
pub fn read(path: &Path) -> Result<Options> {
    let text = crate::text_file::read(path)?;
    let mut options: Options = toml::from_str(&text).map_err(|error| explain(path, &text, &error))?;
    for file in options.paths_mut() {
        *file = path.parent().unwrap_or(Path::new("")).join(&file);
    }
    Ok(options)
}

fn explain(path: &Path, text: &str, error: &toml::de::Error) -> Error {
    let line = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default().split('\n').count();
    let message = error.message().trim_end();
    // serde words it so: unknown field `a`, expected one of `b`, `c`
    let mut quoted = message.split('`').skip(1).step_by(2);
    let nearest = quoted.next().filter(|_| message.starts_with("unknown field")).and_then(|unknown| {
        let wanted = unknown.to_lowercase().replace('_', "-");
        Some((unknown, quoted.min_by_key(|known| strsim::damerau_levenshtein(known, &wanted))?))
    });
    let advice = match nearest {
        Some((unknown, nearest)) => format!("unknown key `{unknown}`; the nearest is `{nearest}`"),
        None if text.lines().nth(line - 1).is_some_and(|line| line.contains('\\')) => {
            format!("{message}; put a path with backslashes in single quotes")
        }
        None => format!("{message}; correct that line"),
    };
    Error::usage(format!("{}: line {line}: {advice}", path.display()))
}
