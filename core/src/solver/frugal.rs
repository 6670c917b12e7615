//! The steps of the frugal refinement.

use super::results::{Stage, Stop};
use super::state::{Priced, Search, Solver};
use crate::cost::Cost;
use crate::frugal::{FrugalContext, FrugalSearch};
use crate::storage::View;

impl Solver<'_> {
    #[inline(never)]
    pub(super) fn frugal_step(&mut self) {
        match &self.search {
            Search::Frugal(search) if search.is_over() => {
                let stop = if search.converged { Stop::Converged } else { Stop::EffortSpent };
                if !core::mem::replace(&mut self.closing, true) {
                    self.update_radii();
                } else if self.price_step().is_some() {
                    (self.stage, self.stop, self.closing) = (Stage::Done, Some(stop), false);
                }
            }
            Search::Frugal(_) => self.frugal_search_step(),
            _ => self.price_step().map_or((), |cost| self.begin_frugal_search(&cost)),
        }
    }

    #[inline(never)]
    fn frugal_search_step(&mut self) {
        let Search::Frugal(search) = &mut self.search else { return };
        let mut context =
            FrugalContext::new(&self.model, &mut self.design, self.persistent, search.count);
        if search.step(&mut context, &mut self.random) {
            self.priced = Priced::NOT;
        }
    }

    #[inline(never)]
    fn begin_frugal_search(&mut self, cost: &Cost) {
        let count = self.design.count;
        let bounds = self.model.search_bounds(count, self.sizes.ceiling).unwrap_or((count, count));
        let mut context = FrugalContext::new(&self.model, &mut self.design, self.persistent, 0);
        let priced = (cost, View::new(&*self.scratch));
        self.search =
            Search::Frugal(FrugalSearch::new(&mut context, priced, bounds, self.settings.effort));
    }
}
