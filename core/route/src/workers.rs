//! The interface through which a host lends the solver its threads.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// A few milliseconds of work that depends on no other job.
pub type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Runs the solver's jobs. No implementation can change a result.
pub trait Workers {
    /// Calls each job, in any order and on any threads, and returns when all have ended.
    fn run(&self, jobs: Vec<Job<'_>>);
}

/// Runs jobs in turn, on the calling thread.
pub struct SingleThread;

impl Workers for SingleThread {
    fn run(&self, jobs: Vec<Job<'_>>) {
        jobs.into_iter().for_each(|job| job());
    }
}

/// Makes a job of each item.
pub(crate) fn each<T: Send>(
    workers: &dyn Workers,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) + Sync,
) {
    let work = &work;
    workers.run(items.into_iter().map(|item| Box::new(move || work(item)) as Job<'_>).collect());
}
