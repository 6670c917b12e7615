//! What a C program can read from a solver, between any two steps.

use catchment_core::{Cost, Limit, Stage, Stop};

use crate::pointer::{self, fill, growing, put};
use crate::problem::CatchmentPoint;
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, status};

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
}
growing!(CatchmentProgress, refined);

/// A terminal and its disk.
#[repr(C)]
pub struct CatchmentTerminal {
    size: usize,
    /// 1 if it stands at a depot, so that its customers get direct delivery.
    direct: u32,
    at: CatchmentPoint,
    radius: f64,
    /// The inbound cost of one more unit of demand, once the design is refined.
    surcharge: f64,
}
growing!(CatchmentTerminal, surcharge);

/// A cost per period, and its terms.
#[repr(C)]
pub struct CatchmentCost {
    size: usize,
    total: f64,
    terminal: f64,
    inbound: f64,
    outbound: f64,
    inventory: f64,
}
growing!(CatchmentCost, inventory);

/// What a terminal serves.
#[repr(C)]
pub struct CatchmentService {
    size: usize,
    demand: f64,
    area: f64,
    mean_distance: f64,
    max_distance: f64,
    /// Its part of the total cost.
    cost: f64,
}
growing!(CatchmentService, cost);

/// Reads where the run stands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_progress(
    solver: *mut CatchmentSolver,
    progress: *mut CatchmentProgress,
) -> CatchmentStatus {
    status(|| {
        // SAFETY: the caller keeps the header's rules.
        let solver = &unsafe { CatchmentSolver::open(solver) }?.solver;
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
        };
        // SAFETY: as above.
        unsafe { fill(progress, &read) }
    })
}

/// Reads one terminal. Indexes may change when a terminal closes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_terminal(
    solver: *mut CatchmentSolver,
    index: u32,
    terminal: *mut CatchmentTerminal,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let read = CatchmentSolver::open(solver)?.solver.terminal(index);
        let read = read.ok_or(CatchmentStatus::NoSuchTerminal)?;
        let (direct, at) = (read.direct.into(), read.at.into());
        let (radius, surcharge) = (read.radius, read.surcharge);
        fill(terminal, &CatchmentTerminal { size: 0, direct, at, radius, surcharge })
    })
}

/// Reads the true cost of the design as it stands. It tessellates the region, unless nothing has
/// changed since it last did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_cost(
    solver: *mut CatchmentSolver,
    cost: *mut CatchmentCost,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let Cost { total, terminal, inbound, outbound, inventory, .. } =
            CatchmentSolver::open(solver)?.solver.price();
        fill(cost, &CatchmentCost { size: 0, total, terminal, inbound, outbound, inventory })
    })
}

/// Reads what one terminal serves. It tessellates the region as `catchment_cost` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_service(
    solver: *mut CatchmentSolver,
    index: u32,
    service: *mut CatchmentService,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let read = CatchmentSolver::open(solver)?.solver.service(index);
        let read = read.ok_or(CatchmentStatus::NoSuchTerminal)?;
        let (demand, area, cost) = (read.demand, read.area, read.cost.total);
        let (mean_distance, max_distance) = (read.mean_distance, read.max_distance);
        fill(
            service,
            &CatchmentService { size: 0, demand, area, mean_distance, max_distance, cost },
        )
    })
}

/// Finds the index of the terminal that serves a place. Where a limit binds,
/// `catchment_assignments` has the last word on a customer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_serving(
    solver: *mut CatchmentSolver,
    x: f64,
    y: f64,
    terminal: *mut u32,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let serving = CatchmentSolver::open(solver)?.solver.serving([x, y]);
        put(terminal, serving.ok_or(CatchmentStatus::Invalid)?)
    })
}

/// Writes the index of each customer's terminal to an array with room for `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_assignments(
    solver: *mut CatchmentSolver,
    terminals: *mut u32,
    count: usize,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules, and the array has room for every customer.
    status(|| unsafe {
        let open = CatchmentSolver::open(solver)?;
        pointer::check(terminals)?;
        if count < open.customers {
            return Err(CatchmentStatus::Short);
        }
        open.solver.deliveries(|delivery| {
            if let Some(customer) = delivery.customer {
                terminals.add(customer as usize).write(delivery.terminal);
            }
        });
        Ok(())
    })
}

/// Says whether the design meets `max_distance` and `capacity`. A run ends well even if it does
/// not, so call this whenever either is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_check_limits(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| match unsafe { CatchmentSolver::open(solver) }?.solver.shortfalls().next() {
        None => Ok(()),
        Some(short) if short.limit == Limit::Capacity => Err(CatchmentStatus::OverCapacity),
        Some(_) => Err(CatchmentStatus::OverDistance),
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
    status(|| unsafe { put(digest, CatchmentSolver::open(solver)?.solver.digest()) })
}
