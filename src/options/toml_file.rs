//! Parses a TOML file, and says in which line and how it is wrong.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::message::{hidden_character, list, nearest};

pub fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| explain(path, text, &error))
}

fn explain(path: &Path, text: &str, error: &toml::de::Error) -> Error {
    let number = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default().split('\n').count();
    let (line, message) = (text.lines().nth(number - 1).unwrap_or_default(), error.message().trim_end());
    let message = ["f64", "u8", "u64", "i32"].iter().fold(message.to_owned(), |message, kind| {
        message.replace(
            &format!("expected {kind}"),
            if *kind == "f64" { "expected a number" } else { "expected a whole number" },
        )
    });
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
