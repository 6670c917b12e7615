//! Ends the search: closes idle terminals, and snaps others to the customers that they stand on.

use super::context::RefineContext;
use super::refiner::Refiner;
use crate::design::Site;

impl Refiner {
    /// `cells` is the grid on which the design will be priced.
    pub fn finish(&mut self, context: &mut RefineContext<'_, '_>, scratch: &mut [u32], cells: u32) {
        for terminal in (0..context.design.count).rev() {
            let idle = context.store.groups.get(terminal).places == 0;
            if idle
                && context.design.count > self.count_bounds.0
                && !context.design.get(terminal).siting.pinned
            {
                self.remove(context, terminal);
            }
        }
        for index in 0..context.design.count {
            context.design.update(index, |terminal| {
                if let Some(customer) = context.model.customer_under(terminal) {
                    context.model.stand_on(terminal, Site::Customer(customer));
                }
            });
        }
        context.design.reindex();
        if let Some(hooks) = context.hooks {
            (hooks.finish)(context, scratch, cells);
        }
    }
}
