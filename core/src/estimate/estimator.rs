//! Makes the estimate in bounded steps.

use super::fit::Fit;
use super::integrals::Integrals;
use super::smooth::{Smoother, Smoothing};
use crate::error::Error;
use crate::features::CUSTOMERS;
use crate::model::{Cursor, Model};
use crate::storage::{Arena, View};

enum Phase<'a> {
    /// Looks for a place where a terminal may stand, on a grid of this many tiles across.
    Room(u32),
    /// Totals a density. The first total only sets the tolerance with which the second is found.
    Total(Integrals, bool),
    Fit(Fit),
    Smooth(Smoothing<'a>),
    Integrate(Integrals),
}

pub(crate) struct Estimator<'a> {
    phase: Phase<'a>,
    smoother: Option<Smoother>,
}

impl<'a> Estimator<'a> {
    #[inline(always)]
    pub fn new(smoother: Option<Smoother>) -> Self {
        Self { phase: Phase::Room(2), smoother }
    }

    /// Takes one step, and says whether the model now has its estimate, ideal and count.
    #[inline(never)]
    pub fn step(
        &mut self,
        model: &mut Model<'a>,
        cursor: &mut Cursor,
        arena: &mut Arena<'a>,
    ) -> Result<bool, Error> {
        let smoother = self.smoother.filter(|_| CUSTOMERS);
        match &mut self.phase {
            Phase::Room(across) => match model.find_room((*across).into(), cursor) {
                None => {}
                Some(false) if *across < 128 => *across *= 8,
                Some(false) => return Err(Error::NoRoom),
                Some(true) => {
                    cursor.rewind();
                    self.phase = match smoother {
                        Some(_) => Phase::Smooth(Smoothing::default()),
                        None => Phase::Total(Integrals::EMPTY, false),
                    };
                }
            },
            Phase::Total(integrals, second) => {
                if integrals.total_density(model, cursor)?
                    && (core::mem::replace(second, true) || model.flat)
                {
                    self.phase = Phase::Fit(Fit::default());
                }
            }
            Phase::Fit(fit) => {
                if fit.step(model, View::default(), cursor) {
                    self.phase = Phase::Integrate(Integrals::EMPTY);
                }
            }
            Phase::Smooth(smoothing) => {
                if let Some(smooth) = smoother
                    && smooth(smoothing, model, cursor, arena)?
                {
                    self.phase = Phase::Integrate(Integrals::EMPTY);
                }
            }
            Phase::Integrate(integrals) => return integrals.estimate(model, cursor),
        }
        Ok(false)
    }
}
