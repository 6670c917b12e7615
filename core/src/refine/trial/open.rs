//! The add move: opens a terminal in a window.

use super::state::Trial;
use super::terminal::WindowTerminal;
use crate::design::Site;
use crate::geometry::{Exact, Point};
use crate::kernel::{Job, SITES_PER_PASS, Spot, WeiszfeldSums, from_spot, least, to_spot};
use crate::model::AT_DEPOT_UNITS;
use crate::partition::Partition;

type Sites = heapless::Vec<Spot, SITES_PER_PASS>;

impl Trial<'_> {
    /// Opens a terminal among the places of one terminal, or of any.
    pub fn open_near(&mut self, facility: Option<u32>) -> bool {
        self.open_best(facility, None)
    }

    /// Opens a terminal anywhere but where one has just closed.
    pub fn open_away_from(&mut self, closed: Spot) -> bool {
        self.open_best(None, Some(closed))
    }

    fn open_best(&mut self, facility: Option<u32>, closed: Option<Spot>) -> bool {
        let (context, frame) = (self.context, &self.context.model.frame);
        if let Some(at) = self
            .idle_depot(facility)
            .or_else(|| self.window_limits.worst_served.map(|spot| from_spot(frame, spot)))
        {
            return self.open_at(at, facility);
        }
        let mut sites = self.draw(facility);
        if context.model.problem.candidates().is_empty() {
            sites.iter_mut().for_each(|site| *site = self.allowed_for(*site));
        } else {
            self.snap_to_candidates(&mut sites);
        }
        if let Some(closed) = closed {
            let spacing = self
                .storage
                .facilities
                .first(self.count)
                .iter()
                .map(|other| context.space.distance(other.spot, closed));
            let near = 0.4 * spacing.fold(f32::MAX, least);
            sites.retain(|&site| context.space.distance(site, closed) > near);
        }
        let mut gains = [0.0; SITES_PER_PASS];
        if sites.len() > 1 {
            let like = facility.unwrap_or(0);
            self.pass(&mut Job::Gain { sites: &sites, like, gains: &mut gains });
        }
        let best = (0..sites.len())
            .reduce(|best, other| if gains[other] > gains[best] { other } else { best });
        best.is_some_and(|best| self.open_at(from_spot(frame, sites[best]), facility))
    }

    /// A place itself if a terminal may stand there, since only such places have a true gain. If not,
    /// the nearest place on the boundary, or now and then another: along a boundary that is not
    /// convex, the cost has several minima.
    #[inline(never)]
    fn allowed_for(&mut self, place: Spot) -> Spot {
        let model = self.context.model;
        let point = Point::round(from_spot(&model.frame, place));
        let mut allowed = model.allowed_near(point);
        if allowed == point {
            return place;
        }
        if self.random.one_in(2) {
            let reach = 4.0 * f64::from(allowed.span(point)) * self.random.fraction();
            let around = point.exact().map(|at| at + reach * (2.0 * self.random.fraction() - 1.0));
            allowed = model.allowed_near(Point::round(around));
        }
        to_spot(&model.frame, allowed.exact())
    }

    /// Takes each site to the nearest free candidate that no other has taken.
    fn snap_to_candidates(&self, sites: &mut Sites) {
        let (model, mut taken) = (self.context.model, heapless::Vec::<u32, SITES_PER_PASS>::new());
        sites.retain_mut(|site| {
            let free = |index| !taken.contains(&index) && self.is_free(Site::Candidate(index));
            let Some(index) = model.candidate_near(from_spot(&model.frame, *site), &free) else {
                return false;
            };
            *site = to_spot(
                &model.frame,
                model.frame.to_frame(model.problem.candidates()[index as usize]),
            );
            taken.push(index).is_ok()
        });
    }

    /// Now and then, a depot within the window that has no terminal: direct delivery.
    #[inline(never)]
    fn idle_depot(&mut self, facility: Option<u32>) -> Option<Exact> {
        let (context, model) = (self.context, self.context.model);
        if !model.rates.supplies() || !self.random.one_in(2) {
            return None;
        }
        let from = facility.unwrap_or_else(|| self.random.below(self.count));
        let (depot, units) = model.depot(self.point_of(from).exact())?;
        let at = model.frame.to_frame(model.problem.depots[depot as usize]);
        let nearer =
            |other: u32| model.frame.distance(at, self.point_of(other).exact()) < 0.7 * units;
        let owner = Partition { model, design: context.design }.owner(at).0;
        let idle = units > AT_DEPOT_UNITS
            && self.window().contains(&owner)
            && !(0..self.count).any(nearer);
        idle.then_some(at)
    }

    /// Some places, drawn in proportion to demand × distance.
    fn draw(&mut self, facility: Option<u32>) -> Sites {
        let wanted = if self.random.one_in(4) { 1 } else { SITES_PER_PASS };
        let (model, mut total) = (self.context.model, 0.0);
        if model.rates.own().is_none() && !model.problem.limits.apply() {
            let counted = facility.map_or(0..self.count, |facility| facility..facility + 1);
            total = counted.map(|other| self.storage.weiszfeld.get(other).paid as f32).sum();
        } else {
            let show = &mut |_, _| f32::MAX;
            self.pass(&mut Job::Draw { of: facility, total: &mut total, next: f32::MAX, show });
        }
        let (stride, mut sites) = (total / wanted as f32, Sites::new());
        let next = stride * self.random.fraction() as f32;
        let mut level = next;
        let show = &mut |spot, passed| {
            sites.extend([spot]);
            // A place heavier than the stride is drawn once.
            for _ in 0..wanted {
                level += if level < passed { stride } else { 0.0 };
            }
            if sites.len() < wanted { level } else { f32::MAX }
        };
        self.pass(&mut Job::Draw { of: facility, total: &mut 0.0, next, show });
        sites
    }

    /// Opens a terminal at the allowed place nearest `at`, to share the demand of `donor`.
    pub fn open_at(&mut self, at: Exact, donor: Option<u32>) -> bool {
        let (context, model) = (self.context, self.context.model);
        if self.count == self.storage.facilities.len() {
            return false;
        }
        let spot = to_spot(&model.frame, at);
        let mut facility =
            WindowTerminal { terminal: WindowTerminal::NEW, spot, ..WindowTerminal::default() };
        self.go_toward(&mut facility, spot);
        if !model.problem.candidates().is_empty() && facility.siting.site == Site::Free {
            return false;
        }
        let demand = |other| self.storage.weiszfeld.get(other).demand;
        let mean = (0..self.count).map(demand).sum::<f64>() / f64::from(self.count.max(1));
        facility.surcharge_units =
            context.surcharge_units(facility.spot, donor.map_or(mean, demand));
        self.storage.facilities.set(self.count, facility);
        self.storage.weiszfeld.set(self.count, WeiszfeldSums::default());
        self.count += 1;
        true
    }
}
