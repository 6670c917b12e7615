//! Cost against the number of terminals.

use std::ops::RangeInclusive;
use std::sync::Arc;

use catchment_core::MAX_TERMINALS;
use catchment_geo::Position;

use crate::answer::{Gap, ObjectiveValue, terminal_names};
use crate::engine::{Action, Stage};
use crate::error::EngineError;
use crate::figures::{Cost, Figures};
use crate::prepared::Prepared;
use crate::problem::{Method, Model, Objective, SolverKeys};
use crate::run::{Run, Script};
use crate::solution::{Solution, Terminal};

/// A value within this share of the best is as good, for a planner.
const NEAR: f64 = 0.01;
/// The numbers of terminals that are tried when no range is given.
const DEFAULT_SPAN: u32 = 20;
/// The effort among given sites, unless one is asked for. Most of a search's work goes into the last
/// part of its proof, which a comparison of rows does not need.
const EFFORT_AMONG_SITES: f64 = 0.2;

/// Designs a network for each number of terminals in turn.
pub struct Sweep {
    prepared: Arc<Prepared>,
    keys: SolverKeys,
    pending: RangeInclusive<u32>,
    rows: Vec<SweepRow>,
    /// The last design, and where it serves demand worst.
    last: Option<(Solution, Position)>,
    /// The names of each row's terminals.
    sites: Vec<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SweepRow {
    pub terminals: u32,
    pub cost: Cost,
    pub objective: ObjectiveValue,
    pub meets_limits: bool,
    pub bound: Option<Gap>,
}

impl SweepRow {
    fn of(run: &mut Run) -> Self {
        let design = run.evaluate();
        Self {
            terminals: design.solution.count(),
            cost: design.cost,
            objective: ObjectiveValue::of(&design),
            meets_limits: design.shortfalls.is_empty(),
            bound: None,
        }
    }

    /// Orders rows from the best: those within the limits first, and then by their objective.
    fn rank(&self) -> (bool, f64) {
        (!self.meets_limits, self.objective.rank())
    }

    /// As [`Self::rank`], but for what one more terminal should only improve.
    fn service(&self) -> (bool, f64) {
        let is_service = matches!(self.objective.name, Objective::Coverage | Objective::Farthest);
        (!self.meets_limits, if is_service { self.objective.rank() } else { self.cost.outbound })
    }
}

impl Sweep {
    /// A sweep that has designed nothing yet. It leaves out numbers below those that must be open.
    pub fn new(prepared: &Arc<Prepared>, keys: SolverKeys, counts: RangeInclusive<u32>) -> Self {
        let least = (*counts.start()).max(prepared.problem.required_count()).max(1);
        let pending = least..=*counts.end();
        let keys = Self::keys_for(prepared, keys);
        Self {
            prepared: Arc::clone(prepared),
            keys,
            pending,
            rows: Vec::new(),
            last: None,
            sites: Vec::new(),
        }
    }

    /// The keys of every run in a sweep that is given `keys`.
    pub fn keys_for(prepared: &Prepared, keys: SolverKeys) -> SolverKeys {
        let effort = keys.effort.or(is_among_sites(prepared).then_some(EFFORT_AMONG_SITES));
        SolverKeys { effort, ..keys }
    }

    /// The range that is swept when none is given: about `count`, and not below `least`.
    pub fn around(count: u32, least: u32) -> RangeInclusive<u32> {
        let first = count.saturating_sub(DEFAULT_SPAN / 2).max(least).max(1);
        first..=first + DEFAULT_SPAN - 1
    }

    /// The numbers of terminals that are still to be designed.
    pub fn pending(&self) -> RangeInclusive<u32> {
        self.pending.clone()
    }

    /// Designs the next network, adds its row, and returns its run. It asks `go_on` before every
    /// step. It returns `None`, and changes nothing, if that says no or if nothing is pending.
    pub fn advance(
        &mut self,
        go_on: &mut impl FnMut(&Run) -> bool,
    ) -> Result<Option<Run>, EngineError> {
        let Some(count) = self.pending().next() else { return Ok(None) };
        let prepared = self.prepared.with_count(count)?;
        let mut run = Run::new(&prepared, self.keys)?;
        if !(self.warm_start(&mut run, go_on)? && run.play(&Script::default(), go_on)?) {
            return Ok(None);
        }
        let mut row = SweepRow::of(&mut run);
        if let Some(script) = self.second_try(&row) {
            let mut grown = Run::for_script(&prepared, self.keys, &script)?;
            if !grown.play(&script, go_on)? {
                return Ok(None);
            }
            let other = SweepRow::of(&mut grown);
            if other.terminals == count && other.rank() < row.rank() {
                let Figures { disks, disk_cost, .. } = run.figures();
                grown.place.carried = Some(Figures { disks, disk_cost, ..grown.figures() });
                (run, row) = (grown, other);
            }
        }
        if !run.prove(go_on) {
            return Ok(None);
        }
        row.bound =
            run.figures().bound.filter(|_| row.meets_limits).and_then(|it| row.objective.gap(it));
        self.pending.next();
        self.rows.push(row);
        self.sites.push(terminal_names(&run.evaluate()));
        self.last = Some((run.solution(), worst_served(&mut run)));
        Ok(Some(run))
    }

    /// Lets a choice among given sites begin from the last design and one more site, so that it ends
    /// no worse. Roads have a start of their own. Returns `false` if `go_on` said no.
    fn warm_start(
        &self,
        run: &mut Run,
        go_on: &mut impl FnMut(&Run) -> bool,
    ) -> Result<bool, EngineError> {
        let travel = &self.prepared.problem.travel;
        let applies =
            is_among_sites(&self.prepared) && (travel.is_straight() || travel.matrix.is_some());
        let Some((last, _)) = self.last.as_ref().filter(|_| applies) else { return Ok(true) };
        while matches!(run.status().stage, Stage::Disks | Stage::Partition) {
            if !go_on(run) {
                return Ok(false);
            }
            run.step()?;
        }
        let is_vacant = |new: &Terminal| last.terminals.iter().all(|old| old.site != new.site);
        let mut design = last.unassigned();
        design.terminals.extend(run.solution().terminals.into_iter().find(is_vacant));
        let fits = run.prepared().problem.design.terminals == Some(design.terminals.len() as u32);
        if fits && run.status().stage == Stage::Choose {
            // An action that is refused leaves the search as it began.
            _ = run.act(Action::Restore { design }).and_then(|()| run.act(Action::Refine));
        }
        Ok(true)
    }

    /// A search can end worse than it did with one terminal fewer. That design with one more, and
    /// refined, cannot.
    fn second_try(&self, row: &SweepRow) -> Option<Script> {
        let (design, at) = self.last.as_ref()?;
        let refined = self.keys.method.unwrap_or_default() == Method::Refined
            && !is_among_sites(&self.prepared);
        (refined && row.service() > self.rows.last()?.service()).then(|| {
            let restore = Action::Restore { design: design.clone() };
            Script::starting_with([restore, Action::Add { at: *at }, Action::Refine])
        })
    }

    /// A row for each network so far, by rising number of terminals.
    pub fn rows(&self) -> &[SweepRow] {
        &self.rows
    }

    /// The names of the terminals in each of the rows.
    pub fn sites(&self) -> &[Vec<String>] {
        &self.sites
    }

    /// The best so far that meets the limits; of equals, the one with fewest terminals.
    pub fn best(&self) -> Option<&SweepRow> {
        let allowed = self.rows.iter().filter(|row| row.meets_limits);
        allowed.min_by(|a, b| a.objective.rank().total_cmp(&b.objective.rank()))
    }

    /// The unbroken range around the best in which every objective value is within 1% of it.
    pub fn near_best(&self) -> Option<RangeInclusive<u32>> {
        let best = self.best()?;
        let worst = best.objective.rank() + NEAR * best.objective.value;
        let near = |row: &&SweepRow| row.meets_limits && row.objective.rank() <= worst;
        let (fewer, more) =
            self.rows.split_at(self.rows.partition_point(|row| row.terminals < best.terminals));
        let least = fewer.iter().rev().take_while(near).last().unwrap_or(best);
        Some(least.terminals..=more.iter().take_while(near).last().unwrap_or(best).terminals)
    }
}

fn is_among_sites(prepared: &Prepared) -> bool {
    prepared.model != Model::Continuous && !prepared.candidates.is_empty()
}

/// The place whose demand × distance is greatest, or the farthest where that is the objective.
fn worst_served(run: &mut Run) -> Position {
    let (mut worst, objective) = ((f64::MIN, [0.0; 2]), run.prepared().problem.design.objective);
    run.evaluate().deliveries(|delivery| {
        let counts_once = objective == Objective::Farthest && delivery.demand > 0.0;
        let need = delivery.distance * if counts_once { 1.0 } else { delivery.demand };
        if need > worst.0 {
            worst = (need, delivery.at);
        }
    });
    run.prepared().plane.inverse(worst.1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("give two numbers from 1 to {MAX_TERMINALS}, the smaller first, such as 1..20")]
pub struct RangeError;

/// The numbers of terminals that `FROM..TO` stands for.
pub fn parse_range(text: &str) -> Result<RangeInclusive<u32>, RangeError> {
    let ends = ["..=", "..", "-", ":"].into_iter().find_map(|between| text.split_once(between));
    let (from, to) = ends.unwrap_or((text, text));
    match (from.trim().parse(), to.trim().parse()) {
        (Ok(from), Ok(to)) if 1 <= from && from <= to && to <= MAX_TERMINALS => Ok(from..=to),
        _ => Err(RangeError),
    }
}
