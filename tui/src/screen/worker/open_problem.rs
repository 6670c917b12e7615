//! One open problem: what each request does to it, and the work between requests.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use catchment_files::open::Opened;
use catchment_files::read::BASE;
use catchment_geo::Position;
use catchment_study::engine::Action;
use catchment_study::run::{Playback, Run, Session};

use super::alternatives::Alternatives;
use super::channels::{Channels, ViewOptions};
use super::pace::{FRAME, Motion};
use super::snapshots::SnapshotMaker;
use super::sweep::Sweeper;
use super::{files, proof, scene};
use crate::failure::Failure;
use crate::screen::model::{Edit, Goal, Report, Request, Scene, Speed};

/// Opens an input or an example, or one of its scenarios. It is called on the worker's thread.
pub(crate) type Opener = dyn Fn(&Path, Option<&str>) -> Result<Opened, Failure> + Send + Sync;

/// An error is shown to the user as it is.
type Outcome = Result<(), Box<dyn std::error::Error>>;

pub(super) struct OpenProblem {
    opened: Opened,
    input: PathBuf,
    /// Its place among the base and the scenarios.
    scenario: usize,
    session: Session,
    alternatives: Alternatives,
    /// In the plane: where terminals stood before the last ban, or switch of scenario or alternative.
    before: Vec<Position>,
    snapshots: SnapshotMaker,
    sweeper: Sweeper,
    motion: Option<Motion>,
    /// The run has just ended, or its proof is going on. An edit alone starts no proof.
    proving: bool,
    edits_heard: u64,
    /// Making the estimate takes long enough to be worth a word.
    slow_to_start: bool,
    /// The screen has not been told of the latest change.
    changed: bool,
}

impl OpenProblem {
    pub fn new(opened: Opened, input: &Path) -> Result<Self, Failure> {
        let began = Instant::now();
        let session = Session::new(&opened.prepared, opened.keys, opened.saved.as_ref())
            .map_err(|error| opened.cannot_solve(&error))?;
        Ok(Self {
            slow_to_start: began.elapsed() > FRAME,
            snapshots: SnapshotMaker::new(scene::of(&opened, &session.run)),
            opened,
            input: input.to_owned(),
            scenario: 0,
            session,
            alternatives: Alternatives::default(),
            before: Vec::new(),
            sweeper: Sweeper::default(),
            motion: None,
            proving: true,
            edits_heard: 0,
            changed: true,
        })
    }

    /// The next scenario, on its way to a design. The screen is told of it.
    pub fn next_scenario(
        &mut self,
        open: &Opener,
        channels: &Channels,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let others =
            self.opened.scenarios.iter().map(|it| it.0.as_str()).filter(|&name| name != BASE);
        let names: Vec<&str> = [BASE].into_iter().chain(others).collect();
        if names.len() == 1 {
            return Err("This input has no scenarios.".into());
        }
        if self.session.unsaved().is_some() {
            return Err(
                "Save your edits with s, or undo them, before you leave this scenario.".into()
            );
        }
        let scenario = (self.scenario + 1) % names.len();
        let mut opened = open(&self.input, Some(names[scenario]))?;
        opened.prepared =
            opened.prepared.with(|it| it.name = format!("{}: {}", it.name, names[scenario]))?;
        let mut next = Self { scenario, ..Self::new(opened, &self.input)? };
        let terminals = self.session.run.solution().terminals;
        next.before =
            terminals.iter().map(|it| next.opened.prepared.plane.forward(it.position)).collect();
        next.motion = Motion::start(Some(Goal::End), &next.session).ok();
        channels.tell(Report::Opened(self.input.clone(), Ok(Arc::clone(next.scene()))));
        Ok(next)
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.snapshots.scene
    }

    /// How long there is nothing to do; `None` is until the next request.
    pub fn rest(&self, options: &ViewOptions) -> Option<Duration> {
        if self.sweeper.is_working() || self.proving {
            return Some(Duration::ZERO);
        }
        let step = self.motion.as_ref()?.rest(options.speed);
        Some(if self.changed && !options.undrawn { step.min(self.snapshots.rest()) } else { step })
    }

    pub fn handle(&mut self, request: Request, channels: &mut Channels) {
        self.changed = true;
        // Several steps back are taken as one, since each means taking some steps again.
        if !matches!(
            request,
            Request::Back | Request::Undo | Request::Restart | Request::CountBy(_)
        ) {
            self.catch_up(channels);
        }
        if let Err(why) = self.carry_out(request, channels) {
            channels.tell(Report::Refused(why.to_string()));
        }
    }

    fn carry_out(&mut self, request: Request, channels: &mut Channels) -> Outcome {
        let (session, motion) = (&mut self.session, self.motion.take());
        match request {
            Request::Ban(_) | Request::NextAlternative => {
                self.before = session.run.markers().iter().map(|it| it.at).collect();
            }
            Request::Edit(_) | Request::Undo | Request::Restart | Request::Adopt(_) => {
                self.before.clear()
            }
            _ => {}
        }
        match request {
            Request::Ban(terminal) => {
                session.ban(terminal)?;
                session.catch_up(&mut |_| ())?;
                self.motion = Some(Motion::start(Some(Goal::End), session)?);
            }
            Request::NextAlternative => {
                let note = self.alternatives.next(session, channels)?;
                channels.tell(Report::Note(note));
            }
            Request::RunOrPause if motion.is_some() => {}
            Request::RunOrPause => self.motion = Some(Motion::start(None, session)?),
            // These are taken at once, so that keys typed ahead lose no step.
            Request::Go(goal @ Goal::Steps(_)) => {
                let mut motion = Motion::start(Some(goal), session)?;
                while motion.advance(session, Speed::default(), &mut || false, &mut |_| ()) {}
            }
            Request::Go(goal) => self.motion = Some(Motion::start(Some(goal), session)?),
            Request::Back => session.back()?,
            Request::Undo => session.undo()?,
            Request::Restart => session.restart(),
            Request::Seed(seed) => session.reseed(seed),
            Request::Count(count) => session.recount(count)?,
            Request::CountBy(more) => session.recount_by(more, &self.snapshots.scene.counts)?,
            Request::Adopt(count) => {
                self.proving = self.sweeper.adopt(count, session).map(|()| true)?
            }
            Request::TakeCheaper => self.proving = proof::take_cheaper(session).map(|()| true)?,
            Request::Bound => self.switch_proof(channels)?,
            Request::Edit(edit) => self.edit(edit, motion, channels)?,
            Request::Sweep(counts) => self.sweeper.begin(counts, session, channels),
            Request::EndSweep => self.sweeper.pause(),
            Request::Write(writing) => channels.tell(files::write(&self.opened, session, writing)),
            Request::Close => {
                self.proving = false;
                self.sweeper.pause();
                self.publish(&ViewOptions::default(), channels);
                channels.tell(Report::Closed);
            }
            Request::Open(_) | Request::NextScenario | Request::Look(_) | Request::Drawn => {}
            Request::Speed(_) | Request::Examine(_) => {}
        }
        Ok(())
    }

    fn switch_proof(&mut self, channels: &Channels) -> Outcome {
        let run = &mut self.session.run;
        run.ask_for_bound(run.bound_progress().is_none());
        if !self.session.has_ended() {
            self.motion = Some(Motion::start(Some(Goal::End), &self.session)?);
        } else if self.session.run.step_bound() {
            self.proving = true;
        } else {
            self.session.revision += 1;
            channels.tell(proof::outcome(&mut self.session.run));
        }
        Ok(())
    }

    /// A change of k lets a run go on, and a change of a terminal pauses it.
    fn edit(&mut self, edit: Edit, motion: Option<Motion>, channels: &mut Channels) -> Outcome {
        (self.edits_heard, self.proving) = (self.edits_heard + 1, false);
        let overtaken = |next: &Request| match (edit, next) {
            (Edit::Move(this, _), &Request::Edit(Edit::Move(that, _))) => this == that,
            _ => false,
        };
        if channels
            .waiting
            .iter()
            .find(|&request| *request != Request::Drawn)
            .is_some_and(overtaken)
        {
            return Ok(());
        }
        let run = &self.session.run;
        self.session.act(action_for(self.snapshots.as_meant(edit, run), run))?;
        match edit {
            Edit::Add(_) => channels.tell(Report::Added(self.session.run.status().terminals - 1)),
            Edit::Refine => self.motion = Motion::start(None, &self.session).ok(),
            Edit::ScaleK(_) | Edit::SwitchAutoK => self.motion = motion,
            Edit::Move(..) | Edit::Remove(_) | Edit::SwitchPin(_) => {}
        }
        Ok(())
    }

    /// Makes the run that going back, or starting again, has asked for.
    fn catch_up(&mut self, channels: &Channels) {
        if self.slow_to_start && self.session.is_behind() {
            channels.tell(Report::Busy("Making the estimate again…".into()));
        }
        let mut told = Instant::now();
        let outcome = self.session.catch_up(&mut |share| {
            if told.elapsed() > 2 * FRAME {
                told = Instant::now();
                channels
                    .tell(Report::Busy(format!("Running again to there: {:.0}%", 100.0 * share)));
            }
        });
        if let Err(why) = outcome {
            channels.tell(Report::Refused(why.to_string()));
        }
    }

    /// Does about a frame's worth of work, and shows its result.
    pub fn work(&mut self, options: &mut ViewOptions, channels: &mut Channels) {
        self.catch_up(channels);
        if let Some(motion) = &mut self.motion {
            let before = self.session.run.script().steps;
            let (urgent, snapshots) = (&mut || channels.is_urgent(), &mut self.snapshots);
            let sample = &mut |session: &mut Session| snapshots.sample(&mut session.run);
            let going = motion.advance(&mut self.session, options.speed, urgent, sample);
            self.changed |= !going || self.session.run.script().steps != before;
            self.motion = self.motion.take().filter(|_| going);
            self.proving = !going;
        } else if self.proving {
            let was_going = self.session.run.bound_progress().is_some();
            self.proving = self.session.has_ended() && proof::advance(&mut self.session, channels);
            self.changed |= was_going || self.proving || self.session.run.keys().bound;
        }
        match self.session.take_playback() {
            Some(Playback::Matches) => channels.tell(Report::Note(format!(
                "The saved run has played to its end, and matches: digest {}.",
                self.session.run.digest()
            ))),
            Some(Playback::Differs) => channels.tell(Report::Refused(
                "This is not the design that was saved; `catchment replay` says more.".into(),
            )),
            Some(Playback::Fails(why)) => {
                channels.tell(Report::Refused(format!("The search fails: {why}.")))
            }
            None => {}
        }
        let is_still = self.motion.is_none() && self.session.run.bound_progress().is_none();
        let due = is_still || (!options.undrawn && self.snapshots.rest().is_zero());
        if due && (self.changed || self.snapshots.falls_short_of(options)) {
            self.publish(options, channels);
            options.undrawn = true;
        }
        self.sweeper.advance(channels);
    }

    fn publish(&mut self, options: &ViewOptions, channels: &Channels) {
        let mut snapshot = self.snapshots.take(&mut self.session, options, self.motion.is_some());
        (snapshot.edits_heard, self.changed) = (self.edits_heard, false);
        snapshot.before.clone_from(&self.before);
        channels.tell(Report::Snapshot(Box::new(snapshot)));
    }
}

fn action_for(edit: Edit, run: &Run) -> Action {
    let (motion, plane) = (run.status().motion, &run.prepared().plane);
    match edit {
        Edit::ScaleK(factor) => Action::SetK { k: motion.map_or(1.0, |it| it.k) * factor },
        Edit::SwitchAutoK => Action::AutoK { on: motion.is_none_or(|it| !it.auto_k) },
        Edit::Move(terminal, to) => Action::Move { terminal, to: plane.inverse(to) },
        Edit::Add(at) => Action::Add { at: plane.inverse(at) },
        Edit::Remove(terminal) => Action::Remove { terminal },
        Edit::SwitchPin(terminal) => {
            let pinned = run.markers().get(terminal as usize).is_some_and(|it| !it.pinned);
            Action::Pin { terminal, pinned }
        }
        Edit::Refine => Action::Refine,
    }
}
