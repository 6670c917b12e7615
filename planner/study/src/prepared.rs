//! A problem laid out in its plane.

use std::sync::Arc;

use catchment_core::Region;
use catchment_geo::Position;
use catchment_geo::roads::Stop;

use crate::error::EngineError;
use crate::on_roads::OnRoads;
use crate::problem::{self, Formula, NamedPlace, Plane, Problem, ProblemError};
use crate::solution::Site;

/// A problem, its plane, and everything in it projected.
pub struct Prepared {
    pub problem: Problem,
    pub plane: Plane,
    /// The customers in the plane; none for a density.
    pub customers: Vec<Position>,
    pub depots: Vec<Position>,
    pub existing: Vec<Position>,
    pub candidates: Vec<Position>,
    pub model: Model,
    pub roads: Option<Arc<OnRoads>>,
    /// Each depot's share, adding up to 1; none where the nearest depot supplies a terminal.
    pub(crate) depot_shares: Vec<f64>,
    pub(crate) region: Rings,
    pub(crate) exclude: Rings,
    pub(crate) density: Option<Field>,
    pub(crate) influence_area: Option<Field>,
}

#[derive(Default)]
pub(crate) struct Rings {
    vertices: Vec<Position>,
    breaks: Vec<u32>,
}

impl Rings {
    fn new(list: Vec<Vec<Position>>) -> Self {
        let mut rings = Self::default();
        for ring in list {
            if !rings.vertices.is_empty() {
                rings.breaks.push(rings.vertices.len() as u32);
            }
            rings.vertices.extend(ring);
        }
        rings
    }

    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    pub fn region(&self) -> Region<'_> {
        Region::rings(&self.vertices, &self.breaks)
    }
}

/// A formula in the user's coordinates, seen from the plane.
#[derive(Clone)]
pub(crate) struct Field {
    pub formula: Formula,
    pub constant: Option<f64>,
    pub plane: Plane,
}

impl Field {
    fn new(key: &'static str, field: &problem::Field, plane: &Plane) -> Result<Self, ProblemError> {
        let formula = field.formula().map_err(|error| ProblemError::new(key, error.to_string()))?;
        Ok(Self { constant: formula.constant(), formula, plane: plane.clone() })
    }
}

impl catchment_core::Field for Field {
    fn at(&self, place: Position, depot_distance: f64) -> f64 {
        self.constant.unwrap_or_else(|| {
            let [x, y] = self.plane.inverse(place);
            self.formula.eval(x, y, depot_distance)
        })
    }

    fn constant(&self) -> Option<f64> {
        self.constant
    }
}

impl Prepared {
    /// Projects a validated problem.
    pub fn new(problem: Problem) -> Result<Self, EngineError> {
        Self::laid(problem, &[]).map(|(prepared, _)| prepared)
    }

    /// The same problem with `further` places on its roads, and their stops.
    pub(crate) fn with_stops(
        &self,
        further: &[Position],
    ) -> Result<(Self, Vec<Stop>), EngineError> {
        match further {
            [] => Ok((self.sharing_roads(self.problem.clone())?, Vec::new())),
            _ => Self::laid(self.problem.clone(), further),
        }
    }

    fn laid(problem: Problem, further: &[Position]) -> Result<(Self, Vec<Stop>), EngineError> {
        let prepared = Self::projected(problem)?;
        let Self { problem, depot_shares, .. } = &prepared;
        let Some(roads) = &problem.travel.roads else { return Ok((prepared, Vec::new())) };
        let (laid, stops) = OnRoads::new(problem, roads, depot_shares, further)?;
        laid.check(problem, roads)?;
        Ok((Self { roads: Some(Arc::new(laid)), ..prepared }, stops))
    }

    fn sharing_roads(&self, problem: Problem) -> Result<Self, EngineError> {
        Ok(Self { roads: self.roads.clone(), ..Self::projected(problem)? })
    }

    fn projected(problem: Problem) -> Result<Self, EngineError> {
        let (plane, customers) = Plane::with_customers(&problem)?;
        let sites =
            |sites: &[NamedPlace]| sites.iter().map(|site| plane.forward(site.position)).collect();
        let density = match &problem.demand {
            problem::Demand::Points(_) => None,
            problem::Demand::Density(field) => Some(Field::new("demand.density", field, &plane)?),
        };
        let shares = problem.depots.iter().filter_map(|depot| depot.share);
        let all_shares: f64 = shares.clone().sum();
        Ok(Self {
            model: Model::of(&problem),
            roads: None,
            depot_shares: shares.map(|share| share / all_shares).collect(),
            customers,
            depots: sites(&problem.depots),
            existing: sites(&problem.design.existing),
            candidates: sites(&problem.design.candidates),
            region: Rings::new(plane.region_rings()),
            exclude: Rings::new(plane.exclude_rings()),
            density,
            influence_area: problem
                .design
                .influence_area
                .as_ref()
                .map(|area| Field::new("design.influence_area", area, &plane))
                .transpose()?,
            problem,
            plane,
        })
    }

    /// The same problem, changed by `change`.
    pub fn with(&self, change: impl FnOnce(&mut Problem)) -> Result<Arc<Self>, EngineError> {
        let mut problem = self.problem.clone();
        change(&mut problem);
        let shares = self.roads.is_some() && OnRoads::is_shared(&self.problem, &problem);
        if shares { self.sharing_roads(problem) } else { Self::new(problem) }.map(Arc::new)
    }

    /// The same problem with exactly `count` terminals.
    pub fn with_count(&self, count: u32) -> Result<Arc<Self>, EngineError> {
        self.with(|problem| problem.design.fix_count(count))
    }

    /// The existing terminal, candidate or depot that `site` names.
    pub fn place_of(&self, site: Site) -> Option<&NamedPlace> {
        let Problem { design, depots, .. } = &self.problem;
        match site {
            Site::Existing(index) => design.existing.get(index as usize),
            Site::Candidate(index) => design.candidates.get(index as usize),
            Site::Depot(index) => depots.get(index as usize),
            Site::Free | Site::Customer(_) => None,
        }
    }

    /// Where `site` lies, just as the user gave it.
    pub fn position_of(&self, site: Site) -> Option<Position> {
        match site {
            Site::Customer(index) => self.problem.points()?.positions.get(index as usize).copied(),
            _ => self.place_of(site).map(|place| place.position),
        }
    }

    /// The terms that hold at `site`: its own, or else the problem's.
    pub fn terms_at(&self, site: Site) -> Terms {
        let Problem { design, cost, .. } = &self.problem;
        let own = self.place_of(site).map(|place| place.terms).unwrap_or_default();
        Terms {
            fixed_cost: own.fixed_cost.unwrap_or(cost.terminal),
            capacity: own.capacity.or(design.capacity).unwrap_or(f64::INFINITY),
            min_throughput: own.min_throughput.or(design.min_throughput).unwrap_or(0.0),
        }
    }

    /// How far the true outlines may lie from those in the plane, once that is turned and stretched.
    pub(crate) fn outline_error(&self) -> f64 {
        // A diagonal is longer along a street grid by up to √2.
        self.plane.outline_error() * (2.0 * self.problem.stretch).sqrt()
    }

    /// Each customer's demand; none for a density.
    pub fn weights(&self) -> &[f64] {
        self.problem.points().map_or(&[], |points| &points.weights)
    }
}

/// What a terminal costs and may serve at one site.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub fixed_cost: f64,
    /// It is infinite where there is no limit.
    pub capacity: f64,
    pub min_throughput: f64,
}

impl Terms {
    pub fn limits_load(self) -> bool {
        self.capacity.is_finite() || self.min_throughput > 0.0
    }
}

/// Which engines a problem takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The disks, and the core's refinement.
    Continuous,
    /// The disks, and then a choice among the candidates that starts from their design.
    DisksThenDiscrete,
    /// Only a choice among sites, since the core does not know all of its terms.
    Discrete,
}

impl Model {
    fn of(problem: &Problem) -> Self {
        let design = &problem.design;
        // Equation (5) is not linear in throughput, and an influence area asks for disks.
        let fits = problem.points().is_some()
            && problem.cost.daganzo.is_none()
            && design.influence_area.is_none();
        match problem.discrete_key() {
            Some(_) => Self::Discrete,
            None if fits && !design.candidates.is_empty() => Self::DisksThenDiscrete,
            None => Self::Continuous,
        }
    }
}
