//! A greedy first search.
use crate::{run::Run, *};
use alloc::{vec, vec::Vec};

fn assign(p: &Problem, d: &dyn Distances, open: &[usize]) -> (usize, Design) {
    let (mut load, mut serving) = (vec![0.0; p.sites.len()], Vec::new());
    let mut cost: f64 = open.iter().map(|&j| p.sites[j].fixed_cost).sum();
    let limit =
        if p.objective == Objective::Coverage { f64::MAX } else { p.max_distance.min(f64::MAX) };
    for (i, &w) in p.demand.iter().enumerate() {
        let rate = |j: usize| p.outbound * d.distance(i, j) + p.sites[j].unit_cost;
        let best = open
            .iter()
            .copied()
            .filter(|&j| d.distance(i, j) <= limit && load[j] + w <= p.sites[j].capacity)
            .min_by(|&a, &b| rate(a).total_cmp(&rate(b)));
        if let Some(j) = best {
            load[j] += w;
            cost += w * rate(j);
        }
        serving.push(best.map(|j| Near { index: j as u32, distance: d.distance(i, j) }));
    }
    let value = match p.objective {
        Objective::Cost => cost,
        Objective::Terminals => open.len() as f64,
        Objective::Farthest => serving.iter().flatten().map(|n| n.distance).fold(0.0, f64::max),
        Objective::Coverage => serving
            .iter()
            .zip(&p.demand)
            .filter(|(n, _)| n.is_some_and(|n| n.distance <= p.max_distance))
            .map(|(_, w)| w)
            .sum(),
    };
    let mut open = open.to_vec();
    open.sort_unstable();
    let short = open.iter().filter(|&&j| load[j] < p.sites[j].min_throughput).count();
    (short + serving.iter().filter(|n| n.is_none()).count(), Design { open, serving, cost, value })
}

pub(crate) async fn solve(p: &Problem, d: &dyn Distances, _: &Settings, run: &mut Run) -> Stop {
    let existing: Vec<usize> = (0..p.sites.len()).filter(|&j| p.sites[j].existing).collect();
    let mut now = assign(p, d, &existing);
    while now.1.open.len() < p.max_terminals {
        let next = (0..p.sites.len())
            .filter(|j| !now.1.open.contains(j))
            .map(|j| assign(p, d, &[&now.1.open[..], &[j]].concat()))
            .min_by(|a, b| a.0.cmp(&b.0).then(a.1.cost.total_cmp(&b.1.cost)));
        match next {
            Some(next)
                if now.0 > 0 || now.1.open.len() < p.min_terminals || next.1.cost < now.1.cost =>
            {
                now = next
            }
            _ => break,
        }
        run.spend(p.sites.len() * p.demand.len(), 10);
        run.pace().await;
    }
    if now.0 > 0 {
        return Stop::NoneFound;
    }
    run.board.post_design(&now.1);
    Stop::EffortSpent
}
