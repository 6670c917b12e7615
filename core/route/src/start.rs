//! The first design: near stops, then sites by the estimate, then routes by savings.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use catchment_select::{self as select, Cause, Settings, Stop};

use crate::design::Solution;
use crate::error::Error;
use crate::neighbours::{Near, Tree, density};
use crate::network::Network;
use crate::problem::MAX_AMOUNT;
use crate::relocate::add_site;
use crate::savings::savings;
use crate::tuning::{BATCH, SAVINGS_NEIGHBOURS, STEP_WORK};
use crate::workers::{Workers, each};

/// The estimate among some of the sites, as a tariff for each unit of demand.
struct Tariffs {
    network: Arc<Network>,
    sites: Vec<usize>,
}

impl select::Distances for Tariffs {
    fn customers(&self) -> usize {
        self.network.stops.len()
    }

    fn sites(&self) -> usize {
        self.sites.len()
    }

    fn distance(&self, stop: usize, site: usize) -> f64 {
        let demand = self.network.stops[stop].demand;
        let cost = self.network.estimate(self.sites[site], stop);
        let tariff = if demand > 0.0 { cost / demand } else { cost };
        if cost.is_finite() { tariff.min(MAX_AMOUNT) } else { f64::INFINITY }
    }
}

/// A search among some of the sites.
struct Choice {
    solver: select::Solver,
    sites: Vec<usize>,
    /// Whether these are only the sites that the host gave.
    is_given: bool,
}

pub(crate) struct Start {
    settings: Settings,
    /// The work after which the choice of sites ends, if it has a design.
    work: u64,
    tree: Option<Tree>,
    /// Of the stops and then the host's sites, as far as they have been found.
    nearest: Vec<Vec<Near>>,
    choice: Option<Choice>,
}

impl Start {
    pub fn new(settings: Settings, work: u64) -> Self {
        Self { settings, work, tree: None, nearest: Vec::new(), choice: None }
    }

    pub fn step(
        &mut self,
        network: &mut Arc<Network>,
        workers: &dyn Workers,
    ) -> Result<Option<Solution>, Error> {
        if self.nearest.len() < network.distances.places() {
            self.find_nearest(Arc::make_mut(network), workers);
            return Ok(None);
        }
        let Some(choice) = &mut self.choice else {
            self.choice = Some(self.choose(network, !self.settings.start.is_empty())?);
            return Ok(None);
        };
        let stop = choice.solver.step();
        let may_end = stop.is_some() || choice.solver.work() >= self.work;
        match (choice.solver.design(), stop) {
            (Some(design), _) if may_end => {
                let serving = design.serving.iter().flatten();
                let sites: Vec<_> = serving.map(|near| choice.sites[near.index as usize]).collect();
                return Ok(Some(Solution::new(network, savings(network, &sites, &self.nearest))));
            }
            (_, Some(_)) if choice.is_given => self.choice = Some(self.choose(network, false)?),
            (_, Some(Stop::Impossible(Cause::OutOfReach(stops)))) => {
                // Where terminals stand anywhere, one may stand at such a stop.
                self.choice = None;
                let edited = Arc::make_mut(network);
                for stop in stops {
                    let added = add_site(edited, stop);
                    if !added.is_some_and(|site| edited.estimate(site, stop).is_finite()) {
                        return Err(Error::Impossible(Cause::OutOfReach(vec![stop])));
                    }
                }
                self.choice = Some(self.choose(network, false)?);
            }
            (_, Some(Stop::Impossible(Cause::Terminals))) => {
                return Err(select::Error::TERMINALS.into());
            }
            (_, Some(Stop::Impossible(cause))) => return Err(Error::Impossible(cause)),
            (_, Some(_)) => return Err(Error::NoneFound),
            (_, None) => {}
        }
        Ok(None)
    }

    fn find_nearest(&mut self, network: &mut Network, workers: &dyn Workers) {
        let (distances, stops) = (&*network.distances, network.stops.len());
        let tree = &*self.tree.get_or_insert_with(|| Tree::new(distances, stops));
        let place_work = if distances.is_metric() { 4000 } else { 4000 + 4 * stops as u64 };
        let run = 1 + (STEP_WORK / BATCH as u64 / place_work) as usize;
        let first = self.nearest.len();
        self.nearest.resize(distances.places().min(first + BATCH * run), Vec::new());
        each(workers, self.nearest[first..].chunks_mut(run).enumerate(), |(index, lists)| {
            for (list, place) in lists.iter_mut().zip(first + index * run..) {
                *list = tree.nearest(distances, place, SAVINGS_NEIGHBOURS);
            }
        });
        for (place, nearest) in self.nearest.iter().enumerate().skip(first) {
            match network.stops.get_mut(place) {
                Some(stop) => stop.density = density(nearest),
                None => {
                    network.nearest_stop[place - stops] =
                        nearest.first().map_or(0, |near| near.stop)
                }
            }
        }
    }

    fn choose(&self, network: &Arc<Network>, is_given: bool) -> Result<Choice, Error> {
        let mut is_listed: Vec<bool> =
            network.sites.iter().map(|site| site.existing || !is_given).collect();
        self.settings.start.iter().for_each(|&site| is_listed[site] = true);
        let sites: Vec<usize> = (0..is_listed.len()).filter(|&site| is_listed[site]).collect();
        let terms = sites.iter().map(|&site| network.sites[site]).map(|site| select::Site {
            existing: site.existing || is_given,
            min_throughput: 0.0,
            ..site
        });
        let demand = network.stops.iter().map(|stop| stop.demand).collect();
        let mut problem = select::Problem::new(demand, terms.collect());
        problem.min_terminals = network.min_terminals;
        problem.max_terminals = network.max_terminals;
        let tariffs = Arc::new(Tariffs { network: network.clone(), sites: sites.clone() });
        let solver = select::Solver::new(problem, tariffs, Settings::new(self.settings.seed))?;
        Ok(Choice { solver, sites, is_given })
    }
}
