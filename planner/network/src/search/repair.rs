//! Changes a design greedily until it keeps the rules.

use crate::model::{Change, Design, Domain, Model, Tally};

/// How many of the least unwelcome closings are tried in swaps that keep the count.
const SWAPPED: usize = 8;

/// `reluctance` is above zero, and says how unwelcome it is to open or close a facility in a period.
/// With `keeps_count`, swaps come before single changes.
pub(crate) fn repair(
    model: &Model,
    domain: &Domain,
    design: &Design,
    keeps_count: bool,
    reluctance: impl Fn(usize, usize, bool) -> f64,
    work: &mut u64,
) -> Option<Design> {
    let mut tally = Tally::new(model, design, work);
    // Each round lowers the violation, so the limit is only for plateaus of rounding errors.
    for _ in 0..4 * model.facilities.len() * model.blocks.len() {
        if tally.violation(model) == 0.0 {
            return Some(tally.design);
        }
        let cost = |change: Change| {
            let costs =
                change.periods.clone().map(|it| reluctance(it, change.facility, change.open));
            (costs.sum(), change)
        };
        let mut changes: Vec<(f64, Change)> =
            list_changes(model, domain, &tally).into_iter().map(cost).collect();
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut chosen = Vec::new();
        if keeps_count {
            chosen = best_swap(model, &mut tally, &changes, SWAPPED, work);
        }
        if chosen.is_empty() {
            let violation = tally.violation(model);
            chosen.extend(
                best_change(model, &mut tally, changes.iter(), (violation, 0.0), work)
                    .map(|it| it.1),
            );
        }
        if chosen.is_empty() {
            chosen = best_swap(model, &mut tally, &changes, usize::MAX, work);
        }
        if chosen.is_empty() {
            return None;
        }
        chosen.iter().for_each(|change| tally.apply(model, change, work));
    }
    None
}

/// The change that lowers the violation most for its cost, and by how much. `violation` and `spent`
/// count from before any change that goes with it.
fn best_change<'a>(
    model: &Model,
    tally: &mut Tally,
    changes: impl Iterator<Item = &'a (f64, Change)>,
    (violation, spent): (f64, f64),
    work: &mut u64,
) -> Option<(f64, Change)> {
    let before = tally.design.clone();
    let mut best = (0.0, None);
    for (cost, change) in changes {
        tally.apply(model, change, work);
        let score = (violation - tally.violation(model) - 1e-12) / (spent + cost);
        tally.copy(model, &before, change.facility, work);
        best = if score > best.0 { (score, Some(change)) } else { best };
    }
    Some((best.0, best.1?.clone()))
}

/// The best swap of two sites or two depots, among so many closings and thrice as many openings.
fn best_swap(
    model: &Model,
    tally: &mut Tally,
    changes: &[(f64, Change)],
    most: usize,
    work: &mut u64,
) -> Vec<Change> {
    let (before, violation) = (tally.design.clone(), tally.violation(model));
    let is_depot = |change: &Change| model.facilities[change.facility].is_depot;
    let mut best = (0.0, Vec::new());
    let closings = |kind: bool| {
        changes.iter().filter(move |it| !it.1.open && is_depot(&it.1) == kind).take(most)
    };
    for (cost, closing) in closings(false).chain(closings(true)) {
        let fits = |it: &Change| {
            it.open && it.facility != closing.facility && is_depot(it) == is_depot(closing)
        };
        let openings = changes.iter().filter(|it| fits(&it.1)).take(most.saturating_mul(3));
        tally.apply(model, closing, work);
        let found = best_change(model, tally, openings, (violation, *cost), work);
        if let Some((score, opening)) = found.filter(|it| it.0 > best.0) {
            best = (score, vec![closing.clone(), opening]);
        }
        tally.copy(model, &before, closing.facility, work);
    }
    best.1
}

/// Every way to open, close or resize one facility, in the first period that breaks a rule.
fn list_changes(model: &Model, domain: &Domain, tally: &Tally) -> Vec<Change> {
    let all = 0..model.blocks.len();
    let period = all.clone().find(|&period| tally.violation_in(model, period) > 0.0).unwrap_or(0);
    let mut changes = Vec::new();
    for facility in (0..model.facilities.len()).filter(|&it| domain.may_open(period, it)) {
        let periods = if model.is_tied(facility) { all.clone() } else { period..period + 1 };
        let change = |open, size| Change { facility, periods: periods.clone(), open, size };
        let now = tally.design.size(period, facility);
        let sizes = domain.sizes[facility].clone().filter(|&size| Some(size) != now);
        changes.extend(sizes.map(|size| change(true, size)));
        changes.extend(
            now.filter(|_| domain.is_free(period, facility)).map(|size| change(false, size)),
        );
    }
    changes
}
