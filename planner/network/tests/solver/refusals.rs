//! Networks that have no plan, and input that states no network.

use std::sync::Arc;

use catchment_network::{
    Error, Facility, Lane, Network, Node, Period, ProductTerms, Service, Settings, Shortage, Size,
    Solver, Sourcing, Status, Stop, Terms, write_mps,
};

use crate::{settings, solve};

/// A depot, two sites and three customers, who each want 4 of one product and 6 of another.
fn network(change: impl FnOnce(&mut Network, &mut Period, &mut Vec<Lane>)) -> Network {
    let size = Size { fixed_cost: 5.0, unit_cost: 0.0, capacity: 100.0, min_throughput: 0.0 };
    let terms =
        Terms { status: Status::Optional, sizes: vec![size], products: Vec::new(), inventory: 0.0 };
    let lane = |from, to, distance| Lane {
        from,
        to,
        product: None,
        cost: 1.0,
        capacity: f64::INFINITY,
        distance,
    };
    let mut lanes = Vec::new();
    for site in 1..3 {
        lanes.push(lane(0, Node::Facility(site), 0.0));
        lanes.extend((0..3).map(|customer| lane(site, Node::Customer(customer), customer.into())));
    }
    let mut period = Period {
        weight: 1.0,
        demand: [4.0, 6.0].repeat(3),
        terms: vec![terms; 3],
        lanes: Arc::default(),
        unserved: None,
        service: Vec::new(),
    };
    let mut network = Network {
        products: 2,
        customers: 3,
        facilities: [true, false, false]
            .map(|is_depot| Facility { is_depot, ..Facility::default() })
            .into(),
        periods: Vec::new(),
        same_sites: false,
        sourcing: Sourcing::Single,
        min_terminals: 0,
        max_terminals: 2,
        max_moves: 0,
    };
    change(&mut network, &mut period, &mut lanes);
    network.periods.push(Period { lanes: lanes.into(), ..period });
    network
}

fn stop(change: impl FnOnce(&mut Network, &mut Period, &mut Vec<Lane>)) -> Stop {
    solve(&network(change), settings(1.0)).1
}

fn limit_sites(period: &mut Period, capacity: f64) {
    period.terms[1..].iter_mut().for_each(|terms| terms.sizes[0].capacity = capacity);
}

#[test]
fn each_shortage_is_named() {
    let period = 0;
    let own = |capacity| ProductTerms { unit_cost: 0.0, capacity };
    let level = Service { distance: 1.5, share: 0.9, terminals: 1 };
    let cases = [
        (
            stop(|_, _, lanes| lanes.retain(|lane| lane.to != Node::Customer(1))),
            Shortage::OutOfReach { period, product: 0, customers: vec![1] },
        ),
        (
            stop(|_, it, _| it.terms[0].products = vec![own(50.0), own(11.0)]),
            Shortage::Capacity { period, product: Some(1), full: vec![0], quantity: 7.0 },
        ),
        (
            stop(|_, it, _| limit_sites(it, 13.0)),
            Shortage::Capacity { period, product: None, full: vec![1, 2], quantity: 4.0 },
        ),
        (
            stop(|_, it, _| limit_sites(it, 8.0)),
            Shortage::TooLarge { period, customer: 0, quantity: 2.0 },
        ),
        (
            stop(|network, it, _| {
                network.max_terminals = 1;
                limit_sites(it, 25.0);
            }),
            Shortage::Terminals { period, quantity: 5.0 },
        ),
        (
            stop(|_, it, _| it.service.push(level)),
            Shortage::Service { period, level: 0, share: 2.0 / 3.0 },
        ),
        (stop(|_, it, _| limit_sites(it, 19.0)), Shortage::Terms),
    ];
    for (stop, shortage) in cases {
        assert_eq!(stop, Stop::Impossible(shortage));
    }
}

#[test]
fn decimals_that_add_up_to_a_capacity_fit() {
    for sourcing in crate::SOURCINGS {
        let stop = stop(|network, period, _| {
            network.sourcing = sourcing;
            period.demand = vec![0.1, 0.0, 0.2, 0.0, 0.3, 0.0];
            period.terms[0].sizes[0].capacity = 0.6;
            limit_sites(period, 0.3);
        });
        assert_eq!(stop, Stop::Optimal);
    }
}

#[test]
fn an_empty_network_has_an_empty_plan() {
    let stop = stop(|network, period, lanes| {
        (network.customers, network.facilities) = (0, Vec::new());
        (period.demand, period.terms, *lanes) = Default::default();
    });
    assert_eq!(stop, Stop::Optimal);
}

#[test]
fn bad_input_is_an_error() {
    let changes: [fn(&mut Network, &mut Period, &mut Vec<Lane>); 9] = [
        |network, _, _| network.products = 0,
        |network, _, _| network.customers = 4,
        |_, period, _| period.demand[0] = f64::NAN,
        |_, period, _| period.terms[1].sizes.clear(),
        |_, period, _| period.terms[0].status = Status::Open,
        |_, _, lanes| lanes[0].cost = -1.0,
        |_, _, lanes| lanes[0].from = 3,
        |_, _, lanes| lanes[1].to = Node::Facility(0),
        |_, _, lanes| lanes[0].product = Some(2),
    ];
    for network in changes.map(network) {
        assert!(write_mps(&network).is_err());
        assert!(Solver::new(Arc::new(network), settings(1.0)).is_err());
    }
    let stocked = network(|_, period, _| period.terms[1].inventory = 1.0);
    assert!(matches!(write_mps(&stocked), Err(Error::Other(why)) if why.contains("inventory")));
    let settings = Settings { start: vec![3], ..settings(1.0) };
    let sent = std::thread::spawn(|| Solver::new(Arc::new(stocked), settings));
    assert!(sent.join().unwrap().is_err());
}
