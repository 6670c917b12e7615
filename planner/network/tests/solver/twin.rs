//! The optimum of a tiny network, by trying every choice of facilities and sizes.

use std::collections::BTreeMap;

use catchment_network::{Network, Node, Period, Sourcing};
use microlp::ComparisonOp::{Eq, Ge, Le};
use microlp::{OptimizationDirection, Problem, Variable};

use crate::check::fixed_cost;

/// Each list of digits below these bases.
fn digits(bases: Vec<usize>) -> impl Iterator<Item = Vec<u32>> {
    (0..bases.iter().product()).map(move |mut rest: usize| {
        let digit = |base: &usize| {
            let digit = rest % base;
            rest /= base;
            digit as u32
        };
        bases.iter().map(digit).collect()
    })
}

/// It is infinite if there is no plan.
pub fn optimum(network: &Network) -> f64 {
    let facilities = network.facilities.len() as u32;
    let members = |set: &u32| (0..facilities).filter(|it| set >> it & 1 == 1).collect::<Vec<u32>>();
    let (mut best, mut known) = (f64::INFINITY, BTreeMap::new());
    for sizes in digits(network.periods[0].terms.iter().map(|it| it.sizes.len()).collect()) {
        for sets in digits(vec![1 << facilities; network.periods.len()]) {
            let open: Vec<Vec<u32>> = sets.iter().map(members).collect();
            let Some(mut cost) = fixed_cost(network, &open, &sizes) else { continue };
            for (at, (period, open)) in network.periods.iter().zip(&open).enumerate() {
                let key = (at, open.iter().map(|&it| (it, sizes[it as usize])).collect::<Vec<_>>());
                if cost < best {
                    let flows =
                        known.entry(key).or_insert_with(|| match period.terms[0].inventory {
                            0.0 => by_program(network, period, open, &sizes),
                            _ => by_assignments(network, period, open, &sizes),
                        });
                    cost += if flows.is_finite() { period.weight * *flows } else { *flows };
                }
            }
            best = best.min(cost);
        }
    }
    best
}

/// For one product, one tier, single sources and one lane for each pair.
fn by_assignments(network: &Network, period: &Period, open: &[u32], sizes: &[u32]) -> f64 {
    let cost = |sources: Vec<u32>| {
        let mut cost = 0.0;
        for (at, &site) in open.iter().enumerate() {
            let mut throughput = 0.0;
            for customer in (0..network.customers).filter(|&it| sources[it] == at as u32) {
                let ends = (site, Node::Customer(customer as u32));
                let lane = period.lanes.iter().find(|lane| (lane.from, lane.to) == ends)?;
                cost += lane.cost * period.demand[customer];
                throughput += period.demand[customer];
            }
            let terms = &period.terms[site as usize];
            let size = terms.sizes[sizes[site as usize] as usize];
            if !(size.min_throughput..=size.capacity).contains(&throughput) {
                return None;
            }
            cost += size.unit_cost * throughput + terms.inventory * throughput.sqrt();
        }
        Some(cost)
    };
    digits(vec![open.len(); network.customers]).filter_map(cost).fold(f64::INFINITY, f64::min)
}

/// A column for each lane and product, and one for each source that a customer may choose.
fn by_program(network: &Network, period: &Period, open: &[u32], sizes: &[u32]) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let size = |at: u32| period.terms[at as usize].sizes[sizes[at as usize] as usize];
    let mut flows = Vec::new();
    for lane in period.lanes.iter().filter(|lane| open.contains(&lane.from)) {
        let (terms, mut sum) = (&period.terms[lane.from as usize], Vec::new());
        for product in
            (0..network.products).filter(|&it| lane.product.is_none_or(|only| only == it as u32))
        {
            let own = terms.products.get(product).map_or(0.0, |it| it.unit_cost);
            let is_closed = matches!(lane.to, Node::Facility(site) if !open.contains(&site));
            let most = if is_closed { 0.0 } else { f64::INFINITY };
            let flow = problem.add_var(lane.cost + size(lane.from).unit_cost + own, (0.0, most));
            flows.push((lane, product, flow));
            sum.push((flow, 1.0));
        }
        problem.add_constraint(sum, Le, lane.capacity);
    }
    let sum = |factor: &dyn Fn(&catchment_network::Lane, usize) -> f64| -> Vec<(Variable, f64)> {
        flows.iter().map(|it| (it.2, factor(it.0, it.1))).filter(|it| it.1 != 0.0).collect()
    };
    for &at in open {
        let leaving = sum(&|lane, _| f64::from(lane.from == at));
        problem.add_constraint(leaving.clone(), Le, size(at).capacity);
        problem.add_constraint(leaving, Ge, size(at).min_throughput);
        for product in 0..network.products {
            let most = period.terms[at as usize]
                .products
                .get(product)
                .map_or(f64::INFINITY, |it| it.capacity);
            problem.add_constraint(
                sum(&|lane, it| f64::from(lane.from == at && it == product)),
                Le,
                most,
            );
            if network.facilities[0].is_depot && !network.facilities[at as usize].is_depot {
                let sign = |lane: &catchment_network::Lane| {
                    f64::from(lane.from == at) - f64::from(lane.to == Node::Facility(at))
                };
                problem.add_constraint(
                    sum(&|lane, it| f64::from(it == product) * sign(lane)),
                    Eq,
                    0.0,
                );
            }
        }
    }
    for level in period.service.iter().filter(|level| level.terminals == 1) {
        let near = sum(&|lane, _| {
            f64::from(matches!(lane.to, Node::Customer(_)) && lane.distance <= level.distance)
        });
        problem.add_constraint(near, Ge, level.share * period.demand.iter().sum::<f64>());
    }
    let width = if network.sourcing == Sourcing::Single { network.products } else { 1 };
    for (order, demands) in period.demand.chunks(width).enumerate() {
        let (customer, first) =
            (order * width / network.products, order * width % network.products);
        let mut share = |cost: f64| match network.sourcing {
            Sourcing::Split => problem.add_var(cost, (0.0, 1.0)),
            _ => problem.add_binary_var(cost),
        };
        let mut shares: Vec<_> = open.iter().map(|_| (share(0.0), 1.0)).collect();
        let total: f64 = demands.iter().sum();
        shares.extend(period.unserved.map(|price| (share(price * total), 1.0)));
        for (&source, share) in open.iter().zip(&shares) {
            for (product, demand) in (first..).zip(demands) {
                let ends = (source, Node::Customer(customer as u32));
                let mut sent =
                    sum(&|lane, it| f64::from((lane.from, lane.to) == ends && it == product));
                sent.push((share.0, -demand));
                problem.add_constraint(sent, Eq, 0.0);
            }
        }
        problem.add_constraint(shares, Eq, f64::from(total > 0.0));
    }
    solved(&problem)
}

fn solved(problem: &Problem) -> f64 {
    match problem.solve() {
        Err(microlp::Error::Infeasible) => f64::INFINITY,
        outcome => outcome.unwrap().into_solution().unwrap().objective(),
    }
}

/// Reads a program in MPS format and solves it.
pub fn mps_optimum(text: &str) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let (mut rows, mut entries, mut section) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new(), "");
    for line in text.lines() {
        let number = |word: &str| word.parse::<f64>().unwrap();
        match (section, &line.split_whitespace().collect::<Vec<_>>()[..]) {
            (_, &[name, ..]) if !line.starts_with(' ') => section = name,
            ("ROWS", &[sense, row]) => drop(rows.insert(row, (sense, 0.0, Vec::new()))),
            ("COLUMNS", &[column, row, value]) => {
                entries.entry(column).or_default().push((row, number(value)))
            }
            ("RHS", &[_, row, value]) => rows.get_mut(row).unwrap().1 = number(value),
            ("BOUNDS", words) => {
                let entries = &entries[words[2]];
                let variable = match words[0] {
                    "BV" => problem.add_binary_var(entries[0].1),
                    _ => problem.add_var(entries[0].1, (0.0, number(words[3]))),
                };
                entries.iter().for_each(|it| rows.get_mut(it.0).unwrap().2.push((variable, it.1)));
            }
            _ => panic!("cannot read {line}"),
        }
    }
    for (sense, limit, sum) in rows.into_values().filter(|row| row.0 != "N") {
        problem.add_constraint(sum, if sense == "E" { Eq } else { Le }, limit);
    }
    solved(&problem)
}
