//! Prices a window by its assignment table, with penalties for broken limits.

use super::assignment::AssignmentTable;
use crate::kernel::{Spot, WINDOW, WeiszfeldSums, greatest};
use crate::refine::Trial;
use crate::tuning::{PENALTY_PER_CAPACITY, PENALTY_PER_REACH};

/// What a window's places add up to.
#[derive(Default)]
struct WindowTotals {
    cost: f64,
    /// The share of the demand beyond the distance, and the places that make it up.
    uncovered_share: f64,
    uncovered_places: u32,
    /// The violations, in unit penalties, apart from too much uncovered demand in the whole design.
    violations: f64,
}

/// The cost of a window that cannot meet its limits.
pub(super) fn infeasible_cost(trial: &Trial<'_>) -> f64 {
    trial.best + PENALTY_PER_CAPACITY * trial.window_limits.unit_penalty
}

/// Prices the window as the design serves it.
pub(super) fn begin(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    let context = trial.context;
    let far_supply = context.supply([8.0, 8.0, 0.0], 1.0).abs().min(1e6 * context.unit_cost());
    trial.window_limits.unit_penalty =
        4.0 * (context.terminal_cost + 8.0 * context.unit_cost() + far_supply);
    let window = add_up(trial, assignment);
    trial.window_limits.uncovered_before = window.uncovered_share;
    trial.window_limits.demand = assignment.loads[..trial.count as usize].iter().sum();
    for index in (0..trial.count).filter(|_| trial.context.limit_state.capacity < f64::MAX) {
        let load = assignment.loads[index as usize];
        trial.storage.facilities.update(index, |facility| {
            let price = facility.surcharge_units - context.surcharge_units(facility.spot, load);
            facility.capacity_price =
                if load > 0.9 * context.limit_state.capacity { greatest(price, 0.0) } else { 0.0 };
        });
    }
    conclude(trial, &window, assignment.places());
    trial.window_limits.was_broken = trial.window_limits.broken;
}

/// Adds up the Weiszfeld sums, finds the cost, and keeps the terminals if they are the best yet.
/// Returns the objective of the trial's moves, with the trial's own penalty on uncovered demand.
pub(super) fn price(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> f64 {
    let window = add_up(trial, assignment);
    conclude(trial, &window, assignment.places());
    if trial.keep_if_best() {
        assignment.kept.copy_from_slice(assignment.owner);
        trial.record.uncovered_share =
            window.uncovered_share - trial.window_limits.uncovered_before;
    }
    let uncovered_penalty = if trial.context.limit_state.is_shared() {
        trial.window_limits.uncovered_penalty
    } else {
        0.0
    };
    window.cost
        + window.violations * trial.window_limits.unit_penalty
        + window.uncovered_share * f64::from(uncovered_penalty) * trial.context.unit_cost()
}

fn conclude(trial: &mut Trial<'_>, window: &WindowTotals, places: u32) {
    let (limit_state, mut violations) = (&trial.context.limit_state, window.violations);
    let excess = limit_state.uncovered_share
        + (window.uncovered_share - trial.window_limits.uncovered_before)
        - limit_state.allowance;
    if limit_state.is_shared() && excess > 0.0 {
        violations += 1.0 + excess * 256.0 * f64::from(trial.context.design.count);
    }
    (trial.window_limits.uncovered_share, trial.window_limits.broken) =
        (window.uncovered_share, violations > 0.0);
    trial.window_limits.nearly_met = violations > 0.0
        && window.uncovered_share > 0.0
        && !limit_state.is_shared()
        && window.uncovered_places * 16 < places;
    trial.window_limits.unpenalised_cost = window.cost
        + window.uncovered_share
            * f64::from(limit_state.uncovered_price)
            * trial.context.unit_cost();
    trial.cost =
        trial.window_limits.unpenalised_cost + violations * trial.window_limits.unit_penalty;
}

fn add_up(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> WindowTotals {
    debug_assert!(assignment.distances_are_current(trial));
    let (context, limit_state) = (trial.context, &trial.context.limit_state);
    let (mut weiszfeld, mut spots) =
        ([WeiszfeldSums::default(); WINDOW], [Spot::default(); WINDOW]);
    for (spot, facility) in spots.iter_mut().zip(trial.storage.facilities.first(trial.count).iter())
    {
        *spot = facility.spot;
    }
    let mut window = WindowTotals::default();
    for place in 0..assignment.places() {
        let (member, owner) = (assignment.member(place), assignment.owner[place as usize]);
        if member.weight == 0.0 {
            continue;
        }
        let (share, distance) = (assignment.share.get(place), assignment.distance(owner, place));
        let own = context.model.rates.own().map(|_| context.own_cost(member.spot, distance));
        let (paid, slope) = own.unwrap_or((distance, 1.0));
        let offset = context.space.offset(spots[owner as usize % WINDOW], member.spot, trial.axis);
        let length =
            if context.space.is_manhattan() { (offset[0] + offset[1]).abs() } else { distance };
        let sums = &mut weiszfeld[owner as usize % WINDOW];
        sums.add_at(offset, member.weight * slope, length);
        (sums.demand, sums.paid) = (sums.demand + share, sums.paid + share * f64::from(paid));
        if distance > limit_state.reach {
            (window.uncovered_share, window.uncovered_places) =
                (window.uncovered_share + share, window.uncovered_places + 1);
            window.violations += if limit_state.is_shared() {
                0.0
            } else {
                f64::from(1.0 + PENALTY_PER_REACH * (distance / limit_state.reach - 1.0))
            };
        }
    }
    for (facility, (sums, &spot)) in (0..trial.count).zip(weiszfeld.iter().zip(&spots)) {
        trial.storage.weiszfeld.set(facility, *sums);
        assignment.loads[facility as usize] = sums.demand;
        window.cost += context.terminal_cost
            + context.supply(spot, sums.demand)
            + context.unit_cost() * sums.paid;
        if sums.demand > limit_state.capacity {
            window.violations +=
                1.0 + PENALTY_PER_CAPACITY * (sums.demand / limit_state.capacity - 1.0);
        }
    }
    assignment.spend(10);
    let wanted =
        window.violations > 0.0 || (window.uncovered_share > 0.0 && trial.random.one_in(2));
    trial.window_limits.worst_served = if wanted { worst_served(trial, assignment) } else { None };
    window
}

/// A place drawn from those that are too far away or whose terminal is overloaded.
fn worst_served(trial: &mut Trial<'_>, assignment: &AssignmentTable<'_>) -> Option<Spot> {
    let limit_state = &trial.context.limit_state;
    let claim = |place: u32| {
        let (owner, weight) = (assignment.owner[place as usize], assignment.weight.get(place));
        match assignment.distance(owner, place) > limit_state.reach {
            true if !limit_state.is_shared() && weight > 0.0 => 1.0,
            beyond if beyond || assignment.loads[owner as usize] > limit_state.capacity => {
                f64::from(weight)
            }
            _ => 0.0,
        }
    };
    let target = (0..assignment.places()).map(claim).sum::<f64>() * trial.random.fraction();
    assignment.draw(target, claim).map(|place| assignment.member(place).spot)
}
