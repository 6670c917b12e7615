//! The inner loops: blocks of places against the terminals of one window.
//!
//! Everything here is inlined into [`Pass::run`], so that a host can compile it again for the
//! vector units that it finds.

use super::block::{
    BLOCK_WORDS, Block, LANES, Lanes, Spot, WEIGHT, ball, fold, greatest, lanes, least, row, sum,
};
use super::columns::{Choices, TerminalColumns, WINDOW, members};
use super::weiszfeld::{TINY, WeiszfeldSums};
use crate::storage::Table;

/// The sites that one pass can weigh against each other.
pub(crate) const SITES_PER_PASS: usize = 8;

/// Gives a caller's own outbound cost and its slope, for a place and a distance.
pub(crate) type OwnCost<'j> = &'j dyn Fn(Spot, f32) -> (f32, f32);

pub(crate) enum Job<'j> {
    /// Adds up each terminal's Weiszfeld sums. Under the Manhattan metric it is along one axis
    /// only.
    Measure { weiszfeld: Table<'j, WeiszfeldSums>, axis: usize, own: Option<OwnCost<'j>> },
    /// What each terminal's places would pay more at their second choice.
    Loss(&'j mut [f32; WINDOW]),
    /// What a new terminal would save at each of some sites.
    Gain { sites: &'j [Spot], surcharge_units: f32, gains: &'j mut [f32; SITES_PER_PASS] },
    /// Shows each block with its choices.
    Show(&'j mut dyn FnMut(&Block, &Choices)),
}

/// One job on some blocks of places.
pub struct Pass<'p, 'j> {
    pub(crate) columns: &'p TerminalColumns,
    pub(crate) blocks: &'p [u32],
    pub(crate) job: &'p mut Job<'j>,
    /// Reached only from here, so that a program which never refines does not link it.
    pub(crate) plain: fn(&mut Pass<'_, '_>),
}

impl<'p, 'j> Pass<'p, 'j> {
    pub(crate) fn new(
        columns: &'p TerminalColumns,
        blocks: &'p [u32],
        job: &'p mut Job<'j>,
    ) -> Self {
        Self { columns, blocks, job, plain: run_plain }
    }

    /// Does the job. `sqrt` must be correctly rounded.
    #[inline(always)]
    pub fn run(&mut self, sqrt: impl Fn(f32) -> f32 + Copy) {
        let columns = self.columns;
        for block in self.blocks.as_chunks::<BLOCK_WORDS>().0 {
            let (x, y, z) = (row(block, 0), row(block, 1), row(block, 2));
            let (places, weight) = ([&x, &y, &z], row(block, WEIGHT));
            let mut second = [f32::MAX; LANES];
            let near = columns.near(block, matches!(self.job, Job::Loss(_)), sqrt);
            let choices = columns.choose(places, near, &mut second, sqrt);
            match self.job {
                Job::Measure { weiszfeld, axis, own } => {
                    measure(columns, places, &weight, &choices, weiszfeld, *axis, *own)
                }
                Job::Loss(losses) => {
                    let loss =
                        lanes(|lane| weight[lane] * least(second[lane] - choices.score[lane], 1e6));
                    for facility in members(choices.compared) {
                        losses[facility] += sum(choices.only(facility, &loss));
                    }
                }
                Job::Gain { sites, surcharge_units, gains } => {
                    let ((centre, radius), worst) = (ball(block), fold(choices.score, greatest));
                    for (&site, gain) in sites.iter().zip(gains.iter_mut()) {
                        let [away] = columns.space.distances(
                            [&[centre[0]], &[centre[1]], &[centre[2]]],
                            site,
                            sqrt,
                        );
                        if away - radius + *surcharge_units < worst {
                            let distance = columns.space.distances(places, site, sqrt);
                            let saved = |lane: usize| {
                                greatest(
                                    choices.score[lane] - distance[lane] - *surcharge_units,
                                    0.0,
                                )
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
fn measure(
    columns: &TerminalColumns,
    places: [&Lanes; 3],
    weight: &Lanes,
    choices: &Choices,
    weiszfeld: &mut Table<'_, WeiszfeldSums>,
    axis: usize,
    own: Option<OwnCost<'_>>,
) {
    let (distance, space) = (&choices.distance, columns.space);
    // `marginal` is the slope of each place's cost in its distance.
    let (mut paid, mut marginal) = (lanes(|lane| weight[lane] * distance[lane]), *weight);
    if let Some(own) = own {
        for lane in 0..LANES {
            let (cost, slope) = own(places.map(|row| row[lane]), distance[lane]);
            (paid[lane], marginal[lane]) = (weight[lane] * cost, weight[lane] * slope);
        }
    }
    // On a sphere an offset is a chord, which is shorter than the arc's own slope would be.
    let round = lanes(|lane| {
        marginal[lane] * space.arc_slope(distance[lane]) / greatest(distance[lane], TINY)
    });
    for facility in members(choices.compared) {
        let demand = sum(choices.only(facility, weight));
        if demand == 0.0 {
            continue;
        }
        let from = columns.spot(facility);
        let mut offsets = [[0.0; LANES]; 3];
        for along in 0..3 {
            let counted = !space.manhattan || along == axis;
            offsets[along] = if counted {
                lanes(|lane| places[along][lane] - from[along])
            } else {
                [0.0; LANES]
            };
        }
        let mut weight_over_distance = round;
        if space.manhattan {
            weight_over_distance = lanes(|lane| {
                marginal[lane] / greatest((offsets[0][lane] + offsets[1][lane]).abs(), TINY)
            });
        }
        weight_over_distance = choices.only(facility, &weight_over_distance);
        let mut sums = weiszfeld.get(facility as u32);
        let anchor_threshold = greatest(
            sums.anchor_threshold,
            0.125 * least(sums.anchor_weight_over_distance, sums.weight_over_distance),
        );
        if fold(weight_over_distance, greatest) > anchor_threshold {
            for lane in 0..LANES {
                if weight_over_distance[lane] > anchor_threshold {
                    sums.add(
                        [offsets[0][lane], offsets[1][lane], offsets[2][lane]],
                        marginal[lane],
                        weight_over_distance[lane],
                    );
                }
            }
            weight_over_distance = lanes(|lane| {
                if weight_over_distance[lane] > anchor_threshold {
                    0.0
                } else {
                    weight_over_distance[lane]
                }
            });
        }
        sums.demand += f64::from(demand);
        sums.paid += f64::from(sum(choices.only(facility, &paid)));
        sums.weight_over_distance += sum(weight_over_distance);
        for (moment, offsets) in sums.moment.iter_mut().zip(&offsets) {
            *moment += sum(lanes(|lane| weight_over_distance[lane] * offsets[lane]));
        }
        weiszfeld.set(facility as u32, sums);
    }
}

/// Does a pass without the host's vector units.
#[inline(never)]
pub fn run_plain(pass: &mut Pass<'_, '_>) {
    pass.run(libm::sqrtf);
}
