//! What a design costs, and whether it meets its limits and the theorem's conditions.

use catchment_core::{Cost, Limit, Proof};

use crate::pointer::{fill, growing, put};
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, running, status};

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

/// By how much a design misses each condition of the paper's theorem. Up to 0.01 counts as met.
#[repr(C)]
pub struct CatchmentConditions {
    size: usize,
    centroid: f64,
    even_density: f64,
    concave_inbound: f64,
    convex_outbound: f64,
    increasing_outbound: f64,
    far_from_depot: f64,
}
growing!(CatchmentConditions, far_from_depot);

/// Why no design can meet a limit.
#[repr(u32)]
pub enum CatchmentProof {
    /// There is no proof, so a design may exist that the search did not find.
    None = 0,
    /// This customer alone has more demand than the capacity.
    CustomerTooLarge = 1,
    /// No terminal may stand within the distance of this customer.
    OutOfReach = 2,
    /// It takes at least this many terminals, which is more than there may be.
    NeedsTerminals = 3,
}

/// How far a design is from meeting a limit. All is zero if it meets it.
#[repr(C)]
pub struct CatchmentShortfall {
    size: usize,
    proof: CatchmentProof,
    /// The customer, or the number of terminals, that the proof speaks of.
    subject: u32,
    /// The demand that lies beyond the distance, or that is carried above the capacity.
    demand: f64,
    /// The greatest distance, or the greatest throughput.
    worst: f64,
}
growing!(CatchmentShortfall, worst);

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
            CatchmentSolver::started(solver)?.price();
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
        let read = CatchmentSolver::started(solver)?.service(index);
        let read = read.ok_or(CatchmentStatus::NoSuchTerminal)?;
        let (demand, area, cost) = (read.demand, read.area, read.cost.total);
        let (mean_distance, max_distance) = (read.mean_distance, read.max_distance);
        fill(
            service,
            &CatchmentService { size: 0, demand, area, mean_distance, max_distance, cost },
        )
    })
}

/// Takes one bounded step of the tessellation that `catchment_cost` would do at once. Returns
/// `CATCHMENT_STATUS_RUNNING` until the cost is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_price_step(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    running(|| unsafe { Ok(CatchmentSolver::started(solver)?.price_step().is_some()) })
}

/// Reads how far the cost may be from the exact integral: its change on a grid half as fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_price_error(
    solver: *mut CatchmentSolver,
    error: *mut f64,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe { put(error, CatchmentSolver::started(solver)?.price_error()) })
}

/// Reads how nearly the design meets the conditions of the paper's theorem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_conditions(
    solver: *mut CatchmentSolver,
    conditions: *mut CatchmentConditions,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let read = CatchmentSolver::started(solver)?.conditions();
        fill(
            conditions,
            &CatchmentConditions {
                size: 0,
                centroid: read.centroid,
                even_density: read.even_density,
                concave_inbound: read.concave_inbound,
                convex_outbound: read.convex_outbound,
                increasing_outbound: read.increasing_outbound,
                far_from_depot: read.far_from_depot,
            },
        )
    })
}

/// Says whether the design meets `max_distance` and `capacity`. A run ends well even if it does
/// not, so call this whenever either is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_check_limits(solver: *mut CatchmentSolver) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| match unsafe { CatchmentSolver::started(solver) }?.shortfalls().next() {
        None => Ok(()),
        Some(short) if short.limit == Limit::Capacity => Err(CatchmentStatus::OverCapacity),
        Some(_) => Err(CatchmentStatus::OverDistance),
    })
}

/// Reads how far the design is from meeting `max_distance`, and from meeting `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_shortfalls(
    solver: *mut CatchmentSolver,
    distance: *mut CatchmentShortfall,
    capacity: *mut CatchmentShortfall,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let met = || CatchmentShortfall {
            size: 0,
            proof: CatchmentProof::None,
            subject: 0,
            demand: 0.0,
            worst: 0.0,
        };
        let (mut of_distance, mut of_capacity) = (met(), met());
        for short in CatchmentSolver::started(solver)?.shortfalls() {
            let read =
                if short.limit == Limit::Capacity { &mut of_capacity } else { &mut of_distance };
            (read.demand, read.worst) = (short.demand, short.worst);
            (read.proof, read.subject) = match short.proof {
                Some(Proof::CustomerTooLarge(customer)) => {
                    (CatchmentProof::CustomerTooLarge, customer)
                }
                Some(Proof::OutOfReach(customer)) => (CatchmentProof::OutOfReach, customer),
                Some(Proof::NeedsTerminals(count)) => (CatchmentProof::NeedsTerminals, count),
                _ => (CatchmentProof::None, 0),
            };
        }
        fill(distance, &of_distance).and(fill(capacity, &of_capacity))
    })
}
