//! A choice of facilities, and a set of such choices.

use std::ops::Range;

use super::Model;
use crate::network::Status;

#[derive(Clone, PartialEq)]
pub(crate) struct Design {
    /// By period and facility.
    pub open: Vec<Vec<bool>>,
    pub sizes: Vec<usize>,
}

impl Design {
    pub fn closed(model: &Model) -> Self {
        let facilities = model.facilities.len();
        Self { open: vec![vec![false; facilities]; model.blocks.len()], sizes: vec![0; facilities] }
    }

    pub fn ever_opens(&self, facility: usize) -> bool {
        self.open.iter().any(|open| open[facility])
    }

    /// The size of a facility in a period, if it is open.
    pub fn size(&self, period: usize, facility: usize) -> Option<usize> {
        self.open[period][facility].then_some(self.sizes[facility])
    }

    pub fn fixed_cost_of(&self, model: &Model, facility: usize) -> f64 {
        model.fixed_cost(facility, self.sizes[facility], |period| self.open[period][facility])
    }

    pub fn fixed_cost(&self, model: &Model) -> f64 {
        (0..self.sizes.len()).map(|facility| self.fixed_cost_of(model, facility)).sum()
    }

    /// A hash of what is open. Only heuristics rely on it.
    pub fn key(&self) -> u64 {
        let mut key: u64 = 0;
        for (at, (&open, &size)) in
            self.open.iter().flatten().zip(self.sizes.iter().cycle()).enumerate()
        {
            if open {
                key = (key ^ (at as u64 + 1) ^ (size as u64) << 40)
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15);
                key ^= key >> 29;
            }
        }
        key
    }
}

/// The designs that a node of the search tree allows.
#[derive(Clone)]
pub(crate) struct Domain {
    /// By period and facility.
    pub status: Vec<Vec<Status>>,
    pub sizes: Vec<Range<usize>>,
}

impl Domain {
    /// Nothing, if scenarios force a site both ways.
    pub fn new(model: &Model) -> Option<Self> {
        let facilities = model.facilities.len();
        let mut domain = Self {
            status: vec![vec![Status::Optional; facilities]; model.blocks.len()],
            sizes: (0..facilities).map(|facility| 0..model.sizes(facility)).collect(),
        };
        for (period, block) in model.blocks.iter().enumerate() {
            let forced =
                block.terms.iter().enumerate().filter(|it| it.1.status != Status::Optional);
            for (facility, terms) in forced {
                if ![Status::Optional, terms.status].contains(&domain.status[period][facility]) {
                    return None;
                }
                domain.fix(model, period, facility, terms.status == Status::Open);
            }
        }
        Some(domain)
    }

    pub fn fix(&mut self, model: &Model, period: usize, facility: usize, open: bool) {
        let periods =
            if model.is_tied(facility) { 0..self.status.len() } else { period..period + 1 };
        for status in &mut self.status[periods] {
            status[facility] = if open { Status::Open } else { Status::Closed };
        }
    }

    pub fn is_free(&self, period: usize, facility: usize) -> bool {
        self.status[period][facility] == Status::Optional
    }

    pub fn may_open(&self, period: usize, facility: usize) -> bool {
        self.status[period][facility] != Status::Closed
    }

    /// The design that opens what must be, and each free facility for which `wanted` holds.
    pub fn design(&self, wanted: impl Fn(usize, usize) -> bool) -> Design {
        let open = |period: usize, facility: usize| match self.status[period][facility] {
            Status::Optional => wanted(period, facility),
            status => status == Status::Open,
        };
        let period = |period| (0..self.sizes.len()).map(|it| open(period, it)).collect();
        let sizes = self.sizes.iter().map(|sizes| sizes.start).collect();
        Design { open: (0..self.status.len()).map(period).collect(), sizes }
    }

    /// Its design, if it has just one.
    pub fn only_design(&self) -> Option<Design> {
        if self.status.iter().any(|status| status.contains(&Status::Optional)) {
            return None;
        }
        let design = self.design(|_, _| false);
        let is_sized =
            |facility: usize| self.sizes[facility].len() == 1 || !design.ever_opens(facility);
        (0..self.sizes.len()).all(is_sized).then_some(design)
    }
}
