//! Reassigns places by marginal cost and moves terminals downhill, in turns.
//!
//! The inbound cost is concave in the throughput and in the depot distance, so its tangent bounds
//! it from above, and both steps can only lower the true cost.

use super::block::{Spot, from_spot, greatest, to_spot};
use super::kernel::{Job, OwnCost};
use super::pull::{Pull, TINY};
use super::slot::{HANDICAP_SPAN, Move, Station};
use super::trial::{Context, Trial, pass};
use crate::design::{Footing, Site};
use crate::geometry::{HALF_EXTENT, Point};
use crate::model::AT_DEPOT_UNITS;
use crate::storage::Table;

impl Trial<'_> {
    /// Descends until it is pointless. With `probing`, the start's cost, it only needs to tell
    /// roughly how far from that the descent would end.
    pub fn descend(&mut self, probing: Option<f64>) {
        let context = self.context;
        if let Some(enforcer) = context.model.problem.limits.enforcer() {
            return (enforcer.descend)(self);
        }
        if self.ticket.kind != Move::Settle {
            self.price();
        }
        // Among candidates, a plain swap may save what no swap with a descent in between does.
        if probing.is_some()
            && !context.model.problem.candidates().is_empty()
            && self.random.one_in(2)
        {
            return;
        }
        // Among even demand a change spreads slowly, so a late step promises more than it saves.
        let promise = if context.model.smoothed.is_some() { 4.0 } else { 12.0 };
        let turns = if context.streams() { 12 } else { 40 };
        for _ in 0..turns {
            let before = self.cost;
            for _ in 0..1 + u32::from(context.space.is_manhattan()) {
                self.shift();
                self.price();
            }
            let saved = before - self.cost;
            let hopeless = !self.count_allowed() || self.cost - promise * saved > self.best;
            let told = probing.is_none_or(|start| {
                let rent =
                    (f64::from(self.count) - f64::from(self.ticket.size)) * context.terminal_cost;
                promise * saved < 0.4 * (self.cost - rent - start).abs()
            });
            if saved <= context.precision * self.scale || (hopeless && told) {
                return;
            }
        }
    }

    /// Assigns the places, sums up the pulls, and finds the cost.
    pub fn price(&mut self) {
        let (context, stations) = (self.context, self.slot.stations.first(self.count));
        for station in 0..self.count {
            self.slot.pulls.update(station, |pull| *pull = pull.cleared());
        }
        let own_cost = |spot, distance| context.own_cost(spot, distance);
        let own = context.model.rates.own().map(|_| &own_cost as OwnCost<'_>);
        let pulls = Table::new(self.slot.pulls.words(self.count));
        let window = &self.slot.window[..self.ticket.size as usize];
        self.ticket.work +=
            pass(context, window, stations, &mut Job::Measure { pulls, axis: self.axis, own });
        self.cost = 0.0;
        for station in 0..self.count {
            let (spot, pull) = (self.slot.stations.get(station).spot, self.slot.pulls.get(station));
            self.cost += context.terminal_cost
                + context.supply(spot, pull.demand)
                + context.unit_cost() * pull.paid;
        }
        if context.model.problem.limits.enforcer().is_none() {
            self.keep_if_best();
        }
    }

    /// Moves every station by its pull, and gives it the handicap of its throughput.
    #[inline(never)]
    fn shift(&mut self) {
        for index in 0..self.count {
            let mut station = self.pulled(index);
            station.handicap =
                self.context.handicap(station.spot, self.slot.pulls.get(index).demand);
            self.slot.stations.set(index, station);
        }
        self.axis ^= 1;
    }

    /// A station where its pull takes it.
    pub fn pulled(&self, index: u32) -> Station {
        let (mut station, mut pull) = (self.slot.stations.get(index), self.slot.pulls.get(index));
        if !station.footing.pinned && pull.demand > 0.0 {
            self.context.add_depot(&mut pull, station.spot, self.axis);
            // A caller's own cost may curve more than the parabolas allow for.
            let step = pull.step(if self.context.model.rates.own().is_some() { 1.0 } else { 1.7 });
            if step.iter().all(|part| part.is_finite()) && step != [0.0; 3] {
                let target = [0, 1, 2].map(|axis| station.spot[axis] + step[axis]);
                self.go_toward(&mut station, target);
            }
        }
        station
    }

    /// Moves a station to `target`, or to the nearest place where it may stand.
    pub fn go_toward(&self, station: &mut Station, target: Spot) {
        let (model, space) = (self.context.model, self.context.space);
        let (frame, at) = (&model.frame, from_spot(&model.frame, target));
        if !model.problem.candidates().is_empty() {
            let own = station.footing.site;
            let free =
                |index| Site::Candidate(index) == own || self.is_free(Site::Candidate(index));
            if let Some(index) = model.candidate_near(at, &free) {
                station.footing = Footing::on(Site::Candidate(index));
                station.spot =
                    to_spot(frame, frame.to_frame(model.problem.candidates()[index as usize]));
            }
            return;
        }
        let length = space.distance(station.spot, target) / frame.least_scale as f32;
        station.footing = Footing::default();
        station.freedom -= length;
        if station.freedom > 0.0 {
            station.spot = if frame.is_flat() { target } else { to_spot(frame, at) };
            return;
        }
        let point = Point::round(at);
        let allowed = model.allowed_near(point);
        station.freedom = if allowed == point { self.freedom(point, length) } else { 0.0 };
        station.spot = to_spot(frame, if allowed == point { at } else { allowed.exact() });
    }

    /// How far a station may move from an allowed place, if its moves are about `stride` long.
    pub fn freedom(&self, point: Point, stride: f32) -> f32 {
        let model = self.context.model;
        let horizon =
            (f64::from(stride) * 4.0 * HALF_EXTENT + model.mean_side() / 8.0).min(HALF_EXTENT);
        (model.freedom(point, horizon as i64) - 64) as f32 / HALF_EXTENT as f32
    }

    /// Whether no terminal stands on a candidate, as the trial has left them.
    pub fn is_free(&self, site: Site) -> bool {
        let Context { model, design, .. } = self.context;
        self.slot.stations.first(self.count).iter().all(|station| station.footing.site != site)
            && (self.window().iter().any(|&terminal| design.get(terminal).footing.site == site)
                || !design.occupies(model, site))
    }

    pub fn point_of(&self, station: u32) -> Point {
        Point::round(from_spot(&self.context.model.frame, self.slot.stations.get(station).spot))
    }
}

impl Context<'_> {
    /// The inbound cost of a terminal with a `share` of the demand.
    pub fn supply(&self, spot: Spot, share: f64) -> f64 {
        let model = self.model;
        if !model.rates.supplies() {
            return 0.0;
        }
        model.rates.supply(
            model.haul_distance(from_spot(&model.frame, spot)),
            share * model.estimate.demand,
        )
    }

    pub fn handicap(&self, spot: Spot, share: f64) -> f32 {
        let model = self.model;
        if !model.rates.supplies() {
            return 0.0;
        }
        let at = from_spot(&model.frame, spot);
        self.design.tariff.handicap(model, at, share * model.estimate.demand) as f32 / HANDICAP_SPAN
    }

    /// The depot is one more weighted point.
    fn add_depot(&self, pull: &mut Pull, spot: Spot, axis: usize) {
        let (model, frame) = (self.model, &self.model.frame);
        if !model.rates.supplies() {
            return;
        }
        let Some((depot, units)) = model.depot(from_spot(frame, spot)) else { return };
        let slope = model.rates.depot_pull(
            units.max(AT_DEPOT_UNITS) * frame.travel,
            pull.demand * model.estimate.demand,
        );
        let weight = (slope * frame.travel * HALF_EXTENT / self.unit_cost()).min(1e12) as f32;
        let to = to_spot(frame, frame.to_frame(model.problem.depots[depot as usize]));
        let offset = self.space.offset(spot, to, axis);
        if weight > 0.0 {
            pull.add(
                offset,
                weight,
                weight / greatest(self.space.distance(offset, [0.0; 3]), TINY),
            );
        }
    }

    /// The outbound cost of a unit of demand, and its slope, in the search's unit.
    pub fn own_cost(&self, spot: Spot, distance: f32) -> (f32, f32) {
        let model = self.model;
        let density = model.customer_density(from_spot(&model.frame, spot));
        let (span, unit) =
            (HALF_EXTENT * model.frame.travel, HALF_EXTENT * self.design.tariff.per_unit);
        let cost = model.rates.delivery(f64::from(distance) * span, density) / unit;
        let slope =
            model.rates.delivery_slope(f64::from(distance).max(1e-7) * span, density) * span / unit;
        (cost as f32, greatest(slope as f32, 0.0))
    }
}
