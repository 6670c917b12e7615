//! Steps and edits whichever engine holds the design, and hands it from the disks to the choice
//! among sites.

use std::sync::Arc;

use catchment_core as core;

use super::action::Action;
use super::status::Stage;
use super::{implied_count, straight_start};
use crate::continuous::CoreSolver;
use crate::discrete::{Selection, StartSearch};
use crate::error::{ActionError, EngineError};
use crate::figures::{Stop, StraightLine};
use crate::prepared::{Model, Prepared};
use crate::problem::{Method, SolverKeys};
use crate::solution::{Rule, Solution, Terminal};

pub(crate) struct Engine {
    keys: SolverKeys,
    /// Under limits it leads the refinement, and then says why that ended.
    pub(super) start: Option<Box<StartSearch>>,
    pub(super) ended: Option<Stop>,
    pub(super) parts: Parts,
    pub(super) steps: u64,
    /// The terminals that there were when the disks last stopped.
    pub(super) disk_count: u32,
    /// On roads, the engine for straight lines takes the first steps. Its design is the start.
    straight: Option<Box<Engine>>,
    pub(super) straight_line: Option<StraightLine>,
}

pub(super) enum Parts {
    /// The core holds the design, until a selection takes it over.
    WithCore(Box<CoreSolver>, Option<Box<Selection>>),
    SelectionOnly(Box<Selection>),
}

/// The engine that holds the design.
pub(super) enum Holder<C, S> {
    Core(C),
    Selection(S),
}

impl Parts {
    pub fn holder(&self) -> Holder<&CoreSolver, &Selection> {
        match self {
            Self::WithCore(core, None) => Holder::Core(core),
            Self::WithCore(_, Some(selection)) | Self::SelectionOnly(selection) => {
                Holder::Selection(selection)
            }
        }
    }

    pub fn holder_mut(&mut self) -> Holder<&mut CoreSolver, &mut Selection> {
        match self {
            Self::WithCore(core, None) => Holder::Core(core),
            Self::WithCore(_, Some(selection)) | Self::SelectionOnly(selection) => {
                Holder::Selection(selection)
            }
        }
    }
}

impl Engine {
    /// An engine that has taken no step, with room for `extra_terminals` more than usual.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        extra_terminals: u32,
    ) -> Result<Self, EngineError> {
        implied_count::check(prepared)?;
        let parts = match prepared.problem.discrete_key() {
            Some(key) if keys.method == Some(Method::Paper) => {
                return Err(EngineError::PaperMethod(key));
            }
            Some(_) => Parts::SelectionOnly(Box::new(Selection::new(prepared, keys, Vec::new())?)),
            None => {
                Parts::WithCore(Box::new(CoreSolver::new(prepared, &keys, extra_terminals)?), None)
            }
        };
        let straight = straight_start::problem_of(prepared, keys)
            .and_then(|(prepared, keys)| Self::new(&prepared, keys, 0).ok().map(Box::new));
        let (start, ended, straight_line) = (None, None, None);
        Ok(Self { keys, start, ended, parts, steps: 0, disk_count: 0, straight, straight_line })
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        match self.parts.holder() {
            Holder::Core(core) => core.prepared(),
            Holder::Selection(selection) => selection.prepared(),
        }
    }

    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Option<Stop> {
        self.count_disks();
        self.steps += u64::from(self.status().stage != Stage::Done);
        match self.parts.holder_mut() {
            Holder::Core(core) => match &mut self.start {
                Some(start) => {
                    self.ended = start.step(core);
                    self.start.take_if(|_| self.ended.is_some());
                }
                None => {
                    let stage = |core: &CoreSolver| core.get().progress().stage;
                    let before = stage(core);
                    core.with(|solver| solver.step());
                    if before != core::Stage::Refine && stage(core) == core::Stage::Refine {
                        self.start = StartSearch::new(core, self.keys).map(Box::new);
                    }
                }
            },
            Holder::Selection(selection) => match &mut self.straight {
                None => _ = selection.step(),
                Some(straight) => _ = straight.step(),
            },
        }
        self.start_on_roads();
        self.hand_over();
        self.status().stop
    }

    pub fn act(&mut self, action: &Action) -> Result<(), ActionError> {
        self.count_disks();
        let (prepared, keys) = (Arc::clone(self.prepared()), self.keys);
        match (action, &mut self.parts) {
            (Action::SetK { .. } | Action::AutoK { .. }, Parts::SelectionOnly(_)) => {
                return Err(ActionError::NoDisks);
            }
            (&Action::AutoK { on }, Parts::WithCore(core, _)) => core.with(|it| it.set_auto_k(on)),
            (&Action::SetK { k }, Parts::WithCore(core, selection)) => {
                if let Some(chosen) = selection {
                    core.restore(&Solution { assigned: Vec::new(), ..chosen.solution.clone() })?;
                }
                core.with(|solver| solver.set_k(k))?;
                *selection = None;
            }
            (Action::Restore { design }, Parts::WithCore(core, selection))
                if prepared.model == Model::DisksThenDiscrete =>
            {
                *selection = if design.rule == Rule::Radius {
                    core.restore(design).map(|()| None)?
                } else {
                    let mut holding = Selection::holding(&prepared, keys, design.clone())?;
                    holding.restore(design).map(|()| Some(Box::new(holding)))?
                };
            }
            (_, parts) => match parts.holder_mut() {
                Holder::Core(core) => edit_core(core, action)?,
                Holder::Selection(selection) => edit_selection(selection, action)?,
            },
        }
        self.straight = None;
        if !matches!(action, Action::AutoK { .. }) {
            (self.start, self.ended) = (None, None);
        }
        self.hand_over();
        Ok(())
    }

    /// Lets a choice among the candidates take the place of the core's refinement. Where the choice
    /// cannot begin, the refinement goes on.
    fn hand_over(&mut self) {
        if let Parts::WithCore(core, selection @ None) = &mut self.parts
            && core.prepared().model == Model::DisksThenDiscrete
            && core.get().progress().stage == core::Stage::Refine
        {
            let on_site = |terminal: &Terminal| core.prepared().place_of(terminal.site).is_some();
            let start = core.solution().terminals.into_iter().filter(on_site).collect();
            *selection = Selection::new(core.prepared(), self.keys, start).ok().map(Box::new);
        }
    }

    fn start_on_roads(&mut self) {
        if let Some(straight) = self.straight.take_if(|it| it.status().stop.is_some())
            && let Holder::Selection(selection) = self.parts.holder_mut()
            && let Some((start, figures)) =
                straight_start::on_roads(selection.prepared(), straight.solution())
        {
            selection.start_from(start);
            self.straight_line = Some(figures);
        }
    }

    fn count_disks(&mut self) {
        if let Parts::WithCore(core, _) = &self.parts
            && core.get().disk_cost().is_none()
        {
            self.disk_count = core.get().count();
        }
    }
}

fn edit_core(core: &mut CoreSolver, action: &Action) -> Result<(), core::EditError> {
    let prepared = Arc::clone(core.prepared());
    let flat = |position| prepared.plane.forward(position);
    match *action {
        Action::Move { terminal, to } => core.with(|it| it.move_terminal(terminal, flat(to)))?,
        Action::Add { at } => _ = core.with(|it| it.add_terminal(flat(at)))?,
        Action::Remove { terminal } => core.with(|it| it.remove_terminal(terminal))?,
        Action::Pin { terminal, pinned } => core.with(|it| it.pin_terminal(terminal, pinned))?,
        Action::Refine => core.with(|it| it.refine()),
        Action::Restore { ref design } => core.restore(design)?,
        Action::SetK { .. } | Action::AutoK { .. } => {}
    }
    Ok(())
}

fn edit_selection(selection: &mut Selection, action: &Action) -> Result<(), ActionError> {
    match *action {
        Action::Move { terminal, to } => selection.move_terminal(terminal, to),
        Action::Add { at } => selection.add_terminal(at),
        Action::Remove { terminal } => selection.remove_terminal(terminal),
        Action::Pin { terminal, pinned } => selection.pin_terminal(terminal, pinned),
        Action::Refine => selection.refine(),
        Action::Restore { ref design } => selection.restore(design),
        Action::SetK { .. } | Action::AutoK { .. } => Ok(()),
    }
}
