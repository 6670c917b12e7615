//! Names terminals after the towns that they stand in.

use std::collections::HashSet;

use catchment_geo::gazetteer::{self, Namesake};
use catchment_geo::polygon::Bounds;

use crate::evaluation::Evaluation;
use crate::prepared::Prepared;

/// With more terminals than this, most would share a town.
const MOST_TERMINALS: usize = 2000;
const EARTH_RADIUS_KM: f64 = 6371.0;
/// A second choice is a name for a place only if its claim is that of a hamlet on the spot.
const LEAST_CLAIM: f64 = 50.0;

/// Has a spare thread unpack the towns that will name new terminals, while the estimate takes one.
pub fn prepare_names(prepared: &Prepared) {
    let is_named = prepared.plane.sphere_radius().is_some()
        && prepared.candidates.is_empty()
        && prepared.problem.design.counts().0 as usize <= MOST_TERMINALS;
    let points = prepared.problem.points().filter(|_| is_named);
    if let Some(window) = points.and_then(|points| Bounds::of(points.positions.iter().copied())) {
        rayon::spawn(move || gazetteer::unpack_towns(window));
    }
}

/// The names of a terminal's customers that it might take.
pub(super) struct Customers<'d> {
    pub nearby: Option<&'d str>,
    /// The terminal stands on this one, which has most of its demand.
    pub dominant: Option<&'d str>,
}

/// A town for each terminal that `wants` one and has one near. One that must share its town is told
/// apart by its side of it, a district, or else a customer. Of equal claims, the larger terminal's
/// counts. A dominant customer's name comes before a town's, unless it is a code or a town itself.
pub(super) fn town_names<'d>(
    design: &Evaluation<'_>,
    wants: impl Fn(usize) -> bool,
    customers: impl Fn(usize) -> Customers<'d>,
) -> Vec<Option<String>> {
    let (count, problem) = (design.terminals.len(), &design.prepared.problem);
    let mut names = vec![None; count];
    let Some(radius) = design.prepared.plane.sphere_radius().filter(|_| count <= MOST_TERMINALS)
    else {
        return names;
    };
    let side = libm::sqrt(design.area.unwrap_or(0.0) / count as f64);
    let wanting: Vec<usize> = (0..count).filter(|&index| wants(index)).collect();
    let places = wanting.iter().map(|&index| {
        // Within about a third of the distance to its customers, a city beats the village that the
        // terminal happens to stand in. The limits are a few streets, and an hour's drive.
        let reach = if problem.travel.is_straight() {
            0.35 * design.terminals[index].service.mean_distance
        } else {
            side
        };
        let scale_km = reach.min(0.05 * side) * EARTH_RADIUS_KM / radius;
        (design.solution.terminals[index].position, scale_km.clamp(0.3, 80.0))
    });
    let choices = gazetteer::namesakes(&places.collect::<Vec<_>>());
    let mut choices: Vec<_> =
        wanting.into_iter().zip(choices).filter(|it| !it.1.is_empty()).collect();
    let strength = |(index, names): &(usize, Vec<Namesake>)| {
        (names[0].claim, design.terminals[*index].service.demand)
    };
    choices
        .sort_by(|a, b| strength(b).partial_cmp(&strength(a)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut towns, mut taken) = (HashSet::new(), HashSet::new());
    for (index, choices) in choices {
        let (first, Customers { nearby, dominant }) = (choices[0], customers(index));
        let is_own = |name: &&str| {
            !name.contains(|letter: char| letter.is_ascii_digit())
                && choices.iter().all(|town| town.name != *name)
        };
        if let Some(name) = dominant.filter(is_own).filter(|&name| taken.insert(name.to_owned())) {
            names[index] = Some(name.to_owned());
            continue;
        }
        let is_fair = |it: &&Namesake| it.claim >= LEAST_CLAIM && !it.is_far;
        let mut free = choices[..1].iter().chain(choices[1..].iter().filter(is_fair));
        let chosen = free.find(|it| towns.insert((it.name, it.state))).copied();
        let Namesake { name, part_of, state, side, is_far, is_central, .. } =
            chosen.unwrap_or(first);
        let city = part_of.unwrap_or(name);
        let plain = if is_far { format!("Near {city}") } else { city.to_owned() };
        let forms = match (chosen, part_of) {
            (Some(_), None) => {
                [Some(plain.clone()), (!state.is_empty()).then(|| format!("{plain}, {state}"))]
            }
            _ => {
                let detail = part_of
                    .filter(|_| is_central)
                    .map(|_| name)
                    .or(nearby)
                    .filter(|&it| it != city);
                [
                    side.map(|side| format!("{plain} {side}")),
                    detail.map(|it| format!("{plain} ({it})")),
                ]
            }
        };
        let unused = forms.into_iter().flatten().find(|form| taken.insert(form.clone()));
        names[index] = Some(unused.unwrap_or_else(|| format!("{plain} (T{})", index + 1)));
    }
    names
}
