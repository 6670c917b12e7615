//! The terminal and boundary forces of the paper's Figure 3.

use super::room::way_in;
use super::state::Disk;
use crate::arithmetic::{divide, excess_bits, fraction, root_short};
use crate::design::{Design, Placed};
use crate::geometry::{Point, Vector};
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
        let depth = divide(overlap << 14, touching);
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
            self.force = self.force.plus(inward.shifted(i64::from(count) + 1, 0));
            self.overlap = self.overlap.max(radius - nearest_edge.distance_units);
        }
    }
}

/// The twin of [`Load::add`] in 32-bit arithmetic, for frugal runs: `disk` and `other` are each a
/// centre and a radius. It resolves an overlap to 1 part in 2¹⁴ of the two radii.
fn add_roughly(
    load: &mut Load,
    norm: Norm,
    indexes: [u32; 2],
    disk: (Point, i32),
    other: (Point, i32),
) {
    let shift = excess_bits((disk.1 + other.1).cast_unsigned(), 15);
    let touching = (disk.1 + other.1) >> shift;
    let short = |part: i32| if part < 0 { -(-part >> shift) } else { part >> shift };
    let (mut x, mut y) = (short(disk.0.x - other.0.x), short(disk.0.y - other.0.y));
    let mut distance = match norm.built() {
        Norm::Euclidean if x * x + y * y >= touching * touching => return,
        Norm::Euclidean => root_short((x * x + y * y).cast_unsigned()).cast_signed(),
        Norm::Manhattan => x.abs() + y.abs(),
    };
    let overlap = touching - distance;
    if overlap <= 0 {
        return;
    }
    if distance == 0 {
        let line = parting(indexes[0], indexes[1], norm);
        (x, y, distance) = (line.x as i32, line.y as i32, 1 << 14);
    }
    // The force is the unit vector times overlap / touching, in units of 2⁻¹⁴.
    let depth = fraction(overlap.cast_unsigned(), touching.cast_unsigned(), 14);
    let zeros = 15 - excess_bits(distance.cast_unsigned(), 0);
    let scale = fraction(depth, distance.cast_unsigned() << zeros, 14).cast_signed();
    let (x, y) = ((x << zeros) * scale / (1 << 14), (y << zeros) * scale / (1 << 14));
    let push = |part: i32| i64::from(part * (other.1 >> shift) / (1 << 14)) << shift;
    load.force = load.force.plus(Point { x, y }.into());
    load.push = load.push.plus(Vector { x: push(x), y: push(y) });
    load.overlap = load.overlap.max((overlap << shift).into());
}

fn parting(index: u32, other: u32, norm: Norm) -> Vector {
    let bits = mix(u64::from(index.min(other)) << 32 | u64::from(index.max(other)));
    let line = Vector { x: i64::from(bits as i16) | 1, y: i64::from((bits >> 16) as i16) };
    line.shifted(if index < other { 1 } else { -1 }, 0).resized(1 << 14, norm)
}

fn indexed(design: &Design<'_>, norm: Norm, index: u32, frugal: bool) -> Load {
    let (disk, mut load) = (design.get(index), Load::default());
    let mut search = design.tree.search(disk.at);
    while let Some(leaf) = search.leaf(|node| node.span(disk.at) < disk.radius + node.reach) {
        for &other_index in leaf {
            let (at, radius) = design.place_and_reach(other_index);
            // Two pinned disks could never part, so their overlap does not count.
            if disk.at.span(at) >= (disk.radius + radius).cast_unsigned()
                || other_index == index
                || disk.siting.pinned && design.get(other_index).siting.pinned
            {
                continue;
            }
            if frugal {
                let indexes = [index, other_index];
                add_roughly(&mut load, norm, indexes, (disk.at, disk.radius), (at, radius));
            } else {
                load.add(norm, (index, &disk), (other_index, &design.get(other_index)));
            }
        }
    }
    load
}

/// Finds the forces on the disks from `first` on.
pub(super) fn run(model: &Model<'_>, design: &Design<'_>, first: u32, mut disks: Table<'_, Disk>) {
    for offset in 0..disks.len() {
        let terminal = design.get(first + offset);
        let mut load = indexed(design, model.frame.norm, first + offset, model.frugal());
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
    use crate::random::Random;
    use crate::storage::Arena;

    #[test]
    fn indexed_forces_equal_those_of_every_pair() {
        for seed in 0..20 {
            let (mut random, count) = (Random::new(seed, 0), 10 + 15 * seed as u32);
            let norm = if seed % 2 == 0 { Norm::Euclidean } else { Norm::Manhattan };
            let mut words = std::vec![0; Design::words(count, false) as usize];
            let mut design =
                Design::new(&mut Arena::new(&mut words), count, false, SurchargeScale::default());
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
                assert_eq!(indexed(&design, norm, index, false), load, "seed {seed}");
                let rough = indexed(&design, norm, index, true);
                let miss = |a: Vector, b: Vector| (a.x - b.x).abs().max((a.y - b.y).abs());
                assert!(miss(rough.force, load.force) <= count.into(), "seed {seed}");
                assert!(miss(rough.push, load.push) <= i64::from(count) << 15, "seed {seed}");
                assert!((rough.overlap - load.overlap).abs() <= 1 << 16, "seed {seed}");
            }
        }
    }
}
