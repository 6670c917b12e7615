//! Changes by hand, at any stage.
//!
//! While the disks move, they go on from the changed design. Later, an edit ends the run with the
//! design priced as it stands, and [`Solver::refine`] takes it up again.

use super::results::{Stage, Stop};
use super::state::{Priced, Search, Solver};
use crate::design::{Placed, Rule, Site, Siting};
use crate::disks::ideal_radius;
use crate::error::EditError;
use crate::geometry::Point;
use crate::settings::valid_k;

impl Solver<'_> {
    /// Sets k, and goes back to the disks from wherever the terminals stand.
    ///
    /// # Errors
    ///
    /// If `k` is not between 0.1 and 10⁷.
    pub fn set_k(&mut self, k: f64) -> Result<(), EditError> {
        if !valid_k(k) {
            return Err(EditError::Invalid);
        }
        self.disks.k = k;
        self.resume_disks();
        Ok(())
    }

    /// Lets k rise by itself, or holds it.
    pub fn set_auto_k(&mut self, rises: bool) {
        self.disks.auto_k = rises;
    }

    /// Moves a terminal to the nearest place to `to` where it may stand.
    ///
    /// # Errors
    ///
    /// If there is no such terminal, it is an existing one, or `to` is not finite.
    pub fn move_terminal(&mut self, index: u32, to: [f64; 2]) -> Result<(), EditError> {
        let before = self.changeable(index)?;
        let mut after = self.terminal_near(to, index)?;
        (after.surcharge_units, after.siting.pinned) =
            (before.surcharge_units, before.siting.pinned);
        self.design.set(index, after);
        self.edited();
        Ok(())
    }

    /// Opens a terminal at the nearest place to `at` where it may stand, and returns its index.
    ///
    /// # Errors
    ///
    /// If `at` is not finite, or there is no room: see [`Settings::spare_terminals`](crate::Settings).
    pub fn add_terminal(&mut self, at: [f64; 2]) -> Result<u32, EditError> {
        let index = self.design.count;
        let mut terminal = self.terminal_near(at, index)?;
        if index == self.design.room() {
            return Err(EditError::Full);
        }
        terminal.surcharge_units =
            self.design.get(self.pricing().partition.owner(terminal.at.exact()).0).surcharge_units;
        self.design.push(terminal);
        self.edited();
        Ok(index)
    }

    /// Closes a terminal. Those after it move down by one index.
    ///
    /// # Errors
    ///
    /// If there is no such terminal, it is an existing one, or it is the last.
    pub fn remove_terminal(&mut self, index: u32) -> Result<(), EditError> {
        self.changeable(index)?;
        if self.design.count == 1 {
            return Err(EditError::LastTerminal);
        }
        self.design.count -= 1;
        for later in index..self.design.count {
            self.design.set(later, self.design.get(later + 1));
        }
        self.edited();
        Ok(())
    }

    /// Holds a terminal open where it is, or releases it. A run goes on.
    ///
    /// # Errors
    ///
    /// If there is no such terminal, or it is an existing one.
    pub fn pin_terminal(&mut self, index: u32, pinned: bool) -> Result<(), EditError> {
        let mut terminal = self.changeable(index)?;
        if pinned && self.design.rule == Rule::Radius && terminal.siting.site == Site::Free {
            terminal = Placed {
                radius: terminal.radius,
                ..self.terminal_near(self.model.frame.to_caller(terminal.at.exact()), index)?
            };
        }
        let moved = terminal.at != self.design.get(index).at;
        terminal.siting.pinned = pinned;
        self.design.set(index, terminal);
        match self.stage {
            _ if moved => self.edited(),
            Stage::Disks | Stage::Partition => self.resume_disks(),
            // The design to fall back on must have the pin too.
            Stage::Refine => (self.search, self.closing) = (Search::None, false),
            Stage::Done => {}
        }
        Ok(())
    }

    /// Refines the design as it stands, whatever the stage and the method.
    pub fn refine(&mut self) {
        while matches!(self.stage, Stage::Disks | Stage::Partition) {
            self.partition_step();
        }
        (self.stage, self.stop, self.search, self.closing) =
            (Stage::Refine, None, Search::None, false);
    }

    fn changeable(&self, index: u32) -> Result<Placed, EditError> {
        match (index < self.design.count).then(|| self.design.get(index)) {
            None => Err(EditError::NoSuchTerminal),
            Some(Placed { siting: Siting { site: Site::Existing(_), .. }, .. }) => {
                Err(EditError::Existing)
            }
            Some(terminal) => Ok(terminal),
        }
    }

    fn terminal_near(&self, place: [f64; 2], mover: u32) -> Result<Placed, EditError> {
        let (model, at) = (&self.model, self.in_frame(place).ok_or(EditError::Invalid)?);
        let mut terminal = Placed { at: model.allowed_near(Point::round(at)), ..Placed::default() };
        if !model.problem.candidates().is_empty() {
            model.stand_on(
                &mut terminal,
                self.design.free_candidate(model, at, mover).ok_or(EditError::Full)?,
            );
        }
        terminal.radius = ideal_radius(model, terminal.at, self.disks.k);
        Ok(terminal)
    }

    fn edited(&mut self) {
        if matches!(self.stage, Stage::Disks | Stage::Partition) {
            return self.resume_disks();
        }
        (self.stage, self.stop, self.assigned, self.priced) =
            (Stage::Done, Some(Stop::Edited), false, Priced::NOT);
        self.design.reindex();
        if self.design.rule == Rule::Surcharge && self.model.rates.supplies() {
            self.price();
            self.update_surcharges();
        }
        self.price();
    }
}
