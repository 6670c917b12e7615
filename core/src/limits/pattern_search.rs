//! Moves one terminal by pattern search, with the others held still.

use core::f32::consts::FRAC_1_SQRT_2;

use super::assignment::{AssignmentTable, Ranking};
use crate::geometry::Point;
use crate::kernel::{
    DistancePenalty, LANES, LimitPass, Member, SITES_PER_PASS, Spot, Task, from_spot, least,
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
    /// The blocks of places that a move may affect.
    blocks: usize,
    /// Some of them lie beyond the distance.
    has_uncovered: bool,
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
            (trial.context, trial.storage.weiszfeld.get(index), Ranking::of(trial));
        let (limit_state, mut penalty, tied) =
            (&context.limit_state, penalty(trial), aim == Aim::Tied);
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
        // No terminal that a place would choose is farther than its score, less the least surcharge.
        let charges = ranking.charges.iter().take(ranking.count as usize);
        let margin = 1.001 * stride - charges.fold(f32::MAX, |low, &charge| least(low, charge));
        let (mut gathered, mut has_uncovered) = (0, false);
        for block in 0..assignment.blocks.len() {
            if !assignment.contends_in(block, &ranking, index, margin) {
                continue;
            }
            assignment.choose_in(block, &ranking, Some(index));
            for place in (block * LANES) as u32..((block + 1) * LANES) as u32 {
                let (owner, distance) =
                    (assignment.owner[place as usize], assignment.distance(index, place));
                let other =
                    if owner == index || !tied { assignment.choice[place as usize] } else { owner };
                let otherwise =
                    if trial.count > 1 { assignment.distance(other, place) } else { 1e12 };
                let uncovered = distance.min(otherwise) > penalty.reach
                    && distance < otherwise.min(penalty.reach + 4.0 * stride) + stride;
                let attracted = aim == Aim::Cost && distance - stride < otherwise;
                if (owner == index || uncovered || attracted) && assignment.weight.get(place) > 0.0
                {
                    let mut member = assignment.member(place);
                    if aim == Aim::Cover {
                        member.weight = assignment.row_weight.get(place);
                    }
                    let elsewhere =
                        penalty.of(member.weight, otherwise, ranking.charges[other as usize]);
                    let elsewhere = if tied
                        && owner == index
                        && assignment.loads[other as usize] + f64::from(member.weight)
                            > 0.9 * limit_state.capacity
                    {
                        f32::MAX
                    } else {
                        elsewhere
                    };
                    Member { index: elsewhere.to_bits(), ..member }
                        .write(&mut assignment.gathered[gathered / LANES], gathered % LANES);
                    (gathered, has_uncovered) = (gathered + 1, has_uncovered | uncovered);
                }
            }
        }
        for lane in gathered..gathered.next_multiple_of(LANES) {
            Member { spot: [0.0; 3], weight: 0.0, index: 0 }
                .write(&mut assignment.gathered[lane / LANES], lane % LANES);
        }
        assignment.spend(ranking.count.div_ceil(2) + 4);
        Self {
            facility: trial.storage.facilities.get(index),
            share: sums.demand,
            penalty,
            blocks: gathered.div_ceil(LANES),
            has_uncovered,
            stride,
        }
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
        if !(self.has_uncovered || on_candidates) && (followed || step < finest) {
            return self.facility;
        }
        let mut radius =
            if self.has_uncovered || on_candidates { self.stride } else { step.min(self.stride) };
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
        let task = Task::Savings {
            sites: &sites,
            surcharge_units: self.facility.surcharge_units,
            penalty: self.penalty,
            savings: &mut savings,
        };
        context.workers.limit_pass(&mut LimitPass::new(
            context.space,
            self.facility.spot,
            &assignment.gathered[..self.blocks],
            task,
        ));
        assignment.effort += (self.blocks * (points.len() + 1) * 12) as u64;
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
