//! Minimum-cost flow in whole numbers, by the network simplex method from any starting flow.
//!
//! The tree is kept strongly feasible (Cunningham, 1976), so that the method ends.

/// The node that supplies all demand.
pub(crate) const ROOT: usize = 0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub cost: i64,
    pub capacity: i64,
    pub flow: i64,
}

#[derive(Default)]
pub(crate) struct Graph {
    /// What each node must receive.
    pub demand: Vec<i64>,
    pub edges: Vec<Edge>,
}

/// A node's place in the spanning tree.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    edge: u32,
    depth: u32,
    child: u32,
    next: u32,
    previous: u32,
}

struct Tree<'a> {
    edges: &'a mut [Edge],
    links: Vec<Link>,
    potentials: Vec<i64>,
    work: u64,
}

impl Graph {
    /// The cost of a unit that a node lacks. Each path must cost less.
    pub const PENALTY: i64 = 1 << 56;
    /// A capacity that no flow reaches.
    pub const UNLIMITED: i64 = 1 << 61;

    pub fn add(&mut self, from: usize, to: usize, cost: i64, capacity: i64) -> usize {
        self.edges.push(Edge { from: from as u32, to: to as u32, cost, capacity, flow: 0 });
        self.edges.len() - 1
    }

    /// Makes the flows optimal, and returns the cost of one more unit at each node. Edges are
    /// added for what nodes lack or have over.
    pub fn solve(&mut self, work: &mut u64) -> Vec<i64> {
        let (nodes, real) = (self.demand.len(), self.edges.len());
        let mut lacking = self.demand.clone();
        let mut inside = Vec::new();
        for (at, edge) in self.edges.iter().enumerate().filter(|it| it.1.flow > 0) {
            lacking[edge.from as usize] += edge.flow;
            lacking[edge.to as usize] -= edge.flow;
            if edge.flow < edge.capacity {
                inside.extend([(edge.from, edge.to, at as u32), (edge.to, edge.from, at as u32)]);
            }
        }
        inside.sort_unstable();
        for (node, &lacks) in lacking.iter().enumerate() {
            let (from, to) = if lacks >= 0 { (ROOT, node) } else { (node, ROOT) };
            let at = self.add(from, to, Self::PENALTY, Self::UNLIMITED);
            self.edges[at].flow = if node == ROOT { 0 } else { lacks.abs() };
        }
        let link =
            Link { parent: NONE, edge: NONE, depth: 0, child: NONE, next: NONE, previous: NONE };
        let (links, potentials) = (vec![link; nodes], vec![0; nodes]);
        let mut tree = Tree { edges: &mut self.edges, links, potentials, work: 0 };
        tree.span(&inside, real);
        tree.optimise();
        *work += tree.work + 6 * real as u64 + 120 * nodes as u64;
        tree.potentials
    }
}

impl Tree<'_> {
    /// Builds a tree from the edges strictly within their limits, and else from the added ones.
    fn span(&mut self, inside: &[(u32, u32, u32)], added: usize) {
        let mut stack = Vec::new();
        for top in 0..self.links.len() as u32 {
            if self.links[top as usize].parent != NONE {
                continue;
            }
            if top as usize != ROOT {
                self.attach(top, ROOT as u32, added as u32 + top);
                self.update(top);
            }
            stack.push(top);
            while let Some(node) = stack.pop() {
                let first = inside.partition_point(|it| it.0 < node);
                for &(_, other, edge) in inside[first..].iter().take_while(|it| it.0 == node) {
                    if other as usize != ROOT && self.links[other as usize].parent == NONE {
                        self.attach(other, node, edge);
                        self.update(other);
                        stack.push(other);
                    }
                }
            }
        }
    }

    /// Lists the edges that gain, or nearly do, and pivots among them until none does.
    fn optimise(&mut self) {
        let mut best = vec![(0, NONE); self.links.len()];
        let (mut listed, mut margin) = (vec![0; self.edges.len()], 0);
        loop {
            let mut count = 0;
            for (at, edge) in (0..).zip(self.edges.iter()) {
                listed[count] = at;
                count += usize::from((self.reduced_cost(edge) < margin) | (edge.flow > 0));
            }
            self.work += 3 * self.edges.len() as u64 / 2;
            let Some(typical) = self.pivot_among(&listed[..count], &mut best) else { return };
            margin = typical;
            for _ in 0..4 {
                let Some(typical) = self.pivot_among(&listed[..count], &mut best) else { break };
                margin = margin.min(typical);
            }
        }
    }

    /// Finds the best edge into each node, and pivots on those that still gain at their turn.
    /// Returns their median gain, if there are any.
    fn pivot_among(&mut self, listed: &[u32], best: &mut [(i64, u32)]) -> Option<i64> {
        for &at in listed {
            let edge = &self.edges[at as usize];
            let (gain, best) = (self.gain(edge), &mut best[edge.to as usize]);
            *best = if gain > best.0 { (gain, at) } else { *best };
        }
        let mut entering: Vec<(i64, u32)> = best.iter().copied().filter(|it| it.0 > 0).collect();
        self.work += (3 * listed.len() + best.len() + 30 * entering.len()) as u64;
        best.fill((0, NONE));
        entering.sort_unstable();
        for &(_, at) in entering.iter().rev() {
            if self.gain(&self.edges[at as usize]) > 0 {
                self.pivot(at);
            }
        }
        entering.get(entering.len() / 2).map(|it| it.0)
    }

    fn reduced_cost(&self, edge: &Edge) -> i64 {
        edge.cost + self.potentials[edge.from as usize] - self.potentials[edge.to as usize]
    }

    /// What a unit more or less on an edge saves.
    fn gain(&self, edge: &Edge) -> i64 {
        let reduced = self.reduced_cost(edge);
        (reduced * i64::from(edge.flow > 0)).max(-reduced * i64::from(edge.flow < edge.capacity))
    }

    /// How much more an edge can bring to a node, or take from it.
    fn room(&self, edge: u32, node: u32, brings: bool) -> i64 {
        let edge = &self.edges[edge as usize];
        if (edge.to == node) == brings { edge.capacity - edge.flow } else { edge.flow }
    }

    fn bring(&mut self, edge: u32, node: u32, amount: i64) {
        let edge = &mut self.edges[edge as usize];
        edge.flow += if edge.to == node { amount } else { -amount };
    }

    /// Sends flow down to the edge's tail, along it and up from its head. The first edge on that
    /// way that blocks leaves the tree.
    fn pivot(&mut self, entering: u32) {
        let edge = self.edges[entering as usize];
        let is_forward = self.reduced_cost(&edge) < 0;
        let (tail, head) = if is_forward { (edge.from, edge.to) } else { (edge.to, edge.from) };
        let (mut amount, mut leaving) = (self.room(entering, head, true), None);
        let (mut down, mut up) = (tail, head);
        while down != up {
            let is_down = self.links[down as usize].depth >= self.links[up as usize].depth;
            let node = if is_down { &mut down } else { &mut up };
            let link = self.links[*node as usize];
            let room = self.room(link.edge, *node, is_down);
            if room < amount || room == amount && is_down {
                (amount, leaving) = (room, Some((*node, is_down)));
            }
            *node = link.parent;
            self.work += 12;
        }
        if amount > 0 {
            self.bring(entering, head, amount);
            for (mut node, amount) in [(tail, amount), (head, -amount)] {
                while node != down {
                    let link = self.links[node as usize];
                    self.bring(link.edge, node, amount);
                    node = link.parent;
                }
            }
        }
        let Some((last, is_down)) = leaving else { return };
        let (top, mut parent) = if is_down { (tail, head) } else { (head, tail) };
        let (mut node, mut edge) = (top, entering);
        loop {
            let old = self.links[node as usize];
            self.detach(node);
            self.attach(node, parent, edge);
            if node == last {
                break;
            }
            (parent, edge, node) = (node, old.edge, old.parent);
        }
        self.update(top);
    }

    fn detach(&mut self, node: u32) {
        let Link { parent, next, previous, .. } = self.links[node as usize];
        match previous {
            NONE => self.links[parent as usize].child = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    fn attach(&mut self, node: u32, parent: u32, edge: u32) {
        let next = std::mem::replace(&mut self.links[parent as usize].child, node);
        if next != NONE {
            self.links[next as usize].previous = node;
        }
        let link = &mut self.links[node as usize];
        *link = Link { parent, edge, next, previous: NONE, ..*link };
    }

    /// Sets the depths and potentials of a subtree that has moved.
    fn update(&mut self, top: u32) {
        let link = self.links[top as usize];
        let edge = &self.edges[link.edge as usize];
        let shift = if edge.to == top { self.reduced_cost(edge) } else { -self.reduced_cost(edge) };
        let mut node = top;
        loop {
            let link = self.links[node as usize];
            self.links[node as usize].depth = self.links[link.parent as usize].depth + 1;
            self.potentials[node as usize] += shift;
            self.work += 6;
            if link.child != NONE {
                node = link.child;
                continue;
            }
            while node != top && self.links[node as usize].next == NONE {
                node = self.links[node as usize].parent;
            }
            if node == top {
                return;
            }
            node = self.links[node as usize].next;
        }
    }
}
