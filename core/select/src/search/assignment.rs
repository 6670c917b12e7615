//! Assigns customers to given sites under limits on loads and far demand: shifts and ejection chains,
//! with penalties that rise where a limit is broken (Yagiura, Ibaraki and Glover, 2004).

use alloc::vec;
use alloc::vec::Vec;

use crate::model::{Lists, Model, NONE, Pair, Solution};
use crate::run::Run;
use crate::tuning::{
    CHAIN_VIOLATION, EJECTED, FIRST_PENALTY, PENALTY_GROWTH, PENALTY_ROUNDS, PRICED_CHAIN_LOSS,
    PRICED_PASSES, PRICED_PENALTY,
};

/// A customer's pair with an open site.
#[derive(Clone, Copy)]
struct Choice {
    cost: f64,
    /// The customer's demand if the pair is far, or zero.
    far: f64,
    site: u32,
    pair: u32,
}

pub(crate) struct Assignment<'a> {
    model: &'a Model,
    pub open: Vec<bool>,
    choices: Lists<Choice>,
    now: Vec<Choice>,
    pub members: Vec<Vec<u32>>,
    pub load: Vec<f64>,
    far: f64,
    /// The penalty on a unit of violation at each site, and on one of far demand.
    pub weight: Vec<f64>,
    far_weight: f64,
    tolerance: f64,
    /// Each site's price on capacity if there are any, and the loss for a unit of demand at those
    /// prices above which no chain begins.
    prices: Vec<f64>,
    chain_loss: f64,
}

impl<'a> Assignment<'a> {
    /// Gives each customer its pair in `hint` if that is open, and else its cheapest. There is no
    /// assignment if a customer has no open site.
    pub fn new(model: &'a Model, open: Vec<bool>, hint: &[u32], run: &mut Run) -> Option<Self> {
        let (mut choices, mut now) = (Lists::new(), Vec::new());
        let (mut members, mut load) = (vec![Vec::new(); open.len()], vec![0.0; open.len()]);
        let (mut far, mut regret, mut cost) = (0.0, 0.0, 0.0);
        run.spend(model.size() + 20 * model.customers(), 2);
        for (i, &demand) in model.demand.iter().enumerate() {
            let choice = |(at, pair): (usize, &Pair)| {
                let site = pair.site as usize;
                let far = if pair.far && model.limits_far() { demand } else { 0.0 };
                let fits = open[site] && demand <= model.sites[site].capacity;
                fits.then_some(Choice { cost: pair.cost, far, site: pair.site, pair: at as u32 })
            };
            choices.push(model.rows.range(i).zip(model.rows.of(i)).filter_map(choice));
            let (row, hinted) = (choices.of(i), hint.get(i).copied().unwrap_or(NONE));
            let choice = *row.iter().find(|choice| choice.pair == hinted).or(row.first())?;
            regret += row.get(1).map_or(0.0, |second| second.cost - row[0].cost);
            members[choice.site as usize].push(i as u32);
            load[choice.site as usize] += demand;
            (far, cost) = (far + choice.far, cost + choice.cost);
            now.push(choice);
        }
        let demand = model.total_demand();
        let scale = [regret, cost, 1.0].into_iter().find(|&scale| scale > 0.0)?;
        let far_weight = FIRST_PENALTY * scale / if demand > 0.0 { demand } else { 1.0 };
        let (weight, tolerance) = (vec![far_weight; open.len()], 1e-11 * scale);
        let (prices, chain_loss) = (Vec::new(), 0.0);
        Some(Self {
            model,
            open,
            choices,
            now,
            members,
            load,
            far,
            weight,
            far_weight,
            tolerance,
            prices,
            chain_loss,
        })
    }

    /// Gives each customer its cheapest pair at these prices on capacity, near if it was, and sets
    /// the penalties just above them.
    pub fn follow(&mut self, prices: &[f64], run: &mut Run) {
        self.members.iter_mut().for_each(Vec::clear);
        self.load.fill(0.0);
        self.far = 0.0;
        for (i, &demand) in self.model.demand.iter().enumerate() {
            let cost = |choice: &Choice| choice.cost + prices[choice.site as usize] * demand;
            let allowed = self.choices.of(i).iter().filter(|to| to.far <= self.now[i].far);
            let best = allowed
                .fold(self.now[i], |best, to| if cost(to) < cost(&best) { *to } else { best });
            self.members[best.site as usize].push(i as u32);
            self.load[best.site as usize] += demand;
            (self.now[i], self.far) = (best, self.far + best.far);
        }
        run.spend(self.choices.all.len() + 5 * self.now.len(), 2);
        self.chain_loss = PRICED_CHAIN_LOSS * self.far_weight;
        for (weight, price) in self.weight.iter_mut().zip(prices) {
            *weight = price + PRICED_PENALTY * *weight;
        }
        self.prices = prices.to_vec();
    }

    /// Whether a shift is near enough to even at the prices on capacity to begin a chain.
    fn is_marginal(&self, from: &Choice, to: &Choice, demand: f64) -> bool {
        self.prices.is_empty() || {
            let rent = self.prices[to.site as usize] - self.prices[from.site as usize];
            to.cost - from.cost + rent * demand < self.chain_loss * demand
        }
    }

    pub fn pairs(&self) -> Vec<u32> {
        self.now.iter().map(|choice| choice.pair).collect()
    }

    pub fn violation(&self, site: usize) -> f64 {
        if self.open[site] { self.model.sites[site].violation(self.load[site]) } else { 0.0 }
    }

    /// How a site's penalty changes with its load.
    fn penalty(&self, site: u32, change: f64) -> f64 {
        let (terms, load) = (&self.model.sites[site as usize], self.load[site as usize]);
        self.weight[site as usize] * (terms.violation(load + change) - terms.violation(load))
    }

    fn far_penalty(&self, change: f64) -> f64 {
        let excess = self.far - self.model.side.far_limit;
        if change == 0.0 {
            0.0
        } else {
            self.far_weight * ((excess + change).max(0.0) - excess.max(0.0))
        }
    }

    fn shift(&mut self, customer: usize, to: Choice) {
        let (from, demand) = (self.now[customer], self.model.demand[customer]);
        self.members[from.site as usize].retain(|&member| member as usize != customer);
        self.members[to.site as usize].push(customer as u32);
        self.load[from.site as usize] -= demand;
        self.load[to.site as usize] += demand;
        self.far += to.far - from.far;
        self.now[customer] = to;
    }

    /// Makes the best shift of a customer. If none gains, it tries a shift that ejects a customer of
    /// the new site to a third, or to the old one. No site's shortfall costs more than `pull` a unit.
    fn improve(&mut self, i: usize, chains: bool, pull: f64, run: &mut Run) -> bool {
        let (from, demand) = (self.now[i], self.model.demand[i]);
        let leaving = self.penalty(from.site, -demand);
        let relief = leaving.min(0.0) + self.far_penalty(-from.far);
        let hopeful = |to: &&Choice| to.cost - from.cost + relief < pull * demand;
        let targets =
            || self.choices.of(i).iter().take_while(hopeful).filter(|to| to.site != from.site);
        let (mut least, mut best, mut tried) = (-self.tolerance, None, 1);
        for to in targets() {
            let penalties =
                leaving + self.penalty(to.site, demand) + self.far_penalty(to.far - from.far);
            if to.cost - from.cost + penalties < least {
                (least, best) = (to.cost - from.cost + penalties, Some((*to, None)));
            }
            tried += 1;
        }
        // A chain starts with a shift that gains if the new site's capacity is ignored.
        let gains = |to: &&Choice| {
            let short = self.model.sites[to.site as usize].least - self.load[to.site as usize];
            to.cost - from.cost + relief < self.weight[to.site as usize] * short.clamp(0.0, demand)
                && self.is_marginal(&from, to, demand)
        };
        for to in targets().filter(gains).take(if chains && best.is_none() { 4 } else { 0 }) {
            let members = &self.members[to.site as usize];
            let skip = if members.len() > EJECTED {
                run.random.below(members.len() - EJECTED + 1)
            } else {
                0
            };
            for k in members[skip..].iter().take(EJECTED).map(|&k| k as usize) {
                let (held, ejected) = (self.now[k], self.model.demand[k]);
                let partial =
                    to.cost - from.cost - held.cost + self.penalty(to.site, demand - ejected);
                tried += 1;
                for next in self.choices.of(k) {
                    if partial + next.cost + relief >= least {
                        break;
                    }
                    tried += 1;
                    let loads = match next.site {
                        site if site == to.site => continue,
                        site if site == from.site => self.penalty(site, ejected - demand),
                        site => leaving + self.penalty(site, ejected),
                    };
                    let far = self.far_penalty(to.far - from.far + next.far - held.far);
                    if partial + next.cost + loads + far < least {
                        (least, best) =
                            (partial + next.cost + loads + far, Some((*to, Some((k, *next)))));
                    }
                }
            }
        }
        run.spend(tried, 6);
        let Some((to, ejection)) = best else { return false };
        run.spend(self.members[from.site as usize].len() + 30, 1);
        self.shift(i, to);
        if let Some((k, next)) = ejection {
            self.shift(k, next);
        }
        true
    }

    /// Improves the penalised cost by shifts and then, if `deep`, by chains as well.
    async fn descend(&mut self, deep: bool, run: &mut Run) {
        let customers = self.now.len();
        let first = run.random.below(customers);
        let mut chains = false;
        // Rounding under a huge penalty could make moves cycle, so the passes are counted.
        for _ in 0..if self.prices.is_empty() { 12 } else { PRICED_PASSES } {
            let short = (0..self.open.len())
                .filter(|&j| self.open[j] && self.load[j] < self.model.sites[j].least);
            let pull = if self.model.has_least {
                short.map(|j| self.weight[j]).fold(0.0, f64::max)
            } else {
                0.0
            };
            let mut moved = false;
            for i in (first..customers).chain(0..first) {
                moved |= self.improve(i, chains, pull, run);
                run.pace().await;
            }
            if !moved && (chains || !deep) {
                return;
            }
            chains |= !moved;
        }
    }

    /// Multiplies the penalty of each broken limit. Returns the total violation, and how many limits
    /// are broken.
    fn raise_penalties(&mut self, growth: f64, run: &mut Run) -> (f64, f64) {
        let excess = (self.far - self.model.side.far_limit).max(0.0);
        let mut broken = (excess, f64::from(u8::from(excess > 0.0)));
        self.far_weight *= if excess > 0.0 { growth } else { 1.0 };
        for site in 0..self.open.len() {
            if self.violation(site) > 0.0 {
                let price = self.prices.get(site).copied().unwrap_or(0.0);
                self.weight[site] = price + (self.weight[site] - price) * growth;
                broken = (broken.0 + self.violation(site), broken.1 + 1.0);
            }
        }
        run.spend(self.open.len(), 2);
        broken
    }

    /// Descends and raises penalties in turn, until every limit is kept or the violation has not
    /// fallen for some rounds. Chains are tried once violations are about a customer's demand.
    pub async fn settle(&mut self, run: &mut Run) -> Option<Solution> {
        let mean = self.model.total_demand() / self.now.len() as f64;
        let (mut deep, mut least, mut idle, mut found) = (false, f64::INFINITY, 0, None);
        for _ in 0..8 * PENALTY_ROUNDS {
            self.descend(deep, run).await;
            let (violation, broken) = self.raise_penalties(PENALTY_GROWTH + 0.2 * idle as f64, run);
            if broken == 0.0 {
                run.spend(self.now.len() + self.open.len(), 6);
                found = self.model.solution(self.open.clone(), self.pairs()).or(found);
                if deep {
                    break;
                }
            }
            idle = if violation < 0.95 * least { 0 } else { idle + 1 };
            least = if idle == 0 { violation } else { least };
            deep = violation <= CHAIN_VIOLATION * mean * broken || idle > PENALTY_ROUNDS - 3;
            if idle > PENALTY_ROUNDS {
                break;
            }
        }
        found
    }
}
