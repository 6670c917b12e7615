//! A network that the user already has, beside its redesigns.

use std::sync::Arc;

use serde::Serialize;

use crate::answer::{Answer, percent_above};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{
    Method, NamedPlace, Objective, Problem, ProblemError, SiteFinder, SolverKeys, name_key,
};
use crate::run::{Run, Script};
use crate::wording::{printable, some_of};

/// As JSON it is the answer for the given sites, with a few more fields.
#[derive(Debug, Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    pub today: Answer,
    /// What the redesign saves per period. It is negative if the redesign costs more.
    pub saving: f64,
    pub saving_percent: Option<f64>,
    /// The best design found.
    pub redesign: Answer,
    /// The best found with as many terminals as today, if the redesign has another number.
    pub relocated: Option<Answer>,
    /// Today's sites with today's assignments, if the demand says what they are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub as_shipped: Option<Answer>,
}

/// A comparison, and the runs of today's network and of the redesign.
pub struct Scored {
    pub comparison: Comparison,
    pub today: Run,
    pub redesign: Run,
}

/// Which network is being worked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Today,
    Redesign,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct ScoreError {
    pub part: Part,
    pub cause: EngineError,
}

/// Prices the network of `sites`, and designs the problem anew. Every answer begins with `warnings`,
/// and `watch` sees each run before each of its steps, and may interrupt it. A proof keeps its bound so far.
pub fn score(
    prepared: &Arc<Prepared>,
    keys: SolverKeys,
    mut sites: Vec<NamedPlace>,
    warnings: &[String],
    watch: &dyn Fn(Part, &Run) -> bool,
) -> Result<Scored, ScoreError> {
    let solve = |part, prepared: Result<Arc<Prepared>, EngineError>, keys| {
        let run = prepared.and_then(|prepared| Run::new(&prepared, keys));
        let mut run = run.map_err(|cause| ScoreError { part, cause })?;
        let played = run.play(&Script::default(), &mut |run| watch(part, run));
        if !played.map_err(|cause| ScoreError { part, cause })? {
            return Err(ScoreError { part, cause: EngineError::Interrupted });
        }
        run.prove(&mut |run| watch(part, run));
        let answer = run.answer(warnings.to_vec());
        Ok((run, answer))
    };
    let (finder, listed) = (SiteFinder::new(&prepared.problem), prepared.problem.design.sites());
    let known: Vec<_> = sites.iter().map(|site| finder.find(site, listed.clone())).collect();
    for (site, known) in sites.iter_mut().zip(&known) {
        known.and_then(|it| listed.clone().nth(it)).into_iter().for_each(|it| site.inherit(it));
        site.forced = None;
    }
    let prepared =
        &already_open(prepared, &known).map_err(|cause| ScoreError { part: Part::Today, cause })?;
    let count = sites.len() as u32;
    let only_sites = prepared.with(|problem| {
        problem.design.fix_count(count);
        // Leases may end.
        if problem.period_count() > 1 {
            (problem.design.terminals, problem.design.max_terminals) = (None, Some(count));
        }
        (problem.design.existing, problem.design.candidates) = (sites, Vec::new());
        (problem.design.max_moves, problem.design.is_closed_list) = (None, true);
    });
    let shipped = only_sites.as_ref().ok().and_then(|today| as_shipped(today).transpose());
    // The paper's partition would charge today's network for customers sent the long way.
    let refined = SolverKeys { method: Some(Method::Refined), bound: false, ..keys };
    let (today_run, mut today) = solve(Part::Today, only_sites, refined)?;
    // It would hold only among today's sites.
    today.bound = None;
    let as_shipped = shipped.map(|it| solve(Part::Today, it, refined)).transpose()?;
    let as_shipped = as_shipped.map(|(_, mut answer)| {
        answer.bound = None;
        answer
    });
    let relocate = || solve(Part::Redesign, prepared.with_count(count), keys);
    let ((redesign_run, redesign), relocated) =
        match solve(Part::Redesign, Ok(Arc::clone(prepared)), keys) {
            Ok(best) if best.1.terminals.len() as u32 == count => (best, None),
            // The problem's own existing sites or candidates may rule today's number out.
            Ok(best) => (best, relocate().ok().map(|it| it.1).filter(|it| !it.is_short())),
            Err(error) if prepared.problem.design.terminals.is_some() => return Err(error),
            // Nothing in the problem settles the number of terminals.
            Err(_) => (relocate()?, None),
        };
    let (before, after) = (today.cost.total, redesign.cost.total);
    let saving_percent = percent_above(after, before).map(|percent| 0.0 - percent);
    let comparison = Comparison {
        today,
        saving: before - after,
        saving_percent,
        redesign,
        relocated,
        as_shipped,
    };
    Ok(Scored { comparison, today: today_run, redesign: redesign_run })
}

/// The problem in which those of its sites that are open today cost nothing to open.
fn already_open(
    prepared: &Arc<Prepared>,
    today: &[Option<usize>],
) -> Result<Arc<Prepared>, EngineError> {
    let existing = prepared.problem.design.existing.len();
    let candidates = today.iter().filter_map(|index| index.as_ref()?.checked_sub(existing));
    if candidates.clone().next().is_none() {
        return Ok(Arc::clone(prepared));
    }
    prepared.with(|problem| {
        for index in candidates {
            let site = &mut problem.design.candidates[index];
            let terms = site.sizes.iter_mut().map(|size| &mut size.terms).chain([&mut site.terms]);
            terms.for_each(|terms| terms.opening_cost = None);
        }
    })
}

/// Today's network with each row of demand on its present site, whatever limits that breaks.
fn as_shipped(today: &Prepared) -> Result<Option<Arc<Prepared>>, EngineError> {
    let Some(named) = today
        .problem
        .orders
        .as_ref()
        .map(|it| &it.current_sites)
        .filter(|it| !it.is_empty() && today.problem.vehicles.is_none())
    else {
        return Ok(None);
    };
    let sites: Vec<_> =
        today.problem.design.sites().filter_map(|it| it.name.as_deref().map(name_key)).collect();
    let named = (0..named.len()).filter_map(|index| named.get(index));
    let unknown: Vec<_> =
        named.filter(|name| !sites.contains(&name_key(name))).map(printable).collect();
    if !unknown.is_empty() {
        let names = some_of(unknown.iter().cloned(), unknown.len());
        let fault =
            format!("names {names}, which today's sites do not include; list each under that name");
        return Err(ProblemError { key: "demand.current", fault }.into());
    }
    let shipped = today.with(|problem| {
        problem.drop_load_limits();
        problem.cost.unserved = None;
        let design = &mut problem.design;
        let sizes = design.existing.iter_mut().flat_map(|site| &mut site.sizes);
        sizes.for_each(|size| size.terms.min_throughput = None);
        design.drop_distance_limits();
        (design.objective, design.keeps_current) = (Objective::Cost, true);
    })?;
    shipped.problem.validate()?;
    Ok(Some(shipped))
}

/// The sites that are open today, as far as the problem says: those that its demand names, or else the
/// existing ones.
pub fn present_sites(problem: &Problem) -> Vec<NamedPlace> {
    let named = problem
        .orders
        .iter()
        .flat_map(|it| (0..it.current_sites.len()).filter_map(|at| it.current_sites.get(at)));
    let named: Vec<String> = named.map(name_key).collect();
    let serves =
        |site: &&NamedPlace| site.name.as_deref().is_some_and(|it| named.contains(&name_key(it)));
    problem
        .design
        .existing
        .iter()
        .chain(problem.design.candidates.iter().filter(serves))
        .cloned()
        .collect()
}
