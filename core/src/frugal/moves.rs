//! The moves with which a trial begins: add, drop and relocate.

use super::context::FrugalContext;
use crate::design::{Placed, Site};
use crate::geometry::Point;
use crate::random::Random;

/// The terminals drawn, of which that of least loss closes. More trust the estimate of the loss.
const TOURNAMENT: u32 = 4;

impl FrugalContext<'_, '_> {
    /// Changes the trial, given the sums of a pass over it and a place `drawn` in proportion to its
    /// outbound cost. The number of terminals stays within `bounds`.
    #[inline(never)]
    pub(super) fn perturb(
        &mut self,
        drawn: Point,
        bounds: (u32, u32),
        first: bool,
        random: &mut Random,
    ) {
        let (count, kind) = (self.trial.count, random.below(4));
        let depot = self.idle_depot(drawn).filter(|_| first || random.one_in(4));
        let target = depot.unwrap_or(drawn);
        let owner = self.nearest(target, u32::MAX).0;
        let mover = match kind {
            0 if count < bounds.1 => count,
            _ if depot.is_some() && (first || random.one_in(2)) => owner,
            _ => self.least_loss(random),
        };
        let mut terminal = Placed { siting: Default::default(), ..self.trial.get(owner) };
        if mover < count && self.trial.get(mover).siting.pinned {
            return;
        } else if kind == 1 && count > bounds.0 && depot.is_none() {
            self.trial.count -= 1;
            self.trial.set(mover, self.trial.get(count - 1));
        } else if self.go_toward(&mut terminal, target.exact(), count) {
            self.trial.count = count.max(mover + 1);
            self.trial.set(mover, terminal);
        }
        self.trial.reindex();
    }

    /// The depot nearest to a place, if a terminal there would save inbound cost and none stands on it.
    fn idle_depot(&self, near: Point) -> Option<Point> {
        let (depot, _) = self.model.depot(near.exact()).filter(|_| self.model.rates.supplies())?;
        let at = self.depot_near(depot, near);
        let held = self.trial.get(self.nearest(at, u32::MAX).0).siting.site == Site::Depot(depot);
        (!held && self.model.holds(at.exact())).then_some(at)
    }

    /// The terminal nearest to a place, other than `without`, and its distance.
    fn nearest(&self, at: Point, without: u32) -> (u32, u32) {
        let mut nearest = (0, u32::MAX);
        for index in (0..self.trial.count).filter(|&index| index != without) {
            let distance =
                at.rough_distance(self.trial.place_and_reach(index).0, self.model.frame.norm);
            if distance < nearest.1 {
                nearest = (index, distance);
            }
        }
        nearest
    }

    /// Of a few terminals, the one of least demand × distance to the next.
    fn least_loss(&self, random: &mut Random) -> u32 {
        let mut least = (f64::INFINITY, 0);
        for _ in 0..TOURNAMENT {
            let index = random.below(self.trial.count);
            let terminal = self.trial.get(index);
            let loss = self.sums.get(index).demand * f64::from(self.nearest(terminal.at, index).1);
            if loss < least.0 && !terminal.siting.pinned {
                least = (loss, index);
            }
        }
        least.1
    }
}
