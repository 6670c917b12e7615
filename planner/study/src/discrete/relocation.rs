//! Better places for the terminals of a design, where they may stand anywhere.
//!
//! This is the locate half of Cooper's locate–allocate method. The places become further sites, and
//! the search among sites does the allocating under every term.

use std::f64::consts::TAU;

use catchment_geo::Position;
use rayon::prelude::*;

use crate::distances::{self, Point, StraightMetric};
use crate::evaluation::Evaluation;
use crate::problem::Objective;
use crate::solution::Terminal;

/// The pattern search polls this many directions, and ends after this many halvings of its step.
const DIRECTIONS: u32 = 12;
const HALVINGS: u32 = 24;
const MOST_POLLS: u32 = 200;
/// For coverage, the circles round this many customers are intersected: about 2,500 places.
const CIRCLES: usize = 50;

/// One terminal's customers, each with its place in the plane and its demand.
struct Cluster<'c> {
    design: &'c Evaluation<'c>,
    metric: StraightMetric,
    members: Vec<(Position, Point, f64)>,
}

/// For each terminal of `design`, the best place found for it, which may be its own.
pub(super) fn relocated(design: &Evaluation<'_>) -> Vec<Terminal> {
    let (prepared, solution) = (design.prepared, &design.solution);
    let (metric, asked) = (StraightMetric::of(prepared), &prepared.problem.design);
    let stands: Vec<Point> = design.terminals.iter().map(|it| metric.lift(it.at)).collect();
    let mut members = vec![Vec::new(); stands.len()];
    design.deliveries(|delivery| {
        let (at, terminal) = (metric.lift(delivery.at), delivery.terminal as usize);
        let covers = |other: usize| !asked.is_beyond(metric.distance(at, stands[other]));
        // A terminal gains nothing by covering what another covers.
        let covered_twice = asked.objective == Objective::Coverage
            && (0..stands.len()).any(|other| other != terminal && covers(other));
        if delivery.demand > 0.0 && !covered_twice {
            members[terminal].push((delivery.at, at, delivery.demand));
        }
    });
    let relocate = |(terminal, members): (&Terminal, _)| {
        Cluster { design, metric, members }.best_place(terminal)
    };
    solution.terminals.par_iter().zip(members).map(relocate).collect()
}

impl Cluster<'_> {
    /// The lower the better. The first part is what a limit or the objective asks, and the second
    /// is the cost.
    fn score(&self, point: Point, inbound_distance: f64) -> (f64, f64) {
        let problem = &self.design.prepared.problem;
        let pricing = problem.cost.pricing();
        let (mut demand, mut moment, mut beyond, mut farthest) = (0.0, 0.0, 0.0, 0.0f64);
        for &(_, customer, weight) in &self.members {
            let distance = self.metric.distance(point, customer);
            (demand, moment) = (demand + weight, moment + weight * distance);
            beyond += if problem.design.is_beyond(distance) { weight } else { 0.0 };
            farthest = farthest.max(distance);
        }

        let cost = pricing.outbound * moment + pricing.supply(inbound_distance, demand);
        (if problem.design.objective == Objective::Farthest { farthest } else { beyond }, cost)
    }

    fn best_place(&self, terminal: &Terminal) -> Terminal {
        let places = self.members.iter().map(|member| member.0);
        moved(self.design, *terminal, places, 0.5, self.crossings(), |at, inbound| {
            self.score(at, inbound)
        })
    }

    /// Where the circles of coverage round two customers cross. On the plane, some such place or a
    /// customer covers the most (Church, 1984).
    fn crossings(&self) -> Vec<Position> {
        let problem = &self.design.prepared.problem;
        let (Objective::Coverage, Some(limit)) =
            (problem.design.objective, problem.design.max_distance)
        else {
            return Vec::new();
        };
        // A map of the sphere stretches lengths a little, so the circles are drawn smaller.
        let slack = if problem.coordinates.is_geographic() { 5e-3 } else { 1e-12 };
        let radius = limit / problem.cost.circuity * (1.0 - slack);
        let mut largest = self.members.clone();
        largest.sort_by(|a, b| b.2.total_cmp(&a.2));
        let centres: Vec<Position> = largest.iter().take(CIRCLES).map(|it| it.0).collect();
        let crossing = |(a, b): (Position, Position)| {
            let half = [(b[0] - a[0]) / 2.0, (b[1] - a[1]) / 2.0];
            let aside = (radius * radius / (half[0] * half[0] + half[1] * half[1]) - 1.0).sqrt();
            let at = [a[0] + half[0] - aside * half[1], a[1] + half[1] + aside * half[0]];
            aside.is_finite().then_some(at)
        };
        let pairs = centres.iter().flat_map(|&a| centres.iter().map(move |&b| (a, b)));
        pairs.filter_map(crossing).chain(centres.iter().copied()).collect()
    }
}

/// `terminal` at a place of low `score`, by pattern search from the best of its own and `others`. The
/// first step is a `share` of the way to the farthest of `linked`. A score is given the place and its
/// inbound distance.
pub(crate) fn moved(
    design: &Evaluation<'_>,
    terminal: Terminal,
    linked: impl Iterator<Item = Position>,
    share: f64,
    others: Vec<Position>,
    score: impl Fn(Point, f64) -> (f64, f64),
) -> Terminal {
    if terminal.pinned {
        return terminal;
    }
    let (prepared, metric) = (design.prepared, StraightMetric::of(design.prepared));
    let inbound = |at| distances::inbound_distances(prepared, &[prepared.terminal_at(at)])[0];
    let score = |at| match design.may_stand(at) {
        true => score(metric.lift(at), inbound(at)),
        false => (f64::INFINITY, 0.0),
    };
    let start = prepared.plane.forward(terminal.position);
    let away = linked.map(|[x, y]| libm::hypot(x - start[0], y - start[1]));
    let mut step = share * away.fold(0.0, f64::max);
    let (mut best, mut halvings) = ((score(start), start), 0);
    let try_place = |best: &mut ((f64, f64), Position), at: Position| {
        let score = score(at);
        let better = score < best.0;
        *best = if better { (score, at) } else { *best };
        better
    };
    others.into_iter().for_each(|at| _ = try_place(&mut best, at));
    for poll in 0..MOST_POLLS {
        // The directions turn at each poll, since the greatest distance has sharp valleys.
        let (centre, turn) = (best.1, 0.381_966 * f64::from(poll));
        let mut moved = false;
        for index in 0..DIRECTIONS {
            let (y, x) = libm::sincos(TAU * (f64::from(index) + turn) / f64::from(DIRECTIONS));
            moved |= try_place(&mut best, [centre[0] + step * x, centre[1] + step * y]);
        }
        if !moved && poll % 2 == 1 {
            (step, halvings) = (step / 2.0, halvings + 1);
        }
        if halvings == HALVINGS {
            break;
        }
    }
    if best.1 == start { terminal } else { prepared.terminal_at(best.1) }
}
