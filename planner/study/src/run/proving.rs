//! The steps after a run's end that prove a bound where terminals may stand anywhere. They change
//! neither the design nor its digest.

use std::sync::Arc;

use crate::bounding::Bounding;
use crate::engine::Run;
use crate::error::EngineError;
use crate::figures::{BoundSearch, Figures};

impl Run {
    /// Takes a step of the proof, if `solver.bound` asks for one and the run has ended without one.
    /// Returns whether there are more.
    pub fn step_bound(&mut self) -> bool {
        if self.bounding.is_none() && self.keys.bound && self.status().stop.is_some() {
            let Figures { bound, bound_search, .. } = self.figures();
            if bound.is_none() || bound_search.is_some_and(|search| !search.finished) {
                self.begin_bound();
            }
        } else if let Some(Ok(bounding)) = &mut self.bounding {
            bounding.step();
        }
        self.bound_progress().is_some()
    }

    /// Steps the proof to its end. It asks `go_on` before every step; if that says no, it keeps the
    /// best bound so far and returns `false`.
    pub fn prove(&mut self, go_on: &mut impl FnMut(&Self) -> bool) -> bool {
        while self.step_bound() {
            if !go_on(self) {
                self.interrupt_bound();
                return false;
            }
        }
        true
    }

    fn begin_bound(&mut self) {
        // A replay starts from the design as it is derived, and must get the same bits.
        let carried = self.place.carried.clone();
        if self.derive_stored().is_ok() {
            self.place.carried = carried;
        }
        let (prepared, cost_error) = (Arc::clone(self.prepared()), self.cost_error());
        let keys = self.keys;
        self.bounding = Some(Bounding::new(prepared, &self.evaluate(), cost_error, keys));
    }

    fn interrupt_bound(&mut self) {
        self.bounding.iter_mut().flatten().for_each(Bounding::interrupt);
    }

    /// Takes as many steps as a saved proof took.
    pub(super) fn prove_again(&mut self, saved: &BoundSearch, watch: &mut impl FnMut(&Self)) {
        self.begin_bound();
        for _ in 0..saved.steps {
            watch(self);
            if !self.step_bound() {
                break;
            }
        }
        self.interrupt_bound();
    }

    /// Asks for a proof when the run has ended, or stops one that is going on.
    pub fn ask_for_bound(&mut self, wanted: bool) {
        self.keys.bound = wanted;
        self.interrupt_bound();
        self.bounding.take_if(|it| wanted && !it.as_ref().is_ok_and(|it| it.record().finished));
    }

    /// The share of the proof that is done, while it is going on.
    pub fn bound_progress(&self) -> Option<f64> {
        self.bounding.as_ref()?.as_ref().ok()?.progress()
    }

    /// A run that holds the cheaper design that the proof has found, with the same bound.
    pub fn cheaper(&self) -> Result<Option<Self>, EngineError> {
        let Figures { bound, bound_search, .. } = self.figures();
        let Some(cheaper) = bound_search.and_then(|search| search.cheaper) else { return Ok(None) };
        let mut run = Self::holding(self.prepared(), self.keys, cheaper.design)?;
        run.place.carried = Some(Figures { bound, ..run.figures() });
        Ok(Some(run))
    }
}
