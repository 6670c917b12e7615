//! The inner loops under limits. Like the [kernel](crate::kernel), a host may compile them
//! again for its vector units.

use super::block::{Block, INDEX, Space, Spot, WEIGHT, places, row};
use super::pass::SITES_PER_PASS;
use super::simd::{LANES, Portable, Simd, Wide};

/// What it costs to serve a place from a terminal.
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
        self.of_each(one(weight), one(distance), surcharge_units).lanes()[0]
    }

    #[inline(always)]
    fn of_each<S: Simd<N>, const N: usize>(
        &self,
        weight: Wide<S, N>,
        distance: Wide<S, N>,
        surcharge_units: f32,
    ) -> Wide<S, N> {
        let penalty =
            weight * self.per_weight + self.per_place + (distance - self.reach) * self.per_excess;
        weight * (distance + surcharge_units) + distance.exceeds(self.reach).select(penalty, 0.0)
    }
}

pub(crate) enum Task<'t> {
    /// Writes the distance of every place.
    Distances(&'t mut [[u32; LANES]]),
    /// What a terminal would save at each of some sites. A place's index holds what it would pay
    /// at another terminal.
    Savings {
        sites: &'t [Spot],
        surcharge_units: f32,
        penalty: DistancePenalty,
        savings: &'t mut [f32; SITES_PER_PASS],
    },
}

/// One task for a terminal, on some blocks of places.
pub struct LimitPass<'s> {
    space: Space,
    from: Spot,
    blocks: &'s [Block],
    task: Task<'s>,
    /// Reached only from here, so that firmware without limits does not link it.
    plain: fn(&mut LimitPass<'_>),
}

impl<'s> LimitPass<'s> {
    pub(crate) fn new(space: Space, from: Spot, blocks: &'s [Block], task: Task<'s>) -> Self {
        Self { space, from, blocks, task, plain: |pass| pass.run(Portable(libm::sqrtf)) }
    }

    /// Does the task without the host's vector units.
    pub fn run_plain(&mut self) {
        (self.plain)(self);
    }

    /// Does the task.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S) {
        for (index, block) in self.blocks.iter().enumerate() {
            let places = places(simd, block);
            let here = self.space.distances(places, self.from);
            match &mut self.task {
                Task::Distances(out) => {
                    for (out, distance) in out[index].iter_mut().zip(here.lanes()) {
                        *out = distance.to_bits();
                    }
                }
                Task::Savings { sites, surcharge_units, penalty, savings } => {
                    let (weight, elsewhere) = (row(simd, block, WEIGHT), row(simd, block, INDEX));
                    let now = penalty.of_each(weight, here, *surcharge_units).least(elsewhere);
                    for (&site, saving) in sites.iter().zip(savings.iter_mut()) {
                        let there = self.space.distances(places, site);
                        let then = penalty.of_each(weight, there, *surcharge_units);
                        *saving += (now - then.least(elsewhere)).sum();
                    }
                }
            }
        }
    }
}
