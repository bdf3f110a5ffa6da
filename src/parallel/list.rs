//! A loop whose items are handed out to the threads from the front, a few at a time.
//!
//! Lists here begin with their largest items, which rayon's halving would leave all to one thread. It would also compile
//! its scheduler anew for each loop.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// With so many turns each, the threads end at nearly the same time.
const TURNS_PER_THREAD: usize = 32;
/// A failure stops the other threads after their turns, so those must not be long.
const LONGEST_TURN: usize = 256;

pub struct List<I> {
    items: Vec<I>,
    shortest_turn: usize,
}

pub fn over<I: Send>(items: impl IntoIterator<Item = I>) -> List<I> {
    List { items: items.into_iter().collect(), shortest_turn: 1 }
}

impl<I: Send> List<I> {
    /// For items so light that fewer than `count` are not worth waking a thread.
    pub fn at_least(self, count: usize) -> Self {
        List { shortest_turn: count, ..self }
    }

    pub fn map<O: Send>(self, work: impl Fn(I) -> O + Sync) -> Vec<O> {
        self.collect(&|item, made| made.push(work(item)))
    }

    /// `work` may give an `Option` as well as a list.
    pub fn flat_map<R: IntoIterator<Item: Send>>(self, work: impl Fn(I) -> R + Sync) -> Vec<R::Item> {
        self.collect(&|item, made| made.extend(work(item)))
    }

    pub fn for_each(self, work: impl Fn(I) + Sync) {
        self.map(work);
    }

    /// Fails as the first item does that fails. Those after it may be left out.
    pub fn try_map<O: Send>(self, work: impl Fn(I) -> Result<O> + Sync) -> Result<Vec<O>> {
        let has_failed = AtomicBool::new(false);
        let attempt = |item, made: &mut Vec<Result<O>>| {
            if made.last().is_none_or(Result::is_ok) {
                made.push(work(item).inspect_err(|_| has_failed.store(true, Ordering::Relaxed)));
            }
        };
        self.collect_until(&has_failed, &attempt).into_iter().collect()
    }

    fn collect<O: Send>(self, work: &(dyn Fn(I, &mut Vec<O>) + Sync)) -> Vec<O> {
        self.collect_until(&AtomicBool::new(false), work)
    }

    /// A turn that has begun is finished, so none is left out before one that is not.
    fn collect_until<O: Send>(self, stop: &AtomicBool, work: &(dyn Fn(I, &mut Vec<O>) + Sync)) -> Vec<O> {
        let count = self.items.len();
        let per_turn = (count / (TURNS_PER_THREAD * rayon::current_num_threads())).min(LONGEST_TURN);
        let per_turn = per_turn.max(self.shortest_turn).max(1);
        let turns = super::batches(self.items.into_iter(), per_turn).enumerate();
        let (waiting, done) = (Mutex::new(turns), Mutex::new(BTreeMap::new()));
        repeat(count.div_ceil(per_turn), &|| {
            let next = (!stop.load(Ordering::Relaxed)).then(|| lock(&waiting).next());
            let Some((turn, items)) = next.flatten() else { return };
            let mut made = Vec::new();
            items.into_iter().for_each(|item| work(item, &mut made));
            lock(&done).insert(turn, made);
        });
        let done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut all = Vec::with_capacity(done.values().map(Vec::len).sum());
        done.into_values().for_each(|made| all.extend(made));
        all
    }
}

fn repeat(times: usize, work: &(dyn Fn() + Sync)) {
    (0..times).into_par_iter().with_max_len(1).for_each(|_| work());
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    fn with_threads(check: impl Fn() + Sync) {
        for threads in [1, 2, 7] {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&check);
        }
    }

    #[test]
    fn results_keep_the_order_of_their_items() {
        with_threads(|| {
            for (count, shortest_turn) in [(0, 1), (1, 0), (5, 64), (1000, 1), (1001, 64), (100_003, 1)] {
                let copies = |i: usize| vec![i; i % 3];
                let wanted: Vec<usize> = (0..count).flat_map(copies).collect();
                assert_eq!(over(0..count).at_least(shortest_turn).flat_map(copies), wanted);
            }
        });
    }

    #[test]
    fn the_first_failure_is_told_whichever_thread_is_first() {
        let up_to_700 = |i: usize| if i < 700 { Ok(i) } else { Err(Error::usage(i)) };
        with_threads(|| {
            assert_eq!(over(0..700).try_map(up_to_700).unwrap(), Vec::from_iter(0..700));
            assert_eq!(over(0..5000).try_map(up_to_700).unwrap_err().to_string(), "700");
        });
    }
}
