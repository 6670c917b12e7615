//! A problem as C states it.

use core::ffi::c_void;

use catchment_core::{Costs, Daganzo, Demand, Limits, Metric, Problem, Region};

use crate::callbacks::{
    Callbacks, CatchmentField, CatchmentInboundCost, CatchmentOutboundCost, Context, OwnCost,
    OwnField,
};
use crate::pointer::{array, growing};
use crate::status::{CatchmentStatus, Outcome};

/// A place in the plane.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct CatchmentPoint {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl From<[f64; 2]> for CatchmentPoint {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

/// An array of places.
#[repr(C)]
pub struct CatchmentPoints {
    points: *const CatchmentPoint,
    count: usize,
}

impl CatchmentPoints {
    unsafe fn slice<'a>(&self) -> Outcome<&'a [[f64; 2]]> {
        // SAFETY: a point is laid out as two numbers, and the caller promises the array.
        unsafe { array(self.points.cast(), self.count) }
    }
}

/// One or more rings. A place is inside when an odd number of them surround it.
#[repr(C)]
pub struct CatchmentRegion {
    vertices: CatchmentPoints,
    /// The index of the first vertex of each ring but the first, in rising order.
    breaks: *const u32,
    break_count: usize,
}

impl CatchmentRegion {
    unsafe fn region<'a>(&self) -> Outcome<Region<'a>> {
        // SAFETY: the caller promises both arrays.
        unsafe { Ok(Region::rings(self.vertices.slice()?, array(self.breaks, self.break_count)?)) }
    }
}

/// How distance is measured.
#[repr(u32)]
pub enum CatchmentMetric {
    Euclidean = 0,
    Manhattan = 1,
}

/// The parameters of the paper's equation (5). It applies unless all are zero.
#[repr(C)]
pub struct CatchmentDaganzo {
    a: f64,
    b: f64,
    a_prime: f64,
    b_prime: f64,
    v_max: f64,
}

/// What is to be designed, in the caller's own units.
///
/// The cost terms add up. With none at all, `outbound` is 1.
#[repr(C)]
pub struct CatchmentProblem {
    size: usize,
    /// Where terminals may stand, and where a density is served.
    region: CatchmentRegion,
    /// Zones where demand is served but no new terminal stands.
    exclude: CatchmentRegion,
    /// If there are any, they are the demand, and each has one of the `weights`.
    customers: CatchmentPoints,
    weights: *const f64,
    /// A terminal is supplied from the nearest of these.
    depots: CatchmentPoints,
    /// Terminals that stay open where they are.
    existing: CatchmentPoints,
    /// If there are any, new terminals stand only on these.
    candidates: CatchmentPoints,
    /// Handed to each of the four callbacks.
    context: *mut c_void,
    /// In place of `density`.
    density_at: CatchmentField,
    /// In place of `influence_area`.
    influence_area_at: CatchmentField,
    /// A further cost term.
    inbound_cost: CatchmentInboundCost,
    /// A further cost term.
    outbound_cost: CatchmentOutboundCost,
    /// Existing terminals count toward both bounds. Set the upper one to need less memory.
    min_terminals: u32,
    max_terminals: u32,
    /// A `CatchmentMetric`.
    metric: u32,
    /// The direction of the streets or of the long axis, anticlockwise from the x axis.
    direction_degrees: f64,
    /// How many times as long as wide the best influence areas are. The default is 1.
    stretch: f64,
    /// Demand per unit of area, where there are no customers. The default is 1.
    density: f64,
    /// A*, in place of the one that the costs imply.
    influence_area: f64,
    /// The cost per open terminal.
    terminal: f64,
    /// The cost per unit of demand and of distance, from terminal to customer.
    outbound: f64,
    /// The cost per unit of demand and of distance, from depot to terminal.
    inbound: f64,
    daganzo: CatchmentDaganzo,
    /// Distance travelled per unit of the metric's distance. The default is 1.
    circuity: f64,
    /// The distance within which demand is served. See `catchment_check_limits`.
    max_distance: f64,
    /// The share of the demand that `max_distance` holds for. The default is 1.
    max_distance_share: f64,
    /// The most demand at one terminal.
    capacity: f64,
    /// Null, or one for each depot: every terminal draws its goods from them in these proportions.
    depot_shares: *const f64,
    /// Unless zero, distances are great circles on a sphere of this radius, and places lie in a
    /// Lambert azimuthal equal-area plane. The metric must then be Euclidean, and not turned or
    /// stretched.
    sphere_radius: f64,
}
growing!(CatchmentProblem, capacity);

/// A number that was not left at zero.
pub(crate) fn given(value: f64) -> Option<f64> {
    (value != 0.0).then_some(value)
}

impl CatchmentProblem {
    pub(crate) fn customer_count(&self) -> usize {
        self.customers.count
    }

    pub(crate) fn callbacks(&self) -> Callbacks {
        let context = Context(self.context);
        let field = |function, constant| OwnField { function, constant, context };
        Callbacks {
            density: field(self.density_at, given(self.density).unwrap_or(1.0)),
            influence_area: field(self.influence_area_at, self.influence_area),
            cost: OwnCost { inbound: self.inbound_cost, outbound: self.outbound_cost, context },
        }
    }

    /// The arrays must last as long as the result is used.
    pub(crate) unsafe fn problem<'a>(&self, callbacks: &'a Callbacks) -> Outcome<Problem<'a>> {
        // SAFETY: the caller promises every array.
        let mut problem = unsafe {
            let demand = match self.customers.slice()? {
                [] => Demand::density(&callbacks.density),
                places => Demand::points(places, array(self.weights, places.len())?),
            };
            let mut problem = Problem::new(self.region.region()?, demand);
            problem.exclude =
                Some(self.exclude.region()?).filter(|_| self.exclude.vertices.count > 0);
            problem.depots = self.depots.slice()?;
            if !self.depot_shares.is_null() {
                problem.depot_shares = array(self.depot_shares, self.depots.count)?;
            }
            problem.existing = self.existing.slice()?;
            problem.candidates = self.candidates.slice()?;
            problem
        };
        problem.metric = self.metric()?;
        if self.inbound_cost.is_some() || self.outbound_cost.is_some() {
            problem.cost_model = Some(&callbacks.cost);
        }
        if self.influence_area_at.is_some() || self.influence_area != 0.0 {
            problem.influence_area = Some(&callbacks.influence_area);
        }
        problem.costs = self.costs(problem.cost_model.is_some());
        problem.min_terminals = self.min_terminals;
        problem.max_terminals = (self.max_terminals > 0).then_some(self.max_terminals);
        problem.limits = self.limits();
        Ok(problem)
    }

    fn metric(&self) -> Outcome<Metric> {
        let plain = match self.metric {
            code if code == CatchmentMetric::Euclidean as u32 => Metric::EUCLIDEAN,
            code if code == CatchmentMetric::Manhattan as u32 => Metric::MANHATTAN,
            _ => return Err(CatchmentStatus::Invalid),
        };
        let metric =
            plain.turned(self.direction_degrees).stretched(given(self.stretch).unwrap_or(1.0));
        match given(self.sphere_radius) {
            None => Ok(metric),
            Some(radius) if metric == Metric::EUCLIDEAN => Ok(Metric::great_circle(radius)),
            Some(_) => Err(CatchmentStatus::Invalid),
        }
    }

    fn costs(&self, has_own: bool) -> Costs {
        let CatchmentDaganzo { a, b, a_prime, b_prime, v_max } = self.daganzo;
        let mut daganzo = Daganzo::UNIT;
        (daganzo.a, daganzo.b, daganzo.v_max) = (a, b, v_max);
        (daganzo.a_prime, daganzo.b_prime) = (a_prime, b_prime);
        let mut costs = Costs::ZERO;
        costs.daganzo = ([a, b, a_prime, b_prime, v_max] != [0.0; 5]).then_some(daganzo);
        (costs.terminal, costs.outbound, costs.inbound) =
            (self.terminal, self.outbound, self.inbound);
        if costs == Costs::ZERO && !has_own {
            costs = Costs::DISTANCE;
        }
        costs.circuity = given(self.circuity).unwrap_or(1.0);
        costs
    }

    fn limits(&self) -> Limits {
        let share = given(self.max_distance_share).unwrap_or(1.0);
        let limits = given(self.max_distance)
            .map_or(Limits::NONE, |distance| Limits::NONE.max_distance(distance, share));
        given(self.capacity).map_or(limits, |capacity| limits.capacity(capacity))
    }
}
