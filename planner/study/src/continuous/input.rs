//! A problem and its keys, as the core takes them.

use catchment_core::{Costs, Daganzo, Demand, Limits, Metric, Settings};

use crate::prepared::Prepared;
use crate::problem::{self, Problem, SolverKeys};
use crate::solution::Terminal;

impl Prepared {
    pub(crate) fn core_problem(&self) -> catchment_core::Problem<'_> {
        let design = &self.problem.design;
        let demand = match &self.density {
            Some(density) => Demand::density(density),
            None => Demand::points(&self.customers, self.weights()),
        };
        let mut core = catchment_core::Problem::new(self.region.region(), demand);
        (core.depots, core.existing, core.candidates) =
            (&self.depots, &self.existing, &self.candidates);
        core.depot_shares = &self.depot_shares;
        core.exclude = (!self.exclude.is_empty()).then(|| self.exclude.region());
        (core.metric, core.costs, core.limits) = (self.metric(), self.costs(), self.limits());
        (core.min_terminals, core.max_terminals) = design.counts();
        core.influence_area = self.influence_area.as_ref().map(|field| field as _);
        core
    }

    pub(crate) fn core_terminal(&self, given: &Terminal) -> catchment_core::Terminal {
        let mut terminal = catchment_core::Terminal::default();
        (terminal.at, terminal.site) = (self.plane.forward(given.position), given.site);
        (terminal.pinned, terminal.radius) = (given.pinned, given.radius);
        terminal.surcharge = given.surcharge;
        terminal
    }

    fn metric(&self) -> Metric {
        let Problem { metric, direction, stretch, .. } = self.problem;
        match (metric, self.plane.sphere_radius()) {
            (problem::Metric::Manhattan, _) => {
                Metric::MANHATTAN.turned(direction).stretched(stretch)
            }
            _ if stretch != 1.0 => Metric::EUCLIDEAN.turned(direction).stretched(stretch),
            (_, Some(radius)) => Metric::great_circle(radius),
            (_, None) => Metric::EUCLIDEAN,
        }
    }

    fn costs(&self) -> Costs {
        let (cost, mut costs) = (&self.problem.cost, Costs::ZERO);
        (costs.terminal, costs.outbound, costs.inbound) =
            (cost.terminal, cost.outbound, cost.inbound);
        costs.circuity = cost.circuity;
        costs.daganzo = cost.daganzo.map(|given| {
            let mut daganzo = Daganzo::UNIT;
            (daganzo.a, daganzo.b, daganzo.v_max) = (given.a, given.b, given.v_max);
            (daganzo.a_prime, daganzo.b_prime) = (given.a_prime, given.b_prime);
            daganzo
        });
        costs
    }

    fn limits(&self) -> Limits {
        let design = &self.problem.design;
        let near = |distance| Limits::NONE.max_distance(distance, design.max_distance_share);
        let limits = design.max_distance.map_or(Limits::NONE, near);
        design.capacity.map_or(limits, |capacity| limits.capacity(capacity))
    }
}

pub(super) fn settings(keys: &SolverKeys) -> Settings {
    let mut settings = Settings::new(keys.seed());
    (settings.effort, settings.method) = (keys.effort(), keys.method.unwrap_or_default());
    (settings.rule, settings.k, settings.delta_k) = (keys.rule, keys.k, keys.delta_k);
    (settings.step, settings.tolerance) = (keys.step, keys.tolerance);
    settings.perturbation = keys.perturbation;
    settings
}
