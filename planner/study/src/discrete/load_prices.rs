//! Surcharges at which demand keeps the terminals' limits on load by choosing freely.

use catchment_geo::Position;
use catchment_select::LoadPrices;

use crate::distances::StraightMetric;
use crate::prepared::Prepared;
use crate::solution::{Solution, Terminal};

/// Prices are set for at least the first number of rounds, and then until the limits are kept.
const ROUNDS: [usize; 2] = [120, 300];
/// They aim this share inside each limit, since a whole row of cells may change sides at once.
const MARGIN: f64 = 1e-3;

/// `terminals`, whose surcharges gain the multiplier of their limits in the transportation problem
/// on `places`, which are in the plane and each have a demand.
pub(super) fn with_load_prices(
    prepared: &Prepared,
    places: &[(Position, f64)],
    mut terminals: Vec<Terminal>,
) -> Solution {
    let terms: Vec<_> = terminals.iter().map(|it| prepared.terms_at(it.site)).collect();
    if !terms.iter().any(|terms| terms.limits_load()) {
        return Solution::of(terminals);
    }
    let (metric, problem) = (StraightMetric::of(prepared), &prepared.problem);
    let (outbound, design) = (problem.cost.pricing().outbound, &problem.design);
    let stands: Vec<_> =
        terminals.iter().map(|it| metric.lift(prepared.plane.forward(it.position))).collect();
    let choices = |&(at, demand): &(Position, f64)| {
        let at = metric.lift(at);
        let mut choices: Vec<_> =
            stands.iter().map(|&it| metric.distance(at, it)).zip(0..).collect();
        if design.distance_limit().is_some() && choices.iter().any(|it| !design.is_beyond(it.0)) {
            choices.retain(|choice| !design.is_beyond(choice.0));
        }
        choices.iter_mut().for_each(|(rate, index): &mut (f64, usize)| {
            *rate = outbound * *rate + terminals[*index].surcharge
        });
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        (demand, choices)
    };
    let limits = terms
        .iter()
        .map(|terms| [terms.min_throughput * (1.0 + MARGIN), terms.capacity * (1.0 - MARGIN)])
        .enumerate();
    let mut search = LoadPrices::new(places.iter().map(choices), limits, vec![0.0; terms.len()]);
    let mut prices = search.prices.clone();
    for round in 0..ROUNDS[1] {
        prices.clone_from(&search.prices);
        if search.step() && round >= ROUNDS[0] {
            break;
        }
    }
    let lowest = prices.iter().copied().fold(0.0, f64::min);
    terminals.iter_mut().zip(prices).for_each(|(it, price)| it.surcharge += price - lowest);
    Solution::of(terminals)
}
