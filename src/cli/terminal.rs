//! Results go to stdout, and warnings and errors to stderr. A closed stream causes no panic.

use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::message::{printable, printable_json, printable_message};

pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        // The reader, such as `head`, has seen all that it wants.
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::system("standard output", cause, "send it somewhere with room"))
        }
        _ => Ok(()),
    }
}

/// Each line is made safe for a terminal.
pub fn print_lines(lines: &[String]) -> Result<()> {
    print(&lines.iter().map(|line| printable(line) + "\n").collect::<String>())
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&json_text(value))
}

pub fn json_text(value: &impl serde::Serialize) -> String {
    printable_json(&format!("{:#}\n", serde_json::json!(value)))
}

pub fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "warning: {}", printable_message(message));
}

/// For a failure that comes after the output is in place, and so must not change the exit status.
pub fn warn_of(outcome: Result<()>) {
    outcome.unwrap_or_else(|error| warn(&error.to_string()));
}

pub fn error(error: &Error) {
    let _ = writeln!(io::stderr(), "error: {error}");
}

/// As in `zoom 3`, or `zooms 0 to 2, 5`. They come in order.
pub fn zooms(zooms: impl Iterator<Item = u8>) -> String {
    let zooms = Vec::from_iter(zooms);
    let range = |run: &[u8]| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    };
    let ranges = Vec::from_iter(zooms.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(range));
    format!("{} {}", if zooms.len() == 1 { "zoom" } else { "zooms" }, ranges.join(", "))
}

/// Columns padded to line up: the first `left` to the left, the others to the right.
pub fn table(rows: &[Vec<String>], left: usize) -> Vec<String> {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0).min(300)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let cell = |(column, text): (usize, &String)| {
        if column < left { format!("{text:<0$}", widths[column]) } else { format!("{text:>0$}", widths[column]) }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned())
        .collect()
}
