//! Reads text as editors on any system save it.

use std::path::Path;

use crate::error::{Error, Result};

/// UTF-8 with or without a byte-order mark, or UTF-16.
pub fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|cause| Error::reading(path, cause, "check the path"))?;
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        String::from_utf16(&units).map_err(|_| Error::input(path, "is not valid UTF-16", "save it as UTF-8"))
    };
    let text = match bytes[..] {
        // Without a mark, the zero half of the first character tells the order.
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes)?,
        // A code page cannot be told from its bytes, and a wrong guess would change a name unseen.
        _ => String::from_utf8(bytes).map_err(|error| {
            let line = error.as_bytes()[..error.utf8_error().valid_up_to()].split(|&byte| byte == b'\n').count();
            Error::input(path, format!("line {line} is not UTF-8"), "save the file as UTF-8")
        })?,
    };
    // Old DOS tools end a file with Ctrl-Z.
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}
