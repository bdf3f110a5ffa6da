pub mod output;
pub mod world;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use output::{Label, Tiles};
pub use world::{Feature, World, rect};

pub const BINARY: &str = env!("CARGO_BIN_EXE_arclabel");
pub const EUROPE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/europe.mbtiles");

/// Flags under which a label's size tells the room that it found.
pub const FILLING: &str = "--placement largest --max-lines 1 --no-overrun";

/// A folder in which the binary runs. The usual input is `in.mbtiles`, and the usual output `out.mbtiles`.
pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(world: &World) -> Scratch {
        let scratch = Scratch::new();
        world.write(&scratch.path("in.mbtiles"));
        scratch
    }

    pub fn with_europe() -> Scratch {
        let scratch = Scratch::new();
        scratch.write("in.mbtiles", std::fs::read(EUROPE).unwrap());
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn db(&self, name: &str) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path(name)).unwrap()
    }

    pub fn tiles(&self, name: &str) -> Tiles {
        Tiles::read(&self.path(name))
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(BINARY, arguments))
    }

    /// Runs under the limits that a shell command sets.
    pub fn run_limited(&self, limits: &str, arguments: &str) -> Run {
        Run::of(self.command("sh", "-c").arg(format!("{limits}; exec \"$0\" {arguments}")).arg(BINARY))
    }

    pub fn label(&self, flags: &str) -> Tiles {
        self.run(&format!("label in.mbtiles -f -o out.mbtiles {flags}")).ok();
        self.tiles("out.mbtiles")
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        Run {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn ok(self) -> Run {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }

    /// Asserts the exit code, and an error of one line that has all of `words`.
    #[track_caller]
    pub fn fails(self, code: i32, words: &[&str]) {
        assert_eq!(
            (self.code, self.stderr.lines().count(), self.stdout.as_str()),
            (Some(code), 1, ""),
            "{}",
            self.stderr
        );
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} in {}", self.stderr);
    }
}

/// Labels a world with `flags`.
pub fn label(world: &World, flags: &str) -> Tiles {
    Scratch::with(world).label(flags)
}
