//! One search of every part of a design, in fixed batches of jobs.

use alloc::vec::Vec;

use catchment_select::Random;

use crate::design::{Solution, Tour};
use crate::network::Network;
use crate::partition::{Region, partition};
use crate::race::Race;
use crate::schedule::Plan;
use crate::tuning::{BATCH, MAX_NODES, STEP_WORK};
use crate::workers::{Workers, each};

pub(crate) struct Round {
    plan: Plan,
    waiting: Vec<Region>,
    races: Vec<Race>,
    /// The routes of the regions that are done.
    done: Vec<Tour>,
}

impl Round {
    pub fn new(network: &Network, solution: &Solution, plan: Plan, random: &mut Random) -> Self {
        let regions = partition(network, solution, plan.size, plan.locates(), random);
        // A region with so many routes has no table. Its terminals stay as the estimate chose them.
        let (waiting, large): (Vec<_>, Vec<_>) =
            regions.into_iter().partition(|region| region.tours.len() <= MAX_NODES);
        let done = large.into_iter().flat_map(|region| region.tours).collect();
        Self { plan, waiting, races: Vec::new(), done }
    }

    pub fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.races.is_empty()
    }

    pub fn step(&mut self, network: &Network, random: &mut Random, workers: &dyn Workers) {
        if self.races.len() < BATCH && !self.waiting.is_empty() {
            self.tabulate(network, random, workers);
        } else if self.races.iter().any(Race::is_listing) {
            let work = STEP_WORK / self.races.len() as u64;
            each(workers, &mut self.races, |race| race.list(work));
        } else {
            self.anneal(workers);
        }
    }

    /// Begins the races of a few regions.
    fn tabulate(&mut self, network: &Network, random: &mut Random, workers: &dyn Workers) {
        let count = if self.plan.locates() { 2 } else { BATCH };
        let regions = self.waiting.split_off(self.waiting.len().saturating_sub(count));
        let mut races: Vec<Option<Race>> = regions.iter().map(|_| None).collect();
        let jobs =
            races.iter_mut().zip(regions).map(|(race, region)| (race, region, random.fork()));
        each(workers, jobs, |(race, region, random)| {
            *race = Some(Race::new(network, region, self.plan, random));
        });
        self.races.extend(races.into_iter().flatten());
    }

    fn anneal(&mut self, workers: &dyn Workers) {
        let mut jobs = Vec::new();
        for Race { part, runs, .. } in &mut self.races {
            jobs.extend(runs.iter_mut().filter(|run| !run.is_done()).map(|run| (&*part, run)));
        }
        jobs.truncate(BATCH);
        let work = STEP_WORK / jobs.len().max(1) as u64;
        each(workers, jobs, |(part, run)| run.advance(part, work));
        self.races.iter_mut().for_each(Race::promote);
        if self.races.iter().all(Race::is_done) {
            self.done
                .extend(self.races.drain(..).flat_map(|race| race.part.expand(race.leader().0)));
        }
    }

    /// The best routes so far, once every region has begun.
    pub fn tours(&self) -> Option<Vec<Tour>> {
        let leaders = self.races.iter().flat_map(|race| race.part.expand(race.leader().0));
        self.waiting.is_empty().then(|| self.done.iter().cloned().chain(leaders).collect())
    }
}
