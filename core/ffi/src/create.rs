//! Sizes a solver's memory, and lays the solver out in it.

use core::ffi::{c_char, c_void};
use core::{ptr, slice};

use catchment_core::{Error, Solver, words_needed};

use crate::callbacks::Callbacks;
use crate::pointer::{self, growing};
use crate::problem::{CatchmentPoint, CatchmentProblem};
use crate::settings::CatchmentSettings;
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, Outcome, status};

/// A solver's memory must be aligned to this, as that from `malloc` is.
pub const CATCHMENT_ALIGNMENT: usize = 8;

/// The front of the caller's memory. The solver's words follow it.
#[repr(C, align(8))]
struct Head {
    solver: CatchmentSolver,
    callbacks: Callbacks,
}
const _: () = assert!(align_of::<Head>() == CATCHMENT_ALIGNMENT);

/// More on why a problem was refused. What does not apply is zero or empty.
#[repr(C)]
pub struct CatchmentRefusal {
    size: usize,
    /// The field that is out of range.
    field: [c_char; 48],
    /// What it must be.
    must_be: [c_char; 96],
    /// A place where the density or the influence area is no valid number.
    at: CatchmentPoint,
    /// Memory that would be enough.
    bytes: u64,
}
growing!(CatchmentRefusal, bytes);

impl CatchmentRefusal {
    fn of(error: Option<Error>) -> Self {
        let at = CatchmentPoint::default();
        let blank = Self { size: 0, field: text(""), must_be: text(""), at, bytes: 0 };
        match error {
            Some(Error::Storage { words, .. }) => Self { bytes: bytes_for(words), ..blank },
            Some(Error::Invalid { name, must_be, .. }) => {
                Self { field: text(name), must_be: text(must_be), ..blank }
            }
            Some(Error::Density { at, .. } | Error::InfluenceArea { at, .. }) => {
                Self { at: at.into(), ..blank }
            }
            _ => blank,
        }
    }
}

fn text<const N: usize>(words: &str) -> [c_char; N] {
    let mut text = [0; N];
    for (to, byte) in text[..N - 1].iter_mut().zip(words.bytes()) {
        *to = byte as c_char;
    }
    text
}

fn bytes_for(words: u64) -> u64 {
    size_of::<Head>() as u64 + 4 * words
}

/// Passes a result on, and describes it to a caller who asked.
unsafe fn explain<T>(result: Result<T, Error>, refusal: *mut CatchmentRefusal) -> Outcome<T> {
    if !refusal.is_null() {
        // SAFETY: promised by the caller.
        unsafe { pointer::fill(refusal, &CatchmentRefusal::of(result.as_ref().err().copied()))? };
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
    // SAFETY: the caller keeps the header's rules. The solver borrows the callbacks and the words,
    // and neither overlaps it.
    status(|| unsafe {
        pointer::put(solver, ptr::null_mut())?;
        explain(Ok(()), refusal)?;
        let (stated, settings) = (pointer::read(problem)?, pointer::read(settings)?.settings()?);
        let head = memory.cast::<Head>();
        pointer::check(head)?;
        pointer::check_array(memory.cast::<u8>(), bytes)?;
        let Some(word_bytes) = bytes.checked_sub(size_of::<Head>()) else {
            // With no words at all it fails at once, and names the size that it needs.
            let callbacks = stated.callbacks();
            let refused = Solver::new(&stated.problem(&callbacks)?, &settings, &mut []).map(drop);
            return explain(refused, refusal).and(Err(CatchmentStatus::Short));
        };
        // Rust may not borrow memory that was never written. This also unseals an earlier solver.
        memory.cast::<u8>().write_bytes(0, bytes);
        let words = slice::from_raw_parts_mut(head.add(1).cast::<u32>(), word_bytes / 4);
        (&raw mut (*head).callbacks).write(stated.callbacks());
        let problem = stated.problem(&(*head).callbacks)?;
        let made = explain(Solver::new(&problem, &settings, words), refusal)?;
        let handle = &raw mut (*head).solver;
        CatchmentSolver::install(handle, made, stated.customer_count());
        pointer::put(solver, handle)
    })
}
