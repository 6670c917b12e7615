//! The smaller model that is left once some choices are made.

use alloc::vec;
use alloc::vec::Vec;

use super::{Count, Lists, Model, NONE, Pair, SideConstraints, Solution, Terms, count_open};
use crate::audit::Fault;
use crate::run::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Free,
    Open,
    Closed,
}

/// Choices made in a model: by branching, by reduced costs, or to leave one neighbourhood free.
#[derive(Clone)]
pub(crate) struct Fixings {
    pub status: Vec<Status>,
    pub count: Count,
    /// A bit for each pair.
    allowed: Vec<u32>,
}

impl Fixings {
    pub fn new(model: &Model) -> Self {
        let status = |site: &Terms| if site.open { Status::Open } else { Status::Free };
        Self {
            status: model.sites.iter().map(status).collect(),
            count: model.side.count,
            allowed: vec![u32::MAX; model.rows.all.len().div_ceil(32)],
        }
    }

    pub fn allows(&self, pair: usize) -> bool {
        self.allowed[pair / 32] >> (pair % 32) & 1 == 1
    }

    pub fn forbid(&mut self, pair: usize) {
        self.allowed[pair / 32] &= !(1 << (pair % 32));
    }

    pub fn allow(&mut self, pair: usize) {
        self.allowed[pair / 32] |= 1 << (pair % 32);
    }

    /// Forbids a customer's other pairs.
    pub fn assign(&mut self, model: &Model, customer: usize, pair: usize) {
        model.rows.range(customer).filter(|&other| other != pair).for_each(|at| self.forbid(at));
    }

    /// Whether these choices leave a solution of their model.
    pub fn admit(&self, solution: &Solution) -> bool {
        let mut sites = self.status.iter().zip(&solution.open);
        sites.all(|(&status, &open)| status != if open { Status::Closed } else { Status::Open })
            && solution.pairs.iter().all(|&pair| self.allows(pair as usize))
            && (self.count.min..=self.count.max).contains(&count_open(&solution.open))
    }

    pub fn bytes(&self) -> usize {
        self.status.len() + 4 * self.allowed.len()
    }
}

/// A model within another, and the other's index of each of its parts.
pub(crate) struct Reduced {
    pub model: Model,
    pub customers: Vec<u32>,
    pub sites: Vec<u32>,
    pub pairs: Vec<u32>,
    /// How many open sites were left out.
    pub dropped: usize,
    /// What is decided, in the other's indices.
    open: Vec<bool>,
    forced: Vec<u32>,
}

impl Reduced {
    /// The same solution in the larger model.
    pub fn lift(&self, solution: &Solution) -> Solution {
        let (mut open, mut pairs) = (self.open.clone(), self.forced.clone());
        self.sites.iter().zip(&solution.open).for_each(|(&j, &is)| open[j as usize] = is);
        for (&customer, &pair) in self.customers.iter().zip(&solution.pairs) {
            pairs[customer as usize] = self.pairs[pair as usize];
        }
        Solution { open, pairs, cost: solution.cost }
    }

    /// A solution of the larger model in this one, unless dominance has dropped a part of it.
    fn restrict(&self, solution: &Solution) -> Option<Solution> {
        let open = self.sites.iter().map(|&site| solution.open[site as usize]).collect();
        let pair = |(row, &customer): (usize, &u32)| {
            let wanted = solution.pairs[customer as usize];
            self.model.rows.range(row).find(|&at| self.pairs[at] == wanted).map(|at| at as u32)
        };
        let pairs = self.customers.iter().enumerate().map(pair).collect::<Option<_>>()?;
        self.model.solution(open, pairs)
    }
}

/// Fixings and what follows from them.
struct Propagation<'a> {
    model: &'a Model,
    fixings: &'a Fixings,
    status: Vec<Status>,
    sites: Vec<Terms>,
    side: SideConstraints,
    forced: Vec<u32>,
    scanned: usize,
}

impl Propagation<'_> {
    /// A customer's pairs that are allowed, that fit, and that no open site without limits beats.
    fn live(&mut self, customer: usize, live: &mut Vec<u32>) {
        let (model, demand) = (self.model, self.model.demand[customer]);
        live.clear();
        for at in model.rows.range(customer) {
            self.scanned += 1;
            let pair = &model.rows.all[at];
            let (status, site) = (self.status[pair.site as usize], &self.sites[pair.site as usize]);
            if status == Status::Closed || !self.fixings.allows(at) || demand > site.capacity {
                continue;
            }
            let counts_far = pair.far && model.limits_far();
            if counts_far && demand > self.side.far_limit {
                continue;
            }
            let unlimited = site.capacity == f64::INFINITY && !model.has_least;
            if status == Status::Open && unlimited && !counts_far {
                while live.pop_if(|last| model.pair(*last).cost >= pair.cost).is_some() {}
                live.push(at as u32);
                return;
            }
            live.push(at as u32);
        }
    }

    fn force(&mut self, customer: usize, at: u32) {
        let (pair, demand) = (self.model.pair(at), self.model.demand[customer]);
        self.forced[customer] = at;
        self.status[pair.site as usize] = Status::Open;
        self.sites[pair.site as usize].capacity -= demand;
        self.sites[pair.site as usize].least -= demand;
        self.side.offset += pair.cost;
        self.side.far_limit -= if pair.far { demand } else { 0.0 };
    }

    /// Decides the free sites where the count leaves no choice.
    fn apply_count(&mut self) -> Option<()> {
        let number = |wanted| self.status.iter().filter(|&&status| status == wanted).count();
        let (open, free, count) = (number(Status::Open), number(Status::Free), self.side.count);
        if open > count.max || open + free < count.min || count.min > count.max {
            return None;
        }
        if open == count.max || open + free == count.min {
            let rest = if open == count.max { Status::Closed } else { Status::Open };
            self.status.iter_mut().filter(|s| **s == Status::Free).for_each(|s| *s = rest);
        }
        Some(())
    }

    /// The rows of the customers that still have a choice, once the others are assigned.
    fn rows(&mut self) -> Option<(Vec<u32>, Lists<u32>)> {
        let mut live = Vec::new();
        let (mut passes, mut has_choice) = (0, true);
        loop {
            self.apply_count()?;
            let (mut customers, mut rows, mut changed) = (Vec::new(), Lists::new(), false);
            passes += 1;
            // The last pass forces nothing, so that its rows agree with the sites.
            let forces = passes < 4 || !has_choice;
            has_choice = false;
            for customer in 0..self.model.customers() {
                if self.forced[customer] != NONE {
                    continue;
                }
                self.live(customer, &mut live);
                let site = self.model.pair(*live.first()?).site as usize;
                has_choice |= live.len() > 1;
                if live.len() == 1 && forces {
                    changed |= self.status[site] == Status::Free || self.model.couples_customers();
                    self.force(customer, live[0]);
                } else {
                    customers.push(customer as u32);
                    rows.push(live.iter().copied());
                }
            }
            if !changed && (has_choice || customers.is_empty()) {
                return Some((customers, rows));
            }
        }
    }
}

/// Narrows a count to what the capacities and least throughputs allow for this much demand.
pub(crate) fn count_for_load(sites: &[Terms], demand: f64, count: Count) -> Count {
    let (open, free): (Vec<&Terms>, Vec<&Terms>) = sites.iter().partition(|site| site.open);
    let sorted = |term: fn(&Terms) -> f64| {
        let mut terms: Vec<f64> = free.iter().map(|site| term(site)).collect();
        terms.sort_unstable_by(f64::total_cmp);
        (open.iter().map(|site| term(site)).sum::<f64>(), terms)
    };
    let (mut held, mut capacities) = sorted(|site| site.capacity);
    let mut min = open.len();
    while held < demand && min <= sites.len() {
        held += capacities.pop().unwrap_or(0.0);
        min += 1;
    }
    let (mut needed, leasts) = sorted(|site| site.least);
    let max = if needed <= demand {
        let more = leasts.iter().take_while(|&&least| {
            needed += least;
            needed <= demand
        });
        open.len() + more.count()
    } else {
        0
    };
    Count { min: count.min.max(min), max: count.max.min(max) }
}

/// The model under these fixings, or nothing if it is plain that they leave no solution.
pub(crate) fn reduce(model: &Model, fixings: &Fixings, run: &mut Run) -> Option<Reduced> {
    let mut reduced = propagate(model, fixings, run);
    if let Some(known) = model.known.as_ref().filter(|known| fixings.admit(known)) {
        match &mut reduced {
            Some(reduced) => reduced.model.known = reduced.restrict(known),
            None => run.progress.post_fault(Fault::Propagation),
        }
    }
    reduced
}

fn propagate(model: &Model, fixings: &Fixings, run: &mut Run) -> Option<Reduced> {
    let mut state = Propagation {
        model,
        fixings,
        status: fixings.status.clone(),
        sites: model.sites.clone(),
        side: SideConstraints { count: fixings.count, ..model.side },
        forced: vec![NONE; model.customers()],
        scanned: 0,
    };
    let rows = state.rows();
    run.spend(state.scanned + 8 * (model.customers() + model.sites.len()) + 500, 2);
    let (customers, live) = rows?;
    let Propagation { status, sites: terms, mut side, forced, .. } = state;
    let demand: Vec<f64> = customers.iter().map(|&i| model.demand[i as usize]).collect();

    let (mut listed, mut reach) = (vec![false; terms.len()], vec![0.0; terms.len()]);
    for (row, &demand) in demand.iter().enumerate() {
        for site in live.of(row).iter().map(|&at| model.pair(at).site as usize) {
            listed[site] = true;
            reach[site] += demand;
        }
    }
    let open: Vec<bool> = status.iter().map(|&status| status == Status::Open).collect();
    let may_fill = count_open(&open) < side.count.min;
    let (mut index, mut kept, mut sites) = (vec![NONE; terms.len()], Vec::new(), Vec::new());
    let mut dropped = 0;
    for (j, mut site) in terms.into_iter().enumerate() {
        site.open = open[j];
        site.least = site.least.max(0.0);
        if site.open {
            side.offset += core::mem::take(&mut site.fixed);
            if site.least > reach[j] {
                return None;
            }
        }
        if site.capacity >= reach[j] {
            site.capacity = f64::INFINITY;
        }
        if listed[j] || (status[j] == Status::Free && may_fill) {
            index[j] = sites.len() as u32;
            kept.push(j as u32);
            sites.push(site);
        } else {
            dropped += usize::from(site.open);
        }
    }
    let Count { min, max } = side.count;
    side.count = Count { min: min.saturating_sub(dropped), max: (max - dropped).min(sites.len()) };
    if model.capacitated {
        side.count = count_for_load(&sites, demand.iter().sum(), side.count);
    }
    if side.count.min > side.count.max {
        return None;
    }

    let rows = live.map(|&at| Pair { site: index[model.site_of(at as usize)], ..*model.pair(at) });
    run.spend(live.all.len(), 12);
    let model = Model::new(demand, sites, rows, side);
    Some(Reduced { model, customers, sites: kept, pairs: live.all, dropped, open, forced })
}
