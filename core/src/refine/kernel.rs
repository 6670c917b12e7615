//! The inner loops: blocks of places against the terminals of one window.
//!
//! Everything here is inlined into [`Pass::run`], so that a host can compile it again for the
//! vector units that it finds.

use super::block::{
    BLOCK_WORDS, Block, LANES, Lanes, Space, Spot, WEIGHT, ball, fold, greatest, lanes, least, row,
    sum,
};
use super::pull::{Pull, TINY};
use crate::storage::Table;

/// The most terminals in a window: one bit each in a word.
pub(crate) const WINDOW: usize = 32;

/// The sites that one pass can weigh against each other.
pub(crate) const SITES: usize = 8;

/// The terminals of a window, by coordinate.
pub(crate) struct Lineup {
    pub space: Space,
    pub count: usize,
    /// x, y, z and handicap.
    pub rows: [[f32; WINDOW]; 4],
}

/// Gives a caller's own outbound cost and its slope, for a place and a distance.
pub(crate) type OwnCost<'j> = &'j dyn Fn(Spot, f32) -> (f32, f32);

pub(crate) enum Job<'j> {
    /// Sums up each terminal's pull. Under the Manhattan metric it is along one axis only.
    Measure { pulls: Table<'j, Pull>, axis: usize, own: Option<OwnCost<'j>> },
    /// What each terminal's places would pay more at their second choice.
    Loss(&'j mut [f32; WINDOW]),
    /// What a new terminal would save at each of some sites.
    Gain { sites: &'j [Spot], handicap: f32, gains: &'j mut [f32; SITES] },
    /// Shows each block with its choices.
    Show(&'j mut dyn FnMut(&Block, &Choices)),
}

/// The terminal that each place of a block chooses.
pub(crate) struct Choices {
    pub station: [u32; LANES],
    pub distance: Lanes,
    /// Distance plus handicap.
    score: Lanes,
    /// The terminals that were compared.
    compared: u32,
}

/// One job on some blocks of places.
pub struct Pass<'p, 'j> {
    pub(crate) lineup: &'p Lineup,
    pub(crate) blocks: &'p [u32],
    pub(crate) job: &'p mut Job<'j>,
    /// Reached only from here, so that a program which never refines does not link it.
    pub(crate) plain: fn(&mut Pass<'_, '_>),
}

impl<'p, 'j> Pass<'p, 'j> {
    pub(crate) fn new(lineup: &'p Lineup, blocks: &'p [u32], job: &'p mut Job<'j>) -> Self {
        Self { lineup, blocks, job, plain: crate::workers::run_plain }
    }

    /// Does the job. `sqrt` must be correctly rounded.
    #[inline(always)]
    pub fn run(&mut self, sqrt: impl Fn(f32) -> f32 + Copy) {
        let lineup = self.lineup;
        for block in self.blocks.as_chunks::<BLOCK_WORDS>().0 {
            let (x, y, z) = (row(block, 0), row(block, 1), row(block, 2));
            let (places, weight) = ([&x, &y, &z], row(block, WEIGHT));
            let mut second = [f32::MAX; LANES];
            let near = lineup.near(block, matches!(self.job, Job::Loss(_)), sqrt);
            let choices = lineup.choose(places, near, &mut second, sqrt);
            match self.job {
                Job::Measure { pulls, axis, own } => {
                    measure(lineup, places, &weight, &choices, pulls, *axis, *own)
                }
                Job::Loss(losses) => {
                    let loss =
                        lanes(|lane| weight[lane] * least(second[lane] - choices.score[lane], 1e6));
                    for station in members(choices.compared) {
                        losses[station] += sum(choices.only(station, &loss));
                    }
                }
                Job::Gain { sites, handicap, gains } => {
                    let ((centre, radius), worst) = (ball(block), fold(choices.score, greatest));
                    for (&site, gain) in sites.iter().zip(gains.iter_mut()) {
                        let [away] = lineup.space.distances(
                            [&[centre[0]], &[centre[1]], &[centre[2]]],
                            site,
                            sqrt,
                        );
                        if away - radius + *handicap < worst {
                            let distance = lineup.space.distances(places, site, sqrt);
                            let saved = |lane: usize| {
                                greatest(choices.score[lane] - distance[lane] - *handicap, 0.0)
                            };
                            *gain += sum(lanes(|lane| weight[lane] * saved(lane)));
                        }
                    }
                }
                Job::Show(show) => show(block, &choices),
            }
        }
    }
}

#[inline(always)]
fn members(mut set: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize % WINDOW);
        set &= set.wrapping_sub(1);
        lowest
    })
}

impl Lineup {
    #[inline(always)]
    fn spot(&self, station: usize) -> Spot {
        [self.rows[0][station], self.rows[1][station], self.rows[2][station]]
    }

    /// The terminals that may be the first choice, or the second too, of a place in the block.
    #[inline(always)]
    fn near(&self, block: &Block, second_too: bool, sqrt: impl Fn(f32) -> f32 + Copy) -> u32 {
        let (centre, radius) = ball(block);
        let mut scores = [[f32::MAX; LANES]; WINDOW / LANES];
        let mut best = f32::MAX;
        for (half, scores) in scores.iter_mut().enumerate().take(self.count.div_ceil(LANES)) {
            let part = |row: usize| &self.rows[row].as_chunks::<LANES>().0[half];
            let distance = self.space.distances([part(0), part(1), part(2)], centre, sqrt);
            *scores = lanes(|lane| distance[lane] + part(3)[lane]);
            best = least(best, fold(*scores, least));
        }
        if second_too {
            let above = |scores: &Lanes| {
                fold(lanes(|lane| if scores[lane] > best { scores[lane] } else { f32::MAX }), least)
            };
            best = least(above(&scores[0]), above(&scores[1]));
        }
        let bound = best + 2.0 * radius;
        let mut set = 0;
        for (station, &score) in scores.as_flattened().iter().enumerate() {
            set |= u32::from(score <= bound) << station;
        }
        set & u32::MAX >> (WINDOW - self.count)
    }

    #[inline(always)]
    fn choose(
        &self,
        places: [&Lanes; 3],
        compared: u32,
        second: &mut Lanes,
        sqrt: impl Fn(f32) -> f32 + Copy,
    ) -> Choices {
        let mut best = Choices {
            station: [0; LANES],
            distance: [0.0; LANES],
            score: [f32::MAX; LANES],
            compared,
        };
        for station in members(compared) {
            let distance = self.space.distances(places, self.spot(station), sqrt);
            let handicap = self.rows[3][station];
            for lane in 0..LANES {
                let (score, old) = (distance[lane] + handicap, best.score[lane]);
                second[lane] = least(second[lane], greatest(score, old));
                best.station[lane] = if score < old { station as u32 } else { best.station[lane] };
                best.distance[lane] =
                    if score < old { distance[lane] } else { best.distance[lane] };
                best.score[lane] = least(score, old);
            }
        }
        best
    }
}

impl Choices {
    /// The values of the places that choose `station`, and 0 for the others.
    #[inline(always)]
    fn only(&self, station: usize, values: &Lanes) -> Lanes {
        lanes(|lane| if self.station[lane] == station as u32 { values[lane] } else { 0.0 })
    }
}

#[inline(always)]
fn measure(
    lineup: &Lineup,
    places: [&Lanes; 3],
    weight: &Lanes,
    choices: &Choices,
    pulls: &mut Table<'_, Pull>,
    axis: usize,
    own: Option<OwnCost<'_>>,
) {
    let (distance, space) = (&choices.distance, lineup.space);
    // `urge` is the slope of each place's cost in its distance.
    let (mut paid, mut urge) = (lanes(|lane| weight[lane] * distance[lane]), *weight);
    if let Some(own) = own {
        for lane in 0..LANES {
            let (cost, slope) = own(places.map(|row| row[lane]), distance[lane]);
            (paid[lane], urge[lane]) = (weight[lane] * cost, weight[lane] * slope);
        }
    }
    // On a sphere an offset is a chord, which is shorter than the arc's own slope would be.
    let round = lanes(|lane| {
        urge[lane] * (1.0 + distance[lane] * distance[lane] * (space.bend / 6.0))
            / greatest(distance[lane], TINY)
    });
    for station in members(choices.compared) {
        let demand = sum(choices.only(station, weight));
        if demand == 0.0 {
            continue;
        }
        let from = lineup.spot(station);
        let mut offsets = [[0.0; LANES]; 3];
        for along in 0..3 {
            let counted = !space.manhattan || along == axis;
            offsets[along] = if counted {
                lanes(|lane| places[along][lane] - from[along])
            } else {
                [0.0; LANES]
            };
        }
        let mut stiffness = round;
        if space.manhattan {
            stiffness = lanes(|lane| {
                urge[lane] / greatest((offsets[0][lane] + offsets[1][lane]).abs(), TINY)
            });
        }
        stiffness = choices.only(station, &stiffness);
        let mut pull = pulls.get(station as u32);
        let bar = greatest(pull.bar, 0.125 * least(pull.anchor_stiffness, pull.stiffness));
        if fold(stiffness, greatest) > bar {
            for lane in 0..LANES {
                if stiffness[lane] > bar {
                    pull.add(
                        [offsets[0][lane], offsets[1][lane], offsets[2][lane]],
                        urge[lane],
                        stiffness[lane],
                    );
                }
            }
            stiffness = lanes(|lane| if stiffness[lane] > bar { 0.0 } else { stiffness[lane] });
        }
        pull.demand += f64::from(demand);
        pull.paid += f64::from(sum(choices.only(station, &paid)));
        pull.stiffness += sum(stiffness);
        for (moment, offsets) in pull.moment.iter_mut().zip(&offsets) {
            *moment += sum(lanes(|lane| stiffness[lane] * offsets[lane]));
        }
        pulls.set(station as u32, pull);
    }
}
