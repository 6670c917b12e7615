//! Everything that is reported about a design, in the user's own terms. As JSON it is `--json`.

mod comparison;
mod coverage;
mod names;
mod paper;
mod sweep;
mod unmet;
mod warnings;

use catchment_core::{Conditions, Cost, ENGINE_REVISION, Rule, Service, Site, Stop, Terminal};
use catchment_geo::Position;
use serde::Serialize;

use crate::engine::Prepared;
use crate::problem::Method;
use crate::run::Run;

pub use comparison::Comparison;
pub use coverage::{Band, Coverage};
pub use names::terminal_names;
pub use paper::Experiments;
pub use sweep::{Sweep, SweepRow, parse_range, with_count};
pub use unmet::Unmet;

/// Rises when a JSON field changes its meaning or goes.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    format: u32,
    engine_revision: u32,
    pub seed: u64,
    pub method: Method,
    pub digest: String,
    /// Why the run ended, if it has.
    pub stop: Option<Stop>,
    /// The unit of distance, if it has a name.
    pub unit: Option<String>,
    pub demand: f64,
    pub area: f64,
    pub estimate: Estimate,
    /// The cost of the disk design, if there was one.
    pub disk_cost: Option<Cost>,
    pub cost: Cost,
    /// How far the total may lie from the exact integral over a density.
    pub cost_error: f64,
    pub gap_percent: Option<f64>,
    pub disks: Disks,
    pub partition: Partition,
    pub conditions: Conditions,
    pub coverage: Coverage,
    pub terminals: Vec<TerminalRow>,
    /// The limits that the design does not meet.
    pub unmet: Vec<Unmet>,
    pub warnings: Vec<String>,
}

/// N* and Z_C*.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Estimate {
    pub terminals: f64,
    pub cost: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Disks {
    /// The terminals of the disk design.
    pub count: u32,
    pub k: f64,
    pub iterations: u32,
    pub tolerance: f64,
    pub overlap: f64,
    pub squeezed: u32,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Partition {
    pub rule: Rule,
    /// A limit has given some customers to other terminals than the rule would.
    pub overruled: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct TerminalRow {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    pub existing: bool,
    /// It stands at a depot, so that its customers get direct delivery.
    pub direct: bool,
    pub radius: f64,
    pub surcharge: f64,
    #[serde(flatten)]
    pub service: Service,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
pub enum Place {
    Planar { x: f64, y: f64 },
    Geographic { lon: f64, lat: f64 },
}

impl Place {
    fn new([x, y]: Position, prepared: &Prepared) -> Self {
        if prepared.problem.coordinates.is_geographic() {
            Self::Geographic { lon: x, lat: y }
        } else {
            Self::Planar { x, y }
        }
    }

    pub fn position(self) -> Position {
        let (Self::Planar { x, y } | Self::Geographic { lon: x, lat: y }) = self;
        [x, y]
    }

    /// The names of its two coordinates.
    pub fn axes(self) -> [&'static str; 2] {
        match self {
            Self::Planar { .. } => ["x", "y"],
            Self::Geographic { .. } => ["lon", "lat"],
        }
    }
}

/// Whom a design serves, and how well: the part of an answer that the screen shows at every frame.
pub struct Served {
    pub terminals: Vec<TerminalRow>,
    pub coverage: Coverage,
    pub unmet: Vec<Unmet>,
}

impl Served {
    pub fn of(run: &mut Run) -> Self {
        let services: Vec<_> =
            run.price(|solver| (0..solver.count()).filter_map(|at| solver.service(at)).collect());
        let shortfalls = run.price(|solver| solver.shortfalls());
        let run = &*run;
        let (names, coverage) =
            rayon::join(|| terminal_names(run), || Coverage::of(run, &services));
        let terminals = rows(run, names, services);
        let unmet = shortfalls.map(|shortfall| Unmet::new(run, shortfall, &terminals)).collect();
        Self { terminals, coverage, unmet }
    }
}

impl Answer {
    /// Prices a run as it stands. `warnings` are those from reading its input.
    pub fn of(run: &mut Run, mut warnings: Vec<String>) -> Self {
        let Served { terminals, coverage, unmet } = Served::of(run);
        let (cost, cost_error, conditions) =
            run.price(|solver| (solver.price(), solver.price_error(), solver.conditions()));
        let services: Vec<_> = terminals.iter().map(|row| row.service).collect();
        warnings.extend(warnings::of(run, &services));
        let (solver, keys) = (run.solver(), run.keys().settled());
        let (estimate, progress) = (solver.estimate(), solver.progress());
        let catchment_core::Progress { k, iterations, tolerance, overlap, squeezed, .. } = progress;
        Self {
            format: FORMAT,
            engine_revision: ENGINE_REVISION,
            seed: keys.seed.unwrap_or_default(),
            method: keys.method.unwrap_or_default(),
            digest: run.digest(),
            stop: progress.stop,
            unit: run.prepared().problem.coordinates.unit_name().map(str::to_owned),
            demand: estimate.demand,
            area: estimate.area,
            estimate: Estimate { terminals: estimate.terminals, cost: estimate.cost },
            disk_cost: solver.disk_cost(),
            cost,
            cost_error,
            gap_percent: percent_above(cost.total, estimate.cost),
            disks: Disks { count: run.disk_count(), k, iterations, tolerance, overlap, squeezed },
            partition: Partition { rule: solver.rule(), overruled: solver.is_assigned() },
            conditions,
            coverage,
            unmet,
            terminals,
            warnings,
        }
    }
}

/// How far `cost` lies above `base`, unless that is 0.
pub fn percent_above(cost: f64, base: f64) -> Option<f64> {
    (base > 0.0).then(|| 100.0 * (cost / base - 1.0))
}

fn rows(run: &Run, names: Vec<String>, services: Vec<Service>) -> Vec<TerminalRow> {
    let prepared = run.prepared();
    let row = |((terminal, name), service): ((Terminal, String), Service)| TerminalRow {
        name,
        place: Place::new(prepared.position_of(&terminal), prepared),
        existing: matches!(terminal.site, Site::Existing(_)),
        direct: terminal.direct,
        radius: terminal.radius,
        surcharge: terminal.surcharge,
        service,
    };
    run.solver().terminals().zip(names).zip(services).map(row).collect()
}
