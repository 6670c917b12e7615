//! Split flows where products share no limit: a minimum-cost flow for each.

use super::routing::{DUST, Open, Routing};
use super::simplex::{Graph, ROOT};

/// `slopes` are the facilities' unit costs. The search starts from other flows and their prices.
pub(super) fn solve(
    open: Open,
    slopes: &[f64],
    prices: Vec<f64>,
    start: &Routing,
    work: &mut u64,
) -> Routing {
    let block = open.block;
    let mut shares = start.deliveries.clone();
    shares.retain(|it| open.open[block.deliveries[it.0 as usize].from as usize]);
    let mut missing = vec![1.0; block.orders.len()];
    shares.iter().for_each(|it| missing[block.order_of(it.0)] -= it.1);
    let cheapest = block.cheapest_deliveries(&prices, open.open, |it| missing[it] > DUST, work);
    shares.extend(cheapest.into_iter().map(|at| (at, missing[block.order_of(at)])));
    let longest = 4.0 * open.facilities().count() as f64 + 4.0;
    let dearest = block.dearest + slopes.iter().copied().fold(0.0, f64::max);
    let mut transport = Transport {
        open,
        slopes,
        per_cost: Graph::PENALTY as f64 / (longest * dearest),
        per_quantity: libm::ldexp(1.0, 51 - libm::frexp(block.total).1),
        routing: Routing { prices, ..Routing::default() },
    };
    for product in 0..block.products {
        transport.solve_product(product, &shares, &start.supplies, work);
    }
    *work += 60 * block.orders.len() as u64;
    transport.routing.checked(open)
}

struct Transport<'a> {
    open: Open<'a>,
    slopes: &'a [f64],
    /// Whole units for one of cost, and for one of quantity.
    per_cost: f64,
    per_quantity: f64,
    routing: Routing,
}

impl Transport<'_> {
    fn units(&self, quantity: f64) -> i64 {
        (quantity * self.per_quantity + 0.5) as i64
    }

    fn solve_product(
        &mut self,
        product: usize,
        shares: &[(u32, f64)],
        supplies: &[(u32, f64)],
        work: &mut u64,
    ) {
        let (open, block) = (self.open, self.open.block);
        let cost = |rate: f64| (rate * self.per_cost) as i64;
        let mut graph = Graph { demand: vec![0], edges: Vec::new() };
        let size = |it| block.deliveries_of(it, product).len() + open.open.len() / 4;
        graph.edges.reserve(open.facilities().map(size).sum::<usize>() + block.orders.len());
        // A facility is an edge, from where goods arrive to where they leave.
        let mut through = vec![None; block.facilities()];
        for facility in open.facilities() {
            let leaving = graph.demand.len();
            let arriving = if block.needs_supply[facility] { leaving + 1 } else { ROOT };
            graph.demand.resize(leaving.max(arriving) + 1, 0);
            let capacity = open.size(facility).capacity;
            let capacity =
                capacity.min(block.product_capacity[facility * block.products + product]);
            let edge =
                graph.add(arriving, leaving, cost(self.slopes[facility]), self.units(capacity));
            through[facility] = Some((edge, arriving, leaving));
        }
        let mut nodes = vec![ROOT; block.orders.len()];
        for (node, order) in
            nodes.iter_mut().zip(&block.orders).filter(|it| it.1.parts[0].0 == product)
        {
            *node = graph.demand.len();
            graph.demand.push(self.units(order.quantity).max(1));
        }
        let listed = || through.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)));
        let mut first_edges = vec![0; block.facilities()];
        let mut supply_edges = Vec::new();
        for (facility, (_, _, leaving)) in listed() {
            first_edges[facility] = graph.edges.len();
            for delivery in &block.deliveries[block.deliveries_of(facility, product)] {
                graph.add(
                    leaving,
                    nodes[delivery.order as usize],
                    cost(delivery.rate),
                    Graph::UNLIMITED,
                );
            }
            for at in block.supplies_from(facility) {
                let supply = &block.supplies[at];
                if let (true, Some(to)) =
                    (supply.product as usize == product, through[supply.to as usize])
                {
                    supply_edges.push((
                        at as u32,
                        graph.add(leaving, to.1, cost(supply.rate), Graph::UNLIMITED),
                    ));
                }
            }
        }

        let send = |graph: &mut Graph, from: u32, edge: usize, amount: i64| {
            graph.edges[edge].flow += amount;
            if let Some((edge, ..)) = through[from as usize] {
                let edge = &mut graph.edges[edge];
                edge.flow = (edge.flow + amount).min(edge.capacity);
            }
        };
        for &(at, share) in shares {
            let (at, delivery) = (at as usize, &block.deliveries[at as usize]);
            let range = block.deliveries_of(delivery.from as usize, product);
            if range.contains(&at) {
                let amount = (share * graph.demand[nodes[delivery.order as usize]] as f64).round();
                let edge = first_edges[delivery.from as usize] + at - range.start;
                send(&mut graph, delivery.from, edge, amount as i64);
            }
        }
        for &(at, quantity) in supplies {
            if let Ok(found) = supply_edges.binary_search_by_key(&at, |it| it.0) {
                let from = block.supplies[at as usize].from;
                send(&mut graph, from, supply_edges[found].1, self.units(quantity));
            }
        }

        let potentials = graph.solve(work);
        for (facility, (edge, arriving, leaving)) in listed() {
            let edge = &graph.edges[edge];
            let rent = (potentials[leaving] - potentials[arriving] - edge.cost).max(0);
            let price = self.slopes[facility] + rent as f64 / self.per_cost;
            self.routing.prices[facility * block.products + product] = price;
            for (at, edge) in
                block.deliveries_of(facility, product).zip(&graph.edges[first_edges[facility]..])
            {
                if edge.flow > 0 {
                    let share = edge.flow as f64 / graph.demand[edge.to as usize] as f64;
                    self.routing.deliveries.extend((share > DUST).then_some((at as u32, share)));
                }
            }
        }
        for (at, edge) in supply_edges {
            let quantity = graph.edges[edge].flow as f64 / self.per_quantity;
            self.routing
                .supplies
                .extend((quantity > 1e-14 * block.total).then_some((at, quantity)));
        }
    }
}
