//! When the steps of a run are taken. The clock decides only when, so it changes no design.

use std::time::{Duration, Instant};

use catchment_study::engine::Stage;

use crate::screen::model::{Goal, Speed};
use catchment_study::run::Session;

/// The least time between two snapshots of a run.
pub(super) const FRAME: Duration = Duration::from_millis(50);
/// The pause between stages, in which a viewer sees how the first has ended.
const HOLD: Duration = Duration::from_millis(900);

/// A run that is going on: as fast as it can to a goal, or else at a pace that can be watched.
pub(super) struct Motion {
    goal: Option<Goal>,
    stage: Stage,
    /// The steps taken in this stage.
    taken: u32,
    /// When the next step is due, at the normal speed, after `since`.
    wait: Duration,
    since: Instant,
}

impl Motion {
    pub fn start(goal: Option<Goal>, session: &Session) -> Result<Self, String> {
        if session.has_ended() {
            return Err("The run has ended. r refines this design, and R starts again.".into());
        }
        let stage = session.run.status().stage;
        Ok(Self { goal, stage, taken: 0, wait: Duration::ZERO, since: Instant::now() })
    }

    /// The time until there is a step to take.
    pub fn rest(&self, speed: Speed) -> Duration {
        match self.goal {
            Some(_) => Duration::ZERO,
            None => self.due(speed).saturating_duration_since(Instant::now()),
        }
    }

    fn due(&self, speed: Speed) -> Instant {
        self.since + self.wait.div_f64(speed.factor())
    }

    /// Takes the steps that are due, for at most a frame. Returns whether there will be more.
    /// A run that hurries to a goal has few frames, so it asks for a `sample` now and then.
    pub fn advance(
        &mut self,
        session: &mut Session,
        speed: Speed,
        interrupted: &mut impl FnMut() -> bool,
        sample: &mut impl FnMut(&mut Session),
    ) -> bool {
        let began = Instant::now();
        while self.rest(speed).is_zero() {
            if !session.advance() || self.arrives(session, speed) {
                return false;
            }
            // Most happens in a stage's first steps, so the gaps grow: eight samples to a doubling.
            let gap = 1 << self.taken.max(8).ilog2() >> 3;
            if matches!(self.goal, Some(Goal::End | Goal::EndOfStage))
                && self.taken.is_multiple_of(gap)
            {
                sample(session);
            }
            if began.elapsed() > FRAME || interrupted() {
                break;
            }
        }
        true
    }

    /// Counts a step, and says whether it was the last that was asked for.
    fn arrives(&mut self, session: &Session, speed: Speed) -> bool {
        let status = session.run.status();
        let new_stage = status.stage != self.stage;
        (self.stage, self.taken) = (status.stage, if new_stage { 0 } else { self.taken + 1 });
        // A stage may take ten steps or ten thousand, and most happens in the first, so the pace
        // quickens. With k held there may be no end to hurry to.
        let held = status.stage == Stage::Disks && status.motion.is_some_and(|it| !it.auto_k);
        let rate = 12.0 + 0.6 * f64::from(if held { self.taken.min(80) } else { self.taken });
        let late = Instant::now().checked_sub(2 * FRAME).unwrap_or(self.since);
        self.since = if self.goal.is_some() { late } else { self.due(speed).max(late) };
        self.wait = if new_stage { HOLD } else { Duration::from_secs_f64(1.0 / rate) };
        match &mut self.goal {
            Some(Goal::Steps(left)) => {
                *left -= 1;
                *left == 0 || new_stage
            }
            Some(Goal::EndOfStage) => new_stage,
            Some(Goal::End) | None => false,
        }
    }
}
