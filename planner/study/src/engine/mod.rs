//! Drives the core: from a resolved problem to a solver that the program owns.

mod error;
mod prepared;
mod workers;

use std::sync::Arc;

use catchment_core::{Error, Settings, Solver, StepRule, words_needed};
use self_cell::{MutBorrow, self_cell};

use crate::problem::{Method, Rule, SolverKeys};

pub use error::EngineError;
pub use prepared::Prepared;
pub use workers::{in_pool, set_threads};

/// Room for terminals added by hand.
const SPARE_TERMINALS: u32 = 256;

struct Lender {
    prepared: Arc<Prepared>,
    storage: MutBorrow<Vec<u32>>,
}

self_cell!(
    struct Owned {
        owner: Lender,
        #[covariant]
        dependent: Solver,
    }
);

/// A solver, with its problem and its storage.
pub struct Engine(Owned);

impl Engine {
    /// Makes the estimate and sets the disks down, with room for `extra_terminals` more than usual.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: &SolverKeys,
        extra_terminals: u32,
    ) -> Result<Self, EngineError> {
        let mut settings = settings(keys);
        settings.spare_terminals = SPARE_TERMINALS.max(extra_terminals.min(10_000));
        let explain = |error| EngineError::new(error, prepared);
        let words = words_needed(&prepared.core_problem(), &settings).map_err(explain)?;
        match Self::with_storage(prepared, &settings, words) {
            Err(Error::Storage { words, .. }) => {
                Self::with_storage(prepared, &settings, words as usize)
            }
            other => other,
        }
        .map_err(explain)
    }

    fn with_storage(
        prepared: &Arc<Prepared>,
        settings: &Settings,
        words: usize,
    ) -> Result<Self, Error> {
        // Zeroed pages take no memory until they are touched, and most never are.
        let lender =
            Lender { prepared: Arc::clone(prepared), storage: MutBorrow::new(vec![0; words]) };
        let owned = Owned::try_new(lender, |lender| {
            let mut solver = Solver::new(
                &lender.prepared.core_problem(),
                settings,
                lender.storage.borrow_mut(),
            )?;
            solver.set_workers(&workers::Host);
            Ok(solver)
        });
        owned.map(Self)
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        &self.0.borrow_owner().prepared
    }

    /// The solver, whose places are in the plane.
    pub fn solver(&self) -> &Solver<'_> {
        self.0.borrow_dependent()
    }

    pub fn with_solver<R>(&mut self, work: impl FnOnce(&mut Solver<'_>) -> R) -> R {
        self.0.with_dependent_mut(|_, solver| work(solver))
    }
}

fn settings(keys: &SolverKeys) -> Settings {
    let mut settings = Settings::default();
    settings.seed = keys.seed.unwrap_or(settings.seed);
    settings.effort = keys.effort.unwrap_or(settings.effort);
    settings.method = match keys.method.unwrap_or_default() {
        Method::Refined => catchment_core::Method::Refined,
        Method::Paper => catchment_core::Method::Paper,
    };
    settings.rule = keys.rule.map(|rule| match rule {
        Rule::Adaptive => StepRule::Adaptive,
        Rule::Constant => StepRule::Constant,
        Rule::Decreasing => StepRule::Decreasing,
    });
    (settings.k, settings.delta_k, settings.step) = (keys.k, keys.delta_k, keys.step);
    (settings.tolerance, settings.perturbation) = (keys.tolerance, keys.perturbation);
    settings
}
