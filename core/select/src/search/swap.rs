//! Swap, add and drop, scored from each customer's two cheapest open sites (Whitaker, 1983; Resende
//! and Werneck, 2007). Loads and far demand are ignored.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

use super::movable::Movable;
use crate::model::{Count, Model};
use crate::run::Run;

/// A customer's two cheapest open sites. A missing one has the index past the last site.
#[derive(Clone, Copy)]
struct Nearest {
    cost: [f64; 2],
    site: [u32; 2],
}

pub(crate) struct Swaps<'a> {
    model: &'a Model,
    limits: Count,
    pub open: Vec<bool>,
    /// The open sites that may close, and how many others are open.
    movable: Movable<f64>,
    kept: usize,
    nearest: Vec<Nearest>,
    /// What the customers lose if a site closes.
    loss: Vec<f64>,
    /// How much of that loss the candidate under test makes good.
    regained: Vec<f64>,
    /// What a customer without an open site costs.
    penalty: f64,
    /// The candidates near a change since they were last tested.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// The sites toggled since the last kick began, and the change in cost.
    log: Vec<u32>,
    change: f64,
    /// A smaller gain may be rounding.
    tolerance: f64,
}

impl<'a> Swaps<'a> {
    /// Starts from any sites. It opens or closes some until their number is in `limits`.
    pub async fn new(model: &'a Model, start: &[bool], limits: Count, run: &mut Run) -> Self {
        let sites = model.sites.len();
        let open: Vec<bool> =
            model.sites.iter().zip(start).map(|(site, &is)| is || site.open).collect();
        let mut movable = Movable::new(sites);
        let may_close = |&j: &u32| open[j as usize] && !model.sites[j as usize].open;
        (0..sites as u32).filter(may_close).for_each(|site| movable.insert(site));
        let mut swaps = Self {
            model,
            limits,
            movable,
            kept: model.sites.iter().filter(|site| site.open).count(),
            open,
            nearest: Vec::new(),
            loss: vec![0.0; sites + 1],
            regained: vec![0.0; sites + 1],
            penalty: model.ceiling - model.side.offset,
            queue: VecDeque::new(),
            queued: vec![false; sites],
            log: Vec::new(),
            change: 0.0,
            tolerance: 0.0,
        };
        swaps.nearest = (0..model.customers()).map(|i| swaps.scan(i, run)).collect();
        swaps.refresh(run);
        let mut order: Vec<u32> = (0..sites as u32).collect();
        run.random.shuffle(&mut order);
        order.iter().for_each(|&site| swaps.enqueue(site));
        while swaps.count() > limits.max {
            let Some((_, site)) = swaps.cheapest_drop(run) else { break };
            swaps.toggle(site, false, run);
            run.pace().await;
        }
        order.retain(|&site| !swaps.open[site as usize]);
        while swaps.count() < limits.min && !order.is_empty() {
            // The best of a sample is nearly as good a start as the best of all.
            let sample = [(); 8].map(|()| run.random.below(order.len()));
            let gains = sample.iter().map(|&at| (swaps.best_move(order[at], run).0, at));
            let Some((_, at)) = gains.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            swaps.toggle(order.swap_remove(at), false, run);
            run.pace().await;
        }
        swaps
    }

    fn count(&self) -> usize {
        self.kept + self.movable.sites.len()
    }

    fn scan(&self, customer: usize, run: &mut Run) -> Nearest {
        let mut nearest = Nearest { cost: [self.penalty; 2], site: [self.open.len() as u32; 2] };
        let (mut found, mut scanned) = (0, 10);
        for pair in self.model.rows.of(customer) {
            scanned += 1;
            if self.open[pair.site as usize] {
                (nearest.cost[found], nearest.site[found]) = (pair.cost, pair.site);
                found += 1;
                if found == 2 {
                    break;
                }
            }
        }
        run.spend(scanned, 1);
        nearest
    }

    /// Sums the losses again, since updates gather rounding errors.
    fn refresh(&mut self, run: &mut Run) {
        self.loss.fill(0.0);
        let mut cost: f64 =
            self.movable.sites.iter().map(|&j| self.model.sites[j as usize].fixed).sum();
        for nearest in &self.nearest {
            self.loss[nearest.site[0] as usize] += nearest.cost[1] - nearest.cost[0];
            self.movable.touch(nearest.site[0]);
            cost += if nearest.cost[0] < self.penalty { nearest.cost[0] } else { 0.0 };
        }
        self.tolerance = 1e-11 * cost + 1e-15 * self.penalty;
        run.spend(self.nearest.len() + self.loss.len() / 4, 2);
    }

    fn enqueue(&mut self, site: u32) {
        if !core::mem::replace(&mut self.queued[site as usize], true) {
            self.queue.push_back(site);
        }
    }

    /// Opens or closes a site. If `wakes`, the candidates near the change are tested again.
    fn toggle(&mut self, site: u32, wakes: bool, run: &mut Run) {
        let (model, opens) = (self.model, !self.open[site as usize]);
        self.open[site as usize] = opens;
        self.log.push(site);
        let fixed = model.sites[site as usize].fixed;
        self.change += if opens { fixed } else { -fixed };
        if opens {
            self.movable.insert(site);
        } else {
            self.movable.remove(site);
        }
        run.spend(model.columns.of(site as usize).len() + 20, 2);
        for entry in model.columns.of(site as usize) {
            let (customer, cost) = (entry.customer as usize, entry.cost);
            let old = self.nearest[customer];
            let new = match opens {
                true if cost < old.cost[0] => {
                    Nearest { cost: [cost, old.cost[0]], site: [site, old.site[0]] }
                }
                true if cost < old.cost[1] => {
                    Nearest { cost: [old.cost[0], cost], site: [old.site[0], site] }
                }
                false if old.site.contains(&site) => self.scan(customer, run),
                _ => continue,
            };
            self.loss[old.site[0] as usize] -= old.cost[1] - old.cost[0];
            self.loss[new.site[0] as usize] += new.cost[1] - new.cost[0];
            self.movable.touch(old.site[0]);
            self.movable.touch(new.site[0]);
            self.change += new.cost[0] - old.cost[0];
            self.nearest[customer] = new;
            if wakes && new.site[0] != old.site[0] {
                let near =
                    model.rows.of(customer).iter().take_while(|pair| pair.cost < new.cost[1]);
                run.spend(near.map(|pair| self.enqueue(pair.site)).count() + 10, 1);
            }
        }
    }

    /// The open site whose closing costs least, and that cost.
    fn cheapest_drop(&mut self, run: &mut Run) -> Option<(f64, u32)> {
        self.movable.least(|j| self.loss[j as usize] - self.model.sites[j as usize].fixed, run)
    }

    /// The gain of opening a site, and the best site to close with it, with the cost of that.
    fn best_move(&mut self, site: u32, run: &mut Run) -> (f64, Option<(f64, u32)>) {
        let column = self.model.columns.of(site as usize);
        let mut gain = -self.model.sites[site as usize].fixed;
        for entry in column {
            let Nearest { cost, site } = self.nearest[entry.customer as usize];
            if entry.cost < cost[1] {
                let nearer = if entry.cost < cost[0] { entry.cost } else { cost[0] };
                gain += cost[0] - nearer;
                self.regained[site[0] as usize] += cost[1] - (entry.cost - nearer + cost[0]);
            }
        }
        run.spend(column.len(), 2);
        let mut best = self.cheapest_drop(run);
        let mut regain = |site: u32| {
            let (j, regained) = (site as usize, core::mem::take(&mut self.regained[site as usize]));
            if regained > 0.0 && self.movable.contains(site) {
                let cost = self.loss[j] - regained - self.model.sites[j].fixed;
                best = best.filter(|best| best.0 <= cost).or(Some((cost, site)));
            }
        };
        // Whichever list is shorter holds every site that has regained something.
        if self.movable.sites.len() <= column.len() {
            self.movable.sites.iter().for_each(|&site| regain(site));
        } else {
            column.iter().for_each(|entry| regain(self.nearest[entry.customer as usize].site[0]));
        }
        run.spend(self.movable.sites.len().min(column.len()), 2);
        (gain, best)
    }

    /// Makes improving moves until no queued candidate has one.
    pub async fn descend(&mut self, run: &mut Run) {
        let count = self.limits;
        loop {
            let candidate = self.queue.pop_front();
            let (gain, drop) = match candidate {
                Some(site) => {
                    self.queued[site as usize] = false;
                    if self.open[site as usize] {
                        continue;
                    }
                    self.best_move(site, run)
                }
                None if self.count() > count.min => (0.0, self.cheapest_drop(run)),
                None => return,
            };
            let adds = candidate.is_some() && self.count() < count.max;
            let drop = drop.filter(|drop| !adds || drop.0 < 0.0);
            let gain = drop.map_or(if adds { gain } else { 0.0 }, |drop| gain - drop.0);
            let (logged, change) = (self.log.len(), self.change);
            if gain > self.tolerance {
                self.change = 0.0;
                for site in candidate.into_iter().chain(drop.map(|drop| drop.1)) {
                    self.toggle(site, true, run);
                }
                if self.change > -self.tolerance / 2.0 {
                    self.undo(logged, run);
                    self.refresh(run);
                    self.change = 0.0;
                }
                self.change += change;
            }
            if candidate.is_none() && self.log.len() == logged {
                return;
            }
            run.pace().await;
        }
    }

    fn undo(&mut self, logged: usize, run: &mut Run) {
        for site in self.log.split_off(logged).into_iter().rev() {
            self.toggle(site, false, run);
        }
        self.log.truncate(logged);
    }

    /// Iterated local search: a few random moves and a descent, kept unless the cost rose.
    pub async fn iterate(&mut self, end: u64, run: &mut Run) {
        let (model, count) = (self.model, self.limits);
        while run.work < end && model.customers() > 0 {
            self.log.clear();
            self.change = 0.0;
            let mut customer = run.random.below(model.customers());
            for _ in 0..=run.random.below(3) {
                let (row, nearest) = (model.rows.of(customer), self.nearest[customer]);
                let near = row.partition_point(|pair| pair.cost <= nearest.cost[1]);
                let site = row[run.random.below(near)].site;
                let local = Some(nearest.site[0]).filter(|&site| self.movable.contains(site));
                let leaving = local
                    .filter(|_| run.random.below(3) > 0)
                    .or(run.random.pick(&self.movable.sites));
                let kind = run.random.below(4);
                let drops = leaving.is_some() && !(kind == 0 && self.count() < count.max);
                let adds = !(kind == 1 && drops && self.count() > count.min);
                if !(adds && self.open[site as usize]) && (drops || self.count() < count.max) {
                    for site in
                        Some(site).filter(|_| adds).into_iter().chain(leaving.filter(|_| drops))
                    {
                        self.toggle(site, true, run);
                    }
                }
                let next = run.random.pick(model.columns.of(site as usize));
                customer = next.map_or(customer, |entry| entry.customer as usize);
            }
            // Tested first, the sites just closed would only undo the kick.
            let mut queue: Vec<u32> = self.queue.drain(..).collect();
            run.random.shuffle(&mut queue);
            self.queue.extend(queue.iter().filter(|site| !self.log.contains(site)));
            self.queue.extend(queue.iter().filter(|site| self.log.contains(site)));
            run.spend(queue.len() + 20, 6);
            self.descend(run).await;
            if self.change > self.tolerance {
                self.undo(0, run);
            }
            run.pace().await;
        }
    }
}
