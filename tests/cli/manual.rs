//! What `--help` and the manual say, held against the binary.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::support::Scratch;

const COMMANDS: [&str; 10] =
    ["label", "inspect", "explain", "diff", "export", "score", "style", "preview", "callouts", "completions"];

fn manual() -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.is_file()).chain([root.join("README.md")]);
    pages.map(|page| std::fs::read_to_string(page).unwrap().replace('\r', "")).collect()
}

fn help(command: &str) -> String {
    Scratch::new().run(&format!("{command} --help")).ok().stdout
}

fn flags_in(text: &str) -> BTreeSet<&str> {
    let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
    words.filter(|word| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))).collect()
}

/// The first two cells of each table row that begins with a flag.
fn flag_rows(manual: &str) -> impl Iterator<Item = (&str, &str)> {
    let rows = manual.lines().filter(|line| line.starts_with("| `-"));
    rows.filter_map(|row| row.split('|').nth(1).zip(row.split('|').nth(2)))
}

fn recorded_options(scratch: &Scratch, flags: &str) -> Value {
    scratch.label(&format!("--max-zoom 1 {flags}"));
    let query = "SELECT value FROM metadata WHERE name = 'arclabel'";
    let record: String = scratch.db("out.mbtiles").query_row(query, [], |row| row.get(0)).unwrap();
    serde_json::from_str::<Value>(&record).unwrap()["options"].take()
}

#[test]
fn the_manual_has_every_flag_and_its_tables_have_no_other() {
    let (manual, help) = (manual(), COMMANDS.map(help).concat());
    let (documented, real) = (flags_in(&manual), flags_in(&help));
    assert_eq!(Vec::from_iter(real.difference(&documented)), [&"--version"]);
    let in_tables: BTreeSet<&str> = flag_rows(&manual).flat_map(|(flags, _)| flags_in(flags)).collect();
    assert!(in_tables.len() > 50 && in_tables.is_subset(&real), "{:?}", in_tables.difference(&real));
}

#[test]
fn the_stated_defaults_are_those_of_a_run() {
    // A default that is described, or that stands for a choice among fields or kinds, is no value to pass.
    let is_value = |(flag, value): &(&str, &str)| {
        !value.is_empty() && !value.contains(' ') && *value != "all" && !["--kinds", "--short-fields"].contains(flag)
    };
    let (manual, help) = (manual(), help("label").split_whitespace().collect::<Vec<_>>().join(" "));
    let of_help = help.match_indices("[default: ").filter_map(|(at, start)| {
        let flag = help[..help[..at].rfind(" <")?].rsplit(' ').next()?;
        Some((flag, help[at + start.len()..].split_once(']')?.0))
    });
    let options_page = flag_rows(&manual).filter(|(flags, _)| flags_in(flags).iter().all(|flag| help.contains(flag)));
    let of_manual = options_page.flat_map(|(flags, values)| {
        let flags = flags.split(['`', ' ']).filter(|word| word.starts_with("--"));
        let is_literal = |value: &&str| value.parse::<f64>().is_ok() || value.matches('`').count() == 2;
        flags.zip(values.trim().split(", ").filter(is_literal).map(|value| value.trim_matches('`')))
    });

    let scratch = Scratch::with_europe();
    let usual = recorded_options(&scratch, "");
    for stated in [Vec::from_iter(of_help), Vec::from_iter(of_manual)] {
        let flags: Vec<String> = stated.into_iter().filter(is_value).map(|(flag, it)| format!("{flag} {it}")).collect();
        assert!(flags.len() >= 13, "{flags:?}");
        assert_eq!(recorded_options(&scratch, &flags.join(" ")), usual);
    }
}

#[test]
fn every_example_of_a_command_is_understood() {
    let (scratch, text) = (Scratch::new(), manual() + &help("") + &COMMANDS.map(help).concat());
    let is_example = |line: &&str| COMMANDS.iter().any(|command| line.starts_with(&format!("{command} ")));
    let examples = text.lines().filter_map(|line| line.trim().strip_prefix("arclabel ")).filter(is_example);
    let examples: BTreeSet<&str> = examples.filter_map(|line| line.split(['>', '#']).next()).collect();
    assert!(examples.len() > 25);
    for example in examples {
        // None of the files is there, so one that is understood fails as a run does, and not as wrong usage.
        let run = scratch.run(example);
        assert!(matches!(run.code, Some(0 | 1)), "{example}: {}", run.stderr);
    }
}

#[test]
fn every_example_of_a_config_file_is_read() {
    let (scratch, manual) = (Scratch::new(), manual());
    let blocks = manual.split("```toml\n").skip(1).filter_map(|rest| Some(rest.split_once("```")?.0));
    let configs: Vec<&str> = blocks.filter(|block| !block.contains("[dependencies]")).collect();
    assert!(configs.len() >= 4);
    for config in configs {
        scratch.write("example.toml", config);
        scratch.run("label absent.mbtiles -o out.mbtiles --config example.toml").fails(1, &["absent.mbtiles"]);
    }
}
