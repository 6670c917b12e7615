//! Builds a model from each customer's cheapest sites, so that no table is held whole.
//!
//! A row that is cut short ends in a pair with a dummy site, which costs no more than any site
//! left out. The model is then a relaxation, and its bound holds for the whole problem. Under
//! coverage the dummy site also takes the customers that go uncovered.

pub(crate) mod generation;
pub(crate) mod plan;
pub(crate) mod pricing;

use alloc::vec;
use alloc::vec::Vec;

use crate::designs::Draft;
use crate::distances::Near;
use crate::model::divisor::CostDivisor;
use crate::model::{Count, Lists, Model, NONE, Pair, SideConstraints, Solution, Terms};
use crate::run::Run;
use crate::subproblem::{Goal, Subproblem};

/// What to list.
#[derive(Clone)]
pub(crate) struct Extent {
    /// The model's sites, ascending. The dummy site comes after them.
    pub among: Vec<u32>,
    /// The most sites in each customer's row.
    pub lengths: Vec<u32>,
    /// Whether far pairs are listed.
    pub wide: bool,
    /// No design costs less if it opens a site that is not among them.
    pub excluded: f64,
}

pub(crate) struct Listing {
    pub extent: Extent,
    pub model: Model,
    /// The distance of each pair.
    distances: Vec<f64>,
    /// Whether the model's bound holds for the whole problem, up to `extent.excluded`.
    pub relaxes: bool,
}

/// A customer's sites, and the pair that stands in for the others.
struct Row {
    sites: Vec<Near>,
    rest: Option<(f64, bool)>,
    /// Whether sites were left out, with nothing to stand in for them.
    cut: bool,
}

fn row(subproblem: &Subproblem, extent: &Extent, customer: usize, run: &mut Run) -> Row {
    let (data, radius) = (subproblem.data, extent.radius(subproblem));
    let (length, demand) = (extent.lengths[customer] as usize, data.problem.demand[customer]);
    let mut sites = data.near(customer, &extent.among, length + 1, radius, run);
    let by_cost = subproblem.goal == Goal::Cost;
    let mut listed_to = sites.iter().map(|site| site.distance).fold(0.0, f64::max);
    if by_cost && sites.len() > length && data.unit_costs[0] < data.unit_costs[1] {
        let dearest = sites.iter().map(|&site| data.rate(site)).fold(0.0, f64::max);
        listed_to = data.radius_for(dearest).max(listed_to).min(radius);
        sites = data.near(customer, &extent.among, usize::MAX, listed_to, run);
    }
    let far = |site: &Near| site.distance > subproblem.near;
    sites.sort_unstable_by_key(|site| {
        (!by_cost && far(site), data.rate(*site).to_bits(), site.distance.to_bits(), site.index)
    });
    run.spend(sites.len() * (2 + (sites.len() + 1).ilog2() as usize), 5);
    let left = sites.split_off(length.min(sites.len()));
    let rest = match subproblem.goal {
        Goal::Cost => left.first().map(|&next| {
            (demand * data.rate(next), listed_to > subproblem.near && left.iter().all(far))
        }),
        Goal::Uncovered => Some((demand, true)),
        Goal::Terminals => (radius < subproblem.reach).then_some((0.0, true)),
    };
    Row { sites, rest, cut: !left.is_empty() && (!by_cost || data.has_least) }
}

impl Listing {
    /// Lists `extent`, and takes from `old` the rows that are the same. Fails with the customers
    /// that have no pair.
    pub async fn new(
        subproblem: &Subproblem<'_>,
        extent: Extent,
        old: Option<Self>,
        run: &mut Run,
    ) -> Result<Self, Vec<usize>> {
        let data = subproblem.data;
        let same = |old: &Self| old.extent.among == extent.among && old.extent.wide == extent.wide;
        let old = old
            .filter(same)
            .map(|old| (old.extent.lengths, old.model.rows, old.distances, old.relaxes));
        let mut relaxes = extent.excluded > 0.0 && old.as_ref().is_none_or(|old| old.3);
        let mut index = vec![NONE; data.terms.len()];
        (0..).zip(&extent.among).for_each(|(at, &site)| index[site as usize] = at);
        let dummy_site = extent.among.len() as u32;
        let (mut rows, mut distances, mut unreached) =
            (Lists::<Pair>::new(), Vec::new(), Vec::new());
        for i in 0..data.customers() {
            if let Some((_, pairs, known, _)) =
                old.as_ref().filter(|old| old.0[i] == extent.lengths[i])
            {
                rows.push(pairs.of(i).iter().copied());
                distances.extend(&known[pairs.range(i)]);
            } else {
                let Row { sites, rest, cut } = row(subproblem, &extent, i, run);
                let listed = sites.iter().map(|&site| Pair {
                    cost: subproblem.pair_cost(i, site),
                    site: index[site.index as usize],
                    far: site.distance > subproblem.near,
                });
                let unlisted = rest.map(|(cost, far)| Pair { cost, site: dummy_site, far });
                rows.push(listed.chain(unlisted));
                distances.extend(sites.iter().map(|site| site.distance).chain(rest.map(|_| 0.0)));
                relaxes &= !cut;
            }
            unreached.extend(rows.of(i).is_empty().then_some(i));
            run.spend(rows.of(i).len(), 25);
            run.pace().await;
        }
        drop(old);
        if !unreached.is_empty() {
            return Err(unreached);
        }
        rows.all.shrink_to_fit();
        let terms = |&j: &u32| Terms { fixed: subproblem.fixed_cost(j), ..data.terms[j as usize] };
        let mut sites: Vec<Terms> = extent.among.iter().map(terms).collect();
        let extra = usize::from(rows.all.iter().any(|pair| pair.site == dummy_site));
        sites.extend((extra == 1).then_some(Terms::unlimited(0.0, true)));
        let side = SideConstraints {
            count: Count { min: subproblem.count.min + extra, max: subproblem.count.max + extra },
            far_limit: subproblem.far_limit,
            offset: 0.0,
            divisor: CostDivisor::of(
                rows.all.iter().map(|pair| pair.cost).chain(sites.iter().map(|site| site.fixed)),
            ),
            total: if subproblem.goal == Goal::Uncovered { data.demand } else { f64::INFINITY },
        };
        let model = Model::new(data.loads.each.clone(), sites, rows, side);
        let mut listing = Self { extent, model, distances, relaxes };
        if let Some(known) = &run.audit.known {
            let (open, mut pairs) = listing.choices(&Draft::of(known));
            for (i, pair) in pairs.iter_mut().enumerate() {
                if *pair == NONE && listing.rest(i).is_some() {
                    *pair = listing.model.rows.range(i).end as u32 - 1;
                }
            }
            listing.model.known = listing.model.solution(open, pairs);
        }
        Ok(listing)
    }

    /// The pair that stands in for a customer's unlisted sites.
    pub fn rest(&self, customer: usize) -> Option<&Pair> {
        let dummy_site = self.extent.among.len() as u32;
        self.model.rows.of(customer).last().filter(|pair| pair.site == dummy_site)
    }

    /// A solution in the problem's own indices. Customers of the dummy site have no site yet.
    pub fn draft(&self, solution: &Solution) -> Draft {
        let among = &self.extent.among;
        let site = |&at: &u32| {
            let index = *among.get(self.model.pair(at).site as usize)?;
            Some(Near { index, distance: self.distances[at as usize] })
        };
        let open = solution.open_sites().filter_map(|site| among.get(site).copied());
        Draft { open: open.collect(), serving: solution.pairs.iter().map(site).collect() }
    }

    /// The model's sites and pairs that a draft uses, as far as they are listed.
    pub fn choices(&self, draft: &Draft) -> (Vec<bool>, Vec<u32>) {
        let (model, among) = (&self.model, &self.extent.among);
        let is_open = |j: usize| model.sites[j].open || draft.open.binary_search(&among[j]).is_ok();
        let pair = |(i, site): (usize, &Option<Near>)| {
            let listed = site.and_then(|site| among.binary_search(&site.index).ok());
            listed.map_or(NONE, |site| model.first_pair(i, |pair| pair.site as usize == site))
        };
        let pairs = draft.serving.iter().enumerate().map(pair);
        ((0..model.sites.len()).map(is_open).collect(), pairs.collect())
    }
}
