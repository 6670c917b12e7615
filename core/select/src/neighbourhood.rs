//! Large neighbourhood search: frees a few neighbouring terminals of a solution, and solves what
//! that leaves by branch and bound.

use alloc::vec;
use alloc::vec::Vec;

use crate::bound::node::Node;
use crate::bound::tree::Tree;
use crate::model::reduce::{Fixings, Status, reduce};
use crate::model::{Model, Solution, count_open};
use crate::run::Run;
use crate::tuning::{NEIGHBOURHOOD_SHRINKAGE, NEIGHBOURHOOD_WORK, NEIGHBOURHOOD_WORK_GROWTH};

pub(crate) struct Neighbourhoods {
    /// How many terminals are freed. It grows while the searches finish, and shrinks otherwise.
    size: f64,
    /// The work that one search may take.
    work: f64,
}

impl Neighbourhoods {
    pub fn new() -> Self {
        Self { size: 4.0, work: NEIGHBOURHOOD_WORK }
    }

    /// Searches one neighbourhood, from the root's multipliers and within its fixings.
    pub async fn search(
        &mut self,
        model: &Model,
        best: &Solution,
        root: &Node,
        run: &mut Run,
    ) -> Option<Solution> {
        let freed = terminals(model, best, self.size as usize, run);
        let fixings = fixings(model, best, &freed, &root.fixings, run);
        let reduced = reduce(model, &fixings, run);
        let end = run.after(self.work as u64 + 20 * model.size() as u64);
        self.work *= NEIGHBOURHOOD_WORK_GROWTH;
        let (mut found, mut finished) = (None::<Solution>, true);
        if let Some(reduced) = &reduced {
            let mut tree =
                Tree::new(Node::root(&reduced.model, root.duals.of(&reduced.customers)), run);
            let mut cost = best.cost * (1.0 - 1e-12);
            while let Some(better) = tree.search(&reduced.model, cost, end, run).await {
                cost = better.cost;
                found = Some(reduced.lift(&better));
            }
            finished = tree.bound() == f64::INFINITY;
        }
        let most = count_open(&best.open) as f64;
        self.size =
            (self.size * if finished { 1.04 } else { NEIGHBOURHOOD_SHRINKAGE }).min(most).max(2.0);
        run.pace().await;
        found
    }
}

/// Marks up to `count` terminals. Each next one is mostly the second choice of a customer of the
/// earlier ones.
fn terminals(model: &Model, best: &Solution, count: usize, run: &mut Run) -> Vec<bool> {
    let mut freed = vec![false; model.sites.len()];
    let candidate =
        |j: usize| best.open[j] && (!model.sites[j].open || model.sites[j].limits_load());
    let all: Vec<usize> = (0..freed.len()).filter(|&j| candidate(j)).collect();
    let mut votes = vec![0.0; freed.len()];
    let apart = if run.random.one_in(4) { run.random.below(count) } else { count };
    let mut next = run.random.pick(&all);
    for taken in 0..count {
        let Some(site) = next else { break };
        freed[site] = true;
        let members =
            model.columns.of(site).iter().filter(|e| best.pairs[e.customer as usize] == e.pair);
        for entry in members {
            let row = model.rows.of(entry.customer as usize).iter().map(|pair| pair.site as usize);
            let others = row.filter(|&j| j != site && candidate(j));
            others.zip([1.0, 0.3]).for_each(|(j, vote)| votes[j] += vote);
            run.spend(model.rows.of(entry.customer as usize).len() / 2 + 5, 1);
        }
        let heeds = if taken == apart { 0.0 } else { 1.0 };
        let merit = |&j: &usize| ((heeds * votes[j] + 0.01) * (0.1 + run.random.fraction()), j);
        let merits = all.iter().filter(|&&j| !freed[j]).map(merit);
        next = merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        run.spend(all.len() + model.columns.of(site).len(), 3);
    }
    freed
}

/// Leaves free the marked terminals, their customers, and the sites that would serve one of those
/// at no more cost. Customers of a terminal without limits are always free.
fn fixings(
    model: &Model,
    best: &Solution,
    freed: &[bool],
    root: &Fixings,
    run: &mut Run,
) -> Fixings {
    let (mut fixings, mut near) = (root.clone(), freed.to_vec());
    for (customer, &at) in best.pairs.iter().enumerate() {
        let serving = model.pair(at);
        fixings.allow(at as usize);
        if freed[serving.site as usize] {
            let row = model.rows.of(customer).iter();
            row.take_while(|pair| pair.cost <= serving.cost)
                .for_each(|pair| near[pair.site as usize] = true);
        } else if model.sites[serving.site as usize].limits_load() {
            fixings.assign(model, customer, at as usize);
        }
    }
    for (site, status) in fixings.status.iter_mut().enumerate() {
        *status = match (best.open[site], near[site]) {
            (true, _) if !freed[site] || model.sites[site].open => Status::Open,
            (true, _) => Status::Free,
            (false, true) => *status,
            (false, false) => Status::Closed,
        };
    }
    run.spend(if model.capacitated { model.size() } else { 5 * model.customers() }, 1);
    fixings
}
