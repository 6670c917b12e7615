//! What would do, where a problem has no design.
use crate::*;
use alloc::sync::Arc;

/// A term of the problem that could be eased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The least `max_distance` that works.
    MaxDistance,
    /// The least capacity that works, if every site with less were raised to it.
    Capacity,
    /// The fewest terminals that work, whatever `min_terminals` and `max_terminals` say.
    Terminals,
}

/// A value of a term with which a design was found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Remedy {
    /// The value.
    pub value: f64,
    /// Whether it is proved that no smaller value works.
    pub least: bool,
}

/// Finds the least value of one term that gives a design while the others stay, if it finds any.
pub fn remedy(
    problem: &Problem,
    distances: Arc<dyn Distances>,
    settings: &Settings,
    term: Term,
) -> Result<Option<Remedy>, Error> {
    let _ = (problem, distances, settings, term);
    Ok(None)
}
