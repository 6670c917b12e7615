//! Column generation for the least cost, where no limit ties customers together and the pairs are
//! too many to list. The linear relaxation is solved on a few sites, within a box around the last
//! prices (Marsten, Hogan and Blankenship, 1975), and pricing adds the sites that it lacks.

use alloc::vec;
use alloc::vec::Vec;

use super::Listing;
use super::pricing::{Pricing, price};
use crate::bound::volume::Duals;
use crate::designs::Draft;
use crate::model::Solution;
use crate::primal_dual::Customer;
use crate::run::Run;
use crate::subproblem::Subproblem;
use crate::tuning::{GENERATION_GAP, KEPT_WITHIN, NEW_COLUMNS, REPAIRED_COLUMNS};
use crate::working_set::WorkingSet;

pub(crate) struct Generation<'a> {
    subproblem: Subproblem<'a>,
    /// Each customer's price for a unit of demand, and about the least that a unit costs.
    rates: Vec<f64>,
    least: Vec<f64>,
    set: WorkingSet,
    /// The cost of the best whole or fractional design, and the share of it that the bound lacks.
    cost: f64,
    gap: f64,
    design_cost: f64,
}

impl<'a> Generation<'a> {
    /// Starts from a solution of a shortlist, and the cost of the best design.
    pub fn new(subproblem: Subproblem<'a>, listing: &Listing, best: &Solution, cost: f64) -> Self {
        let (model, demand) = (&listing.model, &subproblem.data.problem.demand);
        let prices = Duals::around(model, best, &vec![0.0; best.open.len()]).prices;
        let unit = |i: usize, cost: f64| if demand[i] > 0.0 { cost / demand[i] } else { 0.0 };
        Self {
            subproblem,
            rates: (0..demand.len()).map(|i| unit(i, prices[i])).collect(),
            least: (0..demand.len()).map(|i| unit(i, model.rows.of(i)[0].cost)).collect(),
            set: WorkingSet(listing.draft(best).open.into_iter().map(|site| (site, 1.0)).collect()),
            cost,
            gap: 0.1,
            design_cost: cost,
        }
    }

    /// Takes rounds until the work count `end`, and posts each bound. Returns the best pricing, and
    /// the sites that the relaxation opens.
    pub async fn run(
        mut self,
        design: &Draft,
        end: u64,
        mut post: impl FnMut(f64, &Run),
        run: &mut Run,
    ) -> (Pricing<'a>, Vec<u32>) {
        let mut kept = None::<Pricing>;
        loop {
            let before = run.work;
            let pricing = self.round(design, run).await;
            post(pricing.bound, run);
            let best = kept.take().filter(|kept| kept.bound >= pricing.bound).unwrap_or(pricing);
            if self.gap <= GENERATION_GAP || run.after(run.work - before) > end {
                let open = self.set.0.iter().filter(|column| column.1 > 1e-3);
                return (best, open.map(|column| column.0).collect());
            }
            kept = Some(best);
        }
    }

    /// Solves the relaxation, prices every site, and lowers the prices around those that gain too much.
    async fn round(&mut self, best: &Draft, run: &mut Run) -> Pricing<'a> {
        let data = self.subproblem.data;
        let least_value = self.relax(run).await;
        let prices = self.rates.iter().zip(&data.problem.demand).map(|(rate, it)| rate * it);
        let (prices, before): (Vec<f64>, _) = (prices.chain([0.0]).collect(), run.work);
        let mut pricing = price(self.subproblem, &prices, run).await;
        let end = run.after((run.work - before) / 2);

        let terminals = best.open.len();
        let slack = KEPT_WITHIN * self.gap * self.cost / terminals as f64;
        let is_near =
            |site: u32| pricing.value(site) < least_value + slack || data.terms[site as usize].open;
        self.set.0.retain(|&(site, open)| open > 1e-4 || is_near(site));
        let mut order = pricing.by_turns(best, run);
        order.retain(|&site| pricing.value(site) < least_value);
        let mut added: Vec<u32> =
            order.iter().copied().filter(|it| !self.set.contains(*it)).collect();
        added.truncate(NEW_COLUMNS * terminals);
        let lowered = pricing.repair(&order, least_value, end, run).await;
        added.extend(lowered.into_iter().take(REPAIRED_COLUMNS * terminals));

        self.set.add(added.into_iter());
        self.gap = (1.0 - pricing.bound / self.cost).max(self.gap / 20.0).min(self.gap);
        pricing
    }

    /// Moves the prices and the openings. Returns the value of an open site at those prices.
    async fn relax(&mut self, run: &mut Run) -> f64 {
        let Subproblem { data, reach, count, .. } = self.subproblem;
        let sites: Vec<u32> = self.set.sites().collect();
        let each = self.cost / self.set.0.iter().map(|column| column.1).sum::<f64>().max(1.0);
        let (mut customers, mut pairs) = (Vec::new(), Vec::new());
        for (i, &weight) in data.problem.demand.iter().enumerate() {
            let typical = (self.cost / data.demand).min(each / weight);
            let customer = Customer::boxed(weight, self.rates[i], self.least[i], typical, self.gap);
            let radius = data.radius_for(customer.cap).min(reach);
            for site in data.near(i, &sites, usize::MAX, radius, run) {
                let pair = (i as u32, site.index, data.rate(site));
                pairs.extend((pair.2 < customer.cap).then_some(pair));
            }
            customers.push(customer);
            run.pace().await;
        }
        let solved = self.set.solve(&customers, pairs, &data.terms, count, run).await;
        (self.rates, self.cost) = (solved.prices, solved.cost.min(self.design_cost));
        solved.least_value
    }
}
