//! The command line. It is public only so that the binary can call it.

mod callouts;
mod config;
mod diff;
mod explain;
mod export;
mod inspect;
mod interrupt;
mod label;
mod preview;
mod score;
mod style;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::message::hidden_character;

/// Curved area labels and paired border names for finished vector tilesets
#[derive(Parser)]
#[command(version, propagate_version = true, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  arclabel label map.mbtiles -o labelled.mbtiles
  arclabel preview labelled.mbtiles
  arclabel style labelled.mbtiles --merge my-style.json > new-style.json

Exit status: 0 done, 1 failed, 2 wrong usage.";

#[derive(Subcommand)]
enum Command {
    /// Add label layers to a tileset
    Label(Box<label::Args>),
    /// Show what a tileset holds, and what `label` would do with it
    Inspect(inspect::Args),
    /// Tell what became of a name at each zoom, and what would change that
    Explain(explain::Args),
    /// List the names that two labelled tilesets have added, removed and moved
    Diff(diff::Args),
    /// Write the labels of one zoom as GeoJSON, or as SVG with live text
    Export(export::Args),
    /// Score the labels, beside ordinary point labels on the same areas
    Score(score::Args),
    /// Print a MapLibre style that draws the labels, or add them to your own
    Style(style::Args),
    /// Serve a labelled tileset and a map of it, to this machine only
    Preview(preview::Args),
    /// Draw one polygon with leaders to the names of its neighbours, or to the measures of its edges
    Callouts(callouts::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  arclabel completions bash > ~/.local/share/bash-completion/completions/arclabel"
    )]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(refusal) => {
            let _ = refusal.print();
            let hidden = std::env::args_os().skip(1).find_map(|word| hidden_character(&word.to_string_lossy()));
            if let Some(hidden) = hidden.filter(|_| refusal.use_stderr()) {
                terminal::error(&Error::usage(format!("an argument has {hidden}; type it again")));
            }
            return ExitCode::from(refusal.exit_code() as u8);
        }
    };
    match run(cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&error);
            ExitCode::from(if error.is_usage() { 2 } else { 1 })
        }
    }
}

/// The library's errors name the fields of `Options`, and a user here knows them as the flags of `label`.
fn with_flags(error: Error) -> Error {
    error.renaming(flag_for)
}

fn flag_for(option: &str) -> Option<String> {
    let long = if option == "label_in_place" { "in-place".into() } else { option.replace(['_', '.'], "-") };
    let is_flag = Cli::command().find_subcommand("label")?.get_arguments().any(|flag| flag.get_long() == Some(&long));
    is_flag.then(|| format!("--{long}"))
}

fn run(command: Command) -> Result<()> {
    let outcome = match command {
        Command::Label(args) => return label::run(*args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Score(args) => score::run(&args),
        Command::Style(args) => style::run(&args),
        Command::Preview(args) => preview::run(args),
        Command::Callouts(args) => callouts::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "arclabel", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    outcome.map_err(with_flags)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn options_become_flags_and_other_backticks_stay() {
        let error = with_flags(Error::usage("`a`b `pair.min_area` and ` `label_in_place`, `"));
        assert_eq!(error.to_string(), "`a`b --pair-min-area and ` --in-place, `");
    }
}
