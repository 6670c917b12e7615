//! The inner loops: blocks of places against the terminals of one window.
//!
//! Everything here is inlined into [`Pass::run`], so that a host can compile it again for the
//! vector units that it finds. For the same reason no closure does arithmetic on lanes.

use super::block::{Block, Member, Spot, WEIGHT, ball, places, row};
use super::columns::{Choices, TerminalColumns, WINDOW};
use super::measure::{BatchSums, Measure};
use super::simd::{LANES, Portable, Simd, Wide, members};

/// The sites that one pass can weigh against each other.
pub(crate) const SITES_PER_PASS: usize = 8;

/// Blocks are taken this many at a time, so that a sum in single precision has few terms.
pub(super) const BATCH: usize = 48;

pub(crate) enum Job<'j> {
    Measure(Measure<'j>),
    /// What each terminal's places would pay more at their second choice.
    Loss(&'j mut [f32; WINDOW]),
    /// What a new terminal would save at each of some sites.
    Gain {
        sites: &'j [Spot],
        surcharge_units: f32,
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
        let second_too = matches!(self.job, Job::Loss(_));
        // A loop of its own finds the terminals near each block, so that blocks overlap in time.
        let (mut blocks, mut batch) =
            (self.runs.iter().copied().flatten(), heapless::Vec::<_, BATCH>::new());
        loop {
            for block in blocks.by_ref().take(BATCH) {
                let _ = batch.push((block, self.columns.near(simd, block, second_too)));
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
    fn add<S: Simd>(&mut self, simd: S, columns: &TerminalColumns, batch: &[(&Block, u32)]) {
        let spots = match self {
            Self::Measure(measure) => {
                let mut sums = BatchSums::new();
                measure.begin(simd, &mut sums);
                let (are_level, mut touched) = (columns.are_level(), 0);
                for &(block, near) in batch {
                    let choices = match are_level {
                        true => columns.nearest(simd, block, near),
                        false => columns.choose(simd, block, near),
                    };
                    measure.add(simd, columns, (block, near), &choices, &mut sums);
                    touched |= near;
                }
                return measure.end(&sums, touched);
            }
            Self::Gain { sites, .. } => side_by_side(simd, sites),
            _ => side_by_side(simd, &[]),
        };
        for &(block, near) in batch {
            let (choices, weight) = (columns.choose(simd, block, near), row(simd, block, WEIGHT));
            match self {
                Self::Measure(_) => {}
                Self::Loss(losses) => {
                    let loss = weight * (choices.second - choices.score).least(1e6);
                    for facility in members(near) {
                        losses[facility] += choices.of(facility).select(loss, 0.0).sum();
                    }
                }
                Self::Gain { sites, surcharge_units, gains } => {
                    let (worth, (centre, radius)) = (choices.score - *surcharge_units, ball(block));
                    let may_win =
                        columns.space.distances(spots, centre).less(worth.maximum() + radius);
                    for site in members(may_win.bits() & ((1 << sites.len()) - 1)) {
                        let distance = columns.space.distances(places(simd, block), sites[site]);
                        gains[site] += (weight * (worth - distance).greatest(0.0)).sum();
                    }
                }
                Self::Draw { of, total, next, show } => {
                    let paid = paid(&choices, weight, *of);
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
                Self::Show(show) => show(block, choices.facility.lanes()),
            }
        }
    }
}

#[inline(always)]
fn paid<S: Simd>(choices: &Choices<S>, weight: Wide<S>, of: Option<u32>) -> Wide<S> {
    match of {
        Some(facility) => choices.of(facility as usize).select(weight * choices.distance, 0.0),
        None => weight * choices.distance,
    }
}

#[inline(always)]
fn side_by_side<S: Simd>(simd: S, sites: &[Spot]) -> [Wide<S>; 3] {
    let mut rows = [[0.0; LANES]; 3];
    for (lane, site) in sites.iter().enumerate() {
        (rows[0][lane], rows[1][lane], rows[2][lane]) = (site[0], site[1], site[2]);
    }
    [Wide::new(simd, rows[0]), Wide::new(simd, rows[1]), Wide::new(simd, rows[2])]
}
