//! Distances or times along roads.

use std::sync::{Arc, OnceLock};

use catchment_geo::roads::{Heading, Origin, Pair, Target};
use catchment_select::{Distances, Near};

use crate::on_roads::OnRoads;
use crate::solution::Terminal;

/// A table of every pair is held up to this size, 400 MB. With up to `FEW_SITES` it always is, since
/// a search from each customer would then cross most of the network.
const MOST_PAIRS: usize = 50_000_000;
const FEW_SITES: usize = 100;
/// It is filled by so many pairs at a time.
const BATCH_PAIRS: usize = 2_000_000;
/// The work of settling a node and of copying a pair, in the engine's unit of about a nanosecond.
const NODE_WORK: u64 = 60;
const PAIR_WORK: u64 = 4;

/// Sites and customers as nodes.
pub(crate) struct Ends {
    pub roads: Arc<OnRoads>,
    pub sites: Vec<u32>,
    pub customers: Vec<u32>,
}

impl Ends {
    /// `customers` are indexes into the problem's.
    pub fn of(roads: &Arc<OnRoads>, sites: &[Terminal], customers: &[u32]) -> Self {
        let customers = customers.iter().map(|&at| roads.customers[at as usize].node).collect();
        Self { roads: Arc::clone(roads), sites: roads.nodes_of(sites), customers }
    }

    /// Every pair that has a route.
    pub fn complete(self) -> Arc<dyn Distances> {
        let (sites, customers) = (self.sites.len(), self.customers.len());
        if sites > FEW_SITES && sites.saturating_mul(customers) > MOST_PAIRS {
            return Arc::new(Searched::new(self));
        }
        Arc::new(Whole { ends: self, values: OnceLock::new() })
    }

    /// A row for each customer: from the hierarchy, or by a search from each of the smaller side.
    fn table(&self) -> Vec<f64> {
        let (sites, customers) = (self.sites.len(), self.customers.len());
        let mut values = vec![f64::INFINITY; sites * customers];
        let (graph, batch) = (&self.roads.graph, (BATCH_PAIRS / sites.max(customers)).max(8));
        if graph.contracts_for(sites.min(customers)) {
            let table = graph.table(&self.customers, sites);
            for (site, row) in self.sites.chunks(batch).flat_map(|it| table.rows(it)).enumerate() {
                for (customer, drive) in row.into_iter().enumerate() {
                    values[customer * sites + site] =
                        drive.map_or(f64::INFINITY, |totals| totals[graph.measure() as usize]);
                }
            }
            return values;
        }
        let (origins, targets) = (self.origins(|_| 0.0), self.targets(|_| f64::INFINITY));
        let [across, down] = if sites <= customers { [batch, customers] } else { [sites, batch] };
        for (left, origins) in (0..).step_by(across).zip(origins.chunks(across)) {
            for (top, targets) in (0..).step_by(down).zip(targets.chunks(down)) {
                for Pair { origin, target, cost } in graph.pairs(origins, targets) {
                    values[(top + target as usize) * sites + left + origin as usize] = cost;
                }
            }
        }
        values
    }

    /// For each customer, its nearest site and each that costs no more, where a site's surcharge is
    /// worth `head_starts` of distance.
    pub fn serving(self, head_starts: &[f64]) -> Arc<dyn Distances> {
        let (forest, graph) = (self.roads.graph.forest(&self.sites), &self.roads.graph);
        let radius = |customer: usize| {
            let node = self.customers[customer];
            forest
                .source(node)
                .map_or(0.0, |it| forest.costs[node as usize] + head_starts[it as usize])
        };
        // The sum is rounded once and the parts apart, so the radius is given a little more.
        let targets = self.targets(|customer| radius(customer) + 2.0 * graph.resolution());
        drop(forest);
        let pairs = graph.pairs(&self.origins(|site| head_starts[site]), &targets);
        Arc::new(Listed::new(self, pairs))
    }

    /// The pairs within each customer's radius.
    pub fn within(self, radii: &[f64]) -> Listed {
        let pairs = self.roads.graph.pairs(&self.origins(|_| 0.0), &self.targets(|at| radii[at]));
        Listed::new(self, pairs)
    }

    fn origins(&self, head_start: impl Fn(usize) -> f64) -> Vec<Origin> {
        let origin = |(site, &node): (usize, &u32)| Origin { node, head_start: head_start(site) };
        self.sites.iter().enumerate().map(origin).collect()
    }

    fn targets(&self, radius: impl Fn(usize) -> f64) -> Vec<Target> {
        let target = |(customer, &node): (usize, &u32)| Target { node, radius: radius(customer) };
        self.customers.iter().enumerate().map(target).collect()
    }
}

/// Every pair, all found when the first is asked for.
struct Whole {
    ends: Ends,
    values: OnceLock<Vec<f64>>,
}

impl Distances for Whole {
    fn customers(&self) -> usize {
        self.ends.customers.len()
    }

    fn sites(&self) -> usize {
        self.ends.sites.len()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        self.values.get_or_init(|| self.ends.table())[customer * self.sites() + site]
    }
}

/// Some of the pairs, which are all that a search is shown. Any other is found when it is asked for.
pub(crate) struct Listed {
    ends: Ends,
    by_customer: Vec<Vec<Near>>,
    by_site: OnceLock<Vec<Vec<Near>>>,
    columns: Vec<OnceLock<Vec<f64>>>,
}

impl Listed {
    fn new(ends: Ends, pairs: Vec<Pair>) -> Self {
        let mut counts = vec![0; ends.customers.len()];
        pairs.iter().for_each(|pair| counts[pair.target as usize] += 1);
        let mut by_customer: Vec<Vec<Near>> = counts.into_iter().map(Vec::with_capacity).collect();
        for Pair { origin, target, cost } in pairs {
            by_customer[target as usize].push(Near { index: origin, distance: cost });
        }
        let columns = vec![OnceLock::new(); ends.sites.len()];
        Self { ends, by_customer, by_site: OnceLock::new(), columns }
    }

    pub fn pairs(&self) -> usize {
        self.by_customer.iter().map(Vec::len).sum()
    }
}

impl Distances for Listed {
    fn customers(&self) -> usize {
        self.ends.customers.len()
    }

    fn sites(&self) -> usize {
        self.ends.sites.len()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        let column = || {
            let costs = self.ends.roads.graph.costs_from(&[self.ends.sites[site]]);
            self.ends.customers.iter().map(|&node| costs[node as usize]).collect()
        };
        match self.by_customer[customer].iter().find(|near| near.index as usize == site) {
            Some(near) => near.distance,
            None => self.columns[site].get_or_init(column)[customer],
        }
    }

    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        let (row, all) = (&self.by_customer[customer], among.len() == self.sites());
        let is_among = |near: &&Near| all || among.binary_search(&near.index).is_ok();
        found.extend(row.iter().filter(|near| near.distance <= radius).filter(is_among));
        if found.len() > count {
            found.select_nth_unstable_by_key(count, |near| (near.distance.to_bits(), near.index));
            found.truncate(count);
        }
        PAIR_WORK * row.len() as u64
    }

    fn customers_near(&self, site: usize, radius: f64, found: &mut Vec<Near>) -> u64 {
        let by_site = self.by_site.get_or_init(|| {
            let mut by_site = vec![Vec::new(); self.sites()];
            for (index, row) in (0..).zip(&self.by_customer) {
                row.iter()
                    .for_each(|near| by_site[near.index as usize].push(Near { index, ..*near }));
            }
            by_site
        });
        found.extend(by_site[site].iter().filter(|near| near.distance <= radius));
        PAIR_WORK * by_site[site].len() as u64
    }
}

/// Every pair, each found by a truncated search when it is asked for.
struct Searched {
    ends: Ends,
    /// The sites and the customers, each after its node, in order.
    at: [Vec<(u32, u32)>; 2],
}

impl Searched {
    fn new(ends: Ends) -> Self {
        let at = [&ends.sites, &ends.customers].map(|nodes| {
            let mut at: Vec<(u32, u32)> = nodes.iter().copied().zip(0..).collect();
            at.sort_unstable();
            at
        });
        Self { ends, at }
    }

    fn on(&self, side: usize, node: u32, distance: f64) -> impl Iterator<Item = Near> {
        let later = &self.at[side][self.at[side].partition_point(|it| it.0 < node)..];
        later
            .iter()
            .take_while(move |it| it.0 == node)
            .map(move |it| Near { index: it.1, distance })
    }
}

impl Distances for Searched {
    fn customers(&self) -> usize {
        self.ends.customers.len()
    }

    fn sites(&self) -> usize {
        self.ends.sites.len()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        let mut found = Vec::new();
        self.sites_near(customer, &[site as u32], 1, f64::INFINITY, &mut found);
        found.first().map_or(f64::INFINITY, |near| near.distance)
    }

    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        let mut visit = |node, cost| {
            found
                .extend(self.on(0, node, cost).filter(|it| among.binary_search(&it.index).is_ok()));
            found.truncate(count);
            found.len() < count.min(among.len())
        };
        let from = self.ends.customers[customer];
        NODE_WORK * self.ends.roads.graph.around(Heading::To, from, radius, &mut visit) as u64
    }

    fn customers_near(&self, site: usize, radius: f64, found: &mut Vec<Near>) -> u64 {
        let mut visit = |node, cost| {
            found.extend(self.on(1, node, cost));
            found.len() < self.customers()
        };
        let from = self.ends.sites[site];
        NODE_WORK * self.ends.roads.graph.around(Heading::From, from, radius, &mut visit) as u64
    }
}
