//! Makes whole designs of what the searches find, checks them, and keeps the best.

use alloc::vec;
use alloc::vec::Vec;

use crate::answer::Design;
use crate::distances::Near;
use crate::problem::Objective;
use crate::question::{Facts, Question};
use crate::run::Run;

/// Open sites, ascending, and the site of each customer that has one so far.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub open: Vec<u32>,
    pub serving: Vec<Option<Near>>,
}

impl Draft {
    pub fn new(facts: &Facts, open: impl Iterator<Item = u32>) -> Self {
        let mut open: Vec<u32> = open.chain(facts.existing()).collect();
        open.sort_unstable();
        open.dedup();
        Self { open, serving: vec![None; facts.customers()] }
    }

    pub fn of(design: &Design) -> Self {
        Self {
            open: design.open.iter().map(|&site| site as u32).collect(),
            serving: design.serving.clone(),
        }
    }

    fn loads(&self, facts: &Facts) -> Vec<f64> {
        let mut loads = vec![0.0; facts.terms.len()];
        for (site, demand) in self.serving.iter().zip(&facts.problem.demand) {
            site.iter().for_each(|site| loads[site.index as usize] += demand);
        }
        loads
    }

    /// Gives each customer without a site the cheapest in reach that has room, a near one first.
    pub async fn serve_rest(&mut self, facts: &Facts<'_>, question: &Question, run: &mut Run) {
        let demand = &facts.problem.demand;
        let mut rest: Vec<usize> =
            (0..demand.len()).filter(|&i| self.serving[i].is_none()).collect();
        let rank = |site: Near| {
            (
                site.distance > question.near,
                facts.rate(site).to_bits(),
                site.distance.to_bits(),
                site.index,
            )
        };
        if !facts.limits_loads && rest.len() > 4 * self.open.len() {
            let waiting: Vec<bool> = self.serving.iter().map(Option::is_none).collect();
            for &index in &self.open {
                for customer in facts.around(index, question.reach, run) {
                    let (i, site) = (customer.index as usize, Near { index, ..customer });
                    if waiting[i] && self.serving[i].is_none_or(|old| rank(site) < rank(old)) {
                        self.serving[i] = Some(site);
                    }
                }
                run.pace().await;
            }
            return;
        }
        let mut loads = self.loads(facts);
        rest.sort_by(|&a, &b| demand[b].total_cmp(&demand[a]));
        for i in rest {
            let fits = |site: &Near| {
                loads[site.index as usize] + demand[i] <= facts.terms[site.index as usize].capacity
            };
            let sites = facts.near(i, &self.open, usize::MAX, question.reach, run);
            self.serving[i] = sites.into_iter().filter(fits).min_by_key(|&site| rank(site));
            self.serving[i].iter().for_each(|site| loads[site.index as usize] += demand[i]);
            run.pace().await;
        }
    }

    /// The design without idle terminals that it can spare, if it keeps every term.
    fn design(&self, facts: &Facts, terms: &Question) -> Option<Design> {
        let (problem, loads) = (facts.problem, self.loads(facts));
        let (mut busy, mut cost) = (vec![false; loads.len()], 0.0);
        let (mut covered, mut far, mut farthest) = (0.0, 0.0, 0.0_f64);
        for (site, demand) in self.serving.iter().zip(&problem.demand) {
            let Some(site) = *site else {
                (problem.objective == Objective::Coverage).then_some(())?;
                continue;
            };
            busy[site.index as usize] = true;
            cost += demand * facts.rate(site);
            *(if site.distance <= terms.near { &mut covered } else { &mut far }) += demand;
            farthest = farthest.max(site.distance);
        }
        let mut open: Vec<usize> = self.open.iter().map(|&site| site as usize).collect();
        let mut idle: Vec<usize> =
            open.iter().copied().filter(|&j| !busy[j] && !facts.terms[j].open).collect();
        idle.sort_by(|&a, &b| facts.terms[b].fixed.total_cmp(&facts.terms[a].fixed));
        idle.truncate(open.len().checked_sub(terms.count.min)?);
        open.retain(|site| !idle.contains(site));
        let kept = open.iter().all(|&site| facts.terms[site].violation(loads[site]) == 0.0)
            && open.len() <= terms.count.max
            && farthest <= terms.reach
            && far <= terms.far_limit;
        cost += open.iter().map(|&site| facts.terms[site].fixed).sum::<f64>();
        let value = match problem.objective {
            Objective::Cost => cost,
            Objective::Coverage => covered,
            Objective::Farthest => farthest,
            Objective::Terminals => open.len() as f64,
        };
        kept.then(|| Design { open, serving: self.serving.clone(), cost, value })
    }
}

/// The best design and the best bound on the problem's own objective.
pub(crate) struct Record<'a> {
    pub facts: &'a Facts<'a>,
    pub terms: Question,
    pub best: Option<Design>,
    pub bound: f64,
}

impl<'a> Record<'a> {
    pub fn new(facts: &'a Facts<'a>) -> Self {
        let bound = if facts.problem.objective == Objective::Coverage { facts.demand } else { 0.0 };
        Self { facts, terms: Question::new(facts), best: None, bound }
    }

    /// One if a lower value is better, and minus one if a higher is.
    fn sense(&self) -> f64 {
        if self.facts.problem.objective == Objective::Coverage { -1.0 } else { 1.0 }
    }

    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(self.sense() * f64::INFINITY, |best| best.value)
    }

    /// Keeps a draft if it is the best design so far. Returns whether it is a design at all.
    pub fn offer(&mut self, draft: &Draft, run: &mut Run) -> bool {
        run.spend(draft.serving.len() + self.facts.terms.len() / 4, 20);
        let Some(design) = draft.design(self.facts, &self.terms) else { return false };
        let rank = |design: &Design| (self.sense() * design.value, design.cost);
        if self.best.as_ref().is_none_or(|best| rank(&design) < rank(best)) {
            run.board.post_design(&design);
            self.best = Some(design);
            self.prove(self.bound, run);
        }
        true
    }

    /// Takes a bound on the objective, if it is tighter.
    pub fn prove(&mut self, bound: f64, run: &Run) {
        let sense = self.sense();
        if bound.is_finite() {
            self.bound = sense * (sense * self.bound).max(sense * bound).min(sense * self.value());
            run.board.post_bound(self.bound);
        }
    }

    pub fn is_optimal(&self) -> bool {
        self.best.is_some() && (self.value() - self.bound).abs() <= crate::TOLERANCE * self.value()
    }
}
