//! One step of the search: plan a batch of trials, run them, and commit those that save.

use super::context::RefineContext;
use super::plan::Planner;
use super::schedule::Schedule;
use super::sizes::Scale;
use crate::geometry::HALF_EXTENT;
use crate::kernel::Space;
use crate::model::{Model, wants_fewest};
use crate::partition::Partition;
use crate::random::Random;
use crate::refine::sample::{Group, load_sample};
use crate::refine::trial::{LimitState, TrialContext, TrialStorage, run_trial};
use crate::tuning::{CHANGES_PER_REASSIGNMENT, SMALL_SAMPLE};

/// The state of the search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Refiner {
    pub schedule: Schedule,
    pub(super) count_bounds: (u32, u32),
    /// The size that the sample was asked to have, and the places in it.
    sample_size: u32,
    pub places: u32,
    /// The side of the fine sample's largest cell, in the search's unit; 0 for customers. A distance
    /// limit that was tightened by the coarse one's would take up to a tenth more terminals.
    widest_cell: f32,
    pub(super) blocks_used: u32,
    /// Rises by two each step: see [`Group::stamp`].
    pub(super) stamp: u32,
    /// The terminals changed since every place last chose among all of them.
    pub(super) changes: u32,
    pub(super) limit_state: LimitState,
}

impl Refiner {
    /// Begins from the design as it stands, which must have its surcharges.
    pub fn new(context: &mut RefineContext<'_, '_>) -> Self {
        let (model, count) = (context.model, context.design.count);
        let bounds = model.search_bounds(count, context.sizes.ceiling);
        let (decided, count_bounds) = (bounds.is_some(), bounds.unwrap_or((count, count)));
        for terminal in 0..count {
            context.store.groups.set(terminal, Group::FRESH);
        }
        let movable =
            decided || context.design.terminals().iter().any(|terminal| !terminal.siting.pinned);
        Self {
            count_bounds,
            schedule: Schedule::new(model, context.settings, movable),
            ..Self::default()
        }
    }

    /// One batch of trials. Returns `false` once the schedule has run out.
    pub fn step(
        &mut self,
        context: &mut RefineContext<'_, '_>,
        scratch: &mut [u32],
        random: &mut Random,
    ) -> bool {
        let size = self.schedule.sample_size(context.model);
        if size != self.sample_size {
            self.load(context, size);
            return true;
        }
        debug_assert!(context.design.is_indexed());
        debug_assert!(context.store.is_grouped(self.places, context.design.count));
        self.stamp += 2;
        if self.limit_state.is_shared() {
            self.limit_state.lower_penalty(context.model, self.schedule.searched());
        }
        let count = context.design.count;
        let groups = context.store.groups.first(count).iter();
        let largest = || groups.map(|group| group.places).max().unwrap_or(0);
        let (most, size) = context.sizes.batch(context.hooks.is_some(), largest);
        let most = most.min(self.schedule.batch(count)) as usize;
        let planned = self.plan(context, &mut scratch[..most * size], size, random);
        let trials = &mut scratch[..planned * size];
        self.try_all(context, trials, size);
        let (work, progress) = self.commit_all(context, trials, size);
        if count != context.design.count || self.stamp.is_multiple_of(16) {
            context.design.reindex()
        } else {
            context.design.refit()
        }
        if self.limit_state.broken {
            self.review(context);
        }
        let ended_phase =
            self.schedule.record(planned.max(1) as u32, work, progress, count, &self.limit_state);
        let due = ended_phase
            || self.changes >= CHANGES_PER_REASSIGNMENT * count
            || (self.places <= SMALL_SAMPLE && self.is_exact(context.model));
        if due && self.changes > 0 {
            self.reassign(context, false);
        }
        if ended_phase {
            for terminal in 0..context.design.count {
                context.store.groups.update(terminal, |group| group.visits = 0);
            }
        }
        !self.schedule.is_over()
    }

    /// Whether the sample's places are the customers themselves.
    pub fn is_exact(&self, model: &Model<'_>) -> bool {
        model.smoothed.is_some() && self.places == model.smoothed.order.active
    }

    fn load(&mut self, context: &mut RefineContext<'_, '_>, size: u32) {
        self.sample_size = size;
        let (places, widest) = load_sample(context.model, size, &mut context.store.sample);
        let [_, fine] = Scale::of(context.model).samples(&context.model.problem);
        (self.places, self.widest_cell) = (places, widest * libm::sqrtf(size as f32 / fine as f32));
        self.reassign(context, true);
    }

    /// Lets every place choose among all the terminals, where no limit forbids that.
    fn reassign(&mut self, context: &mut RefineContext<'_, '_>, loaded: bool) {
        let hooks = context.hooks;
        self.changes = 0;
        if !loaded && hooks.is_none() && context.model.rates.supplies() {
            update_surcharges(context);
        }
        let is_read_again = !self.schedule.is_over()
            && self.schedule.sample_size(context.model) == self.sample_size;
        if !is_read_again && hooks.is_none() {
            return;
        }
        if loaded || hooks.is_none() {
            let partition = Partition { model: context.model, design: context.design };
            context.store.reassign(self.places, partition, context.workers);
        }
        self.blocks_used =
            context.store.regroup(self.places, context.design.count, &context.model.frame);
        self.review(context);
    }

    fn review(&mut self, context: &mut RefineContext<'_, '_>) {
        if let Some(hooks) = context.hooks {
            self.limit_state =
                (hooks.review)(context, self.widest_cell, self.is_exact(context.model));
        }
    }

    #[inline(never)]
    fn plan(
        &self,
        context: &mut RefineContext<'_, '_>,
        trials: &mut [u32],
        size: usize,
        random: &mut Random,
    ) -> usize {
        // Every fourth step has the usual trials, in case no opening helps.
        let opening = self.limit_state.broken
            && context.design.count < self.count_bounds.1
            && !self.stamp.is_multiple_of(8);
        let mut planner = Planner {
            model: context.model,
            design: context.design,
            store: &mut context.store,
            random,
            stamp: self.stamp,
            descent_only: self.schedule.is_descent_only(),
            opening,
        };
        let (mut planned, width) = (0, context.sizes.trial_width);
        for _ in 0..trials.len() / size {
            planned += usize::from(
                planner.plan(&mut TrialStorage::new(&mut trials[planned * size..][..size], width)),
            );
        }
        planned
    }

    fn try_all(&self, context: &RefineContext<'_, '_>, trials: &mut [u32], size: usize) {
        let (model, design) = (context.model, &*context.design);
        // Carrying everything across the frame four times costs more than any design does.
        let prohibitive =
            8.0 * model.estimate.demand * design.surcharge_scale.per_unit * HALF_EXTENT;
        let shared = TrialContext {
            model,
            design,
            store: &context.store,
            workers: context.workers,
            space: Space::new(&model.frame),
            count_bounds: self.count_bounds,
            terminal_cost: if wants_fewest(model) { prohibitive } else { model.rates.terminal },
            precision: self.schedule.precision(),
            limit_state: self.limit_state,
            hooks: context.hooks.map(|hooks| &hooks.trial),
        };
        let width = context.sizes.trial_width;
        context.workers.each(trials, size, &|_, words| {
            run_trial(&shared, TrialStorage::new(words, width));
        });
    }
}

/// Takes the tangent of each inbound cost at the throughput that the terminal now has, so that no
/// place can raise the cost by choosing again.
fn update_surcharges(context: &mut RefineContext<'_, '_>) {
    let (model, store) = (context.model, &context.store);
    context.design.charge(model, &|index| {
        let share: f64 = store.members_of(index).map(|member| f64::from(member.weight)).sum();
        share * model.estimate.demand
    });
    context.design.refit();
}
