//! A network as a saved run holds it.
//!
//! `roads` is a list of whole numbers in the encoded polyline format: each is zigzagged, and written
//! five bits to a character. A road is its count of points, its kind × 2 + 1 if it is one-way, the
//! bits of its speed less those of the last road's, and each point less the one before it.
//!
//! `turns` is there only if they count. Its `roads` has each road of which there is more to say: its
//! index, its access and its wait each way, and the bits of its speed back less those of its speed
//! along. Its `restrictions` has for each its count of links × 2 + 1 if it is mandatory, and its links.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::grid::Grid;
use super::network::Network;
use super::restrictions::Restriction;
use super::traffic::{Access, Kind, Traffic};

const KINDS: [Kind; 3] = [Kind::Street, Kind::Through, Kind::Ferry];
const ACCESS: [Access; 3] = [Access::Open, Access::Local, Access::Closed];

#[derive(Serialize, Deserialize)]
struct Stored {
    grid: Grid,
    roads: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    turns: Option<StoredTurns>,
}

#[derive(Serialize, Deserialize)]
struct StoredTurns {
    seconds: f32,
    roads: String,
    restrictions: String,
}

impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut roads, mut last) = (String::new(), [0; 3]);
        let mut change =
            |slot: usize, value: i64| value - std::mem::replace(&mut last[slot], value);
        for (road, traffic) in self.traffic.iter().enumerate() {
            let points = self.points_of(road);
            write(&mut roads, points.len() as i64);
            write(&mut roads, traffic.kind as i64 * 2 + i64::from(is_one_way(traffic)));
            write(&mut roads, change(2, traffic.speeds[0].to_bits().into()));
            for point in points {
                (0..2).for_each(|axis| write(&mut roads, change(axis, point[axis].into())));
            }
        }
        let turns = self.has_turns().then(|| encode_turns(self));
        Stored { grid: self.grid, roads, turns }.serialize(serializer)
    }
}

fn is_one_way(traffic: &Traffic) -> bool {
    traffic.access[1] == Access::Closed
}

fn encode_turns(network: &Network) -> StoredTurns {
    let (mut roads, mut restrictions) = (String::new(), String::new());
    for (road, traffic @ Traffic { kind, access, speeds, waits }) in
        (0..).zip(network.traffic.iter())
    {
        if *traffic != Traffic::new(*kind, speeds[0], is_one_way(traffic)) {
            write(&mut roads, road);
            for way in 0..2 {
                write(&mut roads, access[way] as i64);
                write(&mut roads, waits[way].into());
            }
            write(&mut roads, i64::from(speeds[1].to_bits()) - i64::from(speeds[0].to_bits()));
        }
    }
    for Restriction { links, only } in &network.restrictions {
        write(&mut restrictions, 2 * links.len() as i64 + i64::from(*only));
        links.iter().for_each(|&link| write(&mut restrictions, link.into()));
    }
    StoredTurns { seconds: network.turn_seconds, roads, restrictions }
}

impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        decode(&Stored::deserialize(deserializer)?)
            .ok_or_else(|| D::Error::custom("the roads are damaged"))
    }
}

fn decode(stored: &Stored) -> Option<Network> {
    let (mut network, mut text) = (Network::new(stored.grid), stored.roads.bytes());
    let mut last = [0_i32; 3];
    let mut next = |slot: usize, text: &mut std::str::Bytes| {
        last[slot] = read(text)?.checked_add(last[slot].into())?.try_into().ok()?;
        Some(last[slot])
    };
    while text.len() > 0 {
        let (count, flags) = (read(&mut text)?, usize::try_from(read(&mut text)?).ok()?);
        let speed = f32::from_bits(next(2, &mut text)?.cast_unsigned());
        let traffic = Traffic::new(*KINDS.get(flags / 2)?, speed, flags % 2 == 1);
        let points = (0..count).map(|_| Some([next(0, &mut text)?, next(1, &mut text)?]));
        network.push(points.collect::<Option<Vec<_>>>()?, traffic);
    }
    if let Some(turns) = &stored.turns {
        network = decode_turns(network, turns)?;
    }
    let is_speed = |speed: f32| speed > 0.0 && speed.is_finite();
    let is_sound = network.traffic.iter().flat_map(|traffic| traffic.speeds).all(is_speed)
        && network.points.len() <= Network::MAX_POINTS;
    (is_sound && stored.grid.is_sound() && network.has_land()).then_some(network)
}

fn decode_turns(mut network: Network, turns: &StoredTurns) -> Option<Network> {
    let whole = |text: &mut std::str::Bytes| u32::try_from(read(text)?).ok();
    let (mut text, mut all) =
        (turns.roads.bytes(), network.traffic.iter().copied().collect::<Vec<_>>());
    while text.len() > 0 {
        let traffic = all.get_mut(whole(&mut text)? as usize)?;
        for way in 0..2 {
            traffic.access[way] = *ACCESS.get(whole(&mut text)? as usize)?;
            traffic.waits[way] = whole(&mut text)?.try_into().ok()?;
        }
        let bits = read(&mut text)? + i64::from(traffic.speeds[0].to_bits());
        traffic.speeds[1] = f32::from_bits(bits.try_into().ok()?);
    }
    network.traffic.change(|road, traffic| *traffic = all[road]);
    let (mut text, mut restrictions) = (turns.restrictions.bytes(), Vec::new());
    while text.len() > 0 {
        let flags = whole(&mut text)?;
        let links = (0..flags / 2).map(|_| whole(&mut text)).collect::<Option<_>>()?;
        restrictions.push(Restriction { links, only: flags % 2 == 1 });
    }
    network.with_turns(restrictions, turns.seconds)
}

fn write(text: &mut String, value: i64) {
    let mut bits = (value << 1 ^ value >> 63).cast_unsigned();
    while bits >= 32 {
        text.push(char::from(95 + (bits & 31) as u8));
        bits >>= 5;
    }
    text.push(char::from(63 + bits as u8));
}

fn read(text: &mut std::str::Bytes) -> Option<i64> {
    let mut bits = 0;
    for shift in (0..60).step_by(5) {
        let digit = text.next()?.checked_sub(63).filter(|&digit| digit < 64)?;
        bits |= i64::from(digit & 31) << shift;
        if digit < 32 {
            return Some(bits >> 1 ^ -(bits & 1));
        }
    }
    None
}
