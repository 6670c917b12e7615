//! Gives the core this machine's threads and vector units. Neither changes a result.

use std::time::{Duration, Instant};

use catchment_core::workers::{LimitPass, Pass, Workers};
use rayon::Yield;
use rayon::prelude::*;

use crate::vectors;

/// For this long a second thread polls for work and does not sleep. A virtual machine often wakes a
/// sleeping thread on the waker's own core, and a small problem is solved before it has moved.
const SPIN_WAIT: Duration = Duration::from_millis(20);

/// Sets the number of threads, once, before any work. `None` is one for each core. If the caller
/// `takes_part`, it is one of them.
pub fn set_threads(threads: Option<u32>, takes_part: bool) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0) as usize);
    // If no thread can be started, the work is done on the calling one.
    let built = if takes_part { pool.use_current_thread() } else { pool }.build_global();
    if takes_part && built.is_ok() {
        let start = Instant::now();
        rayon::spawn_broadcast(move |thread| {
            while thread.index() == 1 && start.elapsed() < SPIN_WAIT {
                if rayon::yield_now() != Some(Yield::Executed) {
                    std::thread::yield_now();
                }
            }
        });
    }
}

/// Does `work` on one of the pool's threads. A step is so short that handing each of its jobs to
/// the pool from outside would take longer than the job.
pub fn in_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::scope(|_| work())
}

pub(crate) struct Host;

impl Workers for Host {
    fn each(&self, words: &mut [u32], size: usize, job: &(dyn Fn(u32, &mut [u32]) + Sync)) {
        if words.len() <= size {
            return words.chunks_mut(size).for_each(|run| job(0, run));
        }
        words
            .par_chunks_mut(size)
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, run)| job(index as u32, run));
    }

    fn pass(&self, pass: &mut Pass<'_, '_>) {
        // The vector form is compiled with this crate, which a debug build does not optimise.
        if cfg!(debug_assertions) { pass.run_plain() } else { vectors::run(pass) }
    }

    fn limit_pass(&self, pass: &mut LimitPass<'_>) {
        if cfg!(debug_assertions) { pass.run_plain() } else { vectors::run(pass) }
    }
}
