//! Removes strings of adjacent nodes, and moves whole routes to other terminals.

use super::routes::{UNROUTED, place_before};
use super::search::Search;
use crate::part::Part;
use crate::tuning::*;

impl Search {
    /// Takes a string from each of a few routes near a random node.
    pub fn ruin(&mut self, part: &Part) {
        let seed = self.random.below(part.nodes.len());
        let routes: u32 = self.routes.terminals.iter().map(|terminal| terminal.routes).sum();
        let longest = (part.nodes.len() as f64 / f64::from(routes)).min(MAX_STRING);
        let is_wide = self.random.one_in(WIDE_RUIN_PERIOD);
        let removed = if is_wide { 2.0 * MEAN_REMOVED } else { MEAN_REMOVED };
        let most_strings = 4.0 * removed / (1.0 + longest) - 1.0;
        let strings = 1 + (self.random.positive_fraction() * most_strings) as usize;
        for &node in part.near(seed) {
            let slot = self.routes.slot_of[node as usize] as usize;
            if slot != UNROUTED && !self.routes.changed.contains(&slot) {
                self.remove_string(part, slot, node as usize, longest);
                if self.routes.changed.len() == strings {
                    break;
                }
            }
        }
        if part.sites() > 1 && self.random.one_in(REROOT_PERIOD) {
            self.exchange_terminals(part);
        }
    }

    /// Removes a string around `node`. A split string leaves some nodes in its middle.
    fn remove_string(&mut self, part: &Part, slot: usize, node: usize, longest: f64) {
        let route = &self.routes.slots[slot];
        let size = route.nodes().len();
        let at = route.nodes().position(|other| other == node).unwrap_or(0);
        let length = 1 + (self.random.positive_fraction() * longest.min(size as f64)) as usize;
        let mut left = 0;
        if length > 1 && length < size && self.random.one_in(2) {
            left = 1;
            while length + left < size && !self.random.one_in(SPLIT_END) {
                left += 1;
            }
        }
        let span = length + left;
        let earliest = (at + 1).saturating_sub(span);
        let first = earliest + self.random.below(at.min(size - span) - earliest + 1);
        let gap = first + if left > 0 { 1 + self.random.below(length - 1) } else { length };

        let known = self.removed.len();
        self.routes.edit(part, slot, |calls| {
            self.removed
                .extend(calls.drain(gap + left..first + span).map(|call| call.place as usize));
            self.removed.extend(calls.drain(first..gap).map(|call| call.place as usize));
        });
        for &node in &self.removed[known..] {
            self.routes.slot_of[node] = UNROUTED as u32;
        }
        self.work += STRING_WORK + CALL_WORK * size as u64;
    }

    /// Moves the first ruined route to another terminal. If that is then too full, one of its
    /// routes moves too.
    fn exchange_terminals(&mut self, part: &Part) {
        let Some(site) = self.reroot(part, self.routes.changed[0], false) else { return };
        if self.routes.terminals[site].room < 0.0 {
            let slots = &self.routes.slots;
            let is_there =
                |&slot: &usize| slots[slot].totals.site == site && !slots[slot].calls.is_empty();
            let rank = self.random.below(self.routes.terminals[site].routes as usize);
            if let Some(slot) = (1..slots.len()).filter(is_there).nth(rank) {
                self.reroot(part, slot, true);
            }
        }
    }

    /// Gives a route to the cheapest other terminal, which enters its cycle at the cheapest leg.
    fn reroot(&mut self, part: &Part, slot: usize, minds_capacity: bool) -> Option<usize> {
        let route = &self.routes.slots[slot];
        let cycle = route.calls.split_last()?.1;
        let mut best: Option<(f64, usize, usize)> = None;
        for site in 0..part.sites() {
            if site == route.totals.site || !self.routes.terminals[site].is_usable {
                continue;
            }
            if self.random.one_in(4) {
                continue;
            }
            let throughput = if minds_capacity { route.totals.throughput } else { 0.0 };
            let supply: f32 = route.nodes().map(|node| part.supply(node, site)).sum();
            let base = self.site_cost(site, throughput) + f64::from(supply);
            let place = part.nodes.len() + site;
            for (index, call) in cycle.iter().enumerate() {
                let (last, first) = (place_before(cycle, index), call.place as usize);
                let added = part.costs_into(place)[last] + part.costs_from(place)[first];
                let cost = base + f64::from(added - part.costs_from(last)[first]);
                if best.is_none_or(|(least, ..)| cost < least) {
                    best = Some((cost, site, index));
                }
            }
            self.work += CALL_WORK * cycle.len() as u64;
        }
        let ((_, site, first), size) = (best?, cycle.len());
        self.routes.edit(part, slot, |calls| {
            calls[..size].rotate_left(first);
            calls[size].place = (part.nodes.len() + site) as u32;
        });
        Some(site)
    }
}
