//! Moves the terminals until their disks cover the region, by descent with momentum on the squared
//! excess of the farthest places.

use catchment_geo::Position;

use super::farthest::{Corner, each_corner, each_customer};
use super::region::{Ground, along, dot, minus};
use super::tuning::{AIM, LONGEST_MOVE, MOMENTUM, STALL};

/// The radius that counts as within the limit. The rest allows for the core's rounding of places.
const COVERED: f64 = 0.999_98;

/// Terminals at the end of a descent.
#[derive(Clone)]
pub(super) struct Relaxed {
    pub terminals: Vec<Position>,
    /// It is 0 for a cover.
    pub penalty: f64,
    /// The farthest place of all.
    pub gap: Position,
    /// The corners that the descent visited.
    pub work: u64,
    /// A terminal near each customer.
    owners: Vec<usize>,
}

/// The first `pinned` terminals stay where they are.
pub(super) fn relax(ground: Ground<'_>, terminals: Vec<Position>, pinned: usize) -> Relaxed {
    let owners = vec![0; ground.region.customers.len()];
    let mut state = Relaxed { terminals, penalty: f64::INFINITY, gap: [0.0; 2], work: 0, owners };
    let (mut moves, mut least) = (vec![[0.0; 2]; state.terminals.len()], f64::INFINITY);
    loop {
        let before = least;
        for _ in 0..STALL.0 {
            let Some(steps) = state.descent_steps(ground) else { return state };
            least = least.min(state.penalty);
            // Adaptive restart (O'Donoghue and Candès): the momentum is dropped once it leads uphill.
            let downhill: f64 = moves.iter().zip(&steps).map(|(&a, &b)| dot(a, b)).sum();
            let kept = if downhill > 0.0 { MOMENTUM } else { 0.0 };
            let each = state.terminals.iter_mut().zip(&mut moves).zip(steps);
            for ((at, last), step) in each.skip(pinned) {
                let wanted = along(step, *last, kept);
                let cut = (LONGEST_MOVE / dot(wanted, wanted).sqrt()).min(1.0);
                let share = if ground.may_stand(along(*at, wanted, cut)) { cut } else { 0.0 };
                (*at, *last) = (along(*at, wanted, share), wanted.map(|part| part * share));
            }
        }
        if least >= STALL.1 * before {
            return state;
        }
    }
}

impl Relaxed {
    /// Finds the penalty and the gap. Unless the region is covered, it returns each terminal's step
    /// against the gradient, shortened where many corners pull on it.
    fn descent_steps(&mut self, ground: Ground<'_>) -> Option<Vec<Position>> {
        let Self { terminals, penalty, gap, work, owners } = self;
        let (mut pulls, mut farthest) = (vec![([0.0; 2], 0.0); terminals.len()], 0.0);
        *penalty = 0.0;
        let visit = &mut |corner: Corner<'_>| {
            let excess = corner.distance - AIM;
            *penalty += excess * excess;
            if corner.distance > farthest {
                (farthest, *gap) = (corner.distance, corner.at);
            }
            for &(terminal, slope) in corner.terminals {
                // A steep slope belongs to a corner that has a farther one beside it.
                let (slope, (pull, weight)) = (slope.clamp(-1.0, 1.0), &mut pulls[terminal]);
                let toward = minus(corner.at, terminals[terminal]);
                *pull = along(*pull, toward, slope * excess / corner.distance);
                *weight += slope.abs();
            }
        };
        *work += match owners.is_empty() {
            true => each_corner(ground, terminals, AIM, visit),
            false => each_customer(ground.region, terminals, owners, AIM, visit),
        };
        if farthest <= COVERED {
            *penalty = 0.0;
            return None;
        }
        let step =
            |(pull, weight): (Position, f64)| pull.map(|part| part / (0.5 * weight).max(1.0));
        Some(pulls.into_iter().map(step).collect())
    }
}
