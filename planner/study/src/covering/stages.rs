//! Covers as stages: by the fewest disks of a given radius, and by the smallest of a given number.

use super::search::CoverSearch;
use super::tuning::{FIRST_SHRINKAGE, LEAST_SHRINKAGE, PATIENCE, SHRINKAGE_PATIENCE};
use crate::figures::Stop;
use crate::problem::{Metric, Objective};
use crate::stage::{Context, Outcome, Stage, Stepped};

/// Covers a density that may do with fewer terminals, or is not yet within its limit.
pub(crate) struct Cover {
    search: CoverSearch,
    has_covered: bool,
}

impl Cover {
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let (prepared, is_feasible) = (context.prepared(), context.best.is_feasible());
        let Some(limit) = prepared.cover_radius() else { return Ok(Outcome::Skipped) };
        let (keys, design) = (context.keys, context.evaluate()?);
        let (count, start) = (design.terminals.len(), &design.solution.terminals);
        let counts = match prepared.problem.objective() {
            Objective::Terminals => [design.least_count(), count - usize::from(is_feasible)],
            _ if !is_feasible && design.shortfalls.iter().all(|it| it.proof.is_none()) => {
                [count; 2]
            }
            _ => return Ok(Outcome::Skipped),
        };
        let search = CoverSearch::new(&prepared, keys, limit, start, counts, PATIENCE);
        Ok(search
            .map_or(Outcome::Skipped, |search| Outcome::then(Self { search, has_covered: false })))
    }
}

impl Stage for Cover {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let cover = self.search.step(context.evaluator)?;
        let mut stop = self.search.stop();
        if let Some(cover) = cover {
            let is_kept = context.offer(cover)? && context.best.is_feasible();
            self.has_covered |= is_kept;
            stop = stop.or((!is_kept).then_some(Stop::Converged));
        }
        // The core's refinement would take a cover for too tight, and part it.
        let is_final =
            self.has_covered && context.prepared().problem.objective() == Objective::Terminals;
        Ok(stop.map_or(Outcome::Going, |stop| {
            if is_final { Outcome::Final } else { Outcome::Ended(stop) }
        }))
    }
}

/// Lowers the greatest distance: seeks a cover by disks that are smaller by some share, and halves
/// that share when it finds none.
pub(crate) struct Centres {
    search: CoverSearch,
    shrinkage: f64,
}

impl Centres {
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let is_round = context.prepared().problem.metric != Metric::Manhattan;
        if is_round { Self::smaller_by(FIRST_SHRINKAGE, context) } else { Ok(Outcome::Skipped) }
    }

    fn smaller_by(shrinkage: f64, context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, design) = (context.prepared(), context.keys, context.evaluate()?);
        let (radius, start) =
            (design.objective_value() * (1.0 - shrinkage), &design.solution.terminals);
        let patience = SHRINKAGE_PATIENCE * (shrinkage / FIRST_SHRINKAGE * 8.0).min(1.0);
        let may_gain = shrinkage >= LEAST_SHRINKAGE && radius > 0.0;
        let search = may_gain
            .then(|| CoverSearch::new(&prepared, keys, radius, start, [start.len(); 2], patience));
        let is_final = prepared.problem.points().is_none() && design.shortfalls.is_empty();
        Ok(match search.flatten() {
            Some(search) => Outcome::then(Self { search, shrinkage }),
            None if may_gain => return Self::smaller_by(shrinkage / 2.0, context),
            None if is_final => Outcome::Final,
            None => Outcome::Ended(Stop::Converged),
        })
    }
}

impl Stage for Centres {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        match self.search.step(context.evaluator)? {
            Some(cover) => {
                let before = context.best.rank.map(|rank| rank.value);
                context.offer(cover)?;
                let has_gained = context.best.rank.map(|rank| rank.value) < before;
                Self::smaller_by(self.shrinkage / if has_gained { 1.0 } else { 2.0 }, context)
            }
            None if self.search.stop().is_some() => Self::smaller_by(self.shrinkage / 2.0, context),
            None => Ok(Outcome::Going),
        }
    }
}
