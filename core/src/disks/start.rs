//! Step 1: N starting places, spread in proportion to 1/A*.

use super::lattice;
use crate::design::{Design, Placed, Site};
use crate::geometry::Point;
use crate::model::{Cell, Mesh, Model};
use crate::random::Random;
use crate::settings::{Settings, StepRule};
use crate::storage::{Table, record};

record! {
    /// One part of the region. Disks cannot move between parts, so each gets its quota at the
    /// start.
    struct PartQuota {
        /// ∫ 1/A* over the part.
        need: f64,
        quota: u32,
        placed: u32,
        /// ∫ 1/A* over the cells seen so far, scaled to the quota, plus a random offset.
        earned: f64,
    }
}

/// Fills the design with the model's count of terminals. Says whether they form a lattice.
#[inline(never)]
pub(crate) fn place_disks(
    model: &Model<'_>,
    settings: &Settings,
    design: &mut Design<'_>,
    quotas: &mut Table<'_, PartQuota>,
    random: &mut Random,
) -> bool {
    let on_lattice = !settings.frugal()
        && settings.step_rule() == StepRule::Adaptive
        && lattice::place(model, design);
    if !on_lattice {
        spread(model, design, quotas, random);
    }
    design.reindex();
    // Each existing terminal takes the place of the nearest new one.
    for (index, &place) in (0..).zip(model.problem.existing()) {
        let at = model.frame.to_frame(place);
        let distance = |other, _| {
            let other: Placed = design.get(other);
            (!other.siting.pinned).then(|| model.frame.distance(at, other.at.exact()))
        };
        if let Some((nearest, _)) = model.nearest(design.tree.view(), at, &distance) {
            design.update(nearest, |terminal| model.stand_on(terminal, Site::Existing(index)));
        }
    }
    on_lattice
}

/// Systematic sampling: follows the grid's Z curve, and places a terminal at each whole unit of ∫
/// 1/A*.
fn spread(
    model: &Model<'_>,
    design: &mut Design<'_>,
    quotas: &mut Table<'_, PartQuota>,
    random: &mut Random,
) {
    let parts = model.problem.region.ring_count();
    let mesh = Mesh::fitted(model, (24 * model.count).max(1024), random.fraction());
    let weigh = |cell: &Cell| {
        let part = if parts > 1 { model.region.part(Point::round(cell.at)) } else { 0 };
        let local = model.local(cell.at);
        // A trace is left where there is no demand, so that the total is never 0.
        let weight = if local.density > 0.0 || model.problem.influence_area().is_some() {
            1.0
        } else {
            1e-9
        };
        (part, weight * cell.area / model.ideal.area(model, &local))
    };
    for part in 0..parts {
        quotas.set(part, PartQuota { earned: random.fraction(), ..PartQuota::default() });
    }
    mesh.each_cell(&mut |cell| {
        let (part, need) = weigh(cell);
        quotas.update(part, |part_quota| part_quota.need += need);
    });
    apportion(quotas, parts, model.count);
    mesh.each_cell(&mut |cell| {
        let (part, need) = weigh(cell);
        let mut part_quota = quotas.get(part);
        part_quota.earned += need / part_quota.need * f64::from(part_quota.quota);
        while part_quota.placed < part_quota.quota.min(part_quota.earned as u32) {
            let side = libm::sqrt(cell.area) / model.frame.unit;
            let near =
                Point::round(cell.at.map(|centre| centre + (random.fraction() - 0.5) * side));
            let at =
                if model.allows(near) { near } else { model.allowed_near(Point::round(cell.at)) };
            design.push(Placed { at, ..Placed::default() });
            part_quota.placed += 1;
        }
        quotas.set(part, part_quota);
    });
    // Rounding may leave a part one short.
    while design.count < model.count {
        design.push(Placed {
            at: model.allowed_near(model.region.bounds().low),
            ..Placed::default()
        });
    }
}

/// Shares `count` among the parts by largest remainder, so that a small island gets none.
fn apportion(quotas: &mut Table<'_, PartQuota>, parts: u32, count: u32) {
    if parts == 1 {
        return quotas.update(0, |part_quota| part_quota.quota = count);
    }
    let total: f64 = quotas.first(parts).iter().map(|part_quota| part_quota.need).sum();
    let due = |part_quota: &PartQuota| part_quota.need / total * f64::from(count);
    let mut left = count;
    for part in 0..parts {
        quotas.update(part, |part_quota| {
            part_quota.quota = (due(part_quota) as u32).min(left);
            left -= part_quota.quota;
        });
    }
    for _ in 0..left {
        let mut best = (f64::MIN, 0);
        for (part, part_quota) in (0..parts).zip(quotas.view().iter()) {
            if due(&part_quota) - f64::from(part_quota.quota) > best.0 {
                best = (due(&part_quota) - f64::from(part_quota.quota), part);
            }
        }
        quotas.update(best.1, |part_quota| part_quota.quota += 1);
    }
}
