//! Shares the work between the tree, the annealing and the polishing of the best plan's flows.

use std::sync::Arc;

use catchment_select::{Error, Settings, TOLERANCE};

use crate::error::check_network;
use crate::model::{Domain, Model};
use crate::network::Network;
use crate::plan::{Plan, Shortage, Stop};
use crate::search::{Annealing, Branching, Leaf, Pool, repair};
use crate::shortage::{capacity_shortage, plain_shortage};

/// The work of one step. A unit of work takes about a nanosecond.
const STEP_WORK: u64 = 20_000_000;

/// The default effort is this times the root of the number of arcs, within these limits.
const WORK_FOR_ARCS: f64 = 3e7;
const LEAST_WORK: f64 = 3e9;
const MOST_WORK: f64 = 6e10;
/// Within this gap, a quarter of the effort is enough.
const SMALL_GAP: f64 = 1e-4;
/// Whatever the effort, so much is spent on finding a first plan.
const FIRST_PLAN_WORK: u64 = 1_000_000_000;

/// Searches for the best plan of a network, a step at a time.
pub struct Solver {
    model: Model,
    settings: Settings,
    pool: Pool,
    search: Option<Search>,
    bound: f64,
    stop: Option<Stop>,
}

struct Search {
    branching: Branching,
    annealing: Annealing,

    /// The work after which it gives up.
    budget: u64,
    /// There is more than one design.
    has_choices: bool,
    is_exhausted: bool,
    has_checked_capacity: bool,
    /// The exact search of the best design's flows, that design's key, and the work of all such.
    polish: Option<Leaf>,
    polished: Option<u64>,
    polish_work: u64,
}

impl Solver {
    /// Checks the input and indexes the lanes.
    pub fn new(network: Arc<Network>, settings: Settings) -> Result<Self, Error> {
        check_network(&network)?;
        settings.check(network.facilities.len())?;
        let model = Model::new(network);
        Ok(Self { model, settings, pool: Pool::default(), search: None, bound: 0.0, stop: None })
    }

    /// Does a bounded piece of work. Once it gives a reason to stop, it always gives that.
    pub fn step(&mut self) -> Option<Stop> {
        let end = self.pool.work + STEP_WORK;
        while self.stop.is_none() && self.pool.work < end {
            self.stop = self.advance().err();
        }
        self.stop.clone()
    }

    /// The best plan so far.
    pub fn plan(&self) -> Option<&Plan> {
        self.pool.plan.as_ref()
    }

    /// Rises whenever the plan changes.
    pub fn plans_found(&self) -> u64 {
        self.pool.plans_found
    }

    /// No plan costs less. It is finite, and never falls.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Whether there is a plan, and the last half of the work has found no better one.
    pub fn is_bounding(&self) -> bool {
        self.pool.plan.is_some() && self.pool.work / 2 > self.pool.improved_at
    }

    fn advance(&mut self) -> Result<(), Stop> {
        let Some(search) = &mut self.search else {
            self.search = Some(Search::new(&self.model, &self.settings, &mut self.pool)?);
            return Ok(());
        };
        let goes_on = search.advance(&self.model, &mut self.pool)?;
        let bound = search.branching.bound();
        if bound.is_finite() {
            self.bound = self.bound.max(bound);
        }
        let shortage = |pool: &mut Pool| capacity_shortage(&self.model, &mut pool.work);
        match &self.pool.plan {
            Some(plan) if self.bound >= plan.cost * (1.0 - TOLERANCE) => Err(Stop::Optimal),
            None if bound.is_infinite() => {
                Err(Stop::Impossible(shortage(&mut self.pool).unwrap_or(Shortage::Terms)))
            }
            _ if goes_on => Ok(()),
            Some(_) => Err(Stop::EffortSpent),
            None => Err(Stop::NoneFound),
        }
    }
}

impl Search {
    fn new(model: &Model, settings: &Settings, pool: &mut Pool) -> Result<Self, Stop> {
        if let Some(shortage) = plain_shortage(model) {
            return Err(Stop::Impossible(shortage));
        }
        let domain = Domain::new(model).ok_or(Stop::Impossible(Shortage::Terms))?;
        let arcs: usize =
            model.blocks.iter().map(|it| it.deliveries.len() + it.supplies.len()).sum();
        let default = (WORK_FOR_ARCS * (arcs as f64).sqrt()).clamp(LEAST_WORK, MOST_WORK);
        let budget = (settings.effort * default) as u64;
        if !settings.start.is_empty() {
            let start = domain
                .design(|_, it| model.facilities[it].is_depot || settings.start.contains(&it));
            if let Some(design) =
                repair(model, &domain, &start, false, |_, _, _| 1.0, &mut pool.work)
            {
                pool.price(model, design, None);
            }
        }
        Ok(Self {
            has_choices: domain.only_design().is_none(),
            branching: Branching::new(model, domain, budget / 3, &mut pool.work),
            annealing: Annealing::new(settings.seed),
            budget,
            is_exhausted: false,
            has_checked_capacity: false,
            polish: None,
            polished: None,
            polish_work: 0,
        })
    }

    /// It is false when the search gives up.
    fn advance(&mut self, model: &Model, pool: &mut Pool) -> Result<bool, Stop> {
        let has_root = self.branching.root.is_some();
        if has_root && pool.plan.is_none() && !self.has_checked_capacity {
            self.has_checked_capacity = true;
            if let Some(shortage) = capacity_shortage(model, &mut pool.work) {
                return Err(Stop::Impossible(shortage));
            }
        }
        let start = pool.work;
        if let Some(leaf) = &mut self.polish {
            if !leaf.step(model, pool) {
                self.polish = None;
            }
            self.polish_work += pool.work - start;
            return Ok(true);
        }
        let budget = match pool.plan {
            None => self.budget.max(FIRST_PLAN_WORK),
            Some(_) if self.branching.bound() >= pool.cost() * (1.0 - SMALL_GAP) => self.budget / 4,
            Some(_) => self.budget,
        };
        let is_over = self.is_exhausted || has_root && pool.work >= budget;
        if has_root
            && (is_over || self.polish_work < pool.work / 20)
            && self.start_polish(model, pool)
        {
            return Ok(true);
        }
        if is_over {
            return Ok(false);
        }
        match &self.branching.root {
            // After the root, the annealing has two thirds of the work.
            Some(root)
                if self.has_choices
                    && self.annealing.work < 2 * self.branching.work.saturating_sub(root.work) =>
            {
                self.annealing.step(model, &self.branching.domain, root, pool);
            }
            _ => self.is_exhausted = !self.branching.step(model, pool),
        }
        Ok(true)
    }

    /// Starts on the best design, if it is new and its orders are not split.
    fn start_polish(&mut self, model: &Model, pool: &mut Pool) -> bool {
        let best = pool.best.as_ref().filter(|_| !model.blocks[0].is_split);
        let Some(best) = best.filter(|best| self.polished != Some(best.design.key())) else {
            return false;
        };
        let (design, start) = (best.design.clone(), pool.work);
        self.polished = Some(design.key());
        self.polish = Some(Leaf::new(pool.price(model, design, None), self.budget / 50));
        self.polish_work += pool.work - start;
        true
    }
}
