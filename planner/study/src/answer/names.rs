//! Names terminals after the sites that they stand on, their towns, or nearby customers.

use std::collections::HashSet;

use super::towns::{Customers, town_names};
use crate::evaluation::Evaluation;

/// A name, and how strong a terminal's claim to it is.
type Claim<'r> = (f64, Option<&'r str>);

/// A name for each terminal, no two alike. They are the user's own text, control characters too.
pub fn terminal_names(design: &Evaluation<'_>) -> Vec<String> {
    let own = |index: usize| {
        let place = design.prepared.place_of(design.solution.terminals[index].site);
        place.and_then(|place| place.name.as_deref())
    };
    let (customers, dominant) = namesakes(design);
    let served = |index: usize| Customers { nearby: customers[index].1, dominant: dominant[index] };
    let towns = town_names(design, |index| own(index).is_none(), served);
    let claim = |(index, customer): (usize, &Claim<'_>)| match (own(index), &towns[index]) {
        (Some(name), _) => (f64::INFINITY, Some(name.to_owned())),
        (None, Some(town)) => (design.terminals[index].service.demand, Some(town.clone())),
        (None, None) => (customer.0, customer.1.map(str::to_owned)),
    };
    let mut claims: Vec<_> = customers.iter().enumerate().map(claim).collect();
    // Of two that want one name, the stronger claim gets it plain.
    let mut order: Vec<usize> = (0..claims.len()).collect();
    order.sort_by(|&a, &b| claims[b].0.total_cmp(&claims[a].0));
    let (mut names, mut taken) = (vec![String::new(); claims.len()], HashSet::new());
    for index in order {
        let number = index + 1;
        let mut name = claims[index].1.take().unwrap_or_else(|| format!("T{number}"));
        while !taken.insert(name.clone()) {
            name = format!("{name} (T{number})");
        }
        names[index] = name;
    }
    names
}

/// For each terminal, the customer of its own that is largest for its distance, and any that it
/// stands on and that has most of its demand.
fn namesakes<'e>(design: &Evaluation<'e>) -> (Vec<Claim<'e>>, Vec<Option<&'e str>>) {
    let count = design.terminals.len();
    let (mut best, mut dominant) = (vec![(f64::MIN, None); count], vec![None; count]);
    if let Some(points) = design.prepared.problem.points().filter(|points| !points.names.is_empty())
    {
        // Within this, a city beats the village that the terminal happens to stand in.
        let near = 0.04 * libm::sqrt(design.area.unwrap_or(1.0) / count as f64);
        design.deliveries(|delivery| {
            let name = || delivery.customer.and_then(|it| points.names.get(it as usize));
            // The sixth power keeps a metropolis from naming a terminal a hundred kilometres off.
            let away = 1.0 + delivery.distance / near;
            let cube = away * away * away;
            let (claim, best) =
                (delivery.demand / (cube * cube), &mut best[delivery.terminal as usize]);
            if claim > best.0 && name().is_some() {
                *best = (claim, name());
            }
            let throughput = design.terminals[delivery.terminal as usize].service.demand;
            if 2.0 * delivery.demand > throughput && delivery.distance <= 0.1 * near {
                dominant[delivery.terminal as usize] = name();
            }
        });
    }
    (best, dominant)
}
