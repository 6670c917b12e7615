//! The states that a search passes through, each leading to the next.
//!
//! A search cannot be copied, so a snapshot holds a state, and steps that were taken before are then
//! followed and not taken again. States that no snapshot holds are freed as the search goes.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::problem::SolverKeys;
use crate::stage::{Context, Incumbent, Pipeline};

pub(super) struct SearchState {
    pub best: Incumbent,
    next: Mutex<Next>,
}

#[derive(Default)]
enum Next {
    #[default]
    None,
    Pending(Pipeline),
    Taken(Result<Arc<SearchState>, EngineError>),
}

impl SearchState {
    /// Without a `pipeline` it is the last.
    pub fn new(best: Incumbent, pipeline: Option<Pipeline>) -> Arc<Self> {
        Arc::new(Self { best, next: Mutex::new(pipeline.map_or(Next::None, Next::Pending)) })
    }

    /// The state after one more step.
    pub fn next(
        self: &Arc<Self>,
        keys: SolverKeys,
        evaluator: &mut Evaluator,
    ) -> Result<Arc<Self>, EngineError> {
        let mut next = self.next.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = match std::mem::take(&mut *next) {
            Next::None => return Ok(Arc::clone(self)),
            Next::Taken(taken) => taken,
            Next::Pending(mut pipeline) => {
                let mut best = self.best.clone();
                let stepped = pipeline.step(&mut Context { keys, evaluator, best: &mut best });
                stepped.map(|stop| {
                    best.figures.stop = stop;
                    Self::new(best, stop.is_none().then_some(pipeline))
                })
            }
        };
        *next = Next::Taken(taken.clone());
        taken
    }
}

impl Drop for SearchState {
    /// Frees the later states in a loop, since there may be too many for recursion.
    fn drop(&mut self) {
        let take = |state: &mut Self| state.next.get_mut().map(std::mem::take).unwrap_or_default();
        let mut next = take(self);
        while let Next::Taken(Ok(state)) = next {
            next = Arc::into_inner(state).map_or(Next::None, |mut state| take(&mut state));
        }
    }
}
