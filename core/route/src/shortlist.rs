//! The choices of a part's sites that the estimate finds cheapest.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use catchment_select::Random;

use crate::anneal::Entrant;
use crate::network::Network;
use crate::part::{FORBIDDEN, Part};
use crate::tuning::*;

struct Choice {
    sites: Vec<usize>,
    estimate: f64,
}

pub(crate) struct Shortlist {
    /// For each site and node.
    estimates: Vec<f32>,
    /// Their sum with each node at its best site.
    floor: f64,
    demand: f64,
    /// The sites that are open now.
    present: Vec<usize>,
    /// The best others, cheapest first.
    choices: Vec<Choice>,
    length: usize,
    /// Whether choices are made from other choices, or only from the present one.
    explores: bool,
    seen: BTreeSet<u64>,
    random: Random,
    pub work: u64,
}

impl Shortlist {
    pub fn new(
        network: &Network,
        part: &Part,
        length: usize,
        explores: bool,
        random: Random,
    ) -> Self {
        let mut estimates = Vec::with_capacity(part.sites() * part.nodes.len());
        for site in part.region.sites.iter().map(|allotment| allotment.site) {
            let unit_cost = network.sites[site].unit_cost;
            for node in &part.nodes {
                let routes: f64 = node.stops.iter().map(|&stop| network.estimate(site, stop)).sum();
                let cost = (routes + unit_cost * node.throughput) / part.unit;
                estimates.push((cost as f32).min(FORBIDDEN));
            }
        }
        let present: Vec<_> =
            (0..part.sites()).filter(|&site| part.region.sites[site].is_open).collect();
        let seen = BTreeSet::from([hash(&present)]);
        let nodes = part.nodes.len();
        let least = |node: usize| {
            estimates[node..].iter().step_by(nodes).copied().fold(FORBIDDEN, f32::min)
        };
        let floor = (0..nodes).map(|node| f64::from(least(node))).sum();
        let demand = part.nodes.iter().map(|node| node.throughput).sum();
        Self {
            estimates,
            floor,
            demand,
            present,
            choices: Vec::new(),
            length,
            explores,
            seen,
            random,
            work: 0,
        }
    }

    /// Tries choices until its work reaches `end`.
    pub fn advance(&mut self, part: &Part, end: u64) {
        while self.work < end {
            self.work += CHOICE_WORK;
            let Some(sites) = self.vary(part) else { continue };
            let worst = self.choices.get(self.length - 1);
            let cutoff = worst.map_or(f64::from(FORBIDDEN) / 2.0, |choice| choice.estimate);
            let fixed: f64 = sites.iter().map(|&site| part.fixed_costs[site]).sum();
            if fixed + self.floor >= cutoff || !self.seen.insert(hash(&sites)) {
                continue;
            }
            let estimate = self.assign(part, &sites, cutoff).0;
            if estimate < cutoff {
                let rank = self.choices.partition_point(|choice| choice.estimate <= estimate);
                self.choices.insert(rank, Choice { sites, estimate });
                self.choices.truncate(self.length);
            }
        }
    }

    /// Opens, closes or swaps sites of a listed choice, and restores its capacity with others.
    fn vary(&mut self, part: &Part) -> Option<Vec<usize>> {
        let (region, random) = (&part.region, &mut self.random);
        // Cheaper choices are likelier.
        let among = 1 + random.below(self.choices.len() + 1);
        let parent =
            self.choices.get(random.below(among)).filter(|_| self.explores && !random.one_in(8));
        let mut sites = parent.map_or(&self.present, |choice| &choice.sites).clone();
        let spare = |sites: &[usize]| {
            sites.iter().map(|&site| region.sites[site].capacity).sum::<f64>() - self.demand
        };
        let changes = [(1, 0), (0, 1), (1, 1), (1, 1), (2, 0), (0, 2), (2, 1), (2, 2)];
        let (closed, opened) = changes[random.below(if self.explores { 8 } else { 4 })];
        for _ in 0..closed {
            let site = random.pick(&sites)?;
            sites.retain(|&other| other != site || region.sites[site].is_held);
        }
        let mut kept = sites.len();
        for _ in 0..REPAIR_ATTEMPTS {
            if sites.len() >= kept + opened && spare(&sites) >= 0.0 {
                break;
            }
            let site = random.below(part.sites());
            if !sites.contains(&site) {
                sites.push(site);
            }
        }
        // In half the cases, older sites close while the others can hold the demand.
        if self.explores && random.one_in(2) {
            random.shuffle(&mut sites[..kept]);
            let mut room = spare(&sites);
            while kept > 0 && room.is_finite() {
                kept -= 1;
                let allotment = &region.sites[sites[kept]];
                if !allotment.is_held && allotment.capacity <= room {
                    room -= allotment.capacity;
                    sites.swap_remove(kept);
                }
            }
        }
        sites.sort_unstable();
        let counts = region.min_terminals.max(1)..=region.max_terminals;
        (counts.contains(&sites.len()) && spare(&sites) >= 0.0).then_some(sites)
    }

    /// The estimate of a choice and each node's site. Capacities are priced by dual ascent on the
    /// transportation problem, which ends early if the estimate reaches `cutoff`.
    fn assign(&mut self, part: &Part, sites: &[usize], cutoff: f64) -> (f64, Vec<usize>) {
        let nodes = &part.nodes;
        let mut prices = vec![0.0; part.sites()];
        let mut serving = vec![0; nodes.len()];
        let mut estimate = f64::NEG_INFINITY;
        for _ in 0..PRICE_PASSES {
            let mut least = vec![[f64::INFINITY; 2]; nodes.len()];
            let mut value = 0.0;
            for &site in sites {
                let estimates = &self.estimates[site * nodes.len()..][..nodes.len()];
                for (node, [first, second]) in least.iter_mut().enumerate() {
                    let cost = f64::from(estimates[node]) + prices[site] * nodes[node].throughput;
                    if cost < *first {
                        (*first, *second, serving[node]) = (cost, *first, site);
                    } else if cost < *second {
                        *second = cost;
                    }
                }
                value += part.fixed_costs[site];
                if prices[site] > 0.0 {
                    value -= prices[site] * part.region.sites[site].capacity;
                }
            }
            self.work += PAIR_WORK * ((sites.len() + 1) * nodes.len()) as u64;
            estimate = estimate.max(value + least.iter().map(|costs| costs[0]).sum::<f64>());
            if estimate >= cutoff || !self.raise(part, &serving, &least, &mut prices) {
                break;
            }
        }
        (estimate, serving)
    }

    /// Raises the price of each overfull site until its excess would leave. Returns whether any rose.
    fn raise(
        &mut self,
        part: &Part,
        serving: &[usize],
        least: &[[f64; 2]],
        prices: &mut [f64],
    ) -> bool {
        let throughput = |node: usize| part.nodes[node].throughput;
        let mut room: Vec<f64> = part.region.sites.iter().map(|site| site.capacity).collect();
        serving.iter().enumerate().for_each(|(node, &site)| room[site] -= throughput(node));
        let may_leave = |&node: &usize| room[serving[node]] < 0.0 && throughput(node) > 0.0;
        let regret = |node: usize| ((least[node][1] - least[node][0]) / throughput(node), node);
        let mut regrets: Vec<_> = (0..serving.len()).filter(may_leave).map(regret).collect();
        regrets.sort_unstable_by_key(|&(regret, node)| (regret.to_bits(), node));
        self.work += REGRET_WORK * regrets.len() as u64;
        for &(regret, node) in &regrets {
            let site = serving[node];
            if room[site] < 0.0 {
                room[site] += throughput(node);
                prices[site] += if room[site] >= 0.0 { regret } else { 0.0 };
            }
        }
        !regrets.is_empty()
    }

    /// A start for each choice near the best. It carries over each route that has most of its nodes
    /// at the site which the estimate gives them.
    pub fn entrants(mut self, part: &Part) -> Vec<Entrant> {
        let present = core::mem::take(&mut self.present);
        let choices = core::mem::take(&mut self.choices);
        let estimate = self.assign(part, &present, f64::INFINITY).0;
        let least = choices.first().map_or(estimate, |choice| choice.estimate.min(estimate));
        let cutoff = least + ESTIMATE_MARGIN * (part.nodes.len() + MARGIN_NODES) as f64;
        let mut entrants = Vec::new();
        for Choice { sites, .. } in choices.iter().filter(|choice| choice.estimate <= cutoff) {
            let serving = self.assign(part, sites, f64::INFINITY).1;
            let chosen = (0..part.sites()).map(|site| sites.contains(&site)).collect();
            let mut entrant = Entrant { chosen, tours: Vec::new(), unrouted: Vec::new() };
            for tour in &part.tours {
                let staying = tour.stops.iter().filter(|&&node| serving[node] == tour.site).count();
                if 2 * staying > tour.stops.len() {
                    entrant.tours.push(tour.clone());
                } else {
                    entrant.unrouted.extend(tour.stops.iter().map(|&node| (node, serving[node])));
                }
            }
            entrants.push(entrant);
        }
        entrants
    }
}

/// FNV-1a, a site at a time.
fn hash(sites: &[usize]) -> u64 {
    let add = |hash: u64, &site: &usize| (hash ^ site as u64).wrapping_mul(0x0100_0000_01b3);
    sites.iter().fold(0xcbf2_9ce4_8422_2325, add)
}
