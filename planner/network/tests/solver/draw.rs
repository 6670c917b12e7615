//! Seeded networks in a plane, with any of the terms.

use catchment_network::{
    Facility, Lane, Network, Node, Period, ProductTerms, Service, Size, Sourcing, Status, Terms,
};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Depots,
    Products,
    Capacities,
    ProductCapacities,
    Sizes,
    LeastThroughputs,
    Transfers,
    Direct,
    Modes,
    ProductLanes,
    MissingLanes,
    Unserved,
    Near,
    Backup,
    Counts,
    Moves,
    Forced,
    Periods,
    Scenarios,
    Inventory,
}

use Term::*;

pub const LINEAR_TERMS: [Term; 19] = [
    Depots,
    Products,
    Capacities,
    ProductCapacities,
    Sizes,
    LeastThroughputs,
    Transfers,
    Direct,
    Modes,
    ProductLanes,
    MissingLanes,
    Unserved,
    Near,
    Backup,
    Counts,
    Moves,
    Forced,
    Periods,
    Scenarios,
];

pub struct Draw {
    random: XorShiftRng,
    pub terms: Vec<Term>,
}

impl Draw {
    pub fn new(seed: u64, terms: &[Term]) -> Self {
        Self { random: XorShiftRng::seed_from_u64(seed), terms: terms.to_vec() }
    }

    /// Each of the terms is had by chance.
    pub fn some(seed: u64, terms: &[Term], chance: f64) -> Self {
        let mut draw = Self::new(seed, &[]);
        draw.terms = terms.iter().copied().filter(|_| draw.between(0.0, 1.0) < chance).collect();
        draw
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.random.next_u32()) / 4_294_967_296.0
    }

    fn has(&self, term: Term) -> bool {
        self.terms.contains(&term)
    }

    fn sometimes(&mut self, term: Term, chance: f64) -> bool {
        self.has(term) && self.between(0.0, 1.0) < chance
    }

    pub fn network(&mut self, sites: usize, customers: usize, sourcing: Sourcing) -> Network {
        let depots = if self.has(Depots) { 2 } else { 0 };
        let products = if self.has(Products) { 2 } else { 1 };
        // About so many sites open.
        let open = (sites as f64).sqrt();
        let total = 20.0 * (customers * products) as f64;
        let fixed = 12.0 * total / (open * open.sqrt());
        let facilities: Vec<Facility> = (0..depots + sites)
            .map(|at| Facility {
                is_depot: at < depots,
                is_existing: at >= depots && self.sometimes(Moves, 1.0 / open),
                opening_cost: f64::from(at >= depots && self.sometimes(Moves, 0.8)) * 0.4 * fixed,
                closing_cost: f64::from(at >= depots && self.sometimes(Moves, 0.8)) * 0.2 * fixed,
            })
            .collect();
        let terms: Vec<Terms> = (facilities.iter())
            .map(|it| {
                self.facility_terms(fixed, total / if it.is_depot { 1.6 } else { open }, products)
            })
            .collect();
        let lanes: std::sync::Arc<[Lane]> = self.lanes(depots, sites, customers, products).into();
        let count = match self.has(Periods) || self.has(Scenarios) {
            true => 2 + sites / 25,
            false => 1,
        };
        let mut periods = Vec::new();
        for at in 0..count.min(6) {
            let mut terms = terms.clone();
            for terms in &mut terms[depots..] {
                if self.sometimes(Forced, 0.4 / open) {
                    terms.status =
                        if self.between(0.0, 1.0) < 0.5 { Status::Open } else { Status::Closed };
                }
            }
            let mut demand =
                |it| f64::from(it % 7 != 3) * self.between(1.0, 36.0 + 3.0 * at as f64);
            let demand = (0..customers * products).map(&mut demand).collect();
            let near = |distance: f64, share, terminals| Service {
                distance: distance / open.sqrt(),
                share,
                terminals,
            };
            let levels = [
                (Near, near(55.0, 0.7, 1)),
                (Near, near(120.0, 1.0, 1)),
                (Backup, near(85.0, 0.7, 2)),
            ];
            periods.push(Period {
                weight: 1.0 / (1.0 + 0.2 * at as f64),
                demand,
                terms,
                lanes: lanes.clone(),
                unserved: self.has(Unserved).then_some(30.0 + 60.0 / open),
                service: levels.iter().filter(|it| self.has(it.0)).map(|it| it.1).collect(),
            });
        }
        Network {
            products,
            customers,
            facilities,
            periods,
            same_sites: self.has(Scenarios),
            sourcing,
            min_terminals: if self.has(Counts) { open.ceil() as usize } else { 0 },
            max_terminals: if self.has(Counts) {
                open.ceil() as usize + sites / 25
            } else {
                usize::MAX
            },
            max_moves: if self.has(Moves) { 1 + sites / 50 } else { usize::MAX },
        }
    }

    /// `load` is what it would ship as one of the usual number.
    fn facility_terms(&mut self, fixed: f64, load: f64, products: usize) -> Terms {
        let scales: &[f64] = if self.sometimes(Sizes, 0.6) { &[0.6, 1.3] } else { &[1.0] };
        let size = |scale: &f64| Size {
            fixed_cost: scale * fixed * self.between(0.6, 1.4),
            unit_cost: self.between(1.0, 5.0) / scale,
            capacity: match self.has(Capacities) || scales.len() > 1 {
                true => scale * load * self.between(0.9, 1.5),
                false => f64::INFINITY,
            },
            min_throughput: f64::from(self.sometimes(LeastThroughputs, 0.6)) * scale * 0.7 * load,
        };
        let sizes = scales.iter().map(size).collect();
        let own = if self.sometimes(ProductCapacities, 0.8) { products } else { 0 };
        let product = |_| ProductTerms {
            unit_cost: self.between(0.0, 3.0),
            capacity: f64::from(self.between(0.0, 1.0) > 0.05) * load * self.between(0.9, 1.7)
                / products as f64,
        };
        let products = (0..own).map(product).collect();
        let inventory = f64::from(self.has(Inventory)) * fixed / load.sqrt();
        Terms { status: Status::Optional, sizes, products, inventory }
    }

    fn lanes(
        &mut self,
        depots: usize,
        sites: usize,
        customers: usize,
        products: usize,
    ) -> Vec<Lane> {
        let facilities = depots + sites;
        let mut place = |_| (self.between(0.0, 100.0), self.between(0.0, 100.0));
        let places: Vec<(f64, f64)> = (0..facilities + customers).map(&mut place).collect();
        let mut lanes = Vec::new();
        for (to, end) in places.iter().enumerate().skip(depots) {
            for (from, start) in places[..facilities].iter().enumerate().filter(|it| it.0 != to) {
                let rate = match (from < depots, to < facilities) {
                    (true, true) => 0.3,
                    (false, false) => 0.8,
                    (false, true) if depots > 0 && self.sometimes(Transfers, 0.7) => 0.1,
                    (true, false) if self.sometimes(Direct, 0.5) => 1.1,
                    _ => continue,
                };
                if self.sometimes(MissingLanes, 0.2) {
                    continue;
                }
                let distance = libm::hypot(start.0 - end.0, start.1 - end.1);
                let to = match to.checked_sub(facilities) {
                    Some(customer) => Node::Customer(customer as u32),
                    None => Node::Facility(to as u32),
                };
                let cost = rate * distance;
                let lane = Lane {
                    from: from as u32,
                    to,
                    product: None,
                    cost,
                    capacity: f64::INFINITY,
                    distance,
                };
                lanes.push(lane);
                if self.sometimes(Modes, 0.3) {
                    lanes.push(Lane {
                        cost: 0.6 * cost,
                        capacity: self.between(5.0, 40.0),
                        ..lane
                    });
                    lanes.push(Lane { cost: 0.9 * cost, distance: 1.5 * distance, ..lane });
                }
                if self.sometimes(ProductLanes, 0.5) {
                    lanes.push(Lane {
                        cost: 0.8 * cost,
                        product: Some(products as u32 - 1),
                        ..lane
                    });
                }
            }
        }
        lanes
    }
}
