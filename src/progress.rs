//! How much of a run is done.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, ErrorKind, Result};

/// Is told the share of the run that is done, from any thread. The share never falls. `Break` cancels the run.
pub type Listener<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

pub struct Progress<'a> {
    listener: Listener<'a>,
    /// `None` once the run is cancelled.
    done: Mutex<Option<f64>>,
}

/// A share of the run. The default is watched by nobody.
#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    progress: Option<&'a Progress<'a>>,
    share: f64,
}

impl<'a> Progress<'a> {
    pub fn new(listener: Listener<'a>) -> Self {
        Progress { listener, done: Mutex::new(Some(0.0)) }
    }

    pub fn whole(&'a self) -> Task<'a> {
        Task { progress: Some(self), share: 1.0 }
    }

    /// What is not yet done.
    pub fn rest(&'a self) -> Task<'a> {
        self.whole().part(1.0 - self.lock().unwrap_or(1.0))
    }

    /// Does two things side by side. If one fails, the other is cancelled at its next step.
    pub fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> Result<A> + Send,
        b: impl FnOnce() -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let cancel = |_: &Error| *self.lock() = None;
        match rayon::join(|| a().inspect_err(cancel), || b().inspect_err(cancel)) {
            (Err(effect), Err(cause)) if effect.kind() == ErrorKind::Cancelled => Err(cause),
            (a, b) => Ok((a?, b?)),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<f64>> {
        self.done.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> Task<'a> {
    pub fn part(self, share: f64) -> Task<'a> {
        Task { share: self.share * share, ..self }
    }

    /// One of `count` equal parts.
    pub fn one_of(self, count: usize) -> Task<'a> {
        self.part(1.0 / count.max(1) as f64)
    }

    /// Parts in proportion to `weights`.
    pub fn split<const N: usize>(self, weights: [f64; N]) -> [Task<'a>; N] {
        weights.map(|weight| self.part(weight / weights.iter().sum::<f64>()))
    }

    /// Fails if the run is cancelled, and counts no work.
    pub fn check(self) -> Result<()> {
        self.part(0.0).done()
    }

    /// Fails if the run is cancelled.
    pub fn done(self) -> Result<()> {
        let Some(progress) = self.progress else { return Ok(()) };
        let mut done = progress.lock();
        *done = done.map(|done| (done + self.share).min(1.0)).filter(|&done| (progress.listener)(done).is_continue());
        done.map(drop).ok_or_else(Error::cancelled)
    }
}
