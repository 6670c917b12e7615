//! Prices every site at a shortlist's multipliers without storing a pair. That gives a bound for
//! the whole problem, and the sites that the next shortlist should hold (column generation).

use alloc::vec;
use alloc::vec::Vec;

use super::{Extent, Listing};
use crate::bound::selection::{Selection, safe_sum};
use crate::designs::Draft;
use crate::model::Terms;
use crate::run::Run;
use crate::subproblem::{Goal, ProblemData, Subproblem};

/// A capacitated site's pairs are summed in this many classes of profit for a unit of demand.
const CLASSES: usize = 32;

pub(crate) struct Pricing {
    pub bound: f64,
    /// Each usable site's value, and its nearest customer among those that it earns from.
    values: Vec<f64>,
    nearest: Vec<(f64, usize)>,
}

/// The Lagrangian bound over all sites, without least throughputs.
pub(crate) async fn price(
    data: &ProblemData<'_>,
    subproblem: &Subproblem,
    prices: &[f64],
    run: &mut Run,
) -> Pricing {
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
            let (j, profit) =
                (site.index as usize, paid(i) - subproblem.pair_cost(data, i, site) - far);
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
    let rounding = (customers + 2 * CLASSES) as f64 * f64::EPSILON;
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
        subproblem.fixed_cost(data, site) * (1.0 - rounding) - earned - 2.0 * all * rounding
    };
    let values: Vec<f64> = data.usable.iter().map(value).collect();
    let terms: Vec<Terms> = data.usable.iter().map(|&site| data.terms[site as usize]).collect();
    let held = if subproblem.goal == Goal::Uncovered { 0.0 } else { data.loads.total };
    let chosen = Selection::new(&terms, subproblem.count, held).choose(&terms, &values, run);
    let far = if limits_far { penalty * subproblem.far_limit } else { 0.0 };
    let bound = safe_sum((0..customers).map(paid).chain([chosen, -far]));
    Pricing {
        bound,
        values,
        nearest: data.usable.iter().map(|&site| nearest[site as usize]).collect(),
    }
}

impl Pricing {
    /// A shortlist of about this `length`. It keeps the terminals of `best` and the sites that are most
    /// open in `average`. Each terminal's area then adds its sites of least value, in turn.
    pub fn shortlist(
        &self,
        data: &ProblemData,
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
        extent.include(kept.chain(data.existing()));

        let mut order: Vec<usize> = (0..self.values.len()).collect();
        order.sort_by(|&a, &b| self.values[a].total_cmp(&self.values[b]));
        let mut ranks = vec![0_u32; data.terms.len() + 1];
        let mut turns = Vec::new();
        for at in
            order.into_iter().filter(|&at| extent.among.binary_search(&data.usable[at]).is_err())
        {
            let (distance, customer) = self.nearest[at];
            let area = best.serving[customer].filter(|_| distance.is_finite());
            let rank = &mut ranks[area.map_or(data.terms.len(), |site| site.index as usize)];
            // The best sites of an area lie side by side, so chance spreads the choice.
            *rank += 1;
            turns.push((f64::from(*rank) * (0.1 + run.random.fraction()), data.usable[at]));
        }
        turns.sort_by(|a, b| a.0.total_cmp(&b.0));
        run.spend(turns.len(), 300);
        let room = length.saturating_sub(extent.among.len());
        extent.include(turns.iter().take(room).map(|turn| turn.1));
        extent.among
    }
}
