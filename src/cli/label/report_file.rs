//! Where `--report` goes: a file that appears with the output, or a pipe or device that is written before it.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use crate::archive::{Replacing, Staging, is_same_file};
use crate::cli::interrupt::Interrupts;
use crate::error::{Error, Result};

/// How long a named pipe may be without a reader.
const PATIENCE: Duration = Duration::from_secs(2);

pub enum ReportFile {
    Staged(Staging),
    Stream(PathBuf, Box<dyn Write>),
}

impl ReportFile {
    pub fn open(path: &Path, interrupts: &Interrupts) -> Result<ReportFile> {
        // Replacing the file to which a shell sends these would lose the log.
        let stream: Box<dyn Write> = if is_same_file(path, "/dev/stdout".as_ref()) {
            Box::new(io::stdout())
        } else if is_same_file(path, "/dev/stderr".as_ref()) {
            Box::new(io::stderr())
        } else if path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            Box::new(open_stream(path)?)
        } else {
            return interrupts.stage(|| Staging::new(path, Replacing::AnyFile)).map(ReportFile::Staged);
        };
        Ok(ReportFile::Stream(path.into(), stream))
    }

    /// Gives the file that is still to be committed, if there is one.
    pub fn write(self, text: &str) -> Result<Option<Staging>> {
        match self {
            ReportFile::Staged(staging) => {
                std::fs::write(staging.file(), text).map_err(|cause| staging.error(cause))?;
                Ok(Some(staging))
            }
            ReportFile::Stream(path, mut stream) => {
                let written = stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
                written.map(|()| None).map_err(|cause| Error::writing(&path, cause))
            }
        }
    }
}

/// Opening a named pipe waits for a reader, who may never come.
fn open_stream(path: &Path) -> Result<File> {
    let ((sender, opened), owned) = (mpsc::channel(), path.to_owned());
    let open = move || drop(sender.send(File::options().append(true).open(owned)));
    std::thread::Builder::new().spawn(open).map_err(|cause| Error::writing(path, cause))?;
    let unread =
        |_| Error::output(path, "no program reads this pipe", "start the reader first, or give `report` a file");
    opened.recv_timeout(PATIENCE).map_err(unread)?.map_err(|cause| Error::writing(path, cause))
}
