//! One trial: a change to a few neighbouring terminals, priced on the places that they serve.
//!
//! No other terminal gains or loses a place, so what a trial saves the whole design saves, and
//! trials on separate windows add up. A trial only reads the design, so many run side by side.

use super::block::Space;
use super::kernel::{Job, Lineup, Pass};
use super::slot::{Move, OPENINGS, Slot, Station, Ticket};
use super::store::Store;
use super::{limits, stream};
use crate::design::Design;
use crate::geometry::HALF_EXTENT;
use crate::model::Model;
use crate::random::Random;
use crate::storage::View;
use crate::workers::Workers;

/// A saving below this share of a window's outbound cost may be rounding.
const NOISE: f64 = 4e-7;

/// What a pass costs beyond its blocks.
const PASS_WORK: u32 = 4;

/// What every trial of a step shares.
pub(crate) struct Context<'c> {
    pub model: &'c Model<'c>,
    pub design: &'c Design<'c>,
    pub store: &'c Store<'c>,
    pub workers: &'c dyn Workers,
    pub space: Space,
    pub frugal: bool,
    pub sample_size: u32,
    pub count_bounds: (u32, u32),
    /// The cost of a terminal, as the search sees it.
    pub terminal_cost: f64,
    /// A step that saves less than this share of a window's outbound cost ends a descent.
    pub precision: f64,
    pub terms: limits::Terms,
}

impl Context<'_> {
    /// Whether the sample is made afresh for each pass.
    #[inline(always)]
    pub fn streams(&self) -> bool {
        !crate::features::STORED || self.frugal
    }

    /// What it costs to carry all the demand over a unit of the search's space.
    pub fn unit_cost(&self) -> f64 {
        self.model.estimate.demand * self.design.tariff.per_unit * HALF_EXTENT
    }
}

pub(crate) struct Trial<'t> {
    pub context: &'t Context<'t>,
    pub slot: Slot<'t>,
    pub ticket: Ticket,
    pub random: Random,
    /// The stations in use.
    pub count: u32,
    /// The cost of the stations when they were last priced.
    pub cost: f64,
    /// The cost that an outcome must beat.
    pub best: f64,
    /// The window's outbound cost at the start, which sets the scale of tolerances.
    pub scale: f64,
    /// The axis of the next Manhattan step.
    pub axis: usize,
    pub watch: limits::Watch,
}

pub(super) fn run<'t>(context: &'t Context<'t>, slot: Slot<'t>) {
    let ticket = slot.ticket.get(0);
    let random = Random::new(ticket.seed, 0);
    let (count, watch) = (ticket.size, limits::Watch::default());
    let mut trial = Trial {
        context,
        slot,
        ticket,
        random,
        count,
        cost: 0.0,
        best: f64::MIN,
        scale: 0.0,
        axis: 0,
        watch,
    };
    for station in 0..count {
        let terminal = trial.slot.window[station as usize];
        trial
            .slot
            .stations
            .set(station, Station::of(context.model, terminal, &context.design.get(terminal)));
        trial.slot.pulls.set(station, Default::default());
    }
    trial.axis = trial.random.below(2) as usize;
    trial.price();
    trial.scale = context.unit_cost()
        * trial.slot.pulls.first(count).iter().map(|pull| pull.paid.abs()).sum::<f64>();
    if let Some(enforcer) = context.model.problem.limits.enforcer() {
        (enforcer.begin)(&mut trial);
    }
    let start = trial.cost;
    trial.best = start - NOISE * trial.scale - 1e-14 * start.abs();
    trial.play(start);
    if trial.ticket.kept > 0 {
        trial.ticket.saving = start - trial.best;
        trial.ticket.progress =
            (trial.ticket.saving * f64::from(count) / trial.scale.max(1e-200)).min(1e6) as f32;
    }
    trial.slot.ticket.set(0, trial.ticket);
}

impl Trial<'_> {
    fn play(&mut self, start: f64) {
        let (unit, rent) = (self.context.unit_cost(), self.context.terminal_cost);
        match self.ticket.kind {
            Move::Settle => self.descend(None),
            Move::Open => {
                // Candidates cannot slide, so it more often takes several changes to gain.
                let rarity = if self.context.model.problem.candidates().is_empty() { 8 } else { 3 };
                let wanted = if self.random.one_in(rarity) {
                    2 + self.random.below(OPENINGS - 1)
                } else {
                    1
                };
                if !self.open_near(Some(0)) {
                    return;
                }
                self.descend(Some(start));
                self.ticket.probe = ((start + rent - self.cost) / unit) as f32;
                self.ticket.target = self.point_of(self.count - 1);
                let mut opened = 1;
                while opened < wanted && self.open_near(None) {
                    self.price();
                    opened += 1;
                }
                for _ in 0..opened {
                    if !self.close_least_missed() {
                        return;
                    }
                }
                self.descend(None);
            }
            Move::Close => {
                let was = self.slot.stations.get(0).spot;
                if self.count < 2 || !self.close(0) {
                    return;
                }
                self.descend(Some(start));
                self.ticket.probe = ((self.cost + rent - start) / unit) as f32;
                if self.open_away_from(was) {
                    self.descend(None);
                }
            }
            Move::Relocate => {
                if self.close(0) && self.open_at(self.ticket.target.exact(), None) {
                    self.descend(None);
                }
            }
        }
    }

    /// Keeps the stations as the outcome if they are the cheapest yet, and their number is allowed.
    pub fn keep_if_best(&mut self) -> bool {
        if !(self.cost < self.best && self.count_allowed()) {
            return false;
        }
        for station in 0..self.count {
            self.slot.outcome.set(station, self.slot.stations.get(station));
        }
        (self.best, self.ticket.kept) = (self.cost, self.count);
        true
    }

    pub fn count_allowed(&self) -> bool {
        let (least, most) = self.context.count_bounds;
        (least..=most).contains(&(self.context.design.count - self.ticket.size + self.count))
    }

    pub fn window(&self) -> &[u32] {
        &self.slot.window[..self.ticket.size as usize]
    }

    pub fn stations(&self) -> View<'_, Station> {
        self.slot.stations.first(self.count)
    }

    /// Does a job on the window's places, with the stations as they stand.
    pub fn pass(&mut self, job: &mut Job<'_>) {
        self.ticket.work += pass(self.context, self.window(), self.stations(), job);
    }
}

/// Does a job on the places of some terminals, and counts the blocks.
pub(super) fn pass(
    context: &Context<'_>,
    window: &[u32],
    stations: View<'_, Station>,
    job: &mut Job<'_>,
) -> u32 {
    if context.streams() {
        return PASS_WORK + stream::pass(context, window, stations, job);
    }
    let (lineup, mut work) = (&Lineup::of(context.space, stations), PASS_WORK);
    for &terminal in window {
        let blocks = context.store.blocks_of(terminal);
        work += blocks.len() as u32;
        context.workers.pass(&mut Pass::new(lineup, blocks.as_flattened(), job));
    }
    work
}
