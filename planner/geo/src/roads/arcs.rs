//! Adjacency lists, and the strongly connected parts that they make.

use super::network::Traffic;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub to: u32,
    pub cost: u32,
}

/// The arcs that leave each node, in compressed rows.
#[derive(Debug)]
pub(super) struct Arcs {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
    roads: Vec<u32>,
}

impl Arcs {
    /// The arcs along the traffic, and the arcs against it.
    pub fn both_ways(
        nodes: usize,
        joined: &[[u32; 2]],
        traffic: &[Traffic],
        cost: impl Fn(usize) -> u32,
    ) -> [Self; 2] {
        [[0, 1], [1, 0]].map(|[tail, head]| {
            let directed = joined.iter().enumerate().flat_map(|(road, ends)| {
                let back = (!traffic[road].one_way).then_some((road, ends[head], ends[tail]));
                [(road, ends[tail], ends[head])].into_iter().chain(back)
            });
            let mut starts = vec![0; nodes + 2];
            directed.clone().for_each(|(_, from, _)| starts[from as usize + 2] += 1);
            for node in 2..starts.len() {
                starts[node] += starts[node - 1];
            }
            let count = starts[nodes + 1] as usize;
            let (mut arcs, mut roads) = (vec![Arc::default(); count], vec![0; count]);
            for (road, from, to) in directed {
                let next = &mut starts[from as usize + 1];
                arcs[*next as usize] = Arc { to, cost: cost(road) };
                roads[*next as usize] = road as u32;
                *next += 1;
            }
            starts.pop();
            Self { starts, arcs, roads }
        })
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn from(&self, node: u32) -> &[Arc] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The arcs from a node, each with its road.
    pub fn roads_from(&self, node: u32) -> impl Iterator<Item = (Arc, u32)> {
        let roads = &self.roads[self.starts[node as usize] as usize..];
        self.from(node).iter().copied().zip(roads.iter().copied())
    }
}

/// Names each node's strongly connected part by one of its nodes, with Kosaraju's two passes.
pub(super) fn parts([along, against]: &[Arcs; 2]) -> Vec<u32> {
    let nodes = along.nodes();
    let (mut seen, mut finished) = (vec![false; nodes], Vec::with_capacity(nodes));
    let mut path = Vec::new();
    for root in 0..nodes as u32 {
        if !std::mem::replace(&mut seen[root as usize], true) {
            path.push((root, 0_u32));
        }
        while let Some((node, tried)) = path.pop() {
            let Some(arc) = along.from(node).get(tried as usize) else {
                finished.push(node);
                continue;
            };
            path.push((node, tried + 1));
            if !std::mem::replace(&mut seen[arc.to as usize], true) {
                path.push((arc.to, 0));
            }
        }
    }
    let (mut part, mut waiting) = (vec![u32::MAX; nodes], Vec::new());
    for &root in finished.iter().rev() {
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            if part[node as usize] == u32::MAX {
                part[node as usize] = root;
                waiting.extend(against.from(node).iter().map(|arc| arc.to));
            }
        }
    }
    part
}
