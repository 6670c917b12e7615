//! Prices on capacity, for terminals that each serve so many customers that the assignment is nearly
//! a transportation problem.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::{Lists, Model};
use crate::run::Run;
use crate::tuning::knob;

/// Whether capacities are best kept by prices, with about this many terminals.
pub(crate) fn suits(model: &Model, terminals: usize) -> bool {
    model.capacitated && !model.has_least && model.customers() >= knob(0, 30.0) as usize * terminals
}

/// For each site, about the price on a unit of demand at which the customers of `open` keep its
/// capacity. It starts from `prices`, and each has a step of its own, which grows while the sign of
/// its overload stays (Riedmiller and Braun, 1993).
pub(crate) async fn prices(
    model: &Model,
    open: &[bool],
    mut prices: Vec<f64>,
    run: &mut Run,
) -> Vec<f64> {
    let (mut choices, mut regret) = (Lists::new(), 0.0);
    for (i, &demand) in model.demand.iter().enumerate() {
        let pairs = model.rows.of(i).iter().filter(|pair| open[pair.site as usize]);
        let rates = pairs.map(|pair| (pair.cost / demand, pair.site as usize));
        choices.all.extend(rates.take(if demand > 0.0 { knob(1, 12.0) as usize } else { 0 }));
        choices.end_list();
        if let [first, second, ..] = choices.of(i) {
            regret += (second.0 - first.0) * demand;
        }
    }
    run.spend(model.size(), 2);
    let demand = model.demand.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let (typical, margin) = (regret / demand, knob(2, 0.5) * demand / model.customers() as f64);
    let sites: Vec<usize> = (0..open.len()).filter(|&site| open[site]).collect();
    let (mut steps, mut loads) =
        (vec![knob(3, 0.05) * typical; sites.len()], vec![0.0; open.len()]);
    for round in 0..knob(4, 80.0) as usize {
        for (i, demand) in model.demand.iter().enumerate() {
            let mut best = (f64::INFINITY, 0);
            for &(rate, site) in choices.of(i) {
                if rate >= best.0 {
                    break;
                }
                if rate + prices[site] < best.0 {
                    best = (rate + prices[site], site);
                }
            }
            loads[best.1] += if best.0.is_finite() { *demand } else { 0.0 };
        }
        let longest = typical * knob(5, 0.5) * libm::pow(knob(6, 0.95), round as f64);
        for (&site, step) in sites.iter().zip(&mut steps) {
            let is_over = core::mem::take(&mut loads[site]) > model.sites[site].capacity - margin;
            let factor = if is_over == (*step > 0.0) { knob(7, 1.3) } else { -knob(8, 0.6) };
            *step = (*step * factor).clamp(-longest, longest);
            prices[site] = (prices[site] + *step).max(0.0);
        }
        run.spend(choices.all.len() / 2 + 6 * model.customers(), 1);
        run.pace().await;
    }
    prices
}
