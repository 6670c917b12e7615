//! The stage that builds routes with `catchment-route`, and chooses terminals under their true cost.

use std::sync::{Arc, Mutex, PoisonError};

use catchment_geo::Position;
use catchment_route::{self as route, Anywhere, Job};
use catchment_select::{Cause, Phase};
use rayon::prelude::*;

use crate::continuous::CoreSolver;
use crate::discrete;
use crate::distances::{self, StraightMetric};
use crate::error::EngineError;
use crate::evaluation::may_stand;
use crate::figures::{Infeasibility, Proof, Stop};
use crate::prepared::Prepared;
use crate::solution::{Route, Solution, Terminal};
use crate::stage::{Context, Outcome, Rank, Stage, Stepped};

/// Where terminals may stand anywhere on roads, so many customers are sites beside the first design's.
const ROAD_SITES: usize = 24;

/// The share of the effort for routes that only show which limit is not met.
const LOOSENED_EFFORT: f64 = 0.05;

pub(crate) struct RouteSearch {
    solver: route::Solver,
    asked: route::Problem,
    drives: Arc<dyn route::Distances>,
    settings: route::Settings,
    /// There is no design, and `asked` lacks some limits.
    is_loosened: bool,
    sites: Vec<Terminal>,
    /// The customers that have demand, which are the stops.
    customers: Vec<u32>,
    designs_read: u64,
}

impl RouteSearch {
    /// Begins from the design in hand, if that has been priced, and keeps its pins.
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, best) = (context.prepared(), context.keys, context.best.clone());
        let (problem, siting) = (&prepared.problem, context.evaluator.siting()?);
        let mut listed = discrete::list(&prepared, &|at| !problem.is_free() && siting(at));
        if problem.is_free() && prepared.roads.is_some() {
            listed.extend(discrete::customers(&prepared, &siting, ROAD_SITES));
        }
        drop(siting);
        let (sites, mut start) = discrete::with_terminals(listed, &best.solution.terminals);
        start.retain(|_| best.rank.is_some() || problem.is_free());
        let (customers, demand) = prepared.with_demand();
        let vehicle = problem.vehicle().ok_or(EngineError::SolutionMismatch)?;
        let terms = discrete::site_terms(&prepared, &mut sites.clone(), |_| 1.0);
        let mut asked = route::Problem::new(demand, terms, vehicle);
        (asked.min_terminals, asked.max_terminals) = problem.design.count_range();
        if problem.is_free() && problem.travel.is_straight() {
            asked.anywhere = Some(Arc::new(Ground::new(&prepared, &customers, &sites)?));
        }
        let drives = distances::drives(&prepared, customers.clone(), &sites);
        let settings = keys.search(1.0, start);
        let solver = route::Solver::new(asked.clone(), Arc::clone(&drives), settings.clone())
            .map_err(|it| refusal(&it, &prepared, &customers))?;
        // An estimate is no rival to routes.
        context.best.rank = best.rank.filter(|_| best.solution.routes.is_some());
        Ok(Outcome::then(Self {
            solver,
            asked,
            drives,
            settings,
            is_loosened: false,
            sites,
            customers,
            designs_read: 0,
        }))
    }

    /// Records why there is no design, and seeks one without the sites' capacities, or the shift.
    fn loosen(&mut self, error: route::Error, context: &mut Context<'_>) -> Stepped {
        let (prepared, asked) = (context.prepared(), &mut self.asked);
        let refuse = |error| refusal(&error, &prepared, &self.customers);
        let proof = match &error {
            route::Error::Impossible(cause) => Some(discrete::proof_of(cause, &self.customers)),
            route::Error::NoneFound => None,
            route::Error::Invalid(_) => return Err(refuse(error)),
        };
        let has_pins = discrete::has_pins(&prepared, &self.sites);
        // New terminals all have the same capacity, wherever they stand.
        let is_sum =
            proof == Some(Proof::TotalCapacity) && asked.max_terminals <= asked.sites.len();
        let is_too_far = matches!(proof, Some(Proof::OutOfReach(_)));
        let proof = proof.filter(|_| !has_pins && (is_sum || !prepared.problem.is_free()));
        if !std::mem::replace(&mut self.is_loosened, true) {
            context.best.figures.infeasibility = Some(Infeasibility::of(proof));
            (asked.anywhere, self.settings.effort) = (None, LOOSENED_EFFORT * self.settings.effort);
        }
        let has_capacities = asked.sites.iter().any(|site| site.capacity.is_finite());
        if has_capacities && !is_too_far {
            asked.sites.iter_mut().for_each(|site| site.capacity = f64::INFINITY);
        } else if std::mem::replace(&mut asked.vehicle.max_time, f64::INFINITY).is_infinite() {
            return Err(refuse(error));
        }
        self.solver =
            route::Solver::new(asked.clone(), Arc::clone(&self.drives), self.settings.clone())
                .map_err(refuse)?;
        Ok(Outcome::Going)
    }

    fn solution(&self, design: &route::Design, prepared: &Prepared) -> Solution {
        let terminal = |open: &route::Terminal| {
            let known = self.sites.get(open.site);
            let has_stayed = |site: &&Terminal| {
                open.position.is_none_or(|at| at == prepared.plane.forward(site.position))
            };
            let moved = || prepared.terminal_at(open.position.unwrap_or_default());
            known.filter(has_stayed).copied().unwrap_or_else(moved)
        };
        let mut assigned = vec![None; prepared.customers.len()];
        let route = |route: &route::Route| {
            let visits: Vec<_> =
                route.visits.iter().map(|it| (self.customers[it.stop], it.quantity)).collect();
            visits
                .iter()
                .for_each(|visit| assigned[visit.0 as usize] = Some(route.terminal as u32));
            Route { terminal: route.terminal as u32, trips: route.trips, visits }
        };
        let routes = Some(design.routes.iter().map(route).collect());
        Solution {
            assigned,
            routes,
            ..Solution::of(design.terminals.iter().map(terminal).collect())
        }
    }
}

fn refusal(error: &route::Error, prepared: &Prepared, customers: &[u32]) -> EngineError {
    EngineError::NoRoutes(match error {
        route::Error::Impossible(Cause::OutOfReach(stops)) => format!(
            "no way leads from any site to {} and back; add one, or leave it out with --where",
            prepared.problem.customer_labels(&[customers[stops[0]]])
        ),
        other => other.to_string(),
    })
}

impl Stage for RouteSearch {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let prepared = context.prepared();
        let has_ended = match self.solver.step(&Threads) {
            Ok(has_ended) => has_ended,
            Err(error) => return self.loosen(error, context),
        };
        if let Some(design) =
            self.solver.design().filter(|_| self.designs_read != self.solver.improvements())
        {
            self.designs_read = self.solver.improvements();
            let rank = Rank { infeasible: self.is_loosened, value: design.cost, cost: design.cost };
            context.best.offer(self.solution(design, &prepared), rank);
        }
        let (begun, all) = self.solver.rounds();
        (context.best.phase, context.best.refined) =
            (Some(Phase::Searching), begun as f64 / (all + 1) as f64);
        Ok(if has_ended { Outcome::Ended(Stop::EffortSpent) } else { Outcome::Going })
    }
}

struct Threads;

impl route::Workers for Threads {
    fn run(&self, jobs: Vec<Job<'_>>) {
        jobs.into_par_iter().with_max_len(1).for_each(|job| job());
    }
}

/// The plane, where terminals may stand anywhere in it.
struct Ground {
    prepared: Arc<Prepared>,
    metric: StraightMetric,
    places: Vec<Position>,
    outlines: Mutex<CoreSolver>,
}

impl Ground {
    fn new(
        prepared: &Arc<Prepared>,
        customers: &[u32],
        sites: &[Terminal],
    ) -> Result<Self, EngineError> {
        let stops = customers.iter().map(|&it| prepared.customers[it as usize]);
        Ok(Self {
            places: stops
                .chain(sites.iter().map(|site| prepared.plane.forward(site.position)))
                .collect(),
            outlines: Mutex::new(CoreSolver::for_geometry(
                prepared,
                prepared.existing.len() as u32 + 1,
            )?),
            metric: StraightMetric::of(prepared),
            prepared: Arc::clone(prepared),
        })
    }
}

impl Anywhere for Ground {
    fn position(&self, place: usize) -> Position {
        self.places[place]
    }

    fn distance(&self, from: Position, to: Position) -> f64 {
        self.metric.distance(self.metric.lift(from), self.metric.lift(to))
    }

    fn site_at(&self, at: Position) -> Option<route::Site> {
        let (prepared, outlines) =
            (&self.prepared, self.outlines.lock().unwrap_or_else(PoisonError::into_inner));
        let mut terms = discrete::site_terms(prepared, &mut [prepared.terminal_at(at)], |_| 1.0);
        terms.pop().filter(|_| may_stand(prepared, outlines.get(), at))
    }
}
