//! First routes, by the savings of Clarke and Wright (1964) among near stops of one terminal.

use alloc::vec::Vec;

use crate::design::Tour;
use crate::neighbours::Near;
use crate::network::Network;

/// A route under construction. Both of its end stops hold it.
#[derive(Clone, Copy)]
struct Path {
    first: usize,
    last: usize,
    load: f64,
    minutes: f64,
}

/// Routes that keep each stop at its site in `serving`.
pub(crate) fn savings(network: &Network, serving: &[usize], nearest: &[Vec<Near>]) -> Vec<Tour> {
    let stops = 0..serving.len();
    // The cost and the minutes that are saved by driving straight from one stop to the next.
    let saved = |from: usize, to: usize| {
        let site = network.place(serving[from]);
        let [back, out] = [network.leg(from, site), network.leg(site, to)];
        let between = network.leg(from, to);
        let cost = network.vehicle.fixed_cost + back.cost + out.cost - between.cost;
        (cost, back.minutes + out.minutes - between.minutes)
    };
    let mut joins = Vec::new();
    for from in stops.clone() {
        for near in nearest[from].iter().filter(|near| serving[near.stop] == serving[from]) {
            joins.push((saved(from, near.stop).0, from, near.stop));
        }
    }
    joins.retain(|&(cost, ..)| cost >= 0.0);
    joins.sort_by(|a, b| b.0.total_cmp(&a.0));

    let alone = |stop: usize| {
        let minutes = network.drive(serving[stop], &[stop]).minutes + network.vehicle.stop_time;
        Path { first: stop, last: stop, load: network.stops[stop].load, minutes }
    };
    let mut paths: Vec<Path> = stops.clone().map(alone).collect();
    let mut next = alloc::vec![None; serving.len()];
    let mut is_first = alloc::vec![true; serving.len()];
    for (_, from, to) in joins {
        let (head, tail) = (paths[from], paths[to]);
        if next[from].is_some() || !is_first[to] || head.first == to {
            continue;
        }
        let load = head.load + tail.load;
        let minutes = head.minutes + tail.minutes - saved(from, to).1;
        if load <= network.max_load && minutes <= network.vehicle.max_time {
            (next[from], is_first[to]) = (Some(to), false);
            let joined = Path { first: head.first, last: tail.last, load, minutes };
            (paths[head.first], paths[tail.last]) = (joined, joined);
        }
    }
    let tour = |first: usize| Tour {
        site: serving[first],
        stops: core::iter::successors(Some(first), |&stop| next[stop]).collect(),
    };
    stops.filter(|&stop| is_first[stop]).map(tour).collect()
}
