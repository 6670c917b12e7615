//! Moves stations under limits.
//!
//! A station follows its pull while that loses no place. Where it would, or where places lie out
//! of reach, it tries the points of a compass that turns and shrinks.

use core::f32::consts::FRAC_1_SQRT_2;

use super::capacity;
use super::ledger::{Ledger, Ranking};
use super::survey::{Survey, Task, Toll};
use super::tally::PER_REACH;
use crate::geometry::Point;
use crate::refine::block::{LANES, Member, Spot, from_spot};
use crate::refine::kernel::{SITES, WINDOW};
use crate::refine::slot::Station;
use crate::refine::trial::Trial;

/// What stations paid when they last found no better place. One that pays the same has no reason
/// to look again.
#[derive(Default)]
pub(super) struct Rested(heapless::Vec<u64, { 2 * WINDOW }>);

impl Rested {
    /// The stations as the design has them, which earlier trials have settled.
    pub fn of(trial: &Trial<'_>) -> Self {
        Self(trial.slot.pulls.first(trial.count).iter().map(|pull| pull.paid.to_bits()).collect())
    }
}

pub(super) fn move_all(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, rested: &mut Rested) {
    let problem = &trial.context.model.problem;
    let (careful, tied) = (
        problem.limits.distance.is_some() || !problem.candidates().is_empty(),
        capacity::binds(trial),
    );
    let restless = problem.limits.distance.is_some()
        && trial.watch.strays != trial.watch.strays_before
        || trial.watch.was_broken;
    for index in 0..trial.count {
        let (before, pull) = (trial.slot.stations.get(index), trial.slot.pulls.get(index));
        let mut after = before;
        if !before.footing.pinned && (restless || !rested.0.contains(&pull.paid.to_bits())) {
            after = trial.pulled(index);
            if careful {
                after = Search::new(trial, ledger, index, if tied { Aim::Tied } else { Aim::Cost })
                    .best(trial, ledger, after);
            }
            if after.spot == before.spot {
                let _ = rested.0.push(pull.paid.to_bits());
            }
        }
        after.handicap = trial.context.handicap(after.spot, pull.demand) + after.price;
        trial.slot.stations.set(index, after);
        if (after.spot, after.footing) != (before.spot, before.footing) {
            ledger.measure(trial, index);
        }
    }
    trial.axis ^= 1;
}

pub(super) fn losses(trial: &Trial<'_>, ledger: &mut Ledger<'_>, losses: &mut [f32; WINDOW]) {
    let (ranking, toll) = (Ranking::of(trial), toll(trial));
    ledger.choose(&ranking, None);
    ledger.owner.copy_from_slice(ledger.choice);
    for (station, loss) in (0..trial.count).zip(losses) {
        ledger.choose(&ranking, Some(station));
        for place in (0..ledger.places()).filter(|&place| ledger.owner[place as usize] == station) {
            let weight = ledger.weight.get(place);
            let paid =
                |at: u32| toll.of(weight, ledger.distance(at, place), ranking.charges[at as usize]);
            *loss += if weight > 0.0 {
                paid(ledger.choice[place as usize]) - paid(station)
            } else {
                0.0
            };
        }
        ledger.spend(2);
    }
}

/// Moves a station to where it covers the most urgent places, looking first around `place`.
pub(super) fn reach_for(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, index: u32, place: u32) {
    let mut search = Search::new(trial, ledger, index, Aim::Cover);
    let (before, to) = (search.station, ledger.member(place).spot);
    let share =
        1.0 - 0.98 * search.toll.reach / ledger.distance(index, place).max(search.toll.reach);
    let edge = [0, 1, 2].map(|axis| before.spot[axis] + share * (to[axis] - before.spot[axis]));
    search.try_around(trial, ledger, edge, 0.0);
    for radius in [search.stride, search.stride / 3.0] {
        search.try_around(
            trial,
            ledger,
            if search.station == before { edge } else { search.station.spot },
            radius,
        );
    }
    if search.station != before {
        trial.slot.stations.set(index, search.station);
        ledger.measure(trial, index);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// The least cost, with every place free to choose.
    Cost,
    /// The same, where capacity holds places to their stations.
    Tied,
    /// The least urgency out of reach.
    Cover,
}

/// The search for one station's place, with the others held still.
struct Search {
    station: Station,
    share: f64,
    toll: Toll,
    /// The blocks of places that a move may affect.
    blocks: usize,
    /// Some of them lie beyond the distance.
    strays: bool,
    /// The longest move that is tried.
    stride: f32,
}

impl Search {
    fn new(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, index: u32, aim: Aim) -> Self {
        let (context, pull, ranking) =
            (trial.context, trial.slot.pulls.get(index), Ranking::of(trial));
        let (terms, mut toll, tied) = (&context.terms, toll(trial), aim == Aim::Tied);
        if aim == Aim::Cover {
            toll = Toll {
                reach: toll.reach,
                per_place: 0.0,
                per_weight: 1e3 * toll.reach,
                per_excess: 100.0,
            };
        }
        let mean =
            if pull.demand > 0.0 { (pull.paid / pull.demand) as f32 } else { terms.reach.min(1.0) };
        let room = if context.model.problem.limits.distance.is_some() {
            terms.reach.min(2.0) / 2.0
        } else {
            2.0 * mean
        };
        let stride = room * (0.3 + 0.7 * trial.random.fraction() as f32);
        ledger.choose(&ranking, Some(index));
        let (mut gathered, mut strays) = (0, false);
        for place in 0..ledger.places() {
            let (owner, distance) = (ledger.owner[place as usize], ledger.distance(index, place));
            let other = if owner == index || !tied { ledger.choice[place as usize] } else { owner };
            let otherwise = if trial.count > 1 { ledger.distance(other, place) } else { 1e12 };
            let stray = distance.min(otherwise) > toll.reach
                && distance < otherwise.min(toll.reach + 4.0 * stride) + stride;
            let tempted = aim == Aim::Cost && distance - stride < otherwise;
            if (owner == index || stray || tempted) && ledger.weight.get(place) > 0.0 {
                let mut member = ledger.member(place);
                if aim == Aim::Cover {
                    member.weight = ledger.urgency.get(place);
                }
                let elsewhere = toll.of(member.weight, otherwise, ranking.charges[other as usize]);
                let elsewhere = if tied
                    && owner == index
                    && ledger.loads[other as usize] + f64::from(member.weight)
                        > 0.9 * terms.capacity
                {
                    f32::MAX
                } else {
                    elsewhere
                };
                Member { index: elsewhere.to_bits(), ..member }
                    .write(&mut ledger.gathered[gathered / LANES], gathered % LANES);
                (gathered, strays) = (gathered + 1, strays | stray);
            }
        }
        for lane in gathered..gathered.next_multiple_of(LANES) {
            Member { spot: [0.0; 3], weight: 0.0, index: 0 }
                .write(&mut ledger.gathered[lane / LANES], lane % LANES);
        }
        ledger.spend(4);
        Self {
            station: trial.slot.stations.get(index),
            share: pull.demand,
            toll,
            blocks: gathered.div_ceil(LANES),
            strays,
            stride,
        }
    }

    fn best(mut self, trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, pulled: Station) -> Station {
        let context = trial.context;
        let on_candidates = !context.model.problem.candidates().is_empty();
        let step = context.space.distance(self.station.spot, pulled.spot);
        let finest = (self.stride * (300.0 * context.precision) as f32).max(1e-7);
        let followed = self.try_all(trial, ledger, &[pulled]);
        if !(self.strays || on_candidates) && (followed || step < finest) {
            return self.station;
        }
        let mut radius =
            if self.strays || on_candidates { self.stride } else { step.min(self.stride) };
        if !on_candidates {
            self.station.freedom = trial
                .freedom(Point::round(from_spot(&context.model.frame, self.station.spot)), radius);
        }
        for _ in 0..20 {
            let Some(moved) = self.try_around(trial, ledger, self.station.spot, radius) else {
                break;
            };
            radius *= if moved { 1.0 } else { 0.35 };
            if radius < finest {
                break;
            }
        }
        self.station
    }

    /// Tries the points of a compass, and says whether one was better; `None` if all lead back here.
    fn try_around(
        &mut self,
        trial: &mut Trial<'_>,
        ledger: &mut Ledger<'_>,
        [from_x, from_y, z]: Spot,
        radius: f32,
    ) -> Option<bool> {
        let mut points = heapless::Vec::<Station, SITES>::new();
        for [x, y] in compass(trial.random.fraction() as f32).into_iter().take(if radius > 0.0 {
            SITES
        } else {
            1
        }) {
            let mut point = self.station;
            trial.go_toward(&mut point, [from_x + radius * x, from_y + radius * y, z]);
            if point.spot != self.station.spot
                && points.iter().all(|other| other.spot != point.spot)
            {
                points.extend([point]);
            }
            ledger.effort +=
                if trial.context.model.problem.candidates().is_empty() { 80 } else { 300 };
        }
        (!points.is_empty()).then(|| self.try_all(trial, ledger, &points))
    }

    /// Moves to the best of some points, if any saves something.
    fn try_all(&mut self, trial: &Trial<'_>, ledger: &mut Ledger<'_>, points: &[Station]) -> bool {
        let (context, mut savings) = (trial.context, [0.0; SITES]);
        let sites: heapless::Vec<Spot, SITES> = points.iter().map(|point| point.spot).collect();
        let task = Task::Savings {
            sites: &sites,
            handicap: self.station.handicap,
            toll: self.toll,
            savings: &mut savings,
        };
        context.workers.survey(&mut Survey::new(
            context.space,
            self.station.spot,
            &ledger.gathered[..self.blocks],
            task,
        ));
        ledger.effort += (self.blocks * (points.len() + 1) * 12) as u64;
        let supply = |spot| context.supply(spot, self.share) / context.unit_cost();
        let (mut best, mut moved) = (-supply(self.station.spot), false);
        for (point, saving) in points.iter().zip(savings) {
            let worth = f64::from(saving) - supply(point.spot);
            if worth > best {
                (best, self.station, moved) = (worth, *point, true);
            }
        }
        moved
    }
}

fn toll(trial: &Trial<'_>) -> Toll {
    let terms = &trial.context.terms;
    // A candidate may stand at the very limit. The ledger has the last word on those.
    let reach = if terms.exact && !trial.context.model.problem.candidates().is_empty() {
        terms.doubt
    } else {
        terms.reach
    };
    if terms.is_shared() {
        return Toll { reach, per_place: 0.0, per_weight: trial.watch.guide, per_excess: 0.0 };
    }
    Toll { reach, per_place: 16.0, per_weight: 0.0, per_excess: 16.0 * PER_REACH / reach }
}

/// Eight directions, evenly spread, turned by about `turn` eighths of a circle.
fn compass(turn: f32) -> [[f32; 2]; SITES] {
    let half = 0.414 * turn;
    let mut direction = [1.0 - half * half, 2.0 * half].map(|part| part / (1.0 + half * half));
    [(); SITES].map(|()| {
        direction = [direction[0] - direction[1], direction[0] + direction[1]]
            .map(|part| part * FRAC_1_SQRT_2);
        direction
    })
}
