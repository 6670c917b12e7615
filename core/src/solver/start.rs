//! Lays a solver out in its storage, makes the estimate and sets the disks down, in steps.

use super::layout::{fixed_words, guess, stage_words};
use super::state::Solver;
use crate::design::{Design, SurchargeScale};
use crate::disks::{Disks, Placing};
use crate::error::Error;
use crate::estimate::{Estimator, Smoother};
use crate::input::{Problem, check_input};
use crate::model::Cursor;
use crate::refine::{Scale, Sizes};
use crate::settings::Settings;
use crate::storage::{Arena, Table};

enum Phase<'a> {
    Check(Option<Smoother>),
    Estimate(Estimator<'a>),
    Place(Placing),
    Ready,
    Refused(Error),
}

/// A [`Solver`] that is being made, one bounded step at a time, for a caller that cannot wait for
/// [`Solver::new`]. It gives the same solver, and needs less stack, since that never moves.
///
/// ```
/// use catchment_core::{Demand, Problem, Region, Settings, Start, Storage};
///
/// let field = Region::polygon(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]);
/// let problem = Problem::new(field, Demand::density(&1.0)).with_terminals(4);
/// let mut settings = Settings::new(1);
/// settings.frugal = true;
///
/// let mut storage = Storage::<256>::new();
/// let mut start = Start::new(&problem, &settings, storage.words());
/// let solver = loop {
///     if let Some(solver) = start.step()? {
///         break solver;
///     }
///     // Feed the watchdog.
/// };
/// while solver.step().is_none() {}
/// assert_eq!(solver.count(), 4);
/// # Ok::<(), catchment_core::Error>(())
/// ```
pub struct Start<'a> {
    /// Until it is laid out, its scratch is all the storage that is left.
    solver: Solver<'a>,
    phase: Phase<'a>,
    cursor: Cursor,
}

impl<'a> Start<'a> {
    /// Does no work yet. It need not find `storage` cleared.
    #[inline(never)]
    pub fn new(problem: &Problem<'a>, settings: &Settings, storage: &'a mut [u32]) -> Self {
        Self {
            solver: Solver::blank(problem, settings, storage),
            phase: Phase::Check(problem.demand.smoother),
            cursor: Cursor::STEPPED,
        }
    }

    /// Takes one step, and lends the solver once it is made. Further calls lend it again.
    ///
    /// # Errors
    ///
    /// As [`Solver::new`]. Further calls give the same error.
    #[inline]
    pub fn step(&mut self) -> Result<Option<&mut Solver<'a>>, Error> {
        self.advance();
        match self.phase {
            Phase::Refused(error) => Err(error),
            _ => Ok(self.solver()),
        }
    }

    /// The solver, once it is made.
    #[inline]
    pub fn solver(&mut self) -> Option<&mut Solver<'a>> {
        matches!(self.phase, Phase::Ready).then_some(&mut self.solver)
    }

    /// Takes the steps that are left, and gives up the solver.
    ///
    /// # Errors
    ///
    /// As [`Solver::new`].
    #[inline(always)]
    pub fn finish(mut self) -> Result<Solver<'a>, Error> {
        self.cursor.hurry();
        while self.step()?.is_none() {}
        Ok(self.solver)
    }

    #[inline(never)]
    fn advance(&mut self) {
        if let Err(error) = self.try_advance() {
            self.phase = Phase::Refused(error);
        }
    }

    #[inline(always)]
    fn try_advance(&mut self) -> Result<(), Error> {
        let (solver, cursor) = (&mut self.solver, &mut self.cursor);
        match &mut self.phase {
            &mut Phase::Check(smoother) => {
                solver.index()?;
                self.phase = Phase::Estimate(Estimator::new(smoother));
            }
            Phase::Estimate(estimator) => {
                let mut arena = Arena::new(core::mem::take(&mut solver.scratch));
                let done = estimator.step(&mut solver.model, cursor, &mut arena)?;
                solver.scratch = arena.rest();
                if done {
                    solver.lay_out()?;
                    self.phase = Phase::Place(Placing::default());
                }
            }
            Phase::Place(placing) => {
                let scratch = core::mem::take(&mut solver.scratch);
                let done = solver.with_disks(|disks, context, random| {
                    let done =
                        placing.step(context, &mut Table::new(&mut *scratch), cursor, random);
                    if done {
                        *disks = Disks::new(context, placing.on_lattice);
                    }
                    done
                });
                solver.scratch = scratch;
                if done {
                    self.phase = Phase::Ready;
                }
            }
            Phase::Ready | Phase::Refused(_) => {}
        }
        Ok(())
    }
}

impl<'a> Solver<'a> {
    /// Checks the problem, makes the estimate, and sets the disks down. It need not find `storage`
    /// cleared. [`Start`] does the same in bounded steps.
    ///
    /// # Errors
    ///
    /// If the problem has no best design, or `storage` is too small: see [`words_needed`](crate::words_needed).
    #[inline(never)]
    pub fn new(
        problem: &Problem<'a>,
        settings: &Settings,
        storage: &'a mut [u32],
    ) -> Result<Self, Error> {
        Start::new(problem, settings, storage).finish()
    }

    /// Checks the problem, and indexes it.
    #[inline(never)]
    fn index(&mut self) -> Result<(), Error> {
        let (problem, settings) = (&self.model.problem, &self.settings);
        check_input(problem, settings)?;
        if (self.scratch.len() as u64) < fixed_words(problem, settings) {
            return Err(Error::Storage { words: guess(problem, settings) });
        }
        let mut arena = Arena::new(core::mem::take(&mut self.scratch));
        self.model.index(&mut arena)?;
        self.model.mark_usable(&mut arena)?;
        self.scratch = arena.rest();
        Ok(())
    }

    /// Divides the rest of the storage, now that the estimate gives the sizes.
    #[inline(never)]
    fn lay_out(&mut self) -> Result<(), Error> {
        let (model, settings) = (&self.model, &self.settings);
        self.sizes = Sizes::new(&model.problem, settings, Scale::of(model));
        let (room, frugal) = (self.sizes.terminals, model.frugal());
        let (persistent, scratch) = stage_words(&model.problem, settings, &self.sizes);
        let wanted = Design::words(room, frugal) + persistent + scratch;
        if (self.scratch.len() as u64) < wanted {
            return Err(Error::Storage { words: fixed_words(&model.problem, settings) + wanted });
        }
        let mut arena = Arena::new(core::mem::take(&mut self.scratch));
        self.design = Design::new(&mut arena, room, frugal, SurchargeScale::new(model));
        (self.persistent, self.scratch) = (arena.take(persistent), arena.take(scratch));
        Ok(())
    }
}
