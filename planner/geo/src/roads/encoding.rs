//! A network as a saved run holds it.
//!
//! `roads` is a list of whole numbers in the encoded polyline format: each is zigzagged, and written
//! five bits to a character. A road is its count of points, its kind × 2 + 1 if it is one-way, the
//! bits of its speed less those of the last road's, and each point less the one before it.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::grid::Grid;
use super::network::{Kind, Network, Traffic};

const KINDS: [Kind; 3] = [Kind::Street, Kind::Through, Kind::Ferry];

#[derive(Serialize, Deserialize)]
struct Stored {
    grid: Grid,
    roads: String,
}

impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut roads, mut last) = (String::new(), [0; 3]);
        let mut change =
            |slot: usize, value: i64| value - std::mem::replace(&mut last[slot], value);
        for (road, traffic) in self.traffic.iter().enumerate() {
            let points = self.points_of(road);
            write(&mut roads, points.len() as i64);
            write(&mut roads, traffic.kind as i64 * 2 + i64::from(traffic.one_way));
            write(&mut roads, change(2, traffic.speed.to_bits().into()));
            for point in points {
                (0..2).for_each(|axis| write(&mut roads, change(axis, point[axis].into())));
            }
        }
        Stored { grid: self.grid, roads }.serialize(serializer)
    }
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
        let traffic = Traffic { speed, one_way: flags % 2 == 1, kind: *KINDS.get(flags / 2)? };
        let points = (0..count).map(|_| Some([next(0, &mut text)?, next(1, &mut text)?]));
        network.push(points.collect::<Option<Vec<_>>>()?, traffic);
        (speed > 0.0 && speed.is_finite()).then_some(())?;
    }
    let fits = network.points.len() <= Network::MAX_POINTS;
    (stored.grid.is_sound() && network.has_land() && fits).then_some(network)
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
