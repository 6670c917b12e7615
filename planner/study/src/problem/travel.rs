//! Where distances come from, if not from straight lines.

use std::sync::Arc;

use catchment_geo::roads::{Measure, Network, Vehicle};
use serde::{Deserialize, Serialize};

use super::lanes::Lanes;
use super::names::Names;
use super::place::NamedPlace;

/// The `[travel]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Travel {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Arc<Matrix>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roads: Option<Roads>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lanes: Option<Arc<Lanes>>,
}

/// The roads on which goods travel, in the problem's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roads {
    #[serde(default)]
    pub measure: Measure,
    /// The farthest that a place may be from a road.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_snap: Option<f64>,
    /// The one for which the network was read.
    #[serde(default, skip_serializing_if = "Vehicle::is_default")]
    pub vehicle: Vehicle,
    pub network: Arc<Network>,
}

impl Travel {
    /// Whether distances follow from the coordinates and the metric alone.
    pub fn is_straight(&self) -> bool {
        *self == Self::default()
    }
}

/// The distance, time or tariff for one unit of demand, from each site to each customer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Matrix {
    /// The name of the values' unit, if it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The values are prices, and no distances or times.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_money: bool,
    /// The label of each site.
    pub sites: Names,
    /// One for each customer.
    pub rows: Vec<MatrixRow>,
    /// The values from each depot to the sites, unless no depot has any. One that has none is
    /// measured along straight lines.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub depots: Vec<MatrixRow>,
    /// For routes: each customer's own index among the sites, and the values from those to each site
    /// that is no customer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub returns: Vec<MatrixRow>,
    /// What one unit of such a line is in the unit that it is priced in, if that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub straight_scale: Option<f64>,
}

impl Matrix {
    pub(super) fn has_every_place(&self) -> bool {
        let sites = self.sites.len();
        self.returns.len() == sites
            && self.stops.iter().all(|&stop| (stop as usize) < sites)
            && self
                .returns
                .iter()
                .all(|row| row.fits(sites) && row.values.iter().all(|&it| it >= 0.0))
    }

    /// The values from a depot, if it has any.
    pub fn depot_row(&self, depot: usize) -> Option<&MatrixRow> {
        self.depots.get(depot).filter(|row| !row.values.is_empty())
    }

    /// Whether goods reach `site`: from one of `depots`, or from every one that has a share.
    pub fn supplies(&self, site: u32, depots: &[NamedPlace]) -> bool {
        let reaches = |depot| self.depot_row(depot).is_none_or(|row| row.get(site).is_finite());
        let has_share = |&depot: &usize| depots[depot].share.is_some_and(|share| share > 0.0);
        let mut all = 0..depots.len();
        self.depots.is_empty() || all.clone().filter(has_share).all(reaches) && all.any(reaches)
    }
}

/// The pairs of one customer or depot. A pair that is not listed cannot be served.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MatrixRow {
    /// The site of each value, ascending. It is empty if there is a value for every site.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sites: Vec<u32>,
    pub values: Vec<f64>,
}

impl MatrixRow {
    /// The value for a site, or infinity.
    pub fn get(&self, site: u32) -> f64 {
        let at = match self.sites[..] {
            [] => Some(site as usize),
            _ => self.sites.binary_search(&site).ok(),
        };
        at.and_then(|at| self.values.get(at)).copied().unwrap_or(f64::INFINITY)
    }

    /// Each site that has a value, with that value.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, f64)> {
        let site = |at: usize| self.sites.get(at).copied().unwrap_or(at as u32);
        self.values.iter().enumerate().map(move |(at, &value)| (site(at), value))
    }

    /// Whether this is a row of a matrix that has `sites` sites.
    pub(super) fn fits(&self, sites: usize) -> bool {
        match self.sites.last() {
            None => [0, sites].contains(&self.values.len()),
            Some(&last) => {
                self.sites.is_sorted_by(|a, b| a < b)
                    && self.sites.len() == self.values.len()
                    && (last as usize) < sites
            }
        }
    }
}
