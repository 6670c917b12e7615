//! The numbers of facilities that the rules call for.

use super::{Cover, Domain, Model};
use crate::network::Status;

/// The fewest sites and depots that must open in a period.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub sites: usize,
    pub depots: usize,
}

impl Counts {
    /// Nothing, if no design of the domain keeps the period's rules.
    pub fn new(model: &Model, domain: &Domain, period: usize) -> Option<Self> {
        let (network, rules) = (&model.network, &model.rules[period]);
        let all = 0..model.facilities.len();
        let status = &domain.status[period];
        let sites = all.clone().filter(|&it| !model.facilities[it].is_depot);
        let forced = sites.clone().filter(|&it| status[it] == Status::Open).count();
        let mut counts = Self { sites: network.min_terminals.max(forced), depots: 0 };
        for row in &rules.rows {
            let (mut short, mut count, mut free) = (row.need, 0, Vec::new());
            for facility in all.clone().filter(|&it| domain.may_open(period, it)) {
                let room = &row.room[model.size_starts[facility]..][domain.sizes[facility].clone()];
                let room = room.iter().copied().fold(0.0, f64::max);
                let is_counted = model.facilities[facility].is_depot == row.is_supply;
                if is_counted && status[facility] == Status::Optional {
                    free.push(room);
                } else {
                    (short, count) = (short - room, count + usize::from(is_counted));
                }
            }
            free.sort_by(f64::total_cmp);
            while short > 0.0 {
                (short, count) = (short - free.pop()?, count + 1);
            }
            let fewest = if row.is_supply { &mut counts.depots } else { &mut counts.sites };
            *fewest = count.max(*fewest);
        }
        let possible = sites.clone().filter(|&it| domain.may_open(period, it)).count();
        let moved =
            sites.filter(|&it| model.is_movable(period, it) && !domain.may_open(period, it));
        let is_covered =
            |cover: &Cover| cover.covered(|it| domain.may_open(period, it)) >= cover.need;
        let holds = counts.sites <= possible.min(network.max_terminals)
            && moved.count() <= network.max_moves
            && rules.covers().all(is_covered);
        holds.then_some(counts)
    }
}
