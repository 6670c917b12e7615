//! Input that states no problem.

use catchment_select::Error;

use crate::network::{Lane, Network, Node, Period, Status, Terms};

/// No cost, quantity or weight may be larger, so that their products stay finite.
const LARGEST: f64 = 1e50;

fn finite(value: f64, name: &'static str) -> Result<(), Error> {
    Error::check(name, [value], LARGEST)
}

fn limit(value: f64, name: &'static str) -> Result<(), Error> {
    Error::check(name, [value], f64::INFINITY)
}

pub(crate) fn check_network(network: &Network) -> Result<(), Error> {
    Error::Length("products").unless((1..=1 << 16).contains(&network.products))?;
    Error::Length("periods").unless(!network.periods.is_empty())?;
    for facility in &network.facilities {
        finite(facility.opening_cost, "an opening cost")?;
        finite(facility.closing_cost, "a closing cost")?;
    }
    network.periods.iter().try_for_each(|period| check_period(network, period))
}

fn check_period(network: &Network, period: &Period) -> Result<(), Error> {
    let demands = network.customers.checked_mul(network.products);
    Error::Length("demands").unless(demands == Some(period.demand.len()))?;
    Error::Length("facilities' terms").unless(period.terms.len() == network.facilities.len())?;
    Error::Length("service levels").unless(u16::try_from(period.service.len()).is_ok())?;
    finite(period.weight, "a period's weight")?;
    finite(period.unserved.unwrap_or(0.0), "the price of unserved demand")?;
    period.demand.iter().try_for_each(|&demand| finite(demand, "a demand"))?;
    for (at, terms) in period.terms.iter().enumerate() {
        let sizes = network.periods[0].terms[at].sizes.len();
        Error::Length("sizes").unless(sizes > 0 && terms.sizes.len() == sizes)?;
        let is_forced_depot = network.facilities[at].is_depot && terms.status == Status::Open;
        Error::Other("a depot cannot be forced open").unless(!is_forced_depot)?;
        check_terms(network, terms)?;
    }
    for level in &period.service {
        limit(level.distance, "a service level's distance")?;
        Error::check("a service level's share", [level.share], 1.0)?;
        Error::Length("a service level's terminals").unless(level.terminals > 0)?;
    }
    period.lanes.iter().try_for_each(|lane| check_lane(network, lane))
}

fn check_terms(network: &Network, terms: &Terms) -> Result<(), Error> {
    let products = terms.products.len();
    Error::Length("products' terms").unless(products == 0 || products == network.products)?;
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
    Error::Other("a lane starts at no facility").unless(facility(lane.from).is_some())?;
    let arrives = match lane.to {
        Node::Facility(to) => to != lane.from && facility(to).is_some_and(|to| !to.is_depot),
        Node::Customer(to) => (to as usize) < network.customers,
    };
    Error::Other("a lane ends at neither a customer nor another site").unless(arrives)?;
    let carries = lane.product.is_none_or(|product| (product as usize) < network.products);
    Error::Other("a lane carries an unknown product").unless(carries)?;
    finite(lane.cost, "a lane's cost")?;
    limit(lane.capacity, "a lane's capacity")?;
    limit(lane.distance, "a lane's distance")
}
