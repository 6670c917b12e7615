//! What a C program can read from a solver, between any two steps.

use catchment_core::{Rule, Stage, Stop};

use crate::pointer::{fill, growing, put};
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, status};
use crate::terminal::CatchmentRule;

/// What the next step will do.
#[repr(u32)]
pub enum CatchmentStage {
    Disks = 0,
    Partition = 1,
    Refine = 2,
    Done = 3,
}

/// Why a run ended.
#[repr(u32)]
pub enum CatchmentStop {
    /// It has not.
    None = 0,
    /// No disk overlaps or protrudes by more than the tolerance.
    Equilibrium = 1,
    /// The disks found no equilibrium in the steps that they are allowed.
    StepLimit = 2,
    /// The refinement had found nothing cheaper for a long while.
    Converged = 3,
    /// The refinement used up its effort.
    EffortSpent = 4,
    /// The design was changed by hand.
    Edited = 5,
}

/// Where a run stands.
#[repr(C)]
pub struct CatchmentProgress {
    size: usize,
    stage: CatchmentStage,
    stop: CatchmentStop,
    /// The number of terminals now.
    terminals: u32,
    steps: u64,
    /// The estimate's N*.
    estimate_terminals: f64,
    /// The estimate's Z_C*. It is no bound.
    estimate_cost: f64,
    k: f64,
    /// The worst overlap or protrusion when the disks last moved.
    overlap: f64,
    /// The overlap that counts as none.
    tolerance: f64,
    /// The share of the refinement's effort that is spent.
    refined: f64,
    /// The rule of the partition.
    rule: CatchmentRule,
    /// 1 if limits have overruled the partition: see `catchment_assignments`.
    assigned: u32,
    /// 1 if k rises by itself.
    auto_k: u32,
    /// The steps that moved disks.
    iterations: u32,
    /// The disks that are smaller than k asks, because the region is too narrow.
    squeezed: u32,
    /// The terminals and the cost of the disk design; 0 until there is one.
    disk_terminals: u32,
    disk_cost: f64,
    /// The last step of the disks, or the longest allowed under the adaptive rule.
    step: f64,
    /// The total demand, and the area of the region.
    demand: f64,
    area: f64,
}
growing!(CatchmentProgress, refined);

/// Reads where the run stands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_progress(
    solver: *mut CatchmentSolver,
    progress: *mut CatchmentProgress,
) -> CatchmentStatus {
    status(|| {
        // SAFETY: the caller keeps the header's rules.
        let solver = unsafe { CatchmentSolver::started(solver) }?;
        let (now, estimate) = (solver.progress(), solver.estimate());
        let read = CatchmentProgress {
            size: 0,
            stage: match now.stage {
                Stage::Disks => CatchmentStage::Disks,
                Stage::Partition => CatchmentStage::Partition,
                Stage::Done => CatchmentStage::Done,
                _ => CatchmentStage::Refine,
            },
            stop: match now.stop {
                None => CatchmentStop::None,
                Some(Stop::Equilibrium) => CatchmentStop::Equilibrium,
                Some(Stop::StepLimit) => CatchmentStop::StepLimit,
                Some(Stop::Converged) => CatchmentStop::Converged,
                Some(Stop::Edited) => CatchmentStop::Edited,
                Some(_) => CatchmentStop::EffortSpent,
            },
            terminals: solver.count(),
            steps: now.steps,
            estimate_terminals: estimate.terminals,
            estimate_cost: estimate.cost,
            k: now.k,
            overlap: now.overlap,
            tolerance: now.tolerance,
            refined: now.refined,
            rule: if solver.rule() == Rule::Radius {
                CatchmentRule::Radius
            } else {
                CatchmentRule::Surcharge
            },
            assigned: solver.is_assigned().into(),
            auto_k: now.auto_k.into(),
            iterations: now.iterations,
            squeezed: now.squeezed,
            disk_terminals: solver.disk_count().unwrap_or(0),
            disk_cost: solver.disk_cost().map_or(0.0, |cost| cost.total),
            step: now.step,
            demand: estimate.demand,
            area: estimate.area,
        };
        // SAFETY: as above.
        unsafe { fill(progress, &read) }
    })
}

/// Reads a hash of the design. The same problem, settings and calls give the same one on every
/// target, from C and from Rust.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_digest(
    solver: *mut CatchmentSolver,
    digest: *mut u64,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { put(digest, CatchmentSolver::started(solver)?.digest()) })
}
