//! What to branch on: the number of terminals, then a site, then a pair.

use super::volume::Ascent;
use crate::model::Model;
use crate::model::reduce::{Fixings, Reduced, Status};
use crate::tuning::{COUNT_BRANCHING, FRACTIONAL_SITE};

/// A question with two answers, in the indices of the tree's model.
#[derive(Clone, Copy)]
pub(crate) enum Branch {
    /// Are more than this many sites open?
    Count(usize),
    /// Is this site open?
    Site(usize),
    /// Does this customer use this pair?
    Pair(usize, usize),
}

impl Branch {
    pub fn apply(self, answer: bool, model: &Model, fixings: &mut Fixings) {
        match (self, answer) {
            (Self::Count(count), true) => fixings.count.min = count + 1,
            (Self::Count(count), false) => fixings.count.max = count,
            (Self::Site(site), true) => fixings.status[site] = Status::Open,
            (Self::Site(site), false) => fixings.status[site] = Status::Closed,
            (Self::Pair(customer, pair), true) => fixings.assign(model, customer, pair),
            (Self::Pair(_, pair), false) => fixings.forbid(pair),
        }
    }
}

fn fractional(share: f64) -> f64 {
    share.min(1.0 - share).max(0.0)
}

/// The question on which the average solution is least decided, if any is still open.
pub(super) fn choose(reduced: &Reduced, fixings: &Fixings, ascent: &Ascent) -> Option<Branch> {
    let part = &reduced.model;
    let total: f64 = ascent.open.iter().sum();
    let (count, whole) = (part.side.count, total as usize);
    let few = total < COUNT_BRANCHING;
    if few && (count.min..count.max).contains(&whole) && fractional(total - whole as f64) > 0.15 {
        return Some(Branch::Count(whole + reduced.dropped));
    }
    let status = |site: usize| fixings.status[reduced.sites[site] as usize];
    let free = (0..part.sites.len()).filter(|&j| !part.sites[j].open && status(j) == Status::Free);
    let score = |j: usize| {
        ascent.open[j] * (1.0 - ascent.open[j]) * f64::from(u8::from(ascent.open[j] < 0.95))
    };
    let site = free.max_by(|&a, &b| score(a).total_cmp(&score(b)));
    let on_site = site.map(|site| Branch::Site(reduced.sites[site] as usize));
    if ascent.used.is_empty()
        || site.is_some_and(|site| fractional(ascent.open[site]) > FRACTIONAL_SITE)
    {
        return on_site;
    }
    let mut best: Option<(f64, Branch)> = None;
    for customer in 0..part.customers() {
        let live = part.rows.range(customer).filter(|&at| {
            let site = part.rows.all[at].site as usize;
            fixings.allows(reduced.pairs[at] as usize) && status(site) != Status::Closed
        });
        let most = live.clone().max_by(|&a, &b| ascent.used[a].total_cmp(&ascent.used[b]));
        let Some(at) = most.filter(|_| live.count() > 1) else { continue };
        let score = fractional(ascent.used[at]) * part.demand[customer];
        if best.is_none_or(|best| score > best.0) {
            let customer = reduced.customers[customer] as usize;
            best = Some((score, Branch::Pair(customer, reduced.pairs[at] as usize)));
        }
    }
    best.map(|best| best.1).or(on_site)
}
