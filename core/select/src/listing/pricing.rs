//! Prices every site at a shortlist's multipliers without storing a pair. That gives a bound for
//! the whole problem, and the sites that the next shortlist should hold (column generation).

use alloc::vec;
use alloc::vec::Vec;

use super::{Extent, Listing};
use crate::bound::selection::{Selection, safe_sum};
use crate::designs::Draft;
use crate::distances::Near;
use crate::model::Terms;
use crate::run::Run;
use crate::subproblem::{Goal, ProblemData, Subproblem};

/// A capacitated site's pairs are summed in this many classes of profit for a unit of demand.
const CLASSES: usize = 32;
/// The steps of Newton's method that lower the prices around one site.
const REPAIR_PASSES: usize = 2;

pub(crate) struct Pricing<'a> {
    subproblem: Subproblem<'a>,
    pub bound: f64,
    /// The multipliers that prove it.
    pub prices: Vec<f64>,
    /// Each usable site's value, and its nearest customer among those that it earns from.
    values: Vec<f64>,
    nearest: Vec<(f64, usize)>,
}

/// The Lagrangian bound over all sites, without least throughputs.
pub(crate) async fn price<'a>(
    subproblem: Subproblem<'a>,
    prices: &[f64],
    run: &mut Run,
) -> Pricing<'a> {
    let data = subproblem.data;
    let (customers, demand) = (data.customers(), &data.problem.demand);
    let loads = &data.loads.each;
    let limits_far = subproblem.far_limit.is_finite();
    let penalty = if limits_far { prices[customers] } else { 0.0 };
    let paid = |i: usize| {
        prices[i].max(0.0).min(if subproblem.goal == Goal::Uncovered {
            demand[i]
        } else {
            f64::MAX
        })
    };
    let classes = if data.limits_loads { CLASSES } else { 1 };
    let width = (0..customers).map(paid).sum::<f64>() / data.demand / CLASSES as f64;
    let width = if width.is_finite() { width } else { 0.0 };
    let mut sums = vec![[0.0; 2]; classes * data.terms.len()];
    let mut nearest = vec![(f64::INFINITY, 0); data.terms.len()];
    for i in (0..customers).filter(|&i| paid(i) > 0.0) {
        let radius = match subproblem.goal {
            Goal::Cost => data.radius_for(paid(i) / demand[i]),
            Goal::Terminals if paid(i) > penalty * loads[i] => subproblem.reach,
            _ => subproblem.near,
        };
        let sites = data.near(i, &data.usable, usize::MAX, radius.min(subproblem.reach), run);
        run.spend(sites.len(), 5);
        for site in sites {
            let far = if site.distance > subproblem.near { penalty * loads[i] } else { 0.0 };
            let (j, profit) = (site.index as usize, paid(i) - subproblem.pair_cost(i, site) - far);
            if profit > 0.0 {
                let class = if classes > 1 { (profit / loads[i] / width) as usize } else { 0 };
                let sum = &mut sums[j * classes + class.min(classes - 1)];
                *sum = [sum[0] + profit, sum[1] + loads[i]];
                nearest[j] =
                    if site.distance < nearest[j].0 { (site.distance, i) } else { nearest[j] };
            }
        }
        run.pace().await;
    }
    let value = |&site: &u32| {
        let (capacity, sums) =
            (data.terms[site as usize].capacity, &sums[site as usize * classes..][..classes]);
        let all: f64 = sums.iter().map(|sum| sum[0]).sum();
        // Each class's lower edge is a price for weight, and gives a bound on the knapsack.
        let (mut earned, mut profit, mut weight) = (all, 0.0, 0.0);
        for class in (1..classes).rev() {
            (profit, weight) = (profit + sums[class][0], weight + sums[class][1]);
            earned = earned.min(profit + class as f64 * width * (capacity - weight));
        }
        safe_value(data, subproblem.fixed_cost(site), earned, all)
    };
    let values: Vec<f64> = data.usable.iter().map(value).collect();
    let nearest = data.usable.iter().map(|&site| nearest[site as usize]).collect();
    let prices = (0..customers).map(paid).chain([penalty]).collect();
    let mut pricing = Pricing { subproblem, bound: 0.0, prices, values, nearest };
    pricing.bound = pricing.choose(run);
    pricing
}

/// A site's value, less the most that rounding can have added to it and to the sum of `all` profits.
fn safe_value(data: &ProblemData, fixed: f64, earned: f64, all: f64) -> f64 {
    let rounding = (data.customers() + 2 * CLASSES) as f64 * f64::EPSILON;
    fixed * (1.0 - rounding) - earned - 2.0 * all * rounding
}

impl Pricing<'_> {
    fn selection(&self) -> (Selection, Vec<Terms>) {
        let Subproblem { data, goal, count, .. } = self.subproblem;
        let terms = data.usable_terms();
        let held = if goal == Goal::Uncovered { 0.0 } else { data.loads.total };
        (Selection::new(&terms, count, held), terms)
    }

    /// The part of the bound that no choice of sites changes.
    fn constant(&self) -> f64 {
        let customers = self.subproblem.data.customers();
        let (paid, penalty) = (&self.prices[..customers], self.prices[customers]);
        let far = if penalty > 0.0 { penalty * self.subproblem.far_limit } else { 0.0 };
        safe_sum(paid.iter().copied().chain([-far]))
    }

    fn choose(&self, run: &mut Run) -> f64 {
        let (mut selection, terms) = self.selection();
        safe_sum([self.constant(), selection.choose(&terms, &self.values, run)])
    }

    /// Each usable site after the bound with it open, the least first.
    pub fn ranking(&self, run: &mut Run) -> Vec<(f64, u32)> {
        let ((mut selection, terms), constant) = (self.selection(), self.constant());
        let bounds = selection.alternatives(&terms, &self.values, run);
        let bounds = bounds.iter().map(|&[_, open]| safe_sum([constant, open]));
        let mut ranking: Vec<(f64, u32)> =
            bounds.zip(self.subproblem.data.usable.iter().copied()).collect();
        ranking.sort_by(|a, b| a.0.total_cmp(&b.0));
        run.spend(ranking.len(), 100);
        ranking
    }

    pub fn value(&self, site: u32) -> f64 {
        self.values[self.subproblem.data.usable.partition_point(|&other| other < site)]
    }

    /// Lowers the prices around each of `sites` until its value is `least`, as far as the work count
    /// `end` allows, and returns the sites that needed it. A lower price lowers no other value, so
    /// the bound loses that site's excess once, and not for every terminal. No load may be limited.
    pub async fn repair(&mut self, sites: &[u32], least: f64, end: u64, run: &mut Run) -> Vec<u32> {
        let (subproblem, data) = (self.subproblem, self.subproblem.data);
        let (demand, mut lowered) = (&data.problem.demand, Vec::new());
        let rates = demand.iter().zip(&self.prices).map(|(demand, price)| price / demand);
        let radius = data.radius_for(rates.fold(0.0, f64::max)).min(subproblem.reach);
        for &site in sites.iter().filter(|&&site| !data.terms[site as usize].open) {
            if run.work >= end {
                break;
            }
            let pair = |customer: Near| {
                let i = customer.index as usize;
                (i, subproblem.pair_cost(i, Near { index: site, ..customer }))
            };
            let mut pairs: Vec<_> = data.around(site, radius, run).into_iter().map(pair).collect();
            let fixed = subproblem.fixed_cost(site);
            for pass in 0..=REPAIR_PASSES {
                run.spend(pairs.len(), 5);
                pairs.retain(|&(i, cost)| self.prices[i] > cost);
                let earned: f64 = pairs.iter().map(|&(i, cost)| self.prices[i] - cost).sum();
                let value = safe_value(data, fixed, earned, earned);
                self.values[data.usable.partition_point(|&other| other < site)] = value;
                if value >= least || pass == REPAIR_PASSES {
                    break;
                }
                let fall = (least - value) / pairs.iter().map(|&(i, _)| demand[i]).sum::<f64>();
                for &(i, cost) in &pairs {
                    self.prices[i] = (self.prices[i] - fall * demand[i]).max(cost);
                }
                lowered.extend((pass == 0).then_some(site));
            }
            run.pace().await;
        }
        self.bound = self.choose(run);
        lowered
    }

    /// The usable sites, as each terminal's area gives its sites of least value in turn.
    pub fn by_turns(&self, best: &Draft, run: &mut Run) -> Vec<u32> {
        let data = self.subproblem.data;
        let mut order: Vec<usize> = (0..self.values.len()).collect();
        order.sort_by(|&a, &b| self.values[a].total_cmp(&self.values[b]));
        let mut ranks = vec![0_u32; data.terms.len() + 1];
        let mut turns = Vec::new();
        for at in order {
            let (distance, customer) = self.nearest[at];
            let area = best.serving[customer].filter(|_| distance.is_finite());
            let rank = &mut ranks[area.map_or(data.terms.len(), |site| site.index as usize)];
            // The best sites of an area lie side by side, so chance spreads the choice.
            *rank += 1;
            turns.push((f64::from(*rank) * (0.1 + run.random.fraction()), data.usable[at]));
        }
        turns.sort_by(|a, b| a.0.total_cmp(&b.0));
        run.spend(turns.len(), 300);
        turns.into_iter().map(|turn| turn.1).collect()
    }

    /// A shortlist of about this `length`. It keeps the terminals of `best` and the sites that are most
    /// open in `average`. Each terminal's area then adds its sites of least value, in turn.
    pub fn shortlist(
        &self,
        listing: &Listing,
        best: &Draft,
        average: &[(u32, f64)],
        length: usize,
        run: &mut Run,
    ) -> Vec<u32> {
        let (old, mut average) = (&listing.extent.among, average.to_vec());
        average.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = average
            .iter()
            .filter_map(|&(site, _)| old.get(site as usize).copied())
            .take(length / 2);
        let mut extent = Extent { among: best.open.clone(), ..listing.extent.clone() };
        extent.include(kept.chain(self.subproblem.data.existing()));

        let mut others = self.by_turns(best, run);
        others.retain(|site| extent.among.binary_search(site).is_err());
        others.truncate(length.saturating_sub(extent.among.len()));
        extent.include(others.into_iter());
        extent.among
    }
}
