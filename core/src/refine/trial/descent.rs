//! Locate-allocate descent: places are reassigned by marginal cost, and terminals take Weiszfeld
//! steps.
//!
//! The inbound cost is concave in the throughput and in the depot distance, so its tangent bounds
//! it from above, and both steps can only lower the true cost.

use super::pass::window_pass;
use super::record::Move;
use super::state::{Trial, TrialContext};
use super::terminal::WindowTerminal;
use crate::design::{Site, Siting};
use crate::geometry::{HALF_EXTENT, Point};
use crate::kernel::{Job, Measure, OwnCost, Spot, from_spot, onto_ground, to_spot};
use crate::storage::Table;
use crate::tuning::{DESCENT_STEPS, OVER_RELAXATION, REMAINING_SAVING};

impl Trial<'_> {
    /// Descends until the savings are negligible. With `probing`, the cost at the start, it only
    /// needs to estimate how far from that the descent would end.
    pub fn descend(&mut self, probing: Option<f64>) {
        let context = self.context;
        if let Some(hooks) = context.hooks {
            return (hooks.descend)(self);
        }
        if self.record.kind != Move::Descend {
            self.price();
        }
        // Among candidates, a plain swap may save what no swap with a descent in between does.
        if probing.is_some()
            && !context.model.problem.candidates().is_empty()
            && self.random.one_in(2)
        {
            return;
        }
        let remaining_factor = if context.model.smoothed.is_some() {
            REMAINING_SAVING[0]
        } else {
            REMAINING_SAVING[1]
        };
        for _ in 0..DESCENT_STEPS {
            let before = self.cost;
            for _ in 0..1 + u32::from(context.space.is_manhattan()) {
                self.shift();
                self.price();
            }
            let saved = before - self.cost;
            let cannot_improve =
                !self.count_allowed() || self.cost - remaining_factor * saved > self.best;
            let resolved = probing.is_none_or(|start| {
                let fixed_cost =
                    (f64::from(self.count) - f64::from(self.record.size)) * context.terminal_cost;
                remaining_factor * saved < 0.4 * (self.cost - fixed_cost - start).abs()
            });
            if saved <= context.precision * self.scale || (cannot_improve && resolved) {
                return;
            }
        }
    }

    /// Assigns the places, adds up the Weiszfeld sums, and finds the cost.
    pub fn price(&mut self) {
        let (context, facilities) = (self.context, self.storage.facilities.first(self.count));
        for facility in 0..self.count {
            self.storage.weiszfeld.update(facility, |sums| *sums = sums.cleared());
        }
        let own_cost = |spot, distance| context.own_cost(spot, distance);
        let own = context.model.rates.own().map(|_| &own_cost as OwnCost<'_>);
        let weiszfeld = Table::new(self.storage.weiszfeld.words(self.count));
        let window = &self.storage.window[..self.record.size as usize];
        self.record.work += window_pass(
            context,
            window,
            facilities,
            &mut Job::Measure(Measure { weiszfeld, axis: self.axis, own }),
        );
        self.cost = 0.0;
        for facility in 0..self.count {
            let (spot, sums) =
                (self.storage.facilities.get(facility).spot, self.storage.weiszfeld.get(facility));
            self.cost += context.terminal_cost
                + context.supply(spot, sums.demand)
                + context.unit_cost() * sums.paid;
        }
        if !context.model.problem.limits.apply() {
            self.keep_if_best();
        }
    }

    /// Moves every terminal by a Weiszfeld step, and gives it the surcharge of its throughput.
    #[inline(never)]
    fn shift(&mut self) {
        for index in 0..self.count {
            let mut facility = self.weiszfeld_step(index);
            facility.surcharge_units = self
                .context
                .surcharge_units(facility.spot, self.storage.weiszfeld.get(index).demand);
            self.storage.facilities.set(index, facility);
        }
        self.axis ^= 1;
    }

    /// A terminal after its Weiszfeld step.
    pub fn weiszfeld_step(&self, index: u32) -> WindowTerminal {
        let (mut facility, mut sums) =
            (self.storage.facilities.get(index), self.storage.weiszfeld.get(index));
        if !facility.siting.pinned && sums.demand > 0.0 {
            self.context.add_depots(&mut sums, facility.spot, self.axis);
            // A caller's own cost may curve more than the parabolas allow for, and on the whole
            // globe a longer step could pass the sphere's centre.
            let is_curved =
                self.context.model.rates.own().is_some() || self.context.space.is_global();
            let step = sums.step(if is_curved { 1.0 } else { OVER_RELAXATION });
            if step.iter().all(|part| part.is_finite()) && step != [0.0; 3] {
                let before = facility;
                let target = |step: Spot| [0, 1, 2].map(|axis| before.spot[axis] + step[axis]);
                self.go_toward(&mut facility, target(step));
                let is_free = self.context.model.problem.candidates().is_empty();
                let met_boundary = is_free && facility.clearance == 0.0;
                if let Some(step) = sums.plain_step().filter(|_| met_boundary) {
                    facility = before;
                    self.go_toward(&mut facility, target(step));
                }
            }
        }
        facility
    }

    /// Moves a terminal to `target`, or to the nearest place where it may stand.
    pub fn go_toward(&self, facility: &mut WindowTerminal, target: Spot) {
        let (model, space) = (self.context.model, self.context.space);
        let frame = &model.frame;
        if !model.problem.candidates().is_empty() {
            let (own, at) = (facility.siting.site, from_spot(frame, target));
            let free =
                |index| Site::Candidate(index) == own || self.is_free(Site::Candidate(index));
            if let Some(index) = model.candidate_near(at, &free) {
                facility.siting = Siting::on(Site::Candidate(index));
                facility.spot =
                    to_spot(frame, frame.to_frame(model.problem.candidates()[index as usize]));
            }
            return;
        }
        let length = space.distance(facility.spot, target) / frame.least_scale as f32;
        facility.siting = Siting::default();
        facility.clearance -= length;
        if facility.clearance > 0.0 {
            facility.spot = onto_ground(frame, target);
            return;
        }
        let at = from_spot(frame, target);
        let point = Point::round(at);
        let allowed = model.allowed_near(point);
        facility.clearance = if allowed == point { self.clearance(point, length) } else { 0.0 };
        facility.spot = to_spot(frame, if allowed == point { at } else { allowed.exact() });
    }

    /// How far a terminal may move from an allowed place, if its moves are about `stride` long.
    pub fn clearance(&self, point: Point, stride: f32) -> f32 {
        let model = self.context.model;
        let horizon =
            (f64::from(stride) * 4.0 * HALF_EXTENT + model.mean_side / 8.0).min(HALF_EXTENT);
        (model.clearance(point, horizon as i64) - 64) as f32 / HALF_EXTENT as f32
    }

    /// Whether no terminal stands on a candidate, as the trial has left them.
    pub fn is_free(&self, site: Site) -> bool {
        let TrialContext { model, design, .. } = self.context;
        self.storage
            .facilities
            .first(self.count)
            .iter()
            .all(|facility| facility.siting.site != site)
            && (self.window().iter().any(|&terminal| design.get(terminal).siting.site == site)
                || !design.occupies(model, site))
    }

    pub fn point_of(&self, facility: u32) -> Point {
        Point::round(from_spot(
            &self.context.model.frame,
            self.storage.facilities.get(facility).spot,
        ))
    }
}
