//! Moves each disk by one step, and sets its radius where it lands.

use super::{Disk, ideal_radius, room};
use crate::design::{Design, Placed};
use crate::geometry::{Point, Vector};
use crate::model::Model;
use crate::problem::Norm;
use crate::random::Random;
use crate::storage::Table;

/// The sizes of one step, in frame units.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub adaptive: bool,
    pub step: i64,
    pub perturbation: i64,
    /// From 256 down to 0, while the adaptive rule shakes the disks.
    pub heat: i64,
    pub seed: u64,
}

pub(super) struct Mover<'m> {
    pub model: &'m Model<'m>,
    pub k: f64,
    /// `None` leaves every centre where it is.
    pub pace: Option<Pace>,
    pub tolerance: i64,
}

impl Mover<'_> {
    pub fn run(&self, design: &Design<'_>, first: u32, mut disks: Table<'_, Disk>) {
        let mut random = Random::new(self.pace.map_or(0, |pace| pace.seed), first);
        for offset in 0..disks.len() {
            let terminal = design.get(first + offset);
            disks.update(offset, |disk| self.advance(disk, &terminal, &mut random));
        }
    }

    fn advance(&self, disk: &mut Disk, terminal: &Placed, random: &mut Random) {
        let (model, norm) = (self.model, self.model.frame.norm);
        disk.at = terminal.at;
        let mut clearance = i64::from(disk.clearance);
        if let Some(pace) = self.pace.filter(|_| !terminal.footing.pinned) {
            let mut way = if pace.adaptive {
                glide(disk, &pace, random)
            } else {
                stride(disk, &pace, self.tolerance, random)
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
        let mut radius = i64::from(ideal_radius(model, disk.at, self.k));
        disk.squeezed = 0;
        if clearance < radius && !terminal.footing.pinned {
            let (roomier, room) = room::find(model, disk.at, radius);
            let narrow = room + self.tolerance / 2 < radius;
            if roomier == disk.at {
                clearance = room;
            } else if self.leaps(disk, narrow) {
                (disk.at, clearance) = (roomier, room);
                radius = ideal_radius(model, disk.at, self.k).into();
            }
            if narrow && room < radius {
                (radius, disk.squeezed) = (room.max(1), 1);
            }
        }
        (disk.radius, disk.clearance) = (radius as i32, clearance as i32);
    }

    /// Under the paper's rules a disk walks off a wall, unless it has no room to walk.
    fn leaps(&self, disk: &Disk, narrow: bool) -> bool {
        let on_wall = || self.model.region.wall(disk.at, 64, self.model.frame.norm).is_some();
        self.pace.is_some_and(|pace| pace.adaptive || narrow || on_wall())
    }
}

/// The paper's rule: a step of μ along the resultant force, and one of δ in any direction.
fn stride(disk: &Disk, pace: &Pace, tolerance: i64, random: &mut Random) -> Vector {
    let jolt = direction(random).resized(pace.perturbation, Norm::Euclidean);
    // An overlap well within ε counts as none, or steps of about ε would never come to rest.
    if i64::from(disk.overlap) <= tolerance / 2 {
        return if disk.overlap > 0 { jolt } else { Vector::default() };
    }
    Vector::from(disk.force).resized(pace.step, Norm::Euclidean).plus(jolt)
}

/// The adaptive rule: undo part of each overlap, with momentum while the push does not oppose it.
fn glide(disk: &mut Disk, pace: &Pace, random: &mut Random) -> Vector {
    let (push, radius) = (Vector::from(disk.push), i64::from(disk.radius));
    let kept = if push.dot(disk.velocity.into()) < 0 { 6 } else { 13 };
    let mut way = Vector::from(disk.velocity).scaled(kept, 16).plus(push.scaled(9, 16));
    let longest = pace.step.min(radius / 2).max(pace.step / 16);
    if way.length(Norm::Manhattan) > longest {
        way = way.resized(longest, Norm::Manhattan);
    }
    disk.velocity = Point::default().moved(way);
    let size = if disk.overlap > 0 { pace.perturbation.min(radius / 8) } else { 0 }
        + radius * pace.heat / 1024;
    way.plus(direction(random).scaled(size, 1 << 14))
}

/// A random vector of length 2¹³ to 2¹⁴, with no direction favoured.
fn direction(random: &mut Random) -> Vector {
    for _ in 0..16 {
        let bits = random.below(1 << 30);
        let [x, y] = [bits >> 15, bits & 0x7fff].map(|bits| i64::from(bits) - (1 << 14));
        if (1 << 26..1 << 28).contains(&(x * x + y * y)) {
            return Vector { x, y };
        }
    }
    Vector { x: 1 << 13, y: 0 }
}
