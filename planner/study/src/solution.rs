//! A design as plain data, which any engine revision can show and price.

use std::sync::Arc;

pub use catchment_core::{Rule, Site};
use catchment_geo::Position;
use serde::{Deserialize, Serialize};

/// Where the terminals stand, and who serves whom.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub rule: Rule,
    pub terminals: Vec<Terminal>,
    /// Each customer's terminal, if it has one. Where this is empty, the rule decides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assigned: Vec<Option<u32>>,
    /// How goods move in a network. Without it, the evaluator finds that for these terminals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan: Option<Arc<Plan>>,
    /// Without them, a problem with vehicles is priced by the estimate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routes: Option<Arc<[Route]>>,
}

/// A vehicle's way from a terminal and back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    pub terminal: u32,
    /// How many times it is driven: more than once only with a large customer's full loads.
    pub trips: u32,
    /// Each customer, and what it gets on one trip.
    pub visits: Vec<(u32, f64)>,
}

/// The sizes, the open periods and the flows of a network's terminals.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// One for each terminal.
    pub sizes: Vec<u32>,
    pub periods: Vec<PeriodPlan>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PeriodPlan {
    /// The terminals that are open, ascending.
    pub open: Vec<u32>,
    /// Supply is among them only where the problem chooses it.
    pub flows: Vec<Flow>,
}

/// One product on its way between two places.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub from: Node,
    pub to: Node,
    /// An index into the problem's lanes, unless it is priced by its distance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lane: Option<u32>,
    pub product: u32,
    pub quantity: f64,
}

/// An index into the problem's depots, the solution's terminals or the customers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Node {
    Depot(u32),
    Terminal(u32),
    Customer(u32),
}

impl Solution {
    /// The most terminals that are open at one time.
    pub fn count(&self) -> u32 {
        let periods = self.plan.iter().flat_map(|plan| &plan.periods);
        periods.map(|period| period.open.len()).max().unwrap_or(self.terminals.len()) as u32
    }

    /// These terminals, with each customer left to the least cost.
    pub fn of(terminals: Vec<Terminal>) -> Self {
        Self { terminals, ..Self::default() }
    }

    /// The same terminals under the same rule, without what they serve.
    pub fn unassigned(&self) -> Self {
        Self { rule: self.rule, ..Self::of(self.terminals.clone()) }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Terminal {
    /// In the user's coordinates.
    pub position: Position,
    pub site: Site,
    /// It neither moves nor closes.
    pub pinned: bool,
    /// The radius of its disk, or 0 in a problem that is solved without disks.
    pub radius: f64,
    /// The inbound cost of one more unit of demand.
    pub surcharge: f64,
}

impl Terminal {
    pub fn on(site: Site, position: Position) -> Self {
        Self { position, site, pinned: site.is_existing(), ..Self::default() }
    }

    /// What tells its site from the others of its problem.
    pub(crate) fn key(&self) -> (Site, [u64; 2]) {
        (self.site, self.position.map(f64::to_bits))
    }
}
