//! A density as customers, for the terms that only a choice among sites can honour. The design is
//! then priced on the density itself.

use std::sync::Arc;

use super::aggregation::{Aggregation, Ceilings, Place};
use super::load_prices::with_load_prices;
use crate::error::EngineError;
use crate::evaluation::Evaluation;
use crate::figures::{Infeasibility, Proof};
use crate::prepared::Prepared;
use crate::problem::Demand;
use crate::solution::{Site, Solution, Terminal};
use crate::stage::Context;

/// The clusters for each terminal, and the fewest and the most that are aimed at in all.
const CLUSTERS_EACH: usize = 150;
const CLUSTERS: [usize; 2] = [2500, 30_000];
/// Limits on load are eased by this share, which is more than the integral of a constant is off.
const EASE: f64 = 1e-6;

/// The problem of `design`, on clusters of the cells on which its density is priced.
pub(crate) fn on_cells(design: &Evaluation<'_>) -> Result<Arc<Prepared>, EngineError> {
    let wanted = (CLUSTERS_EACH * design.terminals.len()).clamp(CLUSTERS[0], CLUSTERS[1]);
    let extent = 1.5 * (design.area.unwrap_or(0.0) / wanted as f64).sqrt();
    let ceilings = Ceilings { extent, demand: 4.0 * design.demand / wanted as f64 };
    let clusters = Aggregation::new(Place::all(design), ceilings, [wanted, usize::MAX]);
    let points = clusters.ok_or(EngineError::NoDemand)?.points(&design.prepared.plane);
    design.prepared.with(|problem| {
        problem.demand = Demand::Points(points);
        let (design, cost) = (&mut problem.design, &mut problem.cost);
        // All of a cluster must be within a limit, and not only its centroid.
        let reach = 0.75 * extent * cost.circuity * problem.stretch.sqrt();
        let nearer = design.distance_limit().map(|limit| (limit - reach).max(limit / 2.0));
        design.max_distance = nearer.or(design.max_distance);
        let own = design.existing.iter_mut().chain(&mut design.candidates);
        let own = own.map(|site| (&mut site.terms.capacity, &mut site.terms.min_throughput));
        for (capacity, least) in own.chain([(&mut design.capacity, &mut design.min_throughput)]) {
            (*capacity, *least) =
                (capacity.map(|it| it * (1.0 + EASE)), least.map(|it| it * (1.0 - EASE)));
        }
    })
}

/// Offers the terminals that were chosen for the clusters. Of what was proved there, only sums of a
/// constant density hold for the density.
pub(crate) fn from_cells(
    cells: &mut Context<'_>,
    outer: &mut Context<'_>,
) -> Result<(), EngineError> {
    let prepared = outer.prepared();
    let free = |terminal: &Terminal| match terminal.site {
        Site::Customer(_) => Terminal { site: Site::Free, ..*terminal },
        _ => *terminal,
    };
    let solution = Solution::of(cells.evaluate()?.solution.terminals.iter().map(free).collect());
    let places = Place::all(&outer.evaluator.evaluate(&solution)?);
    let places: Vec<_> = places.iter().map(|place| (place.at, place.demand)).collect();
    outer.offer(with_load_prices(&prepared, &places, solution.terminals))?;
    let is_exact =
        prepared.outline_error() == 0.0 && prepared.density.iter().all(|it| it.constant.is_some());
    let proof = cells.best.figures.infeasibility.take().and_then(|found| found.proof);
    if is_exact && matches!(proof, Some(Proof::TotalCapacity | Proof::TotalThroughput)) {
        outer.best.figures.infeasibility = Some(Infeasibility::of(proof));
    }
    Ok(())
}
