//! What a network is short of, in the planner's own names.

use catchment_network::Shortage;

use crate::flows::NetworkInstance;
use crate::prepared::Prepared;
use crate::problem::{NamedPlace, Problem};
use crate::solution::Node;
use crate::wording::{counted, distance, printable, share, some_of};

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
    let amount = |&quantity: &f64| problem.labels.amount(quantity);
    let (period, text) = match shortage {
        Shortage::OutOfReach { period, product, .. }
            if is_never_made(problem, *period, *product) =>
        {
            (period, format!("no depot makes {}", goods(Some(*product))))
        }
        Shortage::OutOfReach { period, product, customers } => {
            let limit = problem.design.distance_limit_for_all();
            let within = limit
                .map(|it| format!(" within max_distance = {}", distance(it, problem.unit_name())));
            let names = some_of(customers.iter().map(customer), customers.len());
            (
                period,
                format!(
                    "no site that may be open has a way{}{} to bring {} to {names}",
                    if problem.tariff.is_empty() { "" } else { " with a band of the tariff" },
                    within.unwrap_or_default(),
                    goods(Some(*product))
                ),
            )
        }
        Shortage::Capacity { period, product, full, quantity } => {
            let full = if full.is_empty() {
                "the lanes".into()
            } else {
                some_of(full.iter().map(facility), full.len())
            };
            (
                period,
                format!(
                    "the capacity of {full} for {} is short by {}",
                    goods(*product),
                    amount(quantity)
                ),
            )
        }
        Shortage::TooLarge { period, customer: index, quantity } => {
            let name = customer(index);
            (
                period,
                format!(
                    "no single source has room for {name}, by {}; --sourcing split allows several",
                    amount(quantity)
                ),
            )
        }
        Shortage::Terminals { period, quantity } => (
            period,
            format!(
                "the capacity of the largest sites that may open is short by {}",
                amount(quantity)
            ),
        ),
        Shortage::Service { period, level, share: most } => {
            let level = problem.design.service_levels().nth(*level);
            let within = level.map(|it| {
                format!(
                    "{} of {}",
                    distance(it.distance, problem.unit_name()),
                    counted(it.terminals as usize, "terminal")
                )
            });
            (
                period,
                format!(
                    "with every site open, only {} of the demand is within {}",
                    share(*most),
                    within.unwrap_or_default()
                ),
            )
        }
        Shortage::Terms => return "no choice of these sites keeps all of the terms at once".into(),
    };
    problem
        .period_name(*period)
        .map_or(text.clone(), |name| format!("in {}, {text}", printable(name)))
}
