//! Writes the outcome of a trial into the design.

use super::context::RefineContext;
use super::refiner::Refiner;
use crate::design::{Placed, Site, Siting};
use crate::features::SITES;
use crate::geometry::{Point, round_units};
use crate::kernel::{Job, LANES, Member, Pass, Space, TerminalColumns, WINDOW, from_spot};
use crate::model::{AT_DEPOT_UNITS, Model};
use crate::refine::sample::{Group, block_room};
use crate::refine::trial::{Move, SURCHARGE_SPAN, TrialStorage, WindowTerminal};
use crate::tuning::PROGRESS;

impl Refiner {
    /// Returns the work done, and whether any saving counts as progress.
    #[inline(never)]
    pub(super) fn commit_all(
        &mut self,
        context: &mut RefineContext<'_, '_>,
        trials: &mut [u32],
        size: usize,
    ) -> (u64, bool) {
        let width = context.sizes.trial_width;
        let (mut work, mut savings, mut savers) = (0, 0.0, 0.0);
        for storage in trials.chunks_mut(size).map(|words| TrialStorage::new(words, width)) {
            let record = storage.record.get(0);
            Self::note_gain_or_loss(context, &storage);
            work += u64::from(record.work);
            (savings, savers) = (savings + record.saving, savers + f64::from(record.kept.min(1)));
        }
        // Where windows overlap, the larger savings go first.
        let mut progress = false;
        for large in [true, false] {
            for mut storage in trials.chunks_mut(size).map(|words| TrialStorage::new(words, width))
            {
                let record = storage.record.get(0);
                if record.kept > 0
                    && (record.saving * savers >= savings) == large
                    && self.commit(context, &mut storage)
                {
                    progress |= record.progress > self.schedule.least_progress();
                    work += u64::from(
                        record.work.min(self.places / 2 / context.design.count * record.size),
                    );
                }
            }
        }
        (work, progress)
    }

    /// Keeps what a trial found out about opening or closing a terminal at its centre.
    fn note_gain_or_loss(context: &mut RefineContext<'_, '_>, storage: &TrialStorage<'_>) {
        let record = storage.record.get(0);
        context.store.groups.update(storage.window[0], |group| match record.kind {
            Move::Open if record.probe > 0.9 * group.gain => {
                (group.gain, group.gain_at) = (record.probe, record.target)
            }
            Move::Close => group.loss = record.probe,
            _ => {}
        });
    }

    /// Applies an outcome, unless an earlier one of this step has changed its window.
    fn commit(
        &mut self,
        context: &mut RefineContext<'_, '_>,
        storage: &mut TrialStorage<'_>,
    ) -> bool {
        if !self.still_holds(context, storage) {
            return false;
        }
        let record = storage.record.get(0);
        // After a window of all the terminals, no place would choose otherwise.
        if record.size < context.design.count
            || context.hooks.is_some()
            || context.model.rates.supplies()
        {
            self.changes += record.size;
        }
        let mut touched = heapless::Vec::<u32, { 2 * WINDOW }>::new();
        let mut closed = heapless::Vec::<u32, WINDOW>::new();
        for &terminal in &storage.window[..record.size as usize] {
            touched.extend([terminal]);
            if storage
                .outcome
                .first(record.kept)
                .iter()
                .all(|facility| facility.terminal != terminal)
            {
                closed.extend([terminal]);
            }
        }
        for index in 0..record.kept {
            let mut facility = storage.outcome.get(index);
            let new = facility.terminal == WindowTerminal::NEW;
            if new {
                facility.terminal = closed.pop().unwrap_or_else(|| {
                    context.store.groups.set(context.design.count, Group::FRESH);
                    touched.extend([context.design.count]);
                    context.design.push(Placed { radius: 1, ..Placed::default() });
                    context.design.count - 1
                });
                storage.outcome.set(index, facility);
            }
            let before = context.design.get(facility.terminal);
            let after = placed(context.model, &facility, before, new);
            context.design.set(facility.terminal, after);
            context.store.groups.update(facility.terminal, |group| {
                if new {
                    (group.gain, group.loss) = (0.0, f32::MAX);
                }
                if record.progress > PROGRESS && record.kind != Move::Descend {
                    group.visits /= 2;
                }
            });
        }
        self.hand_over(context, storage, &touched);
        for &terminal in &touched {
            context.store.groups.update(terminal, |group| group.stamp = self.stamp + 1);
        }
        // From the highest down, so that the last terminal is never one still to be closed.
        while let Some(highest) = (0..closed.len()).max_by_key(|&index| closed[index]) {
            self.remove(context, closed.swap_remove(highest));
        }
        self.limit_state.uncovered_share += record.uncovered_share;
        true
    }

    fn still_holds(&self, context: &RefineContext<'_, '_>, storage: &TrialStorage<'_>) -> bool {
        let (record, design) = (storage.record.get(0), &*context.design);
        let window = &storage.window[..record.size as usize];
        let untouched = |&terminal: &u32| {
            terminal < design.count && context.store.groups.get(terminal).stamp <= self.stamp
        };
        // The tree has not yet seen this step's moves, so a candidate is checked against them all.
        let taken = |facility: WindowTerminal| {
            let site = facility.siting.site;
            let moved = facility.terminal == WindowTerminal::NEW
                || design.get(facility.terminal).siting.site != site;
            let holds = |terminal: u32| {
                design.get(terminal).siting.site == site && !window.contains(&terminal)
            };
            SITES && matches!(site, Site::Candidate(_)) && moved && (0..design.count).any(holds)
        };
        window.iter().all(untouched)
            && (self.count_bounds.0..=self.count_bounds.1)
                .contains(&(design.count - record.size + record.kept))
            && !storage.outcome.first(record.kept).iter().any(taken)
            && self.limit_state.admits(record.uncovered_share)
    }

    /// Gives the window's places to their new terminals.
    fn hand_over(
        &mut self,
        context: &mut RefineContext<'_, '_>,
        storage: &mut TrialStorage<'_>,
        touched: &[u32],
    ) {
        let (record, space) = (storage.record.get(0), Space::new(&context.model.frame));
        if let Some(hooks) = context.hooks {
            (hooks.hand_over)(&mut context.store, storage);
        } else {
            let columns = TerminalColumns::of(space, storage.outcome.first(record.kept));
            for &terminal in touched {
                let (sample, blocks) = context.store.relabel(terminal);
                let mut job = Job::Show(&mut |block, choices| {
                    for (lane, facility) in choices.into_iter().enumerate() {
                        let owner = storage.outcome.get(facility as u32).terminal;
                        sample.update(Member::read(block, lane).index, |place| place.owner = owner);
                    }
                });
                context.workers.pass(&mut Pass::new(&columns, &[blocks], &mut job));
            }
        }
        // Regrouping changes the order of sums, so its timing must not depend on spare storage.
        let room = block_room(context.design.count, self.places);
        self.blocks_used =
            context.store.regroup_some(touched, self.blocks_used, room, space).unwrap_or_else(
                || context.store.regroup(self.places, context.design.count, &context.model.frame),
            );
    }

    /// Removes a terminal that serves nothing. The last one takes its index.
    pub(super) fn remove(&self, context: &mut RefineContext<'_, '_>, terminal: u32) {
        let last = context.design.count - 1;
        let group = Group { stamp: self.stamp + 1, ..context.store.groups.get(last) };
        context.design.set(terminal, context.design.get(last));
        context.store.groups.set(terminal, group);
        context.design.count = last;
        let (sample, blocks) = context.store.relabel(terminal);
        for block in blocks {
            for lane in 0..LANES {
                sample.update(Member::read(block, lane).index, |place| place.owner = terminal);
            }
        }
    }
}

/// A terminal in frame units. One that has not moved keeps its exact place.
fn placed(model: &Model<'_>, facility: &WindowTerminal, before: Placed, new: bool) -> Placed {
    let surcharge_units = round_units(f64::from(facility.surcharge_units * SURCHARGE_SPAN));
    let mut after = Placed { surcharge_units, ..before };
    if !new
        && WindowTerminal::of(model, 0, &before).spot == facility.spot
        && (facility.siting.site == Site::Free || facility.siting == before.siting)
    {
        return after;
    }
    let at = from_spot(&model.frame, facility.spot);
    let depot = model.depot(at).filter(|&(depot, units)| {
        units < AT_DEPOT_UNITS && model.allows_site(model.problem.depots[depot as usize])
    });
    match (facility.siting.site, depot) {
        (site @ Site::Candidate(_), _) => model.stand_on(&mut after, site),
        (_, Some((depot, _))) => model.stand_on(&mut after, Site::Depot(depot)),
        _ => (after.at, after.siting) = (model.allowed_near(Point::round(at)), Siting::default()),
    }
    after
}
