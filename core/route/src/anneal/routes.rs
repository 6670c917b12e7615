//! The routes of a part, with changes that can be undone.

use alloc::vec;
use alloc::vec::Vec;

use crate::design::Tour;
use crate::part::{FORBIDDEN, MAX_TICKS, Part};

/// The slot of a node that is on no route. It never holds one.
pub(super) const UNROUTED: usize = 0;

/// A place on a route, and the cost of the leg that ends there.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub place: u32,
    pub leg: f32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub site: usize,
    pub cost: f64,
    pub load: f64,
    pub throughput: f64,
    pub ticks: f64,
}

#[derive(Clone, Default)]
pub(super) struct Route {
    /// The nodes, and last the site. It is empty in a free slot.
    pub calls: Vec<Call>,
    pub totals: Totals,
    is_saved: bool,
}

impl Route {
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = usize> {
        self.calls[..self.calls.len().saturating_sub(1)].iter().map(|call| call.place as usize)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Terminal {
    pub routes: u32,
    /// Its capacity less its throughput.
    pub room: f64,
    /// What it costs to have any route.
    pub opening_cost: f64,
    pub is_usable: bool,
}

/// A cost, and by how much the vehicles' loads, the shifts and the sites' capacities are passed.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub cost: f64,
    pub excess: [f64; 3],
}

impl Score {
    pub fn is_feasible(&self) -> bool {
        self.excess.iter().all(|&excess| excess <= 0.0) && self.cost < f64::from(FORBIDDEN) / 2.0
    }
}

pub(super) struct Routes {
    pub slots: Vec<Route>,
    pub slot_of: Vec<u32>,
    pub terminals: Vec<Terminal>,
    /// The slots that have changed since `keep`.
    pub changed: Vec<usize>,
    /// What they held. Those past `changed` are spare buffers.
    saved: Vec<Route>,
    /// The score of the routes alone, as of `keep`.
    kept: Score,
}

impl Routes {
    pub fn new(part: &Part, terminals: Vec<Terminal>) -> Self {
        Self {
            slots: vec![Route::default()],
            slot_of: vec![UNROUTED as u32; part.nodes.len()],
            terminals,
            changed: Vec::new(),
            saved: Vec::new(),
            kept: Score::default(),
        }
    }

    /// Starts a route.
    pub fn add(&mut self, part: &Part, site: usize, nodes: &[usize]) {
        let free = (1..self.slots.len()).find(|&slot| self.slots[slot].calls.is_empty());
        let slot = free.unwrap_or_else(|| {
            self.slots.push(Route::default());
            self.slots.len() - 1
        });
        nodes.iter().for_each(|&node| self.slot_of[node] = slot as u32);
        let places = nodes.iter().copied().chain([part.nodes.len() + site]);
        let calls = places.map(|place| Call { place: place as u32, leg: 0.0 });
        self.edit(part, slot, |route| route.extend(calls));
    }

    /// Changes the places of a route, and sums it anew.
    pub fn edit(&mut self, part: &Part, slot: usize, change: impl FnOnce(&mut Vec<Call>)) {
        self.save(slot);
        let route = &mut self.slots[slot];
        release(&mut self.terminals, route);
        change(&mut route.calls);
        route.totals = Totals::default();
        let [first, .., last] = route.calls[..] else { return route.calls.clear() };
        debug_assert!((first.place as usize) < part.nodes.len());
        let site = last.place as usize - part.nodes.len();
        let mut totals = Totals { site, cost: part.route_cost.into(), ..Totals::default() };
        let mut from = last.place as usize;
        for call in &mut route.calls {
            let to = call.place as usize;
            call.leg = part.costs_from(from)[to];
            totals.cost += f64::from(call.leg);
            totals.ticks += part.ticks(from, to);
            if let Some(node) = part.nodes.get(to) {
                totals.cost += f64::from(part.supply(to, site));
                totals.load += node.load;
                totals.throughput += node.throughput;
            }
            from = to;
        }
        route.totals = totals;
        occupy(&mut self.terminals, route);
    }

    /// Puts a node before the call at `index`.
    pub fn insert(&mut self, part: &Part, node: usize, slot: usize, index: usize) {
        self.save(slot);
        let Route { calls, totals, .. } = &mut self.slots[slot];
        let (before, after) = (place_before(calls, index), calls[index].place as usize);
        let (into, from) = (part.costs_into(node)[before], part.costs_from(node)[after]);
        totals.cost += f64::from(into) + f64::from(from) - f64::from(calls[index].leg);
        totals.cost += f64::from(part.supply(node, totals.site));
        totals.ticks += added_ticks(part, before, node, after);
        totals.load += part.nodes[node].load;
        totals.throughput += part.nodes[node].throughput;
        self.terminals[totals.site].room -= part.nodes[node].throughput;
        calls[index].leg = from;
        calls.insert(index, Call { place: node as u32, leg: into });
        self.slot_of[node] = slot as u32;
    }

    fn save(&mut self, slot: usize) {
        let route = &mut self.slots[slot];
        if route.is_saved {
            return;
        }
        if self.saved.len() == self.changed.len() {
            self.saved.push(Route::default());
        }
        let copy = &mut self.saved[self.changed.len()];
        copy.calls.clone_from(&route.calls);
        (copy.totals, route.is_saved) = (route.totals, true);
        self.changed.push(slot);
    }

    fn score_of_routes(&self, part: &Part) -> Score {
        let mut score = self.kept;
        for (&slot, old) in self.changed.iter().zip(&self.saved) {
            let (new, old) = (&self.slots[slot].totals, &old.totals);
            score.cost += new.cost - old.cost;
            score.excess[0] += over(new.load, part.max_load) - over(old.load, part.max_load);
            score.excess[1] += over(new.ticks, MAX_TICKS) - over(old.ticks, MAX_TICKS);
        }
        score
    }

    pub fn score(&self, part: &Part) -> Score {
        let mut score = self.score_of_routes(part);
        for terminal in self.terminals.iter().filter(|terminal| terminal.routes > 0) {
            score.cost += terminal.opening_cost;
            score.excess[2] += over(0.0, terminal.room);
        }
        score
    }

    /// Makes the changes final.
    pub fn keep(&mut self, part: &Part) {
        self.kept = self.score_of_routes(part);
        self.changed.drain(..).for_each(|slot| self.slots[slot].is_saved = false);
    }

    pub fn undo(&mut self) {
        for (slot, old) in self.changed.drain(..).zip(&mut self.saved) {
            let route = &mut self.slots[slot];
            release(&mut self.terminals, route);
            core::mem::swap(&mut route.calls, &mut old.calls);
            (route.totals, route.is_saved) = (old.totals, false);
            occupy(&mut self.terminals, route);
            route.nodes().for_each(|node| self.slot_of[node] = slot as u32);
        }
    }

    /// Writes the routes over `tours`, whose buffers it uses again.
    pub fn copy_to(&self, tours: &mut Vec<Tour>) {
        let routes = self.slots.iter().filter(|route| !route.calls.is_empty());
        tours.resize(routes.clone().count(), Tour { site: 0, stops: Vec::new() });
        for (tour, route) in tours.iter_mut().zip(routes) {
            tour.site = route.totals.site;
            tour.stops.clear();
            tour.stops.extend(route.nodes());
        }
    }
}

fn release(terminals: &mut [Terminal], route: &Route) {
    terminals[route.totals.site].routes -= u32::from(!route.calls.is_empty());
    terminals[route.totals.site].room += route.totals.throughput;
}

fn occupy(terminals: &mut [Terminal], route: &Route) {
    terminals[route.totals.site].routes += u32::from(!route.calls.is_empty());
    terminals[route.totals.site].room -= route.totals.throughput;
}

pub(super) fn over(amount: f64, limit: f64) -> f64 {
    if amount > limit { amount - limit } else { 0.0 }
}

pub(super) fn place_before(calls: &[Call], index: usize) -> usize {
    calls[index.checked_sub(1).unwrap_or(calls.len() - 1)].place as usize
}

pub(super) fn added_ticks(part: &Part, before: usize, node: usize, after: usize) -> f64 {
    part.ticks(before, node) + part.ticks(node, after) - part.ticks(before, after)
}
