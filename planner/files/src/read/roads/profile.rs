//! What OpenStreetMap's tags mean for a vehicle.

use catchment_geo::roads::{Access, Kind, Traffic, Vehicle, VehicleKind};

use super::speeds::{self, FERRY, Speeds};
use super::tags::{Tags, metres, minutes, tonnes};
use crate::read::cell::words::is_in;

/// From the most specific key to the least. A car's begin at the second.
const MODES: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const CLOSED: &str = "no private permit residents restricted official agricultural forestry \
    military emergency emergency_vehicle psv bus minibus taxi share_taxi foot";
const LOCAL: &str = "destination delivery customers";
/// Every other barrier stops a vehicle, unless an access tag lets it through.
const PASSED: &str = "no entrance arch sally_port cattle_grid toll_booth border_control checkpoint \
    height_restrictor bump_gate coupure";
const GATES: &str = "gate lift_gate swing_gate sliding_gate";
/// The keys of a speed limit, from the first that counts. A car's begin at the second.
const LIMITS: [&str; 7] = [
    "maxspeed:hgv",
    "maxspeed:advisory",
    "maxspeed",
    "maxspeed:type",
    "source:maxspeed",
    "zone:maxspeed",
    "zone:traffic",
];

/// The seconds that are lost, as OSRM counts them for a car. A truck's turn is an assumption.
const SIGNAL_SECONDS: u8 = 2;
const GIVE_WAY_SECONDS: u8 = 1;
const GATE_SECONDS: u8 = 60;
const CAR_TURN_SECONDS: f32 = 4.7;
const TRUCK_TURN_SECONDS: f32 = 8.0;

pub(super) struct Profile {
    pub vehicle: Vehicle,
    pub speeds: Speeds,
}

/// A way that can be driven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Driven {
    pub traffic: Traffic,
    /// A ferry's time for the whole way, which then sets its speed.
    pub minutes: Option<f32>,
}

/// What a node does to a vehicle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Obstacle {
    #[default]
    None,
    /// Signals or a sign, with the seconds lost along its way and against it.
    Wait([u8; 2]),
    Gate,
    Barrier,
}

impl Obstacle {
    pub fn is_closed(self) -> bool {
        self == Self::Barrier
    }

    pub fn ends_road(self) -> bool {
        matches!(self, Self::Gate | Self::Barrier)
    }

    pub fn wait(self, way: usize) -> u8 {
        match self {
            Self::Wait(seconds) => seconds[way],
            Self::Gate => GATE_SECONDS,
            Self::None | Self::Barrier => 0,
        }
    }
}

/// What a relation says of its turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Turn {
    Forbidden,
    Only,
    /// It holds at some hours, or under another condition.
    Conditional,
}

impl Profile {
    fn is_truck(&self) -> bool {
        self.vehicle.kind == VehicleKind::Truck
    }

    fn modes(&self) -> &'static [&'static str] {
        &MODES[usize::from(!self.is_truck())..]
    }

    /// What a turn by a right angle takes.
    pub fn turn_seconds(&self) -> f32 {
        if self.is_truck() { TRUCK_TURN_SECONDS } else { CAR_TURN_SECONDS }
    }

    /// What the most specific of `modes` allows in one direction, if any is tagged.
    fn access(tags: &Tags, modes: &[&str], way: usize) -> Option<Access> {
        modes.iter().find_map(|mode| tags.directed(mode, way))?.split(';').map(access_of).min()
    }

    /// What the limits on size and weight allow in one direction.
    fn room(&self, tags: &Tags, way: usize) -> Access {
        let by_tag = |&(key, value): &(&str, &str)| {
            let mut parts = key.split(':');
            let measure = parts.next()?;
            if self.modes().contains(&measure) && key.ends_with(":conditional") {
                return self.by_size(value);
            }
            let measure = measure.strip_prefix("max").or((measure == "width").then_some(measure))?;
            let is_exceeded = self.exceeds(measure, value)?;
            let applies = |part| {
                part == "physical"
                    || part == ["forward", "backward"][way]
                    || self.modes().contains(&part)
            };
            let has_own = self.modes().iter().any(|mode| tags.under(key, mode).is_some());
            if !is_exceeded || has_own || !parts.all(applies) {
                return None;
            }
            let lifted = tags.under(key, "conditional").filter(|it| it.starts_with("no"));
            let is_local = lifted.is_some_and(|when| LOCAL.split(' ').any(|it| when.contains(it)));
            Some(if is_local { Access::Local } else { Access::Closed })
        };
        tags.0.iter().filter_map(by_tag).max().unwrap_or(Access::Open)
    }

    /// Whether the vehicle is beyond a limit on a measure, if both are known.
    fn exceeds(&self, measure: &str, limit: &str) -> Option<bool> {
        let Vehicle { weight, height, width, length, .. } = self.vehicle;
        Some(match measure {
            "height" if limit == "below_default" => self.is_truck(),
            "height" => height > metres(limit)?,
            "width" => width > metres(limit)?,
            "length" => length > metres(limit)?,
            "weight" | "weightrating" | "gcweight" | "gcweightrating" => weight > tonnes(limit)?,
            _ => return None,
        })
    }

    /// What conditions such as `no @ (weight>7.5)` allow. Any that is about more than size is left out.
    fn by_size(&self, conditions: &str) -> Option<Access> {
        let each = conditions.split(';').filter_map(|condition| {
            let (access, when) = condition.split_once('@')?;
            let (measure, limit) = when.trim_matches([' ', '(', ')']).split_once('>')?;
            self.exceeds(measure.trim(), limit.trim_start_matches('='))?.then(|| access_of(access))
        });
        each.max()
    }

    pub fn node(&self, tags: &Tags) -> Obstacle {
        if tags.0.is_empty() {
            return Obstacle::None;
        }
        let (access, barrier) = (Self::access(tags, self.modes(), 0), tags.get("barrier"));
        let is_shut = access == Some(Access::Closed) || tags.is("locked", "yes");
        // On any other node, a weight or a width may be that of a sign or of the thing itself.
        let limits = barrier.is_some()
            || tags.get("maxheight").is_some() && tags.get("traffic_sign").is_none();
        if is_shut || limits && self.room(tags, 0) == Access::Closed {
            return Obstacle::Barrier;
        }
        let is_low = matches!(tags.get("kerb"), Some("lowered" | "flush" | "no"));
        match barrier.filter(|_| access.is_none()) {
            Some(barrier) if is_in(GATES, barrier) => return Obstacle::Gate,
            Some("bollard") if tags.is("bollard", "rising") => {}
            Some("kerb") if is_low || tags.is("highway", "crossing") => {}
            Some(barrier) if !is_in(PASSED, barrier) => return Obstacle::Barrier,
            _ => {}
        }
        let seconds = match tags.get("highway") {
            Some("traffic_signals" | "stop") => SIGNAL_SECONDS,
            Some("give_way") => GIVE_WAY_SECONDS,
            _ => return Obstacle::None,
        };
        Obstacle::Wait(match tags.get("traffic_signals:direction").or(tags.get("direction")) {
            Some("forward") => [seconds, 0],
            Some("backward") => [0, seconds],
            _ => [seconds; 2],
        })
    }

    pub fn way(&self, tags: &Tags) -> Option<Driven> {
        let is_ferry = matches!(tags.get("route"), Some("ferry" | "shuttle_train"));
        let class = if is_ferry { FERRY } else { tags.get("highway")? };
        // Most ferries that say nothing of vehicles carry none.
        let needs_leave = matches!(class, "track" | "pedestrian")
            || is_ferry && !tags.get("ferry").is_some_and(speeds::is_class);
        if !speeds::is_class(class) || is_out_of_use(tags) {
            return None;
        }
        // A pedestrian street's general access is that of people on foot.
        let modes = &self.modes()[..self.modes().len() - usize::from(class == "pedestrian")];
        let directions = self.directions(tags, class)?;
        let access = [0, 1].map(|way| {
            let usual = if needs_leave { Access::Closed } else { Access::Open };
            let lanes = tags.directed("hov:lanes", way);
            let is_for_carpools = tags.is("hov", "designated")
                || lanes.is_some_and(|lanes| lanes.split('|').all(|it| it == "designated"));
            match directions[way] && !is_for_carpools {
                true => Self::access(tags, modes, way).unwrap_or(usual).max(self.room(tags, way)),
                false => Access::Closed,
            }
        });
        if access == [Access::Closed; 2] {
            return None;
        }
        let roughness = speeds::on_surface(tags);
        let [along, back] = [0, 1].map(|way| {
            let keys = LIMITS[usize::from(!self.is_truck())..].iter();
            let limit = keys.filter_map(|key| speeds::limit(tags.directed(key, way)?, 1.0)).next();
            self.speeds.between_junctions(class, limit, roughness)
        });
        let kind = if tags.is("tunnel", "yes") { Kind::Through } else { kind_of(class) };
        let timed = is_ferry && self.speeds.set_for(FERRY).is_none();
        let minutes = tags.get("duration").filter(|_| timed).and_then(minutes);
        let traffic = Traffic { kind, access, speeds: [along?, back?], waits: [0; 2] };
        Some(Driven { traffic, minutes })
    }

    /// Whether traffic runs along a way and against it, unless that changes with the hour.
    fn directions(&self, tags: &Tags, class: &str) -> Option<[bool; 2]> {
        let is_circle = matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let own = self.modes().iter().find_map(|mode| tags.under("oneway", mode));
        match own.or(tags.get("oneway")) {
            Some("yes" | "true" | "1") => Some([true, false]),
            Some("-1" | "reverse") => Some([false, true]),
            Some("reversible") => None,
            Some("no" | "false" | "0" | "alternating") => Some([true, true]),
            _ => Some([true, !is_circle && class != "motorway"]),
        }
    }

    /// What a relation means for the vehicle, if it restricts its turns.
    pub fn turn(&self, tags: &Tags) -> Option<Turn> {
        let is_for_vehicle = match tags.get("type")?.strip_prefix("restriction")? {
            "" => true,
            mode => mode.strip_prefix(':').is_some_and(|mode| self.modes().contains(&mode)),
        };
        // An exception for cars is none for trucks.
        let is_own =
            |mode: &str| self.modes().contains(&mode) && !(self.is_truck() && mode == "motorcar");
        let exceptions = tags.get("except").unwrap_or_default();
        if !is_for_vehicle || exceptions.split([';', ',']).map(str::trim).any(is_own) {
            return None;
        }
        let own = self.modes().iter().find_map(|mode| tags.under("restriction", mode));
        match own.or(tags.get("restriction")) {
            Some(value) if value.ends_with("_on_red") => None,
            Some(value) if value.starts_with("no_") => Some(Turn::Forbidden),
            Some(value) if value.starts_with("only_") => Some(Turn::Only),
            _ => tags
                .0
                .iter()
                .any(|tag| tag.0.ends_with(":conditional"))
                .then_some(Turn::Conditional),
        }
    }
}

fn access_of(value: &str) -> Access {
    match value.trim() {
        value if is_in(CLOSED, value) => Access::Closed,
        value if is_in(LOCAL, value) => Access::Local,
        _ => Access::Open,
    }
}

fn is_out_of_use(tags: &Tags) -> bool {
    tags.0.iter().any(|tag| match *tag {
        ("area" | "impassable" | "disused" | "abandoned", "yes") => true,
        ("status" | "smoothness", "impassable") | ("service", "emergency_access") => true,
        ("construction", stage) => !matches!(stage, "no" | "minor" | "widening"),
        _ => false,
    })
}

pub(super) fn kind_of(class: &str) -> Kind {
    match class {
        FERRY => Kind::Ferry,
        "motorway" | "motorway_link" => Kind::Through,
        _ => Kind::Street,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tags(text: &str) -> Tags<'_> {
        Tags(text.split(',').filter_map(|tag| tag.split_once('=')).collect())
    }

    fn profiles() -> [Profile; 2] {
        [VehicleKind::Car, VehicleKind::Truck].map(|kind| Profile {
            vehicle: Vehicle::usual(kind),
            speeds: Speeds::new(&Default::default(), kind).unwrap(),
        })
    }

    #[test]
    fn access_is_by_vehicle_and_direction() {
        // Along and against for a car, then for a truck: open, local or closed.
        for (text, expected) in [
            ("highway=residential", "oo oo"),
            ("highway=footway,access=yes", "xx xx"),
            ("highway=track", "xx xx"),
            ("highway=track,motor_vehicle=yes", "oo oo"),
            ("highway=pedestrian,access=yes,hgv=delivery", "xx ll"),
            ("highway=service,access=private", "xx xx"),
            ("highway=service,access=no,motor_vehicle=private;delivery", "ll ll"),
            ("highway=primary,access=yes,motorcar=no", "xx xx"),
            ("highway=primary,access=taxi", "xx xx"),
            ("highway=primary,motor_vehicle:backward=no", "ox ox"),
            ("highway=primary,vehicle=no,hgv:forward=yes", "xx ox"),
            ("highway=primary,hgv=destination", "oo ll"),
            ("highway=primary,smoothness=impassable", "xx xx"),
            ("highway=primary,hov:lanes:forward=designated|designated", "xo xo"),
            ("highway=primary,oneway=reversible", "xx xx"),
            ("highway=primary,oneway=-1", "xo xo"),
            ("highway=primary,oneway:hgv=yes", "oo ox"),
            ("highway=primary,junction=roundabout", "ox ox"),
            ("highway=motorway", "ox ox"),
            ("highway=motorway,oneway=no", "oo oo"),
            ("highway=primary,maxheight=4", "oo oo"),
            ("highway=primary,maxheight:physical=12'6\"", "oo xx"),
            ("highway=primary,maxwidth=1.8", "xx xx"),
            ("highway=primary,maxweight:backward=7.5,maxweight:bus=1", "oo ox"),
            ("highway=primary,maxweight=7.5,maxweight:conditional=none @ delivery", "oo ll"),
            ("highway=primary,maxweight=7.5,maxweight:hgv=none", "oo oo"),
            ("highway=primary,maxheight=below_default", "oo xx"),
            ("highway=primary,access:conditional=no @ (weight>7.5)", "oo xx"),
            ("highway=primary,hgv:conditional=delivery @ length > 10", "oo ll"),
            ("highway=primary,hgv:conditional=no @ (weight>7.5 AND 22:00-06:00)", "oo oo"),
            ("route=ferry", "xx xx"),
            ("route=ferry,hgv=yes", "xx oo"),
            ("route=ferry,ferry=primary,hgv=no", "oo xx"),
        ] {
            let found = profiles().map(|profile| {
                let access =
                    profile.way(&tags(text)).map_or([Access::Closed; 2], |it| it.traffic.access);
                access.map(|it| ["o", "l", "x"][it as usize]).concat()
            });
            assert_eq!(found.join(" "), expected, "{text}");
        }
    }

    #[test]
    fn speeds_follow_limits_zones_and_surfaces() {
        // A car along and against, and a truck along.
        for (text, expected) in [
            ("highway=primary", [65, 65, 58]),
            ("highway=trunk,maxspeed=50 mph", [64, 64, 64]),
            ("highway=motorway,maxspeed=none", [112, 112, 80]),
            ("highway=primary,maxspeed=DE:rural,maxspeed:hgv=60", [80, 80, 48]),
            ("highway=primary,maxspeed=signals,zone:maxspeed=DE:30", [24, 24, 24]),
            ("highway=primary,maxspeed:type=GB:nsl_single", [77, 77, 58]),
            ("highway=residential,maxspeed=walk", [6, 6, 6]),
            ("highway=primary,maxspeed=50,maxspeed:backward=70", [40, 56, 40]),
            ("highway=primary,maxspeed=100,surface=gravel", [40, 40, 40]),
        ] {
            let [car, truck] = profiles().map(|it| it.way(&tags(text)).unwrap().traffic.speeds);
            assert_eq!([car[0], car[1], truck[0]].map(|it| it.round() as i32), expected, "{text}");
        }
    }

    #[test]
    fn nodes_stop_or_delay() {
        use Obstacle::{Barrier, Gate, None, Wait};
        for (text, expected) in [
            ("barrier=wall", [Barrier; 2]),
            ("barrier=fence,motor_vehicle=yes", [None; 2]),
            ("barrier=gate", [Gate; 2]),
            ("barrier=gate,access=private", [Barrier; 2]),
            ("barrier=kerb,kerb=lowered", [None; 2]),
            ("access=no", [Barrier; 2]),
            ("maxheight=9′6″", [None, Barrier]),
            ("barrier=height_restrictor,maxheight=2.2", [None, Barrier]),
            ("highway=traffic_signals,traffic_signals:direction=backward", [Wait([0, 2]); 2]),
        ] {
            assert_eq!(profiles().map(|it| it.node(&tags(text))), expected, "{text}");
        }
    }

    #[test]
    fn restrictions_have_exceptions() {
        let [no, only] = [Turn::Forbidden, Turn::Only].map(Some);
        for (text, expected) in [
            ("restriction=no_left_turn,except=psv;bicycle", [no, no]),
            ("restriction=only_straight_on,except=bus; motorcar", [None, only]),
            ("restriction=no_u_turn,except=hgv", [no, None]),
            ("restriction:hgv=no_right_turn", [None, no]),
            ("restriction:bicycle=no_right_turn", [None, None]),
            ("restriction=no_right_turn_on_red", [None, None]),
            ("restriction:conditional=no_left_turn @ (7:00-9:00)", [Some(Turn::Conditional); 2]),
        ] {
            let text = format!("type=restriction,{text}");
            assert_eq!(profiles().map(|it| it.turn(&tags(&text))), expected, "{text}");
        }
    }
}
