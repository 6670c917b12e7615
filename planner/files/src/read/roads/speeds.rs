//! How fast each class of road is driven, in km/h.

use std::collections::BTreeMap;

use catchment_geo::roads::VehicleKind;
use serde::Deserialize;

use super::tags::{Tags, number};
use crate::read::cell::words::is_in;

/// The classes of OpenStreetMap's `highway` that can be driven, and ferries. Each has a car's speed
/// between junctions, which is OSRM's; its speed on a file of lines, which allows for junctions and
/// was fitted to OSRM's times in Malta and Liechtenstein; and the most that a truck is assumed to do.
pub(super) const CLASSES: [(&str, [f32; 3]); 18] = [
    ("motorway", [90.0, 90.0, 80.0]),
    ("motorway_link", [45.0, 45.0, 45.0]),
    ("trunk", [85.0, 75.0, 70.0]),
    ("trunk_link", [40.0, 38.0, 40.0]),
    ("primary", [65.0, 56.0, 58.0]),
    ("primary_link", [30.0, 28.0, 30.0]),
    ("secondary", [55.0, 48.0, 50.0]),
    ("secondary_link", [25.0, 24.0, 25.0]),
    ("tertiary", [40.0, 36.0, 40.0]),
    ("tertiary_link", [20.0, 20.0, 20.0]),
    ("unclassified", [25.0, 24.0, 30.0]),
    ("residential", [25.0, 22.0, 22.0]),
    ("road", [25.0, 22.0, 22.0]),
    ("service", [15.0, 14.0, 12.0]),
    ("living_street", [10.0, 9.0, 8.0]),
    ("track", [10.0, 10.0, 8.0]),
    ("pedestrian", [10.0, 10.0, 8.0]),
    (FERRY, [12.0, 12.0, f32::MAX]),
];
pub(super) const FERRY: &str = "ferry";
/// The key for every road whose class has no key of its own.
pub(super) const DEFAULT: &str = "default";
/// For a line with neither a speed nor a class.
pub(super) const UNCLASSED: f32 = 50.0;
/// The share of a speed limit that is kept up, in the first two columns of the classes.
const SHARES_OF_LIMIT: [f32; 2] = [0.8, 0.75];
/// What stands for the limit where there is none.
const UNLIMITED: f32 = 140.0;
/// Countries and regions, apart by spaces, and the limit there.
type Local = (&'static str, f32);
/// The limit that each zone implies, and the countries and regions in which it implies another.
const ZONES: [(&str, f32, &[Local]); 8] = [
    ("urban", 50.0, &[("be-bru", 30.0), ("ar ph", 40.0), ("by ru za", 60.0)]),
    (
        "rural",
        90.0,
        &[
            ("be-bru be-vlg se", 70.0),
            ("ca-on ch dk fi fr nl no ph", 80.0),
            ("at de za", 100.0),
            ("ar", 110.0),
        ],
    ),
    ("trunk expressway motorroad", 110.0, &[("es", 90.0), ("at ch nl ro", 100.0), ("pl", 120.0)]),
    (
        "motorway",
        130.0,
        &[
            ("ph", 100.0),
            ("by no ru se", 110.0),
            ("gb uk", 70.0 * MILE_KM),
            ("be ch es fi pt za", 120.0),
            ("bg de pl", UNLIMITED),
        ],
    ),
    ("living_street", 20.0, &[("at de", 7.0)]),
    ("bicycle_road", 30.0, &[]),
    ("nsl_single", 60.0 * MILE_KM, &[]),
    ("nsl_dual", 70.0 * MILE_KM, &[]),
];
/// The most that is done on a road whose key has one of these values, as in OSRM.
const SURFACES: [(&str, &str, f32); 16] = [
    ("surface", "compacted fine_gravel cement", 80.0),
    ("surface", "paving_stones bricks metal", 60.0),
    ("surface", "unpaved gravel pebblestone dirt ground grass grass_paver sett wood", 40.0),
    ("surface", "cobblestone unhewn_cobblestone clay snow", 30.0),
    ("surface", "earth sand rock rocky stone ice laterite", 20.0),
    ("surface", "mud", 10.0),
    ("tracktype", "grade1", 60.0),
    ("tracktype", "grade2", 40.0),
    ("tracktype", "grade3", 30.0),
    ("tracktype", "grade4", 25.0),
    ("tracktype", "grade5", 20.0),
    ("smoothness", "intermediate", 80.0),
    ("smoothness", "bad", 40.0),
    ("smoothness", "very_bad", 20.0),
    ("smoothness", "horrible", 10.0),
    ("smoothness", "very_horrible", 5.0),
];
pub(super) const MILE_KM: f32 = 1.609_344;

/// A speed as the problem file has it: km/h, or text such as `"55 mph"`.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "give a number of km/h, or text such as \"55 mph\"")]
pub(crate) enum Speed {
    Number(f32),
    Text(String),
}

/// A vehicle's speeds.
#[derive(Clone, Debug)]
pub(super) struct Speeds {
    /// Those that the problem file sets, by class.
    pub set: BTreeMap<String, f32>,
    vehicle: VehicleKind,
}

impl Speeds {
    /// It fails with the class whose speed is none.
    pub fn new(keys: &BTreeMap<String, Speed>, vehicle: VehicleKind) -> Result<Self, &str> {
        let mut speeds = BTreeMap::new();
        for (class, speed) in keys {
            let speed = match speed {
                Speed::Number(speed) => plausible(*speed),
                Speed::Text(text) => parse(text, 1.0),
            };
            speeds.insert(class.clone(), speed.ok_or(class.as_str())?);
        }
        Ok(Self { set: speeds, vehicle })
    }

    /// The speed that the problem file sets for a class.
    pub fn set_for(&self, class: &str) -> Option<f32> {
        let default = self.set.get(DEFAULT).filter(|_| class != FERRY);
        self.set.get(class).or(default).copied()
    }

    /// The speed on a road of one of the [`CLASSES`], where turns and waits are counted apart. It may
    /// have a limit, and its surface allows `most`.
    pub fn between_junctions(&self, class: &str, limit: Option<f32>, most: f32) -> Option<f32> {
        self.by_column(0, class, limit, most)
    }

    /// The same where they are not counted.
    pub fn with_junctions(&self, class: &str, limit: Option<f32>) -> Option<f32> {
        self.by_column(1, class, limit, f32::MAX)
    }

    fn by_column(&self, column: usize, class: &str, limit: Option<f32>, most: f32) -> Option<f32> {
        let usual = CLASSES.iter().find(|known| known.0 == class)?.1;
        if let Some(set) = self.set_for(class) {
            return Some(limit.map_or(set, |limit| set.min(limit)));
        }
        let car = limit.map_or(usual[column], |limit| SHARES_OF_LIMIT[column] * limit).min(most);
        Some(if self.vehicle == VehicleKind::Truck { car.min(usual[2]) } else { car })
    }
}

pub(super) fn is_class(class: &str) -> bool {
    CLASSES.iter().any(|known| known.0 == class)
}

/// The most that is done on a road with these tags.
pub(super) fn on_surface(tags: &Tags) -> f32 {
    let applies = |key, values| tags.get(key).is_some_and(|value| is_in(values, value));
    SURFACES.iter().filter(|it| applies(it.0, it.1)).map(|it| it.2).fold(f32::MAX, f32::min)
}

/// The km/h of a limit: a speed, `none`, `walk`, or a zone such as `DE:rural` or `FR:zone30`.
pub(super) fn limit(text: &str, bare: f32) -> Option<f32> {
    if let Some(speed) = parse(text, bare) {
        return Some(speed);
    }
    let text = text.split(';').next()?.trim().to_ascii_lowercase();
    let (country, zone) = text.split_once(':').unwrap_or(("", &text));
    let unit = if is_in("gb uk us", country) { MILE_KM } else { 1.0 };
    match zone {
        "none" => Some(UNLIMITED),
        "walk" => Some(7.0),
        "nsl_restricted" | "urban" if unit == MILE_KM => Some(30.0 * MILE_KM),
        _ => match ZONES.iter().find(|it| is_in(it.0, zone)) {
            Some((_, usual, others)) => {
                Some(others.iter().find(|it| is_in(it.0, country)).map_or(*usual, |it| it.1))
            }
            None => parse(zone.trim_start_matches("zone").trim_start_matches(':'), unit),
        },
    }
}

/// The km/h in text such as `50`, `30 mph` or `50;70`. A bare number is in units of `bare` km/h.
pub(super) fn parse(text: &str, bare: f32) -> Option<f32> {
    let text = text.split(';').next()?.trim();
    if let Ok(number) = text.parse::<f32>() {
        return plausible(bare * number);
    }
    let (number, unit) = number(text)?;
    let unit = match unit.to_ascii_lowercase().as_str() {
        "" => bare,
        "km/h" | "kmh" | "kph" => 1.0,
        "mph" => MILE_KM,
        "knots" => 1.852,
        _ => return None,
    };
    plausible(unit * number)
}

fn plausible(speed: f32) -> Option<f32> {
    (1e-3..=1e6).contains(&speed).then_some(speed)
}
