//! A problem laid out in its plane, as the core reads it.

use catchment_core::{Costs, Daganzo, Demand, Limits, Metric, Region, Terminal};
use catchment_geo::Position;

use super::EngineError;
use crate::problem::{self, Formula, Plane, Problem, Site};

/// A problem, its plane, and everything in it projected.
pub struct Prepared {
    pub problem: Problem,
    pub plane: Plane,
    /// The customers in the plane; none for a density.
    pub customers: Vec<Position>,
    pub depots: Vec<Position>,
    pub existing: Vec<Position>,
    pub candidates: Vec<Position>,
    region: Rings,
    exclude: Rings,
    density: Option<Field>,
    influence_area: Option<Field>,
}

#[derive(Default)]
struct Rings {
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

    fn region(&self) -> Region<'_> {
        Region::rings(&self.vertices, &self.breaks)
    }
}

/// A formula in the user's coordinates, seen from the plane.
struct Field {
    formula: Formula,
    constant: Option<f64>,
    plane: Plane,
}

impl Field {
    fn new(field: &problem::Field, plane: &Plane) -> Result<Self, EngineError> {
        let formula = field.formula().map_err(|error| EngineError(error.to_string()))?;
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
}

impl Prepared {
    /// Projects a validated problem.
    pub fn new(problem: Problem) -> Result<Self, EngineError> {
        let plane = Plane::new(&problem).map_err(|error| EngineError(error.to_string()))?;
        let sites =
            |sites: &[Site]| sites.iter().map(|site| plane.forward(site.position)).collect();
        let (customers, density) = match &problem.demand {
            problem::Demand::Points(points) => {
                (points.positions.iter().map(|&at| plane.forward(at)).collect(), None)
            }
            problem::Demand::Density(field) => (Vec::new(), Some(Field::new(field, &plane)?)),
        };
        Ok(Self {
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
                .map(|area| Field::new(area, &plane))
                .transpose()?,
            problem,
            plane,
        })
    }

    /// Where a terminal stands in the user's coordinates: as they gave it, if it stands on a site.
    pub fn position_of(&self, terminal: &Terminal) -> Position {
        let customer = match (terminal.site, self.problem.points()) {
            (catchment_core::Site::Customer(index), Some(points)) => {
                points.positions.get(index as usize).copied()
            }
            _ => None,
        };
        let given = customer.or(self.site_of(terminal).map(|site| site.position));
        given.unwrap_or_else(|| self.plane.inverse(terminal.at))
    }

    /// The existing site, candidate or depot that a terminal stands on.
    pub fn site_of(&self, terminal: &Terminal) -> Option<&Site> {
        match terminal.site {
            catchment_core::Site::Existing(index) => {
                self.problem.design.existing.get(index as usize)
            }
            catchment_core::Site::Candidate(index) => {
                self.problem.design.candidates.get(index as usize)
            }
            catchment_core::Site::Depot(index) => self.problem.depots.get(index as usize),
            _ => None,
        }
    }

    pub(super) fn core_problem(&self) -> catchment_core::Problem<'_> {
        let design = &self.problem.design;
        let demand = match &self.density {
            Some(density) => Demand::density(density),
            None => Demand::points(
                &self.customers,
                self.problem.points().map_or(&[], |points| &points.weights),
            ),
        };
        let mut core = catchment_core::Problem::new(self.region.region(), demand);
        (core.depots, core.existing, core.candidates) =
            (&self.depots, &self.existing, &self.candidates);
        core.exclude = (!self.exclude.vertices.is_empty()).then(|| self.exclude.region());
        (core.metric, core.costs, core.limits) = (self.metric(), self.costs(), self.limits());
        core.min_terminals = design.terminals.or(design.min_terminals).unwrap_or(1);
        core.max_terminals = design.terminals.or(design.max_terminals);
        core.influence_area = self.influence_area.as_ref().map(|field| field as _);
        core
    }

    fn metric(&self) -> Metric {
        let Problem { metric, direction, stretch, .. } = self.problem;
        match (metric, self.plane.sphere_radius()) {
            (problem::Metric::Manhattan, _) => {
                Metric::MANHATTAN.turned(direction).stretched(stretch)
            }
            _ if stretch != 1.0 => Metric::EUCLIDEAN.turned(direction).stretched(stretch),
            (_, Some(radius)) => Metric::great_circle(radius),
            (_, None) => Metric::EUCLIDEAN,
        }
    }

    fn costs(&self) -> Costs {
        let (cost, mut costs) = (&self.problem.cost, Costs::ZERO);
        (costs.terminal, costs.outbound, costs.inbound) =
            (cost.terminal, cost.outbound, cost.inbound);
        costs.circuity = cost.circuity;
        costs.daganzo = cost.daganzo.map(|given| {
            let mut daganzo = Daganzo::UNIT;
            (daganzo.a, daganzo.b, daganzo.v_max) = (given.a, given.b, given.v_max);
            (daganzo.a_prime, daganzo.b_prime) = (given.a_prime, given.b_prime);
            daganzo
        });
        costs
    }

    pub fn limits(&self) -> Limits {
        let design = &self.problem.design;
        let near = |distance| Limits::NONE.max_distance(distance, design.max_distance_share);
        let limits = design.max_distance.map_or(Limits::NONE, near);
        design.capacity.map_or(limits, |capacity| limits.capacity(capacity))
    }
}
