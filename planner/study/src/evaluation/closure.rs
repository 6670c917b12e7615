//! What closing one terminal would cost, with the others left where they are.

use std::collections::BTreeMap;

use catchment_select::Near;

use super::network_closure::network_closures;
use super::priced::{Delivery, Evaluation};
use crate::distances::{self, Point, StraightMetric};
use crate::figures::{Closure, Cost, Taker};
use crate::problem::{Objective, ROUNDING};
use crate::solution::Rule;

/// Each terminal is measured against every other, so there is a limit to their number.
const MOST_TERMINALS: usize = 5000;
/// A customer tries this many of its terminal's neighbours in order, and seldom needs the rest.
const NEIGHBOURS: usize = 48;

/// How well a terminal would serve a customer; the lower the better. First comes whether it has no
/// room, then whether it is too far, then the rule's score.
type Rank = (bool, bool, f64);

/// One for each terminal, unless there is only one or there are too many.
pub(crate) fn closures(design: &Evaluation<'_>) -> Option<Vec<Closure>> {
    let (prepared, terminals) = (design.prepared, &design.solution.terminals);
    if !(2..=MOST_TERMINALS).contains(&terminals.len()) || design.routing.is_some() {
        return None;
    }
    if design.network.is_some() {
        return network_closures(design);
    }
    let mut all = Reassignment::new(design);
    if prepared.problem.travel.is_straight() {
        let metric = StraightMetric::of(prepared);
        let points: Vec<Point> = design.terminals.iter().map(|it| metric.lift(it.at)).collect();
        let neighbours: Vec<_> =
            points.iter().map(|&from| nearest(&metric, from, &points, &all)).collect();
        let steepest = all.scores.iter().map(|score| score[0]).fold(0.0, f64::max);
        design.deliveries(|it| {
            let at = metric.lift(it.at);
            let near = &neighbours[it.terminal as usize];
            let (last, floor) = near[near.len() - 1];
            let rest = (0..points.len() as u32).map(|index| (Near { index, ..last }, floor));
            // By the triangle inequality, none is nearer to the customer than this.
            let others = near.iter().copied().chain(rest).map(|(other, floor)| {
                (
                    Near { distance: other.distance - it.distance, ..other },
                    floor - steepest * it.distance,
                )
            });
            all.reassign(it, others, |other| metric.distance(at, points[other.index as usize]));
        });
    } else {
        let customers = (0..prepared.customers.len() as u32).collect();
        let table = distances::to_customers(prepared, customers, terminals);
        let (open, mut found): (Vec<u32>, _) = ((0..terminals.len() as u32).collect(), Vec::new());
        let goes_to_nearest = all.room.iter().all(|room| room.is_infinite())
            && all.scores.iter().all(|score| *score == all.scores[0]);
        let count = if goes_to_nearest { 2 } else { open.len() };
        design.deliveries(|it| {
            found.clear();
            table.sites_near(
                it.customer.unwrap_or(0) as usize,
                &open,
                count,
                f64::INFINITY,
                &mut found,
            );
            found.sort_unstable_by_key(|near| (near.distance.to_bits(), near.index));
            all.reassign(it, found.iter().map(|&near| (near, f64::MIN)), |other| other.distance);
        });
    }
    Some(all.finish())
}

/// The [`NEIGHBOURS`] of `points` that are best for a place at `from`, in order: by score, or by
/// distance if that is limited. Each has the least distance and score of any from it on.
fn nearest(
    metric: &StraightMetric,
    from: Point,
    points: &[Point],
    all: &Reassignment<'_>,
) -> Vec<(Near, f64)> {
    let scored = |((index, &to), [slope, offset]): ((u32, &Point), &[f64; 2])| {
        let distance = metric.distance(from, to);
        (Near { index, distance }, slope * distance + offset)
    };
    let mut others: Vec<_> = (0..).zip(points).zip(&all.scores).map(scored).collect();
    let is_limited = all.design.prepared.problem.design.max_distance.is_some();
    let key = |it: &(Near, f64)| if is_limited { it.0.distance } else { it.1 };
    let order = |a: &(Near, f64), b: &(Near, f64)| {
        key(a).total_cmp(&key(b)).then(a.0.index.cmp(&b.0.index))
    };
    let kept = others.len().min(NEIGHBOURS);
    others.select_nth_unstable_by(kept - 1, order);
    others[..kept].sort_unstable_by(order);
    for rank in (1..others.len()).rev() {
        let ((later, floor), own) = (others[rank], &mut others[rank - 1]);
        (own.0.distance, own.1) = (own.0.distance.min(later.distance), own.1.min(floor));
    }
    others[..kept].to_vec()
}

/// Moves each customer to another terminal, as if its own were the only one to close.
struct Reassignment<'r> {
    design: &'r Evaluation<'r>,
    /// The outbound cost of a unit of demand and of distance.
    outbound: f64,
    /// A terminal's score for a distance is `slope × distance + offset`.
    scores: Vec<[f64; 2]>,
    least: [f64; 2],
    room: Vec<f64>,
    closures: Vec<Closure>,
    /// For each terminal, the demand that each other one has taken from it.
    taken: Vec<BTreeMap<u32, f64>>,
}

impl<'r> Reassignment<'r> {
    fn new(design: &'r Evaluation<'r>) -> Self {
        let (problem, count) = (&design.prepared.problem, design.terminals.len());
        let outbound = problem.cost.pricing().outbound;
        let by_distance = outbound == 0.0 || problem.design.objective == Objective::Farthest;
        let scores = design.solution.terminals.iter().map(|it| match design.solution.rule {
            Rule::Radius => [1.0 / it.radius, 0.0],
            _ if by_distance => [1.0, 0.0],
            _ => [outbound, it.surcharge],
        });
        let scores: Vec<[f64; 2]> = scores.collect();
        let least = [0, 1].map(|part| scores.iter().map(|it| it[part]).fold(f64::MAX, f64::min));
        let room = design.each_terminal().map(|(it, priced)| {
            design.prepared.terms_at(it.site).capacity * (1.0 + ROUNDING) - priced.service.demand
        });
        let (closures, taken) = (vec![Closure::default(); count], vec![BTreeMap::new(); count]);
        Self { design, outbound, scores, least, room: room.collect(), closures, taken }
    }

    /// `others` come with a distance that they are no nearer than, in rising order of it, and with a
    /// score that none of the later ones beats.
    fn reassign(
        &mut self,
        delivery: &Delivery,
        others: impl Iterator<Item = (Near, f64)>,
        distance: impl Fn(Near) -> f64,
    ) {
        let (own, limits) = (delivery.terminal as usize, &self.design.prepared.problem.design);
        if delivery.demand == 0.0 {
            return;
        }
        let mut best: Option<(Rank, Near)> = None;
        for (other, floor) in others.filter(|other| other.0.index != delivery.terminal) {
            let Near { index, distance: at_least } = other;
            let floor = floor.max(self.least[0] * at_least + self.least[1]);
            let bound = (false, limits.is_beyond(at_least), floor);
            if best.is_some_and(|(rank, _)| rank < bound) {
                break;
            }
            let (near, [slope, offset]) =
                (Near { index, distance: distance(other) }, self.scores[index as usize]);
            let room = self.room[index as usize];
            let is_full = room.is_finite()
                && self.taken[own].get(&index).unwrap_or(&0.0) + delivery.demand > room;
            let rank = (is_full, limits.is_beyond(near.distance), slope * near.distance + offset);
            if near.distance.is_finite() && best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, near));
            }
        }
        let closure = &mut self.closures[own];
        let is_covered = limits.max_distance.is_some() && !limits.is_beyond(delivery.distance);
        if is_covered && best.is_none_or(|((_, is_beyond, _), _)| is_beyond) {
            closure.uncovered += delivery.demand;
        }
        let Some(((is_full, ..), taker)) = best else {
            closure.unserved += delivery.demand;
            closure.cost -= self.outbound * delivery.demand * delivery.distance;
            return;
        };
        closure.cost += self.outbound * delivery.demand * (taker.distance - delivery.distance);
        closure.max_distance = closure.max_distance.max(taker.distance);
        closure.no_room += if is_full { delivery.demand } else { 0.0 };
        *self.taken[own].entry(taker.index).or_default() += delivery.demand;
    }

    /// Adds what the terminal saves, and what supplying the takers costs more.
    fn finish(mut self) -> Vec<Closure> {
        let design = self.design;
        let distances = distances::inbound_distances(design.prepared, &design.solution.terminals);
        let more_inbound = |&Taker { terminal, demand }: &Taker| {
            let (distance, throughput) =
                (distances[terminal as usize], design.terminals[terminal as usize].service.demand);
            let pricing =
                design.prepared.pricing_at(design.solution.terminals[terminal as usize].site);
            pricing.throughput(distance, throughput + demand)
                - pricing.throughput(distance, throughput)
        };
        for ((closure, taken), own) in
            self.closures.iter_mut().zip(self.taken).zip(&design.terminals)
        {
            closure.takers =
                taken.into_iter().map(|(terminal, demand)| Taker { terminal, demand }).collect();
            closure.takers.sort_by(|a, b| b.demand.total_cmp(&a.demand));
            let Cost { terminal, inbound, handling, opening, .. } = own.service.cost;
            let saved = terminal + inbound + handling + opening;
            closure.cost += closure.takers.iter().map(more_inbound).sum::<f64>() - saved;
        }
        self.closures
    }
}
