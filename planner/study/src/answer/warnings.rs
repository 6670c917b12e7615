//! What a planner should know before trusting a design.

use catchment_core::{Rule, Service, Stage};
use rayon::prelude::*;

use super::names::{customer_name, name_or_place};
use crate::run::Run;
use crate::wording::{counted, distance, share, some_of};

type Check = fn(&Run) -> Option<String>;

pub(super) fn of(run: &Run, services: &[Service]) -> Vec<String> {
    let checks: [Check; 4] = [outside_region, unusable_candidates, no_equilibrium, wrong_count];
    checks.iter().filter_map(|check| check(run)).chain(idle(services)).collect()
}

fn idle(services: &[Service]) -> Option<String> {
    let idle = services.iter().filter(|service| service.demand == 0.0).count();
    let terminals = counted(services.len(), "terminal");
    (idle > 0).then(|| format!("{idle} of {terminals} would serve no demand"))
}

fn outside_region(run: &Run) -> Option<String> {
    let (prepared, solver) = (run.prepared(), run.solver());
    let points = prepared.problem.points().filter(|_| prepared.problem.region.is_some())?;
    let weight = |customer: u32| points.weights[customer as usize];
    let is_outside = |&customer: &u32| {
        weight(customer) > 0.0 && !solver.in_region(prepared.customers[customer as usize])
    };
    let mut outside: Vec<u32> =
        (0..points.weights.len() as u32).into_par_iter().filter(is_outside).collect();
    let demand: f64 = outside.iter().map(|&customer| weight(customer)).sum();
    outside.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    let names = outside.iter().map(|&customer| customer_name(points, customer));
    (!outside.is_empty()).then(|| {
        let share = share(demand / solver.estimate().demand);
        let customers = counted(outside.len(), "customer");
        let who = if points.spread {
            String::new()
        } else {
            format!(" ({customers}: {})", some_of(names, outside.len()))
        };
        format!(
            "{share} of the demand lies outside the region{who}; it is served and counted, but no \
             new terminal stands there"
        )
    })
}

fn unusable_candidates(run: &Run) -> Option<String> {
    let (prepared, solver) = (run.prepared(), run.solver());
    let sites = prepared.problem.design.candidates.iter().zip(&prepared.candidates);
    let barred: Vec<_> = sites.filter(|&(_, &at)| !solver.may_stand(at)).collect();
    let names = barred.iter().map(|(site, _)| name_or_place(site.name.as_deref(), site.position));
    (!barred.is_empty()).then(|| {
        format!(
            "{} of {} cannot be used, being outside the region or in an exclusion zone: {}",
            barred.len(),
            counted(prepared.candidates.len(), "candidate"),
            some_of(names, barred.len()),
        )
    })
}

fn no_equilibrium(run: &Run) -> Option<String> {
    let solver = run.solver();
    let (progress, unit) = (solver.progress(), run.prepared().problem.coordinates.unit_name());
    let ended = progress.stage != Stage::Disks && solver.disk_cost().is_some();
    let could_move = solver.terminals().any(|terminal| !terminal.pinned);
    (ended && could_move && progress.overlap > progress.tolerance).then(|| {
        format!(
            "the disks reached no equilibrium in {}: one overlaps by {}, where the tolerance is {}; {}",
            counted(progress.iterations as usize, "iteration"),
            distance(progress.overlap, unit),
            distance(progress.tolerance, unit),
            if solver.rule() == Rule::Radius {
                "try another --seed, or a larger solver.tolerance"
            } else {
                "the refinement went on from there"
            }
        )
    })
}

/// Edits by hand may open or close any number of terminals.
fn wrong_count(run: &Run) -> Option<String> {
    let (design, count) = (&run.prepared().problem.design, run.solver().count());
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
