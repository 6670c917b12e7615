//! The prices of passing a limit. Each rises while its limit is seldom kept, and falls otherwise.

use super::routes::Score;
use crate::part::{Part, SHIFT};
use crate::tuning::*;

pub(super) struct Penalties {
    /// For a unit of each excess of a [`Score`].
    pub weights: [f64; 3],
    first: [f64; 3],
    /// The share by which a weight next changes. It shrinks as the weights settle.
    step: f64,
    iterations: u32,
    kept: [u32; 3],
}

impl Penalties {
    pub fn new(part: &Part) -> Self {
        let nodes = part.nodes.len() as f64;
        let load = part.nodes.iter().map(|node| node.load).sum::<f64>() / nodes;
        let throughput = part.nodes.iter().map(|node| node.throughput).sum::<f64>() / nodes;
        let ticks = SHIFT * part.tours.len() as f64 / nodes;
        let first = [load, ticks, throughput].map(|mean| FIRST_PENALTY / mean.max(1e-290));
        Self { weights: first, first, step: FIRST_PENALTY_STEP, iterations: 0, kept: [0; 3] }
    }

    pub fn penalised(&self, score: &Score) -> f64 {
        let terms = score.excess.iter().zip(&self.weights);
        terms.fold(score.cost, |cost, (excess, weight)| cost + excess * weight)
    }

    /// Counts an iteration that ended at `score`.
    pub fn observe(&mut self, score: &Score) {
        for (kept, &excess) in self.kept.iter_mut().zip(&score.excess) {
            *kept += u32::from(excess <= 0.0);
        }
        self.iterations += 1;
        if self.iterations < PENALTY_PERIOD {
            return;
        }
        for limit in 0..3 {
            let share = f64::from(self.kept[limit]) / f64::from(PENALTY_PERIOD);
            let rise = 1.0 + self.step;
            let factor = if share < FEASIBLE_SHARE { rise } else { 1.0 / rise };
            self.scale(limit, factor);
        }
        self.step = (self.step * PENALTY_SETTLING).max(LAST_PENALTY_STEP);
        (self.iterations, self.kept) = (0, [0; 3]);
    }

    /// Raises at once the price of each limit that `score` passes.
    pub fn press(&mut self, score: &Score) {
        for limit in (0..3).filter(|&limit| score.excess[limit] > 0.0) {
            self.scale(limit, PRESSING_FACTOR);
        }
    }

    fn scale(&mut self, limit: usize, factor: f64) {
        let (least, most) = (self.first[limit] * 1e-3, self.first[limit] * 1e12);
        self.weights[limit] = (self.weights[limit] * factor).clamp(least, most);
    }
}
