//! What the planner asks of the network.

use catchment_core::Site;
use serde::{Deserialize, Serialize};

use super::demand::Field;
use super::place::NamedPlace;
use crate::wording::{counted, distance};

/// A limit may be passed by this share of itself, as in the core.
pub(crate) const ROUNDING: f64 = 1e-9;

/// What makes one design better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// The least cost.
    #[default]
    Cost,
    /// The most demand within `max_distance`, which is then no limit.
    Coverage,
    /// The least greatest distance.
    Farthest,
    /// The fewest terminals that meet the limits.
    Terminals,
}

impl Objective {
    fn is_cost(&self) -> bool {
        *self == Self::Cost
    }

    /// One if a lower value is better, and minus one if a higher is.
    pub fn sense(self) -> f64 {
        if self == Self::Coverage { -1.0 } else { 1.0 }
    }
}

/// How many sources a customer may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sourcing {
    #[default]
    Single,
    /// One for each product.
    Product,
    /// Any number.
    Split,
}

/// A share of the demand that must be within a distance of its terminal, or of several open ones.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ServiceLevel {
    pub distance: f64,
    #[serde(default = "one")]
    pub share: f64,
    #[serde(default = "one")]
    pub terminals: u32,
}

impl ServiceLevel {
    /// `50 km of 2 terminals`.
    pub(crate) fn reach(&self, unit: Option<&str>) -> String {
        format!(
            "{} of {}",
            distance(self.distance, unit),
            counted(self.terminals as usize, "terminal")
        )
    }
}

fn one<T: From<u8>>() -> T {
    T::from(1)
}

/// The `[design]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Requirements {
    #[serde(skip_serializing_if = "Objective::is_cost")]
    pub objective: Objective,
    /// The number of terminals, existing ones included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terminals: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_terminals: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_terminals: Option<u32>,
    /// A*(x), given directly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub influence_area: Option<Field>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_distance: Option<f64>,
    /// The share of demand, above 0 and up to 1, that must lie within `max_distance`.
    pub max_distance_share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// The least demand at an open terminal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_throughput: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sourcing: Option<Sourcing>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub service: Vec<ServiceLevel>,
    /// The most existing terminals that the search may close.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_moves: Option<u32>,
    /// No terminal may stand on a site that is not listed, even if there are no candidates.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_closed_list: bool,
    /// Each row of demand stays with the site that serves it today.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub keeps_current: bool,
    /// Terminals that are open today. They stay where they are.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub existing: Vec<NamedPlace>,
    /// If there are any, new terminals stand only here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<NamedPlace>,
}

impl Default for Requirements {
    fn default() -> Self {
        Self {
            objective: Objective::Cost,
            terminals: None,
            min_terminals: None,
            max_terminals: None,
            influence_area: None,
            max_distance: None,
            max_distance_share: 1.0,
            capacity: None,
            min_throughput: None,
            sourcing: None,
            service: Vec::new(),
            max_moves: None,
            is_closed_list: false,
            keeps_current: false,
            existing: Vec::new(),
            candidates: Vec::new(),
        }
    }
}

impl Requirements {
    /// Asks for exactly `count` terminals, whatever was asked before.
    pub fn fix_count(&mut self, count: u32) {
        (self.terminals, self.min_terminals, self.max_terminals) = (Some(count), None, None);
    }

    /// The existing sites that are forced closed.
    pub(super) fn closed_sites(&self) -> impl Iterator<Item = &NamedPlace> {
        self.existing.iter().filter(|site| site.forced == Some(false))
    }

    /// The existing sites that close in every design: by force, or after their last period.
    pub(super) fn ending_sites(&self) -> impl Iterator<Item = &NamedPlace> {
        self.existing.iter().filter(|site| site.forced == Some(false) || site.last_period.is_some())
    }

    /// The fewest terminals that are allowed, and the most if there is a limit.
    pub fn counts(&self) -> (u32, Option<u32>) {
        let least = self.terminals.or(self.min_terminals).unwrap_or(1);
        (least, self.terminals.or(self.max_terminals))
    }

    /// The same as the searches take them.
    pub(crate) fn count_range(&self) -> (usize, usize) {
        let (least, most) = self.counts();
        (least as usize, most.map_or(usize::MAX, |most| most as usize))
    }

    pub fn allows_count(&self, count: u32) -> bool {
        let (least, most) = self.counts();
        (least..=most.unwrap_or(u32::MAX)).contains(&count)
    }

    /// The existing terminals, and then the candidates.
    pub fn sites(&self) -> impl Iterator<Item = &NamedPlace> + Clone {
        self.existing.iter().chain(&self.candidates)
    }

    /// The same, each after its identity.
    pub fn listed(&self) -> impl Iterator<Item = (Site, &NamedPlace)> + Clone {
        let existing = (0..).map(Site::Existing).zip(&self.existing);
        existing.chain((0..).map(Site::Candidate).zip(&self.candidates))
    }

    /// The identity of the site at this index of [`Self::sites`].
    pub(crate) fn site_at(&self, index: usize) -> Site {
        match index.checked_sub(self.existing.len()) {
            Some(candidate) => Site::Candidate(candidate as u32),
            None => Site::Existing(index as u32),
        }
    }

    pub(crate) fn listed_mut(&mut self) -> impl Iterator<Item = (Site, &mut NamedPlace)> {
        let existing = (0..).map(Site::Existing).zip(&mut self.existing);
        existing.chain((0..).map(Site::Candidate).zip(&mut self.candidates))
    }

    /// Has a site open, or closed, if it is listed.
    pub(crate) fn force(&mut self, site: Site, open: bool) {
        let listing = match site {
            Site::Existing(index) => self.existing.get_mut(index as usize),
            Site::Candidate(index) => self.candidates.get_mut(index as usize),
            _ => None,
        };
        if let Some(place) = listing {
            place.forced = Some(open);
        }
    }

    /// Whether the problem or any site sets a capacity.
    pub(crate) fn has_capacity(&self) -> bool {
        self.capacity.is_some() || self.sites().any(|site| site.terms.capacity.is_some())
    }

    /// The same for a least throughput.
    pub(crate) fn has_min_throughput(&self) -> bool {
        let own = self.sites().filter_map(|site| site.terms.min_throughput);
        own.chain(self.min_throughput).any(|least| least > 0.0)
    }

    /// The service levels, with `max_distance` among them if it holds for only a share.
    pub fn service_levels(&self) -> impl Iterator<Item = ServiceLevel> {
        let share = self.max_distance_share;
        let limit = self.distance_limit().filter(|_| share < 1.0);
        let limit = limit.map(|distance| ServiceLevel { distance, share, terminals: 1 });
        self.service.iter().copied().chain(limit)
    }

    /// `max_distance`, where it is a limit and not the radius of coverage.
    pub fn distance_limit(&self) -> Option<f64> {
        self.max_distance.filter(|_| self.objective != Objective::Coverage)
    }

    /// The same, if it holds for all demand.
    pub fn distance_limit_for_all(&self) -> Option<f64> {
        self.distance_limit().filter(|_| self.max_distance_share == 1.0)
    }

    /// Leaves out every limit on distance, and the service levels.
    pub(crate) fn drop_distance_limits(&mut self) {
        (self.max_distance, self.max_distance_share, self.service) = (None, 1.0, Vec::new());
    }

    /// Whether a delivery over `distance` is beyond `max_distance`, by more than rounding.
    pub fn is_beyond(&self, distance: f64) -> bool {
        self.max_distance.is_some_and(|limit| distance > limit * (1.0 + ROUNDING))
    }
}
