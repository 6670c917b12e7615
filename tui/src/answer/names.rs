//! Names terminals after the sites that they stand on, or after a nearby customer.

use std::collections::HashSet;

use crate::problem::{Points, Position};
use crate::run::Run;
use crate::wording::{printable, significant};

/// A name for each terminal, no two alike. They are the user's own text, control characters too.
pub(crate) fn terminal_names(run: &Run) -> Vec<String> {
    let (prepared, namesakes) = (run.prepared(), namesakes(run));
    let mut taken = HashSet::new();
    let name = |((number, terminal), namesake): ((u32, _), Option<&str>)| {
        let given = prepared.site_of(&terminal).and_then(|site| site.name.as_deref()).or(namesake);
        let mut name = given.map_or_else(|| format!("T{number}"), str::to_owned);
        while !taken.insert(name.clone()) {
            name = format!("{name} (T{number})");
        }
        name
    };
    (1..).zip(run.solver().terminals()).zip(namesakes).map(name).collect()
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
fn namesakes(run: &Run) -> Vec<Option<&str>> {
    let solver = run.solver();
    let mut best = vec![(f64::MIN, None); solver.count() as usize];
    if let Some(points) = run.prepared().problem.points().filter(|points| !points.names.is_empty())
    {
        let estimate = solver.estimate();
        // Within this, a city beats the village that the terminal happens to stand in.
        let near = 0.03 * libm::sqrt(estimate.area / f64::from(solver.count()));
        solver.deliveries(|delivery| {
            let name = delivery.customer.and_then(|customer| points.names.get(customer as usize));
            let away = delivery.distance + near;
            let (claim, best) =
                (delivery.demand / (away * away * away), &mut best[delivery.terminal as usize]);
            if name.is_some() && claim > best.0 {
                *best = (claim, name);
            }
        });
    }
    best.into_iter().map(|(_, name)| name).collect()
}
