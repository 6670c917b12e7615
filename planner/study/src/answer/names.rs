//! Names terminals after the sites that they stand on, or after a nearby customer.

use std::collections::HashSet;

use catchment_geo::Position;

use crate::problem::{Points, Site};
use crate::run::Run;
use crate::wording::{printable, significant};

/// A name, and how strong a terminal's claim to it is.
type Claim<'r> = (f64, Option<&'r str>);

/// A name for each terminal, no two alike. They are the user's own text, control characters too.
pub fn terminal_names(run: &Run) -> Vec<String> {
    let wish = |(terminal, namesake)| match run.prepared().site_of(&terminal) {
        Some(Site { name: Some(name), .. }) => (f64::INFINITY, Some(name.as_str())),
        _ => namesake,
    };
    let wishes: Vec<Claim<'_>> = run.solver().terminals().zip(namesakes(run)).map(wish).collect();
    // Of two that want one name, the stronger claim gets it plain.
    let mut order: Vec<usize> = (0..wishes.len()).collect();
    order.sort_by(|&a, &b| wishes[b].0.total_cmp(&wishes[a].0));
    let (mut names, mut taken) = (vec![String::new(); wishes.len()], HashSet::new());
    for index in order {
        let number = index + 1;
        let mut name = wishes[index].1.map_or_else(|| format!("T{number}"), str::to_owned);
        while !taken.insert(name.clone()) {
            name = format!("{name} (T{number})");
        }
        names[index] = name;
    }
    names
}

/// What a message calls a customer: its name, or else its place.
pub(super) fn customer_name(points: &Points, customer: u32) -> String {
    name_or_place(points.names.get(customer as usize), points.positions[customer as usize])
}

pub(super) fn name_or_place(name: Option<&str>, place: Position) -> String {
    let [x, y] = place.map(|part| significant(part, 7).replace(',', ""));
    name.map_or_else(|| format!("({x}, {y})"), printable)
}

/// For each terminal, the customer of its own that is largest for its distance.
fn namesakes(run: &Run) -> Vec<Claim<'_>> {
    let solver = run.solver();
    let mut best = vec![(f64::MIN, None); solver.count() as usize];
    if let Some(points) = run.prepared().problem.points().filter(|points| !points.names.is_empty())
    {
        let estimate = solver.estimate();
        // Within this, a city beats the village that the terminal happens to stand in.
        let near = 0.04 * libm::sqrt(estimate.area / f64::from(solver.count()));
        solver.deliveries(|delivery| {
            let name = delivery.customer.and_then(|customer| points.names.get(customer as usize));
            // The sixth power keeps a metropolis from naming a terminal a hundred kilometres off.
            let away = 1.0 + delivery.distance / near;
            let cube = away * away * away;
            let (claim, best) =
                (delivery.demand / (cube * cube), &mut best[delivery.terminal as usize]);
            if name.is_some() && claim > best.0 {
                *best = (claim, name);
            }
        });
    }
    best
}
