//! Writes the outcome of a trial into the design.

use super::block::{LANES, Member, Space, from_spot};
use super::kernel::{Job, Lineup, Pass, WINDOW};
use super::slot::{HANDICAP_SPAN, Move, Slot, Station};
use super::store::{Group, block_room};
use super::{Refiner, Stage};
use crate::design::{Footing, Placed, Site};
use crate::geometry::Point;
use crate::model::{AT_DEPOT_UNITS, Model};

impl Refiner {
    /// Keeps what a trial found out about opening or closing a terminal at its centre.
    pub(super) fn note(stage: &mut Stage<'_, '_>, slot: &Slot<'_>) {
        let ticket = slot.ticket.get(0);
        stage.store.groups.update(slot.window[0], |group| match ticket.kind {
            Move::Open if ticket.probe > 0.9 * group.gain => {
                (group.gain, group.gain_at) = (ticket.probe, ticket.target)
            }
            Move::Close => group.loss = ticket.probe,
            _ => {}
        });
    }

    /// Applies an outcome, unless an earlier one of this step has overtaken it.
    pub(super) fn commit(&mut self, stage: &mut Stage<'_, '_>, slot: &mut Slot<'_>) -> bool {
        if !self.still_holds(stage, slot) {
            return false;
        }
        let ticket = slot.ticket.get(0);
        let mut touched = heapless::Vec::<u32, { 2 * WINDOW }>::new();
        let mut closed = heapless::Vec::<u32, WINDOW>::new();
        for &terminal in &slot.window[..ticket.size as usize] {
            touched.extend([terminal]);
            if slot.outcome.first(ticket.kept).iter().all(|station| station.terminal != terminal) {
                closed.extend([terminal]);
            }
        }
        for index in 0..ticket.kept {
            let mut station = slot.outcome.get(index);
            let new = station.terminal == Station::NEW;
            if new {
                station.terminal = closed.pop().unwrap_or_else(|| {
                    stage.store.groups.set(stage.design.count, Group::FRESH);
                    touched.extend([stage.design.count]);
                    stage.design.push(Placed { radius: 1, ..Placed::default() });
                    stage.design.count - 1
                });
                slot.outcome.set(index, station);
            }
            let before = stage.design.get(station.terminal);
            let after = placed(stage.model, &station, before, new);
            stage.design.set(station.terminal, after);
            stage.store.groups.update(station.terminal, |group| {
                if new {
                    (group.gain, group.loss) = (0.0, f32::MAX);
                }
                if ticket.progress > super::PROGRESS && ticket.kind != Move::Settle {
                    group.visits /= 2;
                }
            });
        }
        if !stage.settings.frugal() {
            self.hand_over(stage, slot, &touched);
        }
        for &terminal in &touched {
            stage.store.groups.update(terminal, |group| group.stamp = self.stamp + 1);
        }
        // From the highest down, so that the last terminal is never one still to be closed.
        while let Some(highest) = (0..closed.len()).max_by_key(|&index| closed[index]) {
            self.remove(stage, closed.swap_remove(highest));
        }
        self.terms.strays += ticket.strays;
        self.changes += ticket.size;
        true
    }

    fn still_holds(&self, stage: &Stage<'_, '_>, slot: &Slot<'_>) -> bool {
        let (ticket, design) = (slot.ticket.get(0), &*stage.design);
        let window = &slot.window[..ticket.size as usize];
        let untouched = |&terminal: &u32| {
            terminal < design.count && stage.store.groups.get(terminal).stamp <= self.stamp
        };
        // The tree has not yet seen this step's moves, so a candidate is checked against them all.
        let taken = |station: Station| {
            let site = station.footing.site;
            let moved = station.terminal == Station::NEW
                || design.get(station.terminal).footing.site != site;
            let holds = |terminal: u32| {
                design.get(terminal).footing.site == site && !window.contains(&terminal)
            };
            crate::features::SITES
                && matches!(site, Site::Candidate(_))
                && moved
                && (0..design.count).any(holds)
        };
        window.iter().all(untouched)
            && (self.count_bounds.0..=self.count_bounds.1)
                .contains(&(design.count - ticket.size + ticket.kept))
            && !slot.outcome.first(ticket.kept).iter().any(taken)
            && self.terms.admits(ticket.strays)
    }

    /// Gives the window's places to their new terminals.
    fn hand_over(&mut self, stage: &mut Stage<'_, '_>, slot: &mut Slot<'_>, touched: &[u32]) {
        let (ticket, space) = (slot.ticket.get(0), Space::new(&stage.model.frame));
        if let Some(enforcer) = stage.model.problem.limits.enforcer() {
            (enforcer.hand_over)(&mut stage.store, slot);
        } else {
            let lineup = Lineup::of(space, slot.outcome.first(ticket.kept));
            for &terminal in touched {
                let (sample, blocks) = stage.store.relabel(terminal);
                let mut job = Job::Show(&mut |block, choices| {
                    for lane in 0..LANES {
                        let owner = slot.outcome.get(choices.station[lane]).terminal;
                        sample.update(Member::read(block, lane).index, |place| place.owner = owner);
                    }
                });
                stage.workers.pass(&mut Pass::new(&lineup, blocks.as_flattened(), &mut job));
            }
        }
        // Regrouping changes the order of sums, so its timing must not depend on spare storage.
        let room = block_room(stage.design.count, self.places);
        self.blocks_used =
            stage.store.regroup_some(touched, self.blocks_used, room, space).unwrap_or_else(|| {
                stage.store.regroup(self.places, stage.design.count, &stage.model.frame)
            });
    }

    /// Removes a terminal that serves nothing. The last one takes its index.
    pub(super) fn remove(&self, stage: &mut Stage<'_, '_>, terminal: u32) {
        let last = stage.design.count - 1;
        let group = Group { stamp: self.stamp + 1, ..stage.store.groups.get(last) };
        stage.design.set(terminal, stage.design.get(last));
        stage.store.groups.set(terminal, group);
        stage.design.count = last;
        if stage.settings.frugal() {
            return;
        }
        let (sample, blocks) = stage.store.relabel(terminal);
        for block in blocks {
            for lane in 0..LANES {
                sample.update(Member::read(block, lane).index, |place| place.owner = terminal);
            }
        }
    }
}

/// A station in frame units. One that has not moved keeps its exact place.
fn placed(model: &Model<'_>, station: &Station, before: Placed, new: bool) -> Placed {
    let handicap = crate::geometry::round_units(f64::from(station.handicap * HANDICAP_SPAN));
    let mut after = Placed { handicap, ..before };
    if !new
        && Station::of(model, 0, &before).spot == station.spot
        && (station.footing.site == Site::Free || station.footing == before.footing)
    {
        return after;
    }
    let at = from_spot(&model.frame, station.spot);
    let depot = model.depot(at).filter(|&(depot, units)| {
        units < AT_DEPOT_UNITS && model.allows_site(model.problem.depots[depot as usize])
    });
    match (station.footing.site, depot) {
        (site @ Site::Candidate(_), _) => model.stand_on(&mut after, site),
        (_, Some((depot, _))) => model.stand_on(&mut after, Site::Depot(depot)),
        _ => (after.at, after.footing) = (model.allowed_near(Point::round(at)), Footing::default()),
    }
    after
}
