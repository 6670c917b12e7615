//! How much to list: longer rows where the dummy site is used, and a shortlist of sites where the rows
//! would not fit in memory.

use alloc::vec;
use alloc::vec::Vec;

use super::{Extent, Listing};
use crate::audit::Audit;
use crate::designs::Draft;
use crate::model::Solution;
use crate::run::Run;
use crate::subproblem::{Goal, Subproblem};
use crate::tuning::FIRST_ROW;

impl Extent {
    /// The first extent. It holds the sites `keep`.
    pub fn new(subproblem: &Subproblem, keep: &[u32], run: &mut Run) -> Self {
        let data = subproblem.data;
        let whole = Self::of(subproblem, data.usable.clone(), f64::INFINITY, run);
        let mut extent = whole.clone();
        extent.fit(subproblem, keep, run.audit.most_pairs, run);
        if extent.excluded == 0.0 && subproblem.is_uncoupled() {
            // Column generation finds the sites, so this shortlist only gives it a start.
            let pairs = run.audit.few_pairs.max(FIRST_ROW * data.customers());
            extent = whole;
            extent.fit(subproblem, keep, pairs.min(run.audit.most_pairs), run);
        }
        extent
    }

    /// These sites, in rows that are mostly long enough.
    fn of(subproblem: &Subproblem, among: Vec<u32>, excluded: f64, run: &Run) -> Self {
        let data = subproblem.data;
        let (customers, sites) = (data.customers(), among.len());
        let wide = match subproblem.goal {
            Goal::Cost => true,
            Goal::Terminals => data.limits_loads,
            Goal::Uncovered => data.has_least,
        };
        let mut extent = Self { among, lengths: vec![sites as u32; customers], wide, excluded };
        let Audit { few_pairs, most_pairs, spare_sites, .. } = run.audit;
        let whole = if data.has_least { most_pairs } else { few_pairs };
        if customers as u64 * sites as u64 <= whole as u64 {
            return extent;
        }
        if subproblem.goal == Goal::Cost {
            // Three terminals' share of the sites mostly holds a customer's two nearest terminals.
            let shares = if data.limits_loads { 5 } else { 3 };
            extent
                .lengths
                .fill((shares * sites / subproblem.count.max + spare_sites).min(sites) as u32);
        }
        extent
    }

    /// The greatest distance that it lists.
    pub(super) fn radius(&self, subproblem: &Subproblem) -> f64 {
        if self.wide { subproblem.reach } else { subproblem.near.min(subproblem.reach) }
    }

    /// The most pairs that it lists.
    fn pairs(&self) -> u64 {
        self.lengths.iter().map(|&length| u64::from(length)).sum()
    }

    /// Shortens the list of sites, and then the rows, until a sample shows that they fit.
    fn fit(&mut self, subproblem: &Subproblem, keep: &[u32], most_pairs: usize, run: &mut Run) {
        let data = subproblem.data;
        let (customers, spare_sites) = (data.customers(), run.audit.spare_sites);
        if self.pairs() <= most_pairs as u64 {
            return;
        }
        let radius = self.radius(subproblem);
        let sample = (0..100).map(|k| (k * customers as u64 / 100) as usize);
        let listed: usize = sample
            .map(|i| data.near(i, &self.among, self.lengths[i] as usize, radius, run).len())
            .sum();
        let share = most_pairs as f64 / (listed as f64 / 100.0 * customers as f64);
        if share >= 1.0 {
            return;
        }
        let fewest =
            (1 + spare_sites / 8) * keep.len().max(subproblem.count.min) + 5 * spare_sites / 8;
        let wanted = ((0.8 * share * self.among.len() as f64) as usize).max(fewest);
        let mut others: Vec<u32> =
            self.among.iter().copied().filter(|site| keep.binary_search(site).is_err()).collect();
        run.random.shuffle(&mut others);
        others.truncate(wanted - keep.len());
        let thinned = (others.len() + keep.len()) as f64 / self.among.len() as f64;
        self.excluded = if thinned < 1.0 { 0.0 } else { self.excluded };
        self.among = others;
        self.include(keep.iter().copied());
        let shortest = (spare_sites / 4).max(1) as f64;
        let longest = if thinned > share { most_pairs / customers } else { self.among.len() };
        let longest = shortest.max(longest as f64);
        let scale = if subproblem.goal == Goal::Cost { 0.8 * share } else { 1.0 };
        self.lengths.iter_mut().for_each(|length| {
            *length = (f64::from(*length) * scale).clamp(shortest, longest) as u32
        });
    }

    pub fn include(&mut self, sites: impl Iterator<Item = u32>) {
        self.among.extend(sites);
        self.among.sort_unstable();
        self.among.dedup();
    }
}

/// The sites `keep`, and as many of the first `count` in a `ranking` as fit in so many `pairs`.
pub(crate) fn ranked(
    subproblem: &Subproblem,
    ranking: &[(f64, u32)],
    mut count: usize,
    keep: &[u32],
    pairs: usize,
    run: &Run,
) -> Extent {
    loop {
        let sites = ranking[..count].iter().map(|site| site.1).chain(keep.iter().copied());
        let excluded = ranking.get(count).map_or(f64::INFINITY, |site| site.0.max(0.0));
        let extent = Extent::of(subproblem, Draft::new(subproblem.data, sites).open, excluded, run);
        if extent.pairs() <= pairs as u64 || count == 0 {
            return extent;
        }
        count = count * 4 / 5;
    }
}

/// A larger extent, if the dummy site is in the way: it serves a customer in `best`, or caps a
/// multiplier in `prices`. The rows that are nearly as short grow too, or
/// `all` rows if there is room.
pub(crate) fn grown(
    subproblem: &Subproblem,
    listing: &Listing,
    best: Option<&Solution>,
    prices: Option<&[f64]>,
    all: bool,
    run: &mut Run,
) -> Option<Extent> {
    let (model, mut extent) = (&listing.model, listing.extent.clone());
    let dummy_site = extent.among.len() as u32;
    let uses = |i: usize| best.is_some_and(|best| model.pair(best.pairs[i]).site == dummy_site);
    let nears = |i: usize, share: f64| {
        prices
            .zip(listing.rest(i))
            .is_some_and(|(prices, rest)| rest.cost > 0.0 && prices[i] >= share * rest.cost)
    };
    let all = all && 2 * model.rows.all.len() < run.audit.most_pairs;
    run.spend(model.customers(), 8);
    (0..model.customers()).find(|&i| uses(i) || nears(i, 1.0))?;
    if subproblem.goal != Goal::Cost {
        if subproblem.goal == Goal::Uncovered || extent.wide {
            return None;
        }
        extent.wide = true;
    }
    for i in (0..model.customers())
        .filter(|&i| subproblem.goal == Goal::Cost && listing.rest(i).is_some())
    {
        let open = |best: &Solution| {
            model.rows.of(i).iter().filter(|pair| best.open[pair.site as usize]).take(3).count()
        };
        if all || uses(i) || nears(i, 0.8) || best.is_some_and(|best| open(best) < 3) {
            extent.lengths[i] = (extent.lengths[i] * if uses(i) { 3 } else { 2 }).min(dummy_site);
        }
    }
    run.spend(model.size(), 1);
    let keep =
        best.map_or_else(|| subproblem.data.existing().collect(), |best| listing.draft(best).open);
    extent.fit(subproblem, &keep, run.audit.most_pairs, run);
    Some(extent)
}
