//! A core solver that owns its problem and its storage.

use std::sync::Arc;

use catchment_core::{self as core, EditError, Solver, words_needed};
use self_cell::{MutBorrow, self_cell};

use super::{input, output};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::{Solution, Terminal};
use crate::threads;

/// Room for terminals added by hand.
const SPARE_TERMINALS: u32 = 256;

struct Owner {
    prepared: Arc<Prepared>,
    storage: MutBorrow<Vec<u32>>,
}

self_cell!(
    struct Owned {
        owner: Owner,
        #[covariant]
        dependent: Solver,
    }
);

/// Its places are in the problem's plane.
pub(crate) struct CoreSolver(Owned);

/// All of a solver that steps and edits change.
pub(crate) struct CoreCopy {
    solver: core::Snapshot,
    words: [Vec<u32>; 5],
}

impl CoreCopy {
    pub fn bytes(&self) -> usize {
        self.words.iter().map(|words| size_of_val(&words[..])).sum()
    }
}

impl CoreSolver {
    /// Makes the estimate and places the disks, with room for `extra_terminals` more than usual.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: &SolverKeys,
        extra_terminals: u32,
    ) -> Result<Self, EngineError> {
        let mut settings = input::settings(keys);
        settings.spare_terminals = SPARE_TERMINALS.max(extra_terminals.min(10_000));
        Self::of(prepared, &settings, |_| ())
    }

    /// A solver that knows only the region, the demand, the costs and the metric, and has room for
    /// `count` terminals. It tessellates designs that another engine has made.
    pub fn for_geometry(prepared: &Arc<Prepared>, count: u32) -> Result<Self, EngineError> {
        let mut settings = core::Settings::default();
        settings.method = core::Method::Paper;
        Self::of(prepared, &settings, |problem| {
            (problem.candidates, problem.limits) = (&[], core::Limits::NONE);
            *problem = problem.with_terminals(count);
        })
    }

    fn of(
        prepared: &Arc<Prepared>,
        settings: &core::Settings,
        adapt: impl Fn(&mut core::Problem<'_>),
    ) -> Result<Self, EngineError> {
        let with_storage = |words: usize| {
            // Zeroed pages take no memory until they are touched, and most never are.
            let storage = MutBorrow::new(vec![0; words]);
            Owned::try_new(Owner { prepared: Arc::clone(prepared), storage }, |owner| {
                let mut problem = owner.prepared.core_problem();
                adapt(&mut problem);
                let mut solver = Solver::new(&problem, settings, owner.storage.borrow_mut())?;
                solver.set_workers(&threads::Host);
                Ok(solver)
            })
        };
        let mut problem = prepared.core_problem();
        adapt(&mut problem);
        let owned = match words_needed(&problem, settings).and_then(with_storage) {
            Err(core::Error::Storage { words, .. }) => with_storage(words as usize),
            other => other,
        };
        owned.map(Self).map_err(|error| output::refusal(error, &prepared.plane))
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        &self.0.borrow_owner().prepared
    }

    pub fn get(&self) -> &Solver<'_> {
        self.0.borrow_dependent()
    }

    pub fn with<R>(&mut self, work: impl FnOnce(&mut Solver<'_>) -> R) -> R {
        self.0.with_dependent_mut(|_, solver| work(solver))
    }

    /// There is none if it would take over `most_bytes`.
    pub fn copy(&mut self, most_bytes: usize) -> Option<CoreCopy> {
        self.with(|solver| {
            let (copy, words) = (solver.snapshot(), solver.changing_words());
            let bytes: usize = words.iter().map(|words| size_of_val(*words)).sum();
            (bytes <= most_bytes)
                .then(|| CoreCopy { solver: copy, words: words.map(|it| it.to_vec()) })
        })
    }

    /// Goes back to a copy of this same solver.
    pub fn rewind(&mut self, to: &CoreCopy) {
        self.with(|solver| {
            solver.rewind(&to.solver);
            let pairs = solver.changing_words().into_iter().zip(&to.words);
            pairs.for_each(|(words, kept)| words.copy_from_slice(kept));
        });
    }

    /// The design as it stands.
    pub fn solution(&self) -> Solution {
        let (solver, prepared) = (self.get(), self.prepared());
        let terminal = |core::Terminal { at, site, pinned, radius, surcharge, .. }| {
            let given = prepared.position_of(site);
            let position = given.unwrap_or_else(|| prepared.plane.inverse(at));
            Terminal { position, site, pinned, radius, surcharge }
        };
        let mut assigned = Vec::new();
        if solver.is_assigned() {
            assigned.resize(prepared.customers.len(), Some(0));
            solver.deliveries(|delivery| {
                if let Some(customer) = delivery.customer {
                    assigned[customer as usize] = Some(delivery.terminal);
                }
            });
        }
        let terminals = solver.terminals().map(terminal).collect();
        Solution { rule: solver.rule(), terminals, assigned, ..Solution::default() }
    }

    /// Replaces the design with `solution`.
    pub fn restore(&mut self, solution: &Solution) -> Result<(), EditError> {
        let terminals: Vec<_> =
            solution.terminals.iter().map(|it| self.prepared().core_terminal(it)).collect();
        let assigned: Option<Vec<u32>> = solution.assigned.iter().copied().collect();
        let assigned = assigned.ok_or(EditError::Invalid)?;
        self.with(|solver| solver.restore(solution.rule, &terminals, &assigned))
    }
}
