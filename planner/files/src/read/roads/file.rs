//! Reads the file of roads into a problem's coordinates.

use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_geo::roads::{Measure, Network, Surface, Vehicle};
use catchment_study::problem::{Coordinates, Problem, Roads};
use catchment_study::wording::{distance, significant};

use super::keys::{RoadKeys, VehicleKeys};
use super::lines;
use super::osm::{self, Extract, Format};
use super::profile::Profile;
use super::speeds::{CLASSES, DEFAULT, Speeds};
use crate::read::crs::declared::Declared;
use crate::read::crs::degrees::all_fit;
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result, nearest, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::options::{CoordinateKind, Overrides, Reading, TableFile};
use crate::read::place::frame::{self, Frame};
use crate::read::request::{Request, Role};
use crate::read::source::{Folder, Source};
use crate::read::table::open;

/// Lines that miss each other by no more than this are joined. It is less than a road is wide.
const JOIN_METRES: f64 = 5.0;

/// What the keys and the flags say of roads.
pub(crate) struct RoadRequest<'a> {
    pub keys: &'a RoadKeys,
    /// What the key's path is relative to.
    pub folder: &'a Folder,
    pub flags: &'a Overrides,
}

impl RoadRequest<'_> {
    /// Gives `problem` its roads, or changes the terms of those that it has.
    pub fn apply(&self, problem: &mut Problem, notes: &mut Notes) -> Result<()> {
        let Self { keys, flags, .. } = self;
        let (asked, had) = (self.vehicle()?, problem.travel.roads.as_ref().map(|it| it.vehicle));
        if let Some((path, reading)) = self.file() {
            let vehicle = asked.or(had).unwrap_or_default();
            let (name, start) = (path.display().to_string(), notes.understood.len());
            notes.file = name.clone();
            let terms = format!(
                "{path:?} {vehicle:?} {keys:?} {:?} {:?}",
                problem.coordinates, problem.georeference
            );
            let mut known = flags.roads_read.0.lock().unwrap_or_else(PoisonError::into_inner);
            let network = match known.entry(terms) {
                Entry::Occupied(read) => Arc::clone(read.get()),
                Entry::Vacant(place) => {
                    let network = self.read(&path, &reading, vehicle, problem, notes);
                    let network = Arc::new(network.map_err(|it| it.in_file(&name))?);
                    notes.summarise(start);
                    Arc::clone(place.insert(network))
                }
            };
            let before = problem.travel.roads.take();
            problem.travel.roads = Some(Roads {
                measure: before.as_ref().map_or_else(Measure::default, |it| it.measure),
                max_snap: before.and_then(|it| it.max_snap),
                vehicle,
                network,
            });
        } else if asked.is_some() && asked != had {
            let message =
                "a vehicle is chosen as roads are read; give --roads FILE (key `travel.roads`)";
            return Err(InputError::new(message));
        }
        let (measure, max_snap) =
            (flags.measure.or(keys.measure), flags.max_snap.or(keys.max_snap));
        match &mut problem.travel.roads {
            Some(roads) => {
                roads.measure = measure.unwrap_or(roads.measure);
                roads.max_snap = max_snap.or(roads.max_snap);
            }
            None if measure == Some(Measure::Time)
                && problem.travel.matrix.is_none()
                && problem.travel.lanes.is_none() =>
            {
                let message = "time is measured on roads; give --roads FILE (key `travel.roads`)";
                return Err(InputError::new(message));
            }
            None => {}
        }
        Ok(())
    }

    /// The key's vehicle keeps its size under a flag of the same kind.
    fn vehicle(&self) -> Result<Option<Vehicle>> {
        let keyed = self.keys.vehicle.map(VehicleKeys::vehicle).transpose()?;
        let other = self.flags.vehicle.filter(|&kind| keyed.is_none_or(|it| it.kind != kind));
        Ok(other.map(Vehicle::usual).or(keyed))
    }

    fn file(&self) -> Option<(PathBuf, Reading)> {
        if let Some(path) = &self.flags.roads {
            return Some((path.clone(), Reading::default()));
        }
        let TableFile { file, reading, .. } = self.keys.roads.clone()?;
        match self.folder {
            Folder::Disk(folder) => Some((folder.join(file), reading)),
            Folder::BuiltIn => Some((file, reading)),
        }
    }

    fn read(
        &self,
        path: &Path,
        reading: &Reading,
        vehicle: Vehicle,
        problem: &Problem,
        notes: &mut Notes,
    ) -> Result<Network> {
        let speeds = Speeds::new(&self.keys.speeds, vehicle.kind).map_err(|class| {
            let message = format!("`travel.speeds.{class}` is not a speed; give km/h above zero");
            InputError::new(message)
        })?;
        let surface = surface(&problem.coordinates);
        let (mut network, tolerance) = if let Some(format) = Format::of(path) {
            check_classes(&speeds)?;
            let mapping = self.mapping(&System::Degrees, problem)?;
            notes.inputs.push(path.to_owned());
            notes.found("OpenStreetMap");
            let (profile, progress) = (Profile { vehicle, speeds }, &self.flags.progress);
            let extract = Extract::read(path, format, &profile, &|done| progress.tell(done))?;
            let place = |at| mapping.as_ref().map_or(Some(at), |mapping| mapping(at).ok());
            (extract.network(surface, place, profile.turn_seconds(), notes)?, 0.0)
        } else {
            if !vehicle.is_default() {
                notes.warn("lines have no limits on size or weight; the vehicle sets only their classes' speeds");
            }
            (self.lines(path, reading, problem, &speeds, notes)?.joined_at_vertices(), JOIN_METRES)
        };
        if !network.has_land() {
            return Err(InputError::new(
                "has no roads that can be driven; check that it is the right file, and is whole",
            ));
        }
        let unit = problem.coordinates.road_lengths_per_unit();
        let metre = network.nominal_metre();
        let tolerance = match self.keys.join_within {
            None => tolerance * metre,
            Some(given) if !(0.0..=1000.0 * metre).contains(&(given * unit)) => {
                let most = distance(1000.0 * metre / unit, problem.coordinates.unit_name());
                let message = format!("`travel.join_within` is {given}; give 0 to {most}");
                return Err(InputError::new(message));
            }
            Some(given) => given * unit,
        };
        if tolerance > 0.0 {
            let joined;
            (network, joined) = network.joined_within(tolerance);
            let within = distance(tolerance / unit, problem.coordinates.unit_name());
            notes.findings.extend(
                (joined > 0).then(|| format!("{} joined within {within}", counted(joined, "end"))),
            );
        }
        let length = significant(network.lengths().iter().sum::<f64>() / unit, 3);
        let unit = problem.coordinates.unit_name().unwrap_or("units");
        notes
            .findings
            .insert(0, format!("{} of {length} {unit} in all", counted(network.len(), "road")));
        Ok(network)
    }

    /// The way from the system of the roads to the problem's coordinates, unless they are one.
    fn mapping(
        &self,
        from: &System,
        problem: &Problem,
    ) -> Result<Option<impl Fn(Position) -> Result<Position> + use<>>> {
        let is_planar = self.flags.coordinates == Some(CoordinateKind::Planar);
        match (Frame::of(problem).mapping(from), from, problem.coordinates.is_geographic()) {
            (None, System::Degrees, false) if !is_planar => Err(other_coordinates(from)),
            (None, System::Projected(_), true) => Err(other_coordinates(from)),
            (mapping, ..) => Ok(mapping),
        }
    }

    fn lines(
        &self,
        path: &Path,
        reading: &Reading,
        problem: &Problem,
        speeds: &Speeds,
        notes: &mut Notes,
    ) -> Result<Network> {
        let source = Source::open(path, notes)?;
        match source.extension().as_str() {
            "pbf" => return Err(osm::damaged()),
            "osm" | "o5m" | "bz2" => {
                let message = "is not OpenStreetMap's XML or PBF; convert it with `osmium cat -o roads.osm.pbf`";
                return Err(InputError::new(message));
            }
            _ => {}
        }
        let request = Request::new(Role::Lines, reading, self.flags.coordinates);
        let mut features = open::features(source, &request, notes)?;
        let system =
            Declared::apply(features.declared.take(), &mut features.shapes, &request, notes)?;
        let (mapping, surface) = (self.mapping(&system, problem)?, surface(&problem.coordinates));
        for at in features.shapes.iter_mut().flat_map(|shape| &mut shape.lines).flatten() {
            *at = mapping.as_ref().map_or(Ok(*at), |mapping| mapping(*at))?;
            if surface == Surface::Globe && !all_fit(Bounds { min: *at, max: *at }) {
                return Err(other_coordinates(&System::Plain));
            }
        }
        lines::network(&features, surface, self.keys, speeds, notes)
    }
}

fn surface(coordinates: &Coordinates) -> Surface {
    if coordinates.is_geographic() {
        return Surface::Globe;
    }
    Surface::Plane { metres: coordinates.unit_name().and_then(frame::metres_in) }
}

fn other_coordinates(system: &System) -> InputError {
    InputError::new(format!(
        "is in {}, and the customers are not; name the system of each with --crs (key `crs`)",
        system.label()
    ))
}

/// OpenStreetMap has only the classes that are known, so any other is a slip.
fn check_classes(speeds: &Speeds) -> Result<()> {
    let known = || CLASSES.iter().map(|class| class.0).chain([DEFAULT]);
    let Some(class) = speeds.set.keys().find(|&class| !known().any(|it| it == class)) else {
        return Ok(());
    };
    let near = nearest(class, known()).map(|near| format!("; the nearest known is `{near}`"));
    let message =
        format!("`travel.speeds` has {}, which is no class of road that is driven", quoted(class));
    Err(InputError::new(message + &near.unwrap_or_default()))
}
