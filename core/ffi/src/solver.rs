//! The solver behind a handle, and the calls that move it on.

use catchment_core::{ENGINE_REVISION, Solver, Stop};

use crate::pointer;
use crate::status::{CatchmentStatus, Outcome, status};

/// A solver, inside the memory that `catchment_create` was given.
pub struct CatchmentSolver {
    seal: usize,
    pub(crate) customers: usize,
    pub(crate) solver: Solver<'static>,
}

/// A solver points into its own memory, so the mark that it is there depends on its address.
fn seal(handle: *const CatchmentSolver) -> usize {
    handle.addr() ^ 0x6361_7463
}

impl CatchmentSolver {
    /// `handle` must be valid for writes.
    pub(crate) unsafe fn install(handle: *mut Self, solver: Solver<'static>, customers: usize) {
        // SAFETY: promised by the caller.
        unsafe { handle.write(Self { seal: seal(handle), customers, solver }) };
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
}

fn stepped(stop: Outcome<Option<Stop>>) -> CatchmentStatus {
    match stop {
        Ok(None) => CatchmentStatus::Running,
        Ok(Some(_)) => CatchmentStatus::Ok,
        Err(failure) => failure,
    }
}

/// Takes one bounded step. Returns `CATCHMENT_STATUS_RUNNING` until the run has ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_step(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    stepped(unsafe { CatchmentSolver::open(solver) }.map(|open| open.solver.step()))
}

/// As `catchment_step`, but ends with the disk design. A program that calls only this does not
/// link the refinement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_step_paper(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    stepped(unsafe { CatchmentSolver::open(solver) }.map(|open| open.solver.step_paper()))
}

/// Sets k, from 0.1 to 1e7, and goes back to the disks from wherever the terminals stand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_set_k(solver: *mut CatchmentSolver, k: f64) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| Ok(unsafe { CatchmentSolver::open(solver) }?.solver.set_k(k)?))
}

/// Holds k where it is if `rises` is zero. Otherwise k rises by itself, as it does at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_set_auto_k(
    solver: *mut CatchmentSolver,
    rises: u32,
) -> CatchmentStatus {
    status(|| {
        // SAFETY: the caller keeps the header's rules.
        unsafe { CatchmentSolver::open(solver) }.map(|open| open.solver.set_auto_k(rises != 0))
    })
}

/// Rises whenever a release changes the digest of any run.
#[unsafe(no_mangle)]
pub extern "C" fn catchment_engine_revision() -> u32 {
    ENGINE_REVISION
}
