//! A window's places in rows: their distance from each terminal, and who serves them.

use crate::kernel::{BLOCK_WORDS, Block, LANES, LimitPass, Member, Task, WINDOW};
use crate::refine::{Store, Trial, TrialStorage, WindowTerminal};
use crate::storage::{Arena, Table};

/// A place goes beyond the distance only if no terminal is within it: no surcharge is this large.
pub(super) const FORBIDDEN: f32 = 512.0;

/// Places that only fill a block have no weight, and are left out of every sum.
pub(super) struct AssignmentTable<'l> {
    /// Each place's terminal: in the outcome, and now.
    pub kept: &'l mut [u32],
    pub owner: &'l mut [u32],
    pub blocks: &'l mut [Block],
    pub weight: Table<'l, f32>,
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
    distances: &'l mut [u32],
    /// Each terminal's throughput, as a share of the demand.
    pub loads: [f64; WINDOW],
    /// The work done, in sixty-fourths of what the kernel does for a block.
    pub effort: u64,
}

/// How a place ranks terminals.
#[derive(Clone, Copy)]
pub(super) struct Ranking {
    pub reach: f32,
    /// Added to a distance beyond the reach.
    pub detour: f32,
    pub charges: [f32; WINDOW],
    pub count: u32,
}

impl Ranking {
    /// By distance and surcharge. A surcharge includes the price of scarce capacity.
    pub fn of(trial: &Trial<'_>) -> Self {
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

    #[inline(always)]
    pub fn score(&self, facility: u32, distance: f32) -> f32 {
        distance
            + self.charges[facility as usize % WINDOW]
            + if distance > self.reach { self.detour } else { 0.0 }
    }
}

impl<'l> AssignmentTable<'l> {
    pub fn new(words: &'l mut [u32], store: &Store<'_>, window: &[u32]) -> Self {
        let blocks =
            window.iter().map(|&terminal| store.blocks_of(terminal).len() as u64).sum::<u64>();
        let (mut arena, places) = (Arena::new(words), blocks * LANES as u64);
        Self {
            kept: arena.take(places),
            owner: arena.take(places),
            blocks: arena.take(blocks * BLOCK_WORDS as u64).as_chunks_mut().0,
            weight: arena.table(places as u32),
            share: arena.table(places as u32),
            row_weight: arena.table(places as u32),
            choice: arena.take(places),
            score: arena.take(places),
            queue: arena.take(2 * places).as_chunks_mut().0,
            gathered: arena.take(blocks * BLOCK_WORDS as u64).as_chunks_mut().0,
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
        let (context, mut place) = (trial.context, 0);
        for (facility, &terminal) in (0..).zip(trial.window()) {
            for block in context.store.blocks_of(terminal) {
                self.blocks[place as usize / LANES] = *block;
                for member in (0..LANES).map(|lane| Member::read(block, lane)) {
                    self.owner[place as usize] = facility;
                    self.weight.set(place, member.weight);
                    self.share.set(
                        place,
                        context.limit_state.share(context.model, member.index, member.weight),
                    );
                    place += 1;
                }
            }
        }
        self.spend(6);
    }

    #[inline(always)]
    pub fn member(&self, place: u32) -> Member {
        Member::read(&self.blocks[place as usize / LANES], place as usize % LANES)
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
        let task = Task::Distances(row.as_chunks_mut().0);
        context.workers.limit_pass(&mut LimitPass::new(
            context.space,
            facility.spot,
            self.blocks,
            task,
        ));
        let undecided = |&bits: &u32| {
            (f32::from_bits(bits) > limit_state.reach)
                & (f32::from_bits(bits) <= limit_state.outer_reach)
        };
        if limit_state.exact && row.iter().fold(false, |any, bits| any | undecided(bits)) {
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
        (0..self.blocks.len()).for_each(|block| self.choose_in(block, ranking, without));
        self.spend(ranking.count.div_ceil(2));
    }

    /// The same for one block, without counting the work.
    #[inline]
    pub fn choose_in(&mut self, block: usize, ranking: &Ranking, without: Option<u32>) {
        let (mut scores, mut choices) = ([f32::MAX.to_bits(); LANES], [0; LANES]);
        for facility in (0..ranking.count).filter(|&facility| Some(facility) != without) {
            let row = self.distances_in(block, facility);
            for ((best, choice), &bits) in scores.iter_mut().zip(&mut choices).zip(row) {
                let score = ranking.score(facility, f32::from_bits(bits));
                let better = u32::from(score < f32::from_bits(*best)).wrapping_neg();
                *best = score.to_bits() & better | *best & !better;
                *choice = facility & better | *choice & !better;
            }
        }
        self.score.as_chunks_mut().0[block] = scores;
        self.choice.as_chunks_mut().0[block] = choices;
    }

    #[inline(always)]
    fn distances_in(&self, block: usize, facility: u32) -> &[u32; LANES] {
        &self.distances.as_chunks().0[facility as usize * self.blocks.len() + block]
    }

    /// Whether `facility` serves a place of the block, or is within `margin` of the score of one.
    #[inline]
    pub fn contends_in(&self, block: usize, ranking: &Ranking, facility: u32, margin: f32) -> bool {
        let owners = &self.owner.as_chunks::<LANES>().0[block];
        let row = self.distances_in(block, facility);
        let contends = |owner: u32, lane: usize| {
            let held = f32::from_bits(self.distances_in(block, owner)[lane]);
            (owner == facility) | (f32::from_bits(row[lane]) < ranking.score(owner, held) + margin)
        };
        // Most blocks have one owner, and this loop over them is vectorised.
        if owners.iter().fold(true, |same, &owner| same & (owner == owners[0])) {
            return (0..LANES).fold(false, |any, lane| any | contends(owners[0], lane));
        }
        (0..LANES).any(|lane| contends(owners[lane], lane))
    }

    /// Roulette-wheel selection: the first place at which the sum of `weight` passes `target`.
    pub fn draw(&self, mut target: f64, weight: impl Fn(u32) -> f64) -> Option<u32> {
        (0..self.places()).find(|&place| {
            target -= weight(place);
            target < 0.0
        })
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

pub(super) fn hand_over(store: &mut Store<'_>, storage: &mut TrialStorage<'_>) {
    let assignment = AssignmentTable::new(
        storage.assignment,
        store,
        &storage.window[..storage.record.get(0).size as usize],
    );
    for place in (0..assignment.places()).filter(|&place| assignment.weight.get(place) > 0.0) {
        let owner = storage.outcome.get(assignment.kept[place as usize]).terminal;
        store.sample.update(assignment.member(place).index, |sampled| sampled.owner = owner);
    }
}
