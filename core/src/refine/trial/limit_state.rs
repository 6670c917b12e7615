//! What the search knows of the limits.

use crate::kernel::{Spot, least};
use crate::model::{Model, wants_fewest};
use crate::random::Random;

#[derive(Clone, Copy, Default)]
pub(crate) struct LimitState {
    /// The share of the demand that lies beyond the distance, and the share that may.
    pub uncovered_share: f64,
    pub allowance: f64,
    /// Some limit is not met.
    pub broken: bool,
    /// A place this near is certainly within the distance, and one beyond `outer_reach` certainly
    /// not.
    pub reach: f32,
    pub outer_reach: f32,
    /// As a share of the demand.
    pub capacity: f64,
    /// The sample's places are the customers themselves.
    pub exact: bool,
    /// The penalty on uncovered demand in the search's objective, as a distance. It falls to 0 as
    /// the search goes on, so that the allowance is spent where it saves most.
    pub uncovered_price: f32,
}

impl LimitState {
    /// Whether the uncovered share of the demand may change by this much.
    pub fn admits(&self, more_uncovered: f64) -> bool {
        more_uncovered <= 0.0
            || self.allowance == 0.0
            || self.uncovered_share + more_uncovered <= self.allowance
    }

    pub fn limits_loads(&self) -> bool {
        self.capacity < f64::MAX
    }

    /// Whether some of the demand may lie beyond the distance.
    pub fn is_shared(&self) -> bool {
        self.allowance > 0.0
    }

    /// Lowers the penalty on uncovered demand, given the share of the search that is `done`.
    pub fn lower_penalty(&mut self, model: &Model<'_>, done: f32) {
        // For the fewest terminals, the penalty stays high until late.
        let done = if wants_fewest(model) { (done - 0.45).max(0.0) / 0.35 } else { done / 0.8 };
        let price = least(24.0 * self.reach, 4.0) * fourth_power(1.0 - 0.75 * done);
        self.uncovered_price = if self.is_shared() && done < 1.0 { price } else { 0.0 };
    }

    /// The penalty on uncovered demand for one trial's moves. The best one is unknown, so it is
    /// drawn.
    pub fn uncovered_penalty(&self, random: &mut Random) -> f32 {
        let drawn =
            least(24.0 * self.reach, 4.0) * fourth_power(0.1 + 0.9 * random.fraction() as f32);
        match self.uncovered_share > self.allowance {
            true => 64.0 * self.reach,
            false if random.one_in(2) && self.uncovered_price > 0.0 => self.uncovered_price,
            false => drawn.max(self.uncovered_price),
        }
    }
}

pub(crate) fn fourth_power(value: f32) -> f32 {
    (value * value) * (value * value)
}

/// What a trial knows of the limits in its window.
#[derive(Clone, Copy, Default)]
pub(crate) struct WindowLimits {
    /// A place that is uncovered or whose terminal is overloaded, where a further terminal would
    /// help.
    pub worst_served: Option<Spot>,
    /// The window broke a limit when the trial began, and does so now.
    pub was_broken: bool,
    pub broken: bool,
    /// It breaks one, but by little.
    pub nearly_met: bool,
    /// Some place is not at its cheapest terminal, for want of room.
    pub crowded: bool,
    /// Its cost without the penalties.
    pub unpenalised_cost: f64,
    /// The design's own assignment has been improved, and row weighting has been tried.
    pub descended: bool,
    pub covered: bool,
    /// The window's share of the demand beyond the distance when the trial began, and now.
    pub uncovered_before: f64,
    pub uncovered_share: f64,
    /// The window's share of the demand.
    pub demand: f64,
    /// The penalty for one violation: more than a further terminal and any detour can cost.
    pub unit_penalty: f64,
    /// The penalty on uncovered demand in this trial's moves, as a distance.
    pub uncovered_penalty: f32,
}
