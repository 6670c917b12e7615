//! One coordinate system, and the way from its coordinates to longitude and latitude.
//!
//! `proj4rs` takes its sines from the platform, whose last bit may differ between machines.
//! Every result is therefore rounded: to a millimetre or more, which is far above that noise.

use std::sync::{Arc, LazyLock};

use proj4rs::Proj;
use proj4rs::transform::transform;
use serde::{Deserialize, Serialize};

use crate::Position;

/// Longitudes and latitudes are rounded to 8 decimals, and lengths to a centimetre. A place
/// that is given to the centimetre therefore comes back as it was.
const STEPS_PER_DEGREE: f64 = 1e8;
/// WGS 84's semi-major axis, and the square of its eccentricity.
const EQUATOR_METRES: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141;

static WGS_84: LazyLock<Option<Proj>> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +datum=WGS84").ok());

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Crs {
    /// `EPSG:27700`, or else well-known text or a PROJ string: whatever a GIS can look up or parse.
    pub name: String,
    /// What messages call it.
    pub label: String,
    /// The length of its unit: in degrees if it is geographic, and otherwise in metres.
    pub unit: f64,
    pub is_geographic: bool,
    /// Its PROJ string, unless it is a local grid or its projection is unknown.
    projection: Option<(String, Arc<Proj>)>,
}

/// A system as it is saved: with its definition, so that it outlives any change to the codes.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    name: String,
    label: String,
    unit: f64,
    proj: Option<String>,
}

impl From<Crs> for Stored {
    fn from(Crs { name, label, unit, projection, .. }: Crs) -> Self {
        Self { name, label, unit, proj: projection.map(|(definition, _)| definition) }
    }
}

impl TryFrom<Stored> for Crs {
    type Error = &'static str;

    fn try_from(Stored { name, label, unit, proj }: Stored) -> Result<Self, Self::Error> {
        let crs =
            proj.map_or(Some(Self::local(&name, unit)), |text| Self::from_definition(&name, &text));
        let sound = crs.filter(|_| unit > 0.0).map(|crs| Self { label, unit, ..crs });
        sound.ok_or("its coordinate system is not sound")
    }
}

/// How a map compares with the ground at one place. Both are 1 where it is true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// The least and the greatest length on the ground of a metre on the map, over all directions.
    pub lengths: [f64; 2],
    /// The area on the ground of a square metre on the map.
    pub area: f64,
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.unit == other.unit
    }
}

impl Crs {
    /// The system of a PROJ string. A datum that needs a grid of shifts is taken without them.
    pub fn from_definition(name: &str, definition: &str) -> Option<Self> {
        let usable =
            |word: &&str| !word.starts_with("+nadgrids") && !word.starts_with("+geoidgrids");
        let words: Vec<&str> = definition.split_whitespace().filter(usable).collect();
        // The mean shift for the contiguous United States, EPSG transformation 1173.
        let definition =
            words.join(" ").replace("+datum=NAD27", "+ellps=clrk66 +towgs84=-8,160,176");
        let proj = Proj::from_proj_string(&definition).ok()?;
        let unit = if proj.is_latlong() { 1.0 } else { proj.to_meter() };
        let usable = proj.has_inverse() && !proj.is_geocent() && unit.is_normal() && unit > 0.0;
        usable.then(|| Self {
            is_geographic: proj.is_latlong(),
            projection: Some((definition, Arc::new(proj))),
            ..Self::local(name, unit)
        })
    }

    /// A plane of which only the unit is known.
    pub fn local(name: &str, unit_metres: f64) -> Self {
        let (name, label) = (name.to_owned(), name.to_owned());
        Self { name, label, unit: unit_metres, is_geographic: false, projection: None }
    }

    /// The same system under another label.
    pub fn labelled(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    /// The same system with another `unit`.
    pub fn in_unit(self, unit: f64) -> Self {
        Self { unit, ..self }
    }

    /// Its PROJ string, if its place on the globe is known.
    pub fn definition(&self) -> Option<&str> {
        self.projection.as_ref().map(|(definition, _)| definition.as_str())
    }

    fn proj(&self) -> Option<&Proj> {
        self.projection.as_ref().map(|(_, proj)| &**proj)
    }

    /// Whether its coordinates are degrees from Greenwich, on a datum within metres of WGS 84.
    pub fn is_degrees(&self) -> bool {
        let is_near = |place: Position| {
            self.to_lon_lat(place).is_none_or(|it| (0..2).all(|i| (it[i] - place[i]).abs() < 1e-4))
        };
        self.is_geographic
            && (self.unit - 1.0).abs() < 1e-9
            && [[0.0, 0.0], [90.0, 45.0]].into_iter().all(is_near)
    }

    /// Whether it says how its datum lies to WGS 84. If not, places may be a few hundred metres off.
    pub fn has_datum(&self) -> bool {
        self.definition().is_some_and(|text| text.contains("+datum") || text.contains("+towgs84"))
    }

    /// One of its units, in those that `proj4rs` takes.
    fn factor(&self, proj: &Proj) -> f64 {
        if self.is_geographic { self.unit.to_radians() } else { self.unit / proj.to_meter() }
    }

    fn to_radians(&self, [x, y]: Position) -> Option<Position> {
        let (proj, wgs_84) = (self.proj()?, WGS_84.as_ref()?);
        let mut at = (x * self.factor(proj), y * self.factor(proj), 0.0);
        transform(proj, wgs_84, &mut at).ok()?;
        (at.0.is_finite() && at.1.abs() <= 90.001_f64.to_radians()).then_some([at.0, at.1])
    }

    /// Longitude and latitude in WGS 84, unless `at` is off the map.
    pub fn to_lon_lat(&self, at: Position) -> Option<Position> {
        let rounded = |angle: f64| libm::round(angle.to_degrees() * STEPS_PER_DEGREE);
        Some(self.to_radians(at)?.map(|angle| rounded(angle) / STEPS_PER_DEGREE + 0.0))
    }

    /// The coordinates of a longitude and latitude in WGS 84, unless the map cannot show it.
    pub fn project(&self, [lon, lat]: Position) -> Option<Position> {
        let (proj, wgs_84) = (self.proj()?, WGS_84.as_ref()?);
        let mut at = (lon.to_radians(), lat.to_radians(), 0.0);
        transform(wgs_84, proj, &mut at).ok()?;
        let steps = match self.unit {
            _ if self.is_geographic => STEPS_PER_DEGREE,
            ..=10.0 => 1e2,
            _ => 1e5,
        };
        let at = [at.0, at.1].map(|value| libm::round(value / self.factor(proj) * steps) / steps);
        at.iter().all(|value| value.is_finite()).then_some(at.map(|value| value + 0.0))
    }

    /// The scale of a projected system at `at`, from Tissot's indicatrix, to six decimals.
    pub fn scale(&self, at: Position) -> Option<Scale> {
        // Long enough to hide the tolerance of iterative inverses, and short beside the Earth.
        const STEP_METRES: f64 = 1000.0;
        let (origin, step) = (geocentric(self.to_radians(at)?), STEP_METRES / self.unit);
        let along = |[x, y]: Position| {
            let end = geocentric(self.to_radians([at[0] + x, at[1] + y])?);
            Some([0, 1, 2].map(|axis| (end[axis] - origin[axis]) / STEP_METRES))
        };
        let (u, v) = (along([step, 0.0])?, along([0.0, step])?);
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let (mean, skew) = (dot(u, u).midpoint(dot(v, v)), (dot(u, u) - dot(v, v)) / 2.0);
        let spread = libm::hypot(skew, dot(u, v));
        let lengths = [mean - spread, mean + spread].map(|square| libm::sqrt(square.max(0.0)));
        let rounded = |value: f64| libm::round(value * 1e6) / 1e6;
        Some(Scale { lengths: lengths.map(rounded), area: rounded(lengths[0] * lengths[1]) })
    }
}

impl Scale {
    /// The greatest share by which a distance on the map is wrong.
    pub fn error(&self) -> f64 {
        (1.0 - self.lengths[0]).max(self.lengths[1] - 1.0)
    }
}

/// The place on the ellipsoid, in metres from its centre, of a longitude and latitude in radians.
fn geocentric([lon, lat]: Position) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (libm::sincos(lon), libm::sincos(lat));
    let normal = EQUATOR_METRES / libm::sqrt(1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat);
    let ring = normal * cos_lat;
    [ring * cos_lon, ring * sin_lon, normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
}
