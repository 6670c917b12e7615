//! Names what was given and has no effect: keys, and columns of the tables of sites.

use catchment_study::problem::{Leg, Metric, NamedPlace, Problem};

use super::origin::Origin;
use super::spelling;
use crate::read::notes::Notes;
use crate::read::options::Overrides;
use crate::read::place::sites::{Sites, some_places};
use crate::read::table::unused::warn_of_columns;

/// Call it once every reader has taken its columns from these tables.
pub(super) fn columns(depots: &Sites, sites: &[&Sites], notes: &mut Notes) {
    let terms = "a site's own terms are titled `fixed_cost`, `unit_cost`, `capacity`, `min_throughput`, \
                 `opening_cost` and `closing_cost`";
    let share = "a depot's own terms are titled `fixed_cost`, `unit_cost`, `capacity` and `share`";
    for (table, advice) in sites.iter().map(|&table| (table, terms)).chain([(depots, share)]) {
        if let Some(rows) = &table.rows {
            notes.file = table.file.clone();
            warn_of_columns(rows, advice, notes);
        }
    }
}

pub(super) fn keys(problem: &Problem, origin: &Origin, flags: &Overrides, notes: &mut Notes) {
    let Problem { travel, cost, design, depots, .. } = problem;
    let (matrix, on_roads) = (travel.matrix.as_ref(), travel.roads.is_some());
    let has_straight_legs = matrix.is_some_and(|matrix| {
        cost.inbound > 0.0 && (0..depots.len()).any(|depot| matrix.depot_row(depot).is_none())
    });
    let has_no_axis = problem.metric == Metric::Euclidean && problem.stretch == 1.0;
    let needs_no_depot = cost.inbound == 0.0
        && !problem.chooses_supply()
        && cost.daganzo.is_none()
        && problem.points().is_some()
        && design.influence_area.is_none();
    let of_roads =
        spelling::keys_of("travel").filter(|key| !["matrix", "lanes", "measure"].contains(key));
    let of_roads = of_roads.map(|key| format!("travel.{key}")).collect::<Vec<_>>().join(" ");
    let has_own_costs = |leg: Leg| {
        let mut lanes = travel.lanes.iter().flat_map(|lanes| &lanes.rows);
        problem.has_lanes(leg)
            && lanes
                .all(|it| it.cost.is_some() || it.leg.reaches_customer() != leg.reaches_customer())
    };
    let straight = "metric direction stretch cost.circuity";
    let disks =
        "solver.rule solver.k solver.delta_k solver.step solver.tolerance solver.perturbation";
    // Whether some keys are idle, those keys, and why.
    let rules = [
        (has_straight_legs, straight, "applies only to the way from depots, and not to the matrix"),
        (matrix.is_some() && !has_straight_legs, straight, "has no effect beside a matrix"),
        (matrix.is_some(), disks, "has no effect beside a matrix"),
        (on_roads, "metric stretch", "applies only to the straight-line design, and not on roads"),
        (
            matrix.is_none() && has_no_axis,
            "direction",
            "has no effect without `metric` or `stretch`",
        ),
        (!on_roads, &of_roads, "has no effect without roads"),
        (travel.is_straight(), "travel.measure", "has no effect without roads or a matrix"),
        (
            design.max_distance.is_none(),
            "design.max_distance_share",
            "has no effect without `max_distance`",
        ),
        (
            !problem.has_tiers() && !problem.has_lanes(Leg::Transfer),
            "cost.transfer",
            "has no effect without sites of `tier` 2",
        ),
        (problem.period_count() == 1, "cost.discount", "has no effect without `demand.period`"),
        (design.existing.is_empty(), "design.max_moves", "has no effect without existing sites"),
        (
            has_own_costs(Leg::Outbound),
            "cost.outbound cost.tariff",
            "has no effect where each outbound lane has a cost",
        ),
        (
            has_own_costs(Leg::Inbound),
            "cost.inbound",
            "has no effect where each inbound lane has a cost",
        ),
        (
            problem.vehicles.is_some(),
            "cost.outbound",
            "has no effect beside [vehicles], whose own costs take its place",
        ),
        (
            problem.vehicles.is_some(),
            "demand.current",
            "gives no cost as shipped beside [vehicles]",
        ),
        (
            on_roads && problem.builds_routes(),
            "vehicles.speed",
            "has no effect on routes along roads, which have their own times",
        ),
        (
            problem.matrix_speed().is_some(),
            "vehicles.speed",
            "has no effect beside a matrix of times",
        ),
        (
            !on_roads
                && problem.matrix_speed().or(problem.vehicles.and_then(|it| it.speed)).is_none(),
            "vehicles.stop_time",
            "makes up all of the hours, since driving takes none without `speed`",
        ),
        (
            problem.points().is_some_and(|it| !it.spread),
            "vehicles.drop",
            "has no effect where each row is a stop",
        ),
        (needs_no_depot, "depots", "has no effect on the cost without `cost.inbound`"),
    ];
    let flagged = [
        ("travel.max_snap", flags.max_snap.is_some()),
        ("design.max_moves", flags.max_moves.is_some()),
        ("travel.measure", flags.measure.is_some()),
    ];
    for (_, keys, why) in rules.into_iter().filter(|rule| rule.0) {
        for key in keys.split(' ') {
            if flagged.contains(&(key, true)) {
                notes.file.clear();
                notes.warn(format!(
                    "--{} {why}",
                    key.rsplit('.').next().unwrap_or(key).replace('_', "-")
                ));
            } else if flags.set.iter().any(|it| it.split('=').next().map(str::trim) == Some(key)) {
                notes.file.clear();
                notes.warn(format!("--set {key} {why}"));
            } else if let Some(line) = origin.line_of(key) {
                notes.file = format!("{}, line {line}", origin.name);
                notes.warn(format!("`{key}` {why}"));
            }
        }
    }
}

/// Warns of candidates that cost nothing only because their cell is empty, where others have a cost.
pub(super) fn free_sites(candidates: &[NamedPlace], notes: &mut Notes) {
    let free: Vec<_> =
        candidates.iter().filter(|site| site.terms_of(0).fixed_cost.is_none()).collect();
    if !free.is_empty() && free.len() < candidates.len() {
        notes.file.clear();
        notes.warn(format!(
            "no `fixed_cost` is given for {}, and no `cost.terminal`, so they open for nothing",
            some_places(&free)
        ));
    }
}
