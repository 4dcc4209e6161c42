//! How far a long job has come, shared with whoever shows it or cancels it.

use super::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// Lent to a long job, so that another thread can show how far it has come, or cancel it.
#[derive(Debug, Default)]
pub struct Progress {
    stages: Mutex<Vec<(&'static str, Instant)>>,
    done: AtomicUsize,
    total: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// Starts a stage of `total` steps, or fails if the job was cancelled.
    pub(crate) fn stage(&self, name: &'static str, total: usize) -> Result<()> {
        self.stages().push((name, Instant::now()));
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
        self.advance(0)
    }

    /// Counts steps as done, or fails if the job was cancelled.
    pub(crate) fn advance(&self, steps: usize) -> Result<()> {
        self.done.fetch_add(steps, Relaxed);
        if self.cancelled.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// The current stage and the share of it that is done.
    pub fn now(&self) -> (&'static str, f32) {
        let share = self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32;
        (self.stages().last().map_or("Starting", |stage| stage.0), share.min(1.0))
    }

    /// Makes the job end soon, with an error of the kind [`ErrorKind::Cancelled`](crate::ErrorKind).
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Each stage so far, with its start.
    pub(crate) fn stages(&self) -> MutexGuard<'_, Vec<(&'static str, Instant)>> {
        self.stages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
