//! The next best sets of sites, by Lawler's partition (1972), and the best design without each site.

use std::sync::Arc;

use super::batch::{Started, Watch, finish_each};
use crate::answer::{Alternative, Answer, ObjectiveValue, Served, Without};
use crate::error::EngineError;
use crate::figures::Bound;
use crate::prepared::Prepared;
use crate::problem::{Objective, ProblemError, SolverKeys};
use crate::run::Run;
use crate::solution::{Site, Solution};

/// Each terminal of each alternative takes a search, so their product is limited.
const MOST_SEARCHES: usize = 2000;

/// A part of the designs: those with some sites open or closed, and with at least so many.
#[derive(Clone, Default)]
struct Part {
    forced: Vec<(Site, bool)>,
    least: u32,
}

/// The best design found in a part.
struct Found {
    part: Part,
    solution: Solution,
    names: Vec<String>,
    cost: f64,
    objective: ObjectiveValue,
    bound: Option<Bound>,
}

/// Adds to `answer`, which is that of `run`, the `count` next best designs and the best without each
/// terminal. Returns the designs of the former.
pub fn alternatives(
    run: &mut Run,
    answer: &mut Answer,
    count: usize,
    watch: Watch<'_>,
) -> Result<Vec<Solution>, EngineError> {
    let (prepared, keys, best) = (Arc::clone(run.prepared()), *run.keys(), run.solution());
    check(&prepared, best.terminals.len(), count)?;
    if !answer.unmet.is_empty() {
        return Ok(Vec::new());
    }
    let search = Search { prepared: &prepared, keys, objective: answer.objective.name, watch };
    let lacking = |site: Site| Part { forced: vec![(site, false)], least: 0 };
    let without: Vec<Part> = best.terminals.iter().map(|it| lacking(it.site)).collect();
    let names: Vec<String> = answer.terminals.iter().map(|row| row.name.clone()).collect();
    for (row, found) in answer.terminals.iter_mut().zip(search.solve(&without)?) {
        row.without = found.ok().map(|found| Without {
            cost: found.cost,
            objective: found.objective.value,
            bound: found.bound.and_then(|bound| found.objective.gap(bound)),
            opens: found.names.iter().filter(|it| !names.contains(it)).cloned().collect(),
            closes: names
                .iter()
                .filter(|it| !found.names.contains(it) && **it != row.name)
                .cloned()
                .collect(),
        });
    }
    let (mut pool, mut listed, mut designs) = (Vec::<Found>::new(), Vec::new(), Vec::new());
    let (mut parts, mut is_proved) = (search.divide(&Part::default(), &best), true);
    while listed.len() < count {
        for found in search.solve(&parts)? {
            is_proved &= found.as_ref().map_or_else(|&is_empty| is_empty, |it| it.bound.is_some());
            pool.extend(found);
        }
        pool.sort_by(|a, b| {
            b.objective.rank().total_cmp(&a.objective.rank()).then(b.cost.total_cmp(&a.cost))
        });
        let sense = search.objective.sense();
        let least =
            pool.iter().filter_map(|it| it.bound).map(|it| sense * it.value).reduce(f64::min);
        let Some(next) = pool.pop() else { break };
        let optimal = next.bound.is_some_and(|it| it.optimal)
            && pool
                .iter()
                .filter_map(|it| it.bound)
                .all(|it| it.optimal || sense * it.value >= next.objective.rank());
        let bound = least.filter(|_| is_proved).map(|least| Bound::new(sense * least, optimal));
        parts = search.divide(&next.part, &next.solution);
        let (objective, bound) =
            (next.objective.value, bound.and_then(|it| next.objective.gap(it)));
        listed.push(Alternative { terminals: next.names, cost: next.cost, objective, bound });
        designs.push(next.solution);
    }
    let rank = |value: f64| search.objective.sense() * value;
    let others =
        answer.terminals.iter().filter_map(|row| row.without.as_ref().filter(|_| !row.existing));
    let best_other = others
        .map(|it| it.objective)
        .chain(listed.iter().map(|it| it.objective))
        .map(rank)
        .reduce(f64::min);
    if best_other
        .is_some_and(|other| other < answer.objective.rank() - 1e-9 * answer.objective.value)
    {
        answer.warnings.push(
            "an alternative beats this design, which was not proved the best; raise --effort"
                .into(),
        );
    }
    answer.alternatives = Some(listed);
    Ok(designs)
}

fn check(prepared: &Prepared, terminals: usize, count: usize) -> Result<(), EngineError> {
    let refuse = |key, fault: String| Err(ProblemError { key, fault }.into());
    if prepared.problem.is_free() {
        return Err(EngineError::NeedsCandidates("--alternatives"));
    }
    if prepared.problem.period_count() > 1 {
        return refuse(
            "demand.period",
            "cannot be combined with --alternatives; try --close for one site".into(),
        );
    }
    match terminals.saturating_mul(count.saturating_add(1)) {
        searches if searches > MOST_SEARCHES => refuse(
            "--alternatives",
            format!(
                "would take {searches} searches, and the most is {MOST_SEARCHES}; ask for fewer"
            ),
        ),
        _ => Ok(()),
    }
}

struct Search<'s> {
    prepared: &'s Arc<Prepared>,
    keys: SolverKeys,
    objective: Objective,
    watch: Watch<'s>,
}

impl Search<'_> {
    /// All designs of `part` but those on the sites of `best`: for each terminal, those that have the
    /// ones before it and lack it; and those that have them all, and more.
    fn divide(&self, part: &Part, best: &Solution) -> Vec<Part> {
        let (problem, mut parts, mut kept) = (&self.prepared.problem, Vec::new(), part.clone());
        let closed = part.forced.iter().filter(|it| it.0.is_existing() && !it.1).count() as u32;
        for site in
            best.terminals.iter().map(|it| it.site).filter(|&it| !part.forced.contains(&(it, true)))
        {
            let is_forced = self.prepared.listing(site).is_none_or(|it| it.forced.is_some());
            if !is_forced && (!site.is_existing() || closed < problem.spare_moves()) {
                parts.push(Part { forced: [&kept.forced[..], &[(site, false)]].concat(), ..kept });
                kept.forced.push((site, true));
            }
        }
        kept.least = best.terminals.len() as u32 + 1;
        parts.extend(problem.design.allows_count(kept.least).then_some(kept));
        parts
    }

    /// The best design of each part, or else whether it is proved to have none.
    fn solve(&self, parts: &[Part]) -> Result<Vec<Result<Found, bool>>, EngineError> {
        let (prepared, keys, objective) = (self.prepared, self.keys, self.objective);
        let start = |part: &Part| {
            let within = prepared.with(|problem| {
                let design = &mut problem.design;
                part.forced.iter().for_each(|&(site, open)| design.force(site, open));
                design.min_terminals = design.min_terminals.max(Some(part.least.max(1)));
            })?;
            Run::new(&within, keys)
        };
        let keep = |part: &Part, run: Started| {
            let is_empty = |error| {
                matches!(error, EngineError::TooFewSites(_) | EngineError::TooManyExisting { .. })
            };
            let mut run = run.map_err(is_empty)?;
            let (figures, design) = (run.figures(), run.evaluate());
            let served = Served::of(&design, &figures, &keys);
            if !served.unmet.is_empty() {
                return Err(served.unmet.iter().any(|unmet| unmet.impossible));
            }
            // With no choice left in their number, the search has compared costs instead.
            let count = design.terminals.len() as f64;
            let (value, bound) = match served.objective.name == objective {
                true => (served.objective.value, figures.bound),
                false => (count, Some(Bound::new(count, true))),
            };
            Ok(Found {
                part: part.clone(),
                names: served.terminals.into_iter().map(|row| row.name).collect(),
                cost: design.cost.total,
                objective: ObjectiveValue { name: objective, value },
                bound,
                solution: design.solution,
            })
        };
        finish_each(parts, start, keep, self.watch)
    }
}
