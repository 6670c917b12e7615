//! The storage of one trial: what it is to try, its working copy, and its outcome.

use super::block::{Spot, to_spot};
use super::kernel::{Lineup, WINDOW};
use super::pull::Pull;
use crate::design::{Footing, HANDICAP_UNITS, Placed};
use crate::geometry::{HALF_EXTENT, Point};
use crate::model::Model;
use crate::storage::{Arena, Record, Table, View, record, words};

/// A handicap of 1 in the search's space, in the design's unit.
pub(super) const HANDICAP_SPAN: f32 = (HALF_EXTENT / HANDICAP_UNITS) as f32;

/// The most terminals that one trial opens.
pub(super) const OPENINGS: u32 = 3;

/// What a trial tries. The window's first terminal is its centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Move {
    /// Only reassign and move.
    #[default]
    Settle,
    /// Open terminals near the centre, then close those that are missed least.
    Open,
    /// Close the centre, then open one where it saves most.
    Close,
    /// Close the centre, and open one at the target.
    Relocate,
}

impl Record for Move {
    const WORDS: usize = 1;

    fn load(words: &[u32], at: usize) -> Self {
        [Self::Settle, Self::Open, Self::Close, Self::Relocate][words[at] as usize % 4]
    }

    fn store(self, words: &mut [u32], at: usize) {
        words[at] = self as u32;
    }
}

record! {
    struct Ticket {
        kind: Move,
        seed: u64,
        /// The terminals in the window.
        size: u32,
        /// Where to open a terminal; afterwards, where the first one settled.
        target: Point,
        // The trial fills in the rest.
        /// The terminals in the outcome; 0 if nothing was cheaper.
        kept: u32,
        saving: f64,
        /// The saving, over the window's outbound cost per terminal.
        progress: f32,
        /// What the first opening saved or the first closing cost, in the search's unit.
        probe: f32,
        /// The change in the demand that lies beyond the distance limit.
        strays: f64,
        /// The blocks that it read.
        work: u32,
    }
}

record! {
    /// A terminal in a window.
    struct Station {
        /// Its index in the design, or [`Station::NEW`].
        terminal: u32,
        spot: [f32; 3],
        handicap: f32,
        /// The part of the handicap that keeps demand within the capacity.
        price: f32,
        footing: Footing,
        /// It may move this far without leaving the places where it may stand.
        freedom: f32,
    }
}

impl Station {
    pub const NEW: u32 = u32::MAX;

    pub fn of(model: &Model<'_>, terminal: u32, placed: &Placed) -> Self {
        let spot: Spot = to_spot(&model.frame, model.position(placed));
        Self {
            terminal,
            spot,
            handicap: placed.handicap as f32 / HANDICAP_SPAN,
            footing: placed.footing,
            ..Self::default()
        }
    }

    pub fn charge(&mut self, price: f32) {
        self.handicap += price - self.price;
        self.price = price;
    }
}

impl Lineup {
    pub fn of(space: super::block::Space, stations: View<'_, Station>) -> Self {
        let mut lineup = Self { space, count: stations.len() as usize, rows: [[0.0; WINDOW]; 4] };
        lineup.rows[3] = [1e30; WINDOW];
        for (index, station) in stations.iter().enumerate() {
            let [x, y, z] = station.spot;
            for (row, value) in lineup.rows.iter_mut().zip([x, y, z, station.handicap]) {
                row[index] = value;
            }
        }
        lineup
    }
}

pub(crate) struct Slot<'s> {
    pub ticket: Table<'s, Ticket>,
    /// The design's terminals in the window.
    pub window: &'s mut [u32],
    pub stations: Table<'s, Station>,
    pub outcome: Table<'s, Station>,
    pub pulls: Table<'s, Pull>,
    /// For assignments under limits.
    pub ledger: &'s mut [u32],
}

impl<'s> Slot<'s> {
    /// The stations in a slot, for a design of up to `terminals`.
    pub fn width(terminals: u32) -> u32 {
        (terminals + 1).clamp(1 + OPENINGS, WINDOW as u32)
    }

    pub fn words(width: u32) -> u64 {
        words::<Ticket>(1) + u64::from(width) + 2 * words::<Station>(width) + words::<Pull>(width)
    }

    pub fn new(words: &'s mut [u32], width: u32) -> Self {
        let mut arena = Arena::new(words);
        Self {
            ticket: arena.table(1),
            window: arena.take(width.into()),
            stations: arena.table(width),
            outcome: arena.table(width),
            pulls: arena.table(width),
            ledger: arena.rest(),
        }
    }
}
