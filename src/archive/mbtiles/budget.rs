//! A database brings its own SQL, in views and triggers, and that may never end.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use rusqlite::Connection;
use rusqlite::limits::Limit;

use crate::compression::MAX_INFLATED_BYTES;

const STEPS_PER_CHECK: i32 = 10_000;
/// A pass over a table takes about one step of SQLite's machine for each byte, where rows are smallest.
const STEPS_PER_BYTE: u64 = 50;
const STEPS_FOR_ANY_FILE: u64 = 5_000_000;

/// Interrupts a connection that has done far more since `renew` than a pass over its file needs.
pub struct Budget {
    checks: i64,
    left: Arc<AtomicI64>,
}

impl Budget {
    pub fn impose(db: &mut Connection, file_bytes: u64) -> rusqlite::Result<Budget> {
        let checks =
            (file_bytes.saturating_mul(STEPS_PER_BYTE).max(STEPS_FOR_ANY_FILE) / STEPS_PER_CHECK as u64) as i64;
        let left = Arc::new(AtomicI64::new(checks));
        let counted = left.clone();
        db.progress_handler(STEPS_PER_CHECK, Some(move || counted.fetch_sub(1, Ordering::Relaxed) <= 0))?;
        // No stored value is longer than its file. The margin is for tiles that gain labels.
        let longest = file_bytes.saturating_add(MAX_INFLATED_BYTES as u64);
        db.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest.try_into().unwrap_or(i32::MAX))?;
        Ok(Budget { checks, left })
    }

    pub fn renew(&self) {
        self.left.store(self.checks, Ordering::Relaxed);
    }
}
