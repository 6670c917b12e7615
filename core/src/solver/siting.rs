//! Where a place lies, for a caller that checks its input.

use super::Solver;

impl Solver<'_> {
    /// Whether a place lies in the region or on its boundary.
    pub fn in_region(&self, place: [f64; 2]) -> bool {
        self.in_frame(place).is_some_and(|at| self.model.holds(at))
    }

    /// Whether a place lies in the region and in no exclusion zone, as a candidate must.
    pub fn may_stand(&self, place: [f64; 2]) -> bool {
        self.in_region(place) && self.model.allows_site(place)
    }
}
