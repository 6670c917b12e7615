//! Changes a design greedily until it keeps the rules.

use crate::model::{Change, Design, Domain, Model, Tally};

/// `reluctance` is above zero, and says how unwelcome it is to open or close a facility in a period.
pub(crate) fn repair(
    model: &Model,
    domain: &Domain,
    design: &Design,
    reluctance: impl Fn(usize, usize, bool) -> f64,
    work: &mut u64,
) -> Option<Design> {
    let mut tally = Tally::new(model, design, work);
    // Each round lowers the violation, so the limit is only for plateaus of rounding errors.
    for _ in 0..4 * model.facilities.len() * model.blocks.len() {
        let violation = tally.violation(model);
        if violation == 0.0 {
            return Some(tally.design);
        }
        let before = tally.design.clone();
        let changes = list_changes(model, domain, &tally);
        let cost = |change: &Change| {
            let costs =
                change.periods.clone().map(|it| reluctance(it, change.facility, change.open));
            costs.sum::<f64>()
        };
        let mut best: (f64, Vec<&Change>) = (0.0, Vec::new());
        let closings = changes.iter().filter(|it| !it.open).map(Some);
        // Swaps are tried only if no single change helps.
        for first in [None].into_iter().chain(closings) {
            first.inspect(|first| tally.apply(model, first, work));
            let pairs =
                |it: &&Change| first.is_none_or(|first| it.open && it.periods == first.periods);
            for change in changes.iter().filter(pairs) {
                if first.is_some_and(|first| first.facility == change.facility) {
                    continue;
                }
                tally.apply(model, change, work);
                let gain = violation - tally.violation(model) - 1e-12;
                let score = gain / (cost(change) + first.map_or(0.0, cost));
                if score > best.0 {
                    best = (score, first.into_iter().chain([change]).collect());
                }
                tally.copy(model, &before, change.facility, work);
            }
            match first {
                Some(first) => tally.copy(model, &before, first.facility, work),
                None if !best.1.is_empty() => break,
                None => {}
            }
        }
        if best.1.is_empty() {
            return None;
        }
        best.1.iter().for_each(|change| tally.apply(model, change, work));
    }
    None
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
