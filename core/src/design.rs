//! The terminals as they stand. Every stage reads and changes this one table.

use crate::geometry::{EDGE, Exact, Node, Point, Tree, round_units};
use crate::model::Model;
use crate::storage::{Arena, Record, Table, View, record, words};

/// What a terminal stands on. The index is into the problem's list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// A terminal's site, and whether it may leave it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Footing {
    pub site: Site,
    pub pinned: bool,
}

impl Footing {
    pub fn on(site: Site) -> Self {
        Self { site, pinned: matches!(site, Site::Existing(_)) }
    }
}

impl Record for Footing {
    const WORDS: usize = 1;

    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        let index = words[at] >> 4;
        let site = match words[at] & 7 {
            1 => Site::Existing(index),
            2 => Site::Candidate(index),
            3 => Site::Depot(index),
            4 => Site::Customer(index),
            _ => Site::Free,
        };
        Self { site, pinned: words[at] & 8 != 0 }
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
        words[at] = index << 4 | u32::from(self.pinned) << 3 | kind;
    }
}

record! {
    /// A terminal in frame units.
    struct Placed {
        at: Point,
        radius: i32,
        /// Its surcharge, as the distance that would cost as much.
        handicap: i32,
        footing: Footing,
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
        self.place_of(terminal.footing.site)
            .map_or(terminal.at.exact(), |place| self.frame.to_frame(place))
    }

    /// Moves a terminal to a site other than [`Site::Free`].
    pub fn stand_on(&self, terminal: &mut Placed, site: Site) {
        terminal.footing = Footing::on(site);
        terminal.at = Point::round(self.position(terminal));
    }
}

/// Who serves a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Rule {
    /// The terminal of least distance / radius: the paper's weighted Voronoi tessellation.
    Radius,
    /// The terminal of least outbound rate × distance + surcharge, of those within the distance
    /// limit if any is.
    Surcharge,
}

/// Turns surcharges into handicaps and back.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tariff {
    /// The surcharge of a terminal without handicap. A far depot makes it large.
    pub base: f64,
    /// What a frame unit of delivery costs a unit of demand. It is positive.
    pub per_unit: f64,
}

impl Tariff {
    pub fn new(model: &Model<'_>) -> Self {
        let estimate = &model.estimate;
        let distance = 0.4 * model.mean_side() * model.frame.travel;
        let slope = model.rates.delivery_slope(distance, estimate.demand / estimate.area);
        // Where delivery is free, distance only settles ties.
        let least = 1e-6 * estimate.cost.abs().max(1e-100) / (estimate.demand * distance);
        let per_unit =
            if slope > 0.0 && slope.is_finite() { slope } else { least } * model.frame.travel;
        let centre = model.haul_distance([0.0; 2]);
        let far = centre > 4.0 * f64::from(EDGE) * model.frame.travel;
        let mean_load = estimate.demand / f64::from(model.count);
        Self { base: if far { model.rates.surcharge(centre, mean_load) } else { 0.0 }, per_unit }
    }

    /// The handicap of a terminal at `at` that serves `demand`, in [`HANDICAP_UNITS`].
    pub fn handicap(&self, model: &Model<'_>, at: Exact, demand: f64) -> i32 {
        if !model.rates.supplies() {
            return 0;
        }
        // An idle terminal is priced as a small one, so that it may still win demand.
        let demand = if demand > 0.0 {
            demand
        } else {
            0.01 * model.estimate.demand / f64::from(model.count)
        };
        self.handicap_for(model.rates.surcharge(model.haul_distance(at), demand))
    }

    pub fn handicap_for(&self, surcharge: f64) -> i32 {
        round_units((surcharge - self.base) / self.per_unit / HANDICAP_UNITS)
    }

    pub fn surcharge(&self, handicap: i32) -> f64 {
        self.base + f64::from(handicap) * HANDICAP_UNITS * self.per_unit
    }
}

/// Frame units in one unit of handicap, so that a handicap may be many times the region's width.
pub(crate) const HANDICAP_UNITS: f64 = 64.0;

pub(crate) struct Design<'a> {
    table: Table<'a, Placed>,
    pub count: u32,
    pub tree: Tree<'a>,
    pub rule: Rule,
    pub tariff: Tariff,
}

impl<'a> Design<'a> {
    pub fn words(room: u32) -> u64 {
        words::<Placed>(room) + Tree::words(room)
    }

    pub fn new(arena: &mut Arena<'a>, room: u32, tariff: Tariff) -> Self {
        Self {
            table: arena.table(room),
            count: 0,
            tree: Tree::new(arena, room),
            rule: Rule::Radius,
            tariff,
        }
    }

    pub fn room(&self) -> u32 {
        self.table.len()
    }

    #[inline]
    pub fn terminals(&self) -> View<'_, Placed> {
        self.table.first(self.count)
    }

    #[inline]
    pub fn get(&self, index: u32) -> Placed {
        self.table.get(index)
    }

    pub fn set(&mut self, index: u32, terminal: Placed) {
        self.table.set(index, terminal);
    }

    pub fn update(&mut self, index: u32, change: impl FnOnce(&mut Placed)) {
        self.table.update(index, change);
    }

    pub fn push(&mut self, terminal: Placed) {
        self.table.set(self.count, terminal);
        self.count += 1;
    }

    /// Sorts the terminals into the tree again. It must follow any change of their number.
    pub fn reindex(&mut self) {
        let (table, rule) = (&self.table, self.rule);
        self.tree.build(self.count, &|index| node(&table.get(index), rule));
    }

    /// Brings the tree up to date after terminals moved.
    pub fn refit(&mut self) {
        let (table, rule) = (&self.table, self.rule);
        self.tree.refit(&|index| node(&table.get(index), rule));
    }

    /// Whether a terminal stands on a site.
    pub fn occupies(&self, model: &Model<'_>, site: Site) -> bool {
        let Some(place) = model.place_of(site) else { return false };
        let point = Point::round(model.frame.to_frame(place));
        let mut search = self.tree.search(point);
        while let Some(leaf) = search.leaf(|node| node.gap(point) == Default::default()) {
            if leaf.iter().any(|&index| index < self.count && self.get(index).footing.site == site)
            {
                return true;
            }
        }
        false
    }
}

impl Placed {
    /// The larger this is, the further the terminal's influence area reaches.
    #[inline]
    pub fn reach(&self, rule: Rule) -> i32 {
        match rule {
            Rule::Radius => self.radius,
            Rule::Surcharge => -self.handicap,
        }
    }
}

fn node(terminal: &Placed, rule: Rule) -> Node {
    Node::at(terminal.at, terminal.reach(rule))
}
