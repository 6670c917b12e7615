//! The inner loops under limits. Like the [kernel](crate::kernel), a host may compile them
//! again for its vector units.

use super::block::{Block, INDEX, LANES, Lanes, Space, Spot, WEIGHT, lanes, least, row, sum};
use super::pass::SITES_PER_PASS;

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
        let penalty =
            self.per_place + self.per_weight * weight + self.per_excess * (distance - self.reach);
        weight * (distance + surcharge_units) + if distance > self.reach { penalty } else { 0.0 }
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
        Self { space, from, blocks, task, plain: |pass| pass.run(libm::sqrtf) }
    }

    /// Does the task without the host's vector units.
    pub fn run_plain(&mut self) {
        (self.plain)(self);
    }

    /// Does the task. `sqrt` must be correctly rounded.
    #[inline(always)]
    pub fn run(&mut self, sqrt: impl Fn(f32) -> f32 + Copy) {
        for (index, block) in self.blocks.iter().enumerate() {
            let (x, y, z) = (row(block, 0), row(block, 1), row(block, 2));
            let here = self.space.distances([&x, &y, &z], self.from, sqrt);
            match &mut self.task {
                Task::Distances(out) => {
                    for (out, distance) in out[index].iter_mut().zip(here) {
                        *out = distance.to_bits();
                    }
                }
                Task::Savings { sites, surcharge_units, penalty, savings } => {
                    let (weight, elsewhere) = (row(block, WEIGHT), row(block, INDEX));
                    let now = paid(penalty, &weight, &here, *surcharge_units, &elsewhere);
                    for (&site, saving) in sites.iter().zip(savings.iter_mut()) {
                        let there = self.space.distances([&x, &y, &z], site, sqrt);
                        let then = paid(penalty, &weight, &there, *surcharge_units, &elsewhere);
                        *saving += sum(lanes(|lane| now[lane] - then[lane]));
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn paid(
    penalty: &DistancePenalty,
    weight: &Lanes,
    distance: &Lanes,
    surcharge_units: f32,
    elsewhere: &Lanes,
) -> Lanes {
    lanes(|lane| least(penalty.of(weight[lane], distance[lane], surcharge_units), elsewhere[lane]))
}
