//! Prices a window by its assignment table, with penalties for broken limits.

use super::assignment::{AssignmentTable, draw, table};
use crate::kernel::{
    AddUp, LimitPass, Measure, OwnCost, Ranking, Spot, Task, TerminalColumns, greatest,
};
use crate::refine::Trial;
use crate::storage::Table;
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
    for index in (0..trial.count).filter(|_| trial.context.limit_state.limits_loads()) {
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
    let mut window =
        WindowTotals { uncovered_places: weiszfeld_sums(trial, assignment), ..Default::default() };
    for &[_, place] in &assignment.queue[..window.uncovered_places as usize] {
        window.uncovered_share += limit_state.share(context.model, &assignment.member(place));
        if !limit_state.is_shared() {
            let distance = assignment.distance(assignment.owner[place as usize], place);
            window.violations +=
                f64::from(1.0 + PENALTY_PER_REACH * (distance / limit_state.reach - 1.0));
        }
    }
    if limit_state.limits_loads() {
        assignment.weigh();
    }
    for facility in 0..trial.count {
        let (mut sums, load) =
            (trial.storage.weiszfeld.get(facility), &mut assignment.loads[facility as usize]);
        // Single precision is too coarse for a capacity.
        if limit_state.limits_loads() {
            sums.demand = *load;
            trial.storage.weiszfeld.set(facility, sums);
        } else {
            *load = sums.demand;
        }
        window.cost += context.terminal_cost
            + context.supply(trial.storage.facilities.get(facility).spot, sums.demand)
            + context.unit_cost() * sums.paid;
        if sums.demand > limit_state.capacity {
            window.violations +=
                1.0 + PENALTY_PER_CAPACITY * (sums.demand / limit_state.capacity - 1.0);
        }
    }
    assignment.spend(8);
    let wanted =
        window.violations > 0.0 || (window.uncovered_share > 0.0 && trial.random.one_in(2));
    trial.window_limits.worst_served =
        if wanted { worst_served(trial, assignment, window.uncovered_places) } else { None };
    window
}

/// Also queues the places that lie beyond the distance, and returns their number.
fn weiszfeld_sums(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> u32 {
    let (context, ranking, mut queued) = (trial.context, &Ranking::of(trial), 0);
    let columns = &TerminalColumns::of(context.space, trial.facilities());
    for facility in 0..trial.count {
        trial.storage.weiszfeld.update(facility, |sums| *sums = sums.cleared());
    }
    let own_cost = |spot, distance| context.own_cost(spot, distance);
    let own = context.model.rates.own().map(|_| &own_cost as OwnCost<'_>);
    let weiszfeld = Table::new(trial.storage.weiszfeld.words(trial.count));
    let uncovered = &mut |place| {
        assignment.queue[queued as usize][1] = place;
        queued += 1;
    };
    let task = Task::AddUp(AddUp {
        table: table(assignment.distances, assignment.blocks),
        ranking,
        owners: assignment.owner.as_chunks().0,
        columns,
        measure: Measure { weiszfeld, axis: trial.axis, own },
        uncovered,
    });
    context.workers.limit_pass(&mut LimitPass::new(context.space, assignment.blocks, task));
    queued
}

/// A place drawn from the `queued` that are too far away, and those whose terminal is overloaded.
fn worst_served(
    trial: &mut Trial<'_>,
    assignment: &AssignmentTable<'_>,
    queued: u32,
) -> Option<Spot> {
    let limit_state = &trial.context.limit_state;
    let claim = |place: u32| {
        let (owner, weight) = (assignment.owner[place as usize], assignment.weight(place));
        match assignment.distance(owner, place) > limit_state.reach {
            true if !limit_state.is_shared() && weight > 0.0 => 1.0,
            beyond if beyond || assignment.loads[owner as usize] > limit_state.capacity => {
                f64::from(weight)
            }
            _ => 0.0,
        }
    };
    let is_overloaded =
        assignment.loads[..trial.count as usize].iter().any(|&load| load > limit_state.capacity);
    let places = (0..if is_overloaded { assignment.places() } else { queued })
        .map(|index| if is_overloaded { index } else { assignment.queue[index as usize][1] });
    let target = places.clone().map(claim).sum::<f64>() * trial.random.fraction();
    draw(places, target, claim).map(|place| assignment.member(place).spot)
}
