//! The distance and the time of each link and turn, as whole numbers.

use rayon::prelude::*;

use super::grid::{Grid, Point, decimal_scale};
use super::network::{Network, cached};
use super::pieces::Pieces;
use super::restrictions::Link;

/// All roads together cost about this much at most.
const ALL_ROADS: f64 = (1_u64 << 34) as f64;
/// No route costs this much, however often it must turn and come back.
pub(super) const BEYOND: u64 = 1 << 47;

/// The time of a turn by each 30°, where a right angle takes 1. It follows the mean of OSRM's left
/// and right turns, so the side on which a country drives does not matter.
const TURNS: [f64; 7] = [0.0, 0.08, 0.36, 1.0, 1.57, 1.77, 1.8];
/// The same for turning back on one road.
const U_TURN: f64 = 6.0;
/// A road's bearing is that of its first point so far from the junction, which is past the kerb.
const BEARING_METRES: f64 = 10.0;

pub(super) struct Costs {
    /// Powers of ten: the cost of a unit of distance, and of a minute.
    pub scales: [f64; 2],
    /// The surface's lengths in a unit of distance, and the kilometres in one of its lengths.
    unit: f64,
    kilometres: f64,
    /// Whether three roads or more meet at each node. It is empty if turns take no time.
    forks: Vec<bool>,
    /// The cost of a turn by each 256th of a circle, and of turning back.
    turns: Vec<u32>,
    u_turn: u32,
}

impl Costs {
    pub fn new(pieces: &Pieces, unit: f64) -> Self {
        let kilometres = pieces.whole.grid.surface.metres().map_or(1.0, |metres| metres / 1000.0);
        let (forks, turns) = (Vec::new(), Vec::new());
        let mut costs = Self { scales: [1.0; 2], unit, kilometres, forks, turns, u_turn: 0 };
        let (mut total, mut most) = ([0.0; 2], [0.0_f64; 2]);
        for link in (0..2 * pieces.roads.len() as u32).step_by(2) {
            let [along, back] = [link, link + 1].map(|link| costs.values(pieces, link));
            for at in 0..2 {
                total[at] += along[at].max(back[at]);
                most[at] = most[at].max(along[at].max(back[at]));
            }
        }
        let turn_minutes = f64::from(pieces.whole.turn_seconds) / 60.0;
        if turn_minutes > 0.0 {
            total[1] += turn_minutes * pieces.roads.len() as f64;
            most[1] += U_TURN * turn_minutes + f64::from(u8::MAX) / 60.0;
            let mut degrees = vec![0_u32; pieces.nodes.len()];
            pieces.joined.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
            costs.forks = degrees.into_iter().map(|degree| degree > 2).collect();
            pieces.whole.bearings();
        }
        costs.scales = [0, 1].map(|at| {
            decimal_scale(total[at], ALL_ROADS).min(decimal_scale(most[at], f64::from(u32::MAX)))
        });
        let whole = |share: f64| libm::round(share * turn_minutes * costs.scales[1]) as u32;
        let turn = |angle: u8| {
            let steps = f64::from(angle.cast_signed().unsigned_abs()) * 6.0 / 128.0;
            let below = (steps as usize).min(5);
            whole(TURNS[below] + (steps - below as f64) * (TURNS[below + 1] - TURNS[below]))
        };
        (costs.turns, costs.u_turn) = ((0..=u8::MAX).map(turn).collect(), whole(U_TURN));
        costs
    }

    pub fn times_turns(&self) -> bool {
        !self.forks.is_empty()
    }

    fn values(&self, pieces: &Pieces, link: Link) -> [f64; 2] {
        let length = pieces.length(link as usize / 2);
        let speed = pieces.traffic(link as usize / 2).speeds[link as usize % 2];
        [length / self.unit, 60.0 * length * self.kilometres / f64::from(speed)]
    }

    /// The cost of `link` by one measure, with the turn from the link `before` it. It is above zero.
    pub fn of(&self, pieces: &Pieces, measure: usize, before: Option<Link>, link: Link) -> u32 {
        let value = self.values(pieces, link)[measure];
        let drive = (libm::round(value * self.scales[measure]) as u32).max(1);
        match before {
            Some(before) if measure == 1 && self.times_turns() => {
                drive.saturating_add(self.turn(pieces, before, link))
            }
            _ => drive,
        }
    }

    fn turn(&self, pieces: &Pieces, from: Link, to: Link) -> u32 {
        let seconds = pieces.traffic(from as usize / 2).waits[from as usize % 2];
        let wait = (f64::from(seconds) * self.scales[1] / 60.0) as u32;
        if to == from ^ 1 {
            return wait + self.u_turn;
        }
        if !self.forks[pieces.joined[to as usize / 2][to as usize % 2] as usize] {
            return wait;
        }
        let bearing = |link: Link| {
            pieces.whole.bearings()[pieces.roads[link as usize / 2] as usize][link as usize % 2]
        };
        let angle = bearing(to).wrapping_sub(bearing(from ^ 1)).wrapping_add(128);
        wait + self.turns[usize::from(angle)]
    }
}

impl Network {
    /// The direction in which each road leaves each of its ends, in 256ths of a circle.
    fn bearings(&self) -> &[[u8; 2]] {
        cached::<Vec<_>>(&self.cache.bearings, || {
            let reach = BEARING_METRES * self.nominal_metre();
            let of_road = |road: usize| {
                let ([first, last], points) = (self.ends_of(road), self.points_of(road).iter());
                [
                    bearing(&self.grid, first, points.clone(), reach),
                    bearing(&self.grid, last, points.rev(), reach),
                ]
            };
            (0..self.len()).into_par_iter().map(of_road).collect()
        })
    }
}

fn bearing<'a>(grid: &Grid, end: Point, points: impl Iterator<Item = &'a Point>, reach: f64) -> u8 {
    let (step, mut away) = (grid.step_lengths(f64::from(end[1])), [0.0; 2]);
    for point in points.filter(|&&point| point != end) {
        away = [0, 1].map(|axis| (f64::from(point[axis]) - f64::from(end[axis])) * step[axis]);
        if away[0] * away[0] + away[1] * away[1] >= reach * reach {
            break;
        }
    }
    libm::round(libm::atan2(away[1], away[0]) * 128.0 / std::f64::consts::PI) as i32 as u8
}
