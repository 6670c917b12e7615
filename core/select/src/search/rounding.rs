//! Solutions from the relaxation's average solution.

use alloc::vec;
use alloc::vec::Vec;

use super::local;
use crate::model::{Model, NONE, Solution, count_open};
use crate::run::Run;

/// The best solution of a model without customers, or whose sites are all open and have no limits.
pub(crate) fn cheapest_sites(model: &Model) -> Option<Solution> {
    let mut open: Vec<bool> = model.sites.iter().map(|site| site.open).collect();
    let missing = model.side.count.min.saturating_sub(count_open(&open));
    let mut free: Vec<usize> =
        (0..open.len()).filter(|&j| !open[j] && model.sites[j].least == 0.0).collect();
    free.sort_by(|&a, &b| model.sites[a].fixed.total_cmp(&model.sites[b].fixed));
    free.iter().take(missing).for_each(|&site| open[site] = true);
    let pairs = model.cheapest(&open);
    model.solution(open, pairs)
}

/// Opens the sites that are most `open` and descends from there. Where the use of each pair is
/// known, a site counts for less once its customers are served by others.
pub(crate) async fn round(
    model: &Model,
    open: &[f64],
    used: &[f64],
    penalty: f64,
    run: &mut Run,
) -> Option<Solution> {
    let limits = model.side.count;
    let wanted = ((open.iter().sum::<f64>() + 0.5) as usize).clamp(limits.min, limits.max);
    let mut unserved = vec![1.0; model.customers()];
    let merit = |site: usize, unserved: &[f64]| {
        let (mut new, mut all) = (1e-9, 1e-9);
        for entry in
            model.columns.of(site).iter().take(if used.is_empty() { 0 } else { usize::MAX })
        {
            new += used[entry.pair as usize] * unserved[entry.customer as usize];
            all += used[entry.pair as usize];
        }
        if model.sites[site].open { 3.0 } else { open[site] * (0.05 + new / all) }
    };
    let mut order: Vec<(f64, usize)> = (0..open.len()).map(|j| (merit(j, &unserved), j)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    run.spend(used.len() + 10 * open.len(), 4);

    let (mut chosen, mut count) = (vec![false; open.len()], 0);
    let mut unheld = model.total_demand();
    while let Some((_, site)) = order.pop() {
        if (count >= wanted && unheld <= 0.0 || count >= limits.max) && !model.sites[site].open {
            break;
        }
        // Merits only fall, so a site that still leads after its update is the best.
        let now = merit(site, &unserved);
        if order.last().is_some_and(|next| next.0 > now) {
            order.insert(order.partition_point(|other| other.0 < now), (now, site));
            continue;
        }
        (chosen[site], count, unheld) = (true, count + 1, unheld - model.sites[site].capacity);
        for entry in model.columns.of(site).iter().filter(|_| !used.is_empty()) {
            let left = &mut unserved[entry.customer as usize];
            *left = (*left - used[entry.pair as usize] / open[site].max(1e-9)).max(0.0);
        }
    }
    let most_used = |i: usize| {
        let pairs = model.rows.range(i).filter(|&at| chosen[model.site_of(at)] && used[at] > 0.1);
        pairs.max_by(|&a, &b| used[a].total_cmp(&used[b])).map_or(NONE, |at| at as u32)
    };
    let hint: Vec<u32> =
        (0..if used.is_empty() { 0 } else { model.customers() }).map(most_used).collect();
    local::complete(model, chosen, hint, penalty, run).await
}
