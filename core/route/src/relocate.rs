//! Terminals that stand anywhere: the sites where more may open, and moves under fixed routes.

use alloc::vec::Vec;

use catchment_select::{Random, Site};

use crate::design::{Solution, Tour};
use crate::network::Network;
use crate::problem::MAX_AMOUNT;
use crate::tuning::{ADDED_SITES, RELOCATION_TRIALS};

/// The terms of a terminal at a point, if they are sound.
fn site_at(network: &Network, point: [f64; 2]) -> Option<Site> {
    let site = network.anywhere.as_ref()?.site_at(point)?;
    site.check(MAX_AMOUNT).is_ok().then_some(Site { existing: false, ..site })
}

/// Adds candidates at a random sample of the stops.
pub(crate) fn add_sites(network: &mut Network, random: &mut Random) {
    if network.anywhere.is_none() {
        return;
    }
    let mut stops: Vec<usize> = (0..network.stops.len()).collect();
    random.shuffle(&mut stops);
    let (least, for_each_site) = ADDED_SITES;
    let given = network.sites.len().max(network.min_terminals);
    for stop in stops.into_iter().take(given.saturating_mul(for_each_site).max(least)) {
        add_site(network, stop);
    }
}

/// Adds a candidate at a stop, if a terminal may stand there.
pub(crate) fn add_site(network: &mut Network, stop: usize) -> Option<usize> {
    let point = *network.positions.get(stop)?;
    network.sites.push(site_at(network, point)?);
    network.positions.push(point);
    network.nearest_stop.push(stop);
    Some(network.sites.len() - 1)
}

/// Moves each terminal that may move to where its routes and its throughput cost least.
pub(crate) fn relocate(network: &mut Network, solution: &Solution) {
    if network.anywhere.is_none() {
        return;
    }
    let throughputs = solution.throughputs(network);
    for tours in solution.tours.chunk_by(|a, b| a.site == b.site) {
        if !network.sites[tours[0].site].existing {
            compass_search(network, tours, throughputs[tours[0].site]);
        }
    }
}

fn compass_search(network: &mut Network, tours: &[Tour], throughput: f64) {
    const DIRECTIONS: [[f64; 2]; 8] = [
        [1.0, 0.0],
        [-1.0, 0.0],
        [0.0, 1.0],
        [0.0, -1.0],
        [0.7, 0.7],
        [-0.7, -0.7],
        [0.7, -0.7],
        [-0.7, 0.7],
    ];
    let (site, place) = (tours[0].site, network.place(tours[0].site));
    let cost = |network: &Network| {
        let tour_cost = |Tour { stops, .. }: &Tour| {
            network.route_cost(site, stops) + network.supply_cost(site, stops)
        };
        network.sites[site].fixed_cost + tours.iter().map(tour_cost).sum::<f64>()
    };
    let (mut least, mut best, mut terms) =
        (cost(network), network.positions[place], network.sites[site]);
    let offset = |tour: &Tour| {
        let [x, y] = network.positions[tour.stops[0]];
        (x - best[0]).abs().max((y - best[1]).abs())
    };
    let mut step = tours.iter().map(offset).fold(0.0, f64::max) / 2.0;
    let mut failures = 0;
    for [across, along] in DIRECTIONS.into_iter().cycle().take(RELOCATION_TRIALS) {
        let point = [best[0] + step * across, best[1] + step * along];
        failures += 1;
        if let Some(moved) = site_at(network, point) {
            (network.positions[place], network.sites[site]) = (point, moved);
            let tried = cost(network);
            if tried < least && throughput <= network.max_throughput(site) {
                (least, best, terms, failures) = (tried, point, moved, 0);
            }
        }
        if failures == DIRECTIONS.len() {
            (step, failures) = (step / 3.0, 0);
        }
    }
    (network.positions[place], network.sites[site]) = (best, terms);
}
