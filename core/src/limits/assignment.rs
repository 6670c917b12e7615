//! A window's places in rows: their distance from each terminal, and who serves them.

use crate::kernel::{
    BLOCK_WORDS, Block, Choose, DistanceTable, Distances, LANES, LimitPass, Member, Ranking, Space,
    Task, WINDOW,
};
use crate::refine::{Store, Trial, TrialContext, TrialStorage, WindowTerminal};
use crate::storage::{Arena, Table};
use crate::workers::Workers;

/// A place goes beyond the distance only if no terminal is within it: no surcharge is this large.
pub(super) const FORBIDDEN: f32 = 512.0;

/// Places that only fill a block have no weight, and are left out of every sum.
pub(super) struct AssignmentTable<'l> {
    /// Each place's terminal: in the outcome, and now.
    pub kept: &'l mut [u32],
    pub owner: &'l mut [u32],
    pub blocks: &'l mut [Block],
    /// Each place's exact share of the demand, where there is a capacity.
    pub share: Table<'l, f64>,
    /// What stands for the weight while a [cover](super::cover) is sought.
    pub row_weight: Table<'l, f32>,
    /// What [`Self::choose`] found.
    pub choice: &'l mut [u32],
    pub score: &'l mut [u32],
    /// Room for a key and a place, for each place.
    pub queue: &'l mut [[u32; 2]],
    /// Room for some of the places, in blocks of their own.
    pub gathered: &'l mut [Block],
    pub distances: &'l mut [u32],
    /// Each terminal's throughput, as a share of the demand.
    pub loads: [f64; WINDOW],
    /// The work done, in sixty-fourths of what the kernel does for a block.
    pub effort: u64,
    workers: &'l dyn Workers,
    space: Space,
}

impl Ranking {
    /// By distance and surcharge. A surcharge includes the price of scarce capacity.
    pub(super) fn of(trial: &Trial<'_>) -> Self {
        let (limit_state, mut charges) = (&trial.context.limit_state, [0.0; WINDOW]);
        for (charge, facility) in
            charges.iter_mut().zip(trial.storage.facilities.first(trial.count).iter())
        {
            *charge = facility.surcharge_units;
        }
        // A density's partition always prefers a terminal within the distance.
        let optional = limit_state.is_shared() && trial.context.model.smoothed.is_some();
        let detour = if optional { trial.window_limits.uncovered_penalty } else { FORBIDDEN };
        Self { reach: limit_state.reach, detour, charges, count: trial.count }
    }
}

impl<'l> AssignmentTable<'l> {
    pub fn new(words: &'l mut [u32], context: &TrialContext<'l>, window: &[u32]) -> Self {
        let mut arena = Arena::new(words);
        let (kept, blocks) = take_outcome(&mut arena, context.store, window);
        let (places, block_words) = (kept.len() as u64, (blocks.len() * BLOCK_WORDS) as u64);
        Self {
            workers: context.workers,
            space: context.space,
            kept,
            owner: arena.take(places),
            blocks,
            share: arena.table(places as u32),
            row_weight: arena.table(places as u32),
            choice: arena.take(places),
            score: arena.take(places),
            queue: arena.take(2 * places).as_chunks_mut().0,
            gathered: arena.take(block_words).as_chunks_mut().0,
            distances: arena.rest(),
            loads: [0.0; WINDOW],
            effort: 0,
        }
    }

    pub fn places(&self) -> u32 {
        self.owner.len() as u32
    }

    pub fn work(&self) -> u32 {
        (self.effort / 64).min(u32::MAX.into()) as u32
    }

    /// Counts a loop over the places, at `each` for a place.
    pub fn spend(&mut self, each: u32) {
        self.effort += u64::from(self.places() + 32) * u64::from(each);
    }

    /// Copies in the window's places, each with the terminal that serves it.
    pub fn fill(&mut self, trial: &Trial<'_>) {
        let (context, limit_state) = (trial.context, &trial.context.limit_state);
        let mut slots = self.blocks.iter_mut().zip(self.owner.as_chunks_mut::<LANES>().0);
        for (facility, &terminal) in (0..).zip(trial.window()) {
            for (block, (copy, owners)) in context.store.blocks_of(terminal).iter().zip(&mut slots)
            {
                (*copy, *owners) = (*block, [facility; LANES]);
            }
        }
        for place in (0..self.places()).take_while(|_| limit_state.limits_loads()) {
            self.share.set(place, limit_state.share(context.model, &self.member(place)));
        }
        self.spend(6);
    }

    #[inline(always)]
    pub fn member(&self, place: u32) -> Member {
        Member::read(&self.blocks[place as usize / LANES], place as usize % LANES)
    }

    #[inline(always)]
    pub fn weight(&self, place: u32) -> f32 {
        self.member(place).weight
    }

    #[inline(always)]
    pub fn distance(&self, facility: u32, place: u32) -> f32 {
        f32::from_bits(self.distances[facility as usize * self.owner.len() + place as usize])
    }

    pub fn set_distance(&mut self, facility: u32, place: u32, distance: f32) {
        self.distances[facility as usize * self.owner.len() + place as usize] = distance.to_bits();
    }

    pub fn measure_all(&mut self, trial: &Trial<'_>) {
        (0..trial.count).for_each(|facility| self.measure(trial, facility));
    }

    /// Finds the distance of every place from a terminal.
    pub fn measure(&mut self, trial: &Trial<'_>, index: u32) {
        let (context, facility, places) =
            (trial.context, trial.storage.facilities.get(index), self.owner.len());
        let (row, limit_state) =
            (&mut self.distances[index as usize * places..][..places], &context.limit_state);
        let (band, mut any_in_band) = ([limit_state.reach, limit_state.outer_reach], false);
        let (from, out) = (facility.spot, row.as_chunks_mut().0);
        let task = Task::Distances(Distances { from, out, band, any_in_band: &mut any_in_band });
        self.workers.limit_pass(&mut LimitPass::new(self.space, self.blocks, task));
        let undecided =
            |&bits: &u32| f32::from_bits(bits) > band[0] && f32::from_bits(bits) <= band[1];
        if limit_state.exact && any_in_band {
            for (place, bits) in row.iter_mut().enumerate().filter(|(_, bits)| undecided(bits)) {
                let sampled = Member::read(&self.blocks[place / LANES], place % LANES).index;
                *bits = limit_state
                    .exact_distance(
                        context.model,
                        facility.siting.site,
                        sampled,
                        f32::from_bits(*bits),
                    )
                    .to_bits();
            }
        }
        self.spend(1);
    }

    /// Finds each place's best terminal other than `without`, and its score.
    pub fn choose(&mut self, ranking: &Ranking, without: Option<u32>) {
        let table = table(self.distances, self.blocks);
        let (choices, scores) = (self.choice.as_chunks_mut().0, self.score.as_chunks_mut().0);
        let task = Task::Choose(Choose { table, ranking, without, choices, scores });
        self.workers.limit_pass(&mut LimitPass::new(self.space, self.blocks, task));
        self.spend(ranking.count.div_ceil(2));
    }

    pub fn weigh(&mut self) {
        self.loads = [0.0; WINDOW];
        for (&owner, share) in self.owner.iter().zip(self.share.view().iter()) {
            self.loads[owner as usize % WINDOW] += share;
        }
        self.spend(2);
    }

    /// Whether the loads, which transfers keep up to date, are the sums of their places.
    pub fn loads_are_current(&self) -> bool {
        let mut left = self.loads;
        for (&owner, share) in self.owner.iter().zip(self.share.view().iter()) {
            left[owner as usize] -= share;
        }
        left.iter().all(|load| load.abs() < 1e-9)
    }

    /// Whether each row of distances is from where its terminal now stands, judged by one place.
    pub fn distances_are_current(&self, trial: &Trial<'_>) -> bool {
        let current = |(index, facility): (u32, WindowTerminal)| {
            let distance = trial.context.space.distance(self.member(0).spot, facility.spot);
            (self.distance(index, 0) - distance).abs() <= 1e-4 + 1e-3 * distance
        };
        self.places() == 0 || (0..).zip(trial.facilities().iter()).all(current)
    }

    pub fn transfer(&mut self, place: u32, to: u32) {
        let from = core::mem::replace(&mut self.owner[place as usize], to);
        self.loads[from as usize] -= self.share.get(place);
        self.loads[to as usize] += self.share.get(place);
    }
}

pub(super) fn table<'t>(distances: &'t [u32], blocks: &[Block]) -> DistanceTable<'t> {
    DistanceTable { rows: distances.as_chunks().0, blocks: blocks.len() }
}

/// Roulette-wheel selection: the first of `places` at which the sum of `weight` passes `target`.
pub(super) fn draw(
    mut places: impl Iterator<Item = u32>,
    mut target: f64,
    weight: impl Fn(u32) -> f64,
) -> Option<u32> {
    places.find(|&place| {
        target -= weight(place);
        target < 0.0
    })
}

/// The first rows of a table: each place's terminal in the outcome, and the places.
fn take_outcome<'l>(
    arena: &mut Arena<'l>,
    store: &Store<'_>,
    window: &[u32],
) -> (&'l mut [u32], &'l mut [Block]) {
    let blocks = window.iter().map(|&terminal| store.blocks_of(terminal).len() as u64).sum::<u64>();
    (arena.take(blocks * LANES as u64), arena.take(blocks * BLOCK_WORDS as u64).as_chunks_mut().0)
}

pub(super) fn hand_over(store: &mut Store<'_>, storage: &mut TrialStorage<'_>) {
    let window = &storage.window[..storage.record.get(0).size as usize];
    let (kept, blocks) = take_outcome(&mut Arena::new(storage.assignment), store, window);
    let members = blocks.iter().flat_map(|block| (0..LANES).map(|lane| Member::read(block, lane)));
    for (member, &facility) in members.zip(&*kept).filter(|(member, _)| member.weight > 0.0) {
        let owner = storage.outcome.get(facility).terminal;
        store.sample.update(member.index, |sampled| sampled.owner = owner);
    }
}
