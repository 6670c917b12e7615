//! Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe, *Slack
//! Induction by String Removals for Vehicle Routing Problems* (Transportation Science, 2020).

mod annealer;
mod penalties;
mod recreate;
mod routes;
mod ruin;
mod search;

pub(crate) use annealer::{Annealer, Cooling, Entrant};
