//! Refuses a limit that is most likely in the wrong unit, before any search.

use std::collections::HashSet;

use catchment_core::MAX_TERMINALS;
use catchment_geo::polygon::signed_area;

use crate::covering::HEXAGON;
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{Demand, Field};
use crate::wording::{distance, figure};

/// Up to this many customers can each be given a terminal in seconds.
const FEW_CUSTOMERS: usize = 2000;

/// Fails if a limit alone decides the number of terminals, and asks for more than there can be.
pub(super) fn check(prepared: &Prepared) -> Result<(), EngineError> {
    let design = &prepared.problem.design;
    if design.counts().1.is_some() || !design.candidates.is_empty() {
        return Ok(());
    }
    let found = by_capacity(prepared).or_else(|| by_distance(prepared));
    found.map_or(Ok(()), |(limit, count)| Err(EngineError::ImpliedCount { limit, count }))
}

fn area(prepared: &Prepared) -> f64 {
    prepared.plane.region_rings().iter().map(|ring| signed_area(ring)).sum()
}

fn by_capacity(prepared: &Prepared) -> Option<(String, f64)> {
    let capacity = prepared.problem.design.capacity?;
    let demand = match &prepared.problem.demand {
        Demand::Points(points) => points.weights.iter().sum(),
        Demand::Density(Field::Number(density)) => density * area(prepared),
        Demand::Density(Field::Formula(_)) => return None,
    };
    let own: f64 = prepared.problem.design.sites().filter_map(|site| site.terms.capacity).sum();
    let count = (demand - own) / capacity;
    let limit = || format!("capacity = {}, for a demand of {},", figure(capacity), figure(demand));
    (count > MAX_TERMINALS.into()).then(|| (limit(), count))
}

fn by_distance(prepared: &Prepared) -> Option<(String, f64)> {
    let problem = &prepared.problem;
    let limit = problem.design.distance_limit().filter(|_| problem.travel.is_straight())?;
    let radius = limit / problem.cost.circuity;
    let to_cover = area(prepared) / (HEXAGON * radius * radius);
    if to_cover <= MAX_TERMINALS.into() || problem.design.max_distance_share < 1.0 {
        return None;
    }
    let places = &prepared.customers;
    let cell = |at: &[f64; 2]| at.map(|part| (part / (4.0 * radius)).floor() as i64);
    // Demand may fill little of the region, so nearly every place must also be far from the others.
    let apart = places.iter().map(cell).collect::<HashSet<_>>().len();
    let count = match &problem.demand {
        Demand::Density(Field::Number(_)) => to_cover,
        Demand::Points(_) if apart <= FEW_CUSTOMERS || 10 * apart < 9 * places.len() => {
            return None;
        }
        Demand::Points(points) if points.spread => to_cover,
        Demand::Points(_) => apart as f64,
        Demand::Density(Field::Formula(_)) => return None,
    };
    Some((format!("max_distance = {}", distance(limit, problem.unit_name())), count))
}
