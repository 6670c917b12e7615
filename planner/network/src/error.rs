//! Input that states no problem.

use crate::network::{Lane, Network, Node, Period, Status, Terms};
use crate::plan::Settings;

/// No cost, quantity or weight may be larger, so that their products stay finite.
const LARGEST: f64 = 1e50;

/// Why a network is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A list is too long or too short.
    #[error("the number of {0} is wrong")]
    Length(&'static str),
    /// A number is negative, too large or not a number.
    #[error("{0} is negative, too large or not a number")]
    Number(&'static str),
    /// An index names nothing, or something of the wrong kind.
    #[error("{0}")]
    Reference(&'static str),
    /// A mixed-integer program cannot hold a square root.
    #[error("`inventory` is not linear, so it cannot be written as a mixed-integer program")]
    Inventory,
}

fn require(holds: bool, error: Error) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(error) }
}

fn finite(value: f64, name: &'static str) -> Result<(), Error> {
    require((0.0..=LARGEST).contains(&value), Error::Number(name))
}

fn limit(value: f64, name: &'static str) -> Result<(), Error> {
    require(value >= 0.0, Error::Number(name))
}

pub(crate) fn check_settings(network: &Network, settings: &Settings) -> Result<(), Error> {
    finite(settings.effort, "the effort")?;
    let listed = settings.start.iter().all(|&site| (site as usize) < network.facilities.len());
    require(listed, Error::Reference("a starting site is not among the facilities"))
}

pub(crate) fn check_network(network: &Network) -> Result<(), Error> {
    require((1..=1 << 16).contains(&network.products), Error::Length("products"))?;
    require(!network.periods.is_empty(), Error::Length("periods"))?;
    for facility in &network.facilities {
        finite(facility.opening_cost, "an opening cost")?;
        finite(facility.closing_cost, "a closing cost")?;
    }
    network.periods.iter().try_for_each(|period| check_period(network, period))
}

fn check_period(network: &Network, period: &Period) -> Result<(), Error> {
    let demands = network.customers.checked_mul(network.products);
    require(demands == Some(period.demand.len()), Error::Length("demands"))?;
    require(period.terms.len() == network.facilities.len(), Error::Length("facilities' terms"))?;
    require(u16::try_from(period.service.len()).is_ok(), Error::Length("service levels"))?;
    finite(period.weight, "a period's weight")?;
    finite(period.unserved.unwrap_or(0.0), "the price of unserved demand")?;
    period.demand.iter().try_for_each(|&demand| finite(demand, "a demand"))?;
    for (at, terms) in period.terms.iter().enumerate() {
        let sizes = network.periods[0].terms[at].sizes.len();
        require(sizes > 0 && terms.sizes.len() == sizes, Error::Length("sizes"))?;
        let is_forced_depot = network.facilities[at].is_depot && terms.status == Status::Open;
        require(!is_forced_depot, Error::Reference("a depot cannot be forced open"))?;
        check_terms(network, terms)?;
    }
    for level in &period.service {
        limit(level.distance, "a service level's distance")?;
        require((0.0..=1.0).contains(&level.share), Error::Number("a service level's share"))?;
        require(level.terminals > 0, Error::Length("a service level's terminals"))?;
    }
    period.lanes.iter().try_for_each(|lane| check_lane(network, lane))
}

fn check_terms(network: &Network, terms: &Terms) -> Result<(), Error> {
    let products = terms.products.len();
    require(products == 0 || products == network.products, Error::Length("products' terms"))?;
    finite(terms.inventory, "an inventory cost")?;
    for size in &terms.sizes {
        finite(size.fixed_cost, "a fixed cost")?;
        finite(size.unit_cost, "a unit cost")?;
        finite(size.min_throughput, "a least throughput")?;
        limit(size.capacity, "a capacity")?;
    }
    for product in &terms.products {
        finite(product.unit_cost, "a unit cost")?;
        limit(product.capacity, "a capacity")?;
    }
    Ok(())
}

fn check_lane(network: &Network, lane: &Lane) -> Result<(), Error> {
    let facility = |at: u32| network.facilities.get(at as usize);
    require(facility(lane.from).is_some(), Error::Reference("a lane starts at no facility"))?;
    let arrives = match lane.to {
        Node::Facility(to) => to != lane.from && facility(to).is_some_and(|to| !to.is_depot),
        Node::Customer(to) => (to as usize) < network.customers,
    };
    require(arrives, Error::Reference("a lane ends at neither a customer nor another site"))?;
    let carries = lane.product.is_none_or(|product| (product as usize) < network.products);
    require(carries, Error::Reference("a lane carries an unknown product"))?;
    finite(lane.cost, "a lane's cost")?;
    limit(lane.capacity, "a lane's capacity")?;
    limit(lane.distance, "a lane's distance")
}
