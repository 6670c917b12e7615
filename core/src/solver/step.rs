//! Steps a solver through its stages.

use super::results::{Stage, Stop};
use super::state::Solver;

impl Solver<'_> {
    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Option<Stop> {
        if self.stage == Stage::Refine {
            self.steps += 1;
            if self.model.frugal() { self.frugal_step() } else { self.refine_step() }
        } else {
            self.step_paper();
        }
        self.stop
    }

    /// As [`Self::step`], but ends with the disk design, whatever the method. A program that calls
    /// only this does not link the refinement.
    pub fn step_paper(&mut self) -> Option<Stop> {
        match self.stage {
            Stage::Disks => self.disk_step(),
            Stage::Partition => self.partition_step(),
            Stage::Refine => return Some(self.disk_stop()),
            Stage::Done => return self.stop,
        }
        self.steps += 1;
        (self.stage == Stage::Refine).then(|| self.disk_stop()).or(self.stop)
    }

    /// Steps to the end.
    pub fn run(&mut self) -> Stop {
        loop {
            if let Some(stop) = self.step() {
                return stop;
            }
        }
    }
}
