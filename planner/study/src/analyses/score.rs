//! A network that the user already has, beside its redesigns.

use std::sync::Arc;

use serde::Serialize;

use crate::answer::{Answer, percent_above};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{Method, NamedPlace, SiteFinder, SolverKeys};
use crate::run::{Run, Script};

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
    for site in &mut sites {
        let known = finder.find(site, listed.clone()).and_then(|index| listed.clone().nth(index));
        site.terms = site.terms.or(known.map(|known| known.terms).unwrap_or_default());
    }
    let count = sites.len() as u32;
    let only_sites = prepared.with(|problem| {
        problem.design.fix_count(count);
        (problem.design.existing, problem.design.candidates) = (sites, Vec::new());
    });
    // The paper's partition would charge today's network for customers sent the long way.
    let refined = SolverKeys { method: Some(Method::Refined), bound: false, ..keys };
    let (today_run, mut today) = solve(Part::Today, only_sites, refined)?;
    // It would hold only among today's sites.
    today.bound = None;
    let relocate = || solve(Part::Redesign, prepared.with_count(count), keys);
    let ((redesign_run, redesign), relocated) =
        match solve(Part::Redesign, Ok(Arc::clone(prepared)), keys) {
            Ok(best) if best.1.terminals.len() as u32 == count => (best, None),
            // The problem's own existing sites or candidates may rule today's number out.
            Ok(best) => (best, relocate().ok().map(|(_, answer)| answer)),
            Err(error) if prepared.problem.design.terminals.is_some() => return Err(error),
            // Nothing in the problem settles the number of terminals.
            Err(_) => (relocate()?, None),
        };
    let (before, after) = (today.cost.total, redesign.cost.total);
    let saving_percent = percent_above(after, before).map(|percent| 0.0 - percent);
    let comparison =
        Comparison { today, saving: before - after, saving_percent, redesign, relocated };
    Ok(Scored { comparison, today: today_run, redesign: redesign_run })
}
