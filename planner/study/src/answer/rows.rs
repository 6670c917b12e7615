//! A row for each terminal, and how well the terminals serve.

use catchment_geo::Position;
use serde::Serialize;

use super::coverage::Coverage;
use super::names::terminal_names;
use super::objective::Gap;
use crate::evaluation::Evaluation;
use crate::figures::{Closure, Service};
use crate::problem::{Coordinates, Model, NamedPlace, Problem};
use crate::solution::PeriodPlan;

#[derive(Clone, Debug, Serialize)]
pub struct TerminalRow {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    /// In the problem's own coordinates.
    #[serde(skip)]
    pub position: Position,
    pub existing: bool,
    /// The name of the size that it has, if its site has sizes.
    pub size: Option<String>,
    /// 1, or 2 if it supplies other terminals only.
    pub tier: u8,
    /// Over all the periods in which it is open, if it is limited.
    pub capacity: Option<f64>,
    /// It stands at a depot, so that its customers get direct delivery.
    pub direct: bool,
    /// The radius of its disk, in a problem that has disks.
    pub radius: Option<f64>,
    pub surcharge: f64,
    #[serde(flatten)]
    pub service: Service,
    /// What closing it would do. Only a whole answer has it, for two to 5,000 terminals.
    pub closure: Option<Closure>,
    /// The best design that lacks it, if alternatives were asked for and there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub without: Option<Without>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Without {
    pub cost: f64,
    /// The value of the problem's objective.
    pub objective: f64,
    pub bound: Option<Gap>,
    /// The sites that open in its place, and those that close with it.
    pub opens: Vec<String>,
    pub closes: Vec<String>,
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
    let (prepared, plan) = (design.prepared, design.solution.plan.as_deref());
    let row = |(index, name): (usize, String)| {
        let (terminal, priced) = (design.solution.terminals[index], design.terminals[index]);
        let (listing, size) =
            (prepared.listing(terminal.site), plan.map_or(0, |it| it.sizes[index]));
        let is_open = |period: &&PeriodPlan| period.open.contains(&(index as u32));
        let periods = plan.map_or(1, |plan| plan.periods.iter().filter(is_open).count());
        let overall = prepared.terms_at_size(terminal.site, size).capacity;
        let capacity = listing.unwrap_or(&NamedPlace::default()).whole_capacity(overall);
        TerminalRow {
            name,
            place: Place::new(terminal.position, &prepared.problem),
            position: terminal.position,
            existing: terminal.site.is_existing(),
            size: listing.and_then(|it| it.sizes.get(size as usize)).map(|it| it.name.clone()),
            tier: 1 + u8::from(listing.is_some_and(|it| it.is_upper_tier)),
            capacity: capacity.map(|capacity| capacity * periods as f64),
            direct: priced.direct,
            radius: (prepared.model != Model::Discrete).then_some(terminal.radius),
            surcharge: terminal.surcharge,
            service: priced.service,
            closure: None,
            without: None,
        }
    };
    (names.into_iter().enumerate().map(row).collect(), coverage)
}
