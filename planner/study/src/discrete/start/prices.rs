//! Prices on capacity at which customers choose about as a design assigns them.

use catchment_select::{self as select, Near};

use crate::discrete::statement::Statement;
use crate::solution::{Rule, Solution};

/// A customer chooses among this many of its nearest terminals.
const CHOICES: usize = 8;
/// The subgradient steps, and the factor by which each is shorter than the last.
const STEPS: usize = 250;
const DECAY: f64 = 0.98;

/// The terminals of a design, with surcharges that include the price of capacity.
pub(super) fn solution(statement: &Statement, design: &select::Design) -> Solution {
    let mut terminals: Vec<_> = design.open.iter().map(|&site| statement.sites[site]).collect();
    if statement.problem.sites.iter().any(|site| site.capacity.is_finite()) {
        let prices = on_capacity(statement, design);
        terminals.iter_mut().zip(prices).for_each(|(it, price)| it.surcharge += price);
    }
    Solution { rule: Rule::Surcharge, terminals, assigned: Vec::new() }
}

/// For each open site, the multiplier of its capacity in the transportation problem.
fn on_capacity(statement: &Statement, design: &select::Design) -> Vec<f64> {
    let select::Problem { demand, sites, outbound, max_distance, .. } = &statement.problem;
    let open: Vec<u32> = design.open.iter().map(|&site| site as u32).collect();
    let choices = |(customer, serving): (usize, &Option<Near>)| {
        let (mut near, reach) =
            (Vec::new(), max_distance.max(serving.map_or(0.0, |it| it.distance)));
        statement.distances.sites_near(customer, &open, CHOICES, reach, &mut near);
        near.sort_by_key(|site| site.index);
        let choice = |site: Near| {
            let rate = outbound * site.distance + sites[site.index as usize].unit_cost;
            (open.partition_point(|&other| other < site.index), rate)
        };
        near.into_iter().map(choice).collect()
    };
    let choices: Vec<Vec<(usize, f64)>> = design.serving.iter().enumerate().map(choices).collect();
    let served = design.serving.iter().zip(demand);
    let moment: f64 = served.filter_map(|(site, demand)| Some(demand * (*site)?.distance)).sum();
    let mut step = outbound * moment / demand.iter().sum::<f64>();
    let mut prices = vec![0.0; open.len()];
    for _ in 0..STEPS {
        let mut loads = vec![0.0; open.len()];
        for (choices, demand) in choices.iter().zip(demand) {
            let mut best = (0, f64::INFINITY);
            for &(terminal, rate) in choices {
                if rate + prices[terminal] < best.1 {
                    best = (terminal, rate + prices[terminal]);
                }
            }
            loads[best.0] += demand;
        }
        for ((price, load), &site) in prices.iter_mut().zip(loads).zip(&design.open) {
            *price = (*price + step * (load / sites[site].capacity - 1.0).min(1.0)).max(0.0);
        }
        step *= DECAY;
    }
    prices
}
