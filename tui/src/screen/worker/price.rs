//! Prices a design for the screen.

use catchment_core::{Limit, Stage};
use catchment_geo::Position;
use catchment_study::answer::{Served, TerminalRow, Unmet};
use catchment_study::run::Run;
use catchment_study::wording::printable;

use crate::screen::model::{Broken, Priced, Row};

/// The places beyond the distance limit are thinned to about this many.
const MOST_BEYOND: usize = 20_000;

pub(super) fn of(run: &mut Run) -> Priced {
    let cost = run.price(|solver| solver.price());
    let Served { terminals, coverage, unmet } = Served::of(run);
    let (solver, design) = (run.solver(), &run.prepared().problem.design);
    let breaks = |limit| unmet.iter().any(|unmet| unmet.limit == limit);
    let (too_far, too_full) = (breaks(Limit::MaxDistance), breaks(Limit::Capacity));
    let limits = run.prepared().limits();
    let row = |(index, row): (u32, TerminalRow)| Row {
        name: (row.name != format!("T{}", index + 1)).then(|| printable(&row.name)),
        position: row.place.position(),
        ideal_area: solver.terminal(index).and_then(|it| solver.ideal_area(it.at)).unwrap_or(0.0),
        at_fault: (too_far && limits.is_beyond(row.service.max_distance))
            || (too_full && design.capacity.is_some_and(|most| row.service.demand > most)),
        service: row.service,
    };
    Priced {
        cost,
        rows: (0..).zip(terminals).map(row).collect(),
        coverage,
        broken: unmet.iter().map(|unmet| broken(unmet, solver.progress().stage)).collect(),
        beyond: if too_far { beyond(run) } else { Vec::new() },
        overruled: if solver.is_assigned() { overruled(run) } else { Vec::new() },
    }
}

fn broken(unmet: &Unmet, stage: Stage) -> Broken {
    let key = if unmet.limit == Limit::Capacity { "capacity" } else { "max_distance" };
    let verdict = match stage {
        _ if unmet.impossible => "is impossible",
        Stage::Done => "is not met",
        _ => "is not met yet",
    };
    let lines = unmet.message.lines().map(printable).collect();
    Broken { headline: format!("{key} {verdict}"), lines }
}

fn beyond(run: &Run) -> Vec<Position> {
    let (limits, mut places) = (run.prepared().limits(), Vec::new());
    run.solver().deliveries(|delivery| {
        if delivery.demand > 0.0 && limits.is_beyond(delivery.distance) {
            places.push(delivery.at);
        }
    });
    places.iter().copied().step_by(places.len() / MOST_BEYOND + 1).collect()
}

fn overruled(run: &Run) -> Vec<(Position, u32)> {
    let (solver, mut customers) = (run.solver(), Vec::new());
    solver.deliveries(|delivery| {
        if delivery.demand > 0.0 && solver.serving(delivery.at) != Some(delivery.terminal) {
            customers.push((delivery.at, delivery.terminal));
        }
    });
    customers
}
