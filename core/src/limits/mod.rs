//! Trials under a distance limit or a capacity.
//!
//! A place can no longer simply choose its cheapest terminal, so a trial keeps a table of who
//! serves whom. A broken limit is priced above anything that breaking it could save. The search
//! therefore first repairs the design, and then never breaks it again.

mod assignment;
mod balance;
mod capacity;
mod cover;
mod descent;
mod hooks;
mod locate;
mod pattern_search;
mod queue;
mod reassign;
mod review;
mod totals;

pub(crate) use hooks::LIMIT_HOOKS;
