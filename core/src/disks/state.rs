//! One disk: its radius, and its state between steps.

use crate::arithmetic::sqrt;
use crate::geometry::{Point, round_units};
use crate::model::Model;
use crate::storage::record;

record! {
    /// A disk's state between steps.
    struct Disk {
        /// Its next centre and radius, kept apart from the design while others still read that.
        at: Point,
        radius: i32,
        /// The resultant force, in units of f / [`UNIT_FORCE`].
        force: Point,
        /// The move that would undo its share of each overlap.
        push: Point,
        velocity: Point,
        /// Its worst overlap or protrusion.
        overlap: i32,
        /// Its distance from the boundary is at least this.
        clearance: i32,
        /// 1 if the region is too narrow for it here, so that it is smaller than (4b) asks.
        squeezed: u32,
    }
}

/// The radius of equation (4b). It has a floor, as A* falls to 0 at a depot, and a ceiling, as A*
/// has no bound where there is no demand.
pub(crate) fn ideal_radius(model: &Model<'_>, at: Point, k: f64) -> i32 {
    let mean = model.mean_side;
    let side = model.ideal_side(at.exact()).max(mean / 512.0).min(mean * 4.0);
    round_units(side / sqrt(k)).max(1)
}

impl Disk {
    /// Whether the stored clearance is a lower bound on the true one, but for rounding.
    pub fn clearance_holds(&self, model: &Model<'_>) -> bool {
        let stored = i64::from(self.clearance);
        model.region.clearance(self.at, stored, model.frame.norm) + 8 >= stored
    }
}
