//! A problem laid out in its plane.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use catchment_core::Region;
use catchment_geo::Position;
use catchment_geo::roads::Stop;

use crate::error::EngineError;
use crate::on_roads::OnRoads;
use crate::problem::{
    self, Formula, Model, NamedPlace, Plane, Pricing, Problem, ProblemError, SiteFinder, Terms,
};
use crate::solution::{Node, Site, Solution, Terminal};
use crate::tours;
use crate::wording::{counted, name_or_place};

/// A problem, and everything in it projected.
pub struct Prepared {
    pub problem: Problem,
    pub model: Model,
    /// Variants of one problem share this and the roads, unless their places differ.
    geography: Arc<Geography>,
    pub roads: Option<Arc<OnRoads>>,
    pub(crate) density: Option<Field>,
    pub(crate) influence_area: Option<Field>,
}

/// A problem's plane, and its places and outlines there.
pub struct Geography {
    pub plane: Plane,
    /// None for a density.
    pub customers: Vec<Position>,
    pub depots: Vec<Position>,
    pub existing: Vec<Position>,
    pub candidates: Vec<Position>,
    /// Each depot's share, adding up to 1; none where the nearest depot supplies a terminal.
    pub(crate) depot_shares: Vec<f64>,
    /// The stops in a unit of area around each customer, once the estimate for tours has asked.
    pub(crate) stop_densities: OnceLock<Vec<f64>>,
    pub(crate) region: Rings,
    pub(crate) exclude: Rings,
}

impl Geography {
    fn new(problem: &Problem) -> Result<Self, ProblemError> {
        let (plane, customers) = Plane::with_customers(problem)?;
        let sites =
            |sites: &[NamedPlace]| sites.iter().map(|site| plane.forward(site.position)).collect();
        let shares = problem.depots.iter().filter_map(|depot| depot.share);
        let all_shares: f64 = shares.clone().sum();
        Ok(Self {
            depot_shares: shares.map(|share| share / all_shares).collect(),
            customers,
            stop_densities: OnceLock::new(),
            depots: sites(&problem.depots),
            existing: sites(&problem.design.existing),
            candidates: sites(&problem.design.candidates),
            region: Rings::new(plane.region_rings()),
            exclude: Rings::new(plane.exclude_rings()),
            plane,
        })
    }

    /// Whether two problems have the same. The demand counts, since the map is centred on it.
    fn is_shared(a: &Problem, b: &Problem) -> bool {
        (&a.coordinates, &a.region, &a.exclude) == (&b.coordinates, &b.region, &b.exclude)
            && a.demand == b.demand
            && (a.metric, a.stretch, a.direction) == (b.metric, b.stretch, b.direction)
            && (a.vehicles.or(b.vehicles).is_none()
                || (a.cost.circuity, &a.travel) == (b.cost.circuity, &b.travel))
            && a.depots
                .iter()
                .map(|it| (it.position, it.share))
                .eq(b.depots.iter().map(|it| (it.position, it.share)))
            && a.design.existing.len() == b.design.existing.len()
            && a.design.sites().map(|it| it.position).eq(b.design.sites().map(|it| it.position))
    }
}

impl std::ops::Deref for Prepared {
    type Target = Geography;

    fn deref(&self) -> &Geography {
        &self.geography
    }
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
        let geography = Arc::new(Geography::new(&problem)?);
        Ok(Self::in_plane(problem, geography)?.on_roads(&[])?.0)
    }

    fn in_plane(mut problem: Problem, geography: Arc<Geography>) -> Result<Self, ProblemError> {
        if let Some(rate) = tours::outbound_rate(&problem, &geography.plane) {
            problem.cost.outbound = rate;
        }
        let field = |key, field| Field::new(key, field, &geography.plane);
        let density = match &problem.demand {
            problem::Demand::Points(_) => None,
            problem::Demand::Density(density) => Some(field("demand.density", density)?),
        };
        let area = problem.design.influence_area.as_ref();
        let influence_area = area.map(|area| field("design.influence_area", area)).transpose()?;
        Ok(Self {
            model: problem.model(),
            roads: None,
            density,
            influence_area,
            problem,
            geography,
        })
    }

    /// Snaps its places and those `further` onto any roads, and gives the stops of those.
    fn on_roads(mut self, further: &[Position]) -> Result<(Self, Vec<Stop>), EngineError> {
        let Some(roads) = &self.problem.travel.roads else { return Ok((self, Vec::new())) };
        let (laid, stops) = OnRoads::new(&self.problem, roads, &self.depot_shares, further)?;
        laid.check(&self.problem, roads)?;
        self.roads = Some(Arc::new(laid));
        Ok((self, stops))
    }

    /// The same problem with `further` places on its roads, and their stops.
    pub(crate) fn with_stops(
        &self,
        further: &[Position],
    ) -> Result<(Self, Vec<Stop>), EngineError> {
        let same = Self::in_plane(self.problem.clone(), Arc::clone(&self.geography))?;
        match further {
            [] => Ok((Self { roads: self.roads.clone(), ..same }, Vec::new())),
            _ => same.on_roads(further),
        }
    }

    /// The same problem, changed by `change`.
    pub fn with(&self, change: impl FnOnce(&mut Problem)) -> Result<Arc<Self>, EngineError> {
        let mut problem = self.problem.clone();
        change(&mut problem);
        if !Geography::is_shared(&self.problem, &problem) {
            return Self::new(problem).map(Arc::new);
        }
        let changed = Self::in_plane(problem, Arc::clone(&self.geography))?;
        Ok(Arc::new(match &self.roads {
            Some(roads) if OnRoads::is_shared(&self.problem, &changed.problem) => {
                Self { roads: Some(Arc::clone(roads)), ..changed }
            }
            _ => changed.on_roads(&[])?.0,
        }))
    }

    /// The same problem with each of these terminals open where it stands.
    pub fn with_pins(&self, terminals: &[Terminal]) -> Result<Arc<Self>, EngineError> {
        self.with(|problem| {
            for terminal in terminals.iter().filter(|it| it.pinned && !it.site.is_existing()) {
                match terminal.site {
                    site @ Site::Candidate(_) => problem.design.force(site, true),
                    _ => problem.design.existing.push(NamedPlace::new(terminal.position, None)),
                }
            }
        })
    }

    /// The same problem with exactly `count` terminals.
    pub fn with_count(&self, count: u32) -> Result<Arc<Self>, EngineError> {
        self.with(|problem| problem.design.fix_count(count))
    }

    /// Direct trips at the rate of the estimate for tours, as far as a shift reaches.
    pub(crate) fn linearised(&self) -> Result<Arc<Self>, EngineError> {
        let reach = tours::reach(&self.problem, &self.plane);
        self.with(|problem| {
            problem.vehicles = None;
            let design = &mut problem.design;
            design.max_distance = design.max_distance.into_iter().chain(reach).reduce(f64::min);
        })
    }

    /// What the core can state of this problem.
    pub(crate) fn core_terms(self: &Arc<Self>) -> Result<Arc<Self>, EngineError> {
        match self.model {
            _ if self.problem.vehicles.is_some() => self.linearised()?.core_terms(),
            Model::Continuous | Model::DisksThenDiscrete => Ok(Arc::clone(self)),
            _ => self.with(Problem::keep_core_terms),
        }
    }

    /// Whether a solution of this problem is one of `other` as it stands.
    pub fn shares_places(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.geography, &other.geography)
    }

    /// The terminals of another problem's design, each on its own site in this one. One whose site
    /// is not listed here keeps its place, unless this problem has no place for it.
    pub fn adopt(&self, other: &Self, terminals: &[Terminal]) -> Result<Solution, EngineError> {
        let (finder, design) = (SiteFinder::new(&self.problem), &self.problem.design);
        let has_places =
            self.problem.travel.matrix.is_none() && self.problem.travel.lanes.is_none();
        let adopt = |terminal: &Terminal| {
            let anywhere = NamedPlace::new(terminal.position, None);
            let mut place = other.place_of(terminal.site).unwrap_or(&anywhere).clone();
            // Another matrix may number its sites in another order.
            place.in_matrix = None;
            let listed = finder.find(&place, design.sites()).map(|it| design.site_at(it));
            let site = listed.or(has_places.then_some(Site::Free));
            let site = site.ok_or_else(|| EngineError::UnknownSite(place.label()))?;
            let position = self.position_of(site).unwrap_or(terminal.position);
            Ok(Terminal { surcharge: terminal.surcharge, ..Terminal::on(site, position) })
        };
        terminals.iter().map(adopt).collect::<Result<_, _>>().map(Solution::of)
    }

    /// What is wrong, if only `open` are open in a period while other sites must be.
    pub(crate) fn wrongly_closed<'t>(
        &self,
        open: impl Iterator<Item = &'t Terminal>,
        period: usize,
    ) -> Option<String> {
        let (design, open) =
            (&self.problem.design, open.map(|it| it.site).collect::<BTreeSet<_>>());
        let closed =
            design.listed().filter(|it| it.1.is_available(period) && !open.contains(&it.0));
        if let Some((_, place)) = closed.clone().find(|it| it.1.forced == Some(true)) {
            return Some(format!("{} is closed, though design.open names it", place.label()));
        }
        let closed = closed.filter(|it| it.0.is_existing()).count();
        (closed > self.problem.spare_moves() as usize).then(|| {
            format!(
                "it closes {}, more than design.max_moves allows",
                counted(closed, "existing site")
            )
        })
    }

    /// The existing terminal, candidate or depot that `site` names.
    pub fn place_of(&self, site: Site) -> Option<&NamedPlace> {
        let Problem { design, depots, .. } = &self.problem;
        match site {
            Site::Existing(index) => design.existing.get(index as usize),
            Site::Candidate(index) => design.candidates.get(index as usize),
            Site::Depot(index) => depots.get(index as usize),
            _ => None,
        }
    }

    /// What a message calls a depot, one of `terminals` or a customer.
    pub(crate) fn name_of(&self, node: Node, terminals: &[Terminal]) -> String {
        match node {
            Node::Depot(index) => {
                self.place_of(Site::Depot(index)).map(NamedPlace::label).unwrap_or_default()
            }
            Node::Customer(index) => {
                self.problem.customer_label(index as usize).unwrap_or_default()
            }
            Node::Terminal(index) => {
                let Terminal { site, position, .. } = terminals[index as usize];
                name_or_place(self.place_of(site).and_then(|it| it.name.as_deref()), position)
            }
        }
    }

    /// Where `site` lies, just as the user gave it.
    pub fn position_of(&self, site: Site) -> Option<Position> {
        match site {
            Site::Customer(index) => self.problem.points()?.positions.get(index as usize).copied(),
            _ => self.place_of(site).map(|place| place.position),
        }
    }

    /// A terminal on `site`, unless that is free or is not one of this problem's.
    pub(crate) fn terminal_on(&self, site: Site) -> Option<Terminal> {
        Some(Terminal::on(site, self.position_of(site)?))
    }

    /// A terminal at a place in the plane.
    pub(crate) fn terminal_at(&self, at: Position) -> Terminal {
        Terminal::on(Site::Free, self.plane.inverse(at))
    }

    /// One on each existing site.
    pub(crate) fn existing_terminals(&self) -> impl Iterator<Item = Terminal> {
        (0..).map(Site::Existing).map_while(|site| self.terminal_on(site))
    }

    /// The customers that have demand, and their demands.
    pub(crate) fn with_demand(&self) -> (Vec<u32>, Vec<f64>) {
        (0..).zip(self.weights().iter().copied()).filter(|it| it.1 > 0.0).unzip()
    }

    /// The terms that hold at `site`: its own, or else the problem's.
    pub fn terms_at(&self, site: Site) -> Terms {
        self.terms_at_size(site, 0)
    }

    pub fn terms_at_size(&self, site: Site, size: u32) -> Terms {
        let own = self.listing(site).map(|place| place.terms_of(size)).unwrap_or_default();
        let terms = self.problem.terms(own);
        if site.is_existing() { Terms { opening_cost: 0.0, ..terms } } else { terms }
    }

    /// The existing terminal or the candidate that `site` names.
    pub fn listing(&self, site: Site) -> Option<&NamedPlace> {
        self.place_of(site).filter(|_| !matches!(site, Site::Depot(_)))
    }

    /// The cost formula of a terminal on `site`.
    pub fn pricing_at(&self, site: Site) -> Pricing {
        Pricing { handling: self.terms_at(site).unit_cost, ..self.problem.cost.pricing() }
    }

    /// How far the true outlines may lie from those in the plane, once that is turned and stretched.
    pub(crate) fn outline_error(&self) -> f64 {
        // A diagonal is longer along a street grid by up to √2.
        self.plane.outline_error() * (2.0 * self.problem.stretch).sqrt()
    }

    /// The distance within which all of a density must lie, if disks are round or elliptic.
    pub(crate) fn cover_radius(&self) -> Option<f64> {
        let Problem { design, metric, .. } = &self.problem;
        let applies = self.density.is_some() && *metric != problem::Metric::Manhattan;
        design.max_distance.filter(|_| applies && design.max_distance_share == 1.0)
    }

    /// Each customer's demand; none for a density.
    pub fn weights(&self) -> &[f64] {
        self.problem.points().map_or(&[], |points| &points.weights)
    }
}
