//! One open problem: what each order does to it, and the work between orders.

use std::sync::Arc;
use std::time::{Duration, Instant};

use catchment_files::open::Opened;

use super::pace::{FRAME, Motion};
use super::picture::Painter;
use super::session::Session;
use super::sweep::Sweeper;
use super::{Post, Wishes, files, scene};
use crate::failure::Failure;
use crate::screen::model::{Edit, Goal, Order, Report, Scene, Speed};

pub(super) struct Desk {
    session: Session,
    painter: Painter,
    sweeper: Sweeper,
    motion: Option<Motion>,
    edits_heard: u64,
    /// Making the estimate takes long enough to be worth a word.
    slow_to_start: bool,
    /// The screen has not been told of the latest change.
    changed: bool,
}

impl Desk {
    pub fn new(opened: Opened) -> Result<Self, Failure> {
        let began = Instant::now();
        let session = Session::new(opened)?;
        Ok(Self {
            slow_to_start: began.elapsed() > FRAME,
            painter: Painter::new(scene::of(&session.opened, &session.run)),
            session,
            sweeper: Sweeper::default(),
            motion: None,
            edits_heard: 0,
            changed: true,
        })
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.painter.scene
    }

    /// How long there is nothing to do; `None` is until the next order.
    pub fn rest(&self, wishes: &Wishes) -> Option<Duration> {
        if self.sweeper.is_working() {
            return Some(Duration::ZERO);
        }
        let step = self.motion.as_ref()?.rest(wishes.speed);
        Some(if self.changed && !wishes.undrawn { step.min(self.painter.rest()) } else { step })
    }

    pub fn obey(&mut self, order: Order, post: &mut Post) {
        self.changed = true;
        // Several steps back are taken as one, since each means running again from the start.
        if !matches!(order, Order::Back | Order::Undo | Order::Restart | Order::CountBy(_)) {
            self.catch_up(post);
        }
        if let Err(why) = self.carry_out(order, post) {
            post.tell(Report::Refused(why));
        }
    }

    fn carry_out(&mut self, order: Order, post: &mut Post) -> Result<(), String> {
        let (session, motion) = (&mut self.session, self.motion.take());
        match order {
            Order::RunOrPause if motion.is_some() => {}
            Order::RunOrPause => self.motion = Some(Motion::start(None, session)?),
            // These are taken at once, so that keys typed ahead lose no step.
            Order::Go(goal @ Goal::Steps(_)) => {
                let mut motion = Motion::start(Some(goal), session)?;
                while motion.advance(session, Speed::default(), &mut || false) {}
            }
            Order::Go(goal) => self.motion = Some(Motion::start(Some(goal), session)?),
            Order::Back => session.back()?,
            Order::Undo => session.undo()?,
            Order::Restart => session.restart(),
            Order::Seed(seed) => session.reseed(seed),
            Order::Count(count) => session.recount(count)?,
            Order::CountBy(more) => session.recount_by(more, &self.painter.scene.counts)?,
            Order::Adopt(count) => self.sweeper.adopt(count, session)?,
            Order::Edit(edit) => self.edit(edit, motion, post)?,
            Order::Sweep(counts) => self.sweeper.begin(counts, session, post),
            Order::EndSweep => self.sweeper.pause(),
            Order::Write(writing) => post.tell(files::write(session, writing)),
            Order::Close => {
                self.sweeper.pause();
                self.publish(&Wishes::default(), post);
                post.tell(Report::Closed);
            }
            Order::Open(_) | Order::Look(_) | Order::Drawn => {}
            Order::Speed(_) | Order::Examine(_) => {}
        }
        Ok(())
    }

    /// A change of k lets a run go on, and a change of a terminal pauses it.
    fn edit(&mut self, edit: Edit, motion: Option<Motion>, post: &mut Post) -> Result<(), String> {
        self.edits_heard += 1;
        let overtaken = |next: &Order| match (edit, next) {
            (Edit::Move(this, _), &Order::Edit(Edit::Move(that, _))) => this == that,
            _ => false,
        };
        if post.waiting.iter().find(|&order| *order != Order::Drawn).is_some_and(overtaken) {
            return Ok(());
        }
        self.session.edit(self.painter.as_meant(edit, &self.session.run))?;
        match edit {
            Edit::Add(_) => post.tell(Report::Added(self.session.run.solver().count() - 1)),
            Edit::Refine => self.motion = Motion::start(None, &self.session).ok(),
            Edit::ScaleK(_) | Edit::SwitchAutoK => self.motion = motion,
            Edit::Move(..) | Edit::Remove(_) | Edit::SwitchPin(_) => {}
        }
        Ok(())
    }

    /// Makes the run that going back, or starting again, has asked for.
    fn catch_up(&mut self, post: &Post) {
        if self.slow_to_start && self.session.is_behind() {
            post.tell(Report::Busy("Making the estimate again…".into()));
        }
        let mut told = Instant::now();
        let outcome = self.session.catch_up(&mut |share| {
            if told.elapsed() > 2 * FRAME {
                told = Instant::now();
                post.tell(Report::Busy(format!("Running again to there: {:.0}%", 100.0 * share)));
            }
        });
        if let Err(why) = outcome {
            post.tell(Report::Refused(why));
        }
    }

    /// Does about a frame's worth of work, and shows its result.
    pub fn work(&mut self, wishes: &mut Wishes, post: &mut Post) {
        self.catch_up(post);
        if let Some(motion) = &mut self.motion {
            let before = self.session.run.script().steps;
            let going = motion.advance(&mut self.session, wishes.speed, &mut || post.is_urgent());
            self.changed |= !going || self.session.run.script().steps != before;
            self.motion = self.motion.take().filter(|_| going);
        }
        if let Some(verdict) = self.session.take_verdict() {
            post.tell(verdict.map_or_else(Report::Refused, Report::Note));
        }
        let due = self.motion.is_none() || (!wishes.undrawn && self.painter.rest().is_zero());
        if due && (self.changed || self.painter.falls_short_of(wishes)) {
            self.publish(wishes, post);
            wishes.undrawn = true;
        }
        self.sweeper.advance(post);
    }

    fn publish(&mut self, wishes: &Wishes, post: &Post) {
        let mut snapshot = self.painter.paint(&mut self.session, wishes, self.motion.is_some());
        (snapshot.edits_heard, self.changed) = (self.edits_heard, false);
        post.tell(Report::Snapshot(Box::new(snapshot)));
    }
}
