//! Makes whole designs of what the searches find, checks them, and keeps the best.

use alloc::vec;
use alloc::vec::Vec;

use crate::answer::Design;
use crate::audit::Fault;
use crate::distances::Near;
use crate::problem::Objective;
use crate::run::Run;
use crate::subproblem::{ProblemData, Subproblem};

/// Open sites, ascending, and the site of each customer that has one so far.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub open: Vec<u32>,
    pub serving: Vec<Option<Near>>,
}

impl Draft {
    pub fn new(data: &ProblemData, open: impl Iterator<Item = u32>) -> Self {
        let mut open: Vec<u32> = open.chain(data.existing()).collect();
        open.sort_unstable();
        open.dedup();
        Self { open, serving: vec![None; data.customers()] }
    }

    /// Opens those of `sites` that are usable.
    pub fn of_usable(data: &ProblemData, sites: &[usize]) -> Self {
        let sites = sites.iter().map(|&site| site as u32);
        Self::new(data, sites.filter(|site| data.usable.binary_search(site).is_ok()))
    }

    pub fn of(design: &Design) -> Self {
        Self {
            open: design.open.iter().map(|&site| site as u32).collect(),
            serving: design.serving.clone(),
        }
    }

    fn loads(&self, data: &ProblemData) -> Vec<f64> {
        let mut loads = vec![0.0; data.terms.len()];
        for (site, demand) in self.serving.iter().zip(&data.loads.each) {
            site.iter().for_each(|site| loads[site.index as usize] += demand);
        }
        loads
    }

    /// Gives each customer without a site the cheapest in reach that has room, a near one first.
    pub async fn serve_rest(&mut self, subproblem: &Subproblem<'_>, run: &mut Run) {
        let (data, demand) = (subproblem.data, &subproblem.data.loads.each);
        let mut rest: Vec<usize> =
            (0..demand.len()).filter(|&i| self.serving[i].is_none()).collect();
        let rank = |site: Near| {
            (
                site.distance > subproblem.near,
                data.rate(site).to_bits(),
                site.distance.to_bits(),
                site.index,
            )
        };
        if !data.limits_loads && rest.len() > 4 * self.open.len() {
            let waiting: Vec<bool> = self.serving.iter().map(Option::is_none).collect();
            for &index in &self.open {
                for customer in data.around(index, subproblem.reach, run) {
                    let (i, site) = (customer.index as usize, Near { index, ..customer });
                    if waiting[i] && self.serving[i].is_none_or(|old| rank(site) < rank(old)) {
                        self.serving[i] = Some(site);
                    }
                }
                run.pace().await;
            }
            return;
        }
        let mut loads = self.loads(data);
        rest.sort_by(|&a, &b| demand[b].total_cmp(&demand[a]));
        for i in rest {
            let fits = |site: &Near| {
                loads[site.index as usize] + demand[i] <= data.terms[site.index as usize].capacity
            };
            let sites = data.near(i, &self.open, usize::MAX, subproblem.reach, run);
            self.serving[i] = sites.into_iter().filter(fits).min_by_key(|&site| rank(site));
            self.serving[i].iter().for_each(|site| loads[site.index as usize] += demand[i]);
            run.pace().await;
        }
    }

    /// The design without idle terminals that it can spare, if it keeps every term.
    fn design(&self, terms: &Subproblem) -> Option<Design> {
        let data = terms.data;
        let (problem, loads) = (data.problem, self.loads(data));
        let (mut busy, mut cost) = (vec![false; loads.len()], 0.0);
        let (mut covered, mut far, mut farthest) = (0.0, 0.0, 0.0_f64);
        for (customer, (site, demand)) in self.serving.iter().zip(&problem.demand).enumerate() {
            let site = match *site {
                Some(site) => site,
                None if problem.objective == Objective::Coverage => continue,
                None => return None,
            };
            busy[site.index as usize] = true;
            cost += demand * data.rate(site);
            if site.distance <= terms.near {
                covered += demand;
            } else {
                far += data.loads.each[customer];
            }
            farthest = farthest.max(site.distance);
        }
        let mut open: Vec<usize> = self.open.iter().map(|&site| site as usize).collect();
        let mut idle: Vec<usize> =
            open.iter().copied().filter(|&j| !busy[j] && !data.terms[j].open).collect();
        idle.sort_by(|&a, &b| data.terms[b].fixed.total_cmp(&data.terms[a].fixed));
        idle.truncate(open.len().checked_sub(terms.count.min)?);
        idle.sort_unstable();
        open.retain(|site| idle.binary_search(site).is_err());
        let kept = open.iter().all(|&site| data.terms[site].violation(loads[site]) == 0.0)
            && open.len() <= terms.count.max
            && farthest <= terms.reach
            && far <= terms.far_limit;
        cost += open.iter().map(|&site| data.terms[site].fixed).sum::<f64>();
        let value = match problem.objective {
            Objective::Cost => cost,
            Objective::Coverage => covered,
            Objective::Farthest => farthest,
            Objective::Terminals => open.len() as f64,
        };
        kept.then(|| Design { open, serving: self.serving.clone(), cost, value })
    }
}

/// The share of a design's value by which a bound may pass it, as two sums of the same terms may.
const SUM_ERROR: f64 = 1e-10;

/// The best design and the best bound on the problem's own objective.
pub(crate) struct Record<'a> {
    pub data: &'a ProblemData<'a>,
    pub terms: Subproblem<'a>,
    pub best: Option<Design>,
    pub bound: f64,
    /// The best bound that rests on no branching and no fixing.
    plain_bound: f64,
    /// A design has contradicted the bound, so only plain bounds count.
    pub is_contradicted: bool,
}

impl<'a> Record<'a> {
    pub fn new(data: &'a ProblemData<'a>) -> Self {
        let bound = if data.problem.objective == Objective::Coverage { data.demand } else { 0.0 };
        let terms = Subproblem::new(data);
        Self { data, terms, best: None, bound, plain_bound: bound, is_contradicted: false }
    }

    /// One if a lower value is better, and minus one if a higher is.
    fn sense(&self) -> f64 {
        if self.data.problem.objective == Objective::Coverage { -1.0 } else { 1.0 }
    }

    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(self.sense() * f64::INFINITY, |best| best.value)
    }

    /// Keeps a draft if it is the best design so far. Returns whether it is a design at all.
    pub fn offer(&mut self, draft: &Draft, run: &mut Run) -> bool {
        run.spend(draft.serving.len() + self.data.terms.len() / 4, 20);
        let Some(design) = draft.design(&self.terms) else { return false };
        let rank = |design: &Design| (self.sense() * design.value, design.cost);
        if self.best.as_ref().is_none_or(|best| rank(&design) < rank(best)) {
            run.progress.post_design(&design);
            self.best = Some(design);
            self.check_bound(run);
        }
        true
    }

    /// Takes a bound on the objective, if it is tighter. An infinite one says that there is no design.
    pub fn prove(&mut self, bound: f64, run: &Run) {
        if !self.is_contradicted {
            self.bound = self.tighter(self.bound, bound);
            self.check_bound(run);
        }
    }

    pub fn prove_impossible(&mut self, run: &Run) {
        self.prove(self.sense() * f64::INFINITY, run);
    }

    /// Takes a bound that rests on no branching and no fixing.
    pub fn prove_plainly(&mut self, bound: f64, run: &Run) {
        self.plain_bound = self.tighter(self.plain_bound, bound);
        self.bound = self.tighter(self.bound, bound);
        self.check_bound(run);
    }

    fn tighter(&self, a: f64, b: f64) -> f64 {
        self.sense() * (self.sense() * a).max(self.sense() * b)
    }

    /// Posts the bound. One that a design beats is a fault, and gives way to the plain bound.
    fn check_bound(&mut self, run: &Run) {
        let sense = self.sense();
        let is_beaten = |bound: f64| {
            let mut designs = self.best.iter().chain(&run.audit.known);
            designs.any(|design| sense * (bound - design.value) > SUM_ERROR * design.value)
        };
        if is_beaten(self.bound) {
            run.progress.post_fault(Fault::Bound);
            if is_beaten(self.plain_bound) {
                self.plain_bound = Self::new(self.data).bound;
            }
            (self.bound, self.is_contradicted) = (self.plain_bound, true);
        }
        if self.bound.is_finite() {
            run.progress.post_bound(self.bound);
        }
    }

    pub fn is_optimal(&self) -> bool {
        self.best.is_some() && (self.value() - self.bound).abs() <= crate::TOLERANCE * self.value()
    }
}
