//! Assigns places to stations of limited capacity: a generalised assignment problem.
//!
//! An overloaded station raises its price until enough places leave, as in an auction. Places then
//! fill what room is left, and a few large ones change places in pairs.

use super::ledger::{FORBIDDEN, Ledger, Ranking};
use crate::refine::kernel::WINDOW;
use crate::refine::trial::Trial;

/// The rounds of an auction, and the places for which an exchange is sought.
const ROUNDS: u32 = 40;
const EXCHANGES: usize = 16;

/// Whether the stations cannot hold the window's demand however it is assigned.
pub(super) fn too_little(trial: &Trial<'_>) -> bool {
    trial.watch.demand > f64::from(trial.count) * trial.context.terms.capacity
}

/// Whether some station is overloaded, or keeps places away.
pub(super) fn binds(trial: &Trial<'_>) -> bool {
    let overloaded = |station| trial.slot.pulls.get(station).demand > trial.context.terms.capacity;
    trial.watch.crowded
        || (0..trial.count)
            .any(|station| trial.slot.stations.get(station).price > 0.0 || overloaded(station))
}

/// Assigns every place afresh.
pub(super) fn assign(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    // Prices only rise in an auction, so they start below their last values.
    let kept = 1.0 - (trial.random.fraction() * trial.random.fraction()) as f32;
    for station in 0..trial.count {
        trial.slot.stations.update(station, |station| station.charge(station.price * kept));
    }
    let barred = (binds(trial) && ledger.places() > 0 && trial.random.one_in(3))
        .then(|| bar_one(trial, ledger));
    ledger.choose(&Ranking::of(trial), None);
    ledger.owner.copy_from_slice(ledger.choice);
    if trial.context.terms.capacity < f64::MAX {
        auction(trial, ledger);
        if let Some((station, place, distance)) = barred {
            ledger.set_distance(station, place, distance);
        }
        fill(trial, ledger);
    }
}

/// Keeps a place from the station that it had, so that large places are packed another way.
/// Returns what to undo.
fn bar_one(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) -> (u32, u32, f32) {
    let mut left = trial.watch.demand * trial.random.fraction();
    let reached = |&place: &u32| {
        left -= ledger.share.get(place);
        left < 0.0
    };
    let place = (0..ledger.places()).find(reached).unwrap_or(0);
    let station = ledger.owner[place as usize].min(trial.count - 1);
    let distance = ledger.distance(station, place);
    ledger.set_distance(station, place, 2.0 * FORBIDDEN);
    (station, place, distance)
}

fn auction(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    let capacity = trial.context.terms.capacity;
    let typical = trial.scale / trial.context.unit_cost() / trial.watch.demand.max(1e-30);
    let mut increment = (2e-3 * typical).max(1e-7) as f32;
    ledger.weigh();
    for _ in 0..if too_little(trial) { ROUNDS / 8 } else { ROUNDS } {
        let mut calm = true;
        for station in 0..trial.count {
            if ledger.loads[station as usize] > capacity
                && let Some(regret) = relieve(ledger, &Ranking::of(trial), station, capacity)
            {
                let rise = regret.clamp(0.0, 8.0) + increment;
                trial
                    .slot
                    .stations
                    .update(station, |station| station.charge((station.price + rise).min(8.0)));
                calm = false;
            }
        }
        increment *= 1.15;
        if calm {
            break;
        }
    }
}

/// Improves an assignment without overloading any station.
pub(super) fn improve(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    let capacity = trial.context.terms.capacity;
    if !binds(trial) {
        ledger.choose(&Ranking::of(trial), None);
        let mut loads = [0.0; WINDOW];
        if capacity < f64::MAX {
            (0..ledger.places()).for_each(|place| {
                loads[ledger.choice[place as usize] as usize] += ledger.share.get(place)
            });
        }
        if loads.iter().all(|&load| load <= capacity) {
            return ledger.owner.copy_from_slice(ledger.choice);
        }
    }
    ledger.weigh();
    fill(trial, ledger);
}

/// A key under which numbers sort in their own order.
fn sortable(value: f32) -> u32 {
    let bits = value.to_bits();
    if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }
}

/// Sorts a queue a little ahead of `next`, since most of it is never read. No two entries are
/// equal, so every sort gives the same order.
fn sort_ahead(queue: &mut [[u32; 2]], next: usize, sorted: &mut usize) {
    if next == *sorted {
        let (rest, more) = (&mut queue[next..], 3 * next + 16);
        let key = |&[key, place]: &[u32; 2]| u64::from(key) << 32 | u64::from(place);
        let front =
            if rest.len() > 2 * more { rest.select_nth_unstable_by_key(more, key).0 } else { rest };
        front.sort_unstable_by_key(key);
        *sorted += front.len();
    }
}

/// Sends places away from an overloaded station, at the least regret that a greedy choice finds.
/// Returns the regret per unit of the last to leave, or `None` if none can.
fn relieve(ledger: &mut Ledger<'_>, ranking: &Ranking, station: u32, capacity: f64) -> Option<f32> {
    ledger.choose(ranking, Some(station));
    let regret = |ledger: &Ledger<'_>, place: u32| {
        f32::from_bits(ledger.score[place as usize])
            - ranking.score(station, ledger.distance(station, place))
    };
    let mut queued = 0;
    for place in 0..ledger.places() {
        if ledger.owner[place as usize] == station
            && ledger.weight.get(place) > 0.0
            && regret(ledger, place) < FORBIDDEN / 2.0
        {
            ledger.queue[queued] = [sortable(regret(ledger, place)), place];
            queued += 1;
        }
    }
    ledger.spend(3);
    // Places too small to end the overload leave in order. Any larger one could end it instead.
    let (mut excess, mut spent, mut sorted) = (ledger.loads[station as usize] - capacity, 0.0, 0);
    let mut ending: Option<(f64, usize)> = None;
    for next in 0..queued {
        sort_ahead(&mut ledger.queue[..queued], next, &mut sorted);
        let place = ledger.queue[next][1];
        let (share, unit) = (ledger.share.get(place), f64::from(regret(ledger, place)));
        if ending.is_some_and(|(least, _)| unit >= 0.0 && spent + unit * excess >= least) {
            break;
        } else if share < excess {
            (excess, spent) = (excess - share, spent + share * unit);
        } else if ending.is_none_or(|(least, _)| spent + share * unit < least) {
            ending = Some((spent + share * unit, next));
        }
    }
    let last = ending.map_or(queued.checked_sub(1)?, |(_, last)| last);
    for next in 0..=last {
        let place = ledger.queue[next][1];
        if next == last || ledger.share.get(place) < ledger.loads[station as usize] - capacity {
            ledger.transfer(place, ledger.choice[place as usize]);
        }
    }
    Some(regret(ledger, ledger.queue[last][1]))
}

/// How places rank stations when capacity is free.
fn at_cost(trial: &Trial<'_>) -> Ranking {
    let mut ranking = Ranking::of(trial);
    for (charge, station) in
        ranking.charges.iter_mut().zip(trial.slot.stations.first(trial.count).iter())
    {
        *charge -= station.price;
    }
    ranking
}

/// Queues the places that would rather be elsewhere, those of least `key` first.
fn displaced(
    ledger: &mut Ledger<'_>,
    ranking: &Ranking,
    key: impl Fn(&Ledger<'_>, u32, f32) -> Option<f32>,
) -> usize {
    ledger.choose(ranking, None);
    let mut queued = 0;
    for place in 0..ledger.places() {
        let owner = ledger.owner[place as usize];
        let regret = ranking.score(owner, ledger.distance(owner, place))
            - f32::from_bits(ledger.score[place as usize]);
        if let Some(key) = key(ledger, place, regret).filter(|_| ledger.weight.get(place) > 0.0) {
            ledger.queue[queued] = [sortable(key), place];
            queued += 1;
        }
    }
    ledger.spend(3);
    queued
}

/// Moves places to cheaper stations that have room, those with most to gain for their size first.
fn fill(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    let (ranking, capacity) = (at_cost(trial), trial.context.terms.capacity);
    let overloaded = |ledger: &Ledger<'_>, place: u32| {
        ledger.loads[ledger.owner[place as usize] as usize] > capacity
    };
    let queued = displaced(ledger, &ranking, |ledger, place, regret| {
        (regret > 0.0 || overloaded(ledger, place)).then_some(-regret)
    });
    ledger.queue[..queued].sort_unstable();
    let mut unhappy = queued;
    for _ in 0..6 {
        let mut moved = false;
        for next in 0..queued {
            let place = ledger.queue[next][1];
            let (owner, share) = (ledger.owner[place as usize], ledger.share.get(place));
            let urgency = if overloaded(ledger, place) { FORBIDDEN / 2.0 } else { 0.0 };
            let mut best = (ranking.score(owner, ledger.distance(owner, place)) + urgency, owner);
            for station in (0..trial.count)
                .filter(|&station| ledger.loads[station as usize] + share <= capacity)
            {
                let score = ranking.score(station, ledger.distance(station, place));
                best = if score < best.0 { (score, station) } else { best };
            }
            if best.1 != owner {
                ledger.transfer(place, best.1);
                unhappy =
                    unhappy.saturating_sub(usize::from(best.1 == ledger.choice[place as usize]));
                moved = true;
            }
        }
        ledger.effort += queued as u64 * u64::from(8 + 2 * trial.count);
        if !moved {
            break;
        }
    }
    trial.watch.crowded = unhappy > 0;
    for station in
        (0..trial.count).filter(|&station| ledger.loads[station as usize] < 0.9 * capacity)
    {
        trial.slot.stations.update(station, |station| station.charge(0.0));
    }
}

/// Exchanges places in pairs, where that saves something or eases an overload.
pub(super) fn exchange(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) -> bool {
    let (ranking, capacity) = (at_cost(trial), trial.context.terms.capacity);
    if capacity == f64::MAX || !trial.context.terms.exact {
        return false;
    }
    let queued = displaced(ledger, &ranking, |ledger, place, regret| {
        let overloaded = ledger.loads[ledger.owner[place as usize] as usize] > capacity;
        (regret > 0.0 || overloaded)
            .then(|| -ledger.weight.get(place) * if overloaded { FORBIDDEN } else { regret })
    });
    let (mut changed, mut sorted) = (false, 0);
    for next in 0..queued.min(EXCHANGES) {
        sort_ahead(&mut ledger.queue[..queued], next, &mut sorted);
        let place = ledger.queue[next][1];
        if let Some(other) = partner(ledger, &ranking, place, capacity) {
            let (here, there) = (ledger.owner[place as usize], ledger.owner[other as usize]);
            ledger.transfer(place, there);
            ledger.transfer(other, here);
            changed = true;
        }
        ledger.spend(3);
    }
    changed
}

/// The place with which `place` had best change stations.
fn partner(ledger: &Ledger<'_>, ranking: &Ranking, place: u32, capacity: f64) -> Option<u32> {
    let (here, share) = (ledger.owner[place as usize], ledger.share.get(place));
    let score = |station, place| f64::from(ranking.score(station, ledger.distance(station, place)));
    let excess =
        |station: u32, more: f64| (ledger.loads[station as usize] + more - capacity).max(0.0);
    let mut best = (0.0, 1e-12 * share, None);
    for other in 0..ledger.places() {
        let (there, more) = (ledger.owner[other as usize], ledger.share.get(other) - share);
        let eased =
            excess(here, 0.0) + excess(there, 0.0) - excess(here, more) - excess(there, -more);
        if eased < 0.0 || there == here || ledger.weight.get(other) == 0.0 {
            continue;
        }
        let gains =
            [score(here, place) - score(there, place), score(there, other) - score(here, other)];
        let eased = if eased > 1e-9 * capacity { eased } else { 0.0 };
        let saved = share * gains[0] + (share + more) * gains[1];
        if gains[0].min(gains[1]) > -f64::from(FORBIDDEN) / 2.0 && (eased, saved) > (best.0, best.1)
        {
            best = (eased, saved, Some(other));
        }
    }
    best.2
}
