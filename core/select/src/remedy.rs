//! What would do, where a problem has no design.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::pin::pin;
use core::task::{Context, Poll, Waker};

use crate::answer::{Design, Stop, TOLERANCE};
use crate::causes;
use crate::designs::{Draft, Record};
use crate::distances::Distances;
use crate::error::Error;
use crate::loads::Loads;
use crate::model::divisor::CostDivisor;
use crate::objectives::bisection::{Bisection, Verdict};
use crate::objectives::{decide, optimise};
use crate::problem::{Objective, Problem, Settings};
use crate::run::{Progress, Run};
use crate::subproblem::ProblemData;
use crate::tuning::budget;

/// A term of the problem that could be eased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The least `max_distance` that works.
    MaxDistance,
    /// The least capacity that works, if every site with less were raised to it.
    Capacity,
    /// The least share of the demand that must be allowed beyond `max_distance`.
    FarShare,
    /// The fewest terminals that work, whatever `min_terminals` and `max_terminals` say.
    Terminals,
}

/// A value of a term with which a design was found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Remedy {
    /// The value.
    pub value: f64,
    /// Whether it is proved that no smaller value works.
    pub least: bool,
}

/// Finds the least value of one term that gives a design while the others stay, if it finds any.
pub fn remedy(
    problem: &Problem,
    distances: Arc<dyn Distances>,
    settings: &Settings,
    term: Term,
) -> Result<Option<Remedy>, Error> {
    problem.check(&*distances)?;
    settings.check(problem.sites.len())?;
    let (customers, sites) = (problem.demand.len(), problem.sites.len());
    let mut run = Run::new(settings, Arc::new(Progress::new(customers, sites)));
    let work = budget(customers, sites, distances.sparse_pairs(), settings.effort) / 2;
    let mut search = pin!(least(problem, &*distances, term, work, &mut run));
    loop {
        if let Poll::Ready(remedy) = search.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return Ok(remedy);
        }
    }
}

async fn least(
    problem: &Problem,
    distances: &dyn Distances,
    term: Term,
    work: u64,
    run: &mut Run,
) -> Option<Remedy> {
    let mut eased = Problem { objective: Objective::Terminals, ..problem.clone() };
    if problem.objective == Objective::Coverage {
        // Coverage need serve nobody, so no limit on distance or capacity stands in its way.
        let existing = problem.sites.iter().filter(|site| site.existing).count();
        let is_count =
            term == Term::Terminals && problem.sites.iter().all(|site| site.min_throughput == 0.0);
        return is_count.then_some(Remedy { value: existing.max(1) as f64, least: true });
    }
    match term {
        Term::Terminals => (eased.min_terminals, eased.max_terminals) = (1, usize::MAX),
        Term::MaxDistance if problem.max_distance_share == 1.0 => {
            (eased.objective, eased.max_distance) = (Objective::Farthest, f64::INFINITY);
        }
        _ => return bisect(&eased, distances, term, work, run).await,
    }
    let data = ProblemData::new(&eased, distances);
    let mut record = Record::new(&data);
    let least = optimise(&mut record, &[], work, run).await == Stop::Optimal;
    record.best.map(|best| Remedy { value: best.value, least })
}

/// The least value of the term with which this design keeps it.
fn needed(problem: &Problem, term: Term, design: &Design) -> f64 {
    let units = Loads::new(&problem.demand);
    let served = design.serving.iter().zip(&units.each);
    let served = served.filter_map(|(site, load)| Some(((*site)?, *load)));
    if term == Term::FarShare {
        let far = served.filter(|(site, _)| site.distance > problem.max_distance);
        return far.map(|(_, load)| load).sum::<f64>() / units.total.max(f64::MIN_POSITIVE);
    }
    if term == Term::Capacity {
        let mut loads = vec![0.0; problem.sites.len()];
        served.for_each(|(site, demand)| loads[site.index as usize] += demand);
        let over = loads
            .into_iter()
            .zip(&problem.sites)
            .filter(|(load, site)| *load > units.at_most(site.capacity));
        return over.map(|(load, _)| load).fold(0.0, f64::max);
    }
    let mut served: Vec<_> = served.collect();
    served.sort_by(|a, b| b.0.distance.total_cmp(&a.0.distance));
    let mut spare = units.far_limit(problem.max_distance_share);
    let first_near = served.iter().find(|(_, demand)| {
        spare -= demand;
        spare < 0.0
    });
    first_near.map_or(0.0, |(site, _)| site.distance)
}

/// The least capacity, the least far share, or the least distance for a share of the demand.
async fn bisect(
    problem: &Problem,
    distances: &dyn Distances,
    term: Term,
    work: u64,
    run: &mut Run,
) -> Option<Remedy> {
    let (end, divisor) = (run.after(work), CostDivisor::of(problem.demand.iter().copied()));
    let mut bisection = Bisection::new(0.0, f64::INFINITY, work / 200 + 1);
    let (mut value, mut until, mut start) = (f64::INFINITY, run.part(end, 2), None);
    loop {
        let mut eased = problem.clone();
        match term {
            Term::Capacity => {
                eased.sites.iter_mut().for_each(|site| site.capacity = site.capacity.max(value))
            }
            // A share of 1 would bind customers without demand too.
            Term::FarShare => {
                eased.max_distance_share = (1.0 - value).clamp(0.0, 1.0f64.next_down())
            }
            _ => eased.max_distance = value,
        }
        let data = ProblemData::new(&eased, distances);
        let mut record = Record::new(&data);
        let terms = record.terms;
        let draft = Draft::of_usable(&data, start.as_ref().map_or(&[], |last: &Design| &last.open));
        let is_ruled_out = causes::check(&terms, run).await.is_err()
            || decide(&mut record, terms, &draft, until, run).await == Some(false);
        start = Some(record.best.clone().or(start)?);
        bisection.record(match &record.best {
            Some(design) => Verdict::Found(needed(problem, term, design).min(value)),
            None if !is_ruled_out => Verdict::Undecided,
            None if term == Term::Capacity => {
                Verdict::NoneBelow(divisor.round_up(value * (1.0 + 1e-10)).max(value.next_up()))
            }
            None if term == Term::FarShare => {
                let far = divisor.round_up(value * data.demand * (1.0 + 1e-10));
                Verdict::NoneBelow((far / data.demand).max(value.next_up()))
            }
            None => Verdict::NoneBelow(data.next_distance(value, bisection.high, run).await),
        });
        let least = bisection.low >= bisection.high * (1.0 - TOLERANCE);
        match bisection.next().filter(|_| !least && run.work < end) {
            Some(next) => (value, until) = (next, run.after(bisection.work).min(end)),
            None => return Some(Remedy { value: bisection.high, least }),
        }
    }
}
