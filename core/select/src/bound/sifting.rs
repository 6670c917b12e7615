//! The linear relaxation of a node that has many sites for each terminal, by sifting (Bixby and
//! others, 1992): it is solved on a working set of sites, to which pricing adds. The volume
//! algorithm stalls there, since the best sites of each step are all neighbours.

use alloc::vec;
use alloc::vec::Vec;

use super::relaxation::Relaxation;
use super::volume::{Ascent, Duals};
use crate::model::Model;
use crate::primal_dual::Customer;
use crate::run::Run;
use crate::tuning::{SIFTING_PROGRESS, SIFTING_ROUNDS};
use crate::working_set::WorkingSet;

/// Whether a model is of that kind.
pub(crate) fn suits(model: &Model, run: &Run) -> bool {
    let has_costs = (0..model.customers()).any(|i| model.rows.of(i)[0].cost > 0.0);
    !model.couples_customers()
        && model.sites.len() >= run.audit.sifted_sites * model.side.count.max
        && has_costs
}

/// Raises the bound from `duals` and the sites that were `open`, and leaves the best multipliers.
pub(super) async fn ascend(
    relaxation: &mut Relaxation<'_>,
    model: &Model,
    duals: &mut Duals,
    open: Vec<(u32, f64)>,
    incumbent: f64,
    run: &mut Run,
) -> Ascent {
    let (customers, cutoff) = (model.customers(), model.cutoff(incumbent));
    let mut bound = relaxation.evaluate(&duals.prices, run);
    let (mut set, mut prices) = (WorkingSet(open), duals.prices.clone());
    set.add((0..).zip(&model.sites).filter(|site| site.1.open).map(|site| site.0));
    let typical = prices.iter().sum::<f64>() / customers as f64;
    let mut least_value = f64::INFINITY;
    for _ in 0..SIFTING_ROUNDS {
        if bound >= cutoff {
            break;
        }
        // The sites of least value lie side by side, so chance spreads the choice.
        let mut order: Vec<u32> = (0..model.sites.len() as u32)
            .filter(|&j| relaxation.values[j as usize] < least_value)
            .collect();
        order.sort_by(|&a, &b| {
            relaxation.values[a as usize].total_cmp(&relaxation.values[b as usize])
        });
        let wanted = model.side.count.max as f64;
        let drawn =
            (0..).zip(order).filter(|&(rank, _)| run.random.fraction() * f64::from(rank) < wanted);
        set.add(drawn.map(|it| it.1));
        run.spend(model.sites.len(), 50);

        let gap = (1.0 - bound / incumbent).min(0.1);
        let customer = |i: usize| {
            let customer = Customer::boxed(1.0, prices[i], model.rows.of(i)[0].cost, typical, gap);
            // A customer that branching holds to a radius may need a far higher price.
            let last = model.rows.of(i).last().map_or(0.0, |pair| pair.cost);
            if last < customer.cap {
                Customer::boxed(1.0, prices[i], 0.0, typical, 1.0)
            } else {
                customer
            }
        };
        let rows: Vec<Customer> = (0..customers).map(customer).collect();
        let mut pairs = Vec::new();
        for &(site, _) in &set.0 {
            let near = model
                .columns
                .of(site as usize)
                .iter()
                .filter(|it| it.cost < rows[it.customer as usize].cap);
            pairs.extend(near.map(|it| (it.customer, site, it.cost)));
            run.spend(model.columns.of(site as usize).len(), 2);
        }
        let solved = set.solve(&rows, pairs, &model.sites, model.side.count, run).await;
        prices[..customers].copy_from_slice(&solved.prices);
        least_value = solved.least_value;
        let value = relaxation.evaluate(&prices, run);
        if value > bound {
            bound = value;
            duals.prices.clone_from(&prices);
        }
        let cost = model.side.offset + solved.cost;
        if cost < cutoff && cost - bound < SIFTING_PROGRESS * (cutoff - bound) {
            break;
        }
    }
    let mut open = vec![0.0; model.sites.len()];
    set.0.iter().for_each(|&(site, share)| open[site as usize] = share);
    Ascent { bound, open, used: Vec::new() }
}
