//! A window's places in rows: their distance from each station, and who serves them.

use super::survey::{Survey, Task};
use crate::refine::Store;
use crate::refine::block::{BLOCK_WORDS, Block, LANES, Member};
use crate::refine::kernel::WINDOW;
use crate::refine::slot::Slot;
use crate::refine::trial::Trial;
use crate::storage::{Arena, Table};

/// A place goes beyond the distance only if no terminal is within it: no handicap is this large.
pub(super) const FORBIDDEN: f32 = 512.0;

/// The rows of one word a place, apart from the distances.
const ROWS: u64 = 10;

/// The words of a ledger, for a window of `places` and `width` stations.
pub(crate) fn ledger_words(places: u32, width: u32) -> u64 {
    let blocks = u64::from(places.div_ceil(LANES as u32) + width);
    blocks * (2 * BLOCK_WORDS as u64 + LANES as u64 * (ROWS + u64::from(width)))
}

/// Places that only fill a block have no weight, and are left out of every sum.
pub(super) struct Ledger<'l> {
    /// Each place's station: in the outcome, and now.
    pub kept: &'l mut [u32],
    pub owner: &'l mut [u32],
    pub blocks: &'l mut [Block],
    pub weight: Table<'l, f32>,
    pub share: Table<'l, f64>,
    /// What stands for the weight while a [cover](super::cover) is sought.
    pub urgency: Table<'l, f32>,
    /// What [`Self::choose`] found.
    pub choice: &'l mut [u32],
    pub score: &'l mut [u32],
    /// Room for a key and a place, for each place.
    pub queue: &'l mut [[u32; 2]],
    /// Room for some of the places, in blocks of their own.
    pub gathered: &'l mut [Block],
    distances: &'l mut [u32],
    /// Each station's throughput, as a share of the demand.
    pub loads: [f64; WINDOW],
    /// The work done, in sixty-fourths of what the kernel does for a block.
    pub effort: u64,
}

/// How a place ranks stations.
#[derive(Clone, Copy)]
pub(super) struct Ranking {
    pub reach: f32,
    /// Added to a distance beyond the reach.
    pub detour: f32,
    pub charges: [f32; WINDOW],
    pub count: u32,
}

impl Ranking {
    /// By distance and handicap. A handicap includes the price of scarce capacity.
    pub fn of(trial: &Trial<'_>) -> Self {
        let (terms, mut charges) = (&trial.context.terms, [0.0; WINDOW]);
        for (charge, station) in
            charges.iter_mut().zip(trial.slot.stations.first(trial.count).iter())
        {
            *charge = station.handicap;
        }
        // A density's partition always prefers a terminal within the distance.
        let optional = terms.is_shared() && trial.context.model.smoothed.is_some();
        let detour = if optional { trial.watch.guide } else { FORBIDDEN };
        Self { reach: terms.reach, detour, charges, count: trial.count }
    }

    #[inline(always)]
    pub fn score(&self, station: u32, distance: f32) -> f32 {
        distance
            + self.charges[station as usize % WINDOW]
            + if distance > self.reach { self.detour } else { 0.0 }
    }
}

impl<'l> Ledger<'l> {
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
            urgency: arena.table(places as u32),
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
        for (station, &terminal) in (0..).zip(trial.window()) {
            for block in context.store.blocks_of(terminal) {
                self.blocks[place as usize / LANES] = *block;
                for member in (0..LANES).map(|lane| Member::read(block, lane)) {
                    self.owner[place as usize] = station;
                    self.weight.set(place, member.weight);
                    self.share.set(
                        place,
                        context.terms.share(context.model, member.index, member.weight),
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
    pub fn distance(&self, station: u32, place: u32) -> f32 {
        f32::from_bits(self.distances[station as usize * self.owner.len() + place as usize])
    }

    pub fn set_distance(&mut self, station: u32, place: u32, distance: f32) {
        self.distances[station as usize * self.owner.len() + place as usize] = distance.to_bits();
    }

    pub fn measure_all(&mut self, trial: &Trial<'_>) {
        (0..trial.count).for_each(|station| self.measure(trial, station));
    }

    /// Finds the distance of every place from a station.
    pub fn measure(&mut self, trial: &Trial<'_>, index: u32) {
        let (context, station, places) =
            (trial.context, trial.slot.stations.get(index), self.owner.len());
        let (row, terms) =
            (&mut self.distances[index as usize * places..][..places], &context.terms);
        let task = Task::Distances(row.as_chunks_mut().0);
        context.workers.survey(&mut Survey::new(context.space, station.spot, self.blocks, task));
        let doubtful = |&bits: &u32| {
            (f32::from_bits(bits) > terms.reach) & (f32::from_bits(bits) <= terms.doubt)
        };
        if terms.exact && row.iter().fold(false, |any, bits| any | doubtful(bits)) {
            for (place, bits) in row.iter_mut().enumerate().filter(|(_, bits)| doubtful(bits)) {
                let sampled = Member::read(&self.blocks[place / LANES], place % LANES).index;
                *bits = terms
                    .judged(context.model, station.footing.site, sampled, f32::from_bits(*bits))
                    .to_bits();
            }
        }
        self.spend(1);
    }

    /// Finds each place's best station other than `without`, and its score.
    pub fn choose(&mut self, ranking: &Ranking, without: Option<u32>) {
        let places = self.owner.len();
        self.score.fill(f32::MAX.to_bits());
        self.choice.fill(0);
        for station in (0..ranking.count).filter(|&station| Some(station) != without) {
            let row = &self.distances[station as usize * places..][..places];
            for ((best, choice), &bits) in
                self.score.iter_mut().zip(self.choice.iter_mut()).zip(row)
            {
                let score = ranking.score(station, f32::from_bits(bits));
                let better = u32::from(score < f32::from_bits(*best)).wrapping_neg();
                *best = score.to_bits() & better | *best & !better;
                *choice = station & better | *choice & !better;
            }
        }
        self.spend(ranking.count.div_ceil(2));
    }

    pub fn weigh(&mut self) {
        self.loads = [0.0; WINDOW];
        for (&owner, share) in self.owner.iter().zip(self.share.view().iter()) {
            self.loads[owner as usize % WINDOW] += share;
        }
        self.spend(2);
    }

    pub fn transfer(&mut self, place: u32, to: u32) {
        let from = core::mem::replace(&mut self.owner[place as usize], to);
        self.loads[from as usize] -= self.share.get(place);
        self.loads[to as usize] += self.share.get(place);
    }
}

pub(super) fn hand_over(store: &mut Store<'_>, slot: &mut Slot<'_>) {
    let ledger = Ledger::new(slot.ledger, store, &slot.window[..slot.ticket.get(0).size as usize]);
    for place in (0..ledger.places()).filter(|&place| ledger.weight.get(place) > 0.0) {
        let owner = slot.outcome.get(ledger.kept[place as usize]).terminal;
        store.sample.update(ledger.member(place).index, |sampled| sampled.owner = owner);
    }
}
