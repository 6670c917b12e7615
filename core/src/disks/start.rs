//! Step 1: N starting places, spread in proportion to 1/A*.

use crate::design::{Design, Placed, Site};
use crate::geometry::Point;
use crate::model::Model;
use crate::partition::{Cell, Mesh};
use crate::random::Random;
use crate::storage::{Table, record};
use crate::{Settings, StepRule};

record! {
    /// One part of the region. Disks cannot cross water, so each part gets its own at the start.
    struct Share {
        /// ∫ 1/A* over the part.
        need: f64,
        quota: u32,
        placed: u32,
        /// The terminals that the cells seen so far have earned.
        earned: f64,
    }
}

/// Fills the design with the model's count of terminals. Says whether they form a lattice.
#[inline(never)]
pub(crate) fn place(
    model: &Model<'_>,
    settings: &Settings,
    design: &mut Design<'_>,
    shares: &mut Table<'_, Share>,
    random: &mut Random,
) -> bool {
    let on_lattice = !settings.frugal()
        && settings.step_rule() == StepRule::Adaptive
        && super::lattice::place(model, design);
    if !on_lattice {
        spread(model, design, shares, random);
    }
    design.reindex();
    // Each existing terminal takes the place of the nearest new one.
    for (index, &place) in (0..).zip(model.problem.existing()) {
        let at = model.frame.to_frame(place);
        let distance = |other, _| {
            let other: Placed = design.get(other);
            (!other.footing.pinned).then(|| model.frame.distance(at, other.at.exact()))
        };
        if let Some((nearest, _)) = model.nearest(design.tree.view(), at, &distance) {
            design.update(nearest, |terminal| model.stand_on(terminal, Site::Existing(index)));
        }
    }
    on_lattice
}

/// Walks the grid along its curve, and sets a terminal down each time one has been earned.
fn spread(
    model: &Model<'_>,
    design: &mut Design<'_>,
    shares: &mut Table<'_, Share>,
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
        shares.set(part, Share { earned: random.fraction(), ..Share::default() });
    }
    mesh.each_cell(&mut |cell| {
        let (part, need) = weigh(cell);
        shares.update(part, |share| share.need += need);
    });
    apportion(shares, parts, model.count);
    mesh.each_cell(&mut |cell| {
        let (part, need) = weigh(cell);
        let mut share = shares.get(part);
        share.earned += need / share.need * f64::from(share.quota);
        while share.placed < share.quota.min(share.earned as u32) {
            let side = libm::sqrt(cell.area) / model.frame.unit;
            let near =
                Point::round(cell.at.map(|centre| centre + (random.fraction() - 0.5) * side));
            let at =
                if model.allows(near) { near } else { model.allowed_near(Point::round(cell.at)) };
            design.push(Placed { at, ..Placed::default() });
            share.placed += 1;
        }
        shares.set(part, share);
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
fn apportion(shares: &mut Table<'_, Share>, parts: u32, count: u32) {
    if parts == 1 {
        return shares.update(0, |share| share.quota = count);
    }
    let total: f64 = shares.first(parts).iter().map(|share| share.need).sum();
    let due = |share: &Share| share.need / total * f64::from(count);
    let mut left = count;
    for part in 0..parts {
        shares.update(part, |share| {
            share.quota = (due(share) as u32).min(left);
            left -= share.quota;
        });
    }
    for _ in 0..left {
        let mut best = (f64::MIN, 0);
        for (part, share) in (0..parts).zip(shares.view().iter()) {
            if due(&share) - f64::from(share.quota) > best.0 {
                best = (due(&share) - f64::from(share.quota), part);
            }
        }
        shares.update(best.1, |share| share.quota += 1);
    }
}
