//! Where a search finds no design: why, what would do, and a looser problem to show a design of.

use std::sync::Arc;

use catchment_select::{self as select, Cause, Term};

use super::choice::Choice;
use super::instance::SelectionInstance;
use crate::figures::{Infeasibility, Proof, Remedy, Stop};
use crate::solution::Site;
use crate::stage::{Context, Outcome, Stage, Stepped};

pub(super) fn stop_of(stop: &select::Stop) -> Stop {
    match stop {
        select::Stop::Optimal | select::Stop::Impossible(_) => Stop::Converged,
        select::Stop::EffortSpent | select::Stop::NoneFound => Stop::EffortSpent,
    }
}

/// Searches a looser problem, so that there is a design to show beside the explanation.
pub(super) struct Loosened {
    choice: Choice,
    settings: select::Settings,
    attempt: u32,
}

impl Loosened {
    /// Explains a search that has ended without a design. A proof holds only if `complete`, which
    /// says that the instance has every site and no term that the problem lacks.
    pub fn begin(
        context: &mut Context<'_>,
        instance: SelectionInstance,
        settings: select::Settings,
        stop: &select::Stop,
        complete: bool,
    ) -> Stepped {
        let found = explain(&instance, &settings, stop, complete);
        (context.best.figures.infeasibility, context.best.figures.bound) = (Some(found), None);
        Self::attempt(context, instance, settings, 0)
    }

    fn attempt(
        context: &Context<'_>,
        mut instance: SelectionInstance,
        settings: select::Settings,
        attempt: u32,
    ) -> Stepped {
        let found = context.best.figures.infeasibility.as_ref();
        if !found.is_some_and(|found| loosen(&mut instance.problem, found, attempt)) {
            return Ok(Outcome::Ended(Stop::EffortSpent));
        }
        Ok(Outcome::then(Self {
            choice: Choice::new(instance, settings.clone())?,
            settings,
            attempt,
        }))
    }
}

impl Stage for Loosened {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let (found, stop) = self.choice.step();
        found.into_iter().for_each(|(solution, _)| context.best.replace(solution));
        match (stop, self.choice.rank) {
            (None, _) => Ok(Outcome::Going),
            (Some(stop), Some(_)) => Ok(Outcome::Ended(stop_of(&stop))),
            _ => Self::attempt(
                context,
                self.choice.instance.clone(),
                self.settings.clone(),
                self.attempt + 1,
            ),
        }
    }
}

fn explain(
    instance: &SelectionInstance,
    settings: &select::Settings,
    stop: &select::Stop,
    complete: bool,
) -> Infeasibility {
    let problem = &instance.problem;
    let remedy = |term, applies: bool| {
        let distances = Arc::clone(&instance.distances);
        let found = applies.then(|| select::remedy(problem, distances, settings, term))?;
        found.ok()?.map(|it| Remedy { value: it.value, least: it.least && complete })
    };
    let limits_distance =
        problem.max_distance.is_finite() && problem.objective != select::Objective::Coverage;
    let terminals = remedy(
        Term::Terminals,
        problem.max_terminals < problem.sites.len() || problem.min_terminals > 1,
    );
    let least = terminals.filter(|it| it.least && it.value > problem.max_terminals as f64);
    let proof = match stop {
        select::Stop::Impossible(cause) if complete || is_arithmetic(instance, cause) => {
            Some(match (proof_of(cause, &instance.customers), least) {
                (Proof::TotalCapacity | Proof::Exhausted, Some(least)) => {
                    Proof::NeedsTerminals(least.value as u32)
                }
                (proof, _) => proof,
            })
        }
        _ => None,
    };
    Infeasibility {
        proof,
        max_distance: remedy(Term::MaxDistance, limits_distance),
        capacity: remedy(Term::Capacity, problem.sites.iter().any(|it| it.capacity.is_finite())),
        terminals,
        share: remedy(Term::FarShare, limits_distance).map(|far| 1.0 - far.value),
    }
}

/// `customers` has the problem's index of each that a search was given.
pub(crate) fn proof_of(cause: &Cause, customers: &[u32]) -> Proof {
    let own = |theirs: &[usize]| theirs.iter().map(|&it| customers[it]).collect();
    match cause {
        Cause::OutOfReach(theirs) => Proof::OutOfReach(own(theirs)),
        Cause::TooLarge(theirs) => Proof::CustomerTooLarge(own(theirs)),
        Cause::MinThroughput => Proof::TotalThroughput,
        Cause::Capacity => Proof::TotalCapacity,
        Cause::Terminals | Cause::Terms => Proof::Exhausted,
    }
}

/// Whether a cause holds wherever new terminals stand, given that all of them have the same terms.
fn is_arithmetic(instance: &SelectionInstance, cause: &Cause) -> bool {
    let problem = &instance.problem;
    instance.sites.iter().all(|site| site.pinned == site.site.is_existing())
        && instance.sites.iter().all(|site| !matches!(site.site, Site::Candidate(_)))
        && instance.sites.iter().any(|site| !site.pinned)
        && match cause {
            Cause::MinThroughput => true,
            Cause::Capacity => problem.max_terminals <= problem.sites.len(),
            Cause::TooLarge(customers) => customers.iter().all(|&customer| {
                problem.sites.iter().all(|site| site.capacity < problem.demand[customer])
            }),
            _ => false,
        }
}

/// Loosens `problem` for the `attempt`th time, from 0, and returns `false` if nothing is left to
/// loosen. First a remedy is applied, then the limits go, and last the duty to serve everyone.
fn loosen(problem: &mut select::Problem, found: &Infeasibility, attempt: u32) -> bool {
    match (attempt, found.max_distance, found.capacity) {
        (0, Some(distance), _) => problem.max_distance = distance.value,
        (0, _, Some(capacity)) => {
            problem.sites.iter_mut().for_each(|it| it.capacity = it.capacity.max(capacity.value));
        }
        (0, ..) => problem.sites.iter_mut().for_each(|site| site.min_throughput = 0.0),
        (1, ..) => {
            let free = |site: &mut select::Site| {
                (site.capacity, site.min_throughput) = (f64::INFINITY, 0.0);
            };
            problem.sites.iter_mut().for_each(free);
            problem.max_distance = f64::MAX;
        }
        (2, ..) => problem.objective = select::Objective::Coverage,
        _ => return false,
    }
    true
}
