//! The coordinate system that a file declares, held against the numbers that it has.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;

use super::degrees::all_fit;
use super::system::{Projected, System};
use crate::read::error::{Fault, Result, quoted};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;

pub(crate) const CONVERT: &str = "convert it, for example with `ogr2ogr -t_srs EPSG:4326`";
const MERCATOR_CODES: [u32; 5] = [3857, 3785, 900_913, 102_100, 102_113];
const MERCATOR_RADIUS_METRES: f64 = 6_378_137.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Declared {
    Degrees,
    Mercator,
    Projected(Projected),
    /// An EPSG code from a range that holds both kinds. The file's numbers tell which it is.
    Either(u32),
    /// Angles that are not degrees from Greenwich.
    Unusable(String),
}

impl Declared {
    pub fn from_epsg(code: u32) -> Self {
        match code {
            4326 | 4269 | 4258 | 4283 | 4979 => Self::Degrees,
            3819..=3906 | 4000..=9999 if code != 3857 => Self::Either(code),
            _ => Self::projected(Projected::new(Some(code), None, None)),
        }
    }

    /// From `EPSG:3857`, or the URN or URL of the same.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_uppercase();
        if ["CRS84", "CRS:84", "CRS83", "CRS27", "WGS84", "WGS 84"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            return Some(Self::Degrees);
        }
        let mut numbers = name.split(|c: char| !c.is_ascii_digit()).filter(|word| word.len() > 3);
        numbers.next_back()?.parse().ok().map(Self::from_epsg)
    }

    pub fn projected(stated: Projected) -> Self {
        let name =
            stated.name.as_deref().unwrap_or_default().to_lowercase().replace(['_', '-'], " ");
        let named =
            ["web mercator", "pseudo mercator", "popular visual"].iter().any(|n| name.contains(n));
        let coded = stated.epsg.is_some_and(|code| MERCATOR_CODES.contains(&code));
        if named || coded { Self::Mercator } else { Self::Projected(stated) }
    }

    pub fn unit_metres(&self) -> Option<f64> {
        match self {
            Self::Projected(projected) => projected.unit_metres,
            Self::Mercator => Some(1.0),
            _ => None,
        }
    }

    pub fn from_mercator([x, y]: Position) -> Position {
        let lat = libm::atan(libm::sinh(y / MERCATOR_RADIUS_METRES));
        [(x / MERCATOR_RADIUS_METRES).to_degrees(), lat.to_degrees()]
    }

    /// The system of `shapes`, which are unprojected if they are in Web Mercator.
    pub fn apply(
        declared: Option<Self>,
        shapes: &mut [Shape],
        request: &Request,
        notes: &mut Notes,
    ) -> Result<System> {
        let mercator = declared == Some(Self::Mercator);
        let bounds = Bounds::of(shapes.iter().flat_map(Shape::positions));
        let system = Self::system(declared, bounds, request, notes)?;
        if mercator && system == System::Degrees {
            let positions = shapes.iter_mut().flat_map(Shape::positions_mut);
            positions.for_each(|at| *at = Self::from_mercator(*at));
        }
        Ok(system)
    }

    /// The system of coordinates within `bounds`, once any in Web Mercator are unprojected.
    pub fn system(
        declared: Option<Self>,
        bounds: Option<Bounds>,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<System> {
        let small = bounds.is_some_and(all_fit);
        let projected = match declared {
            _ if bounds.is_none() => return Ok(System::Plain),
            None if small => return Ok(System::LikelyDegrees),
            None => return Ok(System::Plain),
            Some(Self::Degrees) => return Ok(System::Degrees),
            Some(Self::Either(_)) if small => return Ok(System::Degrees),
            Some(Self::Mercator | Self::Unusable(_)) if request.is_planar() => {
                return Ok(System::Plain);
            }
            Some(Self::Mercator) if small => {
                return Err(Fault::Invalid.because(
                    "declares Web Mercator, but its numbers look like degrees; remove its `crs` or .prj",
                ));
            }
            Some(Self::Mercator) => {
                notes.found("unprojected from Web Mercator");
                return Ok(System::Degrees);
            }
            Some(Self::Unusable(name)) => {
                let message =
                    format!("is in {}, not in degrees from Greenwich; {CONVERT}", quoted(&name));
                return Err(Fault::Invalid.because(message));
            }
            Some(Self::Either(code)) => Projected::new(Some(code), None, None),
            Some(Self::Projected(projected)) => projected,
        };
        notes.found(format!("in {}", projected.label()));
        if small {
            notes.warn("declares a projected system, but its numbers could be degrees; check it");
        }
        Ok(System::Projected(projected))
    }
}
