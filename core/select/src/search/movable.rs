//! The open sites that may close, with the one of least key kept in a tournament tree.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::NONE;
use crate::run::Run;

/// Up to this many sites are scanned instead.
const FEW: usize = 64;

pub(super) struct Movable<K> {
    pub sites: Vec<u32>,
    place: Vec<u32>,
    /// The leaves are the last half. Each other node holds the lesser of its two children.
    tree: Vec<Option<(K, u32)>>,
    /// The sites whose leaves are out of date.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

fn lesser<K: PartialOrd>(a: Option<(K, u32)>, b: Option<(K, u32)>) -> Option<(K, u32)> {
    if a.is_none() || (b.is_some() && b < a) { b } else { a }
}

impl<K: PartialOrd + Copy> Movable<K> {
    pub fn new(sites: usize) -> Self {
        let (place, is_stale) = (vec![NONE; sites], vec![false; sites]);
        Self { sites: Vec::new(), place, tree: Vec::new(), stale: Vec::new(), is_stale }
    }

    pub fn contains(&self, site: u32) -> bool {
        self.place.get(site as usize).is_some_and(|&place| place != NONE)
    }

    pub fn insert(&mut self, site: u32) {
        self.place[site as usize] = self.sites.len() as u32;
        self.sites.push(site);
        self.touch(site);
    }

    pub fn remove(&mut self, site: u32) {
        self.touch(site);
        let place = core::mem::replace(&mut self.place[site as usize], NONE);
        self.sites.swap_remove(place as usize);
        if let Some(&moved) = self.sites.get(place as usize) {
            self.place[moved as usize] = place;
        }
    }

    /// Notes that a site's key may have changed.
    pub fn touch(&mut self, site: u32) {
        if self.contains(site) && !core::mem::replace(&mut self.is_stale[site as usize], true) {
            self.stale.push(site);
        }
    }

    /// The least key and its site.
    pub fn least(&mut self, key: impl Fn(u32) -> K, run: &mut Run) -> Option<(K, u32)> {
        if self.sites.len() <= FEW {
            run.spend(self.sites.len() + 5, 2);
            return self.sites.iter().map(|&site| Some((key(site), site))).fold(None, lesser);
        }
        let leaves = self.place.len();
        self.tree.resize(2 * leaves, None);
        run.spend(self.stale.len() + 1, 4 * u64::from(leaves.ilog2()));
        while let Some(site) = self.stale.pop() {
            self.is_stale[site as usize] = false;
            let mut node = leaves + site as usize;
            self.tree[node] = self.contains(site).then(|| (key(site), site));
            while node > 1 {
                node /= 2;
                self.tree[node] = lesser(self.tree[2 * node], self.tree[2 * node + 1]);
            }
        }
        self.tree[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Settings;

    #[test]
    fn the_least_is_that_of_a_scan() {
        let mut run = Run::new(&Settings::new(1), Default::default());
        let (mut movable, mut keys) = (Movable::new(131), [0; 131]);
        for _ in 0..5000 {
            let site = run.random.below(keys.len()) as u32;
            keys[site as usize] = run.random.below(500);
            match (movable.contains(site), run.random.below(2)) {
                (_, 0) => movable.touch(site),
                (true, _) => movable.remove(site),
                (false, _) => movable.insert(site),
            }
            let scanned = movable.sites.iter().map(|&site| (keys[site as usize], site)).min();
            assert_eq!(movable.least(|site| keys[site as usize], &mut run), scanned);
        }
    }
}
