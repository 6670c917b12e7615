//! The interface through which a host lends the solver its threads and vector units.

pub use crate::kernel::{LimitPass, Pass, Portable, Simd};

/// Runs the solver's independent jobs. No implementation may change a result.
pub trait Workers: Sync {
    /// Calls `job` once for each run of `size` words, with the run's index, in any order.
    fn each(&self, words: &mut [u32], size: usize, job: &(dyn Fn(u32, &mut [u32]) + Sync)) {
        let (mut rest, mut index) = (words, 0);
        while !rest.is_empty() {
            let length = size.min(rest.len());
            let (run, later) = rest.split_at_mut_checked(length).unwrap_or_default();
            job(index, run);
            (rest, index) = (later, index + 1);
        }
    }

    /// Calls [`Pass::run`].
    fn pass(&self, pass: &mut Pass<'_, '_>) {
        pass.run_plain();
    }

    /// Calls [`LimitPass::run`].
    fn limit_pass(&self, limit_pass: &mut LimitPass<'_>) {
        limit_pass.run_plain();
    }
}

/// One thread, and the square root of `libm`.
pub(crate) struct SingleThread;

impl Workers for SingleThread {}
