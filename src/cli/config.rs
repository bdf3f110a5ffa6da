//! `--config`: options from a TOML file.

use std::path::Path;

use crate::error::{Error, Result};
use crate::message::{hidden_character, list, nearest};
use crate::options::Options;

/// Paths in the file are relative to it.
pub fn read(path: &Path) -> Result<Options> {
    let text = crate::text_file::read(path)?;
    let mut options: Options = toml::from_str(&text).map_err(|error| explain(path, &text, &error))?;
    // `Options` cannot tell this from a file that is silent.
    let says_no = |table: toml::Table| table.get("uppercase").and_then(toml::Value::as_bool) == Some(false);
    options.no_uppercase |= text.parse().is_ok_and(says_no);
    for file in options.paths_mut() {
        *file = path.parent().unwrap_or(Path::new("")).join(&file);
    }
    Ok(options)
}

fn explain(path: &Path, text: &str, error: &toml::de::Error) -> Error {
    let number = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default().split('\n').count();
    let (line, message) = (text.lines().nth(number - 1).unwrap_or_default(), error.message().trim_end());
    // serde words it so: unknown field `a`, expected one of `b`, `c`
    let mut quoted = message.split('`').skip(1).step_by(2);
    let advice = match (quoted.next().filter(|_| message.starts_with("unknown field")), hidden_character(line)) {
        (Some(key), _) => format!("unknown key `{key}`; {}", for_unknown_key(key, quoted.collect())),
        (_, Some(hidden)) => format!("{message}; the line has {hidden}, so type it again"),
        _ if line.contains(['‘', '’', '“', '”']) => format!("{message}; put text in straight quotes"),
        _ if line.contains('\\') => format!("{message}; put a path with backslashes in single quotes"),
        _ => format!("{message}; correct that line"),
    };
    Error::usage(format!("{}: line {number}: {advice}", path.display()))
}

fn for_unknown_key(key: &str, mut known: Vec<&str>) -> String {
    // These are other spellings of the keys with hyphens.
    known.retain(|key| !key.contains('_'));
    match (key.split_once('-'), nearest(key, &known)) {
        (_, Some(nearest)) => format!("the nearest is `{nearest}`"),
        (Some((table @ ("pair" | "conform"), _)), _) => format!("its place is the table [{table}]"),
        _ => format!("choose from {}", list(known)),
    }
}
