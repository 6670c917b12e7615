//! The states or the counties of one country, by any of their names and codes.

use super::spelling::region_key;

/// Regions are numbered from 1, and 0 is none.
pub(super) struct Regions {
    names: Vec<String>,
    keys: Vec<(String, u16)>,
}

impl Regions {
    /// From a line for each region, with tabs between its names.
    pub fn new(lines: &str) -> Self {
        let (mut names, mut keys) = (vec![String::new()], Vec::new());
        for (line, number) in lines.lines().zip(1..) {
            names.extend(line.split('\t').next().map(str::to_owned));
            keys.extend(line.split('\t').map(|name| (region_key(name), number)));
        }
        keys.sort_unstable();
        keys.dedup();
        Self { names, keys }
    }

    pub fn name(&self, number: u16) -> &str {
        &self.names[usize::from(number)]
    }

    /// Those that `typed` names. An ISO code may have its country before it: `US-IL`.
    pub fn named(&self, typed: &str) -> Vec<u16> {
        let is_code = typed.len() <= 6 && typed.find('-') == Some(2);
        let key = region_key(if is_code { &typed[3..] } else { typed });
        let from = self.keys.partition_point(|known| known.0 < key);
        let same = self.keys[from..].iter().take_while(|known| known.0 == key && !key.is_empty());
        same.map(|known| known.1).collect()
    }
}
