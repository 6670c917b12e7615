//! What it costs to serve a place from a terminal, under a distance limit.

use super::simd::{Portable, Simd, Wide};

#[derive(Clone, Copy)]
pub(crate) struct DistancePenalty {
    pub reach: f32,
    /// Beyond the reach: per place, per unit of weight, and per place and unit of further distance.
    pub per_place: f32,
    pub per_weight: f32,
    pub per_excess: f32,
}

impl DistancePenalty {
    #[inline(always)]
    pub fn of(&self, weight: f32, distance: f32, surcharge_units: f32) -> f32 {
        let one = |value| Wide::new(Portable(libm::sqrtf), [value]);
        self.of_each(one(weight), one(distance), one(surcharge_units)).lanes()[0]
    }

    #[inline(always)]
    pub(super) fn of_each<S: Simd<N>, const N: usize>(
        &self,
        weight: Wide<S, N>,
        distance: Wide<S, N>,
        surcharge_units: Wide<S, N>,
    ) -> Wide<S, N> {
        let penalty =
            weight * self.per_weight + self.per_place + (distance - self.reach) * self.per_excess;
        weight * (distance + surcharge_units) + distance.exceeds(self.reach).select(penalty, 0.0)
    }
}
