//! A failed run loses nothing.
#![cfg(unix)]

use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};

use crate::support::{BINARY, Feature, Run, Scratch, World, rect};

const REPLACE: &str = "label in.mbtiles -f -o out.mbtiles";

#[test]
fn an_existing_output_needs_force() {
    let scratch = Scratch::with_europe();
    scratch.write("out.mbtiles", "older");
    scratch.run("label in.mbtiles -o out.mbtiles").fails(1, &["already exists", "--force"]);
    assert_eq!(scratch.read("out.mbtiles"), b"older");
}

#[test]
fn the_input_is_refused_as_output_also_through_links() {
    let scratch = Scratch::with_europe();
    symlink("in.mbtiles", scratch.path("soft")).unwrap();
    std::fs::hard_link(scratch.path("in.mbtiles"), scratch.path("hard")).unwrap();
    for output in ["in.mbtiles", "./in.mbtiles", "soft", "hard"] {
        scratch.run(&format!("label in.mbtiles -f -o {output}")).fails(1, &["--in-place"]);
        scratch.run(&format!("{REPLACE} --report {output}")).fails(2, &["--report"]);
    }
}

#[test]
fn in_place_keeps_the_link_and_the_permissions() {
    let scratch = Scratch::with_europe();
    symlink("in.mbtiles", scratch.path("current")).unwrap();
    std::fs::set_permissions(scratch.path("in.mbtiles"), PermissionsExt::from_mode(0o640)).unwrap();
    scratch.run("label current --in-place --max-zoom 2").ok();
    assert!(scratch.path("current").is_symlink() && !scratch.tiles("in.mbtiles").own(2).is_empty());
    assert_eq!(scratch.path("in.mbtiles").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_replaced_file_keeps_its_group() {
    let (scratch, [owner, member, group, folders_group]) = (Scratch::with_europe(), [61001, 61002, 61003, 61004]);
    let group_now = || scratch.path("in.mbtiles").metadata().unwrap().gid();
    // The build folder may be closed to other users.
    scratch.command("cp", "").args([BINARY, "arclabel"]).status().unwrap();
    let mut command = scratch.command(scratch.path("arclabel"), "label in.mbtiles --in-place --max-zoom 1");
    // Only root can set up the hard case: the file is another's, and new files get the folder's group.
    if chown(scratch.path("in.mbtiles"), Some(owner), Some(group)).is_ok() {
        chown(scratch.path("."), None, Some(folders_group)).unwrap();
        for (name, mode) in [(".", 0o2777), ("in.mbtiles", 0o660), ("arclabel", 0o755)] {
            std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(mode)).unwrap();
        }
        command.uid(member).gid(group);
    }
    let before = group_now();
    Run::of(&mut command).ok();
    assert_eq!(group_now(), before);
}

#[test]
fn in_place_takes_in_a_write_ahead_log_and_leaves_none_to_be_misapplied() {
    let scratch = Scratch::with_europe();
    let writer = scratch.db("in.mbtiles");
    writer.execute_batch("PRAGMA journal_mode = WAL; INSERT INTO metadata VALUES ('only in', 'the log')").unwrap();
    for suffix in ["", "-wal"] {
        scratch.write(&format!("crashed.mbtiles{suffix}"), scratch.read(&format!("in.mbtiles{suffix}")));
    }
    scratch.run("label crashed.mbtiles --in-place --max-zoom 2").ok();
    assert!(
        scratch
            .db("crashed.mbtiles")
            .prepare("SELECT 1 FROM metadata WHERE name = 'only in'")
            .unwrap()
            .exists([])
            .unwrap()
    );
    assert!(!scratch.tiles("crashed.mbtiles").own(2).is_empty());
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let scratch = Scratch::with_europe();
    for output in ["missing/out.mbtiles", "in.mbtiles/out.mbtiles"] {
        scratch.run(&format!("label in.mbtiles -o {output}")).fails(1, &[output, "cannot be written"]);
    }
    scratch.run("label in.mbtiles --in-place --report missing/report.json").fails(1, &["missing/report.json"]);
    assert_eq!(scratch.read("in.mbtiles"), std::fs::read(crate::support::EUROPE).unwrap());
}

#[test]
fn a_full_disk_at_any_point_loses_nothing() {
    let scratch = Scratch::with_europe();
    let input = scratch.read("in.mbtiles");
    // In blocks of 512 bytes: at once, midway through the copy, and when only the labels no longer fit.
    let cases = [
        ("out.mbtiles", 0),
        ("out.mbtiles", input.len() / 1024),
        ("out.mbtiles", input.len() / 512 + 1),
        ("out.pmtiles", 20),
        ("out.pmtiles", 500),
    ];
    for (output, blocks) in cases {
        scratch.write(output, "older");
        let limit = format!("trap '' XFSZ; ulimit -f {blocks}");
        scratch.run_limited(&limit, &format!("label in.mbtiles -f -o {output}")).fails(1, &[output, "free space"]);
        assert_eq!(scratch.read(output), b"older");
    }
    scratch.run_limited("trap '' XFSZ; ulimit -f 100", "label in.mbtiles --in-place").fails(1, &["free space"]);
    assert!(scratch.read("in.mbtiles") == input && scratch.files() == ["in.mbtiles", "out.mbtiles", "out.pmtiles"]);
}

/// Starts a long run, and returns once `staged` in its staging folder has `bytes`.
fn start(scratch: &Scratch, output: &str, staged: &str, bytes: u64) -> Child {
    let arguments = format!("label in.mbtiles -f -o {output} --labels-only --max-zoom 13 --threads 1");
    let mut child = scratch.command(BINARY, &arguments).stdout(Stdio::null()).spawn().unwrap();
    while !scratch.path(&format!(".{output}.arclabel-tmp/{staged}")).metadata().is_ok_and(|file| file.len() >= bytes) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be stopped");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child
}

#[test]
fn a_kill_at_any_point_loses_nothing_and_leftovers_do_not_pile_up() {
    let scratch = Scratch::with_europe();
    let input = scratch.read("in.mbtiles");
    for (output, staged, bytes) in
        [("a.mbtiles", "lock", 0), ("b.mbtiles", "output", 0), ("c.pmtiles", "lock", 0), ("d.pmtiles", "output", 0)]
    {
        scratch.write(output, "older");
        let mut child = start(&scratch, output, staged, bytes);
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(scratch.read(output) == b"older" && scratch.read("in.mbtiles") == input);
        assert_eq!(scratch.files().iter().filter(|name| name.starts_with('.')).count(), 1);
    }
    scratch.run(&format!("{REPLACE} --max-zoom 1")).ok();
    assert!(scratch.files().iter().all(|name| !name.starts_with('.')));
}

#[test]
fn ctrl_c_leaves_nothing_behind() {
    let scratch = Scratch::with_europe();
    let mut child = start(&scratch, "out.mbtiles", "output", 0);
    scratch.run(REPLACE).fails(1, &["another run"]);
    signal(&scratch, "INT", &child);
    assert_eq!((child.wait().unwrap().code(), scratch.files()), (Some(130), vec!["in.mbtiles".into()]));
}

#[test]
fn a_database_that_another_program_has_open_in_wal_mode_is_not_replaced() {
    let scratch = Scratch::with_europe();
    let other = scratch.db("in.mbtiles");
    other.execute_batch("PRAGMA journal_mode = WAL; SELECT count(*) FROM tiles").unwrap();
    scratch.run("label in.mbtiles --in-place --max-zoom 1").fails(1, &["another program", "close"]);
    other.execute("INSERT INTO metadata VALUES ('note', 'later')", []).unwrap();
    drop(other);
    scratch.run("label in.mbtiles --in-place --max-zoom 1").ok();
    assert_eq!(scratch.files(), ["in.mbtiles"]);
    assert!(
        scratch.db("in.mbtiles").prepare("SELECT 1 FROM metadata WHERE name = 'note'").unwrap().exists([]).unwrap()
    );
}

#[test]
fn an_unfinished_write_is_named_and_its_journal_kept() {
    let scratch = Scratch::with_europe();
    let writer = scratch.db("in.mbtiles");
    writer.execute_batch("PRAGMA cache_size = 1; BEGIN; CREATE TABLE more AS SELECT zeroblob(900000)").unwrap();
    for suffix in ["", "-journal"] {
        scratch.write(&format!("crashed.mbtiles{suffix}"), scratch.read(&format!("in.mbtiles{suffix}")));
    }
    scratch.run("label crashed.mbtiles --in-place").fails(1, &["journal", "rolled back"]);
    assert!(scratch.path("crashed.mbtiles-journal").exists());
}

#[test]
fn a_link_to_a_file_yet_to_be_written_stays_a_link() {
    let scratch = Scratch::with_europe();
    std::fs::create_dir(scratch.path("store")).unwrap();
    symlink("store/next", scratch.path("out.mbtiles")).unwrap();
    symlink("../store/map.mbtiles", scratch.path("store/next")).unwrap();
    scratch.label("--max-zoom 1");
    assert!(scratch.path("out.mbtiles").is_symlink() && scratch.path("store/map.mbtiles").is_file());
    symlink("circle", scratch.path("circle")).unwrap();
    scratch.run("label in.mbtiles -f -o circle").fails(1, &["circle", "link"]);
}

#[test]
fn verify_passes_sound_outputs() {
    let scratch = Scratch::with_europe();
    for output in
        ["-o a.mbtiles", "-o b.pmtiles", "-o c.pmtiles --labels-only", "--in-place", "--in-place --min-zoom 2"]
    {
        scratch.run(&format!("label in.mbtiles {output} --max-zoom 3 --verify --report report.json")).ok();
        assert!(scratch.json("report.json")["timings"]["verify"].is_number());
    }
}

#[test]
fn verify_finds_a_planted_fault_and_nothing_is_replaced() {
    let world = World::new(0..=1, [Feature::area("Land", rect(50.0, 50.0, 700.0, 50.0))]);
    for (fault, words) in [
        ("DELETE FROM tiles WHERE zoom_level = 0", "0/0/0 is missing"),
        ("UPDATE tiles SET tile_data = x'1a050a03736561' WHERE zoom_level = 0", "the layer land"),
        ("UPDATE tiles SET tile_data = substr(tile_data, 1, 20) WHERE rowid = new.rowid", "cannot be inflated"),
    ] {
        let scratch = Scratch::with(&world);
        let planted = format!("CREATE TRIGGER harm AFTER UPDATE ON tiles WHEN new.zoom_level = 1 BEGIN {fault}; END");
        scratch.db("in.mbtiles").execute_batch(&planted).unwrap();
        let input = scratch.read("in.mbtiles");
        scratch.write("nightly.toml", "verify = true");
        scratch.run("label in.mbtiles --in-place --config nightly.toml").fails(1, &["--verify", words]);
        assert!(scratch.read("in.mbtiles") == input && scratch.files() == ["in.mbtiles", "nightly.toml"]);
    }
}

fn signal(scratch: &Scratch, name: &str, child: &Child) {
    scratch.command("sh", "-c").arg(format!("kill -{name} {}", child.id())).status().unwrap();
}

#[test]
fn a_signal_just_before_the_rename_replaces_nothing() {
    let scratch = Scratch::with_europe();
    scratch.write("out.mbtiles", "older");
    // The warnings make the report too long for a pipe, so the run waits there with its output complete.
    let long = "x".repeat(200);
    let flags: String = (0..1000).map(|i| format!(" --keep {long}{i}")).collect();
    let mut command = scratch.command(BINARY, &format!("{REPLACE} -q --max-zoom 0 --report /dev/stdout {flags}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut report = child.stdout.take().unwrap();
    report.read_exact(&mut [0]).unwrap();
    signal(&scratch, "TERM", &child);
    report.read_to_end(&mut Vec::new()).unwrap();
    assert_eq!((child.wait().unwrap().code(), scratch.read("out.mbtiles")), (Some(143), b"older".into()));
    assert_eq!(scratch.files(), ["in.mbtiles", "out.mbtiles"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_exit_status_is_true_when_nothing_can_be_printed() {
    let scratch = Scratch::with_europe();
    for command in [
        "label in.mbtiles -f -o out --max-zoom 1 --keep absent",
        "callouts in.mbtiles --name Austria --zoom 3 -o out.svg",
    ] {
        assert_eq!(scratch.run_limited("exec >/dev/full 2>/dev/full", command).code, Some(0));
    }
    assert_eq!(scratch.files(), ["in.mbtiles", "out", "out.svg"]);
}

#[test]
fn a_report_goes_into_a_pipe_that_is_read_and_after_a_log() {
    let (scratch, label) = (Scratch::with_europe(), format!("{REPLACE} -q --max-zoom 1 --report"));
    scratch.command("mkfifo", "pipe").status().unwrap();
    scratch.run(&format!("{label} pipe")).fails(1, &["no program reads", "--report"]);
    scratch.run("label in.mbtiles -f -o pipe").fails(1, &["pipe", "not a file"]);
    scratch.run("label pipe -o out.mbtiles").fails(1, &["pipe", "not a file"]);

    let reader = scratch.command("cat", "pipe").stdout(Stdio::piped()).spawn().unwrap();
    scratch.run(&format!("{label} pipe")).ok();
    assert!(String::from_utf8(reader.wait_with_output().unwrap().stdout).unwrap().contains("tiles_read"));

    scratch.write("log", "last night\n");
    scratch.run_limited("exec >>log", &format!("{label} /dev/stdout")).ok();
    assert!(scratch.read("log").starts_with(b"last night\n{"));
}

#[test]
fn an_output_that_is_a_folder_a_style_or_of_another_format_is_named() {
    let scratch = Scratch::with_europe();
    std::fs::create_dir(scratch.path("public")).unwrap();
    for output in ["public", "public/", "absent/", "absent/."] {
        scratch.run(&format!("label in.mbtiles -f -o {output}")).fails(1, &[output, "names a folder"]);
    }
    scratch.write("style.json", "{}");
    scratch.run("label in.mbtiles -f -o style.json --style style.json").fails(2, &["would overwrite"]);
    for (output, warns) in [("a.geojson", true), ("a.pmtiles.tmp", true), ("a.mbtiles.tmp", false), ("a", false)] {
        let said = scratch.run(&format!("label in.mbtiles --max-zoom 0 -o {output}")).ok().stderr;
        assert_eq!(said.contains("holds MBTiles"), warns, "{output}");
    }
}

#[test]
fn a_failure_stops_the_copy() {
    let ballast = Feature::new("other", rect(0.0, 0.0, 2048.0, 2048.0)).tag("text", "x".repeat(100_000));
    let world = World::new(0..=2, [Feature::area("Land", rect(50.0, 50.0, 700.0, 500.0)), ballast]);
    let scratch = Scratch::with(&World { compress: <[u8]>::to_vec, ..world });
    scratch.db("in.mbtiles").execute("UPDATE tiles SET tile_data = x'1f8b00' WHERE zoom_level = 0", []).unwrap();
    // A copy that went on would meet the limit, whose signal kills the run.
    scratch.run_limited("ulimit -f 1000", &format!("{REPLACE} --strict --threads 1")).fails(1, &["0/0/0"]);
}
