//! Prices on capacity, for terminals that each serve so many customers that the assignment is nearly
//! a transportation problem.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::{Lists, Model};
use crate::run::Run;
use crate::tuning::{
    FIRST_PRICE_STEP, LONGEST_PRICE_STEP, PRICE_MARGIN, PRICE_ROUNDS, PRICE_STEP_DECAY,
    PRICE_STEP_FACTORS, PRICED_CHOICES, PRICED_CUSTOMERS,
};

/// Whether capacities are best kept by prices, with about this many terminals.
pub(crate) fn suits(model: &Model, terminals: usize) -> bool {
    model.capacitated && !model.has_least && model.customers() >= PRICED_CUSTOMERS * terminals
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
        choices.all.extend(rates.take(if demand > 0.0 { PRICED_CHOICES } else { 0 }));
        choices.end_list();
        if let [first, second, ..] = choices.of(i) {
            regret += (second.0 - first.0) * demand;
        }
    }
    run.spend(model.size(), 2);
    let demand = model.demand.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let (typical, margin) = (regret / demand, PRICE_MARGIN * demand / model.customers() as f64);
    let sites: Vec<usize> = (0..open.len()).filter(|&site| open[site]).collect();
    let (mut steps, mut loads) =
        (vec![FIRST_PRICE_STEP * typical; sites.len()], vec![0.0; open.len()]);
    for round in 0..PRICE_ROUNDS {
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
        let longest = typical * LONGEST_PRICE_STEP * libm::pow(PRICE_STEP_DECAY, round as f64);
        for (&site, step) in sites.iter().zip(&mut steps) {
            let is_over = core::mem::take(&mut loads[site]) > model.sites[site].capacity - margin;
            let factor = PRICE_STEP_FACTORS[usize::from(is_over != (*step > 0.0))];
            *step = (*step * factor).clamp(-longest, longest);
            prices[site] = (prices[site] + *step).max(0.0);
        }
        run.spend(choices.all.len() / 2 + 6 * model.customers(), 1);
        run.pace().await;
    }
    prices
}
