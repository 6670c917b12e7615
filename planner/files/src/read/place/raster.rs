//! From the cells of a raster to weighted points.

use std::path::Path;

use catchment_geo::Position;
use catchment_geo::crs::Crs;
use catchment_study::problem::{DistanceUnit, Points};

use super::spread;
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::crs::declared::Declared;
use crate::read::crs::degrees::sample;
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result};
use crate::read::format::Raster;
use crate::read::notes::{Notes, figure};
use crate::read::options::RasterKind;
use crate::read::request::{Request, Role};
use crate::read::table::Content;

/// A map whose areas are true to this share is used as it is.
const AREA_TOLERANCE: f64 = 0.01;

pub(crate) fn places(
    mut raster: Raster,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let declared = Declared::told_or(raster.declared.take(), request, notes)?;
    if raster.filled == 0 {
        return Err(InputError::new("has no demand: every cell is zero or has no data"));
    }
    let [width, height] = raster.size;
    notes.found(format!("{width} by {height} cells, {} above zero", figure(raster.filled as f64)));
    let mut points = points(&raster, request.role == Role::Demand, notes);
    let system =
        Declared::apply_to_points(declared.clone(), &mut points.positions, request, notes)?;
    if kind(&raster.name, request)? == RasterKind::Counts {
        notes.found("each an amount of demand (--raster counts)");
    } else {
        let on_globe =
            matches!(system, System::Degrees | System::LikelyDegrees) && !request.is_planar();
        let is_off = |crs: &Crs, at| {
            crs.scale(at).is_some_and(|scale| (scale.area - 1.0).abs() > AREA_TOLERANCE)
        };
        let distorted =
            system.crs().is_some_and(|crs| sample(&points.positions).any(|at| is_off(crs, at)));
        let km = DistanceUnit::Km.earth_radius().to_radians();
        let area = |at: Position| match (on_globe, libm::cos(at[1].to_radians()), &declared) {
            (true, shrink, Some(Declared::Mercator)) => 1e-6 * shrink * shrink,
            (true, shrink, Some(Declared::Angles(crs))) => {
                km * km * shrink.max(0.0) * crs.unit * crs.unit
            }
            (true, shrink, _) => km * km * shrink.max(0.0),
            (false, _, Some(Declared::Mercator)) => 1e-6,
            (false, ..) => system.crs().map_or(1.0, |crs| {
                let scale = distorted.then(|| crs.scale(at)).flatten();
                1e-6 * crs.unit * crs.unit * scale.map_or(1.0, |scale| scale.area)
            }),
        };
        for (weight, &at) in points.weights.iter_mut().zip(&points.positions) {
            *weight *= raster.placement.cell_area() * area(at);
        }
        let per = if on_globe || system.crs().is_some() || declared == Some(Declared::Mercator) {
            "km²"
        } else {
            "square unit of x and y"
        };
        notes.found(format!("each a demand per {per}"));
    }
    Ok((system, Content::Points { points, rows: None }))
}

/// With `divide`, a few large cells become many points, so that terminals do not settle on them.
fn points(raster: &Raster, divide: bool, notes: &mut Notes) -> Points {
    let sums = raster.sums.iter().filter(|sum| sum[0] > 0.0);
    let wanted = spread::LEAST_POINTS as f64 / 2.0 / sums.clone().count() as f64;
    let parts = if divide && raster.block == 1 { libm::ceil(libm::sqrt(wanted)) as u32 } else { 1 };
    if raster.block > 1 {
        notes.found(format!("summed in blocks of {0} by {0}", raster.block));
    }
    let offsets = (0..parts).map(|part| (f64::from(part) + 0.5) / f64::from(parts) - 0.5);
    let mut points = Points { spread: true, ..Points::default() };
    for &[weight, x, y] in sums {
        for (across, down) in offsets.clone().flat_map(|a| offsets.clone().map(move |b| (b, a))) {
            points.positions.push(raster.placement.at(x / weight + across, y / weight + down));
            points.weights.push(weight / f64::from(parts * parts));
        }
    }
    points
}

fn kind(name: &str, request: &Request) -> Result<RasterKind> {
    let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
    match request.reading.raster {
        None if request.role == Role::Demand
            && Title::new(&stem).fit(words::DENSITY, 4).is_some() =>
        {
            Err(InputError::new(
                "is named like a raster of densities, but cannot say what its cells hold; pass --raster \
             densities for demand per km², or --raster counts for demand per cell (key `raster`)",
            ))
        }
        kind => Ok(kind.unwrap_or(RasterKind::Counts)),
    }
}
