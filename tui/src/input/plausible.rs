//! Coordinates that can be read but are probably not what was meant.

use super::error::{Fault, Result};
use super::layer::{Content, Layer};
use super::notes::{Notes, counted};
use super::system::{System, fits_degrees};
use crate::problem::polygon::{Bounds, vertices};
use crate::problem::{Coordinates, Position, Problem, Site, wrap_longitude};

/// Medians are taken over about this many points.
const SAMPLE: usize = 1000;

/// Checks each layer of points on its own. `told` is whether the user chose the coordinates.
pub(super) fn check(
    layers: &[&Layer],
    coordinates: &Coordinates,
    told: bool,
    notes: &mut Notes,
) -> Result<()> {
    for layer in layers {
        let Content::Points {
            points,
            rows: Some(rows),
        } = &layer.content
        else {
            continue;
        };
        let (positions, Some(bounds)) = (&points.positions[..], layer.bounds()) else {
            continue;
        };
        notes.file = layer.file.clone();
        if !told
            && coordinates.is_geographic()
            && layers.len() == 1
            && look_like_radians(positions, bounds)
        {
            let message = "has longitudes within ±π and latitudes within ±π/2, which as degrees lie in the sea off \
                           Africa and look like radians; multiply them by 180/π, or pass --coordinates geographic \
                           (key `coordinates`) if they are degrees";
            return Err(Fault::Ambiguous.because(message).in_file(&layer.file));
        }
        if !told
            && *coordinates == Coordinates::default()
            && layer.system == System::Plain
            && look_like_degrees(positions, bounds)
        {
            notes.warn(
                "x and y were read as planar, but look like longitude and latitude; say which with \
                 --coordinates geographic or --coordinates planar (key `coordinates`)",
            );
        }
        let mut warn = |found: &[usize], what: &str| {
            if let Some(&first) = found.first() {
                let others = if found.len() > 1 {
                    format!(" (and {})", counted(found.len() - 1, "other"))
                } else {
                    String::new()
                };
                notes.warn(format!("{}{others} {what}", rows.place(first)));
            }
        };
        let geographic = coordinates.is_geographic();
        let at_zero = |index: &usize| geographic && positions[*index] == [0.0, 0.0];
        let zeros: Vec<usize> = (0..positions.len()).filter(at_zero).collect();
        warn(
            &zeros,
            "is at 0, 0, which often means an address that was not found; it is served there",
        );
        let far: Vec<usize> = outliers(positions, geographic)
            .filter(|index| !at_zero(index))
            .collect();
        warn(&far, "is far from all the others; check its coordinates");
    }
    Ok(())
}

/// There is no land within ±π° of longitude and ±π/2° of latitude. Round numbers are a toy problem.
fn look_like_radians(positions: &[Position], Bounds { min, max }: Bounds) -> bool {
    use std::f64::consts::{FRAC_PI_2, PI};
    min[0] >= -PI
        && max[0] <= PI
        && min[1] >= -FRAC_PI_2
        && max[1] <= FRAC_PI_2
        && finely_given(positions)
}

/// Degrees come with many decimals, and cluster away from the origin.
fn look_like_degrees(positions: &[Position], bounds: Bounds) -> bool {
    let from_origin = bounds.min[1].abs().min(bounds.max[1].abs());
    fits_degrees(bounds)
        && from_origin > bounds.size()[1].max(10.0) / 2.0
        && finely_given(positions)
}

fn finely_given(positions: &[Position]) -> bool {
    let fine = |value: &&f64| (**value * 10.0 - libm::round(**value * 10.0)).abs() > 1e-6;
    let sample = &positions[..positions.len().min(SAMPLE)];
    sample.iter().flatten().filter(fine).count() >= sample.len()
}

/// Points ten times as far from the median as nine in ten of them, or all but one of a few.
fn outliers(positions: &[Position], geographic: bool) -> impl Iterator<Item = usize> {
    let sample: Vec<Position> = positions
        .iter()
        .copied()
        .step_by(positions.len().div_ceil(SAMPLE).max(1))
        .collect();
    let rank = |mut values: Vec<f64>, share: f64| {
        values.sort_unstable_by(f64::total_cmp);
        values
            .get((share * values.len().saturating_sub(1) as f64) as usize)
            .copied()
            .unwrap_or(0.0)
    };
    let median = [0, 1].map(|axis| rank(sample.iter().map(|at| at[axis]).collect(), 0.5));
    let offset = move |at: Position| {
        let across = if geographic {
            wrap_longitude(at[0] - median[0])
        } else {
            at[0] - median[0]
        };
        across.abs().max((at[1] - median[1]).abs())
    };
    let usual = rank(sample.iter().map(|&at| offset(at)).collect(), 0.9);
    let checked = if positions.len() >= 5 && usual > 0.0 {
        positions.len()
    } else {
        0
    };
    (0..checked).filter(move |&index| offset(positions[index]) > 10.0 * usual)
}

fn meet(a: Bounds, b: Bounds) -> bool {
    (0..2).all(|axis| a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis])
}

fn swapped(Bounds { min, max }: Bounds) -> Bounds {
    Bounds {
        min: [min[1], min[0]],
        max: [max[1], max[0]],
    }
}

/// Whether two boxes in degrees meet, whichever way each counts its longitudes.
fn meet_on_globe(a: Bounds, b: Bounds) -> bool {
    let turned = |turn: f64| Bounds {
        min: [a.min[0] + turn, a.min[1]],
        max: [a.max[0] + turn, a.max[1]],
    };
    [0.0, 360.0, -360.0]
        .into_iter()
        .any(|turn| meet(turned(turn), b))
}

/// Refuses demand that misses its region altogether and would meet it with the axes swapped.
pub(super) fn check_overlap(
    demand: &Layer,
    region: &Layer,
    coordinates: &Coordinates,
    notes: &mut Notes,
) -> Result<()> {
    let (Some(own), Some(theirs)) = (demand.bounds(), region.bounds()) else {
        return Ok(());
    };
    let meet = if coordinates.is_geographic() {
        meet_on_globe
    } else {
        meet
    };
    if meet(own, theirs) {
        return Ok(());
    }
    let outside = format!("lies wholly outside the region in {}", region.file);
    if coordinates.is_geographic() && meet(swapped(own), theirs) {
        let message = format!(
            "{outside}, but would lie in it with longitude and latitude swapped; mend one of the files, or name \
             the columns with --lon and --lat"
        );
        return Err(Fault::Invalid.because(message).in_file(&demand.file));
    }
    notes.file = demand.file.clone();
    notes.warn(format!(
        "{outside}; check that both are in the same coordinates"
    ));
    Ok(())
}

/// Warns of sites that would lie among the demand only with their axes swapped.
pub(super) fn check_sites(file: &str, sites: &[Site], problem: &Problem, notes: &mut Notes) {
    if sites.is_empty() {
        return;
    }
    let customers = problem
        .points()
        .into_iter()
        .flat_map(|points| points.positions.iter().copied());
    let area = Bounds::of(customers.chain(vertices(problem.region.as_deref().unwrap_or_default())));
    let (Some(own), Some(area)) = (Bounds::of(sites.iter().map(|site| site.position)), area) else {
        return;
    };
    if problem.coordinates.is_geographic() && !meet(own, area) && meet(swapped(own), area) {
        notes.file = file.to_owned();
        notes.warn(
            "lies away from the demand, but would lie among it with longitude and latitude swapped",
        );
    }
}
