//! Coordinates that can be read but are probably not what was meant.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_geo::projection::wrap_longitude;
use catchment_study::problem::{Coordinates, NamedPlace, Problem};

use super::layer::Layer;
use crate::read::crs::degrees::{self, inhabited_order, look_like_degrees, look_like_radians};
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;
use crate::read::table::Content;

/// Checks each layer on its own. `told` is whether the user chose the coordinates.
pub(crate) fn check(
    layers: &[&Layer],
    coordinates: &Coordinates,
    told: bool,
    notes: &mut Notes,
) -> Result<()> {
    let geographic = coordinates.is_geographic();
    for layer in layers {
        notes.file = layer.file.clone();
        let Content::Points { points, rows: Some(rows) } = &layer.content else { continue };
        if !told && !points.positions.is_empty() {
            check_kind(&points.positions, &layer.system, coordinates, notes)
                .map_err(|error| error.in_file(&layer.file))?;
        }
        check_outliers(&points.positions, rows, geographic, notes);
    }
    Ok(())
}

fn check_kind(
    positions: &[Position],
    system: &System,
    coordinates: &Coordinates,
    notes: &mut Notes,
) -> Result<()> {
    if !coordinates.is_geographic() {
        if *coordinates == Coordinates::default()
            && *system == System::Plain
            && look_like_degrees(positions)
        {
            notes.warn(
                "x and y were read as planar, but look like longitude and latitude; say which with \
                 --coordinates geographic or --coordinates planar (key `coordinates`)",
            );
        }
    } else if look_like_radians(positions) {
        return Err(InputError::new(
            "has longitudes within ±π and latitudes within ±π/2, which look like radians: as degrees \
             they lie in the sea off Africa; multiply them by 180/π, or pass --coordinates geographic \
             (key `coordinates`) if they are degrees, or planar if they are x and y",
        ));
    } else if inhabited_order(positions) == Some(false) {
        let swap = "longitude and latitude seem swapped: as given, places lie where nobody lives";
        let remedy = "exchange them with --lon and --lat, or pass --coordinates geographic (key \
                    `coordinates`) if they are right";
        // Real customers may be at sea or in a desert, but hardly in Antarctica.
        if positions.iter().all(|at| at[1] < -65.0) {
            return Err(InputError::new(format!("{swap}; {remedy}")));
        }
        notes.warn(format!("{swap}; {remedy}"));
    }
    Ok(())
}

fn check_outliers(positions: &[Position], rows: &SourceRows, geographic: bool, notes: &mut Notes) {
    let at_zero = |index: &usize| geographic && positions[*index] == [0.0, 0.0];
    let zeros: Vec<usize> = (0..positions.len()).filter(at_zero).collect();
    let far: Vec<usize> = outliers(positions, geographic).filter(|index| !at_zero(index)).collect();
    for (found, what) in [
        (zeros, "at 0, 0, which often means an address that was not found"),
        (far, "far from all the others; check the coordinates"),
    ] {
        if !found.is_empty() {
            let verb = if found.len() == 1 { "is" } else { "are" };
            notes.warn(format!("{} {verb} {what}", rows.places(&found)));
        }
    }
}

/// Points ten times as far from the median as nine in ten of them, or all but one of a few.
fn outliers(positions: &[Position], geographic: bool) -> impl Iterator<Item = usize> {
    let sample: Vec<Position> = degrees::sample(positions).collect();
    let rank = |mut values: Vec<f64>, share: f64| {
        values.sort_unstable_by(f64::total_cmp);
        values.get((share * values.len().saturating_sub(1) as f64) as usize).copied().unwrap_or(0.0)
    };
    let median = [0, 1].map(|axis| rank(sample.iter().map(|at| at[axis]).collect(), 0.5));
    let offset = move |at: Position| {
        let across = if geographic { wrap_longitude(at[0] - median[0]) } else { at[0] - median[0] };
        across.abs().max((at[1] - median[1]).abs())
    };
    let usual = rank(sample.iter().map(|&at| offset(at)).collect(), 0.9);
    let checked = if positions.len() >= 5 && usual > 0.0 { positions.len() } else { 0 };
    (0..checked).filter(move |&index| offset(positions[index]) > 10.0 * usual)
}

fn meet(a: Bounds, b: Bounds) -> bool {
    (0..2).all(|axis| a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis])
}

fn swapped(Bounds { min, max }: Bounds) -> Bounds {
    Bounds { min: degrees::swapped(min), max: degrees::swapped(max) }
}

/// Whether two boxes in degrees meet, whichever way each counts its longitudes.
fn meet_on_globe(a: Bounds, b: Bounds) -> bool {
    let turned =
        |turn: f64| Bounds { min: [a.min[0] + turn, a.min[1]], max: [a.max[0] + turn, a.max[1]] };
    [0.0, 360.0, -360.0].into_iter().any(|turn| meet(turned(turn), b))
}

/// Refuses demand that misses its region altogether and would meet it with the axes swapped.
pub(crate) fn check_overlap(
    demand: &Layer,
    region: &Layer,
    coordinates: &Coordinates,
    notes: &mut Notes,
) -> Result<()> {
    let (Some(own), Some(theirs)) = (demand.bounds(), region.bounds()) else {
        return Ok(());
    };
    let meet = if coordinates.is_geographic() { meet_on_globe } else { meet };
    if meet(own, theirs) {
        return Ok(());
    }
    let outside = format!("lies wholly outside the region in {}", region.file);
    if coordinates.is_geographic() && meet(swapped(own), theirs) {
        let message = format!(
            "{outside}, but would lie in it with longitude and latitude swapped; correct one of the files, or name \
             the columns with --lon and --lat"
        );
        return Err(InputError::new(message).in_file(&demand.file));
    }
    notes.file = demand.file.clone();
    notes.warn(format!("{outside}; check that both are in the same coordinates"));
    Ok(())
}

/// Warns of sites that would lie among the demand only with their axes swapped.
pub(crate) fn check_sites(file: &str, sites: &[NamedPlace], problem: &Problem, notes: &mut Notes) {
    let Some(own) = Bounds::of(sites.iter().map(|site| site.position)) else { return };
    let Some(area) = problem.bounds() else { return };
    if problem.coordinates.is_geographic() && !meet(own, area) && meet(swapped(own), area) {
        notes.file = file.to_owned();
        notes.warn(
            "lies away from the demand, but would lie among it with longitude and latitude swapped",
        );
    }
}
