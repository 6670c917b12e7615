//! The coordinate system that a file declares, held against the numbers that it has.

use catchment_geo::Position;
use catchment_geo::crs::{self, Crs};
use catchment_geo::polygon::Bounds;

use super::degrees::all_fit;
use super::system::{Projected, System};
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;

const MERCATOR_RADIUS_METRES: f64 = 6_378_137.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Declared {
    Degrees,
    /// Web Mercator, which is a way to draw longitude and latitude, and is read as those.
    Mercator,
    /// Angles that are not degrees from Greenwich on WGS 84, and are read as those.
    Angles(Crs),
    Projected(Projected),
    /// A system that is not known. The file's numbers tell which kind it is.
    Unknown(String),
}

impl From<Crs> for Declared {
    fn from(crs: Crs) -> Self {
        let label = crs.label.to_lowercase().replace(['_', '-'], " ");
        let names = ["epsg:3857", "web mercator", "pseudo mercator", "popular visual"];
        match () {
            () if names.iter().any(|name| label.contains(name)) => Self::Mercator,
            () if crs.is_degrees() => Self::Degrees,
            () if crs.is_geographic => Self::Angles(crs),
            () => Self::Projected(crs.into()),
        }
    }
}

impl Declared {
    pub fn from_epsg(code: u32) -> Self {
        crs::from_code(code).map_or_else(|| Self::Unknown(format!("EPSG:{code}")), Self::from)
    }

    /// From a code, its URN or URL, well-known text or a PROJ string.
    pub fn from_name(name: &str) -> Option<Self> {
        let unknown = || {
            let code = name.rsplit([':', '/']).next()?.trim().parse().ok()?;
            Some(Self::from_epsg(code))
        };
        crs::parse(name).map(Self::from).or_else(unknown)
    }

    /// The system of `--crs`.
    pub fn told(request: &Request) -> Result<Option<Self>> {
        let parse = |name: &str| {
            crs::parse(name).map(Self::from).ok_or_else(|| {
                InputError::new(format!(
                    "the coordinate system {} is not known; give --crs (key `crs`) a code such as \
                     EPSG:25830, well-known text or a PROJ string",
                    quoted(name)
                ))
            })
        };
        request.reading.crs.as_deref().map(parse).transpose()
    }

    /// The system of `--crs`, or else the one that the file has `stated`.
    pub fn told_or(
        stated: Option<Self>,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let told = Self::told(request)?;
        if let (Some(told), Some(stated)) = (&told, &stated)
            && told != stated
        {
            notes.warn(format!(
                "states {}, but is read in {}, as --crs says",
                stated.label(),
                told.label()
            ));
        }
        Ok(told.or(stated))
    }

    fn label(&self) -> &str {
        match self {
            Self::Degrees => "longitude and latitude",
            Self::Mercator => "Web Mercator",
            Self::Angles(Crs { label, .. })
            | Self::Projected(Projected { label, .. })
            | Self::Unknown(label) => label,
        }
    }

    /// The system of `shapes`, which become degrees if they are in Web Mercator or other angles.
    pub fn apply(
        stated: Option<Self>,
        shapes: &mut [Shape],
        request: &Request,
        notes: &mut Notes,
    ) -> Result<System> {
        let declared = Self::told_or(stated, request, notes)?;
        let bounds = Bounds::of(shapes.iter_mut().flat_map(Shape::positions_mut).map(|at| *at));
        let positions = shapes.iter_mut().flat_map(Shape::positions_mut);
        Self::settle(declared, bounds, positions, request, notes)
    }

    /// The same for points, where `--crs` is in `declared` already.
    pub fn apply_to_points(
        declared: Option<Self>,
        positions: &mut [Position],
        request: &Request,
        notes: &mut Notes,
    ) -> Result<System> {
        let bounds = Bounds::of(positions.iter().copied());
        Self::settle(declared, bounds, positions.iter_mut(), request, notes)
    }

    fn settle<'a>(
        declared: Option<Self>,
        bounds: Option<Bounds>,
        positions: impl Iterator<Item = &'a mut Position>,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<System> {
        let small = bounds.is_some_and(all_fit);
        let projected = match declared {
            _ if bounds.is_none() => return Ok(System::Plain),
            None if small => return Ok(System::LikelyDegrees),
            None => return Ok(System::Plain),
            Some(Self::Degrees) => return Ok(System::Degrees),
            Some(Self::Unknown(name)) if small => {
                notes.warn(format!("is in {name}, which is not known, and was read as degrees"));
                return Ok(System::Degrees);
            }
            Some(Self::Mercator | Self::Angles(_)) if request.is_planar() => {
                return Ok(System::Plain);
            }
            Some(Self::Mercator) if small => {
                return Err(InputError::new(
                    "declares Web Mercator, but its numbers look like degrees; if they are, pass \
                     --crs EPSG:4326 (key `crs`)",
                ));
            }
            Some(Self::Mercator) => {
                notes.found("unprojected from Web Mercator");
                positions.for_each(|at| *at = from_mercator(*at));
                return Ok(System::Degrees);
            }
            Some(Self::Angles(crs)) => {
                notes.found(format!("converted to degrees from {}", crs.label));
                for at in positions {
                    *at = crs.to_lon_lat(*at).ok_or_else(|| off_the_map(*at, &crs.label))?;
                }
                return Ok(System::Degrees);
            }
            Some(Self::Unknown(label)) => Projected { label, crs: None },
            Some(Self::Projected(projected)) => projected,
        };
        notes.found(format!("in {}", projected.label));
        if projected.crs.as_ref().is_some_and(|crs| crs.definition().is_some() && !crs.has_datum())
        {
            notes.warn(format!(
                "is in {}, whose datum is not known, so its longitudes and latitudes may be a few \
                 hundred metres off; name the system with --crs (key `crs`)",
                projected.label
            ));
        }
        if small {
            notes.warn("declares a projected system, but its numbers could be degrees; if they are, pass --crs EPSG:4326 (key `crs`)");
        }
        Ok(System::Projected(projected))
    }
}

fn from_mercator([x, y]: Position) -> Position {
    let lat = libm::atan(libm::sinh(y / MERCATOR_RADIUS_METRES));
    [(x / MERCATOR_RADIUS_METRES).to_degrees(), lat.to_degrees()]
}

pub(crate) fn off_the_map([x, y]: Position, system: &str) -> InputError {
    InputError::new(format!(
        "has a place at {x}, {y}, which is off the map of {system}; check its coordinate system, \
         and name the right one with --crs (key `crs`)"
    ))
}
