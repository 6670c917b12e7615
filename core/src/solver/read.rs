//! What a caller can read from a solver.

use super::{Solver, Stage, Stop};
use crate::cost::{Conditions, Cost, Delivery, Pricing, Tally, conditions};
use crate::design::{Rule, Site};
use crate::disks::{Disk, UNIT_FORCE};
use crate::geometry::{EDGE, Exact};
use crate::random::mix;
use crate::storage::{Arena, Record, Table, View};
use crate::{Estimate, design::Placed};

/// Where a run stands. Distances are in the problem's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Progress {
    /// What the next step will do.
    pub stage: Stage,
    /// Why the run has ended, if it has.
    pub stop: Option<Stop>,
    /// The steps taken in all stages.
    pub steps: u64,
    /// The steps that moved disks.
    pub iterations: u32,
    /// The k of equation (4b).
    pub k: f64,
    /// Whether k rises by itself.
    pub auto_k: bool,
    /// μ: the last step of the disks, or the longest allowed under the adaptive rule.
    pub step: f64,
    /// ε: the overlap that counts as none.
    pub tolerance: f64,
    /// The worst overlap or protrusion when the disks last moved.
    pub overlap: f64,
    /// The disks that are smaller than equation (4b) asks, because the region is too narrow.
    pub squeezed: u32,
    /// The share of the refinement's effort that is spent, from 0 to 1.
    pub refined: f64,
}

/// A terminal and its disk.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Terminal {
    /// Where it stands.
    pub at: [f64; 2],
    /// What it stands on.
    pub site: Site,
    /// It neither moves nor closes.
    pub pinned: bool,
    /// It stands at a depot, so that its customers get direct delivery.
    pub direct: bool,
    /// The radius of its disk, in the problem's metric.
    pub radius: f64,
    /// The inbound cost of one more unit of demand; 0 under [`Rule::Radius`].
    pub surcharge: f64,
    /// The resultant force on its disk, in units of f; 0 once the disks are at rest.
    pub force: [f64; 2],
    /// Its disk's worst overlap or protrusion; 0 once the disks are at rest.
    pub overlap: f64,
}

/// What a terminal serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Service {
    /// Its throughput.
    pub demand: f64,
    /// The size of its influence area, within the region.
    pub area: f64,
    /// The mean distance travelled to a unit of its demand.
    pub mean_distance: f64,
    /// The greatest distance travelled to any of its demand.
    pub max_distance: f64,
    /// Its part of the cost.
    pub cost: Cost,
}

impl Solver<'_> {
    /// N* and Z_C*.
    pub fn estimate(&self) -> Estimate {
        self.model.estimate
    }

    /// Where the run stands.
    pub fn progress(&self) -> Progress {
        let (disks, unit) = (&self.disks, self.model.frame.unit);
        Progress {
            stage: self.stage,
            stop: self.stop,
            steps: self.steps,
            iterations: disks.iterations,
            k: disks.k,
            auto_k: disks.auto_k,
            step: f64::from(disks.step) * unit,
            tolerance: f64::from(disks.tolerance) * unit,
            overlap: f64::from(disks.worst_overlap) * unit,
            squeezed: disks.squeezed,
            refined: if self.began.0 > 0 && self.stage != Stage::Disks {
                self.refiner.schedule.done()
            } else {
                0.0
            },
        }
    }

    /// The number of terminals.
    pub fn count(&self) -> u32 {
        self.design.count
    }

    /// One terminal. Indexes may change when a terminal closes.
    pub fn terminal(&self, index: u32) -> Option<Terminal> {
        (index < self.design.count).then(|| self.describe(index))
    }

    /// Every terminal, in order.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Terminal> {
        (0..self.design.count).map(|index| self.describe(index))
    }

    fn describe(&self, index: u32) -> Terminal {
        let (model, placed) = (&self.model, self.design.get(index));
        let moving = self.stage == Stage::Disks;
        let disk =
            if moving { View::<Disk>::new(self.lasting).get(index) } else { Disk::default() };
        let charged = self.design.rule == Rule::Surcharge;
        Terminal {
            at: model
                .place_of(placed.footing.site)
                .unwrap_or_else(|| model.frame.to_caller(placed.at.exact())),
            site: placed.footing.site,
            pinned: placed.footing.pinned,
            direct: !model.problem.depots.is_empty()
                && model.haul_distance(model.position(&placed)) == 0.0,
            radius: f64::from(placed.radius) * model.frame.unit,
            surcharge: if charged { self.design.tariff.surcharge(placed.handicap) } else { 0.0 },
            force: model.frame.turn_back(disk.force.exact().map(|part| part / UNIT_FORCE as f64)),
            overlap: f64::from(disk.overlap) * model.frame.unit,
        }
    }

    /// The cost of the disk design, once there is one.
    pub fn disk_cost(&self) -> Option<Cost> {
        self.disk_cost
    }

    /// What a terminal serves. It [prices](Self::price) the design if that is due.
    pub fn service(&mut self, index: u32) -> Option<Service> {
        if index >= self.design.count {
            return None;
        }
        self.price();
        let tally = View::<Tally>::new(self.scratch).get(index);
        Some(Service {
            demand: tally.demand,
            area: tally.area,
            mean_distance: if tally.demand > 0.0 { tally.moment / tally.demand } else { 0.0 },
            max_distance: tally.farthest,
            cost: tally.cost(&self.model, &self.design.get(index)),
        })
    }

    /// How far the price may be from the exact integral: its change on a grid half as fine. It is 0
    /// for customers, who are priced one by one.
    pub fn price_error(&mut self) -> f64 {
        let total = self.price().total;
        if self.model.smoothed.is_some() {
            return 0.0;
        }
        let mut kept = self.design.count as usize * Tally::WORDS;
        if self.scratch.len() < 2 * kept {
            (kept, self.priced) = (0, None);
        }
        let error = self.with_scratch(|pricing, scratch| {
            let spare = &mut scratch[kept..];
            (Pricing { cells: pricing.cells / 4, ..pricing }.price(&mut Table::new(spare)).total
                - total)
                .abs()
        });
        self.price();
        error
    }

    /// How nearly the design meets the conditions of the paper's theorem.
    pub fn conditions(&mut self) -> Conditions {
        self.price();
        let count = self.design.count;
        self.with_scratch(|pricing, scratch| {
            let mut arena = Arena::new(scratch);
            let tallies = arena.table(count).freeze();
            conditions(&pricing, tallies, &mut Table::new(arena.rest()))
        })
    }

    /// The rule of the partition.
    pub fn rule(&self) -> Rule {
        self.design.rule
    }

    /// The terminal that the partition gives a place; `None` if the place is not finite. Where a
    /// limit binds, [`Self::deliveries`] has the last word on a customer.
    pub fn serving(&self, place: [f64; 2]) -> Option<u32> {
        self.in_frame(place).map(|at| self.pricing().partition.owner(at).0)
    }

    /// Whether limits have overruled the partition, so that only [`Self::deliveries`] says who
    /// serves a customer.
    pub fn is_assigned(&self) -> bool {
        self.assigned
    }

    /// Visits every customer, or every cell of the grid on which a density is priced.
    pub fn deliveries(&self, mut visit: impl FnMut(&Delivery)) {
        self.pricing().each_delivery(&mut visit);
    }

    /// The distance travelled between two places.
    pub fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let frame = &self.model.frame;
        frame.distance(frame.to_frame(from), frame.to_frame(to)) * frame.travel
    }

    /// A*(x); `None` if the place is not finite.
    pub fn ideal_area(&self, place: [f64; 2]) -> Option<f64> {
        let side = self.model.ideal_side(self.in_frame(place)?) * self.model.frame.unit;
        Some(side * side)
    }

    /// λ(x), smoothed if the demand is customers; `None` if the place is not finite.
    pub fn density(&self, place: [f64; 2]) -> Option<f64> {
        self.in_frame(place).map(|at| self.model.density(at))
    }

    /// A place in frame units. One far outside is drawn in along its bearing.
    pub(super) fn in_frame(&self, place: [f64; 2]) -> Option<Exact> {
        let [x, y] = self.model.frame.to_frame(place);
        let excess = (x.abs().max(y.abs()) / f64::from(EDGE)).max(1.0);
        (x.is_finite() && y.is_finite()).then(|| [x / excess, y / excess])
    }

    /// A hash of the estimate and of the design as it stands, with its cost once it is done. It
    /// tells runs apart; it is no defence against forgery.
    #[inline(never)]
    pub fn digest(&self) -> u64 {
        let mut digest = 0;
        let mut add = |value: u64| digest = mix(digest ^ value);
        let cost = self.priced.filter(|_| self.stage == Stage::Done).map_or(0.0, |cost| cost.total);
        for value in [self.model.estimate.terminals, self.model.estimate.cost, self.disks.k, cost] {
            add(value.to_bits());
        }
        add(u64::from(self.design.count) << 1 | u64::from(self.design.rule == Rule::Surcharge));
        for terminal in self.design.terminals().iter() {
            let mut words = [0; Placed::WORDS];
            terminal.store(&mut words, 0);
            words.into_iter().for_each(|word| add(word.into()));
        }
        for place in self.assignments().into_iter().flat_map(View::iter) {
            add(place.owner.into());
        }
        digest
    }
}
