//! What a caller can read from a solver.

use super::results::{Progress, Stage, Terminal};
use super::state::{Search, Solver};
use crate::cost::{Cost, Delivery};
use crate::design::Rule;
use crate::disks::{Disk, UNIT_FORCE};
use crate::features::STORED;
use crate::model::Estimate;
use crate::storage::View;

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
            refined: match &self.search {
                _ if self.stage == Stage::Disks => 0.0,
                Search::Stored { refiner, .. } if STORED => refiner.schedule.done(),
                Search::Frugal(search) => search.done(),
                _ => 0.0,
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
            if moving { View::<Disk>::new(self.persistent).get(index) } else { Disk::default() };
        let charged = self.design.rule == Rule::Surcharge;
        Terminal {
            at: model
                .place_of(placed.siting.site)
                .unwrap_or_else(|| model.frame.to_caller(placed.at.exact())),
            site: placed.siting.site,
            pinned: placed.siting.pinned,
            direct: !model.problem.depots.is_empty()
                && model.inbound_distance(model.position(&placed)) == 0.0,
            radius: f64::from(placed.radius) * model.frame.unit,
            surcharge: if charged {
                self.design.surcharge_scale.surcharge(placed.surcharge_units)
            } else {
                0.0
            },
            force: model.frame.turn_back(disk.force.exact().map(|part| part / UNIT_FORCE as f64)),
            overlap: f64::from(disk.overlap) * model.frame.unit,
        }
    }

    /// The cost of the disk design, once there is one.
    pub fn disk_cost(&self) -> Option<Cost> {
        self.disk_design.map(|(_, cost)| cost)
    }

    /// The number of terminals in the disk design, once there is one.
    pub fn disk_count(&self) -> Option<u32> {
        self.disk_design.map(|(count, _)| count)
    }

    /// The rule of the partition.
    pub fn rule(&self) -> Rule {
        self.design.rule
    }

    /// The terminal that the partition gives a place; `None` if the place is not finite. Where a
    /// limit binds, a customer's terminal may differ: see [`Self::deliveries`].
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
}
