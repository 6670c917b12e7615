//! What a planner should know before trusting a design.

use rayon::prelude::*;

use super::objective::ObjectiveValue;
use crate::evaluation::{Evaluation, price_network};
use crate::figures::Figures;
use crate::problem::{Leg, Objective};
use crate::solution::{Rule, Solution};
use crate::wording::{counted, distance, figure, share, some_of};

pub(super) fn of(design: &Evaluation<'_>, figures: &Figures) -> Vec<String> {
    let found = [
        false_proof(design, figures),
        outside_region(design),
        unusable_candidates(design),
        no_equilibrium(design, figures),
        wrong_count(design),
        idle(design),
        needs_no_terminal(design),
        unserved(design),
    ];
    let on_roads =
        design.prepared.roads.iter().flat_map(|it| it.warnings(&design.prepared.problem));
    on_roads.chain(found.into_iter().flatten()).collect()
}

/// A design that keeps its limits can beat no true bound.
fn false_proof(design: &Evaluation<'_>, figures: &Figures) -> Option<String> {
    let bound = figures.bound.filter(|_| design.shortfalls.is_empty())?;
    let outcome = match ObjectiveValue::of(design).gap(bound) {
        None => format!("The bound of {} is withdrawn", figure(bound.value)),
        Some(_) if bound.is_fallback => "A weaker one, checked alone, is given in its place".into(),
        Some(_) => return None,
    };
    Some(format!(
        "a design beats the bound that was proved, which is a fault of the program. {outcome}; the \
         design and its cost hold"
    ))
}

fn idle(design: &Evaluation<'_>) -> Option<String> {
    let idle = design.terminals.iter().filter(|it| it.service.throughput() == 0.0).count();
    let terminals = counted(design.terminals.len(), "terminal");
    (idle > 0).then(|| format!("{idle} of {terminals} would serve no demand"))
}

/// A design has at least one terminal, though direct lanes or unserved demand may need none.
fn needs_no_terminal(design: &Evaluation<'_>) -> Option<String> {
    let (problem, asked) = (&design.prepared.problem, &design.prepared.problem.design);
    let may_need_none = (problem.has_lanes(Leg::Direct) || problem.cost.unserved.is_some())
        && problem.objective() == Objective::Cost
        && asked.terminals.or(asked.min_terminals).is_none()
        && problem.kept_count() == 0;
    let without =
        may_need_none.then(|| price_network(design.prepared, &Solution::default()))?.ok()?;
    (without.shortfalls.is_empty() && without.cost.total < design.cost.total).then(|| {
        format!(
            "with no terminal at all the cost would be only {}; the search and its bound are for \
             designs that have at least one",
            problem.labels.money(without.cost.total)
        )
    })
}

/// Under any other objective than coverage, this is a limit that is not met.
fn unserved(design: &Evaluation<'_>) -> Option<String> {
    let problem = &design.prepared.problem;
    let unserved: Vec<u32> = design.unserved().collect();
    (problem.design.objective == Objective::Coverage && !unserved.is_empty()).then(|| {
        let (customers, names) =
            (counted(unserved.len(), "customer"), problem.customer_labels(&unserved));
        format!("no open terminal can serve {customers}, which the cost leaves out: {names}")
    })
}

fn outside_region(design: &Evaluation<'_>) -> Option<String> {
    let prepared = design.prepared;
    let points = prepared.problem.points().filter(|_| prepared.problem.region.is_some())?;
    let weight = |customer: u32| points.weights[customer as usize];
    let is_outside = |&customer: &u32| {
        weight(customer) > 0.0 && !design.in_region(prepared.customers[customer as usize])
    };
    let mut outside: Vec<u32> =
        (0..points.weights.len() as u32).into_par_iter().filter(is_outside).collect();
    let demand: f64 = outside.iter().map(|&customer| weight(customer)).sum();
    outside.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));

    (!outside.is_empty()).then(|| {
        let share = share(demand / design.demand);
        let customers = counted(outside.len(), "customer");
        let who = if points.spread {
            String::new()
        } else {
            format!(" ({customers}: {})", prepared.problem.customer_labels(&outside))
        };
        format!(
            "{share} of the demand lies outside the region{who}; it is served and counted, but no \
             new terminal stands there"
        )
    })
}

fn unusable_candidates(design: &Evaluation<'_>) -> Option<String> {
    let prepared = design.prepared;
    let sites = prepared.problem.design.candidates.iter().zip(&prepared.candidates);
    let barred: Vec<_> = sites.filter(|&(_, &at)| !design.may_stand(at)).collect();
    let names = barred.iter().map(|(site, _)| site.label());
    (!barred.is_empty()).then(|| {
        format!(
            "{} of {} cannot be used, being outside the region or in an exclusion zone: {}",
            barred.len(),
            counted(prepared.candidates.len(), "candidate"),
            some_of(names, barred.len()),
        )
    })
}

fn no_equilibrium(design: &Evaluation<'_>, figures: &Figures) -> Option<String> {
    let disks = figures.disk_cost.and(figures.disks)?;
    let unit = design.prepared.problem.unit_name();
    let could_move = design.solution.terminals.iter().any(|terminal| !terminal.pinned);
    (could_move && disks.overlap > disks.tolerance).then(|| {
        format!(
            "the disks reached no equilibrium in {}: one overlaps by {}, where the tolerance is {}; {}",
            counted(disks.iterations as usize, "iteration"),
            distance(disks.overlap, unit),
            distance(disks.tolerance, unit),
            if design.solution.rule == Rule::Radius {
                "try another seed, or a larger solver.tolerance"
            } else {
                "the refinement went on from there"
            }
        )
    })
}

/// Edits by hand may open or close any number of terminals.
fn wrong_count(design: &Evaluation<'_>) -> Option<String> {
    let (count, design) = (design.solution.count(), &design.prepared.problem.design);
    let broken = [
        ("terminals", design.terminals.filter(|&given| count != given)),
        ("min_terminals", design.min_terminals.filter(|&least| count < least)),
        ("max_terminals", design.max_terminals.filter(|&most| count > most)),
    ];
    let (key, given) = broken.into_iter().find_map(|(key, given)| Some((key, given?)))?;
    Some(format!(
        "the design has {}, but design.{key} is {given}",
        counted(count as usize, "terminal")
    ))
}
