//! Location and allocation in turn, for models that couple their customers.

use alloc::vec;
use alloc::vec::Vec;

use super::assignment::Assignment;
use crate::load_prices;
use crate::model::{Model, NONE, Solution, count_open, keep_cheaper};
use crate::run::Run;
use crate::tuning::{PRICED_PROGRESS, THRESHOLD};

/// Assigns customers to `open`, and moves, opens or closes sites for as long as that helps.
pub(crate) async fn improve(
    model: &Model,
    mut open: Vec<bool>,
    mut hint: Vec<u32>,
    run: &mut Run,
) -> Option<Solution> {
    let (mut best, mut repairs) = (None::<Solution>, 0);
    let is_priced = load_prices::suits(model, &open);
    let mut prices = vec![0.0; open.len()];
    loop {
        provide_capacity(model, &mut open, run)?;
        let mut assignment = Assignment::new(model, open, &hint, run)?;
        if is_priced {
            prices = load_prices::prices(model, &assignment.open, prices, run).await;
            assignment.follow(&prices, run);
        }
        let found = assignment.settle(run).await;
        let before = best.as_ref().map_or(f64::INFINITY, |best| best.cost - model.side.offset);
        let is_slow = found
            .as_ref()
            .is_some_and(|found| found.cost - model.side.offset > before * (1.0 - PRICED_PROGRESS));
        if (!keep_cheaper(&mut best, found) && best.is_some()) || (is_priced && is_slow) {
            return best;
        }
        hint = assignment.pairs();
        let mut changed = relocate(model, &mut assignment, &mut hint, &mut prices, run);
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

fn capacity(model: &Model, open: &[bool]) -> f64 {
    model.sites.iter().zip(open).filter(|(_, open)| **open).map(|(site, _)| site.capacity).sum()
}

/// Exchanges small terminals for larger sites until they hold the demand. Each new site is the
/// largest of a few that are near one of the old one's customers.
fn provide_capacity(model: &Model, open: &mut [bool], run: &mut Run) -> Option<()> {
    let demand = model.total_demand();
    let size = |&a: &usize, &b: &usize| model.sites[a].capacity.total_cmp(&model.sites[b].capacity);
    for attempt in 0..10 * count_open(open) + 10 {
        run.spend(open.len(), 4);
        if capacity(model, open) >= demand {
            return Some(());
        }
        let movable: Vec<usize> =
            (0..open.len()).filter(|&j| open[j] && !model.sites[j].open).collect();
        let Some(old) = (0..3).filter_map(|_| run.random.pick(&movable)).min_by(size) else {
            break;
        };
        let column = model.columns.of(old);
        let near = (0..8).filter_map(|_| run.random.pick(column)).min_by_key(|entry| {
            entry.pair as usize - model.rows.range(entry.customer as usize).start
        });
        let row = model.rows.of(near.map_or(0, |entry| entry.customer as usize));
        let closed = row.iter().map(|pair| pair.site as usize).filter(|&site| !open[site]);
        let new = closed
            .take(4 + attempt * open.len() / (4 * movable.len() * movable.len()))
            .max_by(size);
        if let Some(new) = new.filter(|new| size(new, &old).is_gt()) {
            (open[old], open[new]) = (false, true);
        }
    }
    // More terminals may yet be opened where these are overloaded.
    (count_open(open) < model.side.count.max).then_some(())
}

/// Closes idle terminals, and moves each other to the site that serves its customers most cheaply.
fn relocate(
    model: &Model,
    assignment: &mut Assignment,
    pairs: &mut [u32],
    prices: &mut [f64],
    run: &mut Run,
) -> bool {
    let (mut changed, mut terminals) = (false, count_open(&assignment.open));
    let mut sums = vec![(0.0, 0); model.sites.len()];
    run.spend(model.size(), 2);
    for from in 0..model.sites.len() {
        let members = &assignment.members[from];
        if !assignment.open[from] || model.sites[from].open {
            continue;
        }
        let Some(&first) = members.first() else {
            // A site to which a terminal has just moved has a load, but no members yet.
            if assignment.load[from] < f64::INFINITY && terminals > model.side.count.min {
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
            for member in members.iter().map(|&member| member as usize) {
                pairs[member] = model.first_pair(member, |pair| pair.site as usize == to);
            }
            (assignment.open[from], assignment.open[to], changed) = (false, true, true);
            (assignment.load[to], prices[to]) = (f64::INFINITY, prices[from]);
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
    let (limits, mut changed) = (model.side.count, false);
    for &site in broken.iter().take(most * most) {
        let short = assignment.load[site] < model.sites[site].least;
        if short && model.sites[site].open {
            continue;
        }
        let terminals = count_open(&assignment.open);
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
    let (limits, demand) = (model.side.count, model.total_demand());
    while run.work < end {
        run.spend(model.sites.len() + model.customers() + 50, 3);
        run.pace().await;
        let (mut open, mut hint) = (now.open.clone(), now.pairs.clone());
        let customer = run.random.below(model.customers());
        let (row, serving) = (model.rows.of(customer), model.pair(now.pairs[customer]));
        let near = row.partition_point(|pair| pair.cost <= serving.cost) + 3;
        let entering = row[run.random.below(near.min(row.len()))].site as usize;
        let other =
            if run.random.one_in(4) { run.random.below(model.customers()) } else { customer };
        let leaving = model.pair(now.pairs[other]).site as usize;
        let (kind, terminals) = (run.random.below(4), count_open(&open));
        open[entering] |= !(kind == 0 && terminals > limits.min);
        let stays = model.sites[leaving].open || (kind == 1 && terminals < limits.max);
        open[leaving] = stays || count_open(&open) <= limits.min;
        let held = capacity(model, &open);
        if count_open(&open) > limits.max || held < demand * (1.0 - 0.7 / terminals as f64) {
            continue;
        }
        if open == now.open {
            let freed = model.columns.of(entering).iter().filter(|_| run.random.one_in(2));
            freed.for_each(|entry| hint[entry.customer as usize] = NONE);
        }
        let Some(found) = improve(model, open, hint, run).await else { continue };
        // Threshold accepting, scaled to what one terminal costs.
        let allowed =
            THRESHOLD * run.random.fraction() * (now.cost - model.side.offset) / terminals as f64;
        if found.cost <= now.cost + allowed {
            now = found.clone();
            keep_cheaper(&mut best, Some(found));
        }
    }
    best
}
