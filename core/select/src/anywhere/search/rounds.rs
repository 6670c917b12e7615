//! What column generation keeps from one round to the next.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::pricing::{Pricing, thin};
use super::site::{Offers, Peak, Site, Solution};
use super::start::{first_solution, least_costs};
use crate::anywhere::problem::Start;
use crate::anywhere::proof::Model;
use crate::anywhere::tuning::{CLIMB_STEPS, KEPT_WITHIN, NEW_SITES, SPACING, TOLERANCE};
use crate::primal_dual::{Column, Customer, Mean, Relaxation};

pub struct Rounds {
    /// The solution's prices, lowered wherever a terminal was found to gain too much.
    pub offers: Offers,
    pub solution: Solution,
    pub count: u32,
    /// About how far those prices are from the best, as a share of cost.
    pub left: f64,
    /// The least cost seen, of a whole or a fractional design.
    pub cost: f64,
    start_cost: f64,
    least_costs: Vec<f64>,
}

impl Rounds {
    pub fn new(model: &Model, start: &Start, work: &mut u64) -> Self {
        let mut offers = Offers::new(model);
        let solution = first_solution(model, &mut offers.index, start, work);
        let (cost, least_costs) = (start.cost, least_costs(model));
        Self { offers, solution, count: 0, left: 0.1, cost, start_cost: cost, least_costs }
    }

    /// The cost for each terminal.
    fn each(&self) -> f64 {
        self.cost / self.solution.sites.iter().map(|site| site.open).sum::<f64>().max(1.0)
    }

    /// The relaxation on the sites so far. The nearer the prices are, the less they may move.
    pub fn relaxation(&mut self, model: &Model, work: &mut u64) -> Relaxation {
        let weight: f64 = model.clusters.iter().map(|cluster| cluster.weight).sum();
        let (mean, each) = (self.cost / weight, self.each());
        let Solution { prices, sites, .. } = &self.solution;
        let customer = |row: usize| {
            let (cluster, price) = (&model.clusters[row], prices[row]);
            let (least, typical) = (self.least_costs[row], mean.min(each / cluster.weight));
            let part = if cluster.spread > 0.0 { 0.5 } else { 1.0 };
            Customer { part, ..Customer::boxed(cluster.weight, price, least, typical, self.left) }
        };
        let (customers, mut pairs): (Vec<_>, _) =
            ((0..prices.len()).map(customer).collect(), Vec::new());
        self.offers.index.set_prices(model, &customers.iter().map(|it| it.cap).collect::<Vec<_>>());
        for (number, site) in (0u32..).zip(sites) {
            self.offers.index.near(model, site.at, site.surcharge, work, |row, distance| {
                let spread = model.clusters[row].spread;
                for shift in &[-spread, spread][..1 + usize::from(spread > 0.0)] {
                    let cost = site.surcharge + model.rates.outbound * (distance + shift);
                    pairs.extend((cost < customers[row].cap).then_some((row as u32, number, cost)));
                }
            });
        }
        *work += 35 * pairs.len() as u64;
        let column = |&Site { open, fixed, existing, .. }| Column { open, fixed, existing };
        Relaxation::new(
            &customers,
            sites.iter().map(column).collect(),
            pairs,
            model.new,
            model.rates.terminal,
        )
    }

    /// Takes a solved relaxation, and starts the search for sites that it lacks.
    pub fn survey(&mut self, model: &Model, relaxation: &Relaxation, precision: f64) -> Pricing {
        let Mean { prices, open, level, cost, unserved } = relaxation.mean();
        self.solution.sites.iter_mut().zip(open).for_each(|(site, open)| site.open = open);
        // Demand that no listed site serves costs more than its cap: say twice as much.
        self.cost = (model.constant + cost + 2.0 * unserved).min(self.start_cost);
        (self.solution.prices, self.solution.level) = (prices, level);
        self.offers.set(model, &self.solution.prices);
        self.pricing(model, precision)
    }

    /// Branching that is as fine as the prices deserve.
    pub fn pricing(&self, model: &Model, precision: f64) -> Pricing {
        let tolerance = TOLERANCE * self.left.max(precision) * self.each();
        Pricing::new(model, self.solution.level, tolerance, self.each())
    }

    /// Climbs from the places `found` and from the open sites, and makes sites of the peaks.
    pub fn add_sites(&mut self, model: &Model, found: Vec<Peak>, work: &mut u64) {
        let (level, each) = (self.solution.level, self.each());
        let most = NEW_SITES * (self.cost / each + 2.0);
        let Self { offers, solution: Solution { sites, .. }, .. } = self;
        let old: Vec<Peak> =
            sites.iter().map(|site| offers.try_at(model, site.place, work)).collect();
        let mut peaks = thin(model, found, SPACING[0], most);
        let promising = |(site, peak): &(&Site, &Peak)| {
            site.existing.is_none() && (peak.gain > level || site.open > 1e-3)
        };
        peaks.extend(sites.iter().zip(&old).filter(promising).map(|(_, peak)| *peak));
        let climbed = peaks.into_iter().map(|peak| offers.climb(model, peak, CLIMB_STEPS, work));
        let peaks =
            thin(model, climbed.filter(|peak| peak.gain > level).collect(), SPACING[1], most);

        let hoped = bound_at(model, offers, level, work);
        peaks.iter().for_each(|peak| offers.lower_to(model, peak.site.place, level, work));
        let lowered = bound_at(model, offers, level, work);
        // A rough survey may have missed peaks, so one round cannot show that little is left.
        self.left = ((self.cost.max(hoped) - lowered) / self.cost).max(self.left / 20.0).min(1.0);
        self.count += 1;

        let tangents = sites.iter().zip(&old).filter(|(site, _)| site.existing.is_some());
        let tangents = tangents.map(|(site, peak)| Site { existing: site.existing, ..peak.site });
        let new: Vec<Site> = peaks.iter().map(|peak| peak.site).chain(tangents).collect();
        let mut near = old.iter().map(|peak| peak.gain > level - KEPT_WITHIN * self.left * each);
        sites.retain(|site| {
            (near.next() == Some(true) && site.existing.is_none()) || site.open > 1e-4
        });
        let key = |site: &Site| {
            (site.existing, [site.place[0], site.place[1], site.surcharge].map(f64::to_bits))
        };
        let mut known: BTreeSet<_> = sites.iter().map(key).collect();
        sites.extend(new.into_iter().filter(|site| known.insert(key(site))));
        sites.sort_by_key(|site| site.existing);
    }
}

/// What the bound would be if no new terminal gained more than `level`.
fn bound_at(model: &Model, offers: &mut Offers, level: f64, work: &mut u64) -> f64 {
    let fixed = model.rates.terminal;
    let existing = model.existing.iter().map(|&at| -offers.try_at(model, at, work).gain.max(0.0));
    let [fewest, most] = model.new.map(|count| count * (fixed - level));
    existing.sum::<f64>() + fewest.min(most) + model.constant + model.offered(&offers.prices)
}
