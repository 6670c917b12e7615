//! How far a design is from keeping the rules, kept up to date as facilities open and close.

use std::ops::Range;

use super::{Design, Model};
use crate::network::Status;

/// Opens or closes a facility in some periods, and sets its size in all.
#[derive(Clone)]
pub(crate) struct Change {
    pub facility: usize,
    pub periods: Range<usize>,
    pub open: bool,
    pub size: usize,
}

#[derive(Clone)]
struct Coverage {
    counts: Vec<u32>,
    covered: f64,
    /// With credit for members that are covered too few times, as a share of all the weight.
    progress: f64,
    total: f64,
}

#[derive(Clone)]
struct Sums {
    sites: usize,
    moves: usize,
    /// Facilities that must be open and are not.
    missing: usize,
    room: Vec<f64>,
    covers: Vec<Coverage>,
}

#[derive(Clone)]
pub(crate) struct Tally {
    pub design: Design,
    sums: Vec<Sums>,
}

impl Tally {
    pub fn new(model: &Model, design: &Design, work: &mut u64) -> Self {
        let all = 0..model.facilities.len();
        let sums = model.rules.iter().enumerate().map(|(period, rules)| {
            let terms = model.blocks[period].terms.iter();
            let covers = rules.covers().map(|cover| Coverage {
                counts: vec![0; cover.weights.len()],
                covered: 0.0,
                progress: 0.0,
                total: cover.weights.iter().sum(),
            });
            Sums {
                sites: 0,
                moves: all.clone().filter(|&it| model.is_movable(period, it)).count(),
                missing: terms.filter(|terms| terms.status == Status::Open).count(),
                room: vec![0.0; rules.rows.len()],
                covers: covers.collect(),
            }
        });
        let mut tally = Self { design: Design::closed(model), sums: sums.collect() };
        all.for_each(|facility| tally.copy(model, design, facility, work));
        tally
    }

    /// Makes a facility as it is in another design.
    pub fn copy(&mut self, model: &Model, other: &Design, facility: usize, work: &mut u64) {
        self.set(
            model,
            facility,
            other.sizes[facility],
            |period, _| other.open[period][facility],
            work,
        );
    }

    /// It stays closed in the periods in which it must.
    pub fn apply(&mut self, model: &Model, change: &Change, work: &mut u64) {
        let open = |period: usize, was| match change.periods.contains(&period) {
            true => change.open && model.blocks[period].may_open(change.facility),
            false => was,
        };
        self.set(model, change.facility, change.size, open, work);
    }

    fn set(
        &mut self,
        model: &Model,
        facility: usize,
        size: usize,
        open: impl Fn(usize, bool) -> bool,
        work: &mut u64,
    ) {
        let (start, old_size) = (model.size_starts[facility], self.design.sizes[facility]);
        self.design.sizes[facility] = size;
        for (period, (sums, rules)) in self.sums.iter_mut().zip(&model.rules).enumerate() {
            let was = self.design.open[period][facility];
            let is = open(period, was);
            self.design.open[period][facility] = is;
            for (room, row) in sums.room.iter_mut().zip(&rules.rows) {
                *room += f64::from(is) * row.room[start + size];
                *room -= f64::from(was) * row.room[start + old_size];
            }
            *work += 20 + 4 * rules.rows.len() as u64;
            if was == is {
                continue;
            }
            let step = |count: &mut usize, counts: bool, up: bool| match (counts, up) {
                (true, true) => *count += 1,
                (true, false) => *count -= 1,
                (false, _) => {}
            };
            let is_forced = model.blocks[period].terms[facility].status == Status::Open;
            step(&mut sums.sites, !model.facilities[facility].is_depot, is);
            step(&mut sums.moves, model.is_movable(period, facility), was);
            step(&mut sums.missing, is_forced, was);
            for (coverage, cover) in sums.covers.iter_mut().zip(rules.covers()) {
                let (mut covered, mut credit) = (0.0, 0.0);
                for &member in &cover.members[facility] {
                    let count = &mut coverage.counts[member as usize];
                    let others = *count - u32::from(was);
                    *count = others + u32::from(is);
                    covered +=
                        f64::from(others + 1 == cover.times) * cover.weights[member as usize];
                    credit += f64::from(others < cover.times) * cover.weights[member as usize];
                }
                let sign = if is { 1.0 } else { -1.0 };
                coverage.covered += sign * covered;
                coverage.progress += sign * credit / (f64::from(cover.times) * coverage.total);
                *work += 2 * cover.members[facility].len() as u64;
            }
        }
    }

    /// A quick test that fails only if some capacity is still short after opening a facility.
    pub fn may_suffice(&self, model: &Model, change: &Change) -> bool {
        let at = model.size_starts[change.facility] + change.size;
        change.periods.clone().all(|period| {
            let mut rows = model.rules[period].rows.iter().zip(&self.sums[period].room);
            rows.all(|(row, room)| room + row.room[at] >= row.need)
        })
    }

    /// Zero if the design keeps every rule.
    pub fn violation(&self, model: &Model) -> f64 {
        (0..self.sums.len()).map(|period| self.violation_in(model, period)).sum()
    }

    pub fn violation_in(&self, model: &Model, period: usize) -> f64 {
        let (network, sums, rules) = (&model.network, &self.sums[period], &model.rules[period]);
        let miscounted = network.min_terminals.saturating_sub(sums.sites)
            + sums.sites.saturating_sub(network.max_terminals)
            + sums.moves.saturating_sub(network.max_moves)
            + sums.missing;
        let mut violation = miscounted as f64;
        for (room, row) in sums.room.iter().zip(&rules.rows).filter(|it| *it.0 < it.1.need) {
            violation += (1.0 - room / row.need) / rules.rows.len() as f64;
        }
        for (coverage, cover) in sums.covers.iter().zip(rules.covers()) {
            if coverage.covered < cover.need {
                let short = (cover.need - coverage.covered) / coverage.total;
                violation += short + 0.1 * (1.0 - coverage.progress).max(0.0);
            }
        }
        violation
    }
}
