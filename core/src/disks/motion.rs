//! Moves each disk by one step, and sets its radius where it lands.

use super::room;
use super::state::{Disk, ideal_radius};
use crate::design::{Design, Placed};
use crate::geometry::{Point, Vector};
use crate::model::Model;
use crate::problem::Norm;
use crate::random::Random;
use crate::storage::Table;
use crate::tuning::{MOMENTUM, PUSH_GAIN};

/// The sizes of one step, in frame units.
#[derive(Clone, Copy)]
pub(super) struct StepSizes {
    pub adaptive: bool,
    pub step: i64,
    pub perturbation: i64,
    /// From 256 down to 0, while the adaptive rule shakes the disks.
    pub temperature: i64,
    pub seed: u64,
}

pub(super) struct Mover<'m> {
    pub model: &'m Model<'m>,
    pub k: f64,
    /// `None` leaves every centre where it is.
    pub sizes: Option<StepSizes>,
    pub tolerance: i64,
    /// Radii are found afresh from A*. Otherwise each disk keeps its own, unless it is squeezed.
    pub resizes: bool,
}

impl Mover<'_> {
    pub fn run(&self, design: &Design<'_>, first: u32, mut disks: Table<'_, Disk>) {
        let mut random = Random::new(self.sizes.map_or(0, |sizes| sizes.seed), first);
        for offset in 0..disks.len() {
            let terminal = design.get(first + offset);
            disks.update(offset, |disk| self.advance(disk, &terminal, &mut random));
        }
    }

    fn advance(&self, disk: &mut Disk, terminal: &Placed, random: &mut Random) {
        let (model, norm) = (self.model, self.model.frame.norm);
        disk.at = terminal.at;
        let mut clearance = i64::from(disk.clearance);
        if let Some(sizes) = self.sizes.filter(|_| !terminal.siting.pinned) {
            let mut way = if sizes.adaptive {
                momentum_step(disk, &sizes, random)
            } else {
                fixed_step(disk, &sizes, self.tolerance, random)
            };
            // A move within the clearance cannot leave the region.
            if way.length(Norm::Manhattan) >= clearance {
                clearance =
                    model.region.clearance(disk.at, 2 * way.length(Norm::Manhattan) + 8, norm);
                if way.length(norm) + 4 > clearance {
                    way = way.resized(clearance * 7 / 8, norm);
                }
            }
            disk.at = disk.at.moved(way);
            clearance = (clearance - way.length(Norm::Manhattan)).max(0);
        }
        let resizes = self.resizes || disk.squeezed == 1;
        let radius_at =
            |at| i64::from(if resizes { ideal_radius(model, at, self.k) } else { terminal.radius });
        let mut radius = radius_at(disk.at);
        disk.squeezed = 0;
        if clearance < radius && !terminal.siting.pinned {
            let (roomier, room) = room::find(model, disk.at, radius);
            let narrow = room + self.tolerance / 2 < radius;
            if roomier == disk.at {
                clearance = room;
            } else if self.jumps(disk, narrow) {
                (disk.at, clearance) = (roomier, room);
                radius = radius_at(disk.at);
            }
            if narrow && room < radius {
                (radius, disk.squeezed) = (room.max(1), 1);
            }
        }
        (disk.radius, disk.clearance) = (radius as i32, clearance as i32);
    }

    /// Under the paper's rules a disk leaves the boundary step by step, unless it lies on it or the
    /// region is too narrow.
    fn jumps(&self, disk: &Disk, narrow: bool) -> bool {
        let on_boundary =
            || self.model.region.nearest_edge(disk.at, 64, self.model.frame.norm).is_some();
        self.sizes.is_some_and(|sizes| sizes.adaptive || narrow || on_boundary())
    }
}

/// The paper's rule: a step of μ along the resultant force, and one of δ in any direction.
fn fixed_step(disk: &Disk, sizes: &StepSizes, tolerance: i64, random: &mut Random) -> Vector {
    let perturbation = direction(random).resized(sizes.perturbation, Norm::Euclidean);
    // An overlap well within ε counts as none, or steps of about ε would never come to rest.
    if i64::from(disk.overlap) <= tolerance / 2 {
        return if disk.overlap > 0 { perturbation } else { Vector::default() };
    }
    Vector::from(disk.force).resized(sizes.step, Norm::Euclidean).plus(perturbation)
}

/// The adaptive rule: undo part of each overlap, with momentum while the push does not oppose it.
#[inline(never)]
fn momentum_step(disk: &mut Disk, sizes: &StepSizes, random: &mut Random) -> Vector {
    let (push, radius) = (Vector::from(disk.push), i64::from(disk.radius));
    let kept = if push.dot(disk.velocity.into()) < 0 { MOMENTUM[1] } else { MOMENTUM[0] };
    let mut way = Vector::from(disk.velocity).shifted(kept, 4).plus(push.shifted(PUSH_GAIN, 4));
    let longest = sizes.step.min(radius / 2).max(sizes.step / 16);
    if way.length(Norm::Manhattan) > longest {
        way = way.resized(longest, Norm::Manhattan);
    }
    disk.velocity = Point::default().moved(way);
    let size = if disk.overlap > 0 { sizes.perturbation.min(radius / 8) } else { 0 }
        + radius * sizes.temperature / 1024;
    way.plus(direction(random).shifted(size, 14))
}

/// A random vector of length 2¹³ to 2¹⁴, with no direction favoured.
fn direction(random: &mut Random) -> Vector {
    for _ in 0..16 {
        let bits = random.below(1 << 30);
        let (x, y) =
            ((bits >> 15).cast_signed() - (1 << 14), (bits & 0x7fff).cast_signed() - (1 << 14));
        if (1 << 26..1 << 28).contains(&(x * x + y * y)) {
            return Point { x, y }.into();
        }
    }
    Vector { x: 1 << 13, y: 0 }
}
