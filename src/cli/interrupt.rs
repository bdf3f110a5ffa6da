//! Ctrl-C and `SIGTERM` end a run at once, with an exit status that says whether the output was replaced.
//!
//! `SIGHUP` is left alone, or `nohup` would stop working.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::archive::{LockedFolder, Staging};
use crate::error::{Error, Result};

/// Watches over the outputs of one command. Dropping it ends the process if a signal has come.
pub struct Interrupts(Arc<Watch>);

#[derive(Default)]
struct Watch {
    /// Zero until one comes.
    signal: Arc<AtomicUsize>,
    /// Held while an output is staged or renamed, so that a signal acts wholly before or after that.
    outputs: Mutex<Outputs>,
}

#[derive(Default)]
struct Outputs {
    folders: Vec<Weak<LockedFolder>>,
    is_published: bool,
}

impl Interrupts {
    pub fn watch() -> Interrupts {
        let watch = Arc::new(Watch::default());
        let watched = watch.clone();
        let watcher = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(Duration::from_millis(20));
                watched.exit_if_signalled();
            }
        });
        // Should any of this fail, a signal kills the process and the next run removes its folders.
        for signal in [SIGINT, SIGTERM].into_iter().filter(|_| watcher.is_ok()) {
            let _ = signal_hook::flag::register_usize(signal, watch.signal.clone(), signal as usize);
        }
        Interrupts(watch)
    }

    /// A signal removes the folder of the output that `stage` begins.
    pub fn stage(&self, stage: impl FnOnce() -> Result<Staging>) -> Result<Staging> {
        let mut outputs = self.0.outputs();
        stage().inspect(|staging| outputs.folders.push(staging.lock()))
    }

    /// Puts `output` in its place unless a signal has come. If so, `then` is done too, and no signal fails the run.
    pub fn publish<T>(&self, output: Staging, then: impl FnOnce() -> T) -> Result<T> {
        let mut outputs = self.0.outputs();
        output.commit(|| self.0.signal().map_or(Ok(()), |_| Err(Error::cancelled())))?;
        outputs.is_published = true;
        Ok(then())
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        self.0.exit_if_signalled();
    }
}

impl Watch {
    fn signal(&self) -> Option<usize> {
        Some(self.signal.load(Ordering::SeqCst)).filter(|&signal| signal != 0)
    }

    fn outputs(&self) -> MutexGuard<'_, Outputs> {
        self.outputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn exit_if_signalled(&self) {
        let Some(signal) = self.signal() else { return };
        let outputs = self.outputs();
        outputs.folders.iter().filter_map(Weak::upgrade).for_each(|folder| folder.remove());
        std::process::exit(if outputs.is_published { 0 } else { 128 + signal as i32 });
    }
}
