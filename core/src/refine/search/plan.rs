//! Chooses the trials of a step.
//!
//! Opening and closing are tried apart, each around one terminal, and their gain or loss is
//! recorded. A relocation across the map is tried only where a recorded gain exceeds a recorded
//! loss.

use crate::design::Design;
use crate::geometry::{Point, Vector};
use crate::kernel::{LANES, Member, WINDOW};
use crate::model::Model;
use crate::random::Random;
use crate::refine::sample::Store;
use crate::refine::trial::{Move, OPENINGS, TrialRecord, TrialStorage};
use crate::tuning::{CLOSE_ODDS, RELOCATION_SAMPLE, WIDE_WINDOW_ODDS, WINDOW_SIZES};

pub(super) struct Planner<'p, 's> {
    pub model: &'p Model<'p>,
    pub design: &'p Design<'p>,
    pub store: &'p mut Store<'s>,
    pub random: &'p mut Random,
    /// Marks the terminals in this step's windows.
    pub stamp: u32,
    /// Only [`Move::Descend`] is wanted.
    pub descent_only: bool,
    /// A limit is broken and terminals may open, so that quick openings are wanted.
    pub opening: bool,
}

impl Planner<'_, '_> {
    /// Writes a record and its window, unless it finds nothing worth trying.
    pub fn plan(&mut self, storage: &mut TrialStorage<'_>) -> bool {
        let mut record = TrialRecord { seed: self.random.seed(), ..TrialRecord::default() };
        let size = self.size(storage.window.len() as u32);
        if let Some((closed, target)) = self.relocation() {
            (record.kind, record.target) = (Move::Relocate, target);
            storage.window[0] = closed;
            let half = (size + 4).min(WINDOW as u32).min(storage.window.len() as u32);
            record.size =
                self.gather(storage.window, 1, half.div_ceil(2), self.design.get(closed).at);
            record.size = self.gather(storage.window, record.size, half, target);
        } else if !self.around_one(storage, &mut record, size) {
            return false;
        }
        for &terminal in &storage.window[..record.size as usize] {
            self.store.groups.update(terminal, |group| group.stamp = self.stamp);
        }
        storage.record.set(0, record);
        true
    }

    fn size(&mut self, width: u32) -> u32 {
        let most = if width < WINDOW as u32 { width - 1 } else { width - OPENINGS };
        // A limit ties terminals together over longer distances than cost does.
        let limited = self.model.problem.limits.apply();
        let narrow = if limited {
            !self.random.one_in(WIDE_WINDOW_ODDS)
        } else {
            self.model.smoothed.is_some()
        };
        let wanted = match (self.descent_only, narrow) {
            (true, _) => most,
            (false, narrow) => {
                let [least, sizes] =
                    WINDOW_SIZES[if self.opening { 0 } else { 2 - usize::from(narrow) }];
                least + self.random.below(sizes)
            }
        };
        wanted.min(most)
    }

    /// A trial around a terminal that has had few, apart from this step's others if it can be.
    fn around_one(
        &mut self,
        storage: &mut TrialStorage<'_>,
        record: &mut TrialRecord,
        size: u32,
    ) -> bool {
        for tries_left in (0..4).rev() {
            let drawn = [(); 4].map(|()| self.random.below(self.design.count));
            let groups = &self.store.groups;
            let rank = |&terminal: &u32| {
                (groups.get(terminal).stamp == self.stamp, groups.get(terminal).visits)
            };
            let centre = drawn.into_iter().min_by_key(rank).unwrap_or(0);
            storage.window[0] = centre;
            let near = self.near(centre);
            record.size = self.gather(storage.window, 1, size, near);
            let window = &storage.window[..record.size as usize];
            let apart =
                window.iter().all(|&terminal| self.store.groups.get(terminal).stamp != self.stamp);
            if !apart && (self.descent_only || tries_left > 2) {
                continue;
            }
            let visited =
                if self.descent_only { &window[..window.len().div_ceil(2)] } else { &window[..1] };
            for &terminal in visited {
                self.store.groups.update(terminal, |group| group.visits += 1);
            }
            let group = self.store.groups.get(centre);
            let closable = !self.design.get(centre).siting.pinned && !self.opening;
            let close = closable
                && (group.loss == f32::MAX && group.gain != 0.0 || self.random.one_in(CLOSE_ODDS));
            record.kind = if self.descent_only {
                Move::Descend
            } else if close {
                Move::Close
            } else {
                Move::Open
            };
            return true;
        }
        false
    }

    /// A place between a terminal and one that it serves. A terminal at the edge of a city then
    /// meets its far neighbours in the country as well as its near ones.
    fn near(&mut self, terminal: u32) -> Point {
        let (at, places) = (self.design.get(terminal).at, self.store.groups.get(terminal).places);
        if places == 0 {
            return at;
        }
        let drawn = self.random.below(places) as usize;
        let member = Member::read(&self.store.blocks_of(terminal)[drawn / LANES], drawn % LANES);
        let place = self.store.sample.get(member.index).at;
        at.moved(place.minus(at).scaled(self.random.below(5).into(), 4))
    }

    /// A terminal to close and a place to open one. Their recorded loss and gain are cleared.
    fn relocation(&mut self) -> Option<(u32, Point)> {
        if self.descent_only || self.opening {
            return None;
        }
        let (count, groups) = (self.design.count, &mut self.store.groups);
        let (mut open, mut close) = ((0.0, 0), (f32::MAX, 0));
        let (first, second) = (self.random.below(count), self.random.below(count));
        for offset in 0..count.min(RELOCATION_SAMPLE) {
            let wrap = |index: u32| if index < count { index } else { index - count };
            let (one, other) = (wrap(first + offset), wrap(second + offset));
            if groups.get(one).gain > open.0 && groups.get(one).stamp != self.stamp {
                open = (groups.get(one).gain, one);
            }
            if groups.get(other).loss < close.0 && groups.get(other).stamp != self.stamp {
                close = (groups.get(other).loss, other);
            }
        }
        // The records are estimates, so a pair whose gain is a little below its loss is sometimes
        // tried too.
        let draw = self.random.fraction() as f32;
        if open.0 == 0.0 || open.0 * (1.0 + 0.2 * draw * draw * draw) <= close.0 {
            return None;
        }
        groups.update(close.1, |group| group.loss = f32::MAX);
        Some((
            close.1,
            groups.update(open.1, |group| {
                group.gain = 0.0;
                group.gain_at
            }),
        ))
    }

    /// Fills `window[filled..size]` with the terminals nearest to `point` that it does not hold.
    #[inline(never)]
    fn gather(&self, window: &mut [u32], filled: u32, size: u32, point: Point) -> u32 {
        let (held, nearest) = window[..size.max(filled) as usize].split_at_mut(filled as usize);
        let square = |gap: Vector| gap.dot(gap);
        let mut squares = [0; WINDOW];
        let (mut found, mut bound) = (0, if nearest.is_empty() { 0 } else { i64::MAX });
        let mut search = self.design.tree.search(point);
        while let Some(leaf) = search.leaf(|node| square(node.gap(point)) < bound) {
            for &terminal in leaf {
                let here = square(self.design.get(terminal).at.minus(point));
                if here >= bound || held.contains(&terminal) {
                    continue;
                }
                found = (found + 1).min(nearest.len());
                let mut at = found - 1;
                while at > 0 && squares[at - 1] > here {
                    (nearest[at], squares[at]) = (nearest[at - 1], squares[at - 1]);
                    at -= 1;
                }
                (nearest[at], squares[at]) = (terminal, here);
                if found == nearest.len() {
                    bound = squares[found - 1];
                }
            }
        }
        filled + found as u32
    }
}
