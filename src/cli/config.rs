//! `--config`: options from a TOML file.

use std::path::Path;

use crate::error::Result;
use crate::options::{Correction, Options, toml_file};

/// Paths in the file are relative to it.
pub fn read(path: &Path) -> Result<Options> {
    let text = crate::text_file::read(path)?;
    let mut options: Options = toml_file::parse(path, &text)?;
    if !options.correction.is_empty() {
        options.correction = Correction::in_config(path, &text)?;
    }
    // `Options` cannot tell this from a file that is silent.
    let says_no = |table: toml::Table| table.get("uppercase").and_then(toml::Value::as_bool) == Some(false);
    options.no_uppercase |= text.contains("uppercase") && text.parse().is_ok_and(says_no);
    for file in options.paths_mut() {
        *file = path.parent().unwrap_or(Path::new("")).join(&file);
    }
    Ok(options)
}
