//! The drop move: closes a terminal of a window.

use super::state::Trial;
use super::terminal::WindowTerminal;
use crate::kernel::{Job, WINDOW};
use crate::tuning::LOSS_NOISE;

impl Trial<'_> {
    pub fn close(&mut self, facility: u32) -> bool {
        if self.storage.facilities.get(facility).siting.pinned {
            return false;
        }
        self.count -= 1;
        self.storage.facilities.set(facility, self.storage.facilities.get(self.count));
        self.storage.weiszfeld.set(facility, self.storage.weiszfeld.get(self.count));
        true
    }

    /// Closes the terminal of least loss among those that were open before the trial. The losses
    /// carry random noise, so that trials differ.
    #[inline(never)]
    pub fn close_least_loss(&mut self) -> bool {
        let context = self.context;
        let mut losses = [0.0; WINDOW];
        match context.hooks {
            Some(hooks) => (hooks.losses)(self, &mut losses),
            None => self.pass(&mut Job::Loss(&mut losses)),
        }
        let (usual, odds, strong) = LOSS_NOISE;
        let (mut least, noise) = (None, if self.random.one_in(odds) { strong } else { usual });
        for index in 0..self.count {
            let (facility, share) =
                (self.storage.facilities.get(index), self.storage.weiszfeld.get(index).demand);
            // The surcharges count its inbound cost at the margin only, but all of it is saved.
            let marginal = share
                * (f64::from(facility.surcharge_units) * context.unit_cost()
                    + context.design.surcharge_scale.base * context.model.estimate.demand);
            let loss = f64::from(losses[index as usize])
                * context.unit_cost()
                * (1.0 + noise * self.random.fraction());
            let loss = loss + marginal - context.supply(facility.spot, share);
            if !facility.siting.pinned
                && facility.terminal != WindowTerminal::NEW
                && least.is_none_or(|(_, other)| loss < other)
            {
                least = Some((index, loss));
            }
        }
        least.is_some_and(|(index, _)| self.close(index))
    }
}
