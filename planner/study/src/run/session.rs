//! A run that can be edited, played from a record, and taken back.

use std::mem::replace;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::history::History;
use super::record::{Record, SavedRun};
use crate::engine::{Action, Recorded, Run, Script, Stage};
use crate::error::{ActionError, EngineError};
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::Solution;

/// Why a session cannot do as asked. It is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SessionError {
    #[error("This is the start of the run.")]
    AtStart,
    #[error("There is nothing to undo.")]
    NothingToUndo,
    #[error("Only a listed site can be banned; x removes this terminal.")]
    NotListed,
    #[error("N must be from {} to {}.", .0.start(), .0.end())]
    Count(RangeInclusive<u32>),
    #[error("Not done: {0}.")]
    Action(#[from] ActionError),
    #[error(transparent)]
    Engine(#[from] EngineError),
}

/// How a saved run has ended when it was played.
#[derive(Clone, Debug, PartialEq)]
pub enum Playback {
    Matches,
    Differs,
    /// A step of any run has failed.
    Fails(EngineError),
}

/// All that it takes to make a run again.
#[derive(Clone)]
pub struct Recipe {
    pub prepared: Arc<Prepared>,
    pub keys: SolverKeys,
    pub script: Script,
    /// The first actions, which set the run up and are no edits of the user's.
    pub given: usize,
}

pub struct Session {
    problem: Arc<Prepared>,
    pub run: Run,
    history: History,
    /// The run that was last left for another.
    left: Option<(Run, History)>,
    given: usize,
    /// The saved run that is being played, of which `run` is a beginning.
    record: Option<Script>,
    /// The run that is to replace `run`.
    wanted: Option<Recipe>,
    /// Runs that were left for another seed or N, each with its unsaved edits.
    earlier: Vec<(Recipe, Option<Arc<SavedRun>>)>,
    /// The actions that a file holds.
    saved: Vec<Recorded>,
    saved_digest: Option<String>,
    playback: Option<Playback>,
    /// Rises whenever the run changes other than by a step.
    pub revision: u64,
}

impl Session {
    /// A session on a new run, or on `saved`: at its end if it had ended, and else ready to play.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        saved: Option<&Record>,
    ) -> Result<Self, EngineError> {
        let own = saved.filter(|record| record.foreign().is_none());
        let run = match (saved, own) {
            (None, _) => Run::new(prepared, keys)?,
            (Some(foreign), None) => foreign.restored(prepared)?,
            (_, Some(own)) => match own.at_once(prepared) {
                Some(run) => run,
                None => Run::for_script(prepared, keys, &own.script)?,
            },
        };
        let script = own.map_or(run.script(), |record| &record.script).clone();
        Ok(Self {
            problem: Arc::clone(prepared),
            given: if own.is_some() { 0 } else { script.actions.len() },
            saved: script.actions.clone(),
            saved_digest: own.map(|record| record.digest.clone()),
            record: (script != *run.script()).then_some(script),
            run,
            history: History::default(),
            left: None,
            wanted: None,
            earlier: Vec::new(),
            playback: None,
            revision: 0,
        })
    }

    /// The problem as it was opened, whatever number of terminals has been asked for since.
    pub fn problem(&self) -> &Arc<Prepared> {
        &self.problem
    }

    pub fn has_ended(&self) -> bool {
        self.record.is_none() && self.run.status().stage == Stage::Done
    }

    /// The steps of the saved run that is being played.
    pub fn replaying(&self) -> Option<u64> {
        self.record.as_ref().map(|script| script.steps)
    }

    /// Takes a step, or does the next recorded action. Returns whether the run should go on.
    pub fn advance(&mut self) -> bool {
        self.try_advance().unwrap_or_else(|error| {
            self.playback = Some(Playback::Fails(error));
            false
        })
    }

    fn try_advance(&mut self) -> Result<bool, EngineError> {
        let Some(record) = &self.record else {
            return Ok(self.history.before(&mut self.run, Run::step)?.is_none());
        };
        let actions = self.run.script().actions.len();
        let going = self.history.before(&mut self.run, |run| run.follow(record))?
            && self.run.script() != record;
        self.revision += (self.run.script().actions.len() - actions) as u64;
        if !going {
            let same = self.saved_digest == Some(self.run.digest());
            self.record = None;
            self.playback = Some(if same { Playback::Matches } else { Playback::Differs });
        }
        Ok(going)
    }

    /// Says once, when a saved run has played to its end, whether it ended as it was saved.
    pub fn take_playback(&mut self) -> Option<Playback> {
        self.playback.take()
    }

    pub fn act(&mut self, action: Action) -> Result<(), SessionError> {
        self.history.before(&mut self.run, |run| run.act(action))?;
        (self.record, self.revision) = (None, self.revision + 1);
        Ok(())
    }

    /// The run as it is, or as it is about to be.
    pub fn recipe(&self) -> Recipe {
        self.wanted.clone().unwrap_or_else(|| Recipe {
            prepared: Arc::clone(self.run.prepared()),
            keys: *self.run.keys(),
            script: self.run.script().clone(),
            given: self.given,
        })
    }

    /// Takes back the last step, or the last edit if that came later.
    pub fn back(&mut self) -> Result<(), SessionError> {
        let mut recipe = self.recipe();
        let Script { actions, steps } = &mut recipe.script;
        match actions.last() {
            Some(last) if last.step == *steps && actions.len() > recipe.given => _ = actions.pop(),
            _ if *steps > 0 => *steps -= 1,
            _ => return Err(SessionError::AtStart),
        }
        self.keep_record();
        self.wanted = Some(recipe);
        Ok(())
    }

    /// Goes back to just before the last edit, or the last change of seed or N.
    pub fn undo(&mut self) -> Result<(), SessionError> {
        let mut recipe = self.recipe();
        if !undo_edit(&mut recipe.script, recipe.given) {
            recipe = self.earlier.pop().ok_or(SessionError::NothingToUndo)?.0;
        }
        (self.record, self.wanted) = (None, Some(recipe));
        Ok(())
    }

    /// Goes back to the start. A run with edits can be had again by undoing.
    pub fn restart(&mut self) {
        self.keep_record();
        let fresh = Recipe { script: Script::default(), given: 0, ..self.recipe() };
        if self.record.is_some() { self.wanted = Some(fresh) } else { self.leave_for(fresh) }
    }

    /// Makes a saved run that was opened at its end ready to be played.
    fn keep_record(&mut self) {
        if self.run.stored_digest.is_some() && self.wanted.is_none() {
            self.record = Some(self.run.script().clone());
        }
    }

    pub fn reseed(&mut self, seed: u64) {
        let keys = SolverKeys { seed: Some(seed), ..*self.run.keys() };
        self.leave_for(Recipe { keys, script: Script::default(), given: 0, ..self.recipe() });
    }

    /// Starts again with the site of a terminal closed.
    pub fn ban(&mut self, terminal: u32) -> Result<(), SessionError> {
        let site = self.run.solution().terminals.get(terminal as usize).map(|it| it.site);
        let site = site
            .filter(|&it| self.run.prepared().listing(it).is_some())
            .ok_or(SessionError::NotListed)?;
        let prepared = self.run.prepared().with(|problem| problem.design.force(site, false))?;
        prepared.problem.validate().map_err(EngineError::from)?;
        self.leave_for(Recipe { prepared, script: Script::default(), given: 0, ..self.recipe() });
        Ok(())
    }

    /// Takes up another design of the same problem.
    pub fn hold(&mut self, design: Solution) {
        let script = Script::starting_with([Action::Restore { design }]);
        self.leave_for(Recipe { script, given: 1, ..self.recipe() });
    }

    pub fn recount(&mut self, count: Option<u32>) -> Result<(), SessionError> {
        let prepared = match count {
            Some(count) => self.recipe().prepared.with_count(count)?,
            None => Arc::clone(&self.problem),
        };
        self.leave_for(Recipe { prepared, script: Script::default(), given: 0, ..self.recipe() });
        Ok(())
    }

    pub fn recount_by(
        &mut self,
        more: i32,
        allowed: &RangeInclusive<u32>,
    ) -> Result<(), SessionError> {
        let asked = self.wanted.as_ref().and_then(|it| it.prepared.problem.design.terminals);
        let count = asked.unwrap_or(self.run.status().terminals).saturating_add_signed(more);
        if !allowed.contains(&count) {
            return Err(SessionError::Count(allowed.clone()));
        }
        self.recount(Some(count))
    }

    /// Leaves the run for another, in a way that can be undone.
    pub fn leave_for(&mut self, recipe: Recipe) {
        let left = (self.recipe(), self.unsaved());
        self.earlier.push(left);
        (self.record, self.wanted) = (None, Some(recipe));
    }

    /// Whether another run is wanted than the one that there is.
    pub fn is_behind(&self) -> bool {
        self.wanted.is_some()
    }

    /// Makes the run that is wanted, and reports the share of its steps that are taken. If there
    /// can be no such run, the present one stays.
    pub fn catch_up(&mut self, report: &mut impl FnMut(f64)) -> Result<(), SessionError> {
        let Some(Recipe { prepared, keys, script, given }) = self.wanted.take() else {
            return Ok(());
        };
        let room = self.record.as_ref().unwrap_or(&script);
        let rewinds = |run: &mut Run, history: &mut History| {
            Arc::ptr_eq(run.prepared(), &prepared)
                && *run.keys() == keys
                && run.script().terminals_restored() >= room.terminals_restored()
                && history.rewind(run, &script)
        };
        if !rewinds(&mut self.run, &mut self.history) {
            let (run, history) = match self.left.take_if(|(run, history)| rewinds(run, history)) {
                Some(left) => left,
                None => {
                    let run = Run::for_script(&prepared, keys, room);
                    (run.inspect_err(|_| _ = self.earlier.pop())?, History::default())
                }
            };
            self.left = Some((replace(&mut self.run, run), replace(&mut self.history, history)));
        }
        while self.history.before(&mut self.run, |run| run.follow(&script))? {
            report(self.run.script().steps as f64 / script.steps.max(1) as f64);
        }
        (self.given, self.revision) = (given, self.revision + 1);
        Ok(())
    }

    /// The latest run with edits that no file holds.
    pub fn unsaved(&mut self) -> Option<Arc<SavedRun>> {
        let actions = &self.run.script().actions;
        if actions.len() > self.given && !self.saved.starts_with(actions) {
            return Some(Arc::new(SavedRun::of(&mut self.run)));
        }
        self.earlier.last().and_then(|(_, unsaved)| unsaved.clone())
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.run.script().actions.clone();
        self.earlier.iter_mut().for_each(|(_, unsaved)| *unsaved = None);
    }
}

/// Shortens `script` to before its last edit. The moves of one drag are one edit.
fn undo_edit(script: &mut Script, given: usize) -> bool {
    let Some(last) = script.actions[given..].last().cloned() else { return false };
    let same_drag = |other: &Recorded| match (&other.action, &last.action) {
        (Action::Move { terminal: a, .. }, Action::Move { terminal: b, .. }) => {
            a == b && other.step == last.step
        }
        _ => false,
    };
    let drag = script.actions[given..].iter().rev().take_while(|it| same_drag(it)).count();
    script.actions.truncate(script.actions.len() - drag.max(1));
    script.steps = last.step;
    true
}
