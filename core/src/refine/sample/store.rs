//! The sample, grouped by terminal, so that a window's places lie in a few runs of blocks.

use crate::design::{Placed, Sampled};
use crate::geometry::{Frame, Point};
use crate::kernel::{BLOCK_WORDS, Block, LANES, Member, Space, WINDOW, seal, to_spot};
use crate::partition::Partition;
use crate::storage::{Arena, Record, Table, View, record, words};
use crate::workers::Workers;

/// Places in one job for the workers.
const JOB: usize = 1536;

record! {
    /// A terminal's places, and what the search knows of it.
    struct Group {
        first_block: u32,
        places: u32,
        /// What a further terminal near it saved when that was last tried, and where.
        gain: f32,
        gain_at: Point,
        /// What closing it cost when that was last tried.
        loss: f32,
        /// The trials around it since its neighbourhood changed.
        visits: u32,
        /// When it was last put in a window, or changed.
        stamp: u32,
    }
}

impl Group {
    pub const FRESH: Self = Self {
        first_block: 0,
        places: 0,
        gain: 0.0,
        gain_at: Point { x: 0, y: 0 },
        loss: f32::MAX,
        visits: 0,
        stamp: 0,
    };

    fn blocks(&self) -> core::ops::Range<usize> {
        self.first_block as usize
            ..self.first_block as usize + (self.places as usize).div_ceil(LANES)
    }
}

/// The refinement's storage that lasts from step to step.
pub(crate) struct Store<'s> {
    /// The design that the refinement began from.
    pub fallback: Table<'s, Placed>,
    pub groups: Table<'s, Group>,
    pub sample: Table<'s, Sampled>,
    blocks: &'s mut [Block],
}

/// Each group may end in a partly filled block, and changed groups are written after the rest.
pub(crate) fn block_room(terminals: u32, places: u32) -> u32 {
    if places == 0 { 0 } else { (places.div_ceil(LANES as u32) + terminals) / 2 * 3 + 64 }
}

impl<'s> Store<'s> {
    pub fn words(terminals: u32, places: u32) -> u64 {
        words::<Sampled>(places)
            + words::<Placed>(terminals)
            + words::<Group>(terminals)
            + u64::from(block_room(terminals, places)) * BLOCK_WORDS as u64
    }

    /// The sample comes first, so that [`Self::assignments`] can find it.
    pub fn new(words: &'s mut [u32], terminals: u32, places: u32) -> Self {
        let mut arena = Arena::new(words);
        Self {
            sample: arena.table(places),
            fallback: arena.table(terminals),
            groups: arena.table(terminals),
            blocks: arena
                .take(u64::from(block_room(terminals, places)) * BLOCK_WORDS as u64)
                .as_chunks_mut()
                .0,
        }
    }

    pub fn assignments(words: &[u32], places: u32) -> View<'_, Sampled> {
        View::new(words).truncated(places)
    }

    pub fn blocks_of(&self, terminal: u32) -> &[Block] {
        &self.blocks[self.groups.get(terminal).blocks()]
    }

    pub fn members_of(&self, terminal: u32) -> impl Iterator<Item = Member> {
        let (blocks, places) =
            (self.blocks_of(terminal), self.groups.get(terminal).places as usize);
        (0..places).map(move |place| Member::read(&blocks[place / LANES], place % LANES))
    }

    /// Whether the groups hold all `places`, and the first of each block has the group's terminal.
    pub fn is_grouped(&self, places: u32, terminals: u32) -> bool {
        let owns = |terminal: u32| {
            let owner = |block| self.sample.get(Member::read(block, 0).index).owner;
            self.blocks_of(terminal).iter().all(|block| owner(block) == terminal)
        };
        self.groups.first(terminals).iter().map(|group| group.places).sum::<u32>() == places
            && (0..terminals).all(owns)
    }

    /// The sample to write, beside a terminal's blocks to read.
    pub fn relabel(&mut self, terminal: u32) -> (&mut Table<'s, Sampled>, &[Block]) {
        (&mut self.sample, &self.blocks[self.groups.get(terminal).blocks()])
    }

    /// Gives every place to the terminal that the partition names.
    pub fn reassign(&mut self, places: u32, partition: Partition<'_>, workers: &dyn Workers) {
        workers.each(self.sample.words(places), JOB * Sampled::WORDS, &|_, words| {
            let run = core::cell::RefCell::new(Table::<Sampled>::new(words));
            let count = run.borrow().len();
            partition.each_of(
                0..count,
                |index| run.borrow().get(index).at.exact(),
                |index, served| {
                    run.borrow_mut().update(index, |place| place.owner = served.terminal)
                },
            );
        });
    }

    /// Writes every group again from the sample. Returns the blocks in use.
    pub fn regroup(&mut self, places: u32, terminals: u32, frame: &Frame) -> u32 {
        for terminal in 0..terminals {
            self.groups.update(terminal, |group| group.places = 0);
        }
        for place in self.sample.first(places).iter() {
            self.groups.update(place.owner, |group| group.places += 1);
        }
        let used = self.lay_out(0..terminals, 0);
        for index in 0..places {
            let place = self.sample.get(index);
            self.append(
                place.owner,
                &Member { spot: to_spot(frame, place.at.exact()), weight: place.weight, index },
            );
        }
        self.seal(0..terminals, Space::new(frame));
        used
    }

    /// Writes the groups of `terminals` again after block `used`, when their places have changed
    /// owner among themselves. Returns the blocks in use, or `None` if they pass `room`.
    pub fn regroup_some(
        &mut self,
        terminals: &[u32],
        used: u32,
        room: u32,
        space: Space,
    ) -> Option<u32> {
        let old: heapless::Vec<(u32, u32), { 2 * WINDOW }> = terminals
            .iter()
            .map(|&terminal| self.groups.get(terminal))
            .map(|group| (group.first_block, group.places))
            .collect();
        let needed = old.iter().map(|&(_, places)| places as usize / LANES + 2).sum::<usize>();
        if used as usize + needed > room as usize {
            return None;
        }
        let old_places = || {
            old.iter().flat_map(|&(first, places)| {
                (0..places as usize)
                    .map(move |place| (first as usize + place / LANES, place % LANES))
            })
        };
        for &terminal in terminals {
            self.groups.update(terminal, |group| group.places = 0);
        }
        old_places().for_each(|(block, lane)| {
            let owner = self.sample.get(Member::read(&self.blocks[block], lane).index).owner;
            self.groups.update(owner, |group| group.places += 1);
        });
        let used = self.lay_out(terminals.iter().copied(), used);
        old_places().for_each(|(block, lane)| {
            let member = Member::read(&self.blocks[block], lane);
            self.append(self.sample.get(member.index).owner, &member);
        });
        self.seal(terminals.iter().copied(), space);
        Some(used)
    }

    /// Gives each group blocks for its count of places, and empties it.
    fn lay_out(&mut self, terminals: impl Iterator<Item = u32>, mut used: u32) -> u32 {
        for terminal in terminals {
            self.groups.update(terminal, |group| {
                group.first_block = used;
                used += core::mem::take(&mut group.places).div_ceil(LANES as u32);
            });
        }
        used
    }

    #[inline]
    fn append(&mut self, terminal: u32, member: &Member) {
        let (first, place) = self.groups.update(terminal, |group| {
            group.places += 1;
            (group.first_block as usize, group.places as usize - 1)
        });
        member.write(&mut self.blocks[first + place / LANES], place % LANES);
    }

    fn seal(&mut self, terminals: impl Iterator<Item = u32>, space: Space) {
        for group in terminals.map(|terminal| self.groups.get(terminal)) {
            for (index, block) in self.blocks[group.blocks()].iter_mut().enumerate() {
                seal(block, (group.places as usize - index * LANES).min(LANES), space);
            }
        }
    }
}
