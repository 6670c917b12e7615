//! How far demand lies from its terminals.

use serde::Serialize;

use crate::evaluation::Evaluation;
use crate::wording::RoundNumber;

/// The distances of the bands, as multiples of a round number near half the mean distance.
const MULTIPLES: [u32; 9] = [1, 2, 3, 4, 5, 6, 10, 20, 50];

#[derive(Clone, Debug, Serialize)]
pub struct Coverage {
    /// Weighted by demand.
    pub mean_distance: f64,
    pub max_distance: f64,
    /// By rising distance. They include the problem's limit, and end at the greatest distance.
    pub within: Vec<Band>,
}

/// The share of demand, from 0 to 1, that lies within a distance of its terminal.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Band {
    pub distance: f64,
    pub share: f64,
}

impl Coverage {
    pub(super) fn of(design: &Evaluation<'_>) -> Self {
        let services = design.terminals.iter().map(|terminal| terminal.service);
        let means =
            services.map(|it| (it.mean_distance, it.demand)).chain(design.direct_deliveries());
        let demand: f64 = means.clone().map(|(_, demand)| demand).sum();
        let moment: f64 = means.map(|(distance, demand)| demand * distance).sum();
        let max_distance = design.farthest();
        let mean_distance = if demand > 0.0 { moment / demand } else { 0.0 };
        let limit = design.prepared.problem.design.max_distance;
        let distances = distances(mean_distance, max_distance, limit);
        let mut served = vec![0.0; distances.len() + 1];
        design.distances(|distance, demand| {
            // A customer at just the distance is within it, whatever the rounding.
            let away = distance * (1.0 - 1e-9);
            served[distances.partition_point(|&distance| distance < away)] += demand;
        });
        let all = demand + design.unserved_demand();
        let mut so_far = 0.0;
        let band = |(distance, served): (f64, f64)| {
            so_far += served;
            Band { distance, share: (so_far / all).min(1.0) }
        };
        let mut within: Vec<Band> = distances.into_iter().zip(served).map(band).collect();
        within.push(Band { distance: max_distance, share: demand / all });
        Self { mean_distance, max_distance, within }
    }
}

/// Round distances below `greatest`, in order.
fn distances(mean: f64, greatest: f64, limit: Option<f64>) -> Vec<f64> {
    let step = RoundNumber::up_to((mean / 2.0).max(greatest / 100.0));
    let round = step.into_iter().flat_map(|step| MULTIPLES.map(|multiple| step.times(multiple)));
    // A band next to the last would look the same once both are rounded.
    let round = round.filter(|&distance| distance < 0.99 * greatest);
    let mut distances: Vec<f64> = round.chain(limit.filter(|&limit| limit < greatest)).collect();
    distances.sort_by(f64::total_cmp);
    distances.dedup();
    distances
}

#[cfg(test)]
mod tests {
    use super::distances;

    #[test]
    fn bands_are_round_and_include_the_limit() {
        assert_eq!(distances(22.0, 141.0, Some(45.0)), [10., 20., 30., 40., 45., 50., 60., 100.]);
        assert_eq!(distances(0.38, 0.45, None), [0.1, 0.2, 0.3, 0.4]);
        assert_eq!(distances(0.0, 0.0, Some(5.0)), [0.0; 0]);
    }
}
