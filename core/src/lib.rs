//! How many terminals, where, serving whom, at what cost?
//!
//! This is the method of Ouyang and Daganzo, *Discretization and Validation of the Continuum
//! Approximation Scheme for Terminal System Design* (Transportation Science), with a refinement
//! under the true cost. It needs no `std`, no heap and no floating-point unit, and the same problem
//! and seed give the same bits everywhere.
//!
//! A [`Solver`] takes a [`Problem`] through five stages:
//!
//! 1. The **estimate** gives the ideal influence area A*(x), and from it N* and Z_C*.
//! 2. **Disks** of that size push each other apart until none overlaps. Their centres are the
//!    terminals.
//! 3. The **partition** gives each place to the terminal of least distance / radius.
//! 4. The **cost** Z_D of that design is summed over a fine grid, or over the customers.
//! 5. The **refinement** moves, opens and closes terminals while that lowers the true cost.
//!
//! ```
//! use catchment_core::{Costs, Daganzo, Demand, Problem, Region, Settings, Solver, words_needed};
//!
//! // The paper's first scenario: even demand in a square, with a depot at one corner.
//! let square = [[0.0, 0.0], [5.0, 0.0], [5.0, 5.0], [0.0, 5.0]];
//! let mut problem = Problem::new(Region::polygon(&square), Demand::density(&1.0));
//! problem.depots = &[[0.0, 0.0]];
//! problem.costs = Costs::daganzo(Daganzo::UNIT);
//!
//! let settings = Settings::new(1);
//! let mut storage = vec![0; words_needed(&problem, &settings)?];
//! let mut solver = Solver::new(&problem, &settings, &mut storage)?;
//! assert_eq!(solver.estimate().terminals.round(), 7.0);
//!
//! while solver.step().is_none() {
//!     // Between steps, read the disks, set k, or move a terminal.
//! }
//! let disks = solver.disk_cost().expect("the disks came to rest");
//! assert!(solver.price().total < disks.total);
//! assert!(solver.terminals().any(|terminal| terminal.direct));
//! # Ok::<(), catchment_core::Error>(())
//! ```
//!
//! # Layers
//!
//! The source is in layers, and a module imports only those on earlier rows.
//!
//! | Modules | Hold |
//! |---|---|
//! | `features`, `tuning`, `arithmetic`, `error`, `random` | Constants, with how each tuned one was chosen; roots and divisions; errors; the seeded generator. |
//! | `storage`, `problem`, `settings` | Typed tables over the caller's words; the problem and settings as plain data. |
//! | `geometry` | The integer frame, polygons, and the spatial index. |
//! | `model`, `kernel` | The problem indexed in that frame, with A*(x) and the grid; the vector loops. |
//! | `workers`, `estimate`, `design` | Threads lent by a host; stage 1; the table of terminals. |
//! | `disks`, `partition` | Stages 2 and 3. |
//! | `cost` | Stage 4. |
//! | `refine` | Stage 5: a `sample` of the demand, one `trial` of a move, and the `search` over trials. |
//! | `frugal` | Stage 5 in the least memory, in steps short enough for a control loop. |
//! | `limits` | Trials under a distance limit or a capacity, behind hooks that `refine` declares. |
//! | `input`, `solver` | The public [`Problem`] and [`Solver`]. |
//!
//! # Scope
//!
//! Distances are straight, along a street grid, or along great circles: there is no road network.
//! Demand is known and the same in every period, and there is one tier of terminals.
//!
//! The feature `serde` derives `Serialize` and `Deserialize` for settings and results, without
//! `alloc`. The default features each add a kind of problem, and firmware may turn them off.
#![no_std]

#[cfg(test)]
extern crate std;

mod arithmetic;
mod cost;
mod design;
mod disks;
mod error;
mod estimate;
mod features;
mod frugal;
mod geometry;
mod input;
mod kernel;
mod limits;
mod model;
mod partition;
mod problem;
mod random;
mod refine;
mod settings;
mod solver;
mod storage;
mod tuning;
#[doc(hidden)]
pub mod workers;

#[doc(hidden)]
pub use arithmetic::arc;
pub use cost::{Conditions, Cost, Delivery};
pub use design::{Rule, Site};
pub use error::{EditError, Error, MAX_TERMINALS};
pub use estimate::{TourRates, TourShare, Vehicle};
pub use input::{Demand, Limits, Problem};
pub use model::Estimate;
pub use problem::{CostModel, Costs, Daganzo, Field, Metric, Region};
pub use settings::{Method, Settings, StepRule};
#[doc(hidden)]
pub use solver::Snapshot;
pub use solver::{
    Limit, Progress, Proof, Service, Shortfall, Solver, Stage, Start, Stop, Terminal, words_needed,
};
pub use storage::Storage;

/// Rises whenever a release changes the digest of any run. Runs replay only within one revision.
pub const ENGINE_REVISION: u32 = 4;
