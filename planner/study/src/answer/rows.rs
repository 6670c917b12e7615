//! A row for each terminal, and how well the terminals serve.

use catchment_geo::Position;
use serde::Serialize;

use super::coverage::Coverage;
use super::names::terminal_names;
use crate::evaluation::{Closure, Evaluation, PricedTerminal};
use crate::figures::Service;
use crate::problem::{Coordinates, Model, Problem};
use crate::solution::Terminal;

#[derive(Clone, Debug, Serialize)]
pub struct TerminalRow {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    pub existing: bool,
    /// It stands at a depot, so that its customers get direct delivery.
    pub direct: bool,
    /// The radius of its disk, in a problem that has disks.
    pub radius: Option<f64>,
    pub surcharge: f64,
    #[serde(flatten)]
    pub service: Service,
    /// What closing it would do. Only a whole answer has it, for two to 5,000 terminals.
    pub closure: Option<Closure>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
pub enum Place {
    Planar {
        x: f64,
        y: f64,
    },
    Geographic {
        lon: f64,
        lat: f64,
    },
    /// In a projected system whose place on the globe is known.
    Projected {
        x: f64,
        y: f64,
        lon: f64,
        lat: f64,
    },
    /// Both are null.
    Unknown {
        x: (),
        y: (),
    },
}

impl Place {
    pub(super) fn new(at: Position, problem: &Problem) -> Self {
        let [x, y] = problem.in_files(at);
        if let Some([lon, lat]) = problem.georeference.as_ref().and_then(|known| known.lon_lat(at))
        {
            return Self::Projected { x, y, lon, lat };
        }
        match problem.coordinates {
            Coordinates::Geographic { .. } => Self::Geographic { lon: x, lat: y },
            Coordinates::Absent => Self::Unknown { x: (), y: () },
            _ => Self::Planar { x, y },
        }
    }

    /// The longitude and latitude that stand beside a projected x and y.
    pub fn lon_lat(self) -> Option<Position> {
        if let Self::Projected { lon, lat, .. } = self { Some([lon, lat]) } else { None }
    }

    /// In the coordinates of the user's files.
    pub fn position(self) -> Option<Position> {
        match self {
            Self::Planar { x, y }
            | Self::Projected { x, y, .. }
            | Self::Geographic { lon: x, lat: y } => Some([x, y]),
            Self::Unknown { .. } => None,
        }
    }

    /// The names of its coordinates.
    pub fn axes(self) -> &'static [&'static str] {
        match self {
            Self::Planar { .. } | Self::Projected { .. } => &["x", "y"],
            Self::Geographic { .. } => &["lon", "lat"],
            Self::Unknown { .. } => &[],
        }
    }
}

pub(super) fn rows_and_coverage(design: &Evaluation<'_>) -> (Vec<TerminalRow>, Coverage) {
    let (names, coverage) = rayon::join(|| terminal_names(design), || Coverage::of(design));
    let row = |((terminal, priced), name): ((&Terminal, &PricedTerminal), String)| TerminalRow {
        name,
        place: Place::new(terminal.position, &design.prepared.problem),
        existing: terminal.site.is_existing(),
        direct: priced.direct,
        radius: (design.prepared.model != Model::Discrete).then_some(terminal.radius),
        surcharge: terminal.surcharge,
        service: priced.service,
        closure: None,
    };
    (design.each_terminal().zip(names).map(row).collect(), coverage)
}
