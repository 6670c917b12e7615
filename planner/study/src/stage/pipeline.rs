//! Stages, and a list of them that is itself one.

use std::collections::VecDeque;

use super::incumbent::Context;
use crate::error::EngineError;
use crate::figures::Stop;

pub(crate) trait Stage: Send {
    /// Does a bounded piece of work on `context.best`.
    fn step(&mut self, context: &mut Context<'_>) -> Stepped;
}

pub(crate) type Stepped = Result<Outcome, EngineError>;

pub(crate) enum Outcome {
    Going,
    /// This stage goes on in its place.
    Then(Box<dyn Stage>),
    Ended(Stop),
    /// It had nothing to do.
    Skipped,
    /// No later stage has anything to do.
    Final,
}

impl Outcome {
    pub fn then(stage: impl Stage + 'static) -> Self {
        Self::Then(Box::new(stage))
    }
}

pub(crate) struct Pipeline {
    stages: VecDeque<Box<dyn Stage>>,
    /// Why the last stage that did anything ended.
    stop: Stop,
}

impl Pipeline {
    /// `stop` says why the search before it ended.
    pub fn new(stages: impl IntoIterator<Item = Box<dyn Stage>>, stop: Stop) -> Self {
        Self { stages: stages.into_iter().collect(), stop }
    }

    /// Takes a step of the first stage, and returns why the last has ended if it has.
    pub fn step(&mut self, context: &mut Context<'_>) -> Result<Option<Stop>, EngineError> {
        if let Some(mut stage) = self.stages.pop_front() {
            match stage.step(context)? {
                Outcome::Going => self.stages.push_front(stage),
                Outcome::Then(next) => self.stages.push_front(next),
                Outcome::Ended(stop) => self.stop = stop,
                Outcome::Skipped => {}
                Outcome::Final => self.stages.clear(),
            }
        }
        Ok(self.stages.is_empty().then_some(self.stop))
    }
}
