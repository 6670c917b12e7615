//! Changes by hand, between any two steps.

use catchment_core::{MAX_TERMINALS, Rule};

use crate::pointer::{self, array, put};
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, status};
use crate::terminal::{CatchmentRule, CatchmentTerminal};

/// Sets k, from 0.1 to 1e7, and goes back to the disks from wherever the terminals stand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_set_k(solver: *mut CatchmentSolver, k: f64) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| Ok(unsafe { CatchmentSolver::started(solver) }?.set_k(k)?))
}

/// Holds k where it is if `rises` is zero. Otherwise k rises by itself, as it does at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_set_auto_k(
    solver: *mut CatchmentSolver,
    rises: u32,
) -> CatchmentStatus {
    status(|| {
        // SAFETY: the caller keeps the header's rules.
        unsafe { CatchmentSolver::started(solver) }.map(|solver| solver.set_auto_k(rises != 0))
    })
}

/// Moves a terminal to the nearest place to (x, y) where it may stand.
///
/// While the disks move, they go on from a changed design. Later, an edit ends the run with the
/// design priced as it stands, and `catchment_refine` takes it up again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_move_terminal(
    solver: *mut CatchmentSolver,
    index: u32,
    x: f64,
    y: f64,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { Ok(CatchmentSolver::started(solver)?.move_terminal(index, [x, y])?) })
}

/// Opens a terminal at the nearest place to (x, y) where it may stand, and writes its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_add_terminal(
    solver: *mut CatchmentSolver,
    x: f64,
    y: f64,
    index: *mut u32,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        pointer::check(index)?;
        put(index, CatchmentSolver::started(solver)?.add_terminal([x, y])?)
    })
}

/// Closes a terminal. Those after it move down by one index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_remove_terminal(
    solver: *mut CatchmentSolver,
    index: u32,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { Ok(CatchmentSolver::started(solver)?.remove_terminal(index)?) })
}

/// Holds a terminal open where it is, or releases it if `pinned` is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_pin_terminal(
    solver: *mut CatchmentSolver,
    index: u32,
    pinned: u32,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { Ok(CatchmentSolver::started(solver)?.pin_terminal(index, pinned != 0)?) })
}

/// Makes the next steps refine the design as it stands, whatever the stage and the method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_refine(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { CatchmentSolver::started(solver).map(|solver| solver.refine()) })
}

/// Replaces the design with `count` terminals that were read from a solver of the same problem, and
/// prices it. `rule` is a `CatchmentRule`. `assigned` is null, or each customer's terminal if the
/// design was `assigned`. The `size` of the first terminal is the stride of the array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_restore(
    solver: *mut CatchmentSolver,
    rule: u32,
    terminals: *const CatchmentTerminal,
    count: usize,
    assigned: *const u32,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let customers = CatchmentSolver::open(solver)?.customers;
        let assigned = array(assigned, if assigned.is_null() { 0 } else { customers })?;
        let rule = match rule {
            code if code == CatchmentRule::Radius as u32 => Rule::Radius,
            code if code == CatchmentRule::Surcharge as u32 => Rule::Surcharge,
            _ => return Err(CatchmentStatus::Invalid),
        };
        let stride = pointer::size(terminals)?;
        let read = |index: usize| pointer::read(terminals.byte_add(index * stride))?.terminal();
        if count > MAX_TERMINALS as usize * 2 {
            return Err(CatchmentStatus::Full);
        }
        (0..count).try_for_each(|index| read(index).map(drop))?;
        let all = (0..count).map(|index| read(index).unwrap_or_default());
        Ok(CatchmentSolver::started(solver)?.restore_from(rule, all, assigned)?)
    })
}
