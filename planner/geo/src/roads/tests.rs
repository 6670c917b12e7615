use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use super::*;
use crate::Position;

const PLANE: Surface = Surface::Plane { metres: Some(1000.0) };
const STREET: Traffic = Traffic::new(Kind::Street, 60.0, false);
const ONE_WAY: Traffic = Traffic::new(Kind::Street, 60.0, true);

fn network(surface: Surface, lines: &[(&[Position], Traffic)]) -> Network {
    let grid = Grid::around(surface, lines.iter().flat_map(|line| line.0).copied());
    let mut network = Network::new(grid);
    for (line, traffic) in lines {
        network.push(line.iter().map(|&at| grid.point(at)), *traffic);
    }
    network.joined_at_vertices()
}

fn graph(network: &Network, places: &[Position], measure: Measure) -> (Graph, Vec<Stop>) {
    Graph::new(&Arc::new(network.clone()), places, measure, 1.0).unwrap()
}

/// The distance and minutes from the first place to the second.
fn route(network: &Network, places: [Position; 2], measure: Measure) -> Option<[f64; 2]> {
    let (graph, stops) = graph(network, &places, measure);
    graph.table(&[stops[1].node], 1).rows(&[stops[0].node])[0][0]
}

fn distance(network: &Network, from: Position, to: Position) -> Option<f64> {
    route(network, [from, to], Measure::Distance).map(|totals| totals[0])
}

fn below(random: &mut XorShiftRng, end: usize) -> usize {
    random.next_u32() as usize % end
}

/// Bent roads between random points of a small lattice, a third of them one-way under most seeds.
fn seeded(seed: u64) -> (XorShiftRng, Network, Vec<Position>) {
    let mut random = XorShiftRng::seed_from_u64(seed);
    let mut network = Network::new(Grid::around(PLANE, [[0.0; 2], [12.0; 2]].into_iter()));
    for _ in 0..20 + below(&mut random, 50) {
        let line: Vec<Point> = (0..2 + below(&mut random, 3))
            .map(|_| network.grid().point([0; 2].map(|_| below(&mut random, 12) as f64)))
            .collect();
        let (speed, one_way) =
            (10.0 + below(&mut random, 90) as f32, below(&mut random, 3) == 0 && seed % 7 != 6);
        network.push(line, Traffic::new(Kind::Street, speed, one_way));
    }
    let places = (0..25).map(|_| [0; 2].map(|_| below(&mut random, 1200) as f64 / 100.0)).collect();
    (random, network.joined_at_vertices(), places)
}

/// The same roads with waits, speeds by direction and restrictions. Some seeds have local roads.
fn with_turns(random: &mut XorShiftRng, mut network: Network, seed: u64) -> Network {
    network.traffic.change(|_, traffic| {
        traffic.waits = [0; 2].map(|_| below(random, 90) as u8);
        traffic.speeds[1] = 10.0 + below(random, 90) as f32;
        if seed.is_multiple_of(3) && below(random, 8) == 0 {
            traffic.access[0] = Access::Local;
        }
    });
    let (tails, mut restrictions) = (network.junctions().1.into_flattened(), Vec::new());
    for _ in 0..if seed.is_multiple_of(5) { 0 } else { 60 } {
        let mut links = vec![below(random, tails.len()) as Link];
        for _ in 0..1 + below(random, 3) {
            let head = tails[links[links.len() - 1] as usize ^ 1];
            let exits: Vec<Link> =
                (0..).zip(&tails).filter(|it| *it.1 == head).map(|it| it.0).collect();
            links.push(exits[below(random, exits.len())]);
        }
        restrictions.push(Restriction { links, only: below(random, 4) == 0 });
    }
    network.with_turns(restrictions, 20.0).unwrap()
}

/// The least cost to each node of a graph with no cuts, by a search on the last three links of a route.
fn by_last_links(graph: &Graph, source: u32) -> Vec<f64> {
    let (network, tails) = (&graph.pieces.whole, graph.joined().as_flattened());
    let access = |link: Link| network.traffic[link as usize / 2].access[link as usize % 2];
    let (mut least, mut seen) = (vec![f64::INFINITY; graph.nodes()], BTreeSet::new());
    let mut open = BTreeSet::from([(0, Vec::new(), false, source)]);
    while let Some((cost, route, has_entered, node)) = open.pop_first() {
        if !seen.insert((route.clone(), has_entered)) {
            continue;
        }
        least[node as usize] = least[node as usize].min(graph.value(cost));
        let is_exit = |&link: &Link| tails[link as usize] == node && access(link) != Access::Closed;
        let exits: Vec<Link> = (0..tails.len() as Link).filter(is_exit).collect();
        let mut only: BTreeMap<&[Link], Vec<Link>> = BTreeMap::new();
        let mut forbidden = Vec::new();
        for restriction in &network.restrictions {
            let (&to, from) = restriction.links.split_last().unwrap();
            if route.ends_with(from) {
                if restriction.only { only.entry(from).or_default() } else { &mut forbidden }
                    .push(to);
            }
        }
        let permits =
            |it: &Link| !forbidden.contains(it) && only.values().all(|to| to.contains(it));
        let last = route.last().copied();
        let others = || exits.iter().filter(|&&exit| Some(exit ^ 1) != last);
        let goes_on = others().any(|it| access(it ^ 1) != Access::Closed) && others().any(permits);
        for &next in exits.iter().filter(|it| permits(it)) {
            let is_local = access(next) == Access::Local;
            if goes_on && last == Some(next ^ 1) || has_entered && !is_local {
                continue;
            }
            let enters =
                has_entered || is_local && last.is_some_and(|it| access(it) == Access::Open);
            let step = graph.costs.of(&graph.pieces, graph.measure() as usize, last, next);
            let route = [&route[route.len().saturating_sub(2)..], &[next]].concat();
            open.insert((cost + u64::from(step), route, enters, tails[next as usize ^ 1]));
        }
    }
    least
}

#[test]
fn turns_are_obeyed_wherever_the_roads_are_cut() {
    for seed in 0..30 {
        let (mut random, network, places) = seeded(seed);
        let network = with_turns(&mut random, network, seed);
        let measure = [Measure::Distance, Measure::Time][seed as usize % 2];
        let (whole, cut) = (graph(&network, &[], measure).0, graph(&network, &places, measure).0);
        let junctions: Vec<_> =
            (0..whole.nodes() as u32).map(|node| whole.position(node)).collect();
        let same = cut.nodes_near(&junctions);
        for source in (0..whole.nodes()).step_by(9) {
            let found = cut.costs_from(&[same[source]]);
            for (&node, cost) in same.iter().zip(by_last_links(&whole, source as u32)) {
                let found = found[node as usize];
                assert!(close(found, cost), "seed {seed}: {found} for {cost}");
            }
        }
    }
}

#[test]
fn local_roads_cut_off_no_place() {
    for seed in (0..60).step_by(15) {
        let (mut random, network, _) = seeded(seed);
        let open = graph(&network, &[], Measure::Distance).0;
        let local = with_turns(&mut random, network, seed).with_enclaves_local();
        let local = graph(&local, &[], Measure::Distance).0;
        for source in 0..open.nodes() as u32 {
            let reached =
                |graph: &Graph| graph.costs_from(&[source]).into_iter().map(f64::is_finite);
            assert!(reached(&open).eq(reached(&local)), "seed {seed}");
        }
    }
}

#[test]
fn a_turn_takes_time_by_its_angle() {
    let lines: [&[Position]; 2] =
        [&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [2.0, 1.0]], &[[1.0, 0.0], [1.0, 1.0]]];
    let mut roads = network(PLANE, &lines.map(|line| (line, STREET)));
    roads.traffic.change(|road, traffic| traffic.waits[0] = if road == 0 { 30 } else { 0 });
    let roads = roads.with_turns(Vec::new(), 6.0).unwrap();
    for measure in [Measure::Distance, Measure::Time] {
        assert_eq!(route(&roads, [[0.0, 0.0], [1.0, 1.0]], measure), Some([2.0, 2.6]));
        assert_eq!(route(&roads, [[1.0, 1.0], [0.0, 0.0]], measure), Some([2.0, 2.1]));
        assert_eq!(route(&roads, [[2.0, 1.0], [0.0, 0.0]], measure), Some([3.0, 3.0]));
    }
}

/// Dijkstra's search as the textbooks have it, with no queue and no rounding.
fn plain(graph: &Graph, measure: Measure, source: u32) -> Vec<f64> {
    let (mut costs, mut open): (_, Vec<_>) =
        (vec![f64::INFINITY; graph.nodes()], (0..graph.nodes()).collect());
    costs[source as usize] = 0.0;
    while let Some(at) = (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]]))
    {
        let node = open.swap_remove(at);
        for (road, ends) in graph.joined().iter().enumerate() {
            let [a, b] = ends.map(|end| end as usize);
            let Traffic { speeds, access, .. } = graph.traffic(road);
            let per_km = [1.0, 60.0 / f64::from(speeds[0])][measure as usize];
            for ((from, to), access) in [(a, b), (b, a)].into_iter().zip(access) {
                if from == node && access == Access::Open {
                    costs[to] = costs[to].min(costs[node] + graph.pieces.length(road) * per_km);
                }
            }
        }
    }
    costs
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-4
}

#[test]
fn every_search_agrees_with_a_plain_dijkstra() {
    for seed in 0..80 {
        let (mut random, mut network, places) = seeded(seed);
        if seed >= 40 {
            network = with_turns(&mut random, network, seed);
        }
        let measure = [Measure::Distance, Measure::Time][seed as usize % 2];
        let (graph, stops) = graph(&network, &places, measure);
        let nodes: Vec<u32> = stops.iter().map(|stop| stop.node).collect();
        let (sites, customers) = nodes.split_at(3 + below(&mut random, 19));
        let row = |at| if seed < 40 { plain(&graph, measure, at) } else { graph.costs_from(&[at]) };
        let all: Vec<_> = (0..graph.nodes() as u32).map(row).collect();
        let cost = |from: u32, to: u32| all[from as usize][to as usize];

        let [searched, contracted] = [1, 1000].map(|rows| graph.table(customers, rows).rows(sites));
        for (&site, (searched, contracted)) in sites.iter().zip(searched.iter().zip(contracted)) {
            for (&node, (searched, contracted)) in
                customers.iter().zip(searched.iter().zip(contracted))
            {
                let found = contracted.map_or(f64::INFINITY, |totals| totals[measure as usize]);
                assert!(close(found, cost(site, node)), "seed {seed}");
                assert_eq!(*searched, contracted, "seed {seed}");
            }
        }

        for heading in [Heading::From, Heading::To] {
            let away =
                |it| if heading == Heading::From { cost(sites[0], it) } else { cost(it, sites[0]) };
            let mut last = 0.0;
            let shown = graph.around(heading, sites[0], 9.003, &mut |node, found| {
                assert!(close(found, away(node)) && found >= last, "seed {seed}");
                last = found;
                true
            });
            assert_eq!(shown, (0..graph.nodes() as u32).filter(|&it| away(it) <= 9.003).count());
        }

        let (forest, second) = (graph.forest(sites), graph.nth_nearest(sites, 2, customers));
        for (&node, second) in customers.iter().zip(second) {
            let mut costs: Vec<f64> = sites.iter().map(|&site| cost(site, node)).collect();
            costs.sort_by(f64::total_cmp);
            let found = forest.costs[node as usize];
            assert!(close(found, costs[0]) && close(second, costs[1]), "seed {seed}");
            let from_source = forest.source(node).map(|it| cost(sites[it as usize], node));
            assert!(close(from_source.unwrap_or(f64::INFINITY), found), "seed {seed}");

            let (path, direct) = (graph.path(sites[0], node), cost(sites[0], node));
            let length: f64 = path.windows(2).map(|it| PLANE.length(it[0], it[1])).sum();
            assert_eq!(path.first(), direct.is_finite().then(|| graph.position(sites[0])).as_ref());
            if measure == Measure::Distance && direct.is_finite() {
                let origin = Origin { node: sites[0], head_start: 0.0 };
                let driven = graph.roads_driven(&[origin], [node].into_iter());
                let roads = (0..driven.len()).filter(|&road| driven[road]);
                let driven: f64 = roads.map(|road| graph.pieces.length(road)).sum();
                // Restrictions can make a route take a road twice.
                let agrees = close(driven, direct) || seed >= 40 && driven < direct;
                assert!(close(length, direct) && agrees, "seed {seed}");
            }
        }

        let mut draw = |most: usize| below(&mut random, most * 97) as f64 / 97.0 + 0.003;
        let origins: Vec<_> =
            sites.iter().map(|&node| Origin { node, head_start: draw(3) }).collect();
        let targets: Vec<_> =
            customers.iter().map(|&node| Target { node, radius: draw(20) + 0.002 }).collect();
        let pairs = graph.pairs(&origins, &targets);
        for (origin, at) in origins.iter().zip(0..) {
            for (target, to) in targets.iter().zip(0..) {
                let true_cost = cost(origin.node, target.node);
                let found = pairs.iter().find(|pair| (pair.origin, pair.target) == (at, to));
                let within = true_cost + origin.head_start <= target.radius;
                assert_eq!(found.is_some(), within, "seed {seed}");
                assert!(found.is_none_or(|pair| close(pair.cost, true_cost)), "seed {seed}");
            }
        }

        let (supply, rate) = (&all[sites[0] as usize], [0.4, 1.0, 1.5][seed as usize % 3]);
        let gains = graph.gains(&targets, &vec![0.5; targets.len()], supply, rate);
        let parts = graph.parts();
        for node in 0..graph.nodes() as u32 {
            let at = node as usize;
            let saved =
                |to: &Target| (to.radius - cost(node, to.node) - rate * supply[at]).max(0.0);
            let gain = 0.5 * targets.iter().map(saved).sum::<f64>();
            assert!((gains[at] - gain).abs() < 1e-3, "seed {seed}");
            if seed < 40 {
                assert_eq!(parts[at] == parts[0], (cost(0, node) + cost(node, 0)).is_finite());
            }
        }
    }
}

#[test]
fn snaps_to_the_nearest_point_of_any_road() {
    for seed in 0..20 {
        let (_, mut network, places) = seeded(seed);
        network.traffic.change(|_, traffic| *traffic = STREET);
        let (_, stops) = graph(&network, &places, Measure::Distance);
        for (&at, stop) in places.iter().zip(stops) {
            let mut least = f64::INFINITY;
            for road in 0..network.len() {
                for (a, b) in network.shape(road).zip(network.shape(road).skip(1)) {
                    let between = |share: f64| [0, 1].map(|i| a[i] + share * (b[i] - a[i]));
                    let tried = (0..=400).map(|step| between(f64::from(step) / 400.0));
                    least = tried.map(|on| PLANE.length(at, on)).fold(least, f64::min);
                }
            }
            // It may go half a kilometre farther, to leave a small part.
            assert!(stop.moved > least - 0.03 && stop.moved < least + 0.5, "seed {seed}");
        }
    }
}

#[test]
fn lines_meet_at_a_shared_vertex_but_not_where_they_only_cross() {
    let across: &[Position] = &[[0.0, 0.0], [5.0, 0.0], [10.0, 0.0]];
    let meeting =
        network(PLANE, &[(across, STREET), (&[[5.0, -4.0], [5.0, 0.0], [5.0, 4.0]], STREET)]);
    assert_eq!(distance(&meeting, [1.0, 0.5], [5.5, 3.0]), Some(7.0));
    let bridge = network(PLANE, &[(across, STREET), (&[[4.0, -4.0], [4.0, 4.0]], STREET)]);
    assert_eq!(distance(&bridge.joined_within(0.005).0, [1.0, 0.0], [4.0, 3.0]), None);
}

#[test]
fn ends_that_nearly_touch_are_joined() {
    for gap in [0.003, 0.0, -0.003] {
        let side: &[Position] = &[[4.0, gap], [4.0, 4.0]];
        let lines = network(PLANE, &[(&[[0.0, 0.0], [10.0, 0.0]], STREET), (side, STREET)]);
        let (joined, count) = lines.joined_within(0.005);
        let found = distance(&joined, [1.0, 0.0], [4.0, 3.0]).unwrap();
        assert!(count == 1 && (found - 6.0).abs() < 0.007, "{gap}: {found}");
    }
    let side: &[Position] = &[[4.0, 0.01], [4.0, 4.0]];
    let apart = network(PLANE, &[(&[[0.0, 0.0], [10.0, 0.0]], STREET), (side, STREET)]);
    assert_eq!(apart.joined_within(0.005).1, 0);
}

#[test]
fn one_way_streets_and_speeds_decide_the_route() {
    let round: &[Position] = &[[0.0, 0.0], [0.0, 3.0], [8.0, 3.0], [8.0, 0.0]];
    let fast = Traffic::new(Kind::Street, 120.0, false);
    let roads = network(PLANE, &[(&[[0.0, 0.0], [8.0, 0.0]], ONE_WAY), (round, fast)]);
    let [west, east] = [[0.0, 0.0], [8.0, 0.0]];
    assert_eq!(route(&roads, [west, east], Measure::Distance), Some([8.0, 8.0]));
    assert_eq!(route(&roads, [west, east], Measure::Time), Some([14.0, 7.0]));
    assert_eq!(distance(&roads, [5.0, 0.0], [4.0, 0.0]), Some(21.0));
}

#[test]
fn a_place_leaves_a_car_park_and_a_motorway_but_not_an_island() {
    let roads = network(
        PLANE,
        &[
            (&[[0.0, 0.0], [5.0, 0.0], [9.0, 0.0], [20.0, 0.0]], STREET),
            (&[[5.0, 0.0], [5.0, 0.3]], ONE_WAY),
            (&[[9.0, 0.0], [10.0, 0.3], [15.0, 0.3]], Traffic { kind: Kind::Through, ..STREET }),
            (&[[0.0, 0.0], [0.0, 9.0]], Traffic { kind: Kind::Ferry, ..STREET }),
            (&[[18.0, 6.0], [20.0, 6.0]], STREET),
        ],
    );
    let places = [[5.0, 0.3], [12.0, 0.25], [12.0, 0.3], [0.0, 7.0], [19.0, 6.5]];
    let (graph, stops) = graph(&roads, &places, Measure::Distance);
    let snapped: Vec<Position> = stops.iter().map(|stop| graph.position(stop.node)).collect();
    assert_eq!(snapped, [[5.0, 0.0], [12.0, 0.0], [12.0, 0.3], [0.0, 0.0], [19.0, 6.0]]);
    assert_eq!((0..graph.nodes() as u32).filter(|&node| !graph.is_on_land(node)).count(), 1);
}

#[test]
fn roads_cross_the_antimeridian() {
    let halves: [&[Position]; 2] = [&[[179.0, 0.0], [180.0, 0.0]], &[[-180.0, 0.0], [-179.0, 0.0]]];
    let cut = network(Surface::Globe, &halves.map(|line| (line, STREET)));
    let whole = network(Surface::Globe, &[(&[[179.0, 0.0], [-179.0, 0.0]], STREET)]);
    for roads in [cut, whole] {
        let metres = distance(&roads, [179.5, 0.1], [-179.5, -0.1]).unwrap();
        assert!((metres - 111_195.08).abs() < 0.01, "{metres}");
    }
}

#[test]
fn a_stored_network_comes_back_whole_or_is_refused() {
    let (mut random, network, _) = seeded(3);
    assert!(!serde_json::to_string(&network).unwrap().contains("turns"));
    let network = with_turns(&mut random, network, 3);
    let text = serde_json::to_string(&network).unwrap();
    assert_eq!(serde_json::from_str::<Network>(&text).unwrap(), network);
    let cut_short = format!("{}\"}}}}", &text[..text.len() - 5]);
    assert!(serde_json::from_str::<Network>(&cut_short).is_err());
}

#[test]
fn both_kinds_of_table_break_ties_by_the_time_of_turns() {
    let line =
        |at: i32, axis| (0..6).map(move |on| [[at, on], [on, at]][axis as usize].map(f64::from));
    let lines: Vec<Vec<Position>> = (0..12).map(|at| line(at / 2, at % 2).collect()).collect();
    let lines: Vec<_> = lines.iter().map(|line| (&line[..], STREET)).collect();
    let streets = network(PLANE, &lines).with_turns(Vec::new(), 6.0).unwrap();
    let graph = graph(&streets, &[], Measure::Distance).0;
    let nodes: Vec<u32> = (0..graph.nodes() as u32).collect();
    let [searched, contracted] = [1, 1000].map(|rows| graph.table(&nodes, rows).rows(&nodes));
    assert!(graph.contracts_for(1000));
    assert_eq!(searched, contracted);
    let ends = graph.nodes_near(&[[1.0, 1.0], [4.0, 4.0]]);
    assert_eq!(searched[ends[0] as usize][ends[1] as usize], Some([6.0, 6.1]));
}

#[test]
fn a_route_too_long_for_the_hierarchy_is_searched() {
    let points: Vec<Position> = (0..17).map(|at| [f64::from(at), 0.0]).collect();
    let lines: Vec<_> = points.windows(2).map(|line| (line, STREET)).collect();
    let graph = graph(&network(PLANE, &lines), &[], Measure::Distance).0;
    let nodes = graph.nodes_near(&points);
    assert!(graph.cost(16.0) > 1 << 33);
    for (from, row) in graph.table(&nodes, 1000).rows(&nodes).into_iter().enumerate() {
        assert!(row.into_iter().eq((0..17).map(|to| Some([from.abs_diff(to) as f64; 2]))));
    }
}
