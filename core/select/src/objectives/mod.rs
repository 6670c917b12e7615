//! Each objective as a series of subproblems, and then the least cost among its best designs.

pub(crate) mod bisection;
mod covering;
mod general;
mod sample;

use crate::answer::{Cause, Phase, Stop};
use crate::causes;
use crate::designs::{Draft, Record};
use crate::distances::Distances;
use crate::problem::{Objective, Problem, Settings};
use crate::run::Run;
use crate::subproblem::{Goal, ProblemData, Subproblem};
use crate::tuning::budget;
use bisection::{Bisection, Verdict};
use covering::Covering;

/// Posts designs and bounds as the run's progress until it stops.
pub(crate) async fn solve(
    problem: &Problem,
    distances: &dyn Distances,
    settings: &Settings,
    run: &mut Run,
) -> Stop {
    let data = ProblemData::new(problem, distances);
    let mut record = Record::new(&data);
    let work =
        budget(data.customers(), problem.sites.len(), distances.sparse_pairs(), settings.effort);
    let work = settings.work.unwrap_or(work);
    let stop = optimise(&mut record, &settings.start, work, run).await;
    let end = run.after((run.work / 2).max(work / 20).min(work / 4));
    break_ties(&mut record, end, run).await;
    stop
}

/// Seeks the best value of the problem's objective, with about this much work.
pub(crate) async fn optimise(
    record: &mut Record<'_>,
    start: &[usize],
    work: u64,
    run: &mut Run,
) -> Stop {
    let (data, terms) = (record.data, record.terms);
    let farthest = match causes::check(&terms, run).await {
        Ok(farthest) => farthest,
        Err(cause) => {
            record.prove_impossible(run);
            return Stop::Impossible(cause);
        }
    };
    let mut start = Draft::of_usable(data, start);
    if start.open.len() >= terms.count.min {
        start.serve_rest(&terms, run).await;
        record.offer(&start, run);
    }
    let end = run.after(work);
    run.progress.post_phase(Phase::Searching);
    let is_impossible = match data.problem.objective {
        Objective::Cost | Objective::Coverage => persist(record, terms, start, end, run).await,
        Objective::Terminals => fewest(record, start, end, run).await,
        Objective::Farthest => nearest(record, start, farthest, end, run).await,
    };
    if is_impossible {
        record.prove_impossible(run);
    }
    match record.best {
        Some(_) if record.is_optimal() => Stop::Optimal,
        Some(_) => Stop::EffortSpent,
        None if is_impossible => Stop::Impossible(Cause::Terms),
        None => Stop::NoneFound,
    }
}

/// Whether nothing but the reach and the count of terminals limits a design.
fn is_set_covering(record: &Record) -> bool {
    !record.data.limits_loads && record.terms.far_limit == f64::INFINITY
}

/// Answers a subproblem, and seeks any design first if none comes readily. Returns whether it is
/// proved that there is none.
async fn persist(
    record: &mut Record<'_>,
    subproblem: Subproblem<'_>,
    start: Draft,
    end: u64,
    run: &mut Run,
) -> bool {
    if general::answer(record, subproblem, start.clone(), end, run).await.bound == f64::INFINITY {
        return true;
    }
    if record.best.is_some() {
        return false;
    }
    let is_impossible = decide(record, subproblem, &start, end, run).await == Some(false);
    if let Some(start) = record.best.as_ref().map(Draft::of) {
        general::answer(record, subproblem, start, end, run).await;
    }
    is_impossible
}

/// The fewest terminals. Returns whether it is proved that there is no design.
async fn fewest(record: &mut Record<'_>, start: Draft, end: u64, run: &mut Run) -> bool {
    let subproblem = Subproblem { goal: Goal::Terminals, ..record.terms };
    record.prove_plainly(subproblem.count.min as f64, run);
    if is_set_covering(record) {
        let mut covering = Covering::new(record.data, subproblem.reach, start.open);
        covering.add_sample(run).await;
        return covering.answer(record, subproblem, end, run).await == f64::INFINITY;
    }
    // Where loads set the number, the least that they allow is often enough.
    let least = subproblem.with_at_most(subproblem.count.min);
    if record.data.limits_loads
        && decide(record, least, &start, run.part(end, 8), run).await == Some(true)
    {
        return false;
    }
    if persist(record, subproblem, start, run.part(end, 3), run).await {
        return true;
    }
    while !record.is_optimal() && !record.is_contradicted && run.work < end {
        let start =
            record.best.as_ref().map_or_else(|| Draft::new(record.data, [].into_iter()), Draft::of);
        let max = record.best.as_ref().map_or(subproblem.count.max, |best| best.open.len() - 1);
        match decide(record, subproblem.with_at_most(max), &start, end, run).await {
            Some(true) => {}
            Some(false) if record.best.is_none() => return true,
            Some(false) => record.prove(record.value(), run),
            None => break,
        }
    }
    false
}

/// Whether some design keeps the subproblem's terms, if that is found or proved. Costs guide the search
/// well, and coverage or a count of terminals gives the better proof, so each has a turn.
pub(crate) async fn decide(
    record: &mut Record<'_>,
    subproblem: Subproblem<'_>,
    start: &Draft,
    end: u64,
    run: &mut Run,
) -> Option<bool> {
    let far_limit = subproblem.far_limit;
    let may_leave = subproblem.goal == Goal::Uncovered;
    for (goal, parts) in [(Goal::Cost, 4), (Goal::Uncovered, 2), (Goal::Terminals, 1)] {
        let (subproblem, too_much) = match goal {
            Goal::Uncovered if far_limit == f64::INFINITY && !may_leave => continue,
            Goal::Uncovered => (
                Subproblem { far_limit: f64::INFINITY, ..subproblem },
                record.data.most_far_demand(far_limit).min(f64::MAX),
            ),
            _ if may_leave => continue,
            _ => (subproblem, f64::MAX),
        };
        let subproblem = Subproblem { goal, any: true, ..subproblem };
        let finding =
            general::answer(record, subproblem, start.clone(), run.part(end, parts), run).await;
        if finding.has_design || finding.bound > too_much {
            return Some(finding.has_design);
        }
    }
    None
}

/// The least farthest distance, which is at least `low`, by bisection. Returns whether it is proved
/// that there is no design.
async fn nearest(record: &mut Record<'_>, start: Draft, low: f64, end: u64, run: &mut Run) -> bool {
    let (data, terms) = (record.data, record.terms);
    let mut covering =
        is_set_covering(record).then(|| Covering::new(data, terms.reach, start.open.clone()));
    let mut bisection = Bisection::new(low, record.value(), end.saturating_sub(run.work) / 200 + 1);
    record.prove_plainly(low, run);
    while run.work < end || record.best.is_none() {
        let (radius, until) = match record.best {
            None => (Some(terms.reach), end),
            Some(_) => (bisection.next(), run.after(bisection.work).min(end)),
        };
        let Some(reach) = radius else { break };
        let is_ruled_out = match &mut covering {
            Some(covering) => {
                covering.narrow(record.value());
                let subproblem = Subproblem { goal: Goal::Terminals, reach, any: true, ..terms };
                covering.answer(record, subproblem, until, run).await == f64::INFINITY
            }
            None => {
                let start = record.best.as_ref().map_or_else(|| start.clone(), Draft::of);
                decide(record, Subproblem { reach, ..terms }, &start, until, run).await
                    == Some(false)
            }
        };
        if record.best.is_none() {
            return is_ruled_out;
        }
        bisection.record(Verdict::Found(record.value()));
        if is_ruled_out {
            bisection.record(Verdict::NoneBelow(match &covering {
                Some(covering) => covering.next_distance(reach),
                None => data.next_distance(reach, record.value(), run).await,
            }));
        } else if record.value() > reach {
            bisection.record(Verdict::Undecided);
        }
        record.prove(bisection.low, run);
    }
    false
}

/// Lowers the cost while the objective's value stays.
async fn break_ties(record: &mut Record<'_>, end: u64, run: &mut Run) {
    let Some(best) = &record.best else { return };
    let (data, terms) = (record.data, Subproblem { goal: Goal::Cost, ..record.terms });
    let subproblem = match data.problem.objective {
        Objective::Cost => return,
        Objective::Coverage if best.serving.contains(&None) => return,
        Objective::Coverage => {
            let served = best.serving.iter().flatten().zip(&data.loads.each);
            let far = served.filter(|(site, _)| site.distance > terms.near);
            Subproblem { far_limit: far.map(|(_, load)| load).sum(), ..terms }
        }
        Objective::Farthest => Subproblem { reach: best.value, ..terms },
        Objective::Terminals => terms.with_at_most(best.open.len()),
    };
    run.progress.post_phase(Phase::BreakingTies);
    let start = Draft::of(best);
    general::answer(record, subproblem, start, end, run).await;
}
