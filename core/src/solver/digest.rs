//! The hash that tells runs apart.

use super::results::Stage;
use super::state::{Priced, Solver};
use crate::design::{Placed, Rule};
use crate::random::mix;
use crate::storage::{Record, View};

impl Solver<'_> {
    /// A hash of the estimate and of the design as it stands, with its cost once it is done. It
    /// tells runs apart; it is no defence against forgery.
    #[inline(never)]
    pub fn digest(&self) -> u64 {
        let mut digest = 0;
        let mut add = |value: u64| digest = mix(digest ^ value);
        let cost = match self.priced {
            Priced::Wholly { cost, .. } if self.stage == Stage::Done => cost.total,
            _ => 0.0,
        };
        for value in [self.model.estimate.terminals, self.model.estimate.cost, self.disks.k, cost] {
            add(value.to_bits());
        }
        add(u64::from(self.design.count) << 1 | u64::from(self.design.rule == Rule::Surcharge));
        for terminal in self.design.terminals().iter() {
            let mut words = [0; Placed::WORDS];
            terminal.store(&mut words, 0);
            words.into_iter().for_each(|word| add(word.into()));
        }
        for place in self.assignments().into_iter().flat_map(View::iter) {
            add(place.owner.into());
        }
        digest
    }
}
