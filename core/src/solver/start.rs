//! Lays a solver out in its storage, and makes the estimate.

use super::layout::{fixed_words, guess, stage_words};
use super::results::Stage;
use super::state::Solver;
use crate::design::{Design, SurchargeScale};
use crate::disks::{DiskContext, Disks, place_disks};
use crate::error::Error;
use crate::estimate::estimate;
use crate::input::{Problem, check_input};
use crate::model::Model;
use crate::random::Random;
use crate::refine::{Refiner, Scale, Sizes};
use crate::settings::Settings;
use crate::storage::{Arena, Table};
use crate::workers::Alone;

impl<'a> Solver<'a> {
    /// Checks the problem, makes the estimate, and sets the disks down. It need not find `storage`
    /// cleared.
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
        let (smoother, hooks) = (problem.demand.smoother, problem.limits.hooks);
        let problem = &problem.instance();
        check_input(problem, settings)?;
        let fixed = fixed_words(problem, settings);
        let mut arena = Arena::new(storage);
        arena.require(0, fixed).map_err(|_| Error::Storage { words: guess(problem, settings) })?;
        // The model is large, so it is worked on where it lies and moved only once.
        let mut made = Model::new(problem, &mut arena);
        let model = made.as_mut().map_err(|error| *error)?;
        model.find_room(&mut arena)?;
        estimate(model, settings, smoother, &mut arena)?;
        let sizes = Sizes::new(problem, settings, Scale::of(model));
        let (persistent, scratch) = stage_words(problem, settings, &sizes);
        arena.require(fixed, Design::words(sizes.terminals) + persistent + scratch)?;
        let mut design = Design::new(&mut arena, sizes.terminals, SurchargeScale::new(model));
        let (persistent, scratch) = (arena.take(persistent), arena.take(scratch));
        let mut random = Random::new(settings.seed, 0);
        let on_lattice =
            place_disks(model, settings, &mut design, &mut Table::new(scratch), &mut random);
        let table = Table::new(&mut *persistent);
        let mut context =
            DiskContext { model, settings, design: &mut design, disks: table, workers: &Alone };
        let disks = Disks::new(&mut context, on_lattice);
        Ok(Self {
            model: *model,
            settings: *settings,
            sizes,
            design,
            persistent,
            scratch,
            workers: &Alone,
            random,
            stage: Stage::Disks,
            stop: None,
            steps: 0,
            disks,
            refiner: Refiner::default(),
            began: (0, 0.0),
            fell_short: false,
            assigned: false,
            priced: None,
            disk_design: None,
            hooks,
        })
    }
}
