//! Picks the local searches that suit a model.

use alloc::vec::Vec;

use super::swap::Swaps;
use super::{capacitated, weighting};
use crate::model::{Count, Lists, Model, NONE, Pair, Solution, count_open, keep_cheaper};
use crate::run::Run;

/// Whether only far pairs cost anything, and all sites that may close cost the same.
fn is_covering(model: &Model) -> bool {
    let mut fixed = model.sites.iter().filter(|site| !site.open).map(|site| site.fixed);
    let first = fixed.next();
    fixed.all(|fixed| Some(fixed) == first)
        && model.rows.all.iter().all(|pair| pair.far || pair.cost == 0.0)
}

/// The numbers of terminals at which sites of the mean size keep their limits with a margin, as far
/// as the model allows them.
fn comfortable(model: &Model) -> Count {
    let Count { min, max } = model.side.count;
    if !model.capacitated {
        return Count { min, max };
    }
    let (demand, sites) = (model.total_demand(), model.sites.len() as f64);
    let capacity = model.sites.iter().map(|site| site.capacity).sum::<f64>() / sites;
    let least = model.sites.iter().map(|site| site.least).sum::<f64>() / sites;
    let min = (libm::ceil(1.02 * demand / capacity) as usize).clamp(min, max);
    Count {
        min,
        max: if least > 0.0 { ((0.95 * demand / least) as usize).clamp(min, max) } else { max },
    }
}

/// A local optimum of swaps, iterated until the work count `end`.
async fn swapped(model: &Model, start: &[bool], end: u64, run: &mut Run) -> Vec<bool> {
    let mut swaps = Swaps::new(model, start, comfortable(model), run).await;
    swaps.descend(run).await;
    swaps.iterate(end, run).await;
    swaps.open
}

/// The same model with a penalty on each unit of far demand.
fn penalised(model: &Model, penalty: f64, run: &mut Run) -> Model {
    let mut rows = Lists::new();
    for (i, demand) in model.demand.iter().enumerate() {
        let cost = |pair: &Pair| pair.cost + if pair.far { penalty * demand } else { 0.0 };
        rows.push(model.rows.of(i).iter().map(|pair| Pair { cost: cost(pair), ..*pair }));
    }
    rows.sort_each(|a, b| a.cost.total_cmp(&b.cost));
    run.spend(model.size(), 16);
    Model::new(model.demand.clone(), model.sites.clone(), rows, model.side)
}

/// Whether these sites serve everybody and keep the limit on far demand, whatever their loads.
fn reaches(model: &Model, open: &[bool], run: &mut Run) -> bool {
    run.spend(model.size(), 1);
    let far = |i: usize| {
        let mut pairs = model.rows.of(i).iter().filter(|pair| open[pair.site as usize]).peekable();
        let unserved = pairs.peek().is_none();
        if unserved {
            f64::INFINITY
        } else if pairs.all(|pair| pair.far) {
            model.demand[i]
        } else {
            0.0
        }
    };
    (0..model.customers()).map(far).sum::<f64>() <= model.side.far_limit.min(f64::MAX)
}

/// The best assignment that is found for these sites, which it may move.
async fn assigned(model: &Model, open: Vec<bool>, run: &mut Run) -> Option<Solution> {
    if model.couples_customers() {
        return capacitated::improve(model, open, Vec::new(), run).await;
    }
    run.spend(model.size(), 1);
    let pairs = model.cheapest(&open);
    model.solution(open, pairs)
}

/// Swaps from `start`, which may be any sites, until the work count `end` or a local optimum. Far
/// demand is penalised, by `penalty` at first, and by more while there is too much.
pub(crate) async fn descend(
    model: &Model,
    start: &[bool],
    mut penalty: f64,
    end: u64,
    run: &mut Run,
) -> Option<Solution> {
    let mut open = start.to_vec();
    if model.limits_far() {
        let typical = (model.ceiling - model.side.offset) / model.total_demand().max(1e-300);
        for attempt in 0..8 {
            open = swapped(&penalised(model, penalty, run), &open, run.part(end, 2), run).await;
            if reaches(model, &open, run) {
                break;
            }
            penalty =
                if penalty > 0.0 { penalty * (1.3 + f64::from(attempt)) } else { typical / 50.0 };
        }
    } else {
        open = swapped(model, &open, end, run).await;
    }
    if !reaches(model, &open, run) {
        let (count, limit) = (model.side.count.max, model.side.far_limit);
        let end = end.max(run.after(50 * model.size() as u64));
        open = weighting::cover(model, &open, count, limit, end, run).await;
        open = match model.limits_far() {
            true => Swaps::new(model, &open, model.side.count, run).await.open,
            false => swapped(model, &open, 0, run).await,
        };
    }
    assigned(model, open, run).await
}

/// Looks for a better solution than `best` until the work count `end`, or a little longer.
pub(crate) async fn explore(
    model: &Model,
    best: &Solution,
    penalty: f64,
    end: u64,
    run: &mut Run,
) -> Option<Solution> {
    if model.capacitated {
        return capacitated::iterate(model, best, end, run).await;
    }
    run.spend(model.size(), 1);
    if !is_covering(model) {
        let penalty = penalty * (0.7 + run.random.fraction());
        return descend(model, &best.open, penalty, end, run).await;
    }
    let mut found = None;
    if model.sites.iter().all(|site| site.open || site.fixed == 0.0) {
        let open =
            weighting::cover(model, &best.open, model.side.count.max, 0.0, run.part(end, 3), run)
                .await;
        found = descend(model, &open, penalty, run.part(end, 2), run).await;
        keep_cheaper(&mut found, descend(model, &best.open, penalty, end, run).await);
        return found;
    }
    loop {
        let last = found.as_ref().unwrap_or(best);
        let terminals = count_open(&last.open);
        if terminals <= model.side.count.min {
            return found;
        }
        let open =
            weighting::cover(model, &last.open, terminals - 1, model.side.far_limit, end, run)
                .await;
        let open = Swaps::new(model, &open, model.side.count, run).await.open;
        if !keep_cheaper(&mut found, assigned(model, open, run).await) || run.work >= end {
            return found;
        }
    }
}

/// A solution from the sites `open` and the pairs `hint`, of which some may be [`NONE`].
/// It is those very choices if they make a solution, and local search finds none cheaper.
pub(crate) async fn complete(
    model: &Model,
    open: Vec<bool>,
    hint: Vec<u32>,
    penalty: f64,
    run: &mut Run,
) -> Option<Solution> {
    debug_assert!(hint.iter().all(|&at| at == NONE || (at as usize) < model.rows.all.len()));
    let mut best = if hint.is_empty() { None } else { model.solution(open.clone(), hint.clone()) };
    let allowed = (model.side.count.min..=model.side.count.max).contains(&count_open(&open));
    let found = if model.capacitated && allowed && reaches(model, &open, run) {
        capacitated::improve(model, open, hint, run).await
    } else {
        descend(model, &open, penalty, 0, run).await
    };
    keep_cheaper(&mut best, found);
    best
}
