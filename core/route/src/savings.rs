//! First routes, by the savings of Clarke and Wright (1964) among near stops of one terminal.

use alloc::vec::Vec;

use crate::design::Tour;
use crate::neighbours::Near;
use crate::network::Network;

/// A route under construction. Its end stops hold it, and any other stop one that it does not end.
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
    let mut links = alloc::vec![[None; 2]; serving.len()];
    let may_reverse = network.distances.is_metric();
    for (_, from, to) in joins {
        let (mut head, mut tail) = (paths[from], paths[to]);
        if may_reverse && head.last != from {
            (head.first, head.last) = (head.last, head.first);
        }
        if may_reverse && tail.first != to {
            (tail.first, tail.last) = (tail.last, tail.first);
        }
        if head.last != from || tail.first != to || head.first == to {
            continue;
        }
        let load = head.load + tail.load;
        let minutes = head.minutes + tail.minutes - saved(from, to).1;
        if load <= network.max_load && minutes <= network.vehicle.max_time {
            (links[from], links[to]) = ([Some(to), links[from][0]], [Some(from), links[to][0]]);
            let joined = Path { first: head.first, last: tail.last, load, minutes };
            for stop in [from, to, head.first, tail.last] {
                paths[stop] = joined;
            }
        }
    }
    let tour = |first: usize| {
        let next = |&(before, stop): &(usize, usize)| {
            links[stop]
                .into_iter()
                .flatten()
                .find(|&other| other != before)
                .map(|next| (stop, next))
        };
        let legs = core::iter::successors(Some((first, first)), next);
        Tour { site: serving[first], stops: legs.map(|(_, stop)| stop).collect() }
    };
    stops.filter(|&stop| paths[stop].first == stop).map(tour).collect()
}
