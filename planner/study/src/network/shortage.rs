//! What a network is short of, in the planner's own names.

use catchment_network::Shortage;

use crate::flows::NetworkInstance;
use crate::prepared::Prepared;
use crate::problem::{NamedPlace, Problem};
use crate::solution::Node;
use crate::wording::{distance, printable, share, some_of};

/// Whether only depots fall short, so that no further site would help.
pub(super) fn is_of_supply(
    shortage: &Shortage,
    problem: &Problem,
    instance: &NetworkInstance,
) -> bool {
    if let Shortage::OutOfReach { period, product, .. } = *shortage {
        return is_never_made(problem, period, product);
    }
    let is_depot = |&facility: &u32| facility as usize >= instance.sites.len();
    matches!(shortage, Shortage::Capacity { full, .. } if !full.is_empty() && full.iter().all(is_depot))
        && instance
            .network
            .periods
            .iter()
            .flat_map(|it| &it.terms[..instance.sites.len()])
            .all(|terms| terms.products.is_empty())
}

fn is_never_made(problem: &Problem, period: usize, product: u32) -> bool {
    let makes = |it: &NamedPlace| it.is_available(period) && it.product_terms(product).0 > 0.0;
    !problem.depots.is_empty() && !problem.depots.iter().any(makes)
}

pub(super) fn describe(
    shortage: &Shortage,
    prepared: &Prepared,
    instance: &NetworkInstance,
) -> String {
    let (problem, sites) = (&prepared.problem, &instance.sites);
    let customer =
        |&index: &u32| prepared.name_of(Node::Customer(instance.customers[index as usize]), sites);
    let facility = |&index: &u32| match index.checked_sub(sites.len() as u32) {
        Some(depot) => prepared.name_of(Node::Depot(depot), sites),
        None => prepared.name_of(Node::Terminal(index), sites),
    };
    let goods = |product: Option<u32>| {
        printable(product.and_then(|it| problem.product_name(it)).unwrap_or("goods"))
    };
    let amount = |quantity| problem.labels.amount(quantity);
    let unit = problem.unit_name();
    let text = match *shortage {
        Shortage::OutOfReach { period, product, .. } if is_never_made(problem, period, product) => {
            format!("no depot makes {}", goods(Some(product)))
        }
        Shortage::OutOfReach { product, ref customers, .. } => {
            let limit = problem.design.distance_limit_for_all();
            let within = limit.map(|it| format!(" within max_distance = {}", distance(it, unit)));
            let names = some_of(customers.iter().map(customer), customers.len());
            format!(
                "no site that may be open has a way{}{} to bring {} to {names}",
                if problem.tariff.is_empty() { "" } else { " with a band of the tariff" },
                within.unwrap_or_default(),
                goods(Some(product))
            )
        }
        Shortage::Capacity { product, ref full, quantity, .. } => {
            let names = some_of(full.iter().map(facility), full.len());
            let full = if full.is_empty() { "the lanes" } else { &names };
            format!(
                "the capacity of {full} for {} is short by {}",
                goods(product),
                amount(quantity)
            )
        }
        Shortage::TooLarge { customer: index, quantity, .. } => format!(
            "no single source has room for {}, by {}; --sourcing split allows several",
            customer(&index),
            amount(quantity)
        ),
        Shortage::Terminals { quantity, .. } => format!(
            "the capacity of the largest sites that may open is short by {}",
            amount(quantity)
        ),
        Shortage::Service { level, share: most, .. } => {
            let level = problem.design.service_levels().nth(level);
            let within = level.map(|it| it.reach(unit)).unwrap_or_default();
            format!("with every site open, only {} of the demand is within {within}", share(most))
        }
        Shortage::Terms => "no choice of these sites keeps all of the terms at once".into(),
    };
    let period = match *shortage {
        Shortage::OutOfReach { period, .. }
        | Shortage::Capacity { period, .. }
        | Shortage::TooLarge { period, .. }
        | Shortage::Terminals { period, .. }
        | Shortage::Service { period, .. } => problem.period_name(period),
        Shortage::Terms => None,
    };
    period.map_or(text.clone(), |name| format!("in {}, {text}", printable(name)))
}
