//! Sizes a solver's memory, and lays the solver out in it.

use core::ffi::c_void;
use core::{ptr, slice};

use catchment_core::{Error, Settings, Start, words_needed};

use crate::callbacks::Callbacks;
use crate::pointer;
use crate::problem::CatchmentProblem;
use crate::refusal::CatchmentRefusal;
use crate::settings::CatchmentSettings;
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, Outcome, running, status};

/// A solver's memory must be aligned to this, as that from `malloc` is.
pub const CATCHMENT_ALIGNMENT: usize = 8;

/// The front of the caller's memory. The solver's words follow it.
#[repr(C, align(8))]
struct Head {
    solver: CatchmentSolver,
    callbacks: Callbacks,
}
const _: () = assert!(align_of::<Head>() == CATCHMENT_ALIGNMENT);

fn bytes_for(words: u64) -> u64 {
    size_of::<Head>() as u64 + 4 * words
}

/// Passes a result on, and describes it to a caller who asked.
unsafe fn explain<T>(result: Result<T, Error>, refusal: *mut CatchmentRefusal) -> Outcome<T> {
    if !refusal.is_null() {
        let why = CatchmentRefusal::of(result.as_ref().err().copied(), size_of::<Head>());
        // SAFETY: promised by the caller.
        unsafe { pointer::fill(refusal, &why)? };
    }
    Ok(result?)
}

/// Finds the memory that `catchment_create` needs. `refusal` may be null.
///
/// Without `max_terminals` it allows for an estimate of 1,000 terminals. If that is too few,
/// `catchment_create` says how much it needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_bytes_needed(
    problem: *const CatchmentProblem,
    settings: *const CatchmentSettings,
    bytes: *mut usize,
    refusal: *mut CatchmentRefusal,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        explain(Ok(()), refusal)?;
        let (stated, settings) = (pointer::read(problem)?, pointer::read(settings)?.settings()?);
        let words =
            explain(words_needed(&stated.problem(&stated.callbacks())?, &settings), refusal)?;
        let needed = usize::try_from(bytes_for(words as u64));
        pointer::put(bytes, needed.map_err(|_| CatchmentStatus::Short)?)
    })
}

/// Checks a problem, makes the estimate and sets the disks down, in `bytes` of `memory`.
/// `refusal` may be null.
///
/// The memory must not move while the solver is in use. There is nothing to destroy: free or reuse
/// it at any time. On failure `*solver` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_create(
    problem: *const CatchmentProblem,
    settings: *const CatchmentSettings,
    memory: *mut c_void,
    bytes: usize,
    solver: *mut *mut CatchmentSolver,
    refusal: *mut CatchmentRefusal,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let handle = lay_out(problem, settings, memory, bytes, solver, refusal)?;
        let start = &mut CatchmentSolver::open(handle)?.start;
        loop {
            match start.step() {
                Ok(None) => {}
                Ok(Some(_)) => return pointer::put(solver, handle),
                Err(error) => {
                    // Unseals it.
                    memory.cast::<u8>().write_bytes(0, size_of::<Head>());
                    return explain(Err(error), refusal);
                }
            }
        }
    })
}

/// As `catchment_create`, but does no work yet: the first calls of `catchment_step` check the
/// problem and make the estimate, in bounded steps, and one of them may refuse it. Until they have
/// done, the other calls return `CATCHMENT_STATUS_STARTING`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_start(
    problem: *const CatchmentProblem,
    settings: *const CatchmentSettings,
    memory: *mut c_void,
    bytes: usize,
    solver: *mut *mut CatchmentSolver,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        pointer::put(solver, lay_out(problem, settings, memory, bytes, solver, ptr::null_mut())?)
    })
}

/// Takes one step of a start alone, as `catchment_step` does, and describes a refusal. `refusal`
/// may be null. Returns `CATCHMENT_STATUS_RUNNING` until the solver has started.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_start_step(
    solver: *mut CatchmentSolver,
    refusal: *mut CatchmentRefusal,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    running(|| unsafe {
        Ok(explain(CatchmentSolver::open(solver)?.start.step(), refusal)?.is_some())
    })
}

/// Puts a solver that is yet to start in the caller's memory. `*solver` is left null.
#[inline(never)]
unsafe fn lay_out(
    problem: *const CatchmentProblem,
    settings: *const CatchmentSettings,
    memory: *mut c_void,
    bytes: usize,
    solver: *mut *mut CatchmentSolver,
    refusal: *mut CatchmentRefusal,
) -> Outcome<*mut CatchmentSolver> {
    // SAFETY: the caller keeps the header's rules. The solver borrows the callbacks and the words,
    // and neither overlaps it.
    unsafe {
        pointer::put(solver, ptr::null_mut())?;
        explain(Ok(()), refusal)?;
        let (stated, settings) = (pointer::read(problem)?, pointer::read(settings)?.settings()?);
        let head = memory.cast::<Head>();
        pointer::check(head)?;
        pointer::check_array(memory.cast::<u8>(), bytes)?;
        let Some(word_bytes) = bytes.checked_sub(size_of::<Head>()) else {
            return Err(refuse_short(&stated, &settings, refusal));
        };
        // Rust may not borrow memory that was never written. This also unseals an earlier solver.
        memory.cast::<u8>().write_bytes(0, bytes);
        let words = slice::from_raw_parts_mut(head.add(1).cast::<u32>(), word_bytes / 4);
        (&raw mut (*head).callbacks).write(stated.callbacks());
        let problem = stated.problem(&(*head).callbacks)?;
        let handle = &raw mut (*head).solver;
        CatchmentSolver::install(
            handle,
            Start::new(&problem, &settings, words),
            stated.customer_count(),
        );
        Ok(handle)
    }
}

/// With no words at all a start fails at once, and names the size that it needs.
#[inline(never)]
unsafe fn refuse_short(
    stated: &CatchmentProblem,
    settings: &Settings,
    refusal: *mut CatchmentRefusal,
) -> CatchmentStatus {
    let callbacks = stated.callbacks();
    // SAFETY: promised by the caller.
    let refused = unsafe {
        stated.problem(&callbacks).and_then(|problem| {
            explain(Start::new(&problem, settings, &mut []).step().map(drop), refusal)
        })
    };
    refused.err().unwrap_or(CatchmentStatus::Short)
}
