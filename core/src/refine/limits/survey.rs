//! The inner loops under limits. Like the [kernel](crate::refine::kernel), a host may compile them
//! again for its vector units.

use crate::refine::block::{
    Block, INDEX, LANES, Lanes, Space, Spot, WEIGHT, lanes, least, row, sum,
};
use crate::refine::kernel::SITES;

/// What it costs to serve a place from a terminal.
#[derive(Clone, Copy)]
pub(super) struct Toll {
    pub reach: f32,
    /// Beyond the reach: per place, per unit of weight, and per place and unit of further distance.
    pub per_place: f32,
    pub per_weight: f32,
    pub per_excess: f32,
}

impl Toll {
    #[inline(always)]
    pub fn of(&self, weight: f32, distance: f32, handicap: f32) -> f32 {
        let fine =
            self.per_place + self.per_weight * weight + self.per_excess * (distance - self.reach);
        weight * (distance + handicap) + if distance > self.reach { fine } else { 0.0 }
    }
}

pub(super) enum Task<'t> {
    /// Writes the distance of every place.
    Distances(&'t mut [[u32; LANES]]),
    /// What a terminal would save at each of some sites. A place's index holds what it would pay
    /// at another terminal.
    Savings { sites: &'t [Spot], handicap: f32, toll: Toll, savings: &'t mut [f32; SITES] },
}

/// One task for a terminal, on some blocks of places.
pub struct Survey<'s> {
    space: Space,
    from: Spot,
    blocks: &'s [Block],
    task: Task<'s>,
    /// Reached only from here, so that firmware without limits does not link it.
    plain: fn(&mut Survey<'_>),
}

impl<'s> Survey<'s> {
    pub(super) fn new(space: Space, from: Spot, blocks: &'s [Block], task: Task<'s>) -> Self {
        Self { space, from, blocks, task, plain: |survey| survey.run(libm::sqrtf) }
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
                Task::Savings { sites, handicap, toll, savings } => {
                    let (weight, elsewhere) = (row(block, WEIGHT), row(block, INDEX));
                    let now = paid(toll, &weight, &here, *handicap, &elsewhere);
                    for (&site, saving) in sites.iter().zip(savings.iter_mut()) {
                        let there = self.space.distances([&x, &y, &z], site, sqrt);
                        let then = paid(toll, &weight, &there, *handicap, &elsewhere);
                        *saving += sum(lanes(|lane| now[lane] - then[lane]));
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn paid(toll: &Toll, weight: &Lanes, distance: &Lanes, handicap: f32, elsewhere: &Lanes) -> Lanes {
    lanes(|lane| least(toll.of(weight[lane], distance[lane], handicap), elsewhere[lane]))
}
