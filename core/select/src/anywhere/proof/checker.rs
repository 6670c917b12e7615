//! From any prices to a number that no design's cost is below.
//!
//! A design's cost is the sum of the prices of all demand, plus, for each terminal, its fixed cost
//! less what it gains from the demand that it serves. Branching on squares bounds that gain.

use alloc::vec::Vec;

use super::gain::{Node, gain};
use super::model::Model;
use super::outline::Square;

pub struct Checker {
    prices: Vec<f64>,
    /// With the squares that are settled, these cover every place where a terminal may stand.
    pub open: Vec<Node>,
    /// No terminal in a settled square gains more.
    ceiling: f64,
    /// The most that each existing terminal gains, as far as they have been looked at.
    existing: Vec<f64>,
    /// A square is settled once its ceiling is this near to its sample. That ends the branching
    /// sooner, with a lower bound.
    pub tolerance: f64,
}

impl Checker {
    /// `prices` has one for each cluster. No square is split to show that the gain in it is below
    /// `expected`. The bound holds whatever these are.
    pub fn new(model: &Model, prices: &[f64], expected: f64) -> Self {
        let usable = |value: &f64| (0.0..1e150).contains(value);
        let price = |index| prices.get(index).copied().filter(usable).unwrap_or(0.0);
        let prices = (0..model.clusters.len()).map(price).collect();
        let ceiling = Some(expected).filter(usable).unwrap_or(0.0);
        Self { prices, open: Node::roots(model), ceiling, existing: Vec::new(), tolerance: 0.0 }
    }

    /// Looks at one square or one existing terminal. When none is left, returns the bound.
    pub fn step(&mut self, model: &Model, work: &mut u64) -> Option<f64> {
        if let Some(node) = self.open.pop() {
            if node.ceiling <= self.ceiling || node.is_resolved(model, self.tolerance) {
                self.ceiling = self.ceiling.max(node.ceiling);
            } else {
                self.open.extend(node.quarters(model, &self.prices, work));
            }
        } else if let Some(&centre) = model.existing.get(self.existing.len()) {
            let all: Vec<u32> = (0..model.clusters.len() as u32).collect();
            self.existing
                .push(gain(model, &self.prices, Square { centre, half: 0.0 }, &all, work).0);
        } else {
            return Some(self.bound(model));
        }
        None
    }

    fn bound(&self, model: &Model) -> f64 {
        let offered = model.offered(&self.prices);
        let gained: f64 = self.existing.iter().sum();
        let fixed = |new: f64| model.constant + model.rates.terminal * new;
        let with =
            |new: f64| model.down(offered + fixed(new)) - model.up(gained + new * self.ceiling);

        // That is linear in the number of new terminals, so it is least at an end of their range.
        // Beyond `enough`, their fixed costs alone are more than all that is offered.
        let [fewest, most] = model.new;
        let enough = (fewest + libm::ceil(offered / model.rates.terminal)).min(most);
        let beyond = if enough < most { model.down(fixed(enough)) } else { f64::INFINITY };
        with(fewest).min(with(enough)).min(beyond).max(model.down(fixed(fewest)))
    }
}
