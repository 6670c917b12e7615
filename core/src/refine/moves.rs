//! Opens and closes terminals in a window.

use super::block::{LANES, Member, Spot, from_spot, to_spot};
use super::kernel::{Job, SITES, WINDOW};
use super::pull::Pull;
use super::slot::Station;
use super::trial::Trial;
use crate::design::Site;
use crate::geometry::Exact;
use crate::model::AT_DEPOT_UNITS;

type Sites = heapless::Vec<Spot, SITES>;

impl Trial<'_> {
    /// Opens a terminal among the places of one station, or of any.
    pub fn open_near(&mut self, station: Option<u32>) -> bool {
        self.open_best(station, None)
    }

    /// Opens a terminal anywhere but where one has just closed.
    pub fn open_away_from(&mut self, closed: Spot) -> bool {
        self.open_best(None, Some(closed))
    }

    fn open_best(&mut self, station: Option<u32>, closed: Option<Spot>) -> bool {
        let (context, frame) = (self.context, &self.context.model.frame);
        if let Some(at) = self
            .idle_depot(station)
            .or_else(|| self.watch.trouble.map(|spot| from_spot(frame, spot)))
        {
            return self.open_at(at, station);
        }
        let mut sites = self.draw(station);
        if !context.model.problem.candidates().is_empty() {
            self.snap_to_candidates(&mut sites);
        }
        if let Some(closed) = closed {
            let spacing = self
                .slot
                .stations
                .first(self.count)
                .iter()
                .map(|other| context.space.distance(other.spot, closed));
            let near = 0.4 * spacing.fold(f32::MAX, super::block::least);
            sites.retain(|&site| context.space.distance(site, closed) > near);
        }
        let mut gains = [0.0; SITES];
        if sites.len() > 1 {
            let handicap = self.slot.stations.get(station.unwrap_or(0)).handicap;
            self.pass(&mut Job::Gain { sites: &sites, handicap, gains: &mut gains });
        }
        let best = (0..sites.len())
            .reduce(|best, other| if gains[other] > gains[best] { other } else { best });
        best.is_some_and(|best| self.open_at(from_spot(frame, sites[best]), station))
    }

    /// Takes each site to the nearest free candidate that no other has taken.
    fn snap_to_candidates(&self, sites: &mut Sites) {
        let (model, mut taken) = (self.context.model, heapless::Vec::<u32, SITES>::new());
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
    fn idle_depot(&mut self, station: Option<u32>) -> Option<Exact> {
        let (context, model) = (self.context, self.context.model);
        if !model.rates.supplies() || !self.random.one_in(2) {
            return None;
        }
        let from = station.unwrap_or_else(|| self.random.below(self.count));
        let (depot, units) = model.depot(self.point_of(from).exact())?;
        let at = model.frame.to_frame(model.problem.depots[depot as usize]);
        let nearer =
            |other: u32| model.frame.distance(at, self.point_of(other).exact()) < 0.7 * units;
        let owner = crate::partition::Partition { model, design: context.design }.owner(at).0;
        let idle = units > AT_DEPOT_UNITS
            && self.window().contains(&owner)
            && !(0..self.count).any(nearer);
        idle.then_some(at)
    }

    /// Some places, drawn in proportion to demand × distance.
    fn draw(&mut self, station: Option<u32>) -> Sites {
        let wanted = if self.random.one_in(4) { 1 } else { SITES };
        let mut total = 0.0;
        let counted = |other: u32| station.is_none_or(|station| station == other);
        if self.context.model.rates.own().is_none()
            && self.context.model.problem.limits.enforcer().is_none()
        {
            total = (0..self.count)
                .filter(|&other| counted(other))
                .map(|other| self.slot.pulls.get(other).paid)
                .sum();
        } else {
            self.each_burden(&counted, &mut |_, burden| total += f64::from(burden));
        }
        let stride = (total / wanted as f64) as f32;
        let (mut sites, mut left) = (Sites::new(), stride * self.random.fraction() as f32);
        self.each_burden(&counted, &mut |spot, burden| {
            left -= burden;
            if left < 0.0 && sites.len() < wanted {
                sites.extend([spot]);
                // A place heavier than the stride is drawn once.
                for _ in 0..wanted {
                    left += if left < 0.0 { stride } else { 0.0 };
                }
            }
        });
        sites
    }

    fn each_burden(&mut self, counted: &impl Fn(u32) -> bool, visit: &mut dyn FnMut(Spot, f32)) {
        if self.context.streams() {
            self.ticket.work += super::stream::each_choice(
                self.context,
                self.window(),
                self.stations(),
                &mut |choice| {
                    if counted(choice.station) {
                        visit(choice.spot, choice.weight * choice.distance);
                    }
                },
            );
            return;
        }
        self.pass(&mut Job::Show(&mut |block, choices| {
            for lane in (0..LANES).filter(|&lane| counted(choices.station[lane])) {
                let member = Member::read(block, lane);
                visit(member.spot, member.weight * choices.distance[lane]);
            }
        }));
    }

    /// Opens a terminal at the allowed place nearest `at`, to share the demand of `donor`.
    pub fn open_at(&mut self, at: Exact, donor: Option<u32>) -> bool {
        let (context, model) = (self.context, self.context.model);
        if self.count == self.slot.stations.len() {
            return false;
        }
        let spot = to_spot(&model.frame, at);
        let mut station = Station { terminal: Station::NEW, spot, ..Station::default() };
        self.go_toward(&mut station, spot);
        if !model.problem.candidates().is_empty() && station.footing.site == Site::Free {
            return false;
        }
        let demand = |other| self.slot.pulls.get(other).demand;
        let mean = (0..self.count).map(demand).sum::<f64>() / f64::from(self.count.max(1));
        station.handicap = context.handicap(station.spot, donor.map_or(mean, demand));
        self.slot.stations.set(self.count, station);
        self.slot.pulls.set(self.count, Pull::default());
        self.count += 1;
        true
    }

    pub fn close(&mut self, station: u32) -> bool {
        if self.slot.stations.get(station).footing.pinned {
            return false;
        }
        self.count -= 1;
        self.slot.stations.set(station, self.slot.stations.get(self.count));
        self.slot.pulls.set(station, self.slot.pulls.get(self.count));
        true
    }

    /// Closes the terminal, of those that were open before the trial, whose places would pay
    /// least to go elsewhere. Chance blurs the order, so that trials differ.
    #[inline(never)]
    pub fn close_least_missed(&mut self) -> bool {
        let context = self.context;
        let mut losses = [0.0; WINDOW];
        match context.model.problem.limits.enforcer() {
            Some(enforcer) => (enforcer.losses)(self, &mut losses),
            None => self.pass(&mut Job::Loss(&mut losses)),
        }
        let (mut least, blur) = (None, if self.random.one_in(6) { 8.0 } else { 0.5 });
        for index in 0..self.count {
            let (station, share) =
                (self.slot.stations.get(index), self.slot.pulls.get(index).demand);
            // The handicaps count its inbound cost at the margin only, but all of it is saved.
            let marginal = share
                * (f64::from(station.handicap) * context.unit_cost()
                    + context.design.tariff.base * context.model.estimate.demand);
            let loss = f64::from(losses[index as usize])
                * context.unit_cost()
                * (1.0 + blur * self.random.fraction());
            let loss = loss + marginal - context.supply(station.spot, share);
            if !station.footing.pinned
                && station.terminal != Station::NEW
                && least.is_none_or(|(_, other)| loss < other)
            {
                least = Some((index, loss));
            }
        }
        least.is_some_and(|(index, _)| self.close(index))
    }
}
