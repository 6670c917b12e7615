//! The states or the counties of one country, by any of their names and codes.

use std::sync::OnceLock;

use super::spelling::region_key;

/// Regions are numbered from 1, and 0 is none.
pub(super) struct Regions {
    /// One for each region, with tabs between its names.
    lines: Vec<String>,
    keys: OnceLock<Vec<(String, u16)>>,
}

impl Regions {
    pub fn new(lines: &str) -> Self {
        let lines = [""].into_iter().chain(lines.lines()).map(str::to_owned).collect();
        Self { lines, keys: OnceLock::new() }
    }

    pub fn name(&self, number: u16) -> &str {
        self.lines[usize::from(number)].split('\t').next().unwrap_or_default()
    }

    fn keys(&self) -> &[(String, u16)] {
        self.keys.get_or_init(|| {
            let mut keys = Vec::new();
            for (line, number) in self.lines[1..].iter().zip(1..) {
                keys.extend(line.split('\t').map(|name| (region_key(name), number)));
            }
            keys.sort_unstable();
            keys.dedup();
            keys
        })
    }

    /// Those that `typed` names. An ISO code may have its country before it: `US-IL`.
    pub fn named(&self, typed: &str) -> Vec<u16> {
        let is_code = typed.len() <= 6 && typed.find('-') == Some(2);
        let key = region_key(if is_code { &typed[3..] } else { typed });
        let from = self.keys().partition_point(|known| known.0 < key);
        let same = self.keys()[from..].iter().take_while(|known| known.0 == key && !key.is_empty());
        same.map(|known| known.1).collect()
    }
}
