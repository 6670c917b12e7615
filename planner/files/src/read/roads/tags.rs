//! What OpenStreetMap's tags mean for a motor vehicle.

use catchment_geo::roads::{Kind, Traffic};

use super::speeds::{self, FERRY, Speeds};

/// From the most specific key to the least.
const ACCESS: [&str; 4] = ["motorcar", "motor_vehicle", "vehicle", "access"];
const CLOSED: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"];
/// Barriers that stop a vehicle unless an access tag lets it through. Gates do not.
const SOLID: [&str; 11] = [
    "bollard",
    "block",
    "bus_trap",
    "chain",
    "cycle_barrier",
    "debris",
    "jersey_barrier",
    "kissing_gate",
    "planter",
    "stile",
    "turnstile",
];

pub(super) struct Tags<'a>(pub Vec<(&'a str, &'a str)>);

/// A way that can be driven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Driven {
    pub traffic: Traffic,
    /// It is one-way from its last node to its first.
    pub reversed: bool,
    /// A ferry's time for the whole way, which then sets its speed.
    pub minutes: Option<f32>,
}

impl Tags<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    /// Whether the tags let a motor vehicle in, if they say.
    fn admits(&self) -> Option<bool> {
        let value = ACCESS.iter().find_map(|key| self.get(key))?;
        Some(value.split(';').any(|value| !CLOSED.contains(&value.trim())))
    }

    /// Whether a node with these tags closes its road.
    pub fn is_barrier(&self) -> bool {
        let Some(barrier) = self.get("barrier") else { return false };
        let solid = SOLID.contains(&barrier) && self.get("bollard") != Some("rising");
        self.admits().map_or(solid, |admits| !admits)
    }

    pub fn driven(&self, speeds: &Speeds) -> Option<Driven> {
        let is_ferry = matches!(self.get("route"), Some("ferry" | "shuttle_train"));
        let class = if is_ferry { FERRY } else { self.get("highway")? };
        let limit = self.get("maxspeed").and_then(|text| speeds::parse(text, 1.0));
        let speed = speeds.on(class, limit)?;
        // Most ferries that say nothing of vehicles carry none.
        let open = self.admits().unwrap_or(!is_ferry || self.get("ferry").is_some_and(is_class));
        let is = |key, value| self.get(key) == Some(value);
        if !open
            || is("area", "yes")
            || is("impassable", "yes")
            || is("service", "emergency_access")
        {
            return None;
        }
        let is_circle = matches!(self.get("junction"), Some("roundabout" | "circular"));
        let keys = ["oneway:motorcar", "oneway:motor_vehicle", "oneway"];
        let (one_way, reversed) = match keys.iter().find_map(|key| self.get(key)) {
            Some("yes" | "true" | "1") => (true, false),
            Some("-1" | "reverse") => (true, true),
            Some("reversible") => return None,
            Some("no" | "false" | "0" | "alternating") => (false, false),
            _ => (is_circle || class == "motorway", false),
        };
        let kind = if is("tunnel", "yes") { Kind::Through } else { kind_of(class) };
        let timed = is_ferry && speeds.set_for(FERRY).is_none();
        let minutes = self.get("duration").filter(|_| timed).and_then(minutes);
        Some(Driven { traffic: Traffic { speed, one_way, kind }, reversed, minutes })
    }
}

pub(super) fn is_class(class: &str) -> bool {
    speeds::CLASSES.iter().any(|known| known.0 == class)
}

pub(super) fn kind_of(class: &str) -> Kind {
    match class {
        FERRY => Kind::Ferry,
        "motorway" | "motorway_link" => Kind::Through,
        _ => Kind::Street,
    }
}

/// From `mm`, `hh:mm`, `hh:mm:ss` or `PT1H30M`.
fn minutes(duration: &str) -> Option<f32> {
    let minutes: Option<f32> = if let Some(parts) = duration.strip_prefix("PT") {
        let part = |part: &str| {
            let (number, unit) = part.split_at_checked(part.len() - 1)?;
            Some(number.parse::<f32>().ok()? * [60.0, 1.0, 1.0 / 60.0]["HMS".find(unit)?])
        };
        parts.split_inclusive(['H', 'M', 'S']).map(part).sum()
    } else {
        let units = [60.0, 1.0, 1.0 / 60.0].into_iter().skip(usize::from(!duration.contains(':')));
        let part = |(part, unit): (&str, f32)| Some(part.trim().parse::<f32>().ok()? * unit);
        duration.split(':').zip(units).map(part).sum()
    };
    minutes.filter(|minutes| (0.1..1e5).contains(minutes))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tags(text: &str) -> Tags<'_> {
        Tags(text.split(',').filter_map(|tag| tag.split_once('=')).collect())
    }

    fn driven(text: &str) -> Option<Driven> {
        tags(text).driven(&Speeds::default())
    }

    #[test]
    fn the_most_specific_access_tag_decides() {
        for (text, open) in [
            ("highway=residential", true),
            ("highway=footway", false),
            ("highway=service,access=private", false),
            ("highway=service,access=no,motor_vehicle=delivery", true),
            ("highway=primary,access=yes,motorcar=no", false),
            ("highway=primary,oneway=reversible", false),
            ("route=ferry", false),
            ("route=ferry,motorcar=yes", true),
            ("route=ferry,ferry=primary", true),
        ] {
            assert_eq!(driven(text).is_some(), open, "{text}");
        }
        assert!(tags("barrier=bollard").is_barrier() && !tags("barrier=gate").is_barrier());
        assert!(tags("barrier=gate,access=private").is_barrier());
    }

    #[test]
    fn roundabouts_and_motorways_are_one_way_unless_they_say_not() {
        for (text, expected) in [
            ("highway=primary", (false, false)),
            ("highway=primary,oneway=-1", (true, true)),
            ("highway=primary,junction=roundabout", (true, false)),
            ("highway=motorway", (true, false)),
            ("highway=motorway,oneway=no", (false, false)),
        ] {
            let way = driven(text).unwrap();
            assert_eq!((way.traffic.one_way, way.reversed), expected, "{text}");
        }
    }

    #[test]
    fn a_set_speed_is_kept_under_the_limit() {
        let speeds = Speeds([("primary".to_owned(), 70.0)].into());
        let speed = |text| tags(text).driven(&speeds).unwrap().traffic.speed;
        assert_eq!([speed("highway=primary"), speed("highway=primary,maxspeed=50")], [70.0, 50.0]);
        assert!((speed("highway=trunk,maxspeed=50 mph") - 60.35).abs() < 0.01);
        assert_eq!(speed("highway=trunk,maxspeed=none"), 75.0);
    }

    #[test]
    fn durations_are_read_in_each_form() {
        let read = ["25", "01:30", "0:10:30", "PT1H5M", "soon", "PTé"].map(minutes);
        assert_eq!(read, [Some(25.0), Some(90.0), Some(10.5), Some(65.0), None, None]);
    }
}
