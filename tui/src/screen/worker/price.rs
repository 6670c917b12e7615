//! Prices a design for the screen.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_study::answer::{Served, TerminalRow, Unmet, bound_notes};
use catchment_study::bounding::NoBound;
use catchment_study::engine::Stage;
use catchment_study::evaluation::{Delivery, Evaluation, PricedRoute, RoadLine};
use catchment_study::figures::{Figures, Limit};
use catchment_study::run::Run;
use catchment_study::solution::{Node, Terminal};
use catchment_study::wording::printable;

use crate::screen::model::{Broken, FlowLine, Movements, Priced, Row};

/// The customers that a map marks one by one are thinned to about this many.
const MOST_MARKED: usize = 20_000;

pub(super) fn of(run: &mut Run) -> Priced {
    let (figures, stage, keys) = (run.figures(), run.status().stage, *run.keys());
    let ideal_area = |at| run.disk_model()?.ideal_area(at);
    let ideal_areas: Vec<_> = run.markers().iter().map(|marker| ideal_area(marker.at)).collect();
    let refusal = run.no_bound();
    let design = &run.evaluate();
    let served = Served::of(design, &figures, &keys);
    let proof = proof(design, &served, &figures, refusal);
    let Served { objective, bound, terminals, coverage, unmet } = served;
    let breaks = |limit| unmet.iter().any(|unmet| unmet.limit == limit);
    let asked = &design.prepared.problem.design;
    let row = |(index, (row, terminal)): (usize, (TerminalRow, &Terminal))| {
        let (terms, service) = (design.prepared.terms_at(terminal.site), row.service);
        Row {
            name: (row.name != format!("T{}", index + 1)).then(|| printable(&row.name)),
            position: row.place.position(),
            service,
            capacity: row.capacity,
            ideal_area: ideal_areas[index],
            at_fault: (breaks(Limit::MaxDistance) && asked.is_beyond(service.max_distance))
                || (breaks(Limit::Capacity)
                    && row.capacity.is_some_and(|most| service.throughput() > most))
                || (breaks(Limit::MinThroughput) && service.throughput() < terms.min_throughput),
        }
    };
    let shows_beyond = breaks(Limit::MaxDistance) || asked.distance_limit() != asked.max_distance;
    let beyond = marked(design, shows_beyond, |it| asked.is_beyond(it.distance));
    let areas = design.tessellation();
    let elsewhere = |it: &Delivery| areas.is_some_and(|areas| areas.serving(it.at) != it.terminal);
    Priced {
        cost: design.cost,
        objective,
        bound,
        proof,
        rows: terminals.into_iter().zip(&design.solution.terminals).enumerate().map(row).collect(),
        coverage,
        broken: unmet.iter().map(|unmet| broken(unmet, stage)).collect(),
        beyond: beyond.into_iter().map(|(at, _)| at).collect(),
        overruled: marked(design, design.overruled, elsewhere),
        customers: marked(design, areas.is_none(), |_| true),
        roads: roads(design).unwrap_or_default(),
        movements: movements(design),
    }
}

/// What is proved and what the bound relaxes, or why there is none, a sentence each.
pub(super) fn proof(
    design: &Evaluation<'_>,
    served: &Served,
    figures: &Figures,
    refusal: Option<NoBound>,
) -> Vec<String> {
    let (problem, objective) = (&design.prepared.problem, served.objective.name);
    let proved =
        served.bound.map(|it| it.statement(objective, problem.unit_name(), &problem.labels));
    proved.into_iter().chain(bound_notes(problem, design.cost.total, figures, refusal)).collect()
}

fn movements(design: &Evaluation<'_>) -> Movements {
    let periods = design.network.as_ref().map_or(&[][..], |network| &network.periods);
    let terminal = |node| if let Node::Terminal(index) = node { Some(index) } else { None };
    let mut flows = Vec::new();
    for (period, priced) in (0..).zip(periods) {
        let (stride, moved) = (
            priced.flows.len() / MOST_MARKED + 1,
            priced.flows.iter().filter_map(|it| Some((it.from?, it))),
        );
        let shown = moved
            .enumerate()
            .filter(|(index, (_, flow))| index % stride == 0 || !flow.leg.reaches_customer());
        flows.extend(shown.map(|(_, (from, flow))| FlowLine {
            ends: [from, flow.to].map(|node| design.place_of(node)),
            product: flow.product,
            period,
            terminals: [from, flow.to].map(terminal),
        }));
    }
    let course = |route: &PricedRoute| {
        (
            route.terminal,
            design.course(route).into_iter().map(|at| design.prepared.plane.forward(at)).collect(),
        )
    };
    Movements {
        flows,
        open: periods.iter().filter(|_| periods.len() > 1).map(|it| it.open.clone()).collect(),
        routes: design.routes().iter().map(course).collect(),
    }
}

/// The roads on a wide screen around the customers.
fn roads(design: &Evaluation<'_>) -> Option<Vec<RoadLine>> {
    design.prepared.roads.as_ref()?;
    let terminals = design.terminals.iter().map(|it| it.at);
    let served = Bounds::of(design.prepared.customers.iter().copied().chain(terminals))?;
    let margin = served.extent() / 3.0;
    let view =
        Bounds { min: served.min.map(|it| it - margin), max: served.max.map(|it| it + margin) };
    Some(design.road_map(view).lines)
}

fn broken(unmet: &Unmet, stage: Stage) -> Broken {
    let verdict = match stage {
        _ if unmet.impossible => "is impossible",
        Stage::Done => "is not met",
        _ => "is not met yet",
    };
    let lines = unmet.message.lines().map(printable).collect();
    Broken { headline: format!("{} {verdict}", unmet.limit.name()), lines }
}

/// The place and the terminal of each delivery that `keep` accepts, if any are `wanted`.
fn marked(
    design: &Evaluation<'_>,
    wanted: bool,
    keep: impl Fn(&Delivery) -> bool,
) -> Vec<(Position, u32)> {
    let mut found = Vec::new();
    if wanted {
        design.deliveries(|it| {
            found.extend((it.demand > 0.0 && keep(it)).then_some((it.at, it.terminal)))
        });
    }
    found.iter().copied().step_by(found.len() / MOST_MARKED + 1).collect()
}
