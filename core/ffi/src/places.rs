//! What a solver can say of a place, and who serves it.

use core::ffi::c_void;

use crate::pointer::{self, fill, growing, put};
use crate::problem::CatchmentPoint;
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, status};

/// What is known of a place.
#[repr(C)]
pub struct CatchmentPlace {
    size: usize,
    /// 1 if it lies in the region or on its boundary.
    in_region: u32,
    /// 1 if it also lies in no exclusion zone.
    may_stand: u32,
    /// The density, smoothed if the demand is customers.
    density: f64,
    /// A*.
    ideal_area: f64,
}
growing!(CatchmentPlace, ideal_area);

/// A customer or a cell of a density's grid, and how it is served.
#[repr(C)]
pub struct CatchmentDelivery {
    size: usize,
    /// Its index if it is a customer, and otherwise `UINT32_MAX`.
    customer: u32,
    terminal: u32,
    at: CatchmentPoint,
    demand: f64,
    /// The distance travelled from its terminal.
    distance: f64,
}

/// Is shown a delivery, which lasts only for the call.
pub type CatchmentVisitor =
    Option<unsafe extern "C" fn(context: *mut c_void, delivery: *const CatchmentDelivery)>;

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
        let serving = CatchmentSolver::started(solver)?.serving([x, y]);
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
        let customers = CatchmentSolver::open(solver)?.customers;
        pointer::check(terminals)?;
        if count < customers {
            return Err(CatchmentStatus::Short);
        }
        CatchmentSolver::started(solver)?.deliveries(|delivery| {
            if let Some(customer) = delivery.customer {
                terminals.add(customer as usize).write(delivery.terminal);
            }
        });
        Ok(())
    })
}

/// Shows `visit` every customer, or every cell of the grid on which a density is priced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_deliveries(
    solver: *mut CatchmentSolver,
    visit: CatchmentVisitor,
    context: *mut c_void,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let visit = visit.ok_or(CatchmentStatus::Null)?;
        CatchmentSolver::started(solver)?.deliveries(|read| {
            let delivery = CatchmentDelivery {
                size: size_of::<CatchmentDelivery>(),
                customer: read.customer.unwrap_or(u32::MAX),
                terminal: read.terminal,
                at: read.at.into(),
                demand: read.demand,
                distance: read.distance,
            };
            visit(context, &raw const delivery);
        });
        Ok(())
    })
}

/// Reads what is known of the place (x, y).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_place(
    solver: *mut CatchmentSolver,
    x: f64,
    y: f64,
    place: *mut CatchmentPlace,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let (solver, at) = (CatchmentSolver::started(solver)?, [x, y]);
        let (density, ideal_area) =
            solver.density(at).zip(solver.ideal_area(at)).ok_or(CatchmentStatus::Invalid)?;
        let (in_region, may_stand) = (solver.in_region(at).into(), solver.may_stand(at).into());
        fill(place, &CatchmentPlace { size: 0, in_region, may_stand, density, ideal_area })
    })
}

/// Finds the distance travelled between two places.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_distance(
    solver: *mut CatchmentSolver,
    from: CatchmentPoint,
    to: CatchmentPoint,
    distance: *mut f64,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        put(distance, CatchmentSolver::started(solver)?.distance([from.x, from.y], [to.x, to.y]))
    })
}
