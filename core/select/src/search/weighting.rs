//! Row weighting for covering (Gao, Yao, Weise and Li, 2015): swap one site at a time, and raise the
//! weight of each customer for as long as it is uncovered. A pair covers unless it is far.

use alloc::vec;
use alloc::vec::Vec;

use super::movable::Movable;
use crate::model::{Model, NONE};
use crate::run::Run;

struct Cover<'a> {
    model: &'a Model,
    open: Vec<bool>,
    movable: Movable<(bool, i64, u64)>,
    /// How many open sites cover each customer, and the exclusive or of their indices.
    covers: Vec<(u32, u32)>,
    weight: Vec<i64>,
    /// The weight that an open site alone covers, or that a closed site would newly cover.
    score: Vec<i64>,
    /// The step at which each site last changed.
    changed: Vec<u64>,
    uncovered: Vec<u32>,
    place: Vec<u32>,
}

impl Cover<'_> {
    fn add_to_scores(&mut self, customer: usize, amount: i64, run: &mut Run) {
        let row = self.model.rows.of(customer);
        let near = row.iter().filter(|pair| !pair.far);
        near.for_each(|pair| self.score[pair.site as usize] += amount);
        run.spend(row.len() + 6, 1);
    }

    fn add_to_score(&mut self, site: u32, amount: i64) {
        self.score[site as usize] += amount;
        self.movable.touch(site);
    }

    fn toggle(&mut self, site: u32, step: u64, run: &mut Run) {
        let (model, j) = (self.model, site as usize);
        let (opens, score) = (!self.open[j], self.score[j]);
        (self.open[j], self.changed[j]) = (opens, step);
        for entry in model.columns.of(j).iter().filter(|entry| !model.pair(entry.pair).far) {
            let i = entry.customer as usize;
            let (count, sites) = self.covers[i];
            self.covers[i] = (if opens { count + 1 } else { count - 1 }, sites ^ site);
            match (opens, count) {
                (true, 0) => {
                    let place = self.place[i] as usize;
                    self.uncovered.swap_remove(place);
                    if let Some(&moved) = self.uncovered.get(place) {
                        self.place[moved as usize] = place as u32;
                    }
                    self.add_to_scores(i, -self.weight[i], run);
                }
                (false, 1) => {
                    self.place[i] = self.uncovered.len() as u32;
                    self.uncovered.push(entry.customer);
                    self.add_to_scores(i, self.weight[i], run);
                }
                (true, 1) => self.add_to_score(sites, -self.weight[i]),
                (false, 2) => self.add_to_score(sites ^ site, self.weight[i]),
                _ => {}
            }
        }
        self.score[j] = score;
        if !opens {
            self.movable.remove(site);
        } else if !model.sites[j].open {
            self.movable.insert(site);
        }
        run.spend(model.columns.of(j).len() + 10, 4);
    }

    /// The open site that covers least alone, the oldest of equals. It is `last` only if that is alone.
    fn weakest(&mut self, last: u32, run: &mut Run) -> Option<u32> {
        self.movable.touch(last);
        let key =
            |site: u32| (site == last, self.score[site as usize], self.changed[site as usize]);
        let weakest = self.movable.least(key, run);
        self.movable.touch(last);
        weakest.map(|(_, site)| site)
    }
}

/// Looks for at most `count` sites that cover every customer without a far pair, and leave at most
/// `enough` demand uncovered. Returns the nearest to that which it has met by the work count `end`.
pub(crate) async fn cover(
    model: &Model,
    start: &[bool],
    count: usize,
    enough: f64,
    end: u64,
    run: &mut Run,
) -> Vec<bool> {
    let (customers, sites) = (model.customers(), model.sites.len());
    let mean = model.total_demand() / customers as f64;
    let has = |i: usize, far: bool| model.rows.of(i).iter().any(|pair| pair.far == far);
    let optional: Vec<bool> = (0..customers).map(|i| has(i, true)).collect();
    let raise =
        |i: usize| if optional[i] { 1 + (16.0 * model.demand[i] / mean) as i64 } else { 32 };
    let mut state = Cover {
        model,
        open: vec![false; sites],
        movable: Movable::new(sites),
        covers: vec![(0, 0); customers],
        weight: (0..customers).map(|i| raise(i) * if optional[i] { 16 } else { 1 }).collect(),
        score: vec![0; sites],
        changed: vec![0; sites],
        uncovered: Vec::new(),
        place: vec![NONE; customers],
    };
    let mut beyond = 0.0;
    for i in 0..customers {
        if has(i, false) {
            state.place[i] = state.uncovered.len() as u32;
            state.uncovered.push(i as u32);
            state.add_to_scores(i, state.weight[i], run);
        } else {
            beyond += model.demand[i];
        }
    }
    for site in (0..sites).filter(|&j| start[j] || model.sites[j].open) {
        state.toggle(site as u32, 0, run);
    }
    let room = count.saturating_sub(model.sites.iter().filter(|site| site.open).count());
    let (mut best, mut least) = (state.open.clone(), (usize::MAX, 0.0));
    let mut added = NONE;
    for step in 1.. {
        while state.movable.sites.len() > room {
            let site = state.weakest(added, run).unwrap_or(added);
            state.toggle(site, step, run);
        }
        let mut missed = (0, beyond);
        let weighs = state.movable.sites.len() == room;
        for at in 0..state.uncovered.len() {
            let i = state.uncovered[at] as usize;
            missed = if optional[i] {
                (missed.0, missed.1 + model.demand[i])
            } else {
                (missed.0 + 1, missed.1)
            };
            if weighs {
                state.weight[i] += raise(i);
                state.add_to_scores(i, raise(i), run);
            }
        }
        run.spend(state.uncovered.len() + 10, 3);
        if missed < least {
            least = missed;
            best.clone_from(&state.open);
            run.spend(sites / 16, 1);
        }
        let Some(customer) = run.random.pick(&state.uncovered) else { break };
        if (missed.0 == 0 && missed.1 <= enough) || (weighs && run.work >= end) || room == 0 {
            break;
        }
        // A site that has just closed stays closed if there is another.
        let near = model.rows.of(customer as usize).iter().filter(|pair| !pair.far);
        let merit = |&site: &u32| {
            let (score, changed) = (state.score[site as usize], state.changed[site as usize]);
            (changed == 0 || changed + 1 < step, score, !changed)
        };
        let Some(site) = near.map(|pair| pair.site).max_by_key(merit) else { break };
        run.spend(model.rows.of(customer as usize).len(), 3);
        state.toggle(site, step, run);
        added = site;
        run.pace().await;
    }
    best
}
