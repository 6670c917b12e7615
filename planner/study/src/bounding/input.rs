//! A problem and a design, as the prover takes them.

use std::sync::Arc;

use catchment_core::MAX_TERMINALS;
use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Ring};
use catchment_select::anywhere::{self, Demand, Rates, Start};

use super::density::FormulaDensity;
use crate::distances::StraightMetric;
use crate::evaluation::Evaluation;
use crate::prepared::Prepared;
use crate::problem::{Model, Objective, Pricing};
use crate::solution::Site;

/// The core prices a terminal as at its depot within 2⁻²³ of the problem's width. This is more.
const DEPOT_RADIUS: f64 = 1.2e-7;
/// A cost that the core has summed over cells is lowered by this share.
const SUM_ERROR: f64 = 1e-8;

/// Why no bound is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoBound {
    #[error(
        "where terminals may stand anywhere there is one only for cost, and not for {0}; give candidates"
    )]
    Objective(&'static str),
    #[error("with `{0}` there is one only among listed sites; give candidates")]
    Key(&'static str),
    #[error("none is known for delivery by routes")]
    Routes,
    #[error("here only the search among sites proves one, and it has none for this design")]
    Sites,
    #[error("on roads it needs a terminal that is free to move, and `cost.outbound` above zero")]
    Roads,
    #[error("this design breaks a limit, so it cannot be compared with those that do not")]
    Unmet,
    #[error("{0}")]
    Refused(catchment_select::Error),
}

/// The designs that are bounded have from the first to the second of these numbers of terminals.
pub(super) fn counts(design: &Evaluation<'_>) -> [u32; 2] {
    let (asked, count) = (&design.prepared.problem.design, design.terminals.len() as u32);
    let (least, most) = asked.counts();
    let range = least..=most.unwrap_or(MAX_TERMINALS);
    // Where the costs have not chosen the number, the design is compared with its like.
    if asked.influence_area.is_some() || !range.contains(&count) {
        return [count; 2];
    }
    [least, *range.end()]
}

pub(super) fn check(design: &Evaluation<'_>) -> Result<(), NoBound> {
    let Prepared { problem, model, .. } = design.prepared;
    if problem.vehicles.is_some() {
        return Err(NoBound::Routes);
    }
    if let Some(key) = problem.network_key().filter(|_| problem.is_free()) {
        return Err(NoBound::Key(key));
    }
    if problem.travel.matrix.is_some()
        || problem.is_network()
        || (*model == Model::Discrete && !problem.design.candidates.is_empty())
    {
        return Err(NoBound::Sites);
    }
    match problem.objective() {
        Objective::Coverage => Err(NoBound::Objective("coverage")),
        Objective::Farthest => Err(NoBound::Objective("the greatest distance")),
        Objective::Terminals => Err(NoBound::Objective("the fewest terminals")),
        Objective::Cost if !design.shortfalls.is_empty() => Err(NoBound::Unmet),
        Objective::Cost => Ok(()),
    }
}

/// What the density of `design` is proved to have, if its demand is one.
pub(crate) fn floor(design: &Evaluation<'_>) -> Option<anywhere::Floor> {
    design.prepared.density.as_ref().and_then(|_| anywhere::floor(&of(design).0).ok())
}

/// The problem of `design` without its limits, turned and stretched so that its metric is plain.
pub(super) fn of(design: &Evaluation<'_>) -> (anywhere::Problem, Start) {
    let (prepared, metric) = (design.prepared, StraightMetric::of(design.prepared));
    let turned = |places: &[Position]| places.iter().map(|&at| metric.turn(at)).collect::<Vec<_>>();
    let rings = |rings: Vec<Ring>| rings.iter().map(|ring| turned(ring)).collect::<Vec<_>>();
    let (region, customers) = (rings(prepared.plane.region_rings()), turned(&prepared.customers));
    let (existing, candidates) = (turned(&prepared.existing), turned(&prepared.candidates));
    let framed = region.iter().chain([&customers, &existing, &candidates]).flatten().copied();
    let width = Bounds::of(framed)
        .map_or(0.0, |Bounds { min, max }| (max[0] - min[0]).max(max[1] - min[1]));

    let cost = &prepared.problem.cost;
    let Pricing { terminal, outbound, inbound, handling: _, concave_rate, stock } = cost.pricing();
    let rates = Rates {
        terminal,
        outbound: outbound * cost.circuity,
        inbound: inbound * cost.circuity,
        concave_rate: concave_rate * cost.circuity.sqrt(),
    };
    let kept = existing.len() as u32;
    let fixed: f64 = (0..kept).map(|at| prepared.terms_at(Site::Existing(at)).fixed_cost).sum();
    // Each unit is handled somewhere. The sum over a density is no proved figure.
    let handling = prepared.problem.all_terms().map(|it| it.unit_cost).fold(f64::MAX, f64::min);
    let fixed = fixed + handling * prepared.weights().iter().sum::<f64>() * (1.0 - SUM_ERROR);
    let (demand, constant) = match &prepared.density {
        Some(field) => {
            let density = FormulaDensity { field: field.clone(), metric };
            (Demand::Density(Arc::new(density), stock), fixed)
        }
        // No design changes the area over which customers hold stock.
        None => {
            let customers = customers.into_iter().zip(prepared.weights().iter().copied());
            (
                Demand::Customers(customers.collect()),
                fixed + design.cost.inventory * (1.0 - SUM_ERROR),
            )
        }
    };
    let [min_new, max_new] = counts(design).map(|count| count.saturating_sub(kept));
    let problem = anywhere::Problem {
        metric: metric.plain(),
        rates,
        constant,
        demand,
        region,
        zones: rings(prepared.plane.exclude_rings()),
        outline_error: prepared.outline_error(),
        candidates,
        depots: turned(&prepared.depots),
        depot_shares: prepared.depot_shares.clone(),
        depot_radius: DEPOT_RADIUS * width,
        existing,
        min_new,
        max_new,
    };

    let new = design.each_terminal().filter(|(terminal, _)| !terminal.site.is_existing());
    let moments = design.terminals.iter().map(|it| it.service.demand * it.service.mean_distance);
    let start = Start {
        terminals: new.map(|(_, priced)| metric.turn(priced.at)).collect(),
        cost: design.cost.total,
        moment: moments.sum::<f64>() / cost.circuity,
    };
    (problem, start)
}
