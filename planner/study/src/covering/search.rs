//! Bisects on the number of terminals, and then tries one fewer than the best, again and again.
//!
//! A trial relaxes a new lattice, or a perturbation of the best attempt so far (basin hopping).

use std::f64::consts::PI;
use std::sync::Arc;

use catchment_geo::Position;
use catchment_select::Random;
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use rayon::prelude::*;

use super::lattice::{self, HEXAGON};
use super::region::{Ground, ScaledRegion, along};
use super::relaxation::{Relaxed, relax};
use super::tuning::{BISECTION_STEPS, JITTER, TRIALS, WORK};
use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::{Solution, Terminal};

pub(super) struct CoverSearch {
    region: ScaledRegion,
    /// They come first in every trial.
    pinned: Vec<Terminal>,
    /// The numbers of terminals that are wanted, and the least that the bisection has not ruled out.
    least: usize,
    most: usize,
    low: usize,
    /// The last cover, or the start; and the best attempt at the number that is being tried.
    best: Vec<Position>,
    attempt: Option<Relaxed>,
    failures: u32,
    random: XorShiftRng,
    effort: f64,
    patience: f64,
    work: u64,
}

impl CoverSearch {
    /// A search from `start` for covers by `least` to `most` disks of this `radius`, unless their area
    /// is too small. It ends after `patience` failed steps in a row.
    pub fn new(
        prepared: &Prepared,
        keys: SolverKeys,
        radius: f64,
        start: &[Terminal],
        [least, most]: [usize; 2],
        patience: f64,
    ) -> Option<Self> {
        let region = ScaledRegion::new(prepared, radius);
        let area = if region.customers.is_empty() { region.area() } else { 0.0 };
        let (pinned, free): (Vec<Terminal>, Vec<_>) = start.iter().partition(|it| it.pinned);
        let place = |it: &Terminal| region.scaled(prepared.plane.forward(it.position));
        let least = least.max(pinned.len()).max(1).max((area / PI).ceil() as usize);
        if least > most {
            return None;
        }
        Some(Self {
            least,
            most,
            low: least.max((area / HEXAGON) as usize),
            best: pinned.iter().chain(&free).map(place).collect(),
            attempt: None,
            failures: 0,
            random: XorShiftRng::seed_from_u64(keys.seed()),
            effort: keys.effort(),
            patience,
            work: 0,
            pinned,
            region,
        })
    }

    /// Why the search has ended, if it has. The bisection is always finished, since it saves most.
    pub fn stop(&self) -> Option<Stop> {
        if self.low < self.most {
            return None;
        }
        if self.most < self.least || f64::from(self.failures) >= self.effort * self.patience {
            return Some(Stop::Converged);
        }
        (self.work as f64 >= self.effort * WORK).then_some(Stop::EffortSpent)
    }

    /// Runs some trials, and returns any cover that they find. It has fewer terminals than the last.
    pub fn step(&mut self, evaluator: &mut Evaluator) -> Result<Option<Solution>, EngineError> {
        let prepared = Arc::clone(evaluator.prepared());
        let core = evaluator.outlines()?.ok_or(EngineError::EmptyRegion)?;
        let count = self.low.min(self.most).midpoint(self.most);
        let (ground, seed) = (Ground { region: &self.region, core }, self.random.next_u64());
        // Customers seldom fill their region, so a lattice is seldom a good start for them.
        let fresh_period = if self.region.customers.is_empty() { 2 } else { TRIALS };
        let trial = |index: u64| {
            let random = &mut Random(XorShiftRng::seed_from_u64(seed.wrapping_add(index)));
            relax(
                ground,
                self.start(ground, count, index.is_multiple_of(fresh_period), random),
                self.pinned.len(),
            )
        };
        let tried: Vec<Relaxed> = (0..TRIALS).into_par_iter().map(trial).collect();
        self.work += tried.iter().map(|it| it.work).sum::<u64>();
        let all = self.attempt.take().into_iter().chain(tried);
        let Some(best) = all.min_by(|a, b| a.penalty.total_cmp(&b.penalty)) else {
            return Ok(None);
        };
        if best.penalty == 0.0 {
            (self.most, self.failures) = (best.terminals.len().min(count) - 1, 0);
            self.best = best.terminals;
            return Ok(Some(self.solution(&prepared)));
        }
        (self.attempt, self.failures) = (Some(best), self.failures + 1);
        if count < self.most && self.failures >= BISECTION_STEPS {
            (self.low, self.attempt, self.failures) = (count + 1, None, 0);
        }
        Ok(None)
    }

    /// `count` terminals from which to relax.
    fn start(
        &self,
        ground: Ground<'_>,
        count: usize,
        is_fresh: bool,
        random: &mut Random,
    ) -> Vec<Position> {
        let pinned = self.pinned.len();
        let free = |places: &[Position], random: &mut Random| {
            pinned + (random.fraction() * (places.len() - pinned) as f64) as usize
        };
        let mut places = self.attempt.as_ref().map_or(&self.best, |it| &it.terminals).clone();
        if is_fresh {
            places.truncate(pinned);
            places.extend(lattice::fitted(ground, count - pinned, random));
        } else if let Some(attempt) = self.attempt.as_ref().filter(|_| count > pinned) {
            let (moved, reach) = (free(&places, random), JITTER * random.fraction());
            for at in &mut places[pinned..] {
                *at = near(ground, *at, reach, random).unwrap_or(*at);
            }
            if random.0.next_u32().is_multiple_of(2) {
                places[moved] = near(ground, attempt.gap, JITTER, random).unwrap_or(places[moved]);
            }
        }
        while places.len() > count {
            places.swap_remove(free(&places, random));
        }
        while places.len() < count {
            let beside = self.best[random.0.next_u32() as usize % self.best.len()];
            places.push(near(ground, beside, JITTER, random).unwrap_or(beside));
        }
        places
    }

    fn solution(&self, prepared: &Prepared) -> Solution {
        let on = |&at: &Position| prepared.terminal_at(self.region.in_plane(at));
        let pinned = self.pinned.iter().map(|&it| Terminal { surcharge: 0.0, ..it });
        Solution::of(pinned.chain(self.best[self.pinned.len()..].iter().map(on)).collect())
    }
}

/// A random place within `reach` along each axis where a terminal may stand, if a few draws find one.
fn near(ground: Ground<'_>, at: Position, reach: f64, random: &mut Random) -> Option<Position> {
    let draw = |_| along(at, [(); 2].map(|()| 2.0 * random.fraction() - 1.0), reach);
    (0..8).map(draw).find(|&at| ground.may_stand(at))
}
