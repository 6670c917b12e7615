//! Divides a design into parts that can be searched side by side.

use alloc::vec;
use alloc::vec::Vec;

use catchment_select::Random;

use crate::design::{Solution, Tour};
use crate::network::Network;
use crate::tuning::{MAX_CANDIDATES, MAX_NODES, MIN_PART_GROUPS};

/// A site, as one part may use it.
#[derive(Clone, Copy)]
pub(crate) struct Allotment {
    pub site: usize,
    /// The most throughput from this part.
    pub capacity: f64,
    pub is_open: bool,
    /// Whether it stays open whatever this part does.
    pub is_held: bool,
}

/// Routes and sites. Changes that keep the limits of each region keep those of the problem.
pub(crate) struct Region {
    pub tours: Vec<Tour>,
    pub sites: Vec<Allotment>,
    pub min_terminals: usize,
    pub max_terminals: usize,
}

/// Regions of about `size` stops. If it `locates`, each has whole terminals, and candidates.
pub(crate) fn partition(
    network: &Network,
    solution: &Solution,
    size: usize,
    locates: bool,
    random: &mut Random,
) -> Vec<Region> {
    let groups = solution.tours.chunk_by(|a, b| locates && a.site == b.site).collect();
    let clusters = cluster(network, groups, size, random);
    let mut region_of = vec![0; network.stops.len()];
    let mut listed: Vec<Vec<usize>> = vec![Vec::new(); clusters.len()];
    for (region, tours) in clusters.iter().enumerate() {
        tours.iter().flat_map(|tour| &tour.stops).for_each(|&stop| region_of[stop] = region);
        listed[region].extend(tours.iter().map(|tour| tour.site));
    }

    // A site without routes goes with its nearest stop.
    let mut is_used = vec![false; network.sites.len()];
    solution.tours.iter().for_each(|tour| is_used[tour.site] = true);
    let mut unused: Vec<usize> = (0..is_used.len()).filter(|&site| !is_used[site]).collect();
    random.shuffle(&mut unused);
    let mut candidates = vec![0; clusters.len()];
    for site in unused {
        let region = region_of[network.nearest_stop[site]];
        let is_wanted = solution.open[site] || (locates && candidates[region] < MAX_CANDIDATES);
        if is_wanted && listed[region].len() < MAX_NODES {
            candidates[region] += usize::from(!solution.open[site]);
            listed[region].push(site);
        }
    }
    let mut sharers = vec![0.0; network.sites.len()];
    for sites in &mut listed {
        sites.sort_unstable();
        sites.dedup();
        sites.iter().for_each(|&site| sharers[site] += 1.0);
    }

    let throughputs = solution.throughputs(network);
    let open = solution.open_sites().count();
    let may_open = network.max_terminals.min(network.sites.len()).saturating_sub(open);
    // Any region has a terminal, so a least number of 1 needs no care.
    let may_close = (network.min_terminals > 1).then(|| open - network.min_terminals.min(open));
    let regions = clusters.len();
    let region = |(index, (tours, sites)): (usize, (Vec<Tour>, Vec<usize>))| {
        let allot = |&site: &usize| {
            let stops = tours.iter().filter(|tour| tour.site == site).flat_map(|tour| &tour.stops);
            let own: f64 = stops.map(|&stop| network.stops[stop].throughput).sum();
            let spare = network.max_throughput(site) - throughputs[site];
            let is_held = !locates || network.sites[site].existing;
            let capacity = own + spare / sharers[site];
            Allotment { site, capacity, is_open: solution.open[site], is_held }
        };
        let sites: Vec<Allotment> = sites.iter().map(allot).collect();
        let open = sites.iter().filter(|site| site.is_open).count();
        let share = |count: usize| (count + index) / regions;
        let min_terminals = may_close.map_or(0, |count| open.saturating_sub(share(count)));
        let is_limited = network.max_terminals < network.sites.len();
        let max_terminals = if is_limited { open + share(may_open) } else { sites.len() };
        Region { tours, sites, min_terminals, max_terminals }
    };
    clusters.into_iter().zip(listed).enumerate().map(region).collect()
}

/// Takes the groups nearest to a seed, again and again. Each seed is the farthest group from the
/// one before, so that those left over stay together.
fn cluster(
    network: &Network,
    groups: Vec<&[Tour]>,
    size: usize,
    random: &mut Random,
) -> Vec<Vec<Tour>> {
    struct Group<'a> {
        tours: &'a [Tour],
        /// The stop that stands for it.
        stop: usize,
        distance: f64,
    }
    let mut left: Vec<Group<'_>> = Vec::new();
    for tours in groups {
        let stops = &tours[random.below(tours.len())].stops;
        left.push(Group { tours, stop: stops[random.below(stops.len())], distance: 0.0 });
    }
    random.shuffle(&mut left);
    let mut stops_left = network.stops.len();
    // An even number of regions keeps two threads busy.
    let wanted = if stops_left <= size { 1 } else { 2 * stops_left.div_ceil(2 * size) };
    let mut clusters: Vec<Vec<Tour>> = Vec::new();
    while let Some(seed) = left.first().map(|group| group.stop) {
        for group in &mut left[1..] {
            group.distance = network.leg(seed, group.stop).distance;
        }
        left[0].distance = 0.0;
        left.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let stops_after = stops_left - stops_left / wanted.saturating_sub(clusters.len()).max(1);
        let (mut tours, mut taken) = (Vec::new(), 0);
        while let Some(group) = left.pop_if(|_| stops_left > stops_after || taken < MIN_PART_GROUPS)
        {
            stops_left -= group.tours.iter().map(|tour| tour.stops.len()).sum::<usize>();
            tours.extend_from_slice(group.tours);
            taken += 1;
        }
        clusters.push(tours);
    }
    clusters
}
