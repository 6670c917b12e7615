//! Location and allocation in turn, for models that couple their customers.

use alloc::vec;
use alloc::vec::Vec;

use super::assignment::Assignment;
use crate::model::{Model, NONE, Solution, keep_cheaper};
use crate::run::Run;
use crate::tuning::{PENALTY_ROUNDS, knob};

fn count(open: &[bool]) -> usize {
    open.iter().filter(|&&open| open).count()
}

/// Assigns customers to `open`, and moves, opens or closes sites for as long as that helps.
pub(crate) async fn improve(
    model: &Model,
    mut open: Vec<bool>,
    mut hint: Vec<u32>,
    run: &mut Run,
) -> Option<Solution> {
    let (mut best, mut repairs) = (None, 0);
    loop {
        let mut assignment = Assignment::new(model, open, &hint, run)?;
        let found = assignment.settle(PENALTY_ROUNDS, run).await;
        if !keep_cheaper(&mut best, found) && best.is_some() {
            return best;
        }
        hint = assignment.pairs();
        let mut changed = relocate(model, &mut assignment, &mut hint, run);
        if best.is_none() {
            repairs += 1;
            changed = repairs < 6 && (changed | repair(model, &mut assignment, repairs, run));
        }
        if !changed {
            return best;
        }
        open = assignment.open;
    }
}

/// Closes idle terminals, and moves each other to the site that serves its customers most cheaply.
fn relocate(model: &Model, assignment: &mut Assignment, pairs: &mut [u32], run: &mut Run) -> bool {
    let (mut changed, mut terminals) = (false, count(&assignment.open));
    let mut sums = vec![(0.0, 0); model.sites.len()];
    run.spend(model.size(), 2);
    for from in 0..model.sites.len() {
        let members = &assignment.members[from];
        if !assignment.open[from] || model.sites[from].open {
            continue;
        }
        let Some(&first) = members.first() else {
            // A site to which a terminal has just moved has a load, but no members yet.
            if assignment.load[from] < f64::INFINITY && terminals > model.frame.count.min {
                (assignment.open[from], terminals, changed) = (false, terminals - 1, true);
            }
            continue;
        };
        let candidates = model.rows.of(first as usize).iter().map(|pair| pair.site as usize);
        candidates.clone().for_each(|site| sums[site] = (0.0, 0));
        for &member in members {
            let may_be_far = !model.limits_far() || model.pair(pairs[member as usize]).far;
            for pair in model.rows.of(member as usize).iter().filter(|pair| may_be_far || !pair.far)
            {
                let sum = &mut sums[pair.site as usize];
                *sum = (sum.0 + pair.cost, sum.1 + 1);
            }
        }
        let merit = |site: usize| {
            let terms = &model.sites[site];
            (terms.violation(assignment.load[from]), terms.fixed + sums[site].0)
        };
        let usable = |&site: &usize| !assignment.open[site] && sums[site].1 == members.len();
        let to =
            candidates.filter(usable).fold(from, |a, b| if merit(b) < merit(a) { b } else { a });
        if to != from {
            for &member in members {
                let at = model
                    .rows
                    .range(member as usize)
                    .find(|&at| model.rows.all[at].site as usize == to);
                pairs[member as usize] = at.map_or(NONE, |at| at as u32);
            }
            (assignment.open[from], assignment.open[to], changed) = (false, true, true);
            assignment.load[to] = f64::INFINITY;
        }
    }
    changed
}

/// Closes terminals that fall short of their least throughput, and opens sites beside those that
/// are overloaded: up to `most` of each.
fn repair(model: &Model, assignment: &mut Assignment, most: usize, run: &mut Run) -> bool {
    let broken = |&j: &usize| !assignment.members[j].is_empty() || assignment.load[j] == 0.0;
    let mut broken: Vec<usize> =
        (0..model.sites.len()).filter(broken).filter(|&j| assignment.violation(j) > 0.0).collect();
    broken.sort_by(|&a, &b| assignment.violation(b).total_cmp(&assignment.violation(a)));
    let (limits, mut changed) = (model.frame.count, false);
    for &site in broken.iter().take(most * most) {
        let short = assignment.load[site] < model.sites[site].least;
        if short && model.sites[site].open {
            continue;
        }
        let terminals = count(&assignment.open);
        run.spend(model.sites.len(), 4);
        if short && terminals > limits.min {
            (assignment.open[site], changed) = (false, true);
            continue;
        }
        // A terminal is moved where the count forbids one more, or one fewer.
        let movable =
            (0..model.sites.len()).filter(|&j| assignment.open[j] && !model.sites[j].open);
        let lightest = movable.min_by(|&a, &b| assignment.load[a].total_cmp(&assignment.load[b]));
        let leaving = if short { Some(site) } else { lightest.filter(|_| terminals == limits.max) };
        let member = run.random.pick(&assignment.members[site]).filter(|_| !short);
        let row = model.rows.of(member.map_or(run.random.below(model.customers()), |i| i as usize));
        let closed = row.iter().find(|pair| !assignment.open[pair.site as usize]);
        if let Some(pair) = closed.filter(|_| leaving.is_some() || terminals < limits.max) {
            (assignment.open[pair.site as usize], changed) = (true, true);
            leaving.into_iter().for_each(|site| assignment.open[site] = false);
        }
    }
    changed
}

/// Iterated local search from `start`: one site is opened, closed or moved at random.
pub(crate) async fn iterate(
    model: &Model,
    start: &Solution,
    end: u64,
    run: &mut Run,
) -> Option<Solution> {
    let (mut now, mut best) = (start.clone(), None);
    let (limits, demand) = (model.frame.count, model.demand.iter().sum::<f64>());
    while run.work < end {
        run.spend(model.sites.len() + model.customers() + 50, 3);
        run.pace().await;
        let (mut open, mut hint) = (now.open.clone(), now.pairs.clone());
        let customer = run.random.below(model.customers());
        let (row, serving) = (model.rows.of(customer), model.pair(now.pairs[customer]));
        let near = row.partition_point(|pair| pair.cost <= serving.cost) + 3;
        let entering = row[run.random.below(near.min(row.len()))].site as usize;
        let other =
            if run.random.below(4) == 0 { run.random.below(model.customers()) } else { customer };
        let leaving = model.pair(now.pairs[other]).site as usize;
        let (kind, terminals) = (run.random.below(4), count(&open));
        open[entering] |= !(kind == 0 && terminals > limits.min);
        let stays = model.sites[leaving].open || (kind == 1 && terminals < limits.max);
        open[leaving] = stays || count(&open) <= limits.min;
        let held: f64 = model
            .sites
            .iter()
            .zip(&open)
            .filter(|(_, open)| **open)
            .map(|(site, _)| site.capacity)
            .sum();
        if count(&open) > limits.max || held < demand {
            continue;
        }
        if open == now.open {
            let freed = model.columns.of(entering).iter().filter(|_| run.random.below(2) == 0);
            freed.for_each(|entry| hint[entry.customer as usize] = NONE);
        }
        let Some(found) = improve(model, open, hint, run).await else { continue };
        // Threshold accepting, scaled to what one terminal costs.
        let allowed = knob(13, 0.02) * run.random.fraction() * (now.cost - model.frame.offset)
            / terminals as f64;
        if found.cost <= now.cost + allowed {
            now = found.clone();
            keep_cheaper(&mut best, Some(found));
        }
    }
    best
}
