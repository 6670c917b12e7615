//! Coordinate systems: what each file says of its own, and the one that they all share.

use super::error::{Fault, InputError, Result, quoted};
use super::flags::{CoordinateKind, distance_unit};
use super::layer::Layer;
use super::notes::Notes;
use crate::problem::polygon::{Bounds, vertices};
use crate::problem::{Coordinates, Position, Problem};

/// What a file says about its coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum System {
    /// It declares longitude and latitude.
    Degrees,
    /// It declares nothing, but such files usually hold degrees and its numbers fit.
    LikelyDegrees,
    /// It has x and y in no stated system.
    Plain,
    Projected(Projected),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Projected {
    pub epsg: Option<u32>,
    pub name: Option<String>,
    pub unit: Option<String>,
}

impl Projected {
    fn label(&self) -> String {
        let code = self.epsg.map(|code| format!("EPSG:{code}"));
        code.or(self.name.clone())
            .unwrap_or_else(|| "a projected system".into())
    }

    /// Whether the two are one system, if they are described in ways that can be compared.
    fn same_as(&self, other: &Self) -> Option<bool> {
        let letters = |name: &String| {
            let words = name
                .to_lowercase()
                .replace("1984", "84")
                .replace("1983", "83")
                .replace("1989", "89");
            words.replace(|c: char| !c.is_alphanumeric(), "")
        };
        let names = self
            .name
            .as_ref()
            .zip(other.name.as_ref())
            .map(|(a, b)| letters(a) == letters(b));
        self.epsg.zip(other.epsg).map(|(a, b)| a == b).or(names)
    }
}

impl System {
    /// The system of a file that declares none.
    pub fn undeclared(positions: impl IntoIterator<Item = Position>) -> Self {
        if Bounds::of(positions).is_none_or(fits_degrees) {
            Self::LikelyDegrees
        } else {
            Self::Plain
        }
    }

    fn label(&self) -> String {
        match self {
            Self::Degrees | Self::LikelyDegrees => "longitude and latitude".into(),
            Self::Plain => "planar x and y".into(),
            Self::Projected(projected) => projected.label(),
        }
    }
}

/// Longitudes may also run from 0 to 360, and a map of the world may overshoot by rounding.
pub(super) fn fits_degrees(Bounds { min, max }: Bounds) -> bool {
    min[0] >= -360.0
        && max[0] <= 360.001
        && max[0] - min[0] <= 361.0
        && min[1] >= -90.001
        && max[1] <= 90.001
}

/// What one file claims, and where it lies.
#[derive(Clone, Copy)]
struct Claim<'a> {
    file: &'a str,
    system: &'a System,
    bounds: Bounds,
}

impl<'a> Claim<'a> {
    fn of(layer: &'a Layer) -> Option<Self> {
        Some(Self {
            file: &layer.file,
            system: &layer.system,
            bounds: layer.bounds()?,
        })
    }

    /// Whether the two lie no farther apart than twice the size of the larger.
    fn is_near(&self, other: &Self) -> bool {
        let reach = 2.0 * self.bounds.extent().max(other.bounds.extent());
        let (a, b) = (self.bounds, other.bounds);
        (0..2).all(|axis| a.min[axis] <= b.max[axis] + reach && b.min[axis] <= a.max[axis] + reach)
    }

    fn clash(&self, other: &Self, fault: Fault, mend: &str) -> InputError {
        let (own, theirs) = (self.system.label(), other.system.label());
        fault
            .because(format!(
                "is in {own}, but {} is in {theirs}; {mend}",
                other.file
            ))
            .in_file(self.file)
    }
}

const CONVERT: &str = "convert them to one system, for example with `ogr2ogr -t_srs EPSG:4326`";

/// The coordinates of a problem made of `layers`, given the user's `kind` and `unit`.
pub(super) fn settle(
    layers: &[&Layer],
    kind: Option<CoordinateKind>,
    unit: Option<&str>,
    notes: &mut Notes,
) -> Result<Coordinates> {
    let claims: Vec<Claim> = layers.iter().filter_map(|layer| Claim::of(layer)).collect();
    let geographic = match kind {
        Some(kind) => kind == CoordinateKind::Geographic,
        None => agree(&claims, notes)?,
    };
    if geographic {
        claims.iter().try_for_each(check_degrees)?;
        return Ok(Coordinates::Geographic {
            unit: unit.map(distance_unit).transpose()?.unwrap_or_default(),
        });
    }
    let own = claims.iter().find_map(|claim| match claim.system {
        System::Projected(projected) => Some((claim.file, projected.unit.as_deref()?)),
        _ => None,
    });
    if let (Some((file, own)), Some(unit), None) = (own, unit, kind)
        && own != unit
    {
        let message = format!(
            "is projected in {own} and keeps that unit; leave out the unit {}",
            quoted(unit)
        );
        return Err(Fault::Invalid.because(message).in_file(file));
    }
    Ok(Coordinates::Planar {
        unit: unit.or(own.map(|(_, unit)| unit)).map(str::to_owned),
    })
}

/// Whether the files agree on longitude and latitude, as opposed to a plane.
fn agree(claims: &[Claim], notes: &mut Notes) -> Result<bool> {
    let first = |wanted: fn(&System) -> bool| claims.iter().find(|claim| wanted(claim.system));
    let lead = first(|system| matches!(system, System::Projected(_)))
        .or(first(|system| *system == System::Degrees))
        .or(first(|system| *system == System::LikelyDegrees));
    let Some(lead) = lead else { return Ok(false) };
    for claim in claims.iter().filter(|claim| !std::ptr::eq(*claim, lead)) {
        notes.file = claim.file.to_owned();
        follow(claim, lead, notes)?;
    }
    Ok(!matches!(lead.system, System::Projected(_)))
}

/// Checks that `claim` can be read in the system of `lead`.
fn follow(claim: &Claim, lead: &Claim, notes: &mut Notes) -> Result<()> {
    use System::{Degrees, LikelyDegrees, Plain, Projected};
    let assumed = || format!("taken to be in {}, like {}", lead.system.label(), lead.file);
    match (claim.system, lead.system) {
        (Degrees | LikelyDegrees, Degrees | LikelyDegrees) => {}
        (Projected(own), Projected(theirs)) => match own.same_as(theirs) {
            Some(true) => {}
            None if claim.is_near(lead) => {
                notes.warn(format!("is in {}, {}", own.label(), assumed()))
            }
            _ => {
                let mend = format!("{CONVERT}, or pass --coordinates planar if they are the same");
                return Err(claim.clash(lead, Fault::Invalid, &mend));
            }
        },
        (Plain, Projected(_)) if claim.is_near(lead) => {
            notes.say(format!("x and y are {}", assumed()))
        }
        (Plain, Degrees) if fits_degrees(claim.bounds) && claim.is_near(lead) => {
            notes.warn(format!("x and y are {}", assumed()));
        }
        (Plain, Degrees | LikelyDegrees) if fits_degrees(claim.bounds) => {
            let mend = "say which both are with --coordinates geographic or --coordinates planar (key `coordinates`)";
            return Err(claim.clash(lead, Fault::Ambiguous, mend));
        }
        (Plain, LikelyDegrees | Projected(_)) => {
            let mend = format!("{CONVERT}, or pass --coordinates planar if they share a plane");
            return Err(claim.clash(lead, Fault::Invalid, &mend));
        }
        _ => return Err(claim.clash(lead, Fault::Invalid, CONVERT)),
    }
    Ok(())
}

fn check_degrees(claim: &Claim) -> Result<()> {
    let Bounds { min, max } = claim.bounds;
    let message = match claim.system {
        System::Projected(projected) => {
            format!("is in {}, not in degrees; {CONVERT}", projected.label())
        }
        _ if fits_degrees(claim.bounds) => return Ok(()),
        _ if fits_degrees(Bounds {
            min: [min[1], min[0]],
            max: [max[1], max[0]],
        }) =>
        {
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
    Err(Fault::Invalid.because(message).in_file(claim.file))
}

/// Checks that `layer` is in the coordinates of a problem that is resolved already.
pub(super) fn check_against(layer: &Layer, problem: &Problem) -> Result<()> {
    let customers = problem
        .points()
        .into_iter()
        .flat_map(|points| points.positions.iter().copied());
    let bounds =
        Bounds::of(customers.chain(vertices(problem.region.as_deref().unwrap_or_default())));
    let (Some(claim), Some(bounds)) = (Claim::of(layer), bounds) else {
        return Ok(());
    };
    let geographic = problem.coordinates.is_geographic();
    let system = if geographic {
        &System::Degrees
    } else {
        &System::Plain
    };
    let lead = Claim {
        file: "the problem",
        system,
        bounds,
    };
    let fits = match claim.system {
        System::Degrees | System::LikelyDegrees if geographic => true,
        System::Plain if !geographic => true,
        System::Projected(_) if geographic => false,
        System::Degrees if fits_degrees(claim.bounds) => false,
        _ => claim.is_near(&lead),
    };
    if !fits {
        return Err(claim.clash(&lead, Fault::Invalid, "give both in the same coordinates"));
    }
    if geographic {
        check_degrees(&claim)
    } else {
        Ok(())
    }
}
