//! Makes snapshots, and keeps them from taking most of the solver's time.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use catchment_study::answer::{Gap, ObjectiveValue};
use catchment_study::engine::{Marker, Stage};
use catchment_study::problem::Model;
use catchment_study::run::{Run, SavedRun, Session};

use super::channels::ViewOptions;
use super::pace::FRAME;
use super::{areas, price};
use crate::screen::model::{Areas, COLOURS, Edit, Priced, Sample, Scene, Snapshot, View};

/// The chart is thinned when it has this many points.
const MOST_SAMPLES: usize = 600;
/// Samples take a fifth of the time, but may run this far ahead of that, so a short run has them all.
const SAMPLING_GRACE: Duration = Duration::from_secs(2);

/// The session's revision and its steps, which together say whether a design has changed.
type Moment = (u64, u64);

pub(super) struct SnapshotMaker {
    pub scene: Arc<Scene>,
    last: Option<(Moment, Snapshot)>,
    priced_at: Moment,
    history: Vec<Sample>,
    next_frame: Instant,
    next_price: Instant,
    next_sample: Instant,
}

impl SnapshotMaker {
    pub fn new(scene: Scene) -> Self {
        let now = Instant::now();
        Self {
            scene: Arc::new(scene),
            last: None,
            priced_at: (0, 0),
            history: Vec::new(),
            next_frame: now,
            next_price: now,
            next_sample: now,
        }
    }

    /// How much longer it is the solver's turn.
    pub fn rest(&self) -> Duration {
        self.next_frame.saturating_duration_since(Instant::now())
    }

    /// Whether the screen wants something that the last snapshot lacks.
    pub fn falls_short_of(&self, options: &ViewOptions) -> bool {
        self.last.as_ref().is_none_or(|(_, last)| {
            let has_conditions = last.conditions.is_some() || last.figures.estimate.is_none();
            last.view != options.view || (options.conditions && !last.running && !has_conditions)
        })
    }

    /// An edit of the terminal that the user saw, whose index the refinement may have changed.
    pub fn as_meant(&self, edit: Edit, run: &Run) -> Edit {
        let meant = |index: u32| {
            let (_, last) =
                self.last.as_ref().filter(|(_, last)| last.running && self.scene.has_map)?;
            let seen = last.terminals.get(index as usize).filter(|_| !last.in_disks())?.at;
            let away = |it: &Marker| libm::hypot(it.at[0] - seen[0], it.at[1] - seen[1]);
            let terminals = (0..).zip(run.markers());
            terminals.min_by(|a, b| away(&a.1).total_cmp(&away(&b.1))).map(|(index, _)| index)
        };
        match edit {
            Edit::Move(index, to) => Edit::Move(meant(index).unwrap_or(index), to),
            Edit::Remove(index) => Edit::Remove(meant(index).unwrap_or(index)),
            Edit::SwitchPin(index) => Edit::SwitchPin(meant(index).unwrap_or(index)),
            other => other,
        }
    }

    pub fn take(
        &mut self,
        session: &mut Session,
        options: &ViewOptions,
        running: bool,
    ) -> Snapshot {
        let began = Instant::now();
        let moment = (session.revision, session.run.script().steps);
        let (priced, unsaved) = self.price(session, moment, running);
        let examine = options.conditions && !running;
        let conditions = examine.then(|| session.run.conditions()).flatten();
        let terminals = session.run.markers();
        let areas =
            options.view.and_then(|it| self.areas(&mut session.run, &terminals, it, moment));
        let run = &session.run;
        let snapshot = Snapshot {
            status: run.status(),
            figures: run.figures(),
            rule: run.rule(),
            seed: run.keys().settled().seed.unwrap_or_default(),
            digest: run.digest(),
            view: options.view,
            areas,
            terminals,
            priced,
            conditions,
            history: self.history.clone(),
            before: Vec::new(),
            running,
            proving: run.bound_progress(),
            replaying: session.replaying(),
            edits_heard: 0,
            unsaved,
        };
        self.last = Some((moment, snapshot.clone()));
        let share = if snapshot.in_disks() { 2 } else { 4 };
        self.next_frame = began + FRAME.max(share * began.elapsed());
        snapshot
    }

    /// Prices the design, or lets the last price stand for a while as the disks move.
    fn price(
        &mut self,
        session: &mut Session,
        moment: Moment,
        running: bool,
    ) -> (Arc<Priced>, Option<Arc<SavedRun>>) {
        let (began, status) = (Instant::now(), session.run.status());
        let moving = status.stage == Stage::Disks;
        if let Some((_, last)) = &self.last {
            if self.priced_at == moment {
                return (Arc::clone(&last.priced), session.unsaved());
            }
            if running && moving && self.priced_at.0 == moment.0 && began < self.next_price {
                return (Arc::clone(&last.priced), last.unsaved.clone());
            }
        }
        let priced = price::of(&mut session.run);
        self.record(&session.run, priced.cost.total, priced.objective, priced.bound);
        (self.priced_at, self.next_price) = (moment, began + 4 * began.elapsed());
        (Arc::new(priced), session.unsaved())
    }

    /// Adds a point to the chart between two snapshots, unless pricing has taken too long of late.
    pub fn sample(&mut self, run: &mut Run) {
        let began = Instant::now();
        if began + SAMPLING_GRACE < self.next_sample {
            return;
        }
        let (bound, design) = (run.figures().bound, run.evaluate());
        let (cost, objective) = (design.cost.total, ObjectiveValue::of(&design));
        let bound = bound.filter(|_| design.shortfalls.is_empty()).and_then(|it| objective.gap(it));
        self.record(run, cost, objective, bound);
        self.next_sample = self.next_sample.max(began) + 5 * began.elapsed();
    }

    fn record(&mut self, run: &Run, cost: f64, objective: ObjectiveValue, bound: Option<Gap>) {
        let figures = run.figures();
        let has_disks = matches!(run.status().stage, Stage::Disks | Stage::Partition);
        let sample = Sample {
            steps: run.script().steps,
            value: if self.scene.model == Model::Continuous { cost } else { objective.value },
            overlap: figures.disks.filter(|_| has_disks).map(|disks| disks.overlap),
            // A bound that is proved after the run has no place on the chart of its steps.
            bound: bound.filter(|_| figures.bound_search.is_none()).map(|bound| bound.value),
        };
        let same_start = self.last.as_ref().is_some_and(|(_, last)| {
            last.figures.estimate == run.figures().estimate
                && Some(last.seed) == run.keys().settled().seed
        });
        if !same_start || *run.script() == Default::default() {
            self.history.clear();
        }
        self.history.retain(|earlier| earlier.steps <= sample.steps);
        if self.history.len() >= MOST_SAMPLES {
            self.history = self.history.iter().copied().step_by(2).collect();
        }
        if self.history.last() != Some(&sample) {
            self.history.push(sample);
        }
    }

    fn areas(
        &self,
        run: &mut Run,
        terminals: &[Marker],
        view: View,
        moment: Moment,
    ) -> Option<Arc<Areas>> {
        let last = self.last.as_ref().and_then(|(at, last)| Some((at, last, last.areas.as_ref()?)));
        let mut preferred: Vec<u8> = (0..terminals.len()).map(|it| (it % COLOURS) as u8).collect();
        if let Some((&at, last, areas)) = last {
            if at == moment && areas.view == view {
                return Some(Arc::clone(areas));
            }
            // A terminal keeps its colour: by its place if it has not moved, or else by its index.
            let place = |terminal: &Marker| terminal.at.map(f64::to_bits);
            let stood: HashMap<_, _> =
                last.terminals.iter().map(place).zip(&areas.colours).collect();
            for (index, (terminal, preference)) in terminals.iter().zip(&mut preferred).enumerate()
            {
                let kept = stood.get(&place(terminal)).copied().or(areas.colours.get(index));
                *preference = kept.copied().unwrap_or(*preference);
            }
        }
        let owners = areas::owners(run.tessellation()?, view);
        let colours = areas::colours(&owners, view.dots[0], &preferred);
        Some(Arc::new(Areas { view, colours, owners }))
    }
}
