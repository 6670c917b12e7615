//! The graph that is searched: the states in which a vehicle can be, and the moves between them.
//!
//! State n is a vehicle that starts at node n, and may leave by any road. Where turns do not matter,
//! those are all. Otherwise there is a state for the end of each link, as in an edge-based graph,
//! and one more wherever the way there limits the way on.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::arcs::{Arc, Arcs, Rows};
use super::restrictions::{Link, Restriction, Rules};
use super::traffic::Access;

/// Whether a search finds the routes from its node, or the routes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    From,
    To,
}

/// How roads meet, and which way each may be driven.
pub(super) struct Topology<'a> {
    pub nodes: usize,
    pub joined: &'a [[u32; 2]],
    pub access: Vec<[Access; 2]>,
}

impl Topology<'_> {
    fn access(&self, link: Link) -> Access {
        self.access[link as usize / 2][link as usize % 2]
    }

    fn tail(&self, link: Link) -> u32 {
        self.joined[link as usize / 2][link as usize % 2]
    }

    /// The links that leave each node.
    fn exits(&self) -> Rows<Link> {
        let open =
            (0..2 * self.joined.len() as u32).filter(|&it| self.access(it) != Access::Closed);
        Rows::grouped(self.nodes, open.map(|link| (self.tail(link), link)))
    }
}

pub(super) struct States {
    nodes: u32,
    along: Arcs,
    /// There are none in an undirected graph.
    against: Option<OnceLock<Arcs>>,
    /// The link of each arc that leaves a start. With turns, also of each state after the starts.
    links: Vec<Link>,
    /// The node of each state after the starts, and those states at each node.
    heads: Vec<u32>,
    arrivals: Option<Rows<u32>>,
}

impl States {
    /// A state for each node. `cost` is that of a link.
    pub fn without_turns(
        roads: &Topology,
        is_undirected: bool,
        cost: impl Fn(Link) -> u32,
    ) -> Self {
        let (exits, mut along) = (roads.exits(), Arcs::new());
        along.items.reserve_exact(exits.items.len());
        let arc = |&link: &Link| Arc { to: roads.tail(link ^ 1), cost: cost(link) };
        (0..roads.nodes as u32).for_each(|node| along.push(exits.row(node).iter().map(arc)));
        let (nodes, links) = (roads.nodes as u32, exits.items);
        let against = (!is_undirected).then(OnceLock::new);
        Self { nodes, along, against, links, heads: Vec::new(), arrivals: None }
    }

    /// `cost` is that of a link, after another or at the start.
    pub fn with_turns(
        roads: &Topology,
        restrictions: &[Restriction],
        cost: impl Fn(Option<Link>, Link) -> u32,
    ) -> Self {
        let (exits, rules) = (roads.exits(), Rules::new(restrictions, roads.joined.len()));
        let (nodes, mut along) = (roads.nodes as u32, Arcs::new());
        for node in 0..nodes {
            let arc = |at: usize| Arc { to: nodes + at as u32, cost: cost(None, exits.items[at]) };
            along.push(exits.range(node).map(arc));
        }
        // A further state has the last links, if they matter, and whether local roads were entered.
        let mut further: Vec<(Option<&[Link]>, bool)> = Vec::new();
        let (mut links, mut known) = (exits.items.clone(), BTreeMap::new());
        let is_local = |link| roads.access(link) == Access::Local;
        while let Some(&link) = links.get(along.len() - roads.nodes) {
            let index = (along.len() - roads.nodes).checked_sub(exits.items.len());
            let (history, has_entered) = index.map_or((None, false), |at| further[at]);
            let (route, node) =
                (history.unwrap_or(std::slice::from_ref(&link)), roads.tail(link ^ 1));
            // A vehicle turns back only where the road ends, or meets none but one-way roads.
            let mut onward = exits.row(node).iter().filter(|&&next| next != link ^ 1);
            let may_turn_back =
                onward.clone().all(|&next| roads.access(next ^ 1) == Access::Closed)
                    || onward.all(|&next| !rules.permit(route, next));
            let arc = |at: usize| {
                let next = exits.items[at];
                let is_allowed = (next != link ^ 1 || may_turn_back)
                    && (is_local(next) || !has_entered)
                    && rules.permit(route, next);
                if !is_allowed {
                    return None;
                }
                let enters = is_local(next) && (has_entered || !is_local(link));
                let index = match (rules.history(route, next), enters) {
                    (None, false) => at,
                    state => *known.entry((next, state)).or_insert_with(|| {
                        further.push(state);
                        links.push(next);
                        links.len() - 1
                    }),
                };
                Some(Arc { to: nodes + index as u32, cost: cost(Some(link), next) })
            };
            along.push(exits.range(node).filter_map(arc));
        }
        let heads: Vec<u32> = links.iter().map(|link| roads.tail(link ^ 1)).collect();
        let arrivals = Some(Rows::grouped(roads.nodes, heads.iter().copied().zip(nodes..)));
        Self { nodes, along, against: Some(OnceLock::new()), links, heads, arrivals }
    }

    pub fn len(&self) -> usize {
        self.along.len()
    }

    pub fn arcs(&self, heading: Heading) -> &Arcs {
        match (heading, &self.against) {
            (Heading::To, Some(against)) => against.get_or_init(|| self.along.reversed()),
            _ => &self.along,
        }
    }

    /// The arcs from a state, each with the link that it drives.
    pub fn moves(&self, state: u32) -> impl Iterator<Item = (Arc, Link)> {
        self.along.range(state).map(|at| {
            let arc = self.along.items[at];
            (arc, self.link(arc.to).unwrap_or_else(|| self.links[at]))
        })
    }

    /// The states before `state` on best routes, in a search that has ended with these `costs`.
    pub fn before(&self, state: u32, costs: &[u64]) -> impl Iterator<Item = u32> {
        let is_best = move |arc: &&Arc| {
            costs[arc.to as usize].checked_add(arc.cost.into()) == Some(costs[state as usize])
        };
        self.arcs(Heading::To).row(state).iter().filter(is_best).map(|arc| arc.to)
    }

    /// The same, each with the link from there.
    pub fn moves_before(&self, state: u32, costs: &[u64]) -> impl Iterator<Item = (u32, Link)> {
        self.before(state, costs).flat_map(move |before| {
            let cost = costs[state as usize] - costs[before as usize];
            let is_best =
                move |(arc, _): &(Arc, Link)| arc.to == state && cost == u64::from(arc.cost);
            self.moves(before).filter(is_best).map(move |(_, link)| (before, link))
        })
    }

    /// The links of a best route to `node` in such a search, last first, each with the state that it ends in.
    pub fn links_back(&self, node: u32, costs: &[u64]) -> impl Iterator<Item = (u32, Link)> {
        let mut state = self.at(node).min_by_key(|&it| costs[it as usize]).unwrap_or(node);
        std::iter::from_fn(move || {
            let (before, link) = self.moves_before(state, costs).next()?;
            Some((std::mem::replace(&mut state, before), link))
        })
    }

    /// The link at whose end a state is, unless it is a start.
    pub fn link(&self, state: u32) -> Option<Link> {
        state.checked_sub(self.nodes).map(|at| self.links[at as usize])
    }

    pub fn node(&self, state: u32) -> u32 {
        state.checked_sub(self.nodes).map_or(state, |at| self.heads[at as usize])
    }

    /// The states at a node.
    pub fn at(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        let arrivals = self.arrivals.as_ref().map_or(&[][..], |rows| rows.row(node));
        std::iter::once(node).chain(arrivals.iter().copied())
    }

    /// The states from which a search begins at a node.
    pub fn sources(&self, heading: Heading, node: u32) -> impl Iterator<Item = u32> + Clone {
        self.at(node).take(if heading == Heading::From { 1 } else { usize::MAX })
    }

    /// The node whose cost is that of `state`, in a search that has settled it with these `costs`.
    pub fn settles(&self, heading: Heading, state: u32, costs: &[u64]) -> Option<u32> {
        if heading == Heading::To || self.arrivals.is_none() {
            return (state < self.nodes).then_some(state);
        }
        let node = self.node(state);
        (self.at(node).min_by_key(|&it| costs[it as usize]) == Some(state)).then_some(node)
    }
}
