//! Works on other threads, so that the caller's can show progress and hear Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use catchment_files::job::{self, Observer};
use catchment_study::run::Run;
use pyo3::prelude::*;

use crate::error::refusal;

/// How often the caller's thread takes the GIL while it waits.
const POLL: Duration = Duration::from_millis(100);

/// `_progress.Caller`.
#[derive(FromPyObject)]
pub struct Caller<'py> {
    /// 0 is one for each core.
    threads: usize,
    /// Is given a line that says what is going on.
    show: Bound<'py, PyAny>,
}

#[derive(Default)]
pub struct Progress {
    /// The part of the job, and the activity within it.
    line: Mutex<[String; 2]>,
    shown: AtomicBool,
    abandoned: AtomicBool,
}

impl Progress {
    fn set(&self, index: usize, text: String) {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)[index] = text;
    }

    /// Shows what `activity` gives, and says whether the result is still wanted.
    pub fn report(&self, activity: impl FnOnce() -> String) -> bool {
        if self.shown.swap(false, Relaxed) {
            self.set(1, activity());
        }
        !self.abandoned.load(Relaxed)
    }
}

impl Observer for Progress {
    fn part(&self, name: &str) {
        self.set(0, format!("{name}: "));
    }

    fn go_on(&self, run: &Run) -> bool {
        self.report(|| job::activity(run))
    }
}

impl Caller<'_> {
    /// Does `work` without the GIL. On a signal it returns at once, and `work` ends at its next
    /// step. Each call has its own pool of threads, since a lasting one would not survive a fork.
    pub fn run<T: Send + 'static>(
        &self,
        activity: &str,
        work: impl FnOnce(&Arc<Progress>) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let (progress, (sender, receiver)) = (Arc::<Progress>::default(), mpsc::channel());
        progress.set(1, activity.into());
        let shared = Arc::clone(&progress);
        pool.map_err(refusal)?
            .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&shared)))));
        let outcome = self.wait(receiver, &progress);
        progress.abandoned.store(true, Relaxed);
        outcome?.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn wait<T: Send>(&self, mut receiver: Receiver<T>, progress: &Progress) -> PyResult<T> {
        let py = self.show.py();
        loop {
            let receiver = &mut receiver;
            if let Ok(outcome) = py.detach(move || receiver.recv_timeout(POLL)) {
                return Ok(outcome);
            }
            py.check_signals()?;
            let line = progress.line.lock().unwrap_or_else(PoisonError::into_inner).concat();
            self.show.call1((line,))?;
            progress.shown.store(true, Relaxed);
        }
    }
}
