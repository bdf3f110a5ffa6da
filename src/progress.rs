//! How much of a run is done.

use std::sync::{Mutex, PoisonError};

/// Is told the share of the run that is done, from any thread. The share never falls.
pub type Listener<'a> = &'a (dyn Fn(f64) + Sync);

pub struct Progress<'a> {
    listener: Listener<'a>,
    done: Mutex<f64>,
}

/// A share of the run. The default is watched by nobody.
#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    progress: Option<&'a Progress<'a>>,
    share: f64,
}

impl<'a> Progress<'a> {
    pub fn new(listener: Listener<'a>) -> Self {
        Progress { listener, done: Mutex::new(0.0) }
    }

    pub fn whole(&'a self) -> Task<'a> {
        Task { progress: Some(self), share: 1.0 }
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

    pub fn done(self) {
        let Some(Progress { listener, done }) = self.progress else { return };
        let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
        *done = (*done + self.share).min(1.0);
        listener(*done);
    }
}
