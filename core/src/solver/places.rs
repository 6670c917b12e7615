//! What a solver can say of a place.

use super::state::Solver;
use crate::geometry::{EDGE, Exact};

impl Solver<'_> {
    /// Whether a place lies in the region or on its boundary.
    pub fn in_region(&self, place: [f64; 2]) -> bool {
        self.in_frame(place).is_some_and(|at| self.model.holds(at))
    }

    /// Whether a place lies in the region and in no exclusion zone, as a candidate must.
    pub fn may_stand(&self, place: [f64; 2]) -> bool {
        self.in_region(place) && self.model.allows_site(place)
    }

    /// The distance travelled between two places.
    pub fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let frame = &self.model.frame;
        frame.distance(frame.to_frame(from), frame.to_frame(to)) * frame.travel
    }

    /// A*(x); `None` if the place is not finite.
    pub fn ideal_area(&self, place: [f64; 2]) -> Option<f64> {
        let side = self.model.ideal_side(self.in_frame(place)?) * self.model.frame.unit;
        Some(side * side)
    }

    /// λ(x), smoothed if the demand is customers; `None` if the place is not finite.
    pub fn density(&self, place: [f64; 2]) -> Option<f64> {
        self.in_frame(place).map(|at| self.model.density(at))
    }

    /// A place in frame units. One far outside is drawn in along its bearing.
    pub(super) fn in_frame(&self, place: [f64; 2]) -> Option<Exact> {
        let [x, y] = self.model.frame.to_frame(place);
        let excess = (x.abs().max(y.abs()) / f64::from(EDGE)).max(1.0);
        (x.is_finite() && y.is_finite()).then(|| [x / excess, y / excess])
    }
}
