//! The one system of coordinates that all files of a problem share.

use catchment_geo::polygon::Bounds;
use catchment_study::problem::{Coordinates, DistanceUnit, Problem};

use super::layer::Layer;
use crate::read::crs::degrees::{all_fit, look_like_degrees, swapped};
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::Notes;
use crate::read::options::CoordinateKind;

/// The system of one file, and where it lies.
#[derive(Clone, Copy)]
struct Extent<'a> {
    file: &'a str,
    system: &'a System,
    bounds: Bounds,
}

impl<'a> Extent<'a> {
    fn of(layer: &'a Layer) -> Option<Self> {
        Some(Self { file: &layer.file, system: &layer.system, bounds: layer.bounds()? })
    }

    /// Whether the two lie no farther apart than twice the size of the larger.
    fn is_near(&self, other: &Self) -> bool {
        let reach = 2.0 * self.bounds.extent().max(other.bounds.extent());
        let (a, b) = (self.bounds, other.bounds);
        (0..2).all(|axis| a.min[axis] <= b.max[axis] + reach && b.min[axis] <= a.max[axis] + reach)
    }

    fn conflict(&self, other: &Self, remedy: &str) -> InputError {
        let (own, theirs) = (self.system.label(), other.system.label());
        InputError::new(format!("is in {own}, but {} is in {theirs}; {remedy}", other.file))
            .in_file(self.file)
    }
}

const NAME_SYSTEM: &str = "name the system of each with --crs (key `crs`)";

/// The coordinates of a problem made of `layers`, given the user's `kind` and `unit`.
pub(crate) fn settle(
    layers: &[&Layer],
    kind: Option<CoordinateKind>,
    unit: Option<&str>,
    notes: &mut Notes,
) -> Result<Coordinates> {
    let extents: Vec<Extent> = layers.iter().filter_map(|layer| Extent::of(layer)).collect();
    let geographic = match kind {
        Some(kind) => kind == CoordinateKind::Geographic,
        None if is_plane(layers, notes) => false,
        None => agree(&extents, notes)?,
    };
    if geographic {
        extents.iter().try_for_each(check_degrees)?;
        return Ok(Coordinates::Geographic {
            unit: unit.map(distance_unit).transpose()?.unwrap_or_default(),
        });
    }
    Ok(Coordinates::Planar { unit: unit.map(str::to_owned) })
}

pub(crate) fn distance_unit(name: &str) -> Result<DistanceUnit> {
    match name.to_lowercase().trim_end_matches('s') {
        "km" | "kilometre" | "kilometer" => Ok(DistanceUnit::Km),
        "mi" | "mile" => Ok(DistanceUnit::Miles),
        _ => Err(InputError::new(format!(
            "the unit is {}; with longitude and latitude give km or miles",
            quoted(name)
        ))),
    }
}

/// Whether small x and y stand beside GeoJSON or WKT that declares nothing, and none look like degrees.
fn is_plane(layers: &[&Layer], notes: &mut Notes) -> bool {
    let first = |system: System| layers.iter().find(|layer| layer.system == system);
    let open = |layer: &&Layer| {
        matches!(layer.system, System::Plain | System::LikelyDegrees)
            && layer.bounds().is_none_or(all_fit)
            && !look_like_degrees(&layer.positions().collect::<Vec<_>>())
    };
    let (Some(plain), Some(likely)) = (first(System::Plain), first(System::LikelyDegrees)) else {
        return false;
    };
    let plane = layers.iter().all(open);
    if plane {
        notes.file = likely.file.clone();
        notes.warn(format!(
            "is taken to be planar, like {}; for degrees pass --coordinates geographic (key `coordinates`)",
            plain.file
        ));
    }
    plane
}

/// Whether the files agree on longitude and latitude, as opposed to a plane.
fn agree(extents: &[Extent], notes: &mut Notes) -> Result<bool> {
    let first = |wanted: fn(&System) -> bool| extents.iter().find(|extent| wanted(extent.system));
    let lead = first(|system| matches!(system, System::Projected(_)))
        .or(first(|system| *system == System::Degrees))
        .or(first(|system| *system == System::LikelyDegrees));
    let Some(lead) = lead else { return Ok(false) };
    for extent in extents.iter().filter(|extent| !std::ptr::eq(*extent, lead)) {
        notes.file = extent.file.to_owned();
        follow(extent, lead, notes)?;
    }
    Ok(!matches!(lead.system, System::Projected(_)))
}

/// Checks that `extent` can be read in the system of `lead`.
fn follow(extent: &Extent, lead: &Extent, notes: &mut Notes) -> Result<()> {
    use System::{Degrees, LikelyDegrees, Plain, Projected};
    let assumed = || format!("taken to be in {}, like {}", lead.system.label(), lead.file);
    match (extent.system, lead.system) {
        (Degrees | LikelyDegrees, Degrees | LikelyDegrees) => {}
        (Projected(own), Projected(theirs)) if own == theirs => {}
        (Projected(own), Projected(_)) if extent.is_near(lead) => {
            notes.warn(format!("is in {}, {}", own.label, assumed()));
        }
        (Plain, Projected(_)) if extent.is_near(lead) => {
            notes.say(format!("x and y are {}", assumed()))
        }
        (Plain, Degrees | LikelyDegrees) if all_fit(extent.bounds) && extent.is_near(lead) => {
            notes.warn(format!("x and y are {}", assumed()));
        }
        (Plain, Degrees | LikelyDegrees) if all_fit(extent.bounds) => {
            let remedy = "say which both are with --coordinates geographic or --coordinates planar (key `coordinates`)";
            return Err(extent.conflict(lead, remedy));
        }
        (Plain | Projected(_), LikelyDegrees | Projected(_)) => {
            let remedy =
                format!("{NAME_SYSTEM}, or pass --coordinates planar if they share a plane");
            return Err(extent.conflict(lead, &remedy));
        }
        _ => return Err(extent.conflict(lead, NAME_SYSTEM)),
    }
    Ok(())
}

fn check_degrees(extent: &Extent) -> Result<()> {
    let Bounds { min, max } = extent.bounds;
    let message = match extent.system {
        System::Projected(projected) => {
            format!("is in {}, not in degrees; {NAME_SYSTEM}", projected.label)
        }
        _ if all_fit(extent.bounds) => return Ok(()),
        _ if all_fit(Bounds { min: swapped(min), max: swapped(max) }) => {
            format!(
                "has latitudes from {} to {}, so longitude and latitude seem swapped; put longitude first",
                min[1], max[1]
            )
        }
        _ => format!(
            "reaches from {}, {} to {}, {}, which are not degrees; for projected coordinates pass \
             --coordinates planar (key `coordinates`)",
            min[0], min[1], max[0], max[1]
        ),
    };
    Err(InputError::new(message).in_file(extent.file))
}

/// Checks that `layer` is in the coordinates of a problem that is resolved already.
pub(crate) fn check_against(layer: &Layer, problem: &Problem) -> Result<()> {
    let (Some(extent), Some(bounds)) = (Extent::of(layer), problem.bounds()) else {
        return Ok(());
    };
    let geographic = problem.coordinates.is_geographic();
    let system = if geographic { &System::Degrees } else { &System::Plain };
    let lead = Extent { file: "the problem", system, bounds };
    let fits = match extent.system {
        System::Degrees | System::LikelyDegrees if geographic => true,
        System::Plain if !geographic => true,
        System::Projected(_) if geographic => false,
        System::Degrees if all_fit(extent.bounds) => false,
        _ => extent.is_near(&lead),
    };
    if !fits {
        return Err(extent.conflict(&lead, "give both in the same coordinates"));
    }
    if geographic { check_degrees(&extent) } else { Ok(()) }
}
