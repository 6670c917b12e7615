//! What a terminal stands on.

use crate::geometry::{Exact, Point, Vector};
use crate::model::{Model, Order};
use crate::storage::{Record, item, record};

/// Rounding puts a terminal that stands on a customer up to this far from it.
const SNAP_UNITS: i64 = 96;

/// What a terminal stands on. The index is into the problem's list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Site {
    /// A place of its own.
    #[default]
    Free,
    /// An existing terminal.
    Existing(u32),
    /// A candidate.
    Candidate(u32),
    /// A depot.
    Depot(u32),
    /// A customer.
    Customer(u32),
}

impl Site {
    /// Whether it is that of an existing terminal.
    pub const fn is_existing(self) -> bool {
        matches!(self, Self::Existing(_))
    }
}

/// A terminal's site, and whether it may leave it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Siting {
    pub site: Site,
    pub pinned: bool,
}

impl Siting {
    pub fn on(site: Site) -> Self {
        Self { site, pinned: site.is_existing() }
    }
}

impl Record for Siting {
    const WORDS: usize = 1;

    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        let word = u32::load(words, at);
        let index = word >> 4;
        let site = match word & 7 {
            1 => Site::Existing(index),
            2 => Site::Candidate(index),
            3 => Site::Depot(index),
            4 => Site::Customer(index),
            _ => Site::Free,
        };
        Self { site, pinned: word & 8 != 0 }
    }

    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        let (kind, index) = match self.site {
            Site::Free => (0, 0),
            Site::Existing(index) => (1, index),
            Site::Candidate(index) => (2, index),
            Site::Depot(index) => (3, index),
            Site::Customer(index) => (4, index),
        };
        (index << 4 | u32::from(self.pinned) << 3 | kind).store(words, at);
    }
}

record! {
    /// A terminal in frame units.
    struct Placed {
        at: Point,
        radius: i32,
        /// Its surcharge, as the distance that would cost as much.
        surcharge_units: i32,
        siting: Siting,
    }
}

impl Model<'_> {
    /// A site as the caller gave it.
    pub fn place_of(&self, site: Site) -> Option<[f64; 2]> {
        let (list, index) = match site {
            Site::Free => return None,
            Site::Existing(index) => (self.problem.existing(), index),
            Site::Candidate(index) => (self.problem.candidates(), index),
            Site::Depot(index) => (self.problem.depots, index),
            Site::Customer(index) => (self.problem.demand.places(), index),
        };
        list.get(index as usize).copied()
    }

    /// Where a terminal stands, without the rounding if it stands on something.
    pub fn position(&self, terminal: &Placed) -> Exact {
        self.place_of(terminal.siting.site)
            .map_or(terminal.at.exact(), |place| self.frame.to_frame(place))
    }

    /// The customer that a terminal all but stands on, so that it can be given that exact place.
    pub fn customer_under(&self, terminal: &Placed) -> Option<u32> {
        if !self.smoothed.is_some() || terminal.siting != Default::default() {
            return None;
        }
        let (order, places) = (&self.smoothed.order, self.problem.demand.places());
        let mut nearest = (SNAP_UNITS.pow(2), None);
        // A square of 256 units is a run of 2¹⁶ keys, and four of them cover the neighbourhood.
        for (x, y) in [(-1, -1), (1, -1), (-1, 1), (1, 1)] {
            let first_key =
                Order::key(terminal.at.moved(Vector { x, y }.shifted(SNAP_UNITS, 0))) >> 16 << 16;
            let first = order.find(first_key, 0..order.active);
            for rank in (first..order.find(first_key + (1 << 16), first..order.active)).take(64) {
                let customer = order.ranks.get(rank).customer;
                let gap =
                    Point::round(self.frame.to_frame(item(places, customer))).minus(terminal.at);
                if gap.dot(gap) < nearest.0 {
                    nearest = (gap.dot(gap), Some(customer));
                }
            }
        }
        nearest.1.filter(|&customer| self.allows_site(item(places, customer)))
    }

    /// Moves a terminal to a site other than [`Site::Free`].
    pub fn stand_on(&self, terminal: &mut Placed, site: Site) {
        terminal.siting = Siting::on(site);
        terminal.at = Point::round(self.position(terminal));
    }
}
