//! Chooses among sites. Where terminals may stand anywhere they are then relocated, and where a cost
//! is concave its tangents are taken again; then it chooses again, for as long as that helps.

use catchment_select as select;

use super::choice::Choice;
use super::infeasible::{Loosened, stop_of};
use super::instance::SelectionInstance;
use super::{relocation, sites};
use crate::error::EngineError;
use crate::figures::Bound;
use crate::solution::Terminal;
use crate::stage::{Context, Outcome, Stage, Stepped};

const MOST_ROUNDS: u32 = 30;
/// Where terminals may stand anywhere a choice proves nothing, so it gets this share of the effort.
const UNPROVED_EFFORT: f64 = 0.1;

pub(crate) struct SiteSearch {
    choice: Choice,
    /// What it proves holds for the problem: it has every site, the true costs and no further term.
    is_complete: bool,
    round: u32,
    has_improved: bool,
}

impl SiteSearch {
    /// Begins from the design in hand, with its pins.
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let listed = sites::list(&context.prepared(), &context.evaluator.siting()?);
        let start = context.best.solution.terminals.clone();
        Self::among(context, listed, &start, 0).map(Outcome::then)
    }

    fn among(
        context: &mut Context<'_>,
        listed: Vec<Terminal>,
        start: &[Terminal],
        round: u32,
    ) -> Result<Self, EngineError> {
        let (prepared, (sites, start)) = (context.prepared(), sites::with_terminals(listed, start));
        let is_exact = prepared.problem.cost.daganzo.is_none();
        let is_complete =
            is_exact && !sites::has_pins(&prepared, &sites) && !prepared.problem.is_free();
        let mut instance = SelectionInstance::new(&prepared, sites)?;
        if !is_exact {
            instance.take_tangents_at(&context.evaluate()?);
        }
        let settings = select::Settings { start, ..settings(context) };
        let choice = Choice::new(instance, settings)?;
        Ok(Self { choice, is_complete, round, has_improved: false })
    }

    fn next_round(&self, context: &mut Context<'_>) -> Result<Option<Self>, EngineError> {
        let (problem, terminals) =
            (&context.prepared().problem, context.best.solution.terminals.clone());
        let may_gain = (self.has_improved || self.round == 0) && self.round < MOST_ROUNDS;
        let (listed, start) = if may_gain && problem.is_free() {
            let moved = relocation::relocated(&context.evaluate()?);
            (terminals, moved)
        } else if may_gain && !problem.cost.pricing().is_linear() {
            (self.choice.instance.sites.clone(), terminals)
        } else {
            return Ok(None);
        };
        Self::among(context, listed, &start, self.round + 1).map(Some)
    }
}

pub(super) fn settings(context: &Context<'_>) -> select::Settings {
    let share = if context.prepared().problem.is_free() { UNPROVED_EFFORT } else { 1.0 };
    context.keys.search(share, Vec::new())
}

impl Stage for SiteSearch {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let (found, stop) = self.choice.step();
        self.has_improved |= match found {
            None => false,
            Some((solution, _)) if context.prepared().problem.cost.daganzo.is_some() => {
                context.offer(solution)?
            }
            Some((solution, rank)) => context.best.offer(solution, rank),
        };
        let solver = &self.choice.solver;
        context.best.phase = Some(solver.phase());
        if self.is_complete && self.choice.rank.is_some() {
            let (value, optimal, is_fallback) =
                (solver.bound(), solver.optimal(), solver.fault().is_some());
            context.best.figures.bound = Some(Bound { value, optimal, is_fallback });
        }
        let Some(stop) = stop else { return Ok(Outcome::Going) };
        if !context.best.is_feasible() {
            let (instance, settings) = (self.choice.instance.clone(), settings(context));
            return Loosened::begin(context, instance, settings, &stop, self.is_complete);
        }
        Ok(self.next_round(context)?.map_or(Outcome::Ended(stop_of(&stop)), Outcome::then))
    }
}
