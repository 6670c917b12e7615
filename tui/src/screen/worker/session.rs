//! A run that can be edited, played from a record, and taken back.

use std::ops::RangeInclusive;
use std::sync::Arc;

use catchment_core::{EditError, Stage};
use catchment_files::open::Opened;
use catchment_study::answer::with_count;
use catchment_study::engine::Prepared;
use catchment_study::problem::SolverKeys;
use catchment_study::run::{Action, Recorded, Run, SavedRun, Script};

use crate::failure::Failure;
use crate::screen::model::Edit;

/// All that it takes to make a run again.
#[derive(Clone)]
pub(super) struct Recipe {
    pub prepared: Arc<Prepared>,
    pub keys: SolverKeys,
    pub script: Script,
    /// The first actions, which set the run up and are no edits of the user's.
    pub given: usize,
}

pub(super) struct Session {
    pub opened: Opened,
    pub run: Run,
    given: usize,
    /// The saved run that is being played, of which `run` is a beginning.
    record: Option<Script>,
    /// The run that is to replace `run`.
    wanted: Option<Recipe>,
    /// Runs that were left for another seed or N, each with its unsaved edits.
    earlier: Vec<(Recipe, Option<Arc<SavedRun>>)>,
    /// The actions that a file holds.
    saved: Vec<Recorded>,
    verdict: Option<Result<String, String>>,
    /// Rises whenever the run changes other than by a step.
    pub revision: u64,
}

impl Session {
    pub fn new(opened: Opened) -> Result<Self, Failure> {
        let (mut run, script) = (opened.start()?, opened.script.clone());
        let foreign = opened.saved.as_ref().is_some_and(|record| record.foreign().is_some());
        if foreign && !run.follow(&script) {
            return Err(opened.refuse("its stored design does not fit its problem").into());
        }
        Ok(Self {
            given: run.script().actions.len(),
            saved: script.actions.clone(),
            record: (script != *run.script()).then_some(script),
            opened,
            run,
            wanted: None,
            earlier: Vec::new(),
            verdict: None,
            revision: 0,
        })
    }

    pub fn has_ended(&self) -> bool {
        self.record.is_none() && self.run.solver().progress().stage == Stage::Done
    }

    /// The steps of the saved run that is being played.
    pub fn replaying(&self) -> Option<u64> {
        self.record.as_ref().map(|script| script.steps)
    }

    /// Takes a step, or does the next recorded action. Returns whether the run should go on.
    pub fn advance(&mut self) -> bool {
        let Some(record) = &self.record else { return self.run.step().is_none() };
        let actions = self.run.script().actions.len();
        let going = self.run.follow(record) && self.run.script() != record;
        self.revision += (self.run.script().actions.len() - actions) as u64;
        if !going {
            let digest = self.run.digest();
            let same = self.opened.saved.as_ref().is_some_and(|saved| saved.digest == digest);
            self.record = None;
            self.verdict = Some(if same {
                Ok(format!("The saved run has played to its end, and matches: digest {digest}."))
            } else {
                Err("This is not the design that was saved; `catchment replay` says more.".into())
            });
        }
        going
    }

    /// Whether a saved run played as it was saved, once, when it has ended.
    pub fn take_verdict(&mut self) -> Option<Result<String, String>> {
        self.verdict.take()
    }

    pub fn edit(&mut self, edit: Edit) -> Result<(), String> {
        let (solver, plane) = (self.run.solver(), &self.run.prepared().plane);
        let action = match edit {
            Edit::ScaleK(factor) => Action::SetK { k: solver.progress().k * factor },
            Edit::SwitchAutoK => Action::AutoK { on: !solver.progress().auto_k },
            Edit::Move(terminal, to) => Action::Move { terminal, to: plane.inverse(to) },
            Edit::Add(at) => Action::Add { at: plane.inverse(at) },
            Edit::Remove(terminal) => Action::Remove { terminal },
            Edit::SwitchPin(terminal) => {
                let pinned = solver.terminal(terminal).is_some_and(|it| !it.pinned);
                Action::Pin { terminal, pinned }
            }
            Edit::Refine => Action::Refine,
        };
        self.run.act(action).map_err(|error: EditError| format!("Not done: {error}."))?;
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
    pub fn back(&mut self) -> Result<(), String> {
        let mut recipe = self.recipe();
        let Script { actions, steps } = &mut recipe.script;
        match actions.last() {
            Some(last) if last.step == *steps && actions.len() > recipe.given => _ = actions.pop(),
            _ if *steps > 0 => *steps -= 1,
            _ => return Err("This is the start of the run.".into()),
        }
        self.wanted = Some(recipe);
        Ok(())
    }

    /// Goes back to just before the last edit, or the last change of seed or N.
    pub fn undo(&mut self) -> Result<(), String> {
        let mut recipe = self.recipe();
        if !undo_edit(&mut recipe.script, recipe.given) {
            recipe = self.earlier.pop().ok_or("There is nothing to undo.")?.0;
        }
        (self.record, self.wanted) = (None, Some(recipe));
        Ok(())
    }

    /// Goes back to the start. A run with edits can be had again by undoing.
    pub fn restart(&mut self) {
        let fresh = Recipe { script: Script::default(), given: 0, ..self.recipe() };
        if self.record.is_some() { self.wanted = Some(fresh) } else { self.leave_for(fresh) }
    }

    pub fn reseed(&mut self, seed: u64) {
        let keys = SolverKeys { seed: Some(seed), ..*self.run.keys() };
        self.leave_for(Recipe { keys, script: Script::default(), given: 0, ..self.recipe() });
    }

    pub fn recount(&mut self, count: Option<u32>) -> Result<(), String> {
        let prepared = match count {
            Some(count) => with_count(&self.opened.prepared, count).map_err(|it| it.to_string())?,
            None => Arc::clone(&self.opened.prepared),
        };
        self.leave_for(Recipe { prepared, script: Script::default(), given: 0, ..self.recipe() });
        Ok(())
    }

    pub fn recount_by(&mut self, more: i32, allowed: &RangeInclusive<u32>) -> Result<(), String> {
        let asked = self.wanted.as_ref().and_then(|it| it.prepared.problem.design.terminals);
        let count = asked.unwrap_or(self.run.solver().count()).saturating_add_signed(more);
        if !allowed.contains(&count) {
            return Err(format!("N must be from {} to {}.", allowed.start(), allowed.end()));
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
    pub fn catch_up(&mut self, report: &mut impl FnMut(f64)) -> Result<(), String> {
        let Some(Recipe { prepared, keys, script, given }) = self.wanted.take() else {
            return Ok(());
        };
        let room = self.record.as_ref().unwrap_or(&script);
        let mut run = Run::for_script(&prepared, keys, room).map_err(|error| {
            self.earlier.pop();
            error.to_string()
        })?;
        while run.follow(&script) {
            report(run.script().steps as f64 / script.steps.max(1) as f64);
        }
        (self.run, self.given, self.revision) = (run, given, self.revision + 1);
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
