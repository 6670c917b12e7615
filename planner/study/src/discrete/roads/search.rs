//! Steps the rounds of the search on roads.

use std::sync::Arc;

use catchment_select as select;

use super::rounds::{Round, Rounds};
use super::shortlist::Aim;
use crate::discrete::statement::Statement;
use crate::error::EngineError;
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::problem::{Objective, SolverKeys};
use crate::solution::{Solution, Terminal};

pub(in crate::discrete) struct RoadSearch {
    prepared: Arc<Prepared>,
    existing: Vec<Terminal>,
    rounds: Rounds,
    stage: Stage,
    /// The objective value of the design in hand, negated if more is better, and then its cost.
    taken: Option<[f64; 2]>,
}

enum Stage {
    Drawing,
    Choosing(Box<(Statement, select::Solver)>),
}

pub(in crate::discrete) enum Outcome {
    Going,
    Ended,
    /// The last round found no design among its sites.
    Failed(Box<Statement>, select::Stop),
}

impl RoadSearch {
    /// `allowed` says at which nodes a new terminal may stand.
    pub fn new(
        prepared: &Arc<Prepared>,
        roads: &Arc<OnRoads>,
        allowed: Arc<[bool]>,
        existing: Vec<Terminal>,
        keys: SolverKeys,
    ) -> Result<Self, EngineError> {
        match allowed.iter().filter(|&&allowed| allowed).count() + existing.len() {
            0 => return Err(EngineError::NoRoad),
            room if room < prepared.problem.design.counts().0 as usize => {
                return Err(EngineError::TooFewJunctions(room as u32));
            }
            room => Statement::check(prepared, room)?,
        }
        let (seed, effort) = (keys.settled().seed.unwrap_or_default(), keys.effort.unwrap_or(1.0));
        Ok(Self {
            rounds: Rounds::new(roads, allowed, prepared, seed, effort),
            prepared: Arc::clone(prepared),
            existing,
            stage: Stage::Drawing,
            taken: None,
        })
    }

    /// Takes one step from `solution`, which it replaces by any better design.
    pub fn step(&mut self, solution: &mut Solution) -> Outcome {
        match &mut self.stage {
            Stage::Drawing => match self.draw(&solution.terminals) {
                Ok(round) => self.stage = Stage::Choosing(Box::new(round)),
                Err(_) => return Outcome::Ended,
            },
            Stage::Choosing(round) => {
                let (statement, solver) = &mut **round;
                let stop = solver.step();
                if let Some(design) = solver.design() {
                    let covers = statement.problem.objective == select::Objective::Coverage;
                    let rank = [if covers { -design.value } else { design.value }, design.cost];
                    if self.taken.is_none_or(|taken| rank < taken) {
                        (*solution, self.taken) = (statement.solution(design), Some(rank));
                        self.rounds.take(design);
                    }
                }
                if let Some(stop) = stop {
                    let statement = Box::new(statement.clone());
                    return self.after_round(statement, stop);
                }
            }
        }
        Outcome::Going
    }

    fn draw(&mut self, terminals: &[Terminal]) -> Result<(Statement, select::Solver), EngineError> {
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
        let mut statement = Statement::with(&self.prepared, sites, |_, _| distances)?;
        statement.merge(Arc::clone(&self.rounds.rows));
        if reaching && for_all {
            statement.problem.objective = select::Objective::Farthest;
            statement.problem.max_distance = f64::INFINITY;
        } else if reaching {
            statement.problem.objective = select::Objective::Coverage;
        }
        let mut settings = select::Settings::new(self.rounds.seed());
        (settings.start, settings.work) = (start, Some(work));
        let solver = statement.solver(&settings)?;
        Ok((statement, solver))
    }

    fn after_round(&mut self, statement: Box<Statement>, stop: select::Stop) -> Outcome {
        self.stage = Stage::Drawing;
        let (design, asked) = (&self.prepared.problem.design, &statement.problem);
        let Some([value, cost]) = self.taken else {
            // With a limit on both the distance and the count, only some junctions may keep them.
            let tight = design.distance_limit().is_some() && design.counts().1.is_some();
            return match self.rounds.widen() || tight && self.rounds.begin_reaching() {
                true => Outcome::Going,
                false => Outcome::Failed(statement, stop),
            };
        };
        let goes_on = self.rounds.goes_on([value, cost]);
        if self.rounds.reaching {
            let has_reached = match asked.objective {
                select::Objective::Farthest => !design.is_beyond(value),
                _ => -value >= design.max_distance_share * asked.demand.iter().sum::<f64>(),
            };
            if has_reached || !goes_on {
                self.taken = None;
                self.rounds.end_reaching();
            }
        } else if !goes_on {
            return Outcome::Ended;
        }
        Outcome::Going
    }
}
