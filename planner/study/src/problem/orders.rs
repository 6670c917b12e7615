//! Demand row by row, where it has products, periods, a tariff or today's sites.

use serde::{Deserialize, Serialize};

use super::names::Names;

/// The rows behind the customers' demand. A customer's weight is the sum of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Orders {
    /// With none, there is one product and it has no name. So it is with periods.
    pub products: Names,
    pub periods: Names,
    /// The names of the sites that serve the rows today, if they are known.
    pub current_sites: Names,
    /// Ascending by customer.
    pub rows: Vec<Order>,
}

/// One row of demand, which a tariff prices as one shipment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Order {
    pub customer: u32,
    pub product: u32,
    pub period: u32,
    /// An index into the current sites.
    pub current: u32,
    pub quantity: f64,
}

/// One row of a carrier's tariff. A limit that it lacks holds every shipment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TariffBand {
    pub max_quantity: Option<f64>,
    pub max_distance: Option<f64>,
    /// For each unit.
    pub rate: f64,
    pub min_charge: f64,
}

impl Orders {
    pub fn of_customer(&self, customer: u32) -> &[Order] {
        let start = self.rows.partition_point(|row| row.customer < customer);
        let count = self.rows[start..].partition_point(|row| row.customer == customer);
        &self.rows[start..start + count]
    }
}

/// What the first band that holds a shipment charges for it, if any holds it.
pub(crate) fn charge(tariff: &[TariffBand], quantity: f64, distance: f64) -> Option<f64> {
    let holds = |band: &&TariffBand| {
        band.max_quantity.is_none_or(|most| quantity <= most)
            && band.max_distance.is_none_or(|most| distance <= most)
    };
    tariff.iter().find(holds).map(|band| (band.rate * quantity).max(band.min_charge))
}
