//! Work off the main thread.

use super::app::App;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError, channel};
use std::time::Duration;

/// Makes the idle window draw a frame.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

/// What a finished job does to the app.
pub(super) type Outcome = Box<dyn FnOnce(&mut App) + Send>;

pub(super) fn outcome(apply: impl FnOnce(&mut App) + Send + 'static) -> Result<Outcome> {
    Ok(Box::new(apply))
}

/// A new job makes a running one of its kind stale, unless they save or survey.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Load,
    /// Its result is for the scene that is shown now.
    Check,
    Paint,
    /// Validation and contacts, which run by themselves and unannounced.
    Survey,
    Edit,
    Slice,
    Save,
    Dialog,
}

/// Dropping a job cancels it and discards its result.
pub(super) struct Job {
    pub kind: Kind,
    pub title: String,
    pub progress: Arc<Progress>,
    result: Receiver<Result<Outcome>>,
}

impl Job {
    pub fn start(
        kind: Kind,
        title: String,
        wake: Waker,
        work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static,
    ) -> Self {
        let ((sender, result), (running, ended), progress) =
            (channel(), channel::<()>(), Arc::new(Progress::default()));
        let shared = progress.clone();
        std::thread::spawn(move || {
            let _running = running;
            // A job has threads of its own, so that the window never queues behind it.
            let pool = rayon::ThreadPoolBuilder::new().build().map_err(Error::request);
            let sender = sender;
            let _ = sender.send(pool.and_then(|pool| pool.install(|| work(&shared))));
        });
        std::thread::spawn(move || {
            let pause =
                if kind == Kind::Dialog { Duration::from_secs(3600) } else { Duration::from_millis(150) };
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                wake();
            }
            wake();
        });
        Self { kind, title, progress, result }
    }

    pub fn poll(&self) -> Option<Result<Outcome>> {
        match self.result.try_recv() {
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Error::request(format!("{} stopped on a bug in lccview", self.title))))
            }
            Ok(result) => Some(result),
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
