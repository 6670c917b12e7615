//! Several runs side by side. Their order in time changes no result.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::engine::Action;
use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::prepared::Prepared;
use crate::problem::{NamedPlace, SolverKeys};
use crate::run::Run;
use crate::solution::{Solution, Terminal};

/// The caller is asked whether to go on after each such time.
const SLICE: Duration = Duration::from_millis(100);

pub(super) type Watch<'w> = &'w dyn Fn(&Run) -> bool;
pub(super) type Started = Result<Run, EngineError>;

/// Makes a run for each of `jobs`, steps it to its end, and keeps what `keep` takes of it. It fails
/// only if `watch` interrupts it.
pub(super) fn finish_each<J: Sync, T: Send>(
    jobs: &[J],
    start: impl Fn(&J) -> Started + Sync,
    keep: impl Fn(&J, Started) -> T + Sync,
    watch: Watch<'_>,
) -> Result<Vec<T>, EngineError> {
    let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
    let next = AtomicUsize::new(0);
    let mut workers: Vec<Option<(usize, Run)>> =
        (0..rayon::current_num_threads()).map(|_| None).collect();
    let work = |slot: &mut Option<(usize, Run)>| {
        let (end, mut ended) = (Instant::now() + SLICE, Vec::new());
        while Instant::now() < end {
            let (index, run) = match slot.take() {
                Some((index, run)) => (index, Ok(run)),
                None => match next.fetch_add(1, Ordering::Relaxed) {
                    index if index < jobs.len() => (index, start(&jobs[index])),
                    _ => break,
                },
            };
            match run.and_then(|mut run| Ok((run.step()?, run))) {
                Ok((None, run)) => *slot = Some((index, run)),
                outcome => ended.push((index, keep(&jobs[index], outcome.map(|it| it.1)))),
            }
        }
        ended
    };
    while results.iter().any(Option::is_none) {
        for (index, result) in workers.par_iter_mut().flat_map_iter(work).collect::<Vec<_>>() {
            results[index] = Some(result);
        }
        if workers.iter().flatten().next().is_some_and(|(_, run)| !watch(run)) {
            return Err(EngineError::Interrupted);
        }
    }
    Ok(results.into_iter().flatten().collect())
}

/// A run that searches on from `design`.
pub(super) fn starting_from(
    prepared: &Arc<Prepared>,
    keys: SolverKeys,
    design: Solution,
) -> Started {
    let mut run = Run::holding(prepared, keys, design)?;
    run.act(Action::Refine).map_err(|_| EngineError::SolutionMismatch)?;
    Ok(run)
}

/// The terminals of a design for `other`, on the sites of `prepared`. It fails unless they keep its
/// rules on how many sites open, which, and where.
pub(super) fn admitted(
    prepared: &Arc<Prepared>,
    other: &Prepared,
    terminals: &[Terminal],
) -> Result<Solution, EngineError> {
    let (problem, solution) = (&prepared.problem, prepared.adopt(other, terminals)?);
    let (mut evaluator, terminals) = (Evaluator::new(prepared), &solution.terminals);
    let is_bounded = problem.region.is_some() || !problem.exclude.is_empty();
    let outlines_differ =
        (&problem.region, &problem.exclude) != (&other.problem.region, &other.problem.exclude);
    let siting = (is_bounded && outlines_differ).then(|| evaluator.siting()).transpose()?;
    let may_open = |it: &Terminal| {
        let at = prepared.plane.forward(it.position);
        prepared.listing(it.site).map_or(problem.is_free(), |it| it.forced != Some(false))
            && (it.site.is_existing() || siting.as_ref().is_none_or(|may_stand| may_stand(at)))
    };
    let is_allowed = terminals.iter().all(may_open)
        && prepared.wrongly_closed(terminals.iter(), 0).is_none()
        && (problem.period_count() > 1 || problem.design.allows_count(terminals.len() as u32));
    if is_allowed { Ok(solution) } else { Err(EngineError::SolutionMismatch) }
}

/// `prepared` with these of its terminals, and no others. Over several periods they still choose when
/// to be open.
pub(super) fn on_sites(
    prepared: &Prepared,
    terminals: &[Terminal],
) -> Result<Arc<Prepared>, EngineError> {
    prepared.with(|problem| {
        let (is_timed, design) = (problem.period_count() > 1, &mut problem.design);
        let may_move = design.max_moves.is_some();
        for (site, place) in design.listed_mut() {
            let is_used = terminals.iter().any(|it| it.site == site);
            let is_settled = is_used && (is_timed || site.is_existing() && !may_move);
            if !is_settled && place.forced != Some(false) {
                place.forced = Some(is_used);
            }
        }
        let unlisted = terminals.iter().filter(|it| prepared.listing(it.site).is_none());
        let forced = design.max_moves.map(|_| true);
        design
            .existing
            .extend(unlisted.map(|it| NamedPlace { forced, ..NamedPlace::new(it.position, None) }));
        design.is_closed_list = true;
        if !is_timed {
            design.fix_count(terminals.len() as u32);
        }
    })
}
