//! The plain reasons for which a problem has no design.

use alloc::vec::Vec;

use crate::answer::Cause;
use crate::run::Run;
use crate::subproblem::{Goal, Subproblem};

/// A cause, if one is plain. Otherwise the greatest distance from a customer to its nearest site,
/// or zero where customers need not be served.
pub(crate) async fn check(subproblem: &Subproblem<'_>, run: &mut Run) -> Result<f64, Cause> {
    let data = subproblem.data;
    let (problem, usable) = (data.problem, &data.usable);
    let existing = problem.sites.iter().filter(|site| site.existing).count();
    if existing > problem.max_terminals || problem.min_terminals > problem.sites.len() {
        return Err(Cause::Terminals);
    }
    if data.existing().count() < existing || usable.len() < problem.min_terminals.max(1) {
        return Err(Cause::MinThroughput);
    }
    let capacity = |&site: &u32| data.terms[site as usize].capacity;
    let (mut farthest, mut unreached, mut too_large) = (0.0_f64, Vec::new(), Vec::new());
    for (customer, &demand) in data.loads.each.iter().enumerate() {
        if subproblem.goal == Goal::Uncovered {
            break;
        }
        let mut nearest = data.near(customer, usable, 1, subproblem.reach, run).pop();
        if nearest.is_none() {
            unreached.push(customer);
        } else if nearest.is_some_and(|site| capacity(&site.index) < demand) {
            let large: Vec<u32> =
                usable.iter().copied().filter(|site| capacity(site) >= demand).collect();
            nearest = data.near(customer, &large, 1, subproblem.reach, run).pop();
            too_large.extend(nearest.is_none().then_some(customer));
        }
        farthest = farthest.max(nearest.map_or(0.0, |site| site.distance));
        run.pace().await;
    }
    if !unreached.is_empty() {
        return Err(Cause::OutOfReach(unreached));
    }
    if !too_large.is_empty() {
        return Err(Cause::TooLarge(too_large));
    }
    let count = subproblem.count;
    if count.min > problem.max_terminals.min(usable.len()) {
        return Err(Cause::Capacity);
    }
    if count.min > count.max { Err(Cause::MinThroughput) } else { Ok(farthest) }
}
