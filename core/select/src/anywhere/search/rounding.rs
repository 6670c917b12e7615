//! A whole design from the relaxation's fractional one.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::site::Offers;
use super::site::Solution;
use crate::anywhere::problem::Place;
use crate::anywhere::proof::Model;

/// Opens sites greedily, by their opening × the gain that those before have left them.
pub fn round(
    model: &Model,
    offers: &mut Offers,
    solution: &Solution,
    work: &mut u64,
) -> Vec<Place> {
    offers.set(model, &solution.prices);
    model.existing.iter().for_each(|&place| offers.claim(model, place, work));
    let sites: Vec<_> = solution.sites.iter().filter(|site| site.existing.is_none()).collect();
    let count =
        libm::round(sites.iter().map(|site| site.open).sum()).clamp(model.new[0], model.new[1]);
    // Scores only fall, so a stale one is found again only when it comes to the top. The bits of
    // numbers that are not negative are in their order.
    let mut queue: BinaryHeap<(u64, usize)> = (0..sites.len()).map(|at| (u64::MAX, at)).collect();
    let mut design = Vec::new();
    while let Some((_, at)) = queue.pop().filter(|_| design.len() < count as usize) {
        let gain = offers.try_at(model, sites[at].place, work).gain;
        let score = if gain > 0.0 { (gain * (1.0 + sites[at].open)).to_bits() } else { 0 };
        if queue.peek().is_some_and(|next| next.0 > score) {
            queue.push((score, at));
        } else {
            offers.claim(model, sites[at].place, work);
            design.push(sites[at].place);
        }
    }
    design
}
