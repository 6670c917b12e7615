//! Moves one terminal by pattern search, with the others held still.

use core::f32::consts::FRAC_1_SQRT_2;

use super::assignment::{AssignmentTable, table};
use crate::geometry::Point;
use crate::kernel::{
    DistancePenalty, Gather, Gathered, LANES, LimitPass, Ranking, SITES_PER_PASS, Savings, Spot,
    Task, from_spot,
};
use crate::refine::{Trial, WindowTerminal};
use crate::tuning::{PATTERN_SEARCH, PENALTY_PER_REACH};

/// Moves a terminal to where it covers the most row weight, looking first around `place`.
pub(super) fn reach_for(
    trial: &mut Trial<'_>,
    assignment: &mut AssignmentTable<'_>,
    index: u32,
    place: u32,
) {
    let mut search = PatternSearch::new(trial, assignment, index, Aim::Cover);
    let (before, to) = (search.facility, assignment.member(place).spot);
    let share = 1.0
        - 0.98 * search.penalty.reach / assignment.distance(index, place).max(search.penalty.reach);
    let edge = [0, 1, 2].map(|axis| before.spot[axis] + share * (to[axis] - before.spot[axis]));
    search.try_around(trial, assignment, edge, 0.0);
    for radius in [search.stride, search.stride / 3.0] {
        search.try_around(
            trial,
            assignment,
            if search.facility == before { edge } else { search.facility.spot },
            radius,
        );
    }
    if search.facility != before {
        trial.storage.facilities.set(index, search.facility);
        assignment.measure(trial, index);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The least cost, with every place free to choose.
    Cost,
    /// The same, where capacity holds places to their terminals.
    Tied,
    /// The least row weight left uncovered.
    Cover,
}

/// The search for one terminal's place, with the others held still.
pub(super) struct PatternSearch {
    facility: WindowTerminal,
    share: f64,
    penalty: DistancePenalty,
    /// The places that a move may affect.
    gathered: Gathered,
    /// The longest move that is tried.
    stride: f32,
}

impl PatternSearch {
    pub fn new(
        trial: &mut Trial<'_>,
        assignment: &mut AssignmentTable<'_>,
        index: u32,
        aim: Aim,
    ) -> Self {
        let (context, sums, ranking) =
            (trial.context, trial.storage.weiszfeld.get(index), &Ranking::of(trial));
        let (limit_state, mut penalty) = (&context.limit_state, penalty(trial));
        if aim == Aim::Cover {
            penalty = DistancePenalty {
                reach: penalty.reach,
                per_place: 0.0,
                per_weight: 1e3 * penalty.reach,
                per_excess: 100.0,
            };
        }
        let mean = if sums.demand > 0.0 {
            (sums.paid / sums.demand) as f32
        } else {
            limit_state.reach.min(1.0)
        };
        let room = if context.model.problem.limits.distance.is_some() {
            limit_state.reach.min(2.0) / 2.0
        } else {
            2.0 * mean
        };
        let stride = room * (0.3 + 0.7 * trial.random.fraction() as f32);
        let room = || assignment.loads.map(|load| (0.9 * limit_state.capacity - load) as f32);
        let (room, places) = ((aim == Aim::Tied).then(room), assignment.places());
        let mut gathered = Gathered::default();
        let task = Task::Gather(Gather {
            table: table(assignment.distances, assignment.blocks),
            ranking,
            owners: assignment.owner.as_chunks().0,
            weights: (aim == Aim::Cover)
                .then_some(assignment.row_weight.words(places).as_chunks().0),
            facility: index,
            stride,
            penalty,
            attracts: aim == Aim::Cost,
            room,
            out: assignment.gathered,
            found: &mut gathered,
        });
        context.workers.limit_pass(&mut LimitPass::new(context.space, assignment.blocks, task));
        assignment.spend(ranking.count.div_ceil(2) + 4);
        let facility = trial.storage.facilities.get(index);
        Self { facility, share: sums.demand, penalty, gathered, stride }
    }

    pub fn best(
        mut self,
        trial: &mut Trial<'_>,
        assignment: &mut AssignmentTable<'_>,
        weiszfeld_step: WindowTerminal,
    ) -> WindowTerminal {
        let context = trial.context;
        let on_candidates = !context.model.problem.candidates().is_empty();
        let step = context.space.distance(self.facility.spot, weiszfeld_step.spot);
        let finest = (self.stride * (300.0 * context.precision) as f32).max(1e-7);
        let followed = self.try_all(trial, assignment, &[weiszfeld_step]);
        if !(self.gathered.has_uncovered || on_candidates) && (followed || step < finest) {
            return self.facility;
        }
        let mut radius = if self.gathered.has_uncovered || on_candidates {
            self.stride
        } else {
            step.min(self.stride)
        };
        if !on_candidates {
            self.facility.clearance = trial.clearance(
                Point::round(from_spot(&context.model.frame, self.facility.spot)),
                radius,
            );
        }
        for _ in 0..PATTERN_SEARCH.0 {
            let Some(moved) = self.try_around(trial, assignment, self.facility.spot, radius) else {
                break;
            };
            radius *= if moved { 1.0 } else { PATTERN_SEARCH.1 };
            if radius < finest {
                break;
            }
        }
        self.facility
    }

    /// Tries eight directions, and says whether one was better; `None` if all lead back here.
    fn try_around(
        &mut self,
        trial: &mut Trial<'_>,
        assignment: &mut AssignmentTable<'_>,
        [from_x, from_y, z]: Spot,
        radius: f32,
    ) -> Option<bool> {
        let mut points = heapless::Vec::<WindowTerminal, SITES_PER_PASS>::new();
        for [x, y] in directions(trial.random.fraction() as f32).into_iter().take(if radius > 0.0 {
            SITES_PER_PASS
        } else {
            1
        }) {
            let mut point = self.facility;
            trial.go_toward(&mut point, [from_x + radius * x, from_y + radius * y, z]);
            if point.spot != self.facility.spot
                && points.iter().all(|other| other.spot != point.spot)
            {
                points.extend([point]);
            }
            assignment.effort +=
                if trial.context.model.problem.candidates().is_empty() { 80 } else { 300 };
        }
        (!points.is_empty()).then(|| self.try_all(trial, assignment, &points))
    }

    /// Moves to the best of some points, if any saves something.
    fn try_all(
        &mut self,
        trial: &Trial<'_>,
        assignment: &mut AssignmentTable<'_>,
        points: &[WindowTerminal],
    ) -> bool {
        let (context, mut savings) = (trial.context, [0.0; SITES_PER_PASS]);
        let sites: heapless::Vec<Spot, SITES_PER_PASS> =
            points.iter().map(|point| point.spot).collect();
        let task = Task::Savings(Savings {
            from: self.facility.spot,
            sites: &sites,
            surcharge_units: self.facility.surcharge_units,
            penalty: self.penalty,
            savings: &mut savings,
        });
        let blocks = &assignment.gathered[..self.gathered.blocks];
        context.workers.limit_pass(&mut LimitPass::new(context.space, blocks, task));
        let full_blocks = (self.gathered.places as usize).div_ceil(LANES);
        assignment.effort += (full_blocks * (points.len() + 1) * 12) as u64;
        let supply = |spot| context.supply(spot, self.share) / context.unit_cost();
        let (mut best, mut moved) = (-supply(self.facility.spot), false);
        for (point, saving) in points.iter().zip(savings) {
            let worth = f64::from(saving) - supply(point.spot);
            if worth > best {
                (best, self.facility, moved) = (worth, *point, true);
            }
        }
        moved
    }
}

pub(super) fn penalty(trial: &Trial<'_>) -> DistancePenalty {
    let limit_state = &trial.context.limit_state;
    // A candidate may stand exactly at the limit. The assignment table decides those cases.
    let reach = if limit_state.exact && !trial.context.model.problem.candidates().is_empty() {
        limit_state.outer_reach
    } else {
        limit_state.reach
    };
    if limit_state.is_shared() {
        return DistancePenalty {
            reach,
            per_place: 0.0,
            per_weight: trial.window_limits.uncovered_penalty,
            per_excess: 0.0,
        };
    }
    DistancePenalty {
        reach,
        per_place: 16.0,
        per_weight: 0.0,
        per_excess: 16.0 * PENALTY_PER_REACH / reach,
    }
}

/// Eight directions, evenly spread, turned by about `turn` eighths of a circle.
fn directions(turn: f32) -> [[f32; 2]; SITES_PER_PASS] {
    let half = 0.414 * turn;
    let mut direction = [1.0 - half * half, 2.0 * half].map(|part| part / (1.0 + half * half));
    [(); SITES_PER_PASS].map(|()| {
        direction = [direction[0] - direction[1], direction[0] + direction[1]]
            .map(|part| part * FRAC_1_SQRT_2);
        direction
    })
}
