//! The problem as a whole.

use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::polygon::{self, Polygon};
use catchment_geo::roads::Measure;
use serde::{Deserialize, Serialize};

use super::coordinates::{Coordinates, Metric};
use super::demand::{Demand, Field, Points};
use super::georeference::Georeference;
use super::labels::Labels;
use super::orders::{Orders, TariffBand};
use super::place::NamedPlace;
use super::rates::{CostRates, Vehicles};
use super::requirements::Requirements;
use super::travel::Travel;
use crate::wording::{name_or_place, some_of};

/// Everything that a design depends on, apart from the solver's settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub name: String,
    pub coordinates: Coordinates,
    /// The projected system of the user's files, if it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub georeference: Option<Georeference>,
    pub metric: Metric,
    /// The street grid or the long axis, in degrees anticlockwise from the x axis.
    pub direction: f64,
    /// How many times longer than wide an influence area should be.
    pub stretch: f64,
    /// Valid polygons that do not overlap. `None` is the padded convex hull of the demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<Vec<Polygon>>,
    /// Where demand is served but no terminal stands.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<Polygon>,
    pub demand: Demand,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orders: Option<Arc<Orders>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub depots: Vec<NamedPlace>,
    #[serde(skip_serializing_if = "Travel::is_straight")]
    pub travel: Travel,
    pub cost: CostRates,
    /// It prices the way to a customer, beside `cost.outbound`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tariff: Vec<TariffBand>,
    /// For each unit of demand and of distance, on each of [`Leg::ALL`](super::Leg::ALL).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub co2: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<Vehicles>,
    pub design: Requirements,
    #[serde(skip_serializing_if = "Labels::is_empty")]
    pub labels: Labels,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            name: String::new(),
            coordinates: Coordinates::default(),
            georeference: None,
            metric: Metric::default(),
            direction: 0.0,
            stretch: 1.0,
            region: None,
            exclude: Vec::new(),
            demand: Demand::Points(Points::default()),
            orders: None,
            depots: Vec::new(),
            travel: Travel::default(),
            cost: CostRates::default(),
            tariff: Vec::new(),
            co2: None,
            vehicles: None,
            design: Requirements::default(),
            labels: Labels::default(),
        }
    }
}

impl Problem {
    /// A position in the coordinates of the user's files.
    pub fn in_files(&self, at: Position) -> Position {
        self.georeference.as_ref().map_or(at, |known| known.to_files(at))
    }

    /// The values that may be formulas.
    pub fn fields_mut(&mut self) -> impl Iterator<Item = &mut Field> {
        let density =
            if let Demand::Density(field) = &mut self.demand { Some(field) } else { None };
        density.into_iter().chain(&mut self.design.influence_area)
    }

    /// The customers, unless demand is a density.
    pub fn points(&self) -> Option<&Points> {
        match &self.demand {
            Demand::Points(points) => Some(points),
            Demand::Density(_) => None,
        }
    }

    /// What a message calls a customer, if there is one of this index.
    pub(crate) fn customer_label(&self, index: usize) -> Option<String> {
        let points = self.points()?;
        Some(name_or_place(points.names.get(index), *points.positions.get(index)?))
    }

    /// The same for the first few of some customers, and a count of the rest.
    pub(crate) fn customer_labels(&self, customers: &[u32]) -> String {
        some_of(
            customers.iter().filter_map(|&it| self.customer_label(it as usize)),
            customers.len(),
        )
    }

    /// The least box around the customers and the region.
    pub fn bounds(&self) -> Option<polygon::Bounds> {
        let customers = self.points().map_or(&[][..], |points| &points.positions);
        let outline = polygon::vertices(self.region.as_deref().unwrap_or_default());
        polygon::Bounds::of(customers.iter().copied().chain(outline))
    }

    /// The name of the unit in which distances are reported and limited, if it has one.
    pub fn unit_name(&self) -> Option<&str> {
        if let Some(unit) = self.travel.lanes.as_ref().and_then(|lanes| lanes.unit.as_deref()) {
            return Some(unit);
        }
        match (&self.travel.matrix, &self.travel.roads) {
            (Some(matrix), _) => matrix.unit.as_deref(),
            (_, Some(roads)) if roads.measure == Measure::Time => Some("min"),
            _ => self.coordinates.unit_name(),
        }
    }

    /// The positions of customers and sites.
    pub(crate) fn places(&self) -> impl Iterator<Item = Position> + Clone {
        let customers = self.points().map_or(&[][..], |points| &points.positions);
        let sites = self.depots.iter().chain(self.design.sites());
        customers.iter().copied().chain(sites.map(|site| site.position))
    }
}
