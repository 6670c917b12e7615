//! Bisects on the number of terminals, and then tries one fewer than the best, again and again.
//!
//! A trial relaxes a new lattice, or a perturbation of the best attempt so far (basin hopping).

use std::f64::consts::PI;

use catchment_geo::Position;
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use rayon::prelude::*;

use super::lattice::{self, HEXAGON, fraction};
use super::region::{Ground, ScaledRegion, along};
use super::relaxation::{Relaxed, relax};
use super::tuning::{BISECTION_STEPS, JITTER, PATIENCE, TRIALS, WORK};
use crate::continuous::CoreSolver;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::{Metric, SolverKeys};
use crate::solution::{Rule, Site, Solution, Terminal};

pub(crate) struct CoverSearch {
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
    work: u64,
}

impl CoverSearch {
    /// Whether all of a density must lie within a distance, and disks are round or elliptic.
    pub fn applies(prepared: &Prepared) -> bool {
        let problem = &prepared.problem;
        problem.points().is_none()
            && problem.design.max_distance.is_some()
            && problem.design.max_distance_share == 1.0
            && problem.metric != Metric::Manhattan
    }

    /// A search from `start` for covers by `least` to `most` terminals, unless their area is too small.
    pub fn new(
        prepared: &Prepared,
        keys: SolverKeys,
        start: &[Terminal],
        [least, most]: [usize; 2],
    ) -> Option<Self> {
        let limit = prepared.problem.design.max_distance.filter(|_| Self::applies(prepared))?;
        let region = ScaledRegion::new(prepared, limit);
        let (pinned, free): (Vec<Terminal>, Vec<_>) = start.iter().partition(|it| it.pinned);
        let place = |it: &Terminal| region.scaled(prepared.plane.forward(it.position));
        let least = least.max(pinned.len()).max(1).max((region.area() / PI).ceil() as usize);
        (least <= most).then_some(())?;
        Some(Self {
            least,
            most,
            low: least.max((region.area() / HEXAGON) as usize),
            best: pinned.iter().chain(&free).map(place).collect(),
            attempt: None,
            failures: 0,
            random: XorShiftRng::seed_from_u64(keys.settled().seed.unwrap_or_default()),
            effort: keys.effort.unwrap_or(1.0),
            work: 0,
            pinned,
            region,
        })
    }

    /// Why the search has ended, if it has. The bisection is always finished, since it saves most.
    pub fn stop(&self) -> Option<Stop> {
        (self.low >= self.most).then_some(())?;
        if self.most < self.least || f64::from(self.failures) >= self.effort * PATIENCE {
            return Some(Stop::Converged);
        }
        (self.work as f64 >= self.effort * WORK).then_some(Stop::EffortSpent)
    }

    /// Runs some trials, and returns any cover that they find. It has fewer terminals than the last.
    pub fn step(&mut self, core: &CoreSolver) -> Option<Solution> {
        let count = self.low.min(self.most).midpoint(self.most);
        let (ground, seed) =
            (Ground { region: &self.region, core: core.get() }, self.random.next_u64());
        let trial = |index: u64| {
            let random = &mut XorShiftRng::seed_from_u64(seed.wrapping_add(index));
            relax(
                ground,
                self.start(ground, count, index.is_multiple_of(2), random),
                self.pinned.len(),
            )
        };
        let tried: Vec<Relaxed> = (0..TRIALS).into_par_iter().map(trial).collect();
        self.work += tried.iter().map(|it| it.work).sum::<u64>();
        let all = self.attempt.take().into_iter().chain(tried);
        let best = all.min_by(|a, b| a.penalty.total_cmp(&b.penalty))?;
        if best.penalty == 0.0 {
            (self.most, self.failures) = (best.terminals.len().min(count) - 1, 0);
            self.best = best.terminals;
            return Some(self.solution(core.prepared()));
        }
        (self.attempt, self.failures) = (Some(best), self.failures + 1);
        if count < self.most && self.failures >= BISECTION_STEPS {
            (self.low, self.attempt, self.failures) = (count + 1, None, 0);
        }
        None
    }

    /// `count` terminals from which to relax.
    fn start(
        &self,
        ground: Ground<'_>,
        count: usize,
        is_fresh: bool,
        random: &mut XorShiftRng,
    ) -> Vec<Position> {
        let pinned = self.pinned.len();
        let free = |places: &[Position], random: &mut XorShiftRng| {
            pinned + (fraction(random) * (places.len() - pinned) as f64) as usize
        };
        let mut places = self.attempt.as_ref().map_or(&self.best, |it| &it.terminals).clone();
        if is_fresh {
            places.truncate(pinned);
            places.extend(lattice::fitted(ground, count - pinned, random));
        } else if let Some(attempt) = self.attempt.as_ref().filter(|_| count > pinned) {
            let (moved, reach) = (free(&places, random), JITTER * fraction(random));
            for at in &mut places[pinned..] {
                *at = near(ground, *at, reach, random).unwrap_or(*at);
            }
            if random.next_u32().is_multiple_of(2) {
                places[moved] = near(ground, attempt.gap, JITTER, random).unwrap_or(places[moved]);
            }
        }
        while places.len() > count {
            places.swap_remove(free(&places, random));
        }
        while places.len() < count {
            let beside = self.best[random.next_u32() as usize % self.best.len()];
            places.push(near(ground, beside, JITTER, random).unwrap_or(beside));
        }
        places
    }

    fn solution(&self, prepared: &Prepared) -> Solution {
        let on = |&at: &Position| {
            Terminal::on(Site::Free, prepared.plane.inverse(self.region.in_plane(at)))
        };
        let pinned = self.pinned.iter().map(|&it| Terminal { surcharge: 0.0, ..it });
        let terminals = pinned.chain(self.best[self.pinned.len()..].iter().map(on)).collect();
        Solution { rule: Rule::Surcharge, terminals, assigned: Vec::new() }
    }
}

/// A random place within `reach` along each axis where a terminal may stand, if a few draws find one.
fn near(
    ground: Ground<'_>,
    at: Position,
    reach: f64,
    random: &mut XorShiftRng,
) -> Option<Position> {
    let draw = |_| along(at, [(); 2].map(|()| 2.0 * fraction(random) - 1.0), reach);
    (0..8).map(draw).find(|&at| ground.may_stand(at))
}
