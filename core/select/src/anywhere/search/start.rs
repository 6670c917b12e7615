//! The first prices, from a known design.

use alloc::vec;
use alloc::vec::Vec;

use super::index::Index;
use super::site::{Site, Solution, allows, inbound_distance};
use crate::anywhere::problem::Start;
use crate::anywhere::proof::Model;

/// Prices each cluster halfway between its costs from its nearest two terminals, or less where it
/// alone would then pay for a terminal.
pub fn first_solution(model: &Model, index: &mut Index, start: &Start, work: &mut u64) -> Solution {
    let count = (model.existing.len() + start.terminals.len()).max(1);
    let throughput =
        model.clusters.iter().map(|cluster| cluster.weight).sum::<f64>() / count as f64;
    let site =
        |place, existing| Site { open: 1.0, existing, ..Site::new(model, place, throughput) };
    let existing = (0..).zip(&model.existing).map(|(number, &place)| site(place, Some(number)));
    let mut sites: Vec<Site> =
        start.terminals.iter().map(|&place| site(place, None)).chain(existing).collect();

    let mut nearest = vec![f64::MAX; model.clusters.len()];
    let mut second = nearest.clone();
    // In passes of falling stride, so that each looks only as far as the last left necessary.
    for pass in (0..=count.ilog2() + 1).rev() {
        index.set_prices(model, &second);
        let due = |at: &usize| at.trailing_zeros().min(count.ilog2() + 1) == pass;
        for site in (0..sites.len()).filter(due).map(|at| &sites[at]) {
            index.near(model, site.at, site.surcharge, work, |row, distance| {
                let cost = site.surcharge + model.rates.outbound * distance;
                second[row] = second[row].min(nearest[row].max(cost));
                nearest[row] = nearest[row].min(cost);
            });
        }
    }
    let each = start.cost / count as f64;
    // About the cost of delivery across the region.
    let widest = each / throughput * libm::sqrt(count as f64).max(3.0);
    let price = |row: usize| {
        let alone = each / model.clusters[row].weight;
        let margin = ((second[row] - nearest[row]) / 2.0).min(alone).min(widest);
        if sites.is_empty() { 0.0 } else { nearest[row] + margin }
    };
    let prices = (0..nearest.len()).map(price).collect();
    sites.retain(|site| site.existing.is_some() || allows(model, site.place, work));
    Solution { prices, sites, level: model.rates.terminal }
}

/// The least that a unit of each cluster can cost, from a terminal on it or at its depot.
pub fn least_costs(model: &Model) -> Vec<f64> {
    let rate = model.rates.inbound.min(model.rates.outbound);
    model.clusters.iter().map(|cluster| rate * inbound_distance(model, cluster.at)).collect()
}
