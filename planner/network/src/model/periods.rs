//! All periods of a network, and the costs that join them.

use std::sync::Arc;

use super::block::Block;
use super::rules::Rules;
use crate::network::{Facility, Network, Status};

pub(crate) struct Model {
    pub network: Arc<Network>,
    pub facilities: Vec<Facility>,
    /// The flows of each period.
    pub blocks: Vec<Block>,
    /// What each period asks of the open facilities.
    pub rules: Vec<Rules>,
    /// Where each facility's sizes start in a list of all sizes, and that list's length.
    pub size_starts: Vec<usize>,
}

impl Model {
    pub fn new(network: Arc<Network>) -> Self {
        let depot = Facility { is_depot: true, ..Facility::default() };
        let listed = network.facilities.iter().map(|it| if it.is_depot { depot } else { *it });
        let facilities: Vec<Facility> = listed.chain([depot]).collect();
        let mut blocks: Vec<Block> = Vec::new();
        for period in &network.periods {
            let block = Block::new(&network, period, &facilities, blocks.last());
            blocks.push(block);
        }
        let periods = network.periods.iter().zip(&blocks);
        let rules = periods.map(|(it, block)| Rules::new(&network, it, block)).collect();
        let mut size_starts = vec![0];
        for (facility, terms) in blocks[0].terms.iter().enumerate() {
            size_starts.push(size_starts[facility] + terms.sizes.len());
        }
        Self { network, facilities, blocks, rules, size_starts }
    }

    pub fn sizes(&self, facility: usize) -> usize {
        self.size_starts[facility + 1] - self.size_starts[facility]
    }

    /// Whether each depot, or else each site, is open in all periods or in none.
    pub fn ties_periods(&self, is_depot: bool) -> bool {
        self.blocks.len() == 1 || self.network.same_sites && !is_depot
    }

    /// Whether the facility is open in all periods or in none.
    pub fn is_tied(&self, facility: usize) -> bool {
        self.ties_periods(self.facilities[facility].is_depot)
    }

    /// Whether to have the site closed in the period counts against `max_moves`.
    pub fn is_movable(&self, period: usize, facility: usize) -> bool {
        self.facilities[facility].is_existing
            && self.blocks[period].terms[facility].status == Status::Optional
    }

    pub fn has_inventory(&self) -> bool {
        self.blocks.iter().any(Block::has_inventory)
    }

    /// The weighted cost of opening or closing a facility at the start of a period.
    pub fn change_cost(&self, period: usize, facility: usize, was: bool, is: bool) -> f64 {
        let facility = &self.facilities[facility];
        let was = if self.network.same_sites { facility.is_existing } else { was };
        match (was, is) {
            (false, true) => self.blocks[period].weight * facility.opening_cost,
            (true, false) => self.blocks[period].weight * facility.closing_cost,
            _ => 0.0,
        }
    }

    /// The weighted costs of a facility that do not depend on its throughput.
    pub fn fixed_cost(&self, facility: usize, size: usize, open: impl Fn(usize) -> bool) -> f64 {
        let (mut cost, mut was) = (0.0, self.facilities[facility].is_existing);
        for (period, block) in self.blocks.iter().enumerate() {
            let is = open(period);
            cost += self.change_cost(period, facility, was, is);
            if is {
                cost += block.weight * block.terms[facility].sizes[size].fixed_cost;
            }
            was = is;
        }
        cost
    }

    /// More than any plan costs, so a bound that reaches it proves that there is none.
    pub fn ceiling(&self) -> f64 {
        let mut total = 0.0;
        for block in &self.blocks {
            let mut cost = 0.0;
            for (at, (facility, terms)) in self.facilities.iter().zip(&block.terms).enumerate() {
                let fixed = terms.sizes.iter().map(|size| size.fixed_cost).fold(0.0, f64::max);
                cost += fixed + facility.opening_cost + facility.closing_cost;
                cost += terms.inventory * block.largest_capacity(at).sqrt();
            }
            let legs = if block.has_transfers { self.facilities.len() as f64 } else { 2.0 };
            total += block.weight * (cost + legs * block.dearest * block.most.iter().sum::<f64>());
        }
        2.0 * total + f64::MIN_POSITIVE
    }
}
