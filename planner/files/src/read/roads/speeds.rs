//! How fast each class of road is driven, in km/h.

use std::collections::BTreeMap;

use serde::Deserialize;

/// The classes of OpenStreetMap's `highway` that are driven, and ferries. The speeds allow for
/// junctions and lights; they were set so that times in Malta and Liechtenstein agree with OSRM's.
pub(super) const CLASSES: [(&str, f32); 16] = [
    ("motorway", 90.0),
    ("motorway_link", 45.0),
    ("trunk", 75.0),
    ("trunk_link", 38.0),
    ("primary", 56.0),
    ("primary_link", 28.0),
    ("secondary", 48.0),
    ("secondary_link", 24.0),
    ("tertiary", 36.0),
    ("tertiary_link", 20.0),
    ("unclassified", 24.0),
    ("residential", 22.0),
    ("road", 22.0),
    ("service", 14.0),
    ("living_street", 9.0),
    (FERRY, 12.0),
];
pub(super) const FERRY: &str = "ferry";
/// The key for every road whose class has no key of its own.
pub(super) const DEFAULT: &str = "default";
/// For a line with neither a speed nor a class.
pub(super) const UNCLASSED: f32 = 50.0;
/// The share of a speed limit that is kept up. It was set with the classes' speeds.
const SHARE_OF_LIMIT: f32 = 0.75;
pub(super) const MILE_KM: f32 = 1.609_344;

/// A speed as the problem file has it: km/h, or text such as `"55 mph"`.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "give a number of km/h, or text such as \"55 mph\"")]
pub(crate) enum Speed {
    Number(f32),
    Text(String),
}

/// The speeds that the problem file sets, by class.
#[derive(Clone, Debug, Default)]
pub(super) struct Speeds(pub BTreeMap<String, f32>);

impl Speeds {
    /// It fails with the class whose speed is none.
    pub fn new(keys: &BTreeMap<String, Speed>) -> Result<Self, &str> {
        let mut speeds = BTreeMap::new();
        for (class, speed) in keys {
            let speed = match speed {
                Speed::Number(speed) => plausible(*speed),
                Speed::Text(text) => parse(text, 1.0),
            };
            speeds.insert(class.clone(), speed.ok_or(class.as_str())?);
        }
        Ok(Self(speeds))
    }

    /// The speed that the problem file sets for a class.
    pub fn set_for(&self, class: &str) -> Option<f32> {
        let default = self.0.get(DEFAULT).filter(|_| class != FERRY);
        self.0.get(class).or(default).copied()
    }

    /// The speed on a road of one of the [`CLASSES`], which may have a limit.
    pub fn on(&self, class: &str, limit: Option<f32>) -> Option<f32> {
        let usual = CLASSES.iter().find(|known| known.0 == class)?.1;
        Some(match (self.set_for(class), limit) {
            (Some(set), _) => limit.map_or(set, |limit| set.min(limit)),
            (None, Some(limit)) => SHARE_OF_LIMIT * limit,
            (None, None) => usual,
        })
    }
}

/// The km/h in text such as `50`, `30 mph` or `50;70`. A bare number is in units of `bare` km/h.
pub(super) fn parse(text: &str, bare: f32) -> Option<f32> {
    let text = text.split(';').next()?.trim();
    if let Ok(number) = text.parse::<f32>() {
        return plausible(bare * number);
    }
    let digits = text.find(|c: char| !(c.is_ascii_digit() || c == '.' || c == ','));
    let (number, unit) = text.split_at(digits.unwrap_or(text.len()));
    let unit = match unit.trim().to_ascii_lowercase().as_str() {
        "" => bare,
        "km/h" | "kmh" | "kph" => 1.0,
        "mph" => MILE_KM,
        "knots" => 1.852,
        _ => return None,
    };
    plausible(unit * number.replace(',', ".").parse::<f32>().ok()?)
}

fn plausible(speed: f32) -> Option<f32> {
    (1e-3..=1e6).contains(&speed).then_some(speed)
}
