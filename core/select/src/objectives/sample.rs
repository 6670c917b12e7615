//! A first shortlist of sites for very many customers, from the same problem on a sample of them.

use alloc::vec::Vec;

use crate::designs::Draft;
use crate::distances::{Distances, Near};
use crate::listing::{Extent, Listing, pricing};
use crate::optimiser::{Optimiser, Start};
use crate::problem::Problem;
use crate::run::Run;
use crate::subproblem::{ProblemData, Subproblem};
use crate::tuning::SAMPLE_SHARE;

/// The distances of some customers, which are in ascending order.
struct Sampled<'a>(&'a dyn Distances, Vec<usize>);

impl Distances for Sampled<'_> {
    fn customers(&self) -> usize {
        self.1.len()
    }

    fn sites(&self) -> usize {
        self.0.sites()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        self.0.distance(self.1[customer], site)
    }

    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        self.0.sites_near(self.1[customer], among, count, radius, found)
    }
}

/// Systematic sampling in proportion to demand: each customer drawn has the demand of its draws.
fn draw(demand: &[f64], total: f64, draws: usize, run: &mut Run) -> (Vec<usize>, Vec<f64>) {
    let each = total / draws as f64;
    let mut passed = each * run.random.fraction();
    let drawn = demand.iter().enumerate().filter_map(|(customer, demand)| {
        let times = libm::floor((passed + demand) / each);
        passed += demand - times * each;
        (times >= 1.0).then_some((customer, times * each))
    });
    drawn.unzip()
}

/// Up to `length` sites that are good for a sample, and the terminals of its best solution. There is
/// nothing if a sample that is large enough would save little.
pub(super) async fn shortlist(
    subproblem: &Subproblem<'_>,
    length: usize,
    end: u64,
    run: &mut Run,
) -> Option<(Vec<u32>, Vec<u32>)> {
    let data = subproblem.data;
    // A shortlist has about as many sites for each terminal as a row has pairs.
    let thinning = length as f64 / data.usable.len() as f64;
    let draws = (SAMPLE_SHARE * thinning * data.customers() as f64) as usize;
    let draws =
        draws.max(30 * subproblem.count.min).max(run.audit.most_pairs / 4 / data.usable.len());
    if 3 * draws >= data.customers() || data.demand == 0.0 || run.audit.known.is_some() {
        return None;
    }
    let (customers, demand) = draw(&data.problem.demand, data.demand, draws, run);
    let problem = Problem { demand, ..data.problem.clone() };
    let distances = Sampled(data.distances, customers);
    let data = ProblemData::new(&problem, &distances);
    let subproblem = Subproblem { data: &data, ..*subproblem };
    let existing = Draft::new(&data, [].into_iter());
    let extent = Extent::new(&subproblem, &existing.open, run);
    let listing = Listing::new(&subproblem, extent, None, run).await.ok()?;
    let (open, pairs) = listing.choices(&existing);
    let mut optimiser = Optimiser::new(&listing.model, Start { open, pairs, duals: None }, true);
    while !optimiser.is_past_root() {
        optimiser.advance(end, run).await;
    }
    let best = listing.draft(optimiser.best.as_ref()?);
    let pricing = pricing::price(subproblem, &optimiser.root.duals.prices, run).await;
    Some((pricing.shortlist(&listing, &best, &optimiser.root.open, length, run), best.open))
}
