//! The solver behind a handle, and the calls that move it on.

use catchment_core::{ENGINE_REVISION, Solver, Start, Stop};

use crate::pointer;
use crate::status::{CatchmentStatus, Outcome, running};

/// A solver, inside the memory that `catchment_create` was given.
pub struct CatchmentSolver {
    seal: usize,
    pub(crate) customers: usize,
    pub(crate) start: Start<'static>,
}

/// A solver points into its own memory, so the mark that it is there depends on its address.
fn seal(handle: *const CatchmentSolver) -> usize {
    handle.addr() ^ 0x6361_7463
}

impl CatchmentSolver {
    /// `handle` must be valid for writes.
    #[inline(always)]
    pub(crate) unsafe fn install(handle: *mut Self, start: Start<'static>, customers: usize) {
        // SAFETY: promised by the caller.
        unsafe { handle.write(Self { seal: seal(handle), customers, start }) };
    }

    /// A handle that is aligned and not null must point into memory that once held a solver.
    pub(crate) unsafe fn open<'a>(handle: *mut Self) -> Outcome<&'a mut Self> {
        pointer::check(handle)?;
        // SAFETY: checked above and promised by the caller, and the seal shows that it is whole.
        unsafe {
            let sealed = (&raw const (*handle).seal).read() == seal(handle);
            if sealed { Ok(&mut *handle) } else { Err(CatchmentStatus::NoSolver) }
        }
    }

    /// As [`Self::open`], for a solver that has started.
    pub(crate) unsafe fn started<'a>(handle: *mut Self) -> Outcome<&'a mut Solver<'static>> {
        // SAFETY: promised by the caller.
        unsafe { Self::open(handle) }?.start.solver().ok_or(CatchmentStatus::Starting)
    }

    /// Takes a step of the start if that is due, and otherwise the given one.
    #[inline(always)]
    fn step(&mut self, step: impl FnOnce(&mut Solver<'static>) -> Option<Stop>) -> Outcome<bool> {
        match self.start.solver() {
            Some(solver) => Ok(step(solver).is_some()),
            None => Ok(self.start.step().map(|_| false)?),
        }
    }
}

/// Takes one bounded step. Returns `CATCHMENT_STATUS_RUNNING` until the run has ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_step(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    running(|| unsafe { CatchmentSolver::open(solver) }?.step(Solver::step))
}

/// As `catchment_step`, but ends with the disk design. A program that calls only this does not
/// link the refinement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_step_paper(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    running(|| unsafe { CatchmentSolver::open(solver) }?.step(Solver::step_paper))
}

/// Rises whenever a release changes the digest of any run.
#[unsafe(no_mangle)]
pub extern "C" fn catchment_engine_revision() -> u32 {
    ENGINE_REVISION
}
