//! Set covering, for the fewest terminals and the least farthest distance where no load is limited.
//!
//! Only some customers are rows of the model. Those that its solutions leave uncovered are added
//! (row generation; Chen and Chen, 2009), and a bound for some customers holds for all.

use alloc::vec;
use alloc::vec::Vec;

use crate::designs::{Draft, Record};
use crate::distances::Near;
use crate::model::divisor::CostDivisor;
use crate::model::dominance::drop_dominated;
use crate::model::{Count, Lists, Model, NONE, Pair, SideConstraints, Terms};
use crate::optimiser::{Optimiser, Start};
use crate::run::Run;
use crate::subproblem::{ProblemData, Subproblem};
use crate::tuning::MOST_PAIRS;

pub(super) struct Covering<'a> {
    data: &'a ProblemData<'a>,
    /// The sites within `reach` of each customer that is a row, ascending.
    rows: Vec<Vec<Near>>,
    is_row: Vec<bool>,
    reach: f64,
    /// The last solution's sites.
    open: Vec<u32>,
}

impl<'a> Covering<'a> {
    pub fn new(data: &'a ProblemData<'a>, reach: f64, open: Vec<u32>) -> Self {
        Self { data, rows: Vec::new(), is_row: vec![false; data.customers()], reach, open }
    }

    fn add_row(&mut self, customer: usize, run: &mut Run) -> usize {
        if core::mem::replace(&mut self.is_row[customer], true) {
            return 0;
        }
        let mut sites = self.data.near(customer, &self.data.usable, usize::MAX, self.reach, run);
        sites.sort_unstable_by_key(|site| site.index);
        let length = sites.len();
        run.spend(length, 10);
        self.rows.push(sites);
        length
    }

    /// Makes rows of random customers, as many as a small model holds.
    pub async fn add_sample(&mut self, run: &mut Run) {
        let (mut order, mut pairs): (Vec<usize>, _) = ((0..self.data.customers()).collect(), 0);
        run.random.shuffle(&mut order);
        while let Some(customer) = order.pop().filter(|_| pairs < 2 * run.audit.few_pairs) {
            pairs += self.add_row(customer, run);
            run.pace().await;
        }
    }

    /// Forgets the pairs beyond `reach`.
    pub fn narrow(&mut self, reach: f64) {
        self.reach = self.reach.min(reach);
        for row in &mut self.rows {
            row.retain(|site| site.distance <= reach);
            row.shrink_to_fit();
        }
    }

    /// The least distance above `radius` at which the rows change.
    pub fn next_distance(&self, radius: f64) -> f64 {
        let distances = self.rows.iter().flatten().map(|site| site.distance);
        distances.filter(|&distance| distance > radius).fold(self.reach, f64::min)
    }

    /// The model of the rows that no existing terminal covers, and the problem's index of its sites.
    async fn model(&self, radius: f64, most: usize, run: &mut Run) -> Option<(Model, Vec<u32>)> {
        let (data, mut rows) = (self.data, Lists::new());
        for row in &self.rows {
            let near = row.iter().filter(|site| site.distance <= radius).map(|site| site.index);
            near.clone().next()?;
            if near.clone().all(|site| !data.terms[site as usize].open) {
                rows.push(near);
            }
            run.spend(row.len(), 4);
        }
        let end = run.after(300 * rows.all.len() as u64);
        let rows = drop_dominated(rows, data.terms.len(), end, run).await;
        let mut index = vec![NONE; data.terms.len()];
        rows.all.iter().for_each(|&site| index[site as usize] = 0);
        let sites: Vec<u32> =
            data.usable.iter().copied().filter(|&site| index[site as usize] == 0).collect();
        (0..).zip(&sites).for_each(|(at, &site)| index[site as usize] = at);
        let pairs = rows.map(|&site| Pair { cost: 0.0, site: index[site as usize], far: false });
        run.spend(pairs.all.len() + index.len() / 4, 12);
        let existing = data.existing().count();
        let count = Count { min: 0, max: most - existing };
        let side = SideConstraints {
            count,
            far_limit: f64::INFINITY,
            offset: existing as f64,
            divisor: CostDivisor::ONE,
            total: f64::INFINITY,
        };
        let terms = vec![Terms::unlimited(1.0, false); sites.len()];
        Some((Model::new(vec![1.0; rows.len()], terms, pairs, side), sites))
    }

    /// Looks for few sites that have every customer within the subproblem's reach, until the work count
    /// `end`. Returns a lower bound on their number, which is infinite if they must be too many.
    pub async fn answer(
        &mut self,
        record: &mut Record<'_>,
        subproblem: Subproblem<'_>,
        end: u64,
        run: &mut Run,
    ) -> f64 {
        let (data, mut bound) = (record.data, 0.0_f64);
        while self.rows.iter().map(Vec::len).sum::<usize>() <= 2 * MOST_PAIRS {
            let Some((model, sites)) =
                self.model(subproblem.reach, subproblem.count.max, run).await
            else {
                return f64::INFINITY;
            };
            let open = sites.iter().map(|site| self.open.binary_search(site).is_ok()).collect();
            let mut optimiser =
                Optimiser::new(&model, Start { open, pairs: Vec::new(), duals: None }, false);
            let rows = self.rows.len();
            while self.rows.len() == rows {
                let improved = optimiser.advance(end, run).await;
                bound = bound.max(optimiser.bound());
                if !subproblem.any {
                    run.progress.post_phase(optimiser.phase());
                    record.prove(bound, run);
                }
                if let Some(best) = optimiser
                    .best
                    .as_ref()
                    .filter(|best| improved && (subproblem.any || best.cost < record.value()))
                {
                    let draft = Draft::new(data, best.open_sites().map(|site| sites[site]));
                    if self.try_on_all(record, &subproblem, draft, run).await && subproblem.any {
                        return bound;
                    }
                }
                let is_done = optimiser.is_done() && self.rows.len() == rows;
                if is_done || run.work >= end || (!subproblem.any && record.is_optimal()) {
                    return bound;
                }
            }
        }
        bound
    }

    /// Offers the design that these sites make, and returns whether it covers every customer. If
    /// not, each terminal's farthest customer and some others that are uncovered become rows.
    async fn try_on_all(
        &mut self,
        record: &mut Record<'_>,
        subproblem: &Subproblem<'_>,
        mut draft: Draft,
        run: &mut Run,
    ) -> bool {
        let data = record.data;
        self.open.clone_from(&draft.open);
        if draft.open.len() < subproblem.count.min {
            let mut spare = data.usable.clone();
            spare.retain(|site| self.open.binary_search(site).is_err());
            spare.sort_by(|&a, &b| {
                data.terms[a as usize].fixed.total_cmp(&data.terms[b as usize].fixed)
            });
            run.spend(spare.len(), 20);
            spare.truncate(subproblem.count.min - draft.open.len());
            draft = Draft::new(data, draft.open.into_iter().chain(spare));
        }
        let serving = Subproblem { reach: self.reach, near: subproblem.reach, ..*subproblem };
        draft.serve_rest(&serving, run).await;
        record.offer(&draft, run);
        let is_uncovered =
            |&i: &usize| draft.serving[i].is_none_or(|site| site.distance > subproblem.reach);
        let mut uncovered: Vec<usize> = (0..data.customers()).filter(is_uncovered).collect();
        run.random.shuffle(&mut uncovered);
        let mut added: Vec<usize> =
            uncovered.iter().copied().take(self.rows.len() / 16 + 2).collect();
        let mut farthest: Vec<Option<(f64, usize)>> = vec![None; draft.open.len()];
        for (i, site) in uncovered.iter().filter_map(|&i| Some((i, draft.serving[i]?))) {
            let farthest = &mut farthest[draft.open.partition_point(|&other| other < site.index)];
            *farthest =
                Some(farthest.filter(|old| old.0 >= site.distance).unwrap_or((site.distance, i)));
        }
        added.extend(farthest.iter().flatten().map(|farthest| farthest.1));
        run.spend(uncovered.len() + data.customers() / 8, 20);
        if !subproblem.any && !uncovered.is_empty() {
            added.extend(patch(data, subproblem.reach, &mut draft, &uncovered, run).await);
            record.offer(&draft, run);
        }
        for customer in added {
            self.add_row(customer, run);
            run.pace().await;
        }
        uncovered.is_empty()
    }
}

/// Opens the nearest site of each customer that is still uncovered, and returns those customers.
async fn patch(
    data: &ProblemData<'_>,
    radius: f64,
    draft: &mut Draft,
    uncovered: &[usize],
    run: &mut Run,
) -> Vec<usize> {
    let mut patched = Vec::new();
    for &customer in uncovered {
        if draft.serving[customer].is_some() {
            continue;
        }
        let Some(Near { index, .. }) = data.near(customer, &data.usable, 1, radius, run).pop()
        else {
            continue;
        };
        draft.open.insert(draft.open.partition_point(|&other| other < index), index);
        for near in data.around(index, radius, run) {
            draft.serving[near.index as usize].get_or_insert(Near { index, ..near });
        }
        patched.push(customer);
        run.pace().await;
    }
    patched
}
