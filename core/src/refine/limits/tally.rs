//! Prices a window by its ledger, with fines for broken limits.

use super::ledger::Ledger;
use crate::refine::block::{Spot, greatest};
use crate::refine::kernel::WINDOW;
use crate::refine::pull::{Pull, TINY};
use crate::refine::trial::Trial;

/// The fines for going a whole limit too far, over the fine for breaking it at all.
pub(super) const PER_REACH: f32 = 4.0;
const PER_CAPACITY: f64 = 64.0;

/// What a window's places add up to.
#[derive(Default)]
struct Sums {
    cost: f64,
    /// The share of the demand beyond the distance, and the places that make it up.
    strays: f64,
    far: u32,
    /// The fines, apart from the one for too many strays in the whole design.
    fines: f64,
}

/// One fine: more than a further terminal and any detour can cost.
fn fine(trial: &Trial<'_>) -> f64 {
    let context = trial.context;
    let far_supply = context.supply([8.0, 8.0, 0.0], 1.0).abs().min(1e6 * context.unit_cost());
    4.0 * (context.terminal_cost + 8.0 * context.unit_cost() + far_supply)
}

/// The cost of a window that cannot meet its limits.
pub(super) fn hopeless(trial: &Trial<'_>) -> f64 {
    trial.best + PER_CAPACITY * fine(trial)
}

/// Prices the window as the design serves it.
pub(super) fn begin(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    let sums = add_up(trial, ledger);
    trial.watch.strays_before = sums.strays;
    trial.watch.demand = ledger.loads[..trial.count as usize].iter().sum();
    for index in (0..trial.count).filter(|_| trial.context.terms.capacity < f64::MAX) {
        let (context, load) = (trial.context, ledger.loads[index as usize]);
        trial.slot.stations.update(index, |station| {
            let price = station.handicap - context.handicap(station.spot, load);
            station.price =
                if load > 0.9 * context.terms.capacity { greatest(price, 0.0) } else { 0.0 };
        });
    }
    conclude(trial, &sums, ledger.places());
    trial.watch.was_broken = trial.watch.broken;
}

/// Sums up the pulls, finds the cost, and keeps the stations if they are the best yet. Returns the
/// cost that the trial's moves lower, in which a stray has the guide's price.
pub(super) fn price(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) -> f64 {
    let sums = add_up(trial, ledger);
    conclude(trial, &sums, ledger.places());
    if trial.keep_if_best() {
        ledger.kept.copy_from_slice(ledger.owner);
        trial.ticket.strays = sums.strays - trial.watch.strays_before;
    }
    let guide = if trial.context.terms.is_shared() { trial.watch.guide } else { 0.0 };
    sums.cost
        + sums.fines * fine(trial)
        + sums.strays * f64::from(guide) * trial.context.unit_cost()
}

fn conclude(trial: &mut Trial<'_>, sums: &Sums, places: u32) {
    let (terms, mut fines) = (&trial.context.terms, sums.fines);
    let excess = terms.strays + (sums.strays - trial.watch.strays_before) - terms.allowance;
    if terms.is_shared() && excess > 0.0 {
        fines += 1.0 + excess * 256.0 * f64::from(trial.context.design.count);
    }
    (trial.watch.strays, trial.watch.broken) = (sums.strays, fines > 0.0);
    trial.watch.nearly_met =
        fines > 0.0 && sums.strays > 0.0 && !terms.is_shared() && sums.far * 16 < places;
    trial.watch.fair_cost =
        sums.cost + sums.strays * f64::from(terms.stray_price) * trial.context.unit_cost();
    trial.cost = trial.watch.fair_cost + fines * fine(trial);
}

fn add_up(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) -> Sums {
    let (context, terms) = (trial.context, &trial.context.terms);
    let (mut pulls, mut spots) = ([Pull::default(); WINDOW], [Spot::default(); WINDOW]);
    for (spot, station) in spots.iter_mut().zip(trial.slot.stations.first(trial.count).iter()) {
        *spot = station.spot;
    }
    let mut sums = Sums::default();
    for place in 0..ledger.places() {
        let (member, owner) = (ledger.member(place), ledger.owner[place as usize]);
        if member.weight == 0.0 {
            continue;
        }
        let (share, distance) = (ledger.share.get(place), ledger.distance(owner, place));
        let own = context.model.rates.own().map(|_| context.own_cost(member.spot, distance));
        let (paid, slope) = own.unwrap_or((distance, 1.0));
        let offset = context.space.offset(spots[owner as usize % WINDOW], member.spot, trial.axis);
        let length =
            if context.space.is_manhattan() { (offset[0] + offset[1]).abs() } else { distance };
        let pull = &mut pulls[owner as usize % WINDOW];
        pull.add(offset, member.weight * slope, member.weight * slope / greatest(length, TINY));
        (pull.demand, pull.paid) = (pull.demand + share, pull.paid + share * f64::from(paid));
        if distance > terms.reach {
            (sums.strays, sums.far) = (sums.strays + share, sums.far + 1);
            sums.fines += if terms.is_shared() {
                0.0
            } else {
                f64::from(1.0 + PER_REACH * (distance / terms.reach - 1.0))
            };
        }
    }
    for (station, (pull, &spot)) in (0..trial.count).zip(pulls.iter().zip(&spots)) {
        trial.slot.pulls.set(station, *pull);
        ledger.loads[station as usize] = pull.demand;
        sums.cost += context.terminal_cost
            + context.supply(spot, pull.demand)
            + context.unit_cost() * pull.paid;
        if pull.demand > terms.capacity {
            sums.fines += 1.0 + PER_CAPACITY * (pull.demand / terms.capacity - 1.0);
        }
    }
    ledger.spend(10);
    let wanted = sums.fines > 0.0 || (sums.strays > 0.0 && trial.random.one_in(2));
    trial.watch.trouble = if wanted { trouble(trial, ledger) } else { None };
    sums
}

/// A place drawn from those that are too far away or whose terminal is overloaded.
fn trouble(trial: &mut Trial<'_>, ledger: &Ledger<'_>) -> Option<Spot> {
    let terms = &trial.context.terms;
    let claim = |place: u32| {
        let (owner, weight) = (ledger.owner[place as usize], ledger.weight.get(place));
        match ledger.distance(owner, place) > terms.reach {
            true if !terms.is_shared() && weight > 0.0 => 1.0,
            beyond if beyond || ledger.loads[owner as usize] > terms.capacity => f64::from(weight),
            _ => 0.0,
        }
    };
    let mut left = (0..ledger.places()).map(claim).sum::<f64>() * trial.random.fraction();
    let drawn = (0..ledger.places()).find(|&place| {
        left -= claim(place);
        left < 0.0
    });
    drawn.map(|place| ledger.member(place).spot)
}
