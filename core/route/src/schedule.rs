//! How much work a problem gets, and the rounds that spend it.

use alloc::vec;
use alloc::vec::Vec;

use crate::network::Network;
use crate::tuning::*;

/// What a round searches.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Any choice of sites.
    Explore,
    /// The choices that open, close or swap one site.
    Exchange,
    /// Routes from the open sites, by a race of whole runs.
    Route,
    /// Routes from the open sites, by one stretch of a long run between these temperatures.
    Cool(f64, f64),
}

/// One search of every part of a design.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub aim: Aim,
    /// About how many stops a part has.
    pub size: usize,
    /// For each stop.
    pub work: f64,
}

impl Plan {
    pub fn locates(&self) -> bool {
        matches!(self.aim, Aim::Explore | Aim::Exchange)
    }
}

/// The first temperature of a run that has this much work for each stop.
pub(crate) fn first_temperature(work: f64) -> f64 {
    (FIRST_TEMPERATURE * libm::pow(work / 1e6, TEMPERATURE_POWER)).clamp(LAST_TEMPERATURE, 1.0)
}

/// The work of the first choice of sites, and the rounds that follow it.
pub(crate) fn schedule(network: &Network, effort: f64) -> (u64, Vec<Plan>) {
    let stops = network.stops.len();
    let small = stops.min(FULL_WORK_STOPS) as f64;
    let total = SMALL_WORK * small * libm::sqrt(small) + LARGE_WORK * (stops as f64 - small);
    let work = effort * total / stops as f64;

    let sites = network.sites.len();
    let existing = network.sites.iter().filter(|site| site.existing).count();
    let is_fixed = existing >= sites.min(network.max_terminals) || network.min_terminals >= sites;
    let mut plans = Vec::new();
    if !is_fixed {
        let size = if stops <= MAX_NODES { stops } else { LOCATION_PART };
        plans.extend(cooling(FIRST_ROUTES_SHARE * work));
        plans.push(Plan { aim: Aim::Explore, size, work: EXPLORE_SHARE * work });
        plans.push(Plan { aim: Aim::Exchange, size, work: EXCHANGE_SHARE * work });
    }
    let work = ROUTING_SHARE * work;
    if stops <= ROUTING_PART {
        plans.extend(vec![Plan { aim: Aim::Route, size: stops, work: work / 2.0 }; 2]);
    } else {
        plans.extend(cooling(work));
    }
    ((START_SHARE * effort * total) as u64, plans)
}

/// One long run, divided anew in each round.
fn cooling(work: f64) -> impl Iterator<Item = Plan> {
    let rounds = ((work / ROUND_WORK) as u32).clamp(2, MAX_ROUNDS);
    let first = first_temperature(work);
    let after = move |round: u32| {
        first * libm::pow(LAST_TEMPERATURE / first, f64::from(round) / f64::from(rounds))
    };
    (0..rounds).map(move |round| Plan {
        aim: Aim::Cool(after(round), after(round + 1)),
        size: ROUTING_PART,
        work: work / f64::from(rounds),
    })
}
