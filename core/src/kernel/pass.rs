//! The inner loops: blocks of places against the terminals of one window.
//!
//! Everything here is inlined into [`Pass::run`], so that a host can compile it again for the
//! vector units that it finds. For the same reason no closure does arithmetic on lanes.

use super::batch::{BATCH, PerBlock, Pruning};
use super::block::{Block, Member, Spot, WEIGHT, places, row};
use super::choices::choose;
use super::columns::{TerminalColumns, WINDOW};
use super::measure::Measure;
use super::simd::{LANES, Portable, Simd, Wide, members};

/// The sites that one pass can weigh against each other.
pub(crate) const SITES_PER_PASS: usize = 8;

pub(crate) enum Job<'j> {
    Measure(Measure<'j>),
    /// What each terminal's places would pay more at their second choice.
    Loss(&'j mut [f32; WINDOW]),
    /// What a new terminal would save at each of some sites, with the surcharge of the terminal
    /// that it is `like`.
    Gain {
        sites: &'j [Spot],
        like: u32,
        gains: &'j mut [f32; SITES_PER_PASS],
    },
    /// Adds demand × distance to `total`, over the places of one terminal or of all, and shows each
    /// place at which that passes `next`. The answer is the next such level.
    Draw {
        of: Option<u32>,
        total: &'j mut f32,
        next: f32,
        show: &'j mut dyn FnMut(Spot, f32) -> f32,
    },
    /// Shows each block with the terminals that its places choose.
    Show(&'j mut dyn FnMut(&Block, [f32; LANES])),
}

/// One job on some runs of blocks.
pub struct Pass<'p, 'j> {
    columns: &'p TerminalColumns,
    runs: &'p [&'p [Block]],
    job: &'p mut Job<'j>,
    /// Reached only from here, so that a program which never refines does not link it.
    plain: fn(&mut Pass<'_, '_>),
}

impl<'p, 'j> Pass<'p, 'j> {
    pub(crate) fn new(
        columns: &'p TerminalColumns,
        runs: &'p [&'p [Block]],
        job: &'p mut Job<'j>,
    ) -> Self {
        Self { columns, runs, job, plain: |pass| pass.run(Portable(libm::sqrtf)) }
    }

    /// Does the job without the host's vector units.
    pub fn run_plain(&mut self) {
        (self.plain)(self);
    }

    /// Does the job.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S) {
        let (mut blocks, mut batch) = (self.runs.iter().copied().flatten(), PerBlock::new());
        loop {
            for block in blocks.by_ref().take(BATCH) {
                let _ = batch.push(block);
            }
            if batch.is_empty() {
                return;
            }
            self.job.add(simd, self.columns, &batch);
            batch.clear();
        }
    }
}

impl Job<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, columns: &TerminalColumns, blocks: &[&Block]) {
        let second_too = matches!(self, Self::Loss(_));
        let pruning = Pruning::new(simd, columns, blocks, second_too);
        let near = pruning.blocks_near_each(columns);
        let (mut choices, mut seconds) = (PerBlock::new(), PerBlock::new());
        choose(simd, columns, (blocks, &near), &mut choices, second_too.then_some(&mut seconds));
        let zero = Wide::splat(simd, 0.0);
        match self {
            Self::Measure(measure) => measure.add(simd, columns, (blocks, &near), &choices),
            Self::Loss(losses) => {
                for facility in 0..columns.count {
                    let mut loss = zero;
                    for block in members(near[facility]) {
                        let more = (seconds[block] - choices[block].score).least(1e6);
                        let more = row(simd, blocks[block], WEIGHT) * more;
                        loss = loss + choices[block].of(facility).select(more, 0.0);
                    }
                    losses[facility] += loss.sum();
                }
            }
            Self::Gain { sites, like, gains } => {
                let surcharge = columns.surcharges[*like as usize];
                for (&site, gain) in sites.iter().zip(gains.iter_mut()) {
                    let mut saved = zero;
                    for block in members(pruning.blocks_near(site, surcharge)) {
                        let distance = columns.space.distances(places(simd, blocks[block]), site);
                        let less = (choices[block].score - surcharge - distance).greatest(0.0);
                        saved = saved + row(simd, blocks[block], WEIGHT) * less;
                    }
                    *gain += saved.sum();
                }
            }
            Self::Draw { of, total, next, show } => {
                for (block, choices) in blocks.iter().zip(&choices) {
                    let mut paid = row(simd, block, WEIGHT) * choices.distance;
                    if let Some(facility) = *of {
                        paid = choices.of(facility as usize).select(paid, 0.0);
                    }
                    let mut running = **total;
                    **total += paid.sum();
                    if **total > *next {
                        for (lane, paid) in paid.lanes().into_iter().enumerate() {
                            running += paid;
                            if paid > 0.0 && running > *next {
                                *next = show(Member::read(block, lane).spot, running);
                            }
                        }
                    }
                }
            }
            Self::Show(show) => {
                for (block, choices) in blocks.iter().zip(&choices) {
                    show(block, choices.facility.lanes());
                }
            }
        }
    }
}
