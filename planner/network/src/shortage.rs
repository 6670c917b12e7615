//! Proves that there is no plan, in terms that a planner can act on.

use crate::flows::{Graph, ROOT};
use crate::model::{Block, Cover, Model, SLACK};
use crate::network::{Node, Status};
use crate::plan::Shortage;

/// A shortage that needs no flows to see.
pub(crate) fn plain_shortage(model: &Model) -> Option<Shortage> {
    (0..model.blocks.len()).find_map(|period| {
        out_of_reach(&model.blocks[period], period)
            .or_else(|| service(model, period))
            .or_else(|| too_large(&model.blocks[period], period))
            .or_else(|| terminals(model, period))
    })
}

fn out_of_reach(block: &Block, period: usize) -> Option<Shortage> {
    (0..block.products).find_map(|product| {
        let all = (product..block.demand.len()).step_by(block.products);
        let cut_off = all.filter(|&at| block.demand[at] > 0.0 && !block.reached[at]);
        let customers: Vec<u32> = cut_off.map(|at| (at / block.products) as u32).collect();
        (!customers.is_empty()).then_some(Shortage::OutOfReach {
            period,
            product: product as u32,
            customers,
        })
    })
}

fn service(model: &Model, period: usize) -> Option<Shortage> {
    let (block, terms) = (&model.blocks[period], &model.network.periods[period]);
    terms.service.iter().enumerate().find_map(|(level, service)| {
        let cover = Cover::of_customers(&model.network, terms, service);
        let covered = cover.covered(|facility| block.may_open(facility));
        (covered < cover.need).then(|| Shortage::Service {
            period,
            level,
            share: covered / block.total,
        })
    })
}

fn too_large(block: &Block, period: usize) -> Option<Shortage> {
    let (order, &quantity) = block.orders.iter().zip(&block.excess).find(|it| *it.1 > 0.0)?;
    let (customer, quantity) = (order.customer as u32, quantity.min(order.quantity));
    Some(Shortage::TooLarge { period, customer, quantity })
}

fn terminals(model: &Model, period: usize) -> Option<Shortage> {
    let block = &model.blocks[period];
    let (mut quantity, mut sites) = (block.total, Vec::new());
    for facility in (0..block.facilities()).filter(|&it| !block.deliveries_from(it).is_empty()) {
        match block.is_depot[facility] {
            true => quantity -= block.largest_capacity(facility),
            false => sites.push(block.largest_capacity(facility)),
        }
    }
    sites.sort_by(|a, b| b.total_cmp(a));
    let (allowed, others) = sites.split_at_checked(model.network.max_terminals)?;
    quantity -= allowed.iter().sum::<f64>();
    let least = SLACK * block.total;
    let is_for_the_count = quantity > least && quantity - others.iter().sum::<f64>() <= least;
    is_for_the_count.then_some(Shortage::Terminals { period, quantity })
}

/// A shortage that a maximum flow shows, of one product or of all as one.
pub(crate) fn capacity_shortage(model: &Model, work: &mut u64) -> Option<Shortage> {
    let products = model.network.products;
    let mut periods = model.blocks.iter().enumerate();
    periods.find_map(|(period, block)| {
        let mut choices = (0..products as u32).map(Some).chain((products > 1).then_some(None));
        choices.find_map(|product| {
            let (quantity, full) = minimum_cut(block, product, work)?;
            Some(Shortage::Capacity { period, product, full, quantity })
        })
    })
}

/// The demand that no flow serves, and the facilities that are full, if that is any.
fn minimum_cut(block: &Block, product: Option<u32>, work: &mut u64) -> Option<(f64, Vec<u32>)> {
    let facilities = block.facilities();
    if block.terms[facilities - 1].status == Status::Open {
        return None;
    }
    let products = product.map_or(0..block.products, |it| it as usize..it as usize + 1);
    let per_quantity = libm::ldexp(1.0, 51 - libm::frexp(block.total).1);
    let units = |quantity: f64| (quantity.min(block.total) * per_quantity).ceil() as i64;
    let (arriving, leaving) = (|it: usize| 1 + it, |it: usize| 1 + facilities + it);
    let mut graph = Graph { demand: vec![0; 1 + 2 * facilities], edges: Vec::new() };
    let demands = block.demand.chunks(block.products).map(|it| it[products.clone()].iter().sum());
    graph.demand.extend(demands.map(units));
    for facility in 0..facilities {
        let own: f64 =
            block.product_capacity[block.products_of(facility)][products.clone()].iter().sum();
        let capacity =
            f64::from(block.may_open(facility)) * own.min(block.largest_capacity(facility));
        let from = if block.needs_supply[facility] { arriving(facility) } else { ROOT };
        graph.add(from, leaving(facility), 0, units(capacity));
    }
    for lane in
        block.lanes.iter().filter(|it| it.product.zip(product).is_none_or(|it| it.0 == it.1))
    {
        let to = match lane.to {
            Node::Facility(site) => arriving(site as usize),
            Node::Customer(customer) => 1 + 2 * facilities + customer as usize,
        };
        graph.add(leaving(lane.from as usize), to, 0, units(lane.capacity));
    }
    let real = graph.edges.len();
    let potentials = graph.solve(work);
    let quantity =
        graph.edges[real..].iter().map(|edge| edge.flow).sum::<i64>() as f64 / per_quantity;
    let is_full = |&facility: &u32| {
        let edge = &graph.edges[facility as usize];
        edge.capacity > 0
            && edge.flow == edge.capacity
            && potentials[edge.from as usize] < potentials[edge.to as usize]
    };
    (quantity > SLACK * block.total)
        .then(|| (quantity, (0..facilities as u32).filter(is_full).collect()))
}
