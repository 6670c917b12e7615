//! The one spatial index, for edges, depots, candidates and terminals.
//!
//! It is a balanced tree of boxes in heap order. Each box also holds the greatest *reach* of its
//! items, so that one search serves radii that differ a hundredfold.

use core::ops::Deref;

use super::point::{EDGE, Point, Vector};
use super::select::select;
use crate::storage::{Arena, Records, part, part_mut, record, words};

/// The most items in a leaf.
pub(crate) const LEAF: u32 = 6;

record! {
    /// A box around some items.
    struct Node {
        low: Point,
        high: Point,
        reach: i32,
    }
}

impl Node {
    const EMPTY: Self = Self {
        low: Point { x: EDGE, y: EDGE },
        high: Point { x: -EDGE, y: -EDGE },
        reach: i32::MIN,
    };

    pub fn at(point: Point, reach: i32) -> Self {
        Self { low: point, high: point, reach }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            low: Point { x: self.low.x.min(other.low.x), y: self.low.y.min(other.low.y) },
            high: Point { x: self.high.x.max(other.high.x), y: self.high.y.max(other.high.y) },
            reach: self.reach.max(other.reach),
        }
    }

    /// How far `point` lies outside the box, on each axis.
    #[inline]
    pub fn gap(&self, point: Point) -> Vector {
        let x = (self.low.x - point.x).max(point.x - self.high.x).max(0);
        let y = (self.low.y - point.y).max(point.y - self.high.y).max(0);
        Point { x, y }.into()
    }

    /// The greater part of the [gap](Self::gap). No norm gives less.
    pub fn span(&self, point: Point) -> i32 {
        let x = (self.low.x - point.x).max(point.x - self.high.x);
        x.max(self.low.y - point.y).max(point.y - self.high.y).max(0)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Index<W> {
    order: W,
    nodes: Records<W, Node>,
    count: u32,
    /// There are 2^`depth` leaves.
    depth: u32,
    /// The most items in one of them.
    leaf: u32,
}

pub(crate) type Tree<'a> = Index<&'a mut [u32]>;
pub(crate) type TreeView<'a> = Index<&'a [u32]>;

/// The least depth at which `count` items fit into leaves of `leaf`.
fn depth(count: u32, leaf: u32) -> u32 {
    (0..28).find(|&depth| leaf << depth >= count).unwrap_or(0)
}

impl<W: Deref<Target = [u32]>> Index<W> {
    /// Where the items of the `index`th node of a level begin.
    #[cfg_attr(target_os = "none", inline(never))]
    fn start(&self, level: u32, index: u32) -> usize {
        ((u64::from(index) * u64::from(self.count)) >> level) as usize
    }

    /// The items of the `index`th leaf.
    #[inline]
    fn items(&self, index: u32) -> &[u32] {
        part(&self.order, self.start(self.depth, index)..self.start(self.depth, index + 1))
    }

    pub fn bounds(&self) -> Node {
        if self.count == 0 { Node::EMPTY } else { self.nodes.get(0) }
    }

    /// Whether the tree holds the items `0..count`, each within the box and the reach of its leaf.
    pub fn is_current(&self, count: u32, item: &dyn Fn(u32) -> Node) -> bool {
        let holds = |leaf: u32| {
            let node = self.nodes.get((1 << self.depth) - 1 + leaf);
            self.items(leaf).iter().all(|&index| node.union(item(index)) == node)
        };
        self.count == count && (count == 0 || (0..1 << self.depth).all(holds))
    }

    /// Starts a search that looks near `toward` first.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn search(&self, toward: Point) -> Search<'_, W> {
        Search { tree: self, toward, node: u32::from(self.count > 0), waiting: 0 }
    }
}

impl<'a> Tree<'a> {
    pub fn words(room: u32, leaf: u32) -> u64 {
        if room == 0 { 0 } else { u64::from(room) + words::<Node>((2 << depth(room, leaf)) - 1) }
    }

    pub fn new(arena: &mut Arena<'a>, room: u32, leaf: u32) -> Self {
        let order = arena.take(room.into());
        let nodes = Records::new(arena.take(Self::words(room, leaf) - u64::from(room)));
        Self { order, nodes, count: 0, depth: 0, leaf }
    }

    pub fn storage(&mut self) -> [&mut [u32]; 2] {
        [self.order, self.nodes.words(self.nodes.len())]
    }

    pub fn len(&self) -> u32 {
        self.count
    }

    /// Takes up the tree of `count` items that was built in the same words.
    pub fn resume(&mut self, count: u32) {
        (self.count, self.depth) = (count, depth(count, self.leaf));
    }

    /// Sorts the items `0..count` into the tree.
    pub fn build(&mut self, count: u32, item: &dyn Fn(u32) -> Node) {
        self.resume(count);
        for (index, slot) in (0..count).zip(self.order.iter_mut()) {
            *slot = index;
        }
        for level in 0..self.depth {
            for index in 0..1 << level {
                let (start, end) = (self.start(level, index), self.start(level, index + 1));
                let rank = self.start(level + 1, 2 * index + 1) - start;
                let items = part_mut(self.order, start..end);
                // Sixteen or so items are enough to tell the longer side.
                let (mut all, mut next) = (Node::EMPTY, 0);
                while let Some(&index) = items.get(next) {
                    (all, next) = (all.union(item(index)), next + items.len() / 16 + 1);
                }
                let wide = all.high.x - all.low.x >= all.high.y - all.low.y;
                select(items, rank, |index| {
                    let node = item(index);
                    if wide { node.low.x + node.high.x } else { node.low.y + node.high.y }
                });
            }
        }
        self.refit(item);
    }

    /// Fits the boxes to items that have moved. Searches stay exact, however far they went.
    pub fn refit(&mut self, item: &dyn Fn(u32) -> Node) {
        if self.count == 0 {
            return;
        }
        let inner = (1 << self.depth) - 1;
        for leaf in 0..inner + 1 {
            let all =
                self.items(leaf).iter().fold(Node::EMPTY, |all, &index| all.union(item(index)));
            self.nodes.set(inner + leaf, all);
        }
        for node in (0..inner).rev() {
            self.nodes.set(node, self.nodes.get(2 * node + 1).union(self.nodes.get(2 * node + 2)));
        }
    }

    pub fn view(&self) -> TreeView<'_> {
        let Self { count, depth, leaf, .. } = *self;
        Index { order: self.order, nodes: self.nodes.view(), count, depth, leaf }
    }

    pub fn freeze(self) -> TreeView<'a> {
        let Self { order, nodes, count, depth, leaf } = self;
        Index { order, nodes: nodes.freeze(), count, depth, leaf }
    }
}

/// A walk through a tree that needs no stack.
pub(crate) struct Search<'t, W> {
    tree: &'t Index<W>,
    toward: Point,
    /// The next node, counted from 1; 0 at the end.
    node: u32,
    /// Bit i is set while the sibling of the node's i-th ancestor is still to be seen.
    waiting: u32,
}

impl<'t, W: Deref<Target = [u32]>> Search<'t, W> {
    /// The items of the next leaf for which `keep` holds all the way down.
    #[inline]
    pub fn leaf(&mut self, keep: impl Fn(&Node) -> bool) -> Option<&'t [u32]> {
        // On bare metal all searches share one copy of the walk.
        #[cfg(target_os = "none")]
        let keep: &dyn Fn(&Node) -> bool = &keep;
        self.walk(keep)
    }

    #[inline]
    fn walk(&mut self, keep: impl Fn(&Node) -> bool) -> Option<&'t [u32]> {
        let tree = self.tree;
        while self.node != 0 {
            let node = self.node;
            let kept = keep(&tree.nodes.get(node - 1));
            if kept && node >> tree.depth == 0 {
                let away = |child| {
                    let gap = tree.nodes.get(child).gap(self.toward);
                    gap.x + gap.y
                };
                self.node = 2 * node + u32::from(away(2 * node) < away(2 * node - 1));
                self.waiting = self.waiting << 1 | 1;
                continue;
            }
            self.back_up();
            if kept {
                return Some(tree.items(node - (1 << tree.depth)));
            }
        }
        None
    }

    #[inline]
    fn back_up(&mut self) {
        if self.waiting == 0 {
            self.node = 0;
        } else {
            let up = self.waiting.trailing_zeros();
            self.node = self.node >> up ^ 1;
            self.waiting = self.waiting >> up ^ 1;
        }
    }
}
