//! Prices a plan and checks each term, from the network alone.

use std::collections::{BTreeMap, BTreeSet};

use catchment_network::{Network, Node, Period, PeriodPlan, Plan, Sourcing, Status};

const TOLERANCE: f64 = 1e-9;

#[track_caller]
fn at_most(quantity: f64, limit: f64) {
    assert!(quantity <= limit * (1.0 + TOLERANCE), "{quantity} is above {limit}");
}

/// The weighted costs that do not depend on flows, if these open facilities keep the rules.
pub fn fixed_cost(network: &Network, open: &[Vec<u32>], sizes: &[u32]) -> Option<f64> {
    let mut total = 0.0;
    for (at, period) in network.periods.iter().enumerate() {
        let (mut sites, mut moves) = (0, 0);
        for (index, facility) in network.facilities.iter().enumerate() {
            let (terms, is_in) =
                (&period.terms[index], |at: usize| open[at].contains(&(index as u32)));
            let is = is_in(at);
            if terms.status == if is { Status::Closed } else { Status::Open } {
                return None;
            }
            total += period.weight * f64::from(is) * terms.sizes[sizes[index] as usize].fixed_cost;
            if facility.is_depot {
                continue;
            }
            if network.same_sites && is != is_in(0) {
                return None;
            }
            let was =
                if at == 0 || network.same_sites { facility.is_existing } else { is_in(at - 1) };
            total += period.weight * f64::from(is && !was) * facility.opening_cost;
            total += period.weight * f64::from(was && !is) * facility.closing_cost;
            sites += usize::from(is);
            moves += usize::from(facility.is_existing && !is && terms.status == Status::Optional);
        }
        let is_counted = (network.min_terminals..=network.max_terminals).contains(&sites);
        if !is_counted || moves > network.max_moves || !has_backup(network, period, &open[at]) {
            return None;
        }
    }
    Some(total)
}

fn has_backup(network: &Network, period: &Period, open: &[u32]) -> bool {
    period.service.iter().filter(|level| level.terminals > 1).all(|level| {
        let mut near = vec![BTreeSet::new(); network.customers];
        for lane in period.lanes.iter().filter(|lane| lane.distance <= level.distance) {
            let counts =
                open.contains(&lane.from) && !network.facilities[lane.from as usize].is_depot;
            if let (Node::Customer(customer), true) = (lane.to, counts) {
                near[customer as usize].insert(lane.from);
            }
        }
        let demands = period.demand.chunks(network.products).zip(near);
        let covered =
            demands.filter(|it| it.1.len() >= level.terminals as usize).flat_map(|it| it.0);
        covered.sum::<f64>() * (1.0 + TOLERANCE) >= level.share * period.demand.iter().sum::<f64>()
    })
}

pub fn check(network: &Network, plan: &Plan) {
    let open: Vec<_> = plan.periods.iter().map(|period| period.open.clone()).collect();
    let mut cost = fixed_cost(network, &open, &plan.sizes).expect("the sites keep the rules");
    for (period, part) in network.periods.iter().zip(&plan.periods) {
        cost += period.weight * flow_cost(network, period, part, &plan.sizes);
    }
    at_most(cost, plan.cost);
    at_most(plan.cost, cost + 1e-12 * plan.cost);
}

fn flow_cost(network: &Network, period: &Period, plan: &PeriodPlan, sizes: &[u32]) -> f64 {
    assert!(
        plan.open.is_sorted()
            && plan.flows.is_sorted_by(|a, b| (a.lane, a.product) < (b.lane, b.product))
    );
    let products = network.products;
    let mut sent = vec![vec![0.0; products]; sizes.len()];
    let (mut received, mut served) = (sent.clone(), vec![0.0; period.demand.len()]);
    let (mut carried, mut near) = (BTreeMap::new(), vec![0.0; period.service.len()]);
    let mut sources = vec![BTreeSet::new(); period.demand.len()];
    let order = |at: usize| if network.sourcing == Sourcing::Single { at / products } else { at };
    let mut cost = 0.0;
    for flow in &plan.flows {
        let (lane, product) = (&period.lanes[flow.lane as usize], flow.product as usize);
        assert!(flow.quantity > 0.0 && lane.product.is_none_or(|only| only == flow.product));
        assert!(plan.open.contains(&lane.from));
        cost += flow.quantity * lane.cost;
        sent[lane.from as usize][product] += flow.quantity;
        *carried.entry(flow.lane as usize).or_insert(0.0) += flow.quantity;
        match lane.to {
            Node::Facility(site) => received[site as usize][product] += flow.quantity,
            Node::Customer(customer) => {
                served[customer as usize * products + product] += flow.quantity;
                sources[order(customer as usize * products + product)].insert(Some(lane.from));
                for (near, level) in near.iter_mut().zip(&period.service) {
                    *near += f64::from(lane.distance <= level.distance) * flow.quantity;
                }
            }
        }
    }
    carried.into_iter().for_each(|(lane, quantity)| at_most(quantity, period.lanes[lane].capacity));
    for (at, (&demand, served)) in period.demand.iter().zip(served).enumerate() {
        at_most(served, demand);
        if served < demand * (1.0 - TOLERANCE) {
            cost += (demand - served) * period.unserved.expect("all demand is served");
            sources[order(at)].insert(None);
        }
    }
    assert!(network.sourcing == Sourcing::Split || sources.iter().all(|it| it.len() <= 1));
    for (level, near) in period.service.iter().zip(near).filter(|it| it.0.terminals == 1) {
        at_most(level.share * period.demand.iter().sum::<f64>(), near);
    }
    let has_depots = network.facilities.iter().any(|facility| facility.is_depot);
    for (at, (facility, terms)) in network.facilities.iter().zip(&period.terms).enumerate() {
        let (size, throughput) = (terms.sizes[sizes[at] as usize], sent[at].iter().sum::<f64>());
        let is_open = plan.open.contains(&(at as u32));
        assert!(!facility.is_depot || is_open == (throughput > 0.0));
        at_most(throughput, size.capacity);
        at_most(f64::from(is_open) * size.min_throughput, throughput);
        cost += size.unit_cost * throughput + terms.inventory * throughput.sqrt();
        for (own, &sent) in terms.products.iter().zip(&sent[at]) {
            at_most(sent, own.capacity);
            cost += own.unit_cost * sent;
        }
        for (&sent, &received) in
            sent[at].iter().zip(&received[at]).filter(|_| has_depots && !facility.is_depot)
        {
            at_most(sent, received);
            at_most(received, sent);
        }
    }
    cost
}
