//! Prices on limits on load, for terminals that each serve so many customers that the assignment is
//! nearly a transportation problem.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::{Lists, Model, count_open};
use crate::run::Run;
use crate::tuning::{
    FIRST_PRICE_STEP, LONGEST_PRICE_STEP, PRICE_MARGIN, PRICE_ROUNDS, PRICE_STEP_DECAY,
    PRICE_STEP_FACTORS, PRICED_CHOICES, PRICED_CUSTOMERS,
};

/// Seeks the price on a unit of demand at each site at which customers keep its limits by choosing
/// freely. Each price has a step of its own, which grows while the sign of its error stays
/// (Riedmiller and Braun, 1993).
pub struct LoadPrices {
    /// For each site. A capacity makes it positive, and a least throughput negative.
    pub prices: Vec<f64>,
    demand: Vec<f64>,
    choices: Lists<(f64, usize)>,
    /// Each open site, its least and greatest load, and its next step.
    sites: Vec<(usize, [f64; 2], f64)>,
    margin: f64,
    longest_step: f64,
}

impl LoadPrices {
    /// Each customer has a demand, and its rate from each open site, the cheapest first. Each of
    /// those has a least and a greatest load. It starts from `prices`.
    pub fn new<C: IntoIterator<Item = (f64, usize)>>(
        customers: impl Iterator<Item = (f64, C)>,
        limits: impl Iterator<Item = (usize, [f64; 2])>,
        prices: Vec<f64>,
    ) -> Self {
        let (mut demand, mut choices, mut regret) = (Vec::new(), Lists::new(), 0.0);
        for (own, rates) in customers.filter(|customer| customer.0 > 0.0) {
            choices.push(rates.into_iter().take(PRICED_CHOICES));
            if let [first, second, ..] = choices.of(demand.len()) {
                regret += (second.0 - first.0) * own;
            }
            demand.push(own);
        }
        let total = demand.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let (typical, margin) = (regret / total, PRICE_MARGIN * total / demand.len().max(1) as f64);
        let sites =
            limits.map(|(site, limits)| (site, limits, FIRST_PRICE_STEP * typical)).collect();
        Self { prices, demand, choices, sites, margin, longest_step: LONGEST_PRICE_STEP * typical }
    }

    /// Moves the prices. Returns whether those from before the move kept every limit.
    pub fn step(&mut self) -> bool {
        let (prices, mut loads) =
            (&mut self.prices, vec![0.0; self.sites.last().map_or(0, |it| it.0 + 1)]);
        let lowest = self.sites.iter().map(|site| prices[site.0]).fold(0.0, f64::min);
        for (customer, demand) in self.demand.iter().enumerate() {
            let mut best = (f64::INFINITY, 0);
            for &(rate, site) in self.choices.of(customer) {
                if rate + lowest >= best.0 {
                    break;
                }
                if rate + prices[site] < best.0 {
                    best = (rate + prices[site], site);
                }
            }
            loads[best.1] += if best.0.is_finite() { *demand } else { 0.0 };
        }
        let mut are_kept = true;
        for (site, [least, capacity], step) in &mut self.sites {
            let (load, price) = (loads[*site], &mut prices[*site]);
            let attracts = *price < 0.0 || *price == 0.0 && load < *least;
            let aim = if attracts { *least + self.margin } else { *capacity - self.margin };
            let factor = PRICE_STEP_FACTORS[usize::from((load > aim) != (*step > 0.0))];
            *step = (*step * factor).clamp(-self.longest_step, self.longest_step);
            *price = if attracts { (*price + *step).min(0.0) } else { (*price + *step).max(0.0) };
            are_kept &= (*least..=*capacity).contains(&load);
        }
        self.longest_step *= PRICE_STEP_DECAY;
        are_kept
    }
}

/// Whether capacities are best kept by prices, with about as many terminals as are `open`.
pub(crate) fn suits(model: &Model, open: &[bool]) -> bool {
    model.capacitated
        && !model.has_least
        && model.customers() >= PRICED_CUSTOMERS * count_open(open)
}

/// The price at each site of a model when `open` are open, from the `prices` so far.
pub(crate) async fn prices(
    model: &Model,
    open: &[bool],
    prices: Vec<f64>,
    run: &mut Run,
) -> Vec<f64> {
    let customer = |(i, &demand): (usize, &f64)| {
        let pairs = model.rows.of(i).iter().filter(|pair| open[pair.site as usize]);
        (demand, pairs.map(move |pair| (pair.cost / demand, pair.site as usize)))
    };
    let limits = model.sites.iter().map(|site| [0.0, site.capacity]).enumerate();
    let limits = limits.filter(|(site, _)| open[*site]);
    let mut search = LoadPrices::new(model.demand.iter().enumerate().map(customer), limits, prices);
    run.spend(model.size(), 2);
    for _ in 0..PRICE_ROUNDS {
        search.step();
        run.spend(search.choices.all.len() / 2 + 6 * model.customers(), 1);
        run.pace().await;
    }
    search.prices
}
