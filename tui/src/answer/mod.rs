//! Everything that is reported about a design, in the user's own terms. As JSON it is `--json`.

mod names;
mod sweep;

use catchment_core::{Cost, Estimate, Service, Terminal};
use serde::Serialize;

pub(crate) use names::terminal_names;
pub(crate) use sweep::{Sweep, SweepRow, with_count};

use crate::problem::Method;
use crate::run::Run;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answer {
    format: u32,
    pub seed: u64,
    pub method: Method,
    pub digest: String,
    pub demand: f64,
    pub estimate: Estimate,
    /// The cost of the disk design, if there was one.
    pub disk_cost: Option<Cost>,
    pub cost: Cost,
    pub gap_percent: Option<f64>,
    pub disks: Disks,
    pub terminals: Vec<TerminalRow>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Disks {
    pub k: f64,
    pub iterations: u32,
    pub tolerance: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TerminalRow {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    pub radius: f64,
    pub surcharge: f64,
    #[serde(flatten)]
    pub service: Option<Service>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Place {
    Planar { x: f64, y: f64 },
    Geographic { lon: f64, lat: f64 },
}

impl Answer {
    /// Prices a run as it stands.
    pub fn of(run: &mut Run, warnings: Vec<String>) -> Self {
        let (cost, names) = (run.price(|solver| solver.price()), terminal_names(run));
        let terminals: Vec<Terminal> = run.solver().terminals().collect();
        let row = |((index, name), terminal): ((u32, String), Terminal)| {
            let [x, y] = run.prepared().position_of(&terminal);
            let geographic = run.prepared().problem.coordinates.is_geographic();
            let place = if geographic {
                Place::Geographic { lon: x, lat: y }
            } else {
                Place::Planar { x, y }
            };
            let service = run.price(|solver| solver.service(index));
            TerminalRow {
                name,
                place,
                radius: terminal.radius,
                surcharge: terminal.surcharge,
                service,
            }
        };
        let terminals = (0..).zip(names).zip(terminals).map(row).collect();
        let (estimate, progress) = (run.solver().estimate(), run.solver().progress());
        Self {
            format: 1,
            seed: run.keys().seed.unwrap_or(1),
            method: run.keys().method.unwrap_or_default(),
            digest: run.digest(),
            demand: estimate.demand,
            estimate,
            disk_cost: run.solver().disk_cost(),
            cost,
            gap_percent: (estimate.cost > 0.0).then(|| 100.0 * (cost.total / estimate.cost - 1.0)),
            disks: Disks {
                k: progress.k,
                iterations: progress.iterations,
                tolerance: progress.tolerance,
            },
            terminals,
            warnings,
        }
    }
}
