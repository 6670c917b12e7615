//! Steps the rounds of the search on roads.

use std::sync::Arc;

use catchment_select as select;

use super::rounds::{Round, Rounds};
use super::shortlist::Aim;
use crate::discrete::choice::Choice;
use crate::discrete::infeasible::Loosened;
use crate::discrete::instance::SelectionInstance;
use crate::discrete::{site_search, sites};
use crate::error::EngineError;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::Objective;
use crate::solution::Terminal;
use crate::stage::{Context, Outcome, Rank, Stage, Stepped};

pub(crate) struct RoadSearch {
    prepared: Arc<Prepared>,
    existing: Vec<Terminal>,
    rounds: Rounds,
    /// There is none between two rounds.
    choice: Option<Choice>,
    /// That of the design in hand, by the terms of its round.
    rank: Option<Rank>,
}

impl Stage for RoadSearch {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let Some(mut choice) = self.choice.take() else {
            self.choice = Some(self.draw(&context.best.solution.terminals)?);
            return Ok(Outcome::Going);
        };
        let (found, stop) = choice.step();
        if let Some((solution, rank)) =
            found.filter(|found| self.rank.is_none_or(|it| found.1 < it))
        {
            context.best.replace(solution);
            (self.rank, context.best.rank) =
                (Some(rank), Some(rank).filter(|_| !self.rounds.reaching));
            choice.solver.design().into_iter().for_each(|design| self.rounds.take(design));
        }
        match stop {
            Some(stop) => self.after_round(context, choice.instance, &stop),
            None => {
                self.choice = Some(choice);
                Ok(Outcome::Going)
            }
        }
    }
}

impl RoadSearch {
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let (prepared, keys) = (context.prepared(), context.keys);
        context.best.phase = Some(select::Phase::Searching);
        let may_stand = context.evaluator.siting()?;
        let allowed = sites::junctions(&prepared, &may_stand);
        let (roads, allowed) = prepared.roads.as_ref().zip(allowed).ok_or(EngineError::NoRoad)?;

        let rounds = Rounds::new(roads, allowed, &prepared, keys.seed(), keys.effort());
        let existing = sites::list(&prepared, &may_stand);
        Ok(Outcome::then(Self { prepared, existing, rounds, choice: None, rank: None }))
    }

    fn draw(&mut self, terminals: &[Terminal]) -> Result<Choice, EngineError> {
        let (design, reaching) = (&self.prepared.problem.design, self.rounds.reaching);
        let for_all = design.max_distance_share == 1.0;
        let aim = match (design.objective, design.max_distance) {
            (Objective::Farthest, _) => Aim::Farthest,
            _ if reaching && for_all => Aim::Farthest,
            (objective, Some(limit)) if reaching || objective == Objective::Coverage => {
                Aim::Cover(limit)
            }
            _ => Aim::Cost,
        };
        let limit = design.distance_limit().unwrap_or(f64::INFINITY);
        let Round { sites, start, distances, work } =
            self.rounds.next(terminals, &self.existing, design.counts().0 as usize, aim, limit);
        let mut instance = SelectionInstance::with(&self.prepared, sites, |_, _| distances)?;
        instance.merge(Arc::clone(&self.rounds.rows));
        if reaching && for_all {
            instance.problem.objective = select::Objective::Farthest;
            instance.problem.max_distance = f64::INFINITY;
        } else if reaching {
            instance.problem.objective = select::Objective::Coverage;
        }
        let settings = select::Settings::new(self.rounds.seed());
        Choice::new(instance, select::Settings { start, work: Some(work), ..settings })
    }

    fn after_round(
        &mut self,
        context: &mut Context<'_>,
        instance: SelectionInstance,
        stop: &select::Stop,
    ) -> Stepped {
        let (design, asked) = (&self.prepared.problem.design, &instance.problem);
        let Some(Rank { value, cost, .. }) = self.rank else {
            // With a limit on both the distance and the count, only some junctions may keep them.
            let tight = design.distance_limit().is_some() && design.counts().1.is_some();
            if self.rounds.widen() || tight && self.rounds.begin_reaching() {
                return Ok(Outcome::Going);
            }
            return Loosened::begin(context, instance, site_search::settings(context), stop, false);
        };
        let goes_on = self.rounds.goes_on([value, cost]);
        if self.rounds.reaching {
            let has_reached = match asked.objective {
                select::Objective::Farthest => !design.is_beyond(value),
                _ => -value >= design.max_distance_share * asked.demand.iter().sum::<f64>(),
            };
            if has_reached || !goes_on {
                self.rank = None;
                self.rounds.end_reaching();
            }
        } else if !goes_on {
            return Ok(Outcome::Ended(Stop::EffortSpent));
        }
        Ok(Outcome::Going)
    }
}
