//! The table of terminals, and its spatial index.

use super::site::{Placed, Site};
use super::surcharge::SurchargeScale;
use crate::geometry::{Exact, LEAF, Node, Point, Tree};
use crate::model::Model;
use crate::storage::{Arena, Table, View, record, words};
use crate::tuning::FRUGAL_LEAF;

/// Who serves a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Rule {
    /// The terminal of least distance / radius: the paper's weighted Voronoi tessellation.
    Radius,
    /// The terminal of least outbound rate × distance + surcharge, of those within the distance
    /// limit if any is.
    #[default]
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
    pub fn words(room: u32, frugal: bool) -> u64 {
        words::<Placed>(room) + Tree::words(room, leaf(frugal))
    }

    pub fn new(
        arena: &mut Arena<'a>,
        room: u32,
        frugal: bool,
        surcharge_scale: SurchargeScale,
    ) -> Self {
        let (table, tree) = (arena.table(room), Tree::new(arena, room, leaf(frugal)));
        Self { table, count: 0, tree, rule: Rule::Radius, surcharge_scale }
    }

    /// Takes the terminals and the rule of another design.
    pub fn copy_from(&mut self, other: &Design<'_>) {
        (self.count, self.rule) = (0, other.rule);
        other.terminals().iter().for_each(|terminal| self.push(terminal));
        self.reindex();
    }

    /// Gives each terminal the surcharge of its `demand`, and lets places choose by it.
    pub fn charge(&mut self, model: &Model<'_>, demand: &dyn Fn(u32) -> f64) {
        let scale = self.surcharge_scale;
        for index in 0..self.count {
            self.update(index, |terminal| {
                terminal.surcharge_units =
                    scale.surcharge_units(model, model.position(terminal), demand(index));
            });
        }
        self.rule = Rule::Surcharge;
    }

    /// A terminal's place and [reach](Placed::reach), without the rest of its record.
    #[inline(always)]
    pub fn place_and_reach(&self, index: u32) -> (Point, i32) {
        let reach = match self.rule {
            Rule::Radius => self.table.field(index, 2),
            Rule::Surcharge => -self.table.field::<i32>(index, 3),
        };
        (self.table.field(index, 0), reach)
    }

    /// The nearest candidate that no terminal but `mover` stands on.
    pub fn free_candidate(&self, model: &Model<'_>, at: Exact, mover: u32) -> Option<Site> {
        let free = |candidate| {
            let on_it = |index| self.get(index).siting.site == Site::Candidate(candidate);
            !(0..self.count).any(|index| index != mover && on_it(index))
        };
        model.candidate_near(at, &free).map(Site::Candidate)
    }

    pub fn storage(&mut self) -> [&mut [u32]; 3] {
        let [order, nodes] = self.tree.storage();
        [self.table.words(self.table.len()), order, nodes]
    }

    pub fn room(&self) -> u32 {
        self.table.len()
    }

    #[inline]
    pub fn terminals(&self) -> View<'_, Placed> {
        self.table.first(self.count)
    }

    #[inline(always)]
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

fn leaf(frugal: bool) -> u32 {
    if frugal { FRUGAL_LEAF } else { LEAF }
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
