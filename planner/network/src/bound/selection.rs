//! Which facilities open, when and at what size, once each has a value in each period.

use super::multipliers::{FEWEST_DEPOTS, FEWEST_SITES, KEPT_SITES, MOST_SITES};
use crate::model::{Counts, Design, Domain, Model};
use crate::network::Status;

pub(crate) struct Selection {
    /// By period and size of each facility: the weighted value of being open.
    pub(super) values: Vec<Vec<f64>>,
    pub design: Design,
    /// By period and facility: how much the value rises if it is not as in the design.
    pub penalties: Vec<Vec<f64>>,
    /// For each period and state, whether the cheapest way there was open before.
    came_from: Vec<[bool; 2]>,
    states: Vec<bool>,
}

/// The side constraints on counts: a multiplier's place, a sign and a limit on the signed count.
/// Where one choice holds for all periods, the count of such facilities is kept exactly instead.
pub(super) fn count_rows(
    model: &Model,
    counts: Counts,
    period: usize,
) -> impl Iterator<Item = (usize, f64, f64)> {
    let (network, facilities) = (&model.network, model.facilities.len());
    let movable = (0..facilities).filter(|&it| model.is_movable(period, it)).count();
    let [sites, depots] = [false, true].map(|is_depot| !model.ties_periods(is_depot));
    let rows = [
        sites.then_some((FEWEST_SITES, -1.0, -(counts.sites as f64))),
        sites.then_some((MOST_SITES, 1.0, network.max_terminals.min(facilities) as f64)),
        (movable > network.max_moves)
            .then(|| (KEPT_SITES, -1.0, -((movable - network.max_moves) as f64))),
        depots.then_some((FEWEST_DEPOTS, -1.0, -(counts.depots as f64))),
    ];
    rows.into_iter().flatten()
}

/// Whether a facility counts in such a constraint.
pub(super) fn is_in_row(model: &Model, row: usize, period: usize, facility: usize) -> bool {
    match row {
        KEPT_SITES => model.is_movable(period, facility),
        _ => model.facilities[facility].is_depot == (row == FEWEST_DEPOTS),
    }
}

impl Selection {
    pub fn new(model: &Model) -> Self {
        let (periods, facilities) = (model.blocks.len(), model.facilities.len());
        Self {
            values: vec![vec![0.0; model.size_starts[facilities]]; periods],
            design: Design::closed(model),
            penalties: vec![vec![0.0; facilities]; periods],
            came_from: vec![[false; 2]; periods],
            states: vec![false; periods],
        }
    }

    /// Chooses the design of least value, and returns that. Penalties are set if they are asked
    /// for, or cost nothing.
    pub fn choose(
        &mut self,
        model: &Model,
        domain: &Domain,
        counts: &[Counts],
        penalties: bool,
    ) -> f64 {
        let mut value = 0.0;
        for is_depot in [false, true] {
            let all =
                (0..model.facilities.len()).filter(|&it| model.facilities[it].is_depot == is_depot);
            if !model.ties_periods(is_depot) {
                value +=
                    all.map(|it| self.choose_periods(model, domain, it, penalties)).sum::<f64>();
                continue;
            }
            let fewest = counts.iter().map(|it| if is_depot { it.depots } else { it.sites }).max();
            let most = if is_depot { usize::MAX } else { model.network.max_terminals };
            value += self.choose_counted(model, domain, all, [fewest.unwrap_or(0), most]);
        }
        value
    }

    /// Opens the facilities that gain most, within limits on their number.
    fn choose_counted(
        &mut self,
        model: &Model,
        domain: &Domain,
        facilities: impl Iterator<Item = usize>,
        [fewest, most]: [usize; 2],
    ) -> f64 {
        let (mut value, mut forced, mut free) = (0.0, 0, Vec::new());
        for facility in facilities {
            let status = domain.status[0][facility];
            let closed = model.fixed_cost(facility, 0, |_| false);
            let mut open = f64::INFINITY;
            for size in domain.sizes[facility].clone().filter(|_| status != Status::Closed) {
                let at = model.size_starts[facility] + size;
                let values: f64 = self.values.iter().map(|values| values[at]).sum();
                let cost = values + model.fixed_cost(facility, size, |_| true);
                if cost < open {
                    (open, self.design.sizes[facility]) = (cost, size);
                }
            }
            self.set(facility, status == Status::Open, f64::INFINITY);
            value += if status == Status::Open { open } else { closed };
            forced += usize::from(status == Status::Open);
            free.extend((status == Status::Optional).then_some((open - closed, facility)));
        }
        let (fewest, most) = (fewest.saturating_sub(forced), most.saturating_sub(forced));
        if fewest > most.min(free.len()) {
            return f64::INFINITY;
        }
        free.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let count = free.partition_point(|it| it.0 <= 0.0).clamp(fewest, most);
        let next = free.get(count).map_or(f64::INFINITY, |it| it.0);
        let last = count.checked_sub(1).map_or(f64::INFINITY, |last| -free[last].0);
        let instead = if count > fewest { next.min(0.0) } else { next };
        let displaced = if count < most { last.min(0.0) } else { last };
        for (rank, &(margin, facility)) in free.iter().enumerate() {
            let is_open = rank < count;
            self.set(
                facility,
                is_open,
                if is_open { instead - margin } else { margin + displaced },
            );
            value += if is_open { margin } else { 0.0 };
        }
        value
    }

    fn set(&mut self, facility: usize, is_open: bool, penalty: f64) {
        for (open, penalties) in self.design.open.iter_mut().zip(&mut self.penalties) {
            (open[facility], penalties[facility]) = (is_open, penalty);
        }
    }

    fn choose_periods(
        &mut self,
        model: &Model,
        domain: &Domain,
        facility: usize,
        penalties: bool,
    ) -> f64 {
        let status = |period: usize| domain.status[period][facility];
        let mut least = f64::INFINITY;
        for size in domain.sizes[facility].clone() {
            let cost = self.schedule(model, facility, size, status);
            if cost < least {
                (least, self.design.sizes[facility]) = (cost, size);
                self.design.open.iter_mut().zip(&self.states).for_each(|it| it.0[facility] = *it.1);
            }
        }
        for flipped in (0..model.blocks.len()).filter(|_| penalties) {
            let other =
                if self.design.open[flipped][facility] { Status::Closed } else { Status::Open };
            let status = |period| if period == flipped { other } else { status(period) };
            let sizes =
                domain.sizes[facility].clone().filter(|_| domain.is_free(flipped, facility));
            let costs = sizes.map(|size| self.schedule(model, facility, size, status));
            self.penalties[flipped][facility] = costs.fold(f64::INFINITY, f64::min) - least;
        }
        least
    }

    /// The cheapest periods in which to be open at a size, by dynamic programming.
    fn schedule(
        &mut self,
        model: &Model,
        facility: usize,
        size: usize,
        status: impl Fn(usize) -> Status,
    ) -> f64 {
        let mut costs = [f64::INFINITY; 2];
        costs[usize::from(model.facilities[facility].is_existing)] = 0.0;
        for (period, block) in model.blocks.iter().enumerate() {
            let fixed = block.weight * block.terms[facility].sizes[size].fixed_cost;
            let open = fixed + self.values[period][model.size_starts[facility] + size];
            costs = [false, true].map(|is| {
                let [from_closed, from_open] = [false, true].map(|was| {
                    costs[usize::from(was)] + model.change_cost(period, facility, was, is)
                });
                self.came_from[period][usize::from(is)] = from_open < from_closed;
                match (is, status(period)) {
                    (true, Status::Closed) | (false, Status::Open) => f64::INFINITY,
                    _ => from_closed.min(from_open) + if is { open } else { 0.0 },
                }
            });
        }
        let mut is_open = costs[1] < costs[0];
        for (state, came_from) in self.states.iter_mut().zip(&self.came_from).rev() {
            (*state, is_open) = (is_open, came_from[usize::from(is_open)]);
        }
        costs[0].min(costs[1])
    }
}
