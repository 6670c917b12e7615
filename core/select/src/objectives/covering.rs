//! Set covering, for the fewest terminals and the least farthest distance where no load is limited.
//!
//! Only some customers are rows of the model. Those that its solutions leave uncovered are added
//! (row generation; Chen and Chen, 2009), and a bound for some customers holds for all.

use alloc::vec;
use alloc::vec::Vec;

use crate::designs::{Draft, Record};
use crate::distances::Near;
use crate::model::dominance::drop_dominated;
use crate::model::grain::Grain;
use crate::model::{Count, Frame, Lists, Model, NONE, Pair, Terms};
use crate::optimiser::{Optimiser, Start};
use crate::question::{Facts, Question};
use crate::run::Run;
use crate::tuning::MOST_PAIRS;

pub(super) struct Covering {
    /// The sites within `reach` of each customer that is a row, ascending.
    rows: Vec<Vec<Near>>,
    is_row: Vec<bool>,
    reach: f64,
    /// The last solution's sites.
    open: Vec<u32>,
}

impl Covering {
    pub fn new(facts: &Facts, reach: f64, open: Vec<u32>) -> Self {
        Self { rows: Vec::new(), is_row: vec![false; facts.customers()], reach, open }
    }

    fn add_row(&mut self, facts: &Facts, customer: usize, run: &mut Run) -> usize {
        if core::mem::replace(&mut self.is_row[customer], true) {
            return 0;
        }
        let mut sites = facts.near(customer, &facts.usable, usize::MAX, self.reach, run);
        sites.sort_unstable_by_key(|site| site.index);
        let length = sites.len();
        run.spend(length, 10);
        self.rows.push(sites);
        length
    }

    /// Makes rows of random customers, as many as a small model holds.
    pub async fn add_sample(&mut self, facts: &Facts<'_>, run: &mut Run) {
        let (mut order, mut pairs): (Vec<usize>, _) = ((0..facts.customers()).collect(), 0);
        run.random.shuffle(&mut order);
        while let Some(customer) = order.pop().filter(|_| pairs < 2 * run.audit.few_pairs) {
            pairs += self.add_row(facts, customer, run);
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
    async fn model(
        &self,
        facts: &Facts<'_>,
        radius: f64,
        most: usize,
        run: &mut Run,
    ) -> Option<(Model, Vec<u32>)> {
        let mut rows = Lists::new();
        for row in &self.rows {
            let near = row.iter().filter(|site| site.distance <= radius).map(|site| site.index);
            near.clone().next()?;
            if near.clone().all(|site| !facts.terms[site as usize].open) {
                rows.all.extend(near);
                rows.end_list();
            }
            run.spend(row.len(), 4);
        }
        let end = run.after(300 * rows.all.len() as u64);
        let rows = drop_dominated(rows, facts.terms.len(), end, run).await;
        let mut index = vec![NONE; facts.terms.len()];
        rows.all.iter().for_each(|&site| index[site as usize] = 0);
        let sites: Vec<u32> =
            facts.usable.iter().copied().filter(|&site| index[site as usize] == 0).collect();
        (0..).zip(&sites).for_each(|(at, &site)| index[site as usize] = at);
        let mut pairs = Lists::new();
        for row in 0..rows.len() {
            pairs.all.extend(rows.of(row).iter().map(|&j| Pair {
                cost: 0.0,
                site: index[j as usize],
                far: false,
            }));
            pairs.end_list();
        }
        run.spend(pairs.all.len() + index.len() / 4, 12);
        let existing = facts.existing().count();
        let count = Count { min: 0, max: most - existing };
        let frame = Frame {
            count,
            far_limit: f64::INFINITY,
            offset: existing as f64,
            grain: Grain::ONE,
            total: f64::INFINITY,
        };
        let terms = vec![Terms::unlimited(1.0, false); sites.len()];
        Some((Model::new(vec![1.0; rows.len()], terms, pairs, frame), sites))
    }

    /// Looks for few sites that have every customer within the question's reach, until the work count
    /// `end`. Returns a lower bound on their number, which is infinite if they must be too many.
    pub async fn answer(
        &mut self,
        record: &mut Record<'_>,
        question: Question,
        end: u64,
        run: &mut Run,
    ) -> f64 {
        let (facts, mut bound) = (record.facts, 0.0_f64);
        while self.rows.iter().map(Vec::len).sum::<usize>() <= 2 * MOST_PAIRS {
            let Some((model, sites)) =
                self.model(facts, question.reach, question.count.max, run).await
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
                if !question.any {
                    run.board.post_phase(optimiser.phase());
                    record.prove(bound, run);
                }
                if let Some(best) = optimiser
                    .best
                    .as_ref()
                    .filter(|best| improved && (question.any || best.cost < record.value()))
                {
                    let open = sites
                        .iter()
                        .zip(&best.open)
                        .filter(|(_, open)| **open)
                        .map(|(&site, _)| site);
                    let draft = Draft::new(facts, open);
                    if self.try_on_all(record, &question, draft, run).await && question.any {
                        return bound;
                    }
                }
                let is_done = optimiser.is_done() && self.rows.len() == rows;
                if is_done || run.work >= end || (!question.any && record.is_optimal()) {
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
        question: &Question,
        mut draft: Draft,
        run: &mut Run,
    ) -> bool {
        let facts = record.facts;
        self.open.clone_from(&draft.open);
        if draft.open.len() < question.count.min {
            let mut spare: Vec<u32> = facts
                .usable
                .iter()
                .copied()
                .filter(|site| self.open.binary_search(site).is_err())
                .collect();
            spare.sort_by(|&a, &b| {
                facts.terms[a as usize].fixed.total_cmp(&facts.terms[b as usize].fixed)
            });
            run.spend(spare.len(), 20);
            spare.truncate(question.count.min - draft.open.len());
            draft = Draft::new(facts, draft.open.into_iter().chain(spare));
        }
        let serving = Question { reach: self.reach, near: question.reach, ..*question };
        draft.serve_rest(facts, &serving, run).await;
        record.offer(&draft, run);
        let is_uncovered =
            |&i: &usize| draft.serving[i].is_none_or(|site| site.distance > question.reach);
        let mut uncovered: Vec<usize> = (0..facts.customers()).filter(is_uncovered).collect();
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
        run.spend(uncovered.len() + facts.customers() / 8, 20);
        if !question.any && !uncovered.is_empty() {
            added.extend(patch(facts, question.reach, &mut draft, &uncovered, run).await);
            record.offer(&draft, run);
        }
        for customer in added {
            self.add_row(facts, customer, run);
            run.pace().await;
        }
        uncovered.is_empty()
    }
}

/// Opens the nearest site of each customer that is still uncovered, and returns those customers.
async fn patch(
    facts: &Facts<'_>,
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
        let Some(Near { index, .. }) = facts.near(customer, &facts.usable, 1, radius, run).pop()
        else {
            continue;
        };
        draft.open.insert(draft.open.partition_point(|&other| other < index), index);
        for near in facts.around(index, radius, run) {
            draft.serving[near.index as usize].get_or_insert(Near { index, ..near });
        }
        patched.push(customer);
        run.pace().await;
    }
    patched
}
