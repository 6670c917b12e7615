//! The terminal and boundary forces of the paper's Figure 3.

use super::room::way_in;
use super::state::Disk;
use crate::design::{Design, Placed};
use crate::geometry::Vector;
use crate::model::Model;
use crate::problem::Norm;
use crate::random::mix;
use crate::storage::Table;

/// f: the force between disks whose centres coincide.
pub(crate) const UNIT_FORCE: i64 = 1 << 14;

/// The sums on one disk. They are integers, so their order does not matter.
#[derive(Default, Debug, PartialEq)]
struct Load {
    force: Vector,
    push: Vector,
    overlap: i64,
}

impl Load {
    /// Adds the force of `other`, which falls linearly from f to 0 where the disks touch.
    #[inline]
    fn add(
        &mut self,
        norm: Norm,
        (index, disk): (u32, &Placed),
        (other_index, other): (u32, &Placed),
    ) {
        let touching = i64::from(disk.radius) + i64::from(other.radius);
        let apart = disk.at.minus(other.at);
        if apart.square(norm) >= touching * touching || index == other_index {
            return;
        }
        let distance = apart.length(norm);
        let overlap = touching - distance;
        // Coincident disks part along a line that depends on the pair.
        let (apart, distance) = if distance == 0 {
            (parting(index, other_index, norm), 1 << 14)
        } else {
            (apart, distance)
        };
        let depth = (overlap << 14) / touching;
        let unit = apart.scaled(1 << 14, distance);
        // `unit` and `depth` are at most 2¹⁴ and a radius 2²⁹, so no product exceeds 2⁵⁷.
        let along =
            |size: i64| Vector { x: unit.x * size / (1 << 28), y: unit.y * size / (1 << 28) };
        self.force = self.force.plus(along(depth * UNIT_FORCE));
        self.push = self.push.plus(along(depth * i64::from(other.radius)));
        self.overlap = self.overlap.max(overlap);
    }

    /// Adds the boundary force (N + 1) f, which exceeds the force of all other disks together.
    fn add_boundary(&mut self, model: &Model<'_>, count: u32, disk: &Placed) {
        let (norm, radius) = (model.frame.norm, i64::from(disk.radius));
        if let Some(nearest_edge) = model.region.nearest_edge(disk.at, radius, norm) {
            let inward = way_in(disk.at, &nearest_edge).resized(UNIT_FORCE, Norm::Euclidean);
            self.force = self.force.plus(inward.scaled(i64::from(count) + 1, 1));
            self.overlap = self.overlap.max(radius - nearest_edge.distance_units);
        }
    }
}

fn parting(index: u32, other: u32, norm: Norm) -> Vector {
    let bits = mix(u64::from(index.min(other)) << 32 | u64::from(index.max(other)));
    let line = Vector { x: i64::from(bits as i16) | 1, y: i64::from((bits >> 16) as i16) };
    line.scaled(if index < other { 1 } else { -1 }, 1).resized(1 << 14, norm)
}

fn indexed(design: &Design<'_>, norm: Norm, index: u32) -> Load {
    let (disk, mut load) = (design.get(index), Load::default());
    let mut search = design.tree.search(disk.at);
    while let Some(leaf) = search.leaf(|node| {
        node.gap(disk.at).square(norm) < (i64::from(disk.radius) + i64::from(node.reach)).pow(2)
    }) {
        for &other_index in leaf {
            let other = design.get(other_index);
            // Two pinned disks could never part, so their overlap does not count.
            if !(disk.siting.pinned && other.siting.pinned) {
                load.add(norm, (index, &disk), (other_index, &other));
            }
        }
    }
    load
}

/// Finds the forces on the disks from `first` on.
pub(super) fn run(model: &Model<'_>, design: &Design<'_>, first: u32, mut disks: Table<'_, Disk>) {
    for offset in 0..disks.len() {
        let terminal = design.get(first + offset);
        let mut load = indexed(design, model.frame.norm, first + offset);
        disks.update(offset, |disk| {
            if disk.clearance < disk.radius && !terminal.siting.pinned {
                load.add_boundary(model, design.count, &terminal);
            }
            (disk.force, disk.push) = (load.force.shrunk(), load.push.shrunk());
            disk.overlap = load.overlap as i32;
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::SurchargeScale;
    use crate::geometry::Point;
    use crate::random::Random;
    use crate::storage::Arena;

    #[test]
    fn indexed_forces_equal_those_of_every_pair() {
        for seed in 0..20 {
            let (mut random, count) = (Random::new(seed, 0), 10 + 15 * seed as u32);
            let norm = if seed % 2 == 0 { Norm::Euclidean } else { Norm::Manhattan };
            let mut words = std::vec![0; Design::words(count) as usize];
            let mut design =
                Design::new(&mut Arena::new(&mut words), count, SurchargeScale::default());
            for _ in 0..count {
                // On a coarse lattice some centres coincide. Radii differ 128-fold.
                let [x, y] = [(); 2].map(|()| (random.below(64).cast_signed() - 32) << 24);
                design.push(Placed {
                    at: Point { x, y },
                    radius: 1 << (21 + random.below(8)),
                    ..Placed::default()
                });
            }
            design.reindex();
            for index in 0..count {
                let mut load = Load::default();
                (0..count).for_each(|other| {
                    load.add(norm, (index, &design.get(index)), (other, &design.get(other)))
                });
                assert_eq!(indexed(&design, norm, index), load, "seed {seed}");
            }
        }
    }
}
