//! The way from depots to sites, beside a matrix.

use catchment_study::problem::{Matrix, NamedPlace, Problem};

use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::place::frame::metres_in;
use crate::read::place::sites::some_places;

/// Has depots that `matrix` lacks measured in its unit, or else in the `unit` that the user named.
pub(super) fn settle_unit(
    matrix: &mut Matrix,
    problem: &Problem,
    unit: Option<&str>,
    notes: &mut Notes,
) {
    let lacking = (0..problem.depots.len()).filter(|&depot| matrix.depot_row(depot).is_none());
    let lacking: Vec<&NamedPlace> = lacking.map(|depot| &problem.depots[depot]).collect();
    if lacking.is_empty() || problem.cost.inbound == 0.0 {
        return;
    }
    let (own, on_map) = (matrix.unit.as_deref(), problem.coordinates.unit_name());
    let priced_in = own.into_iter().chain(unit).find(|name| metres_in(name).is_some());
    let scale = || Some(metres_in(on_map?)? / metres_in(priced_in?)?);
    let straight = format!(
        "has no values from {} to the sites, so inbound distances are straight lines, in {}",
        some_places(&lacking),
        on_map.map_or("the unit of x and y", |on_map| priced_in.unwrap_or(on_map))
    );
    if own.is_some() && own == priced_in && matrix.depots.is_empty() {
        notes.say(straight);
    } else {
        notes.warn(straight + "; add them under each depot's name, or name the matrix's `unit`");
    }
    matrix.straight_scale = scale().filter(|&scale| scale != 1.0);
}

/// Removes the `sites` that no goods can reach, with a warning, or refuses them if they are `needed`.
pub(super) fn keep_supplied(
    sites: &mut Vec<NamedPlace>,
    matrix: &Matrix,
    depots: &[NamedPlace],
    needed: bool,
    notes: &mut Notes,
) -> Result<()> {
    let is_supplied =
        |site: &NamedPlace| site.in_matrix.is_none_or(|it| matrix.supplies(it, depots));
    let cut_off: Vec<&NamedPlace> = sites.iter().filter(|site| !is_supplied(site)).collect();
    if cut_off.is_empty() {
        return Ok(());
    }
    let message = format!("the matrix has no way from the depots to {}", some_places(&cut_off));
    if needed || cut_off.len() == sites.len() {
        return Err(InputError::new(message + "; add it").in_file(&notes.file));
    }
    notes.warn(message + "; they are left out");
    sites.retain(is_supplied);
    Ok(())
}
