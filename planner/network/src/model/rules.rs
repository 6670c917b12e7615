//! What a period asks of the open facilities, whatever the flows.

use super::{Block, SLACK};
use crate::network::{Network, Node, Period, Service};

/// The open facilities of one tier must have room for all the demand, or all of one product.
pub(crate) struct CapacityRow {
    /// It is about what depots make, and not about what is delivered.
    pub is_supply: bool,
    pub need: f64,
    /// For each size of each facility.
    pub room: Vec<f64>,
}

/// Enough members, by weight, must each be covered by so many open facilities.
pub(crate) struct Cover {
    /// Those that each facility covers.
    pub members: Vec<Vec<u32>>,
    pub weights: Vec<f64>,
    pub times: u32,
    pub need: f64,
}

pub(crate) struct Rules {
    pub rows: Vec<CapacityRow>,
    /// The service levels that ask for several terminals.
    pub backups: Vec<Cover>,
    /// Covers that feasible flows imply.
    pub implied: Vec<Cover>,
}

impl Rules {
    pub fn new(network: &Network, period: &Period, block: &Block) -> Self {
        let mut rows = Vec::new();
        let is_limited = |product: &usize| {
            let all = block.product_capacity[*product..].iter().step_by(block.products);
            block.products > 1 && all.into_iter().any(|&it| it < block.most[*product])
        };
        for product in (0..block.products).filter(is_limited).map(Some).chain([None]) {
            rows.push(CapacityRow::new(block, product, false));
            if block.needs_supply.contains(&true) {
                rows.push(CapacityRow::new(block, product, true));
            }
        }
        rows.retain(|row| row.need > 0.0);

        let quantities: Vec<f64> = block.orders.iter().map(|order| order.quantity).collect();
        let near = |(at, level): (usize, &super::block::Level)| {
            Cover::of_orders(block, at, quantities.clone(), block.total - level.far_limit)
        };
        let mut implied: Vec<Cover> = block.levels.iter().enumerate().map(near).collect();
        let orders = block.orders.len();
        let is_partial = |facility| (1..orders).contains(&block.deliveries_from(facility).len());
        if (0..block.facilities()).any(is_partial) {
            implied.push(Cover::of_orders(block, usize::MAX, vec![1.0; orders], orders as f64));
        }
        let levels =
            period.service.iter().filter(|it| it.terminals > 1 && it.share * block.total > 0.0);
        let backups = levels.map(|level| Cover::of_customers(network, period, level)).collect();
        Self { rows, backups, implied }
    }

    pub fn covers(&self) -> impl Iterator<Item = &Cover> {
        self.backups.iter().chain(&self.implied)
    }
}

impl CapacityRow {
    fn new(block: &Block, product: Option<usize>, is_supply: bool) -> Self {
        let counted = |order: &super::block::Order| {
            let parts = order.parts.iter().filter(|part| product.is_none_or(|it| it == part.0));
            parts.map(|part| part.1 * order.quantity).sum()
        };
        let wanted: Vec<f64> = block.orders.iter().map(counted).collect();
        let need: f64 = wanted.iter().sum();
        let mut room = Vec::new();
        for (facility, terms) in block.terms.iter().enumerate() {
            let deliveries = block.deliveries[block.deliveries_from(facility)].iter();
            let reach = match (is_supply, block.is_depot[facility]) {
                (false, _) => deliveries.map(|delivery| wanted[delivery.order as usize]).sum(),
                (true, true) => need,
                (true, false) => 0.0,
            };
            let own =
                product.map_or(need, |it| block.product_capacity[facility * block.products + it]);
            room.extend(terms.sizes.iter().map(|size| size.capacity.min(own).min(reach)));
        }
        Self { is_supply, need: need * (1.0 - SLACK), room }
    }
}

impl Cover {
    /// Orders are covered by the sources that can deliver any of them within a level.
    fn of_orders(block: &Block, level: usize, weights: Vec<f64>, need: f64) -> Self {
        let members = |facility| {
            let deliveries = block.deliveries[block.deliveries_from(facility)].iter();
            let is_near = |delivery: &&super::Delivery| {
                let parts = block.orders[delivery.order as usize].parts.iter();
                let mut modes = parts.flat_map(|part| block.modes(delivery, part.0));
                usize::from(delivery.missed) <= level
                    || delivery.has_modes && modes.any(|it| usize::from(block.missed(it)) <= level)
            };
            deliveries.filter(is_near).map(|delivery| delivery.order).collect()
        };
        let members = (0..block.facilities()).map(members).collect();
        Self { members, weights, times: 1, need: need * (1.0 - SLACK) }
    }

    /// Customers are covered by the facilities that have a near lane to them.
    pub fn of_customers(network: &Network, period: &Period, level: &Service) -> Self {
        let mut members = vec![Vec::new(); network.facilities.len() + 1];
        for lane in period.lanes.iter().filter(|lane| lane.distance <= level.distance) {
            let counts = level.terminals == 1 || !network.facilities[lane.from as usize].is_depot;
            if let (Node::Customer(customer), true) = (lane.to, counts) {
                members[lane.from as usize].push(customer);
            }
        }
        for members in &mut members {
            members.sort_unstable();
            members.dedup();
        }
        let demand = period.demand.chunks(network.products);
        let weights: Vec<f64> = demand.map(|demand| demand.iter().sum()).collect();
        let need = weights.iter().sum::<f64>() * level.share * (1.0 - SLACK);
        Self { members, weights, times: level.terminals, need }
    }

    /// The weight that is covered if these facilities are open.
    pub fn covered(&self, open: impl Fn(usize) -> bool) -> f64 {
        let mut counts = vec![0; self.weights.len()];
        for (_, members) in self.members.iter().enumerate().filter(|it| open(it.0)) {
            members.iter().for_each(|&member| counts[member as usize] += 1);
        }
        self.weights.iter().zip(counts).filter(|it| it.1 >= self.times).map(|it| it.0).sum()
    }
}
