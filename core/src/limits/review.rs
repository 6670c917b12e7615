//! The limits in the search's units, and how the whole design stands against them.

use crate::design::Site;
use crate::geometry::HALF_EXTENT;
use crate::kernel::{LANES, Member, Space, ball, least};
use crate::model::Model;
use crate::problem::ROUNDING;
use crate::refine::{LimitState, RefineContext, WindowTerminal, fourth_power};
use crate::tuning::GRID_CAPACITY;

/// Single precision may misjudge a distance by this much.
const BAND: f32 = 1.5e-6;

impl LimitState {
    fn new(model: &Model<'_>, widest_cell: f32, exact: bool) -> Self {
        let limits = model.problem.limits;

        let limit = limits
            .distance
            .map_or(1e6, |distance| (distance / model.frame.travel / HALF_EXTENT).min(1e6) as f32);
        // A cell is served to its corners. Against a share, errors at cells mostly cancel.
        let corner = widest_cell * if limits.share < 1.0 { 0.2 } else { 0.5 };
        let corner = Space::new(&model.frame).distance([corner, corner, 0.0], [0.0; 3]);
        let band = BAND
            + limit
                * (BAND
                    + 2e-4
                        * fourth_power(least(limit * limit * Space::new(&model.frame).bend, 1.0)));
        Self {
            allowance: (1.0 - limits.share) * (1.0 + ROUNDING / 2.0),
            reach: (limit - band - corner).max(limit / 2.0),
            outer_reach: limit + band,
            capacity: limits.capacity.map_or(f64::MAX, |capacity| aim(model, capacity)),
            exact,
            ..Self::default()
        }
    }

    /// A distance, brought within the reach if exact arithmetic says that it is within the limit.
    /// Only a terminal on a given site is known exactly.
    #[inline]
    pub(super) fn exact_distance(
        &self,
        model: &Model<'_>,
        site: Site,
        sampled: u32,
        distance: f32,
    ) -> f32 {
        if !(distance > self.reach && distance <= self.outer_reach && self.exact) {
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
    pub(super) fn share(&self, model: &Model<'_>, &Member { weight, index, .. }: &Member) -> f64 {
        match model.problem.demand.customers().filter(|_| self.exact && weight > 0.0) {
            Some(all) => {
                all.weights[model.smoothed.order.ranks.get(index).customer as usize]
                    / model.estimate.demand
            }
            None => weight.into(),
        }
    }
}

/// The share of the demand to which the search holds a terminal. Where the terminals cannot hold it
/// all, they are loaded about evenly, since penalties alone would put all the excess on one.
fn aim(model: &Model<'_>, capacity: f64) -> f64 {
    let (share, even) = (capacity / model.estimate.demand, 1.0 / f64::from(model.count_bounds().1));
    match model.smoothed.is_some() {
        true if share * (1.0 + ROUNDING) < even => 1.02 * even,
        true => share * (1.0 + ROUNDING / 2.0),
        false => (share * GRID_CAPACITY).max(1.002 * even),
    }
}

/// Also clears the visits of the terminals that break a limit, so that they are tried first.
pub(super) fn review(
    context: &mut RefineContext<'_, '_>,
    widest_cell: f32,
    exact: bool,
) -> LimitState {
    let (model, space) = (context.model, Space::new(&context.model.frame));
    let mut limit_state = LimitState::new(model, widest_cell, exact);
    let (limits_loads, reach) = (limit_state.limits_loads(), limit_state.reach);
    for terminal in 0..context.design.count {
        let facility = WindowTerminal::of(model, terminal, &context.design.get(terminal));
        let (mut load, mut uncovered_share) = (0.0, 0.0);
        let blocks = context.store.blocks_of(terminal).iter().filter(|block| {
            let (centre, radius) = ball(block);
            limits_loads || space.distance(centre, facility.spot) + radius > reach
        });
        for member in blocks.flat_map(|block| (0..LANES).map(|lane| Member::read(block, lane))) {
            let distance = space.distance(member.spot, facility.spot);
            let beyond =
                limit_state.exact_distance(model, facility.siting.site, member.index, distance)
                    > limit_state.reach;
            // An exact share is read from the caller's array, out of order.
            if beyond || limits_loads {
                let share = limit_state.share(model, &member);
                load += share;
                uncovered_share += if beyond { share } else { 0.0 };
            }
        }
        limit_state.uncovered_share += uncovered_share;
        if load > limit_state.capacity || (uncovered_share > 0.0 && !limit_state.is_shared()) {
            limit_state.broken = true;
            context.store.groups.update(terminal, |group| group.visits = 0);
        }
    }
    limit_state.broken |= limit_state.uncovered_share > limit_state.allowance;
    limit_state
}
