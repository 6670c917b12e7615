//! The sites of least value that hold a demand, where their number is limited too: a depth-first
//! search under the Lagrangian bound for the capacity.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::Count;
use crate::run::Run;

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub value: f64,
    pub capacity: f64,
    pub site: u32,
}

/// A sum of values and a sum of capacities.
type Sums = (f64, f64);

fn sums(offers: &[Offer]) -> Sums {
    offers.iter().fold((0.0, 0.0), |sum, offer| (sum.0 + offer.value, sum.1 + offer.capacity))
}

/// Sorts by value less rent, and returns how many of the first the Lagrangian relaxation takes.
fn relax(offers: &mut [Offer], rent: f64, count: Count) -> usize {
    let net = |offer: &Offer| offer.value - rent * offer.capacity;
    offers.sort_by(|a, b| net(a).total_cmp(&net(b)));
    offers.partition_point(|offer| net(offer) < 0.0).clamp(count.min, count.max)
}

/// A lower bound on the sum of values, and the best sites that were found. The bound is their sum
/// unless the search is cut short, and infinite if there are none.
pub(super) fn choose(
    mut offers: Vec<Offer>,
    demand: f64,
    count: Count,
    run: &mut Run,
) -> (f64, Vec<u32>) {
    let count = Count { max: count.max.min(offers.len()), ..count };
    offers.sort_by(|a, b| b.capacity.total_cmp(&a.capacity));
    let mut enough = sums(&offers[..count.max]);
    if count.min > count.max || enough.1 < demand {
        return (f64::INFINITY, Vec::new());
    }
    let mut best = (enough.0, offers[..count.max].iter().map(|offer| offer.site).collect());

    // Kelley's method finds the rent, between a choice that is short and one that is enough.
    let (mut rent, mut short) = (0.0, None::<Sums>);
    let mut taken = relax(&mut offers, rent, count);
    for _ in 0..12 {
        run.spend(offers.len(), 20);
        let now = sums(&offers[..taken]);
        if now.1 == enough.1 || short.is_some_and(|short| short.1 == now.1) {
            break;
        }
        if now.1 < demand {
            short = Some(now)
        } else {
            enough = now
        }
        let Some(short) = short else { break };
        rent = ((enough.0 - short.0) / (enough.1 - short.1)).max(0.0);
        taken = relax(&mut offers, rent, count);
    }

    let (mut before, mut magnitude) = (vec![0.0], rent * demand);
    for (at, offer) in offers.iter().enumerate() {
        before.push(before[at] + offer.value - rent * offer.capacity);
        magnitude += offer.value.abs() + rent * offer.capacity;
    }
    let mut largest: Vec<f64> = offers.iter().map(|offer| offer.capacity).collect();
    (1..largest.len()).rev().for_each(|at| largest[at - 1] = largest[at - 1].max(largest[at]));
    let gaining = offers.partition_point(|offer| offer.value - rent * offer.capacity < 0.0);
    // The relaxation's value once the `chosen` have been taken from the offers before `next`.
    let bound = |next: usize, chosen: usize, (value, held): Sums| {
        let (fewest, most) = (count.min.saturating_sub(chosen), count.max - chosen);
        let end = next + gaining.saturating_sub(next).clamp(fewest, most);
        let rest = before.get(end).map_or(f64::INFINITY, |sum| sum - before[next]);
        value + rent * (demand - held) + rest
    };
    let (mut path, mut next, mut nodes) = (Vec::<(usize, Sums)>::new(), 0, 0);
    let least = loop {
        let now = path.last().map_or((0.0, 0.0), |step| step.1);
        nodes += 1;
        if nodes > 4 * run.audit.knapsack_states {
            break bound(0, 0, (0.0, 0.0));
        }
        if now.1 >= demand && path.len() >= count.min && now.0 < best.0 {
            best = (now.0, path.iter().map(|step| offers[step.0].site).collect());
        }
        if next < offers.len()
            && path.len() < count.max
            && now.1 + largest[next] * (count.max - path.len()) as f64 >= demand
            && bound(next, path.len(), now) < best.0
        {
            path.push((next, (now.0 + offers[next].value, now.1 + offers[next].capacity)));
            next += 1;
        } else if let Some((last, _)) = path.pop() {
            next = last + 1;
        } else {
            break best.0;
        }
    };
    run.spend(nodes, 5);
    (least - 4.0 * magnitude * (offers.len() + 4) as f64 * f64::EPSILON, best.1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Settings;

    #[test]
    fn the_bound_is_the_least_value_by_enumeration_or_below_it_if_cut_short() {
        for seed in 0..3000 {
            let mut run = Run::new(&Settings::new(seed), Default::default());
            let is_cut = seed % 4 == 0;
            run.audit.knapsack_states = if is_cut { 1 } else { 4000 };
            let random = &mut run.random;
            let (sites, min) = (1 + random.below(9), random.below(5));
            let (count, demand) =
                (Count { min, max: min + random.below(3) }, random.below(25) as f64);
            let offer = |site| Offer {
                value: random.fraction() - 0.3,
                capacity: random.below(9) as f64,
                site,
            };
            let offers: Vec<Offer> = (0..sites as u32).map(offer).collect();
            let value = |set: u32| {
                let chosen: Vec<Offer> =
                    offers.iter().copied().filter(|it| set >> it.site & 1 == 1).collect();
                let (value, held) = sums(&chosen);
                let fits = held >= demand && (count.min..=count.max).contains(&chosen.len());
                if fits { value } else { f64::INFINITY }
            };
            let least = (0..1 << sites).map(value).fold(f64::INFINITY, f64::min);
            let (bound, chosen) = choose(offers.clone(), demand, count, &mut run);
            let found = value(chosen.iter().map(|site| 1 << site).sum());
            assert!(bound <= least, "seed {seed}: {bound} for {least}");
            assert!(
                is_cut || (found == least && bound >= least - 1e-9),
                "seed {seed}: {found} for {least}"
            );
        }
    }
}
