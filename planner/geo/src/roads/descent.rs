//! Rows of a table from the contraction hierarchy.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::arcs::Rows;
use super::hierarchy::{Arc, Hierarchy, Labels, TOO_LONG, UNREACHED, Weight};
use super::states::States;

/// The sources that share one sweep.
pub(super) const LANES: usize = 8;
const NONE: u32 = u32::MAX;

/// The weight of the best route from each of those sources.
pub(super) type Lanes = [Weight; LANES];

/// The states from which a target can be reached by descending the hierarchy, each after those above
/// it. One sweep over them ends a row, as in RPHAST (Delling, Goldberg and Werneck, 2011).
pub(super) struct Descent<'g> {
    hierarchy: &'g Hierarchy,
    /// The place of each state among them, or [`NONE`].
    places: Vec<u32>,
    /// By place: the arcs to each, and then to each target from the states at its node.
    arcs: Rows<Arc>,
    targets: usize,
    /// Storage that sweeps have finished with.
    spare: Mutex<Vec<(Labels, Vec<Lanes>)>>,
}

impl<'g> Descent<'g> {
    pub fn new(hierarchy: &'g Hierarchy, states: &States, targets: &[u32]) -> Self {
        let (mut places, mut arcs) = (vec![NONE; states.len()], Rows::new());
        // Depth first, and from neighbouring targets in turn, so that a sweep finds its costs in the cache.
        let mut waiting: Vec<u32> = targets.iter().flat_map(|&node| states.at(node)).collect();
        waiting.sort_unstable_by_key(|&state| states.node(state));
        while let Some(&next) = waiting.last() {
            let (above, known) = (hierarchy.down.row(next), waiting.len());
            waiting
                .extend(above.iter().map(|arc| arc.end).filter(|&it| places[it as usize] == NONE));
            if waiting.len() == known {
                waiting.pop();
                if places[next as usize] == NONE {
                    places[next as usize] = arcs.len() as u32;
                    arcs.push(
                        above.iter().map(|&arc| Arc { end: places[arc.end as usize], ..arc }),
                    );
                }
            }
        }
        for &node in targets {
            arcs.push(states.at(node).map(|it| Arc { end: places[it as usize], weight: 0 }));
        }
        Self { hierarchy, places, arcs, targets: targets.len(), spare: Mutex::default() }
    }

    /// What `read` makes of the weights to each target from up to [`LANES`] sources. It is `None` if a
    /// route is too long for a weight.
    pub fn sweep<T>(&self, sources: &[u32], read: impl FnOnce(&[Lanes]) -> T) -> Option<T> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = spare().pop();
        let (mut labels, mut least) =
            kept.unwrap_or_else(|| (Labels::new(self.places.len()), Vec::new()));
        let (mut climbed, mut bits) = (Vec::new(), 0);
        for (lane, &source) in sources.iter().enumerate() {
            let settle = |state, weight| climbed.push((self.places[state as usize], lane, weight));
            self.hierarchy.climb(source, &mut labels, settle);
        }
        climbed.sort_unstable_by_key(|&(place, ..)| Reverse(place));
        least.clear();
        for place in 0..self.arcs.len() as u32 {
            least.push([UNREACHED; LANES]);
            let Some((best, above)) = least.split_last_mut() else { continue };
            for arc in self.arcs.row(place) {
                for (best, above) in best.iter_mut().zip(&above[arc.end as usize]) {
                    *best = (above + arc.weight).min(*best);
                }
            }
            while let Some((_, lane, weight)) = climbed.pop_if(|it| it.0 == place) {
                best[lane] = weight.min(best[lane]);
            }
            bits = best.iter().fold(bits, |bits, weight| bits | weight);
        }
        let found = (bits & TOO_LONG == 0).then(|| read(&least[least.len() - self.targets..]));
        spare().push((labels, least));
        found
    }
}
