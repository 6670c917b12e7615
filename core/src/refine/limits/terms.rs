//! The limits in the search's units, and how the whole design stands against them.

use crate::design::Site;
use crate::estimate::wants_fewest;
use crate::features::STORED;
use crate::geometry::HALF_EXTENT;
use crate::model::Model;
use crate::problem::ROUNDING;
use crate::random::Random;
use crate::refine::block::{Space, least};
use crate::refine::slot::Station;
use crate::refine::{Refiner, Stage};

/// Single precision may misjudge a distance by this much.
const BAND: f32 = 1.5e-6;

/// A density is held to this share of the capacity, since another grid will price it.
const GRID_CAPACITY: f64 = 0.997;

#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    /// The share of the demand that lies beyond the distance, and the share that may.
    pub strays: f64,
    pub(super) allowance: f64,
    /// Some limit is not met.
    broken: bool,
    /// A place this near is certainly within the distance, and one beyond `doubt` certainly not.
    pub(super) reach: f32,
    pub(super) doubt: f32,
    /// As a share of the demand.
    pub(super) capacity: f64,
    /// The sample's places are the customers themselves.
    pub(super) exact: bool,
    /// What the search adds to the cost for a stray, as a distance. It falls to 0 as the search
    /// goes on, so that the allowance is spent where it saves most, and not where it is first seen.
    pub(super) stray_price: f32,
}

impl Terms {
    fn new(model: &Model<'_>, refiner: &Refiner) -> Self {
        let limits = model.problem.limits;

        let limit = limits
            .distance
            .map_or(1e6, |distance| (distance / model.frame.travel / HALF_EXTENT).min(1e6) as f32);
        // A cell is served to its corners. Against a share, errors at cells mostly cancel.
        let corner = refiner.widest_cell * if limits.share < 1.0 { 0.2 } else { 0.5 };
        let corner = Space::new(&model.frame).distance([corner, corner, 0.0], [0.0; 3]);
        let band = BAND
            + limit
                * (BAND
                    + 2e-4
                        * fourth_power(least(limit * limit * Space::new(&model.frame).bend, 1.0)));
        Self {
            allowance: (1.0 - limits.share) * (1.0 + ROUNDING / 2.0),
            reach: (limit - band - corner).max(limit / 2.0),
            doubt: limit + band,
            capacity: limits.capacity.map_or(f64::MAX, |capacity| aim(model, capacity)),
            exact: refiner.is_exact(model),
            ..Self::default()
        }
    }

    /// Whether the design may take on this change in its strays.
    #[inline(always)]
    pub fn admits(&self, more_strays: f64) -> bool {
        !STORED
            || more_strays <= 0.0
            || self.allowance == 0.0
            || self.strays + more_strays <= self.allowance
    }

    #[inline(always)]
    pub fn unmet(&self) -> bool {
        STORED && self.broken
    }

    /// Whether some of the demand may lie beyond the distance.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        STORED && self.allowance > 0.0
    }

    /// Sets the price of a stray, given the share of the search that is `done`.
    pub fn cool(&mut self, model: &Model<'_>, done: f32) {
        // For the fewest terminals, cover comes first until late.
        let done = if wants_fewest(model) { (done - 0.45).max(0.0) / 0.35 } else { done / 0.8 };
        let price = least(24.0 * self.reach, 4.0) * fourth_power(1.0 - 0.75 * done);
        self.stray_price = if self.is_shared() && done < 1.0 { price } else { 0.0 };
    }

    /// A price of a stray for one trial's moves. The right one is not known, so trials differ.
    pub(super) fn guide(&self, random: &mut Random) -> f32 {
        let drawn =
            least(24.0 * self.reach, 4.0) * fourth_power(0.1 + 0.9 * random.fraction() as f32);
        match self.strays > self.allowance {
            true => 64.0 * self.reach,
            false if random.one_in(2) && self.stray_price > 0.0 => self.stray_price,
            false => drawn.max(self.stray_price),
        }
    }

    /// A distance, brought within the reach if exact arithmetic says that it is within the limit.
    /// Only a terminal on a given site is known exactly.
    #[inline]
    pub(super) fn judged(&self, model: &Model<'_>, site: Site, sampled: u32, distance: f32) -> f32 {
        if !(distance > self.reach && distance <= self.doubt && self.exact) {
            return distance;
        }
        let (frame, customer) = (&model.frame, model.smoothed.order.ranks.get(sampled).customer);
        let within = model.place_of(site).is_some_and(|from| {
            let to = model.problem.demand.places()[customer as usize];
            !model
                .problem
                .limits
                .is_beyond(frame.distance(frame.to_frame(from), frame.to_frame(to)) * frame.travel)
        });
        if within { self.reach } else { distance }
    }

    /// A sampled place's share of the demand, as exactly as it is known.
    #[inline]
    pub(super) fn share(&self, model: &Model<'_>, sampled: u32, weight: f32) -> f64 {
        match model.problem.demand.customers().filter(|_| self.exact && weight > 0.0) {
            Some(all) => {
                all.weights[model.smoothed.order.ranks.get(sampled).customer as usize]
                    / model.estimate.demand
            }
            None => weight.into(),
        }
    }
}

/// The share of the demand to which the search holds a terminal. Where the terminals cannot hold it
/// all, they are loaded about evenly, since fines alone would heap the excess on one.
fn aim(model: &Model<'_>, capacity: f64) -> f64 {
    let (share, even) = (capacity / model.estimate.demand, 1.0 / f64::from(model.count_bounds().1));
    match model.smoothed.is_some() {
        true if share * (1.0 + ROUNDING) < even => 1.02 * even,
        true => share * (1.0 + ROUNDING / 2.0),
        false => (share * GRID_CAPACITY).max(1.002 * even),
    }
}

fn fourth_power(value: f32) -> f32 {
    (value * value) * (value * value)
}

/// Also calls the search's attention to the terminals that break a limit.
pub(super) fn review(stage: &mut Stage<'_, '_>, refiner: &Refiner) -> Terms {
    let (model, space) = (stage.model, Space::new(&stage.model.frame));
    let mut terms = Terms::new(model, refiner);
    for terminal in 0..stage.design.count {
        let station = Station::of(model, terminal, &stage.design.get(terminal));
        let (mut load, mut strays) = (0.0, 0.0);
        for member in stage.store.members_of(terminal) {
            let share = terms.share(model, member.index, member.weight);
            let distance = space.distance(member.spot, station.spot);
            let beyond =
                terms.judged(model, station.footing.site, member.index, distance) > terms.reach;
            (load, strays) = (load + share, strays + if beyond { share } else { 0.0 });
        }
        terms.strays += strays;
        if load > terms.capacity || (strays > 0.0 && !terms.is_shared()) {
            terms.broken = true;
            stage.store.groups.update(terminal, |group| group.visits = 0);
        }
    }
    terms.broken |= terms.strays > terms.allowance;
    terms
}
