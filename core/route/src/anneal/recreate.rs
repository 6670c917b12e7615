//! Puts each removed node where it costs least, passing over a place now and then.

use super::routes::{Call, UNROUTED, added_ticks, over, place_before};
use super::search::Search;
use crate::part::{MAX_TICKS, Part};
use crate::tuning::*;

/// A place before the call at `index` of a route.
#[derive(Clone, Copy)]
struct Insertion {
    cost: f64,
    slot: usize,
    index: usize,
}

impl Search {
    /// Returns false, with nodes left out, once the penalised cost is sure to rise by `allowed`.
    pub fn recreate(&mut self, part: &Part, allowed: f64) -> bool {
        let mut removed = core::mem::take(&mut self.removed);
        // The weights of the four orders are those of Christiaens and Vanden Berghe.
        let remoteness = &self.remoteness;
        match self.random.below(11) {
            0..4 => self.random.shuffle(&mut removed),
            4..8 => removed.sort_by(|&a, &b| part.nodes[b].load.total_cmp(&part.nodes[a].load)),
            8..10 => removed.sort_by(|&a, &b| remoteness[b].total_cmp(&remoteness[a])),
            _ => removed.sort_by(|&a, &b| remoteness[a].total_cmp(&remoteness[b])),
        }
        let rest = removed.iter().try_fold(allowed, |left, &node| {
            self.insert(part, node, None, left).map(|cost| left - cost)
        });
        removed.clear();
        self.removed = removed;
        rest.is_some()
    }

    /// Puts a node on a route that has changed, on one near it, or on a new one, if the penalised cost
    /// rises by less than `allowed`. Returns that rise. With a `site`, it tries only that site's routes.
    pub fn insert(
        &mut self,
        part: &Part,
        node: usize,
        site: Option<usize>,
        allowed: f64,
    ) -> Option<f64> {
        let mut best = Insertion { cost: allowed, slot: UNROUTED, index: 0 };
        let near = part.near(node);
        let near = &near[1..near.len().min(1 + INSERTION_NEIGHBOURS)];
        // Sets of 64 slots are held as bits, which drops repeats without a branch.
        for first in (0..self.routes.slots.len()).step_by(64) {
            let add = |set: u64, slot: usize| set | u64::from(slot ^ first < 64) << (slot % 64);
            let changed = self.routes.changed.iter().copied().fold(0, add);
            let slots = near.iter().map(|&other| self.routes.slot_of[other as usize] as usize);
            for mut set in [changed, slots.fold(0, add) & !changed] {
                self.work += INSERTION_WORK + ROUTE_WORK * u64::from(set.count_ones());
                while set != 0 {
                    let slot = first + set.trailing_zeros() as usize;
                    set &= set - 1;
                    if site.is_none_or(|site| site == self.routes.slots[slot].totals.site) {
                        self.try_route(part, node, slot, &mut best);
                    }
                }
            }
        }
        let mut new_site = None;
        for &(trip, other) in part.trips(node) {
            let (trip, other) = (f64::from(trip), other as usize);
            if trip >= best.cost {
                break;
            }
            if site.map_or(self.routes.terminals[other].is_usable, |site| site == other) {
                let place = part.nodes.len() + other;
                let late = over(added_ticks(part, place, node, place), MAX_TICKS);
                let penalty = self.penalties.weights[1] * late;
                let cost = trip + penalty + self.site_cost(other, part.nodes[node].throughput);
                if cost < best.cost {
                    (best.cost, new_site) = (cost, Some(other));
                }
            }
        }
        match new_site {
            Some(site) => self.routes.add(part, site, &[node]),
            None if best.slot == UNROUTED => return None,
            None => self.routes.insert(part, node, best.slot, best.index),
        }
        Some(best.cost)
    }

    #[inline]
    fn try_route(&mut self, part: &Part, node: usize, slot: usize, best: &mut Insertion) {
        let route = &self.routes.slots[slot];
        let (totals, weights) = (&route.totals, &self.penalties.weights);
        let overload = over(part.nodes[node].load, over(part.max_load, totals.load));
        let base = weights[0] * overload
            + self.site_penalty(totals.site, part.nodes[node].throughput)
            + f64::from(part.supply(node, totals.site));
        if base >= best.cost || route.calls.is_empty() {
            return;
        }
        self.work += SCAN_WORK + route.calls.len() as u64;
        let (mut detour, mut index) = cheapest(part, node, &route.calls, usize::MAX);
        if base + detour >= best.cost {
            return;
        }
        if self.random.one_in(BLINK_PERIOD) {
            (detour, index) = cheapest(part, node, &route.calls, index);
        }
        let mut cost = base + detour;
        if part.has_shift() {
            let (before, after) = (place_before(&route.calls, index), route.calls[index].place);
            let ticks = totals.ticks + added_ticks(part, before, node, after as usize);
            cost += weights[1] * (over(ticks, MAX_TICKS) - over(totals.ticks, MAX_TICKS));
        }
        if cost < best.cost {
            *best = Insertion { cost, slot, index };
        }
    }
}

/// The least detour to a node, and the index of the call that then follows it, other than `skipped`.
#[inline(always)]
fn cheapest(part: &Part, node: usize, calls: &[Call], skipped: usize) -> (f64, usize) {
    let (into, from) = (part.costs_into(node), part.costs_from(node));
    let mut arrival = into[place_before(calls, 0)];
    let mut least = i64::MAX;
    for (index, call) in calls.iter().enumerate() {
        let detour = arrival + from[call.place as usize] - call.leg;
        // Floats order as their bits do, but for negative ones among themselves, which are rare.
        let key = i64::from(detour.to_bits().cast_signed()) << 32 | index as i64;
        if skipped == usize::MAX || index != skipped {
            least = least.min(key);
        }
        arrival = into[call.place as usize];
    }
    (f32::from_bits((least >> 32) as u32).into(), least as u32 as usize)
}
