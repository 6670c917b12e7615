//! Puts projected files into coordinates in which distances are true and in the unit asked for.

use catchment_geo::Position;
use catchment_geo::crs::Crs;
use catchment_study::problem::{Coordinates, DistanceUnit, Field, Georeference, Metric, Problem};

use super::layer::Layer;
use super::reproject::{self, Conversion};
use crate::read::crs::declared::off_the_map;
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::Notes;

/// Distances are true on the ground to this share.
const TOLERANCE: f64 = 0.01;
/// The scale of a map changes slowly, so this many places of each file show its error.
const SAMPLE: usize = 500;

/// What a formula may call its coordinates.
const VARIABLES: [&str; 6] = ["x", "X", "lon", "y", "Y", "lat"];

/// Each unit's names, of which the first is shown, and its length in metres.
const UNITS: [(&str, f64, DistanceUnit); 4] = [
    ("m metre metres meter meters", 1.0, DistanceUnit::Metres),
    ("km kilometre kilometres kilometer kilometers", 1000.0, DistanceUnit::Km),
    ("ft foot feet", 0.3048, DistanceUnit::Feet),
    ("miles mile mi", 1609.344, DistanceUnit::Miles),
];

/// The coordinates of a problem, and how those of its files relate to them.
#[derive(Clone)]
pub(crate) struct Frame {
    pub coordinates: Coordinates,
    pub georeference: Option<Georeference>,
}

impl Frame {
    pub fn of(problem: &Problem) -> Self {
        Self {
            coordinates: problem.coordinates.clone(),
            georeference: problem.georeference.clone(),
        }
    }

    /// The frame for `layers` that share `coordinates`, whose unit is the one that the user named.
    /// With `stays_flat`, a map that distorts is kept, with a warning.
    pub fn choose(
        layers: &[&Layer],
        coordinates: Coordinates,
        stays_flat: bool,
        notes: &mut Notes,
    ) -> Result<Self> {
        let projected = layers.iter().find(|layer| matches!(layer.system, System::Projected(_)));
        let (Coordinates::Planar { unit: named }, Some(layer)) = (&coordinates, projected) else {
            return Ok(Self { coordinates, georeference: None });
        };
        notes.file = layer.file.clone();
        let Some(mut crs) = layer.system.crs().cloned() else {
            notes.warn(format!(
                "is in {}, which is not known, so x and y are used as they are, whatever their \
                 unit; describe the system with --crs (key `crs`)",
                layer.system.label()
            ));
            return Ok(Self { coordinates, georeference: None });
        };
        // A survey foot is a foot.
        let own = UNITS.iter().find(|unit| (crs.unit / unit.1 - 1.0).abs() < 1e-4);
        let unit = match named {
            None => own,
            Some(name) => match UNITS.iter().find(|unit| is_named(name, unit.0)) {
                None if !stays_flat => {
                    let message = format!(
                        "cannot be converted to the unit {}; give km, miles, m or ft",
                        quoted(name)
                    );
                    return Err(InputError::new(message).in_file(&layer.file));
                }
                unit => unit,
            },
        };
        let name =
            named.clone().or(unit.and_then(|unit| unit.0.split(' ').next()).map(str::to_owned));
        let scale = unit.filter(|&unit| Some(unit) != own).map_or(1.0, |unit| unit.1 / crs.unit);
        let error = crs.definition().and_then(|_| greatest_error(&crs, layers));
        let wrong_by = |error: f64| {
            format!("{} is up to {:.1}% off in distance here", crs.label, 100.0 * error)
        };
        match error {
            Some(error) if error > TOLERANCE && !stays_flat => {
                notes.say(wrong_by(error) + ", so distances are measured on the globe");
                let unit = unit.map_or(DistanceUnit::Km, |unit| unit.2);
                let georeference = Some(Georeference { crs, scale: None });
                return Ok(Self { coordinates: Coordinates::Geographic { unit }, georeference });
            }
            Some(error) if error > TOLERANCE => {
                notes.warn(
                    wrong_by(error)
                        + ", and is kept for --coordinates planar or a formula in x and y",
                );
            }
            Some(_) => {}
            None => {
                notes.warn(format!(
                    "cannot be placed on the globe by {}, so its distances are those of its map; \
                     if it is no local grid, name its system with --crs (key `crs`)",
                    crs.label
                ));
                crs = Crs::local(&crs.name, crs.unit).labelled(&crs.label);
            }
        }
        let georeference = Some(Georeference { crs, scale: Some(scale) });
        Ok(Self { coordinates: Coordinates::Planar { unit: name }, georeference })
    }

    /// The way from coordinates in `system` to the problem's, if one is known and needed.
    /// Plain x and y are those of the problem's files.
    pub fn mapping(
        &self,
        system: &System,
    ) -> Option<impl Fn(Position) -> Result<Position> + use<>> {
        let (from, georeference) = (system.clone(), self.georeference.clone());
        let files = georeference.as_ref().map(|known| System::Projected(known.crs.clone().into()));
        let to = if self.coordinates.is_geographic() { System::Degrees } else { files.clone()? };
        let is_degrees = matches!(from, System::Degrees | System::LikelyDegrees);
        let converts = Conversion::between(&from, &to).is_some() && Some(&from) != files.as_ref();
        let needed = match converts {
            true => !(is_degrees && to == System::Degrees),
            false => {
                !is_degrees && georeference.as_ref().is_some_and(|known| known.scale != Some(1.0))
            }
        };
        needed.then_some(move |at| {
            let conversion = Conversion::between(&from, &to).filter(|_| converts);
            let moved = conversion.map_or(Ok(at), |conversion| conversion.apply(at))?;
            match georeference.as_ref().filter(|_| !converts || to != System::Degrees) {
                Some(known) => {
                    known.to_problem(moved).ok_or_else(|| off_the_map(at, &known.crs.label))
                }
                None => Ok(moved),
            }
        })
    }

    /// Converts `layers`, which share their coordinates, to those of the problem.
    pub fn convert_shared(&self, layers: Vec<&mut Layer>) -> Result<()> {
        let Some(mapping) = self.mapping(&System::Plain) else { return Ok(()) };
        layers
            .into_iter()
            .try_for_each(|layer| reproject::map(layer, &mapping, self.coordinates.is_geographic()))
    }

    /// Converts `layer` to the problem's coordinates, as far as its system is known.
    pub fn convert(&self, layer: &mut Layer, notes: &mut Notes) -> Result<()> {
        let geographic = self.coordinates.is_geographic();
        if let Some(known) = self.georeference.as_ref().filter(|_| !geographic) {
            reproject::into(
                layer,
                &System::Projected(known.crs.clone().into()),
                "the problem",
                notes,
            )?;
        }
        let is_own =
            self.georeference.as_ref().is_some_and(|known| layer.system.crs() == Some(&known.crs));
        let mapping = self.mapping(&layer.system);
        if let Some(mapping) = &mapping {
            reproject::map(layer, mapping, geographic)?;
        }
        if mapping.is_some() || is_own {
            layer.system = if geographic { System::Degrees } else { System::Plain };
        }
        Ok(())
    }

    /// Makes the keys that speak of the files' x and y speak of the problem's.
    pub fn adapt_keys(problem: &mut Problem) {
        let Some(known) = problem.georeference.clone() else { return };
        if let Some(scale) = known.scale.filter(|&scale| scale != 1.0) {
            problem.fields_mut().for_each(|field| rescale(field, scale));
        } else if known.scale.is_none()
            && (problem.metric != Metric::Euclidean || problem.stretch != 1.0)
        {
            // On the globe, directions count from east.
            let centre =
                problem.bounds().map(|it| [0, 1].map(|axis| it.min[axis].midpoint(it.max[axis])));
            let turned = centre.and_then(|from| {
                let ([x, y], step) = (known.to_files(from), 1000.0 / known.crs.unit);
                let (sine, cosine) = libm::sincos(problem.direction.to_radians());
                let to = known.to_problem([x + step * cosine, y + step * sine])?;
                let east = (to[0] - from[0]) * libm::cos(from[1].to_radians());
                Some(libm::round(libm::atan2(to[1] - from[1], east).to_degrees() * 10.0) / 10.0)
            });
            problem.direction = turned.unwrap_or(problem.direction);
        }
    }
}

fn is_named(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// The length of the unit called `name`, if it is known.
pub(crate) fn metres_in(name: &str) -> Option<f64> {
    UNITS.iter().find(|unit| is_named(name, unit.0)).map(|unit| unit.1)
}

/// The greatest error of the map's distances among the layers, unless they are off the map.
fn greatest_error(crs: &Crs, layers: &[&Layer]) -> Option<f64> {
    let mut greatest = 0.0_f64;
    for layer in layers {
        let positions = layer.positions();
        for at in positions.clone().step_by(positions.count().div_ceil(SAMPLE).max(1)) {
            crs.to_lon_lat(at)?;
            // At the very rim, a step leaves the map.
            greatest = greatest.max(crs.scale(at).map_or(0.0, |scale| scale.error()));
        }
    }
    Some(greatest)
}

/// The words of a formula, each with the signs that follow it.
fn words(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_sign = |c: char| !c.is_alphanumeric() && c != '_';
    text.split_inclusive(is_sign)
        .map(move |piece| piece.split_at(piece.find(is_sign).unwrap_or(piece.len())))
}

pub(crate) fn uses_coordinates(field: &Field) -> bool {
    matches!(field, Field::Formula(text) if words(text).any(|(word, _)| VARIABLES.contains(&word)))
}

fn rescale(field: &mut Field, scale: f64) {
    if let Field::Formula(text) = field {
        let rewritten = words(text).map(|(word, rest)| match word {
            _ if VARIABLES.contains(&word) => format!("({word}*{scale:e}){rest}"),
            _ => format!("{word}{rest}"),
        });
        *text = rewritten.collect();
    }
}
