//! The table of terminals, and its spatial index.

use super::site::{Placed, Site};
use super::surcharge::SurchargeScale;
use crate::geometry::{Node, Point, Tree};
use crate::model::Model;
use crate::storage::{Arena, Table, View, record, words};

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

pub(crate) struct Design<'a> {
    table: Table<'a, Placed>,
    pub count: u32,
    pub tree: Tree<'a>,
    pub rule: Rule,
    pub surcharge_scale: SurchargeScale,
}

impl<'a> Design<'a> {
    pub fn words(room: u32) -> u64 {
        words::<Placed>(room) + Tree::words(room)
    }

    pub fn new(arena: &mut Arena<'a>, room: u32, surcharge_scale: SurchargeScale) -> Self {
        Self {
            table: arena.table(room),
            count: 0,
            tree: Tree::new(arena, room),
            rule: Rule::Radius,
            surcharge_scale,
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

    /// Whether the tree is up to date.
    pub fn is_indexed(&self) -> bool {
        self.tree.is_current(self.count, &|index| node(&self.get(index), self.rule))
    }

    /// Whether a terminal stands on a site.
    pub fn occupies(&self, model: &Model<'_>, site: Site) -> bool {
        let Some(place) = model.place_of(site) else { return false };
        let point = Point::round(model.frame.to_frame(place));
        let mut search = self.tree.search(point);
        while let Some(leaf) = search.leaf(|node| node.gap(point) == Default::default()) {
            if leaf.iter().any(|&index| index < self.count && self.get(index).siting.site == site) {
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
            Rule::Surcharge => -self.surcharge_units,
        }
    }
}

fn node(terminal: &Placed, rule: Rule) -> Node {
    Node::at(terminal.at, terminal.reach(rule))
}

record! {
    /// A place of the refinement's sample, and the terminal that serves it.
    struct Sampled {
        at: Point,
        /// Its share of the total demand.
        weight: f32,
        owner: u32,
    }
}
