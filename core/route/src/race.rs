//! The search of one part, by successive halving (Karnin, Koren and Somekh, 2013): many short runs
//! of annealing, and then fewer and longer ones from the best of them.

use alloc::vec;
use alloc::vec::Vec;

use catchment_select::Random;

use crate::anneal::{Annealer, Cooling, Entrant};
use crate::design::Tour;
use crate::network::Network;
use crate::part::Part;
use crate::partition::Region;
use crate::schedule::{Aim, Plan, first_temperature};
use crate::shortlist::Shortlist;
use crate::tuning::*;

pub(crate) struct Race {
    pub part: Part,
    /// The runs of the present level.
    pub runs: Vec<Annealer>,
    /// Until the runs begin.
    shortlist: Option<Shortlist>,
    plan: Plan,
    /// The work for each stop that the levels to come may take.
    work_left: f64,
    /// The best routes of the levels that have ended, and their cost.
    best: (Vec<Tour>, f64),
    random: Random,
}

impl Race {
    pub fn new(network: &Network, region: Region, plan: Plan, mut random: Random) -> Self {
        let part = Part::new(network, region, &mut random);
        let shortlist = plan.locates().then(|| {
            let entrant_work = ENTRANT_WORK * (part.nodes.len() as f64 / ENTRANT_NODES).min(1.0);
            let length = ((plan.work / entrant_work) as usize).clamp(2, MAX_ENTRANTS);
            Shortlist::new(network, &part, length, plan.aim == Aim::Explore, random.fork())
        });
        let best = (part.tours.clone(), f64::INFINITY);
        let mut race =
            Self { part, runs: Vec::new(), shortlist, plan, work_left: plan.work, best, random };
        if !plan.locates() {
            let copies = if plan.aim == Aim::Route { 2 } else { 1 };
            race.begin(vec![race.present(); copies]);
        }
        race
    }

    fn present(&self) -> Entrant {
        let chosen = self.part.region.sites.iter().map(|site| site.is_open).collect();
        Entrant { chosen, tours: self.part.tours.clone(), unrouted: Vec::new() }
    }

    fn stops(&self) -> f64 {
        self.part.nodes.iter().map(|node| node.stops.len()).sum::<usize>() as f64
    }

    pub fn is_listing(&self) -> bool {
        self.shortlist.is_some()
    }

    /// Goes on with the shortlist for this much work, and begins the runs at its end.
    pub fn list(&mut self, work: u64) {
        let total = (SHORTLIST_SHARE * self.plan.work * self.stops()) as u64;
        let Some(mut shortlist) = self.shortlist.take() else { return };
        shortlist.advance(&self.part, total.min(shortlist.work + work));
        if shortlist.work < total {
            self.shortlist = Some(shortlist);
            return;
        }
        self.work_left *= 1.0 - SHORTLIST_SHARE;
        let mut entrants = vec![self.present()];
        entrants.extend(shortlist.entrants(&self.part));
        if entrants.len() % 2 == 1 {
            entrants.push(self.present());
        }
        self.begin(entrants);
    }

    /// Begins a level. Each level takes the same work.
    fn begin(&mut self, entrants: Vec<Entrant>) {
        let levels = core::iter::successors(Some(entrants.len()), |&runs| survivors(runs)).count();
        let level_work = self.work_left / levels as f64;
        self.work_left -= level_work;
        let run_work = level_work / entrants.len() as f64;
        let work = (run_work * self.stops()) as u64;
        let (first, last) = match self.plan.aim {
            Aim::Cool(first, last) => (first, last),
            _ => (first_temperature(run_work), LAST_TEMPERATURE),
        };
        let cooling = Cooling { first, last, work, continues: last > 1.01 * LAST_TEMPERATURE };
        let run = |entrant| Annealer::new(&self.part, entrant, cooling, self.random.fork());
        self.runs = entrants.into_iter().map(run).collect();
    }

    /// If every run has ended, begins the next level or ends the race.
    pub fn promote(&mut self) {
        if self.runs.is_empty() || !self.runs.iter().all(Annealer::is_done) {
            return;
        }
        let (tours, cost) = self.leader();
        self.best = (tours.to_vec(), cost);
        let mut runs = core::mem::take(&mut self.runs);
        runs.sort_by(|a, b| a.rank().total_cmp(&b.rank()));
        if let Some(count) = survivors(runs.len()) {
            self.begin(runs[..count].iter().map(|run| run.entrant(&self.part)).collect());
        }
    }

    pub fn is_done(&self) -> bool {
        self.runs.is_empty() && !self.is_listing()
    }

    /// The best routes so far, and their cost in the part's units.
    pub fn leader(&self) -> (&[Tour], f64) {
        let runs = self.runs.iter().map(|run| (&run.best[..], run.best_cost));
        runs.fold(
            (&self.best.0[..], self.best.1),
            |best, run| if run.1 < best.1 { run } else { best },
        )
    }
}

/// The runs of the next level: about a third, and an even number for two threads.
fn survivors(runs: usize) -> Option<usize> {
    (runs > 2).then(|| 2 * runs.div_ceil(6))
}
