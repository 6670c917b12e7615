//! Refines a design under the true cost.
//!
//! A step plans a batch of [trials](trial), runs them side by side against the design as it
//! stands, and commits those that save something, in a fixed order. The search runs on a coarse
//! [sample] of the demand, and is polished on a fine one. Effort is counted in blocks of places
//! read, so a run is the same on any machine.

mod block;
mod commit;
mod descent;
mod finish;
pub(crate) mod kernel;
pub(crate) mod limits;
mod moves;
mod plan;
mod pull;
mod sample;
mod schedule;
mod sizes;
mod slot;
mod store;
mod stream;
mod trial;

pub(crate) use sample::Sampled;
pub(crate) use sizes::{Scale, Sizes};
pub(crate) use store::Store;

use crate::Settings;
use crate::design::Design;
use crate::estimate::wants_fewest;
use crate::geometry::HALF_EXTENT;
use crate::model::Model;
use crate::partition::Partition;
use crate::random::Random;
use crate::workers::Workers;
use block::Space;
use schedule::Schedule;
use slot::Slot;
use store::Group;

/// A saving below this share of one terminal's outbound cost does not keep the search going.
const PROGRESS: f32 = 3e-4;

/// Up to this many customers choose among all the terminals after every step.
const SMALL_SAMPLE: u32 = 2000;

/// What the refinement borrows from the solver.
pub(crate) struct Stage<'s, 'a> {
    pub model: &'s Model<'a>,
    pub settings: &'s Settings,
    pub sizes: &'s Sizes,
    pub design: &'s mut Design<'a>,
    pub store: Store<'s>,
    pub workers: &'s dyn Workers,
}

/// The state of the search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Refiner {
    pub schedule: Schedule,
    count_bounds: (u32, u32),
    /// The size that the sample was asked to have, and the places in it.
    sample_size: u32,
    pub places: u32,
    /// The side of its largest cell, in the search's unit; 0 for customers.
    widest_cell: f32,
    blocks_used: u32,
    /// Rises by two each step: see [`Group::stamp`].
    stamp: u32,
    /// The terminals changed since every place last chose among all of them.
    changes: u32,
    terms: limits::Terms,
}

impl Refiner {
    /// Begins from the design as it stands, which must have its handicaps.
    pub fn new(stage: &mut Stage<'_, '_>) -> Self {
        let (model, count) = (stage.model, stage.design.count);
        let (least, most) = model.count_bounds();
        // A number that was given, or that nothing decides, stays as the hand has left it.
        let decided = least < most
            && model.problem.influence_area().is_none()
            && (model.rates.limits_count() || wants_fewest(model));
        let count_bounds = if decided {
            (least.min(count), stage.sizes.ceiling.max(count))
        } else {
            (count, count)
        };
        for terminal in 0..count {
            stage.store.groups.set(terminal, Group::FRESH);
        }
        let movable =
            decided || stage.design.terminals().iter().any(|terminal| !terminal.footing.pinned);
        Self {
            count_bounds,
            schedule: Schedule::new(model, stage.settings, movable),
            ..Self::default()
        }
    }

    /// One batch of trials. Returns `false` once the schedule has run out.
    pub fn step(
        &mut self,
        stage: &mut Stage<'_, '_>,
        scratch: &mut [u32],
        random: &mut Random,
    ) -> bool {
        let size = self.schedule.sample_size(stage.model, stage.settings);
        if size != self.sample_size {
            self.load(stage, size);
            return true;
        }
        self.stamp += 2;
        if self.terms.is_shared() {
            self.terms.cool(stage.model, self.schedule.searched());
        }
        let slot_words = stage.sizes.slot_words as usize;
        let planned = self.plan(stage, scratch, random);
        let slots = &mut scratch[..planned * slot_words];
        self.try_all(stage, slots);
        let count = stage.design.count;
        let (work, progress) = self.commit_all(stage, slots);
        if count != stage.design.count || self.stamp.is_multiple_of(16) {
            stage.design.reindex()
        } else {
            stage.design.refit()
        }
        if self.terms.unmet() {
            self.review(stage);
        }
        let ended_phase =
            self.schedule.record(planned.max(1) as u32, work, progress, count, &self.terms);
        let due = ended_phase
            || self.changes >= 24 * count
            || (self.places <= SMALL_SAMPLE && self.is_exact(stage.model));
        if due && self.changes > 0 {
            self.reassign(stage, false);
        }
        if ended_phase {
            for terminal in 0..stage.design.count {
                stage.store.groups.update(terminal, |group| group.visits = 0);
            }
        }
        !self.schedule.is_over()
    }

    /// Whether the sample's places are the customers themselves.
    pub fn is_exact(&self, model: &Model<'_>) -> bool {
        model.smoothed.is_some() && self.places == model.smoothed.order.active
    }

    fn load(&mut self, stage: &mut Stage<'_, '_>, size: u32) {
        self.sample_size = size;
        if !stage.settings.frugal() {
            (self.places, self.widest_cell) =
                sample::load(stage.model, size, &mut stage.store.sample);
            self.reassign(stage, true);
        }
    }

    /// Lets every place choose among all the terminals, where no limit forbids that.
    fn reassign(&mut self, stage: &mut Stage<'_, '_>, loaded: bool) {
        let enforcer = stage.model.problem.limits.enforcer();
        self.changes = 0;
        if stage.settings.frugal() {
            return;
        }
        if !loaded && enforcer.is_none() && stage.model.rates.supplies() {
            update_handicaps(stage);
        }
        if loaded || enforcer.is_none() {
            let partition = Partition { model: stage.model, design: stage.design };
            stage.store.reassign(self.places, partition, stage.workers);
        }
        self.blocks_used = stage.store.regroup(self.places, stage.design.count, &stage.model.frame);
        self.review(stage);
    }

    fn review(&mut self, stage: &mut Stage<'_, '_>) {
        if let Some(enforcer) = stage.model.problem.limits.enforcer() {
            self.terms = (enforcer.review)(stage, self);
        }
    }

    #[inline(never)]
    fn plan(&self, stage: &mut Stage<'_, '_>, scratch: &mut [u32], random: &mut Random) -> usize {
        // Now and then the usual trials have a turn, in case no opening helps.
        let opening = self.terms.unmet()
            && stage.design.count < self.count_bounds.1
            && !self.stamp.is_multiple_of(8);
        let mut planner = plan::Planner {
            model: stage.model,
            design: stage.design,
            store: &mut stage.store,
            random,
            stamp: self.stamp,
            settling: self.schedule.is_settling(),
            opening,
            widest: stage.settings.frugal(),
        };
        let (size, width) = (stage.sizes.slot_words as usize, stage.sizes.slot_width);
        let mut planned = 0;
        for _ in 0..self.schedule.batch(planner.design.count).min(stage.sizes.slots) {
            planned += usize::from(
                planner.plan(&mut Slot::new(&mut scratch[planned * size..][..size], width)),
            );
        }
        planned
    }

    fn try_all(&self, stage: &Stage<'_, '_>, slots: &mut [u32]) {
        let (model, design) = (stage.model, &*stage.design);
        // Carrying everything across the frame four times costs more than any design does.
        let prohibitive = 8.0 * model.estimate.demand * design.tariff.per_unit * HALF_EXTENT;
        let context = trial::Context {
            model,
            design,
            store: &stage.store,
            workers: stage.workers,
            space: Space::new(&model.frame),
            frugal: stage.settings.frugal,
            sample_size: self.sample_size,
            count_bounds: self.count_bounds,
            terminal_cost: if wants_fewest(model) { prohibitive } else { model.rates.terminal },
            precision: self.schedule.precision(),
            terms: self.terms,
        };
        let width = stage.sizes.slot_width;
        stage.workers.each(slots, stage.sizes.slot_words as usize, &|_, words| {
            trial::run(&context, Slot::new(words, width));
        });
    }

    /// Returns the work done, and whether anything was saved that is worth going on for.
    #[inline(never)]
    fn commit_all(&mut self, stage: &mut Stage<'_, '_>, slots: &mut [u32]) -> (u64, bool) {
        let (size, width) = (stage.sizes.slot_words as usize, stage.sizes.slot_width);
        let (mut work, mut savings, mut savers) = (0, 0.0, 0.0);
        for slot in slots.chunks_mut(size).map(|words| Slot::new(words, width)) {
            let ticket = slot.ticket.get(0);
            Self::note(stage, &slot);
            work += u64::from(ticket.work);
            (savings, savers) = (savings + ticket.saving, savers + f64::from(ticket.kept.min(1)));
        }
        // Where windows overlap, the larger savings go first.
        let mut progress = false;
        for large in [true, false] {
            for mut slot in slots.chunks_mut(size).map(|words| Slot::new(words, width)) {
                let ticket = slot.ticket.get(0);
                if ticket.kept > 0
                    && (ticket.saving * savers >= savings) == large
                    && self.commit(stage, &mut slot)
                {
                    progress |= ticket.progress > self.schedule.least_progress();
                    work += u64::from(
                        ticket.work.min(self.places / 2 / stage.design.count * ticket.size),
                    );
                }
            }
        }
        (work, progress)
    }
}

/// Takes the tangent of each inbound cost at the throughput that the terminal now has, so that no
/// place can raise the cost by choosing again.
fn update_handicaps(stage: &mut Stage<'_, '_>) {
    let (model, tariff) = (stage.model, stage.design.tariff);
    for index in 0..stage.design.count {
        let share: f64 = stage.store.members_of(index).map(|member| f64::from(member.weight)).sum();
        stage.design.update(index, |terminal| {
            terminal.handicap =
                tariff.handicap(model, model.position(terminal), share * model.estimate.demand);
        });
    }
    stage.design.refit();
}
