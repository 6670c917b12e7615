//! The work count that paces a search, and the progress that it posts.
//!
//! Searches are `async` functions only so that they can be suspended: each reads as plain loops,
//! and awaits [`Run::pace`] wherever a step may end. There is no executor and no waiting.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use core::task::Poll;

use crate::answer::{Design, Phase};
use crate::audit::{Audit, Fault};
use crate::distances::Near;
use crate::problem::Settings;
use crate::random::Random;
use crate::tuning::STEP_WORK;

/// What every part of a search shares.
pub(crate) struct Run {
    /// The work so far, in about nanoseconds.
    pub work: u64,
    pub random: Random,
    pub progress: Arc<Progress>,
    pub audit: Audit,
    step_ends: u64,
}

impl Run {
    pub fn new(settings: &Settings, progress: Arc<Progress>) -> Self {
        let (random, audit) = (Random::new(settings.seed), settings.audit.clone());
        Self { work: 0, random, progress, audit, step_ends: STEP_WORK }
    }

    /// Counts `each` units of work for each of `count` things.
    pub fn spend(&mut self, count: usize, each: u64) {
        self.work += count as u64 * each;
    }

    /// The work count after `work` more.
    pub fn after(&self, work: u64) -> u64 {
        self.work.saturating_add(work)
    }

    /// The work count after one of so many equal `parts` of what is left until `end`.
    pub fn part(&self, end: u64, parts: u64) -> u64 {
        self.after(end.saturating_sub(self.work) / parts)
    }

    /// Ends the step if it has done its work, or has cut off a known design.
    pub fn pace(&mut self) -> impl Future<Output = ()> {
        core::future::poll_fn(|_| {
            let is_cut_off = self.audit.known.is_some() && self.progress.fault().is_some();
            if self.work < self.step_ends && !is_cut_off {
                return Poll::Ready(());
            }
            self.step_ends = self.work + STEP_WORK;
            self.progress.work.set(self.work);
            Poll::Pending
        })
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.progress.work.set(self.work);
    }
}

/// 64 bits on targets whose atomics have 32. The writer and the reader take turns.
#[derive(Default)]
pub(crate) struct Word([AtomicU32; 2]);

impl Word {
    pub fn get(&self) -> u64 {
        u64::from(self.0[0].load(Relaxed)) << 32 | u64::from(self.0[1].load(Relaxed))
    }

    pub fn set(&self, value: u64) {
        self.0[0].store((value >> 32) as u32, Relaxed);
        self.0[1].store(value as u32, Relaxed);
    }
}

/// What a suspended search shows to its solver. Atomics keep the solver `Send` without a lock.
#[derive(Default)]
pub(crate) struct Progress {
    pub work: Word,
    /// How many designs have been posted.
    pub designs: Word,
    phase: Word,
    fault: Word,
    bound: Word,
    cost: Word,
    value: Word,
    open: Vec<AtomicU32>,
    serving: Vec<(AtomicU32, Word)>,
}

impl Progress {
    pub fn new(customers: usize, sites: usize) -> Self {
        let open = (0..sites).map(|_| AtomicU32::default()).collect();
        let serving = (0..customers).map(|_| Default::default()).collect();
        Self { open, serving, ..Self::default() }
    }

    pub fn post_phase(&self, phase: Phase) {
        self.phase.set(phase as u64);
    }

    pub fn phase(&self) -> Phase {
        use Phase::*;
        [Listing, Searching, Bounding, Branching, BreakingTies, Done][self.phase.get() as usize]
    }

    /// Only the first is kept.
    pub fn post_fault(&self, fault: Fault) {
        if self.fault().is_none() {
            self.fault.set(fault as u64 + 1);
        }
    }

    pub fn fault(&self) -> Option<Fault> {
        use Fault::*;
        let index = self.fault.get().checked_sub(1)?;
        Some([Propagation, NodeBound, ReducedCosts, Bound][index as usize])
    }

    pub fn post_bound(&self, bound: f64) {
        self.bound.set(bound.to_bits());
    }

    pub fn bound(&self) -> f64 {
        f64::from_bits(self.bound.get())
    }

    pub fn post_design(&self, design: &Design) {
        self.designs.set(self.designs.get() + 1);
        self.cost.set(design.cost.to_bits());
        self.value.set(design.value.to_bits());
        self.open.iter().for_each(|open| open.store(0, Relaxed));
        design.open.iter().for_each(|&site| self.open[site].store(1, Relaxed));
        for ((site, distance), near) in self.serving.iter().zip(&design.serving) {
            site.store(near.map_or(u32::MAX, |near| near.index), Relaxed);
            distance.set(near.map_or(0, |near| near.distance.to_bits()));
        }
    }

    pub fn design(&self) -> Design {
        let near = |(site, distance): &(AtomicU32, Word)| {
            let (index, distance) = (site.load(Relaxed), f64::from_bits(distance.get()));
            (index != u32::MAX).then_some(Near { index, distance })
        };
        Design {
            open: (0..self.open.len()).filter(|&site| self.open[site].load(Relaxed) == 1).collect(),
            serving: self.serving.iter().map(near).collect(),
            cost: f64::from_bits(self.cost.get()),
            value: f64::from_bits(self.value.get()),
        }
    }
}
