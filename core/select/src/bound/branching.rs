//! What to branch on: the number of terminals, then a site or a radius, then a pair.

use alloc::vec;

use super::volume::Ascent;
use crate::model::Model;
use crate::model::reduce::{Fixings, Reduced, Status};
use crate::tuning::{COUNT_BRANCHING, FRACTIONAL_SITE, RADIUS_SHARE, SUBSTITUTE_SHARE};

/// A question with two answers, in the indices of the tree's model.
#[derive(Clone, Copy)]
pub(crate) enum Branch {
    /// Are more than this many sites open?
    Count(usize),
    /// Is this site open?
    Site(usize),
    /// Does this customer use this pair?
    Pair(usize, usize),
    /// Does this customer use this pair or an earlier one? If not, their sites can stay closed.
    Radius(usize, usize),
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
            (Self::Radius(customer, last), true) => {
                (last + 1..model.rows.range(customer).end).for_each(|at| fixings.forbid(at));
            }
            (Self::Radius(customer, last), false) => {
                for at in model.rows.range(customer).start..=last {
                    if fixings.allows(at) {
                        fixings.status[model.site_of(at)] = Status::Closed;
                    }
                }
            }
        }
    }
}

fn fractional(share: f64) -> f64 {
    share.min(1.0 - share).max(0.0)
}

/// Whether the fixings leave a pair of the reduced model.
fn is_live(reduced: &Reduced, fixings: &Fixings, at: usize) -> bool {
    let site = reduced.sites[reduced.model.site_of(at)] as usize;
    fixings.allows(reduced.pairs[at] as usize) && fixings.status[site] != Status::Closed
}

/// The question on which the average solution is least decided, if any is still open.
pub(super) fn choose(
    model: &Model,
    reduced: &Reduced,
    fixings: &Fixings,
    ascent: &Ascent,
    prices: &[f64],
) -> Option<Branch> {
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
    if !part.couples_customers() {
        // A radius closes sites of the tree's model, where a customer must then be free to take any.
        let is_replaceable = !model.couples_customers()
            && site.is_some_and(|site| has_substitute(part, site, prices));
        return is_replaceable
            .then(|| by_radius(reduced, fixings, &ascent.open))
            .flatten()
            .or(on_site);
    }
    if site.is_some_and(|site| fractional(ascent.open[site]) > FRACTIONAL_SITE) {
        return on_site;
    }
    let mut best: Option<(f64, Branch)> = None;
    for customer in 0..part.customers() {
        let live = part.rows.range(customer).filter(|&at| is_live(reduced, fixings, at));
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

/// Whether another site would earn nearly as much from the same customers. To close this one would
/// then gain nothing.
fn has_substitute(model: &Model, site: usize, prices: &[f64]) -> bool {
    let mut shared = vec![0.0; model.sites.len()];
    for entry in model.columns.of(site) {
        let price = prices[entry.customer as usize];
        let earning = model.rows.of(entry.customer as usize).iter();
        for pair in earning.take_while(|pair| pair.cost.max(entry.cost) < price) {
            shared[pair.site as usize] += price - pair.cost.max(entry.cost);
        }
    }
    let earned = core::mem::take(&mut shared[site]);
    shared.iter().any(|&shared| shared > SUBSTITUTE_SHARE * earned)
}

/// The customer and the radius that part the average solution most widely.
fn by_radius(reduced: &Reduced, fixings: &Fixings, open: &[f64]) -> Option<Branch> {
    let (part, mut best) = (&reduced.model, None::<(f64, usize, f64)>);
    let status = |at: usize| fixings.status[reduced.sites[part.site_of(at)] as usize];
    for customer in (0..part.customers()).filter(|&i| part.demand[i] > 0.0) {
        let (mut served, mut last) = (0.0, 0.0);
        for at in part.rows.range(customer).filter(|&at| is_live(reduced, fixings, at)) {
            let pair = &part.rows.all[at];
            let share = if status(at) == Status::Open { 1.0 } else { open[pair.site as usize] };
            if share < FRACTIONAL_SITE {
                continue;
            }
            let score = fractional(served) * (pair.cost - last) / part.demand[customer];
            if score > best.map_or(0.0, |best| best.0) && fractional(served) > RADIUS_SHARE {
                best = Some((score, customer, last.midpoint(pair.cost)));
            }
            (served, last) = (served + share, pair.cost);
            if served >= 1.0 {
                break;
            }
        }
    }
    let (_, customer, radius) = best?;
    let last =
        part.rows.range(customer).take_while(|&at| part.rows.all[at].cost < radius).last()?;
    Some(Branch::Radius(reduced.customers[customer] as usize, reduced.pairs[last] as usize))
}
