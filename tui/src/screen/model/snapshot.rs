//! A run at one moment.

use std::ops::RangeInclusive;
use std::sync::Arc;

use catchment_geo::Position;
use catchment_study::analyses::SweepRow;
use catchment_study::answer::{Coverage, Gap, ObjectiveValue, percent_above};
use catchment_study::engine::{Marker, Stage, Status};
use catchment_study::evaluation::RoadLine;
use catchment_study::figures::{Conditions, Cost, Figures, Service};
use catchment_study::run::SavedRun;
use catchment_study::solution::Rule;

use super::View;

/// The colours among which influence areas choose.
pub(crate) const COLOURS: usize = 8;

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub status: Status,
    pub figures: Figures,
    pub rule: Rule,
    pub seed: u64,
    pub digest: String,
    pub terminals: Vec<Marker>,
    /// It has a row for each terminal. While disks move it may be a few frames old.
    pub priced: Arc<Priced>,
    pub conditions: Option<Conditions>,
    /// The view that it was made for, and the areas in that view if the problem has areas.
    pub view: Option<View>,
    pub areas: Option<Arc<Areas>>,
    pub history: Vec<Sample>,
    /// Where terminals stood before the last ban, or switch of scenario or alternative.
    pub before: Vec<Position>,
    pub running: bool,
    /// The share of the proof of a bound that is done, while it is going on.
    pub proving: Option<f64>,
    /// The steps of the saved run that is being played.
    pub replaying: Option<u64>,
    /// The edits that the worker has dealt with, refused ones included.
    pub edits_heard: u64,
    /// The run to keep if the app ends now, when edits have not been saved.
    pub unsaved: Option<Arc<SavedRun>>,
}

impl Snapshot {
    /// Whether the disks still stand for the design.
    pub fn in_disks(&self) -> bool {
        matches!(self.status.stage, Stage::Disks | Stage::Partition)
    }

    /// How far `cost` lies above the estimate, in percent.
    pub fn gap(&self, cost: f64) -> Option<f64> {
        percent_above(cost, self.figures.estimate?.cost)
    }

    /// A terminal's colour, below [`COLOURS`].
    pub fn colour(&self, terminal: u32) -> u8 {
        let of_area = self.areas.as_ref().and_then(|areas| areas.colours.get(terminal as usize));
        of_area.copied().unwrap_or((terminal as usize % COLOURS) as u8)
    }

    /// The overlap that counts as none.
    pub fn tolerance(&self) -> f64 {
        self.figures.disks.map_or(f64::INFINITY, |disks| disks.tolerance)
    }

    /// The terminal nearest to a place.
    pub fn nearest(&self, [x, y]: Position) -> Option<u32> {
        let away = |terminal: &Marker| libm::hypot(terminal.at[0] - x, terminal.at[1] - y);
        let nearest = (0..).zip(&self.terminals).min_by(|a, b| away(a.1).total_cmp(&away(b.1)));
        nearest.map(|(index, _)| index)
    }
}

/// Everything that needs the design to be priced.
#[derive(Clone, Debug)]
pub(crate) struct Priced {
    pub cost: Cost,
    pub objective: ObjectiveValue,
    pub bound: Option<Gap>,
    /// What is proved and what the bound relaxes, or why there is none, a sentence each.
    pub proof: Vec<String>,
    pub rows: Vec<Row>,
    pub coverage: Coverage,
    pub broken: Vec<Broken>,
    /// Customers or cells beyond the distance limit.
    pub beyond: Vec<Position>,
    /// Customers that a limit has given to another terminal than the partition would.
    pub overruled: Vec<(Position, u32)>,
    /// Customers and their terminals, in a problem that has no areas.
    pub customers: Vec<(Position, u32)>,
    pub roads: Vec<RoadLine>,
    pub movements: Movements,
}

impl Priced {
    /// How many routes there are, if there are vehicles.
    pub fn routes(&self) -> Option<f64> {
        self.rows.iter().map(|row| Some(row.service.tours?.routes)).sum()
    }
}

/// How goods move, in a network or by routes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Movements {
    pub flows: Vec<FlowLine>,
    /// The terminals that are open in each period, if there are several.
    pub open: Vec<Vec<u32>>,
    /// Each route's terminal, and its course.
    pub routes: Vec<(u32, Vec<Position>)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FlowLine {
    pub ends: [Position; 2],
    pub product: u32,
    pub period: u32,
    /// The terminal that it leaves, and the one that it reaches.
    pub terminals: [Option<u32>; 2],
}

/// A limit that the design breaks.
#[derive(Clone, Debug)]
pub(crate) struct Broken {
    pub headline: String,
    /// The verdict, who is affected, and the remedy.
    pub lines: Vec<String>,
}

/// One terminal's line of the table.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Its name, if it has one besides its number.
    pub name: Option<String>,
    /// In the user's coordinates.
    pub position: Option<Position>,
    pub service: Service,
    pub capacity: Option<f64>,
    /// A* where it stands.
    pub ideal_area: Option<f64>,
    /// It carries too much or too little, or serves demand from too far.
    pub at_fault: bool,
}

/// The partition, on the dots of a view.
#[derive(Clone, Debug)]
pub(crate) struct Areas {
    pub view: View,
    pub owners: Vec<u32>,
    /// For each terminal, a number below [`COLOURS`] that its neighbours do not have.
    pub colours: Vec<u8>,
}

impl Areas {
    /// The terminal that serves a place, if that is in view.
    pub fn owner(&self, place: Position) -> Option<u32> {
        self.view.dot_at(place).map(|dot| self.owners[self.view.index(dot)])
    }
}

/// A point of the chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    pub steps: u64,
    /// The cost or, among sites, the objective.
    pub value: f64,
    pub bound: Option<f64>,
    /// The worst overlap, while there are disks.
    pub overlap: Option<f64>,
}

/// A sweep, as far as it has come.
#[derive(Clone, Debug, Default)]
pub(crate) struct Swept {
    pub rows: Vec<SweepRow>,
    pub best: Option<u32>,
    pub near_best: Option<RangeInclusive<u32>>,
    /// The number of terminals that is being designed.
    pub working: Option<u32>,
}
