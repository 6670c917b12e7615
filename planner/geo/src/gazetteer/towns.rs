//! The towns of one country, and an index of their names.

use super::regions::Regions;
use super::spelling::{digraph_key, hash, key, town_keys, unqualified};
use crate::Position;
use crate::archive::Columns;

/// A place of unknown size counts as this many people.
const LEAST_PEOPLE: f64 = 50.0;
/// A city's other names are local or foreign ones, which people use as much as its first.
/// Those of smaller towns, and all in these countries, are mostly historical.
const CITY_PEOPLE: f64 = 100_000.0;
const ENGLISH_SPEAKING: [&str; 6] = ["AU", "CA", "GB", "IE", "NZ", "US"];
const RARE_NAME_SHARE: f32 = 0.05;

pub(super) struct Town {
    pub name: &'static str,
    pub at: Position,
    pub people: f64,
    pub state: u16,
    /// It is part of a larger town.
    pub district: bool,
}

/// The places of one block, which are kept for as long as the program runs.
pub(super) fn unpack(columns: Columns) -> Vec<Town> {
    let columns = columns.leak();
    let (names, positions) = (columns.text().split_terminator('\n'), columns.positions());
    let (sizes, states) = (columns.numbers(), columns.sums());
    let sixths = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|sixths| libm::exp2(sixths / 6.0));
    let people = |size: u64| sixths[(size % 6) as usize] * (1u64 << (size / 6)) as f64;
    let mut towns = Vec::with_capacity(sizes.clone().count());
    for ((name, at), (size, state)) in names.zip(positions).zip(sizes.zip(states)) {
        let people = people(size.unsigned_abs()).max(LEAST_PEOPLE);
        towns.push(Town { name, at, people, state: state as u16, district: size < 0 });
    }
    towns
}

pub(super) struct Index {
    pub counties: Regions,
    /// The county of each town.
    county: Vec<u16>,
    /// The hash of a key, its town, and the share of the town's weight that the name carries.
    keys: Vec<(u64, u32, f32)>,
}

impl Index {
    pub fn new<'t>(country: &str, towns: impl Iterator<Item = &'t Town>) -> Self {
        let columns = Columns::of(&format!("aliases/{country}"));
        let (aliases, counties) = (columns.text(), columns.text());
        let county = columns.sums().map(|county| county as u16).collect();
        let mut keys = Vec::new();
        for ((town, aliases), number) in towns.zip(aliases.lines()).zip(0..) {
            let mut add = |name: &str, share: f32| {
                let spellings = [Some(key(name)), digraph_key(name)].into_iter().flatten();
                keys.extend(spellings.map(|key| (hash(&key), number, share)));
            };
            add(town.name, 1.0);
            unqualified(town.name).into_iter().for_each(|name| add(name, 0.5));
            let in_use = town.people >= CITY_PEOPLE && !ENGLISH_SPEAKING.contains(&country);
            for alias in aliases.split('\t').filter(|alias| !alias.is_empty()) {
                add(alias, if in_use { 0.5 } else { RARE_NAME_SHARE });
            }
        }
        keys.sort_unstable_by_key(|&(hash, town, share)| (hash, town, !share.to_bits()));
        keys.dedup_by_key(|&mut (hash, town, _)| (hash, town));
        Self { counties: Regions::new(counties), county, keys }
    }

    pub fn county_of(&self, town: u32) -> u16 {
        self.county[town as usize]
    }

    /// The towns of a name, each with the share of its weight that the name carries.
    pub fn named(&self, typed: &str) -> Vec<(u32, f64)> {
        let with_key = |key: String| -> Vec<(u32, f64)> {
            let hash = hash(&key);
            let from = self.keys.partition_point(|entry| entry.0 < hash);
            let same = self.keys[from..].iter().take_while(|entry| entry.0 == hash);
            same.map(|&(_, town, share)| (town, f64::from(share))).collect()
        };
        town_keys(typed).map(with_key).find(|towns| !towns.is_empty()).unwrap_or_default()
    }
}
