//! Takes up a design that was made earlier.

use super::results::{Stage, Stop, Terminal};
use super::state::{Priced, Search, Solver};
use crate::design::{Placed, Rule, Sampled, Site, Siting};
use crate::error::EditError;
use crate::features::STORED;
use crate::geometry::{Point, round_units};
use crate::refine::Store;
use crate::storage::item;

impl Solver<'_> {
    /// Replaces the design with one that was read from a solver of the same problem, in this
    /// release or another, and prices it. The run then stands as after an edit.
    ///
    /// Of each terminal it takes the place, site, pin, radius and surcharge. `assigned` is each
    /// customer's terminal if the design [was assigned](Self::is_assigned), and is otherwise empty.
    ///
    /// # Errors
    ///
    /// If there are no terminals or too many, a number is not finite, or an index names nothing.
    pub fn restore(
        &mut self,
        rule: Rule,
        terminals: &[Terminal],
        assigned: &[u32],
    ) -> Result<(), EditError> {
        self.restore_from(rule, terminals.iter().copied(), assigned)
    }

    /// As [`Self::restore`], for a caller that holds its terminals in another form.
    ///
    /// # Errors
    ///
    /// As [`Self::restore`].
    pub fn restore_from(
        &mut self,
        rule: Rule,
        terminals: impl ExactSizeIterator<Item = Terminal> + Clone,
        assigned: &[u32],
    ) -> Result<(), EditError> {
        if terminals.len() > self.design.room() as usize {
            return Err(EditError::Full);
        }
        let order = self.model.smoothed.order;
        let fits =
            assigned.len() == order.ranks.len() as usize && order.active <= self.sizes.places;
        if terminals.len() == 0
            || !terminals.clone().all(|terminal| self.placed(&terminal).is_some())
            || !(assigned.is_empty() || fits)
            || assigned.iter().any(|&terminal| terminal as usize >= terminals.len())
        {
            return Err(EditError::Invalid);
        }
        self.design.count = 0;
        for terminal in terminals {
            self.design.push(self.placed(&terminal).unwrap_or_default());
        }
        self.design.rule = rule;
        self.design.reindex();
        self.assigned = STORED && !assigned.is_empty();
        if self.assigned {
            let mut sample =
                Store::new(self.persistent, self.sizes.terminals, self.sizes.places).sample;
            for rank in 0..order.active {
                let owner = item(assigned, order.ranks.get(rank).customer);
                sample.set(rank, Sampled { owner, ..Sampled::default() });
            }
        }
        (self.stage, self.stop, self.priced, self.search) =
            (Stage::Done, Some(Stop::Edited), Priced::NOT, Search::None);
        self.price();
        Ok(())
    }

    fn placed(&self, terminal: &Terminal) -> Option<Placed> {
        let model = &self.model;
        let mut placed = Placed {
            at: Point::round(self.in_frame(terminal.at)?),
            radius: round_units(terminal.radius / model.frame.unit).max(1),
            surcharge_units: self.design.surcharge_scale.units_of(terminal.surcharge),
            siting: Siting::default(),
        };
        if terminal.site != Site::Free {
            model.place_of(terminal.site)?;
            model.stand_on(&mut placed, terminal.site);
        }
        placed.siting.pinned |= terminal.pinned;
        (terminal.radius.is_finite() && terminal.surcharge.is_finite()).then_some(placed)
    }
}
