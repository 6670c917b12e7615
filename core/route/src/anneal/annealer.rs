//! One run of annealing on a part, from one choice of sites.

use alloc::vec::Vec;

use catchment_select::Random;

use super::routes::{Score, Terminal};
use super::search::Search;
use crate::design::Tour;
use crate::part::Part;
use crate::tuning::*;

/// Where a run starts.
#[derive(Clone)]
pub(crate) struct Entrant {
    /// Whether each site is chosen.
    pub chosen: Vec<bool>,
    pub tours: Vec<Tour>,
    /// The nodes that are on none of them, each with its site.
    pub unrouted: Vec<(usize, usize)>,
}

/// A geometric fall of the temperature, in mean legs, over so much work.
#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    pub first: f64,
    pub last: f64,
    pub work: u64,
    /// Whether only the end of the run counts, because a later one goes on from there.
    pub continues: bool,
}

pub(crate) struct Annealer {
    pub chosen: Vec<bool>,
    /// The best routes that keep every limit, if `best_cost` is finite.
    pub best: Vec<Tour>,
    pub best_cost: f64,
    search: Search,
    cooling: Cooling,
    score: Score,
    /// The fixed costs that are paid whatever the routes.
    sunk_cost: f64,
    /// Whether any later routes that keep every limit take the place of `best`.
    is_stale: bool,
    /// The work at which the routes last kept every limit.
    feasible_at: u64,
}

impl Annealer {
    pub fn new(part: &Part, entrant: Entrant, cooling: Cooling, random: Random) -> Self {
        let Entrant { chosen, tours, mut unrouted } = entrant;
        let region = &part.region;
        let count = chosen.iter().filter(|&&is_chosen| is_chosen).count();
        let mut may_open = region.max_terminals.saturating_sub(count);
        let (mut terminals, mut sunk_cost) = (Vec::new(), 0.0);
        for (site, allotment) in region.sites.iter().enumerate() {
            let fixed_cost = part.fixed_costs[site];
            let is_sunk = allotment.is_held || (chosen[site] && region.min_terminals > 0);
            // A cheap site opens and closes with its routes.
            let is_optional = !chosen[site] && may_open > 0 && fixed_cost < CHEAP_SITE;
            may_open -= usize::from(is_optional);
            sunk_cost += if is_sunk { fixed_cost } else { 0.0 };
            terminals.push(Terminal {
                routes: 0,
                room: allotment.capacity,
                opening_cost: if is_sunk { 0.0 } else { fixed_cost },
                is_usable: chosen[site] || is_optional,
            });
        }
        let mut search = Search::new(part, terminals, random);
        tours.iter().for_each(|tour| search.routes.add(part, tour.site, &tour.stops));
        search.routes.keep(part);
        search.random.shuffle(&mut unrouted);
        for (node, site) in unrouted {
            if search.insert(part, node, Some(site), f64::INFINITY).is_none() {
                search.routes.add(part, site, &[node]);
            }
            search.routes.keep(part);
        }
        let score = search.routes.score(part);
        let (best, best_cost) = (Vec::new(), f64::INFINITY);
        let mut annealer = Self {
            chosen,
            best,
            best_cost,
            search,
            cooling,
            score,
            sunk_cost,
            is_stale: false,
            feasible_at: 0,
        };
        annealer.record();
        annealer
    }

    pub fn is_done(&self) -> bool {
        self.search.work >= self.cooling.work
    }

    /// Orders runs: by the best cost, or by the penalised cost of where it stands if that is less.
    pub fn rank(&self) -> f64 {
        let penalised = self.sunk_cost + self.search.penalties.penalised(&self.score);
        self.best_cost.min(penalised)
    }

    /// A start for another run.
    pub fn entrant(&self, part: &Part) -> Entrant {
        let mut tours = self.best.clone();
        if !self.best_cost.is_finite() {
            self.search.routes.copy_to(&mut tours);
        }
        let mut chosen = self.chosen.clone();
        if part.region.min_terminals == 0 {
            chosen = part.region.sites.iter().map(|allotment| allotment.is_held).collect();
        }
        tours.iter().for_each(|tour| chosen[tour.site] = true);
        Entrant { chosen, tours, unrouted: Vec::new() }
    }

    /// Goes on for about this much work.
    pub fn advance(&mut self, part: &Part, work: u64) {
        let Cooling { first, last, work: total, continues } = self.cooling;
        let end = total.min(self.search.work.saturating_add(work));
        while self.search.work < end {
            let progress = self.search.work as f64 / total as f64;
            let temperature = part.mean_leg * first * libm::pow(last / first, progress);
            for _ in 0..ITERATIONS_AT_TEMPERATURE {
                self.iterate(part, temperature);
            }
            self.is_stale = continues;
            if (self.search.work - self.feasible_at) as f64 > INFEASIBLE_SHARE * total as f64 {
                self.search.penalties.press(&self.score);
            }
        }
    }

    fn iterate(&mut self, part: &Part, temperature: f64) {
        let search = &mut self.search;
        let slack = -temperature * f64::from(libm::logf(search.random.positive_fraction() as f32));
        let threshold = search.penalties.penalised(&self.score) + slack;
        search.ruin(part);
        let ruined = search.penalties.penalised(&search.routes.score(part));
        search.work += ITERATION_WORK + SITE_WORK * part.sites() as u64;
        if search.recreate(part, threshold - ruined) {
            self.score = search.routes.score(part);
            search.routes.keep(part);
            self.record();
        } else {
            search.routes.undo();
        }
        self.search.penalties.observe(&self.score);
    }

    /// Notes the present routes if they keep every limit, and are the best or that is stale.
    fn record(&mut self) {
        if !self.score.is_feasible() {
            return;
        }
        self.feasible_at = self.search.work;
        let cost = self.sunk_cost + self.score.cost;
        if self.is_stale || cost < self.best_cost - 1e-9 {
            (self.best_cost, self.is_stale) = (cost, false);
            self.search.routes.copy_to(&mut self.best);
            self.search.work += self.search.remoteness.len() as u64;
        }
    }
}
