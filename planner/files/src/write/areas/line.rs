//! Who serves each stretch of a line along an axis.

/// Cells are cut at even coordinates and owners change at odd ones, so that none changes at a corner.
#[derive(Clone)]
pub(super) struct Line {
    pub first: u32,
    /// Where the owner changes, in rising order, and the new owner.
    pub changes: Vec<(i32, u32)>,
}

/// A coordinate along a line, and its owner.
pub(super) type Sample = (i32, u32);

impl Line {
    /// Finds the changes between `samples`, which rise, by bisection. `precision` gives the gap at
    /// which that stops, for the two owners on either side.
    pub fn sample(
        samples: &[Sample],
        owner: &impl Fn(i32) -> u32,
        precision: &impl Fn([u32; 2]) -> f64,
    ) -> Self {
        let mut line = Self { first: samples[0].1, changes: Vec::new() };
        for pair in samples.windows(2) {
            line.bisect(pair[0], pair[1], owner, precision);
        }
        line
    }

    fn bisect(
        &mut self,
        low: Sample,
        high: Sample,
        owner: &impl Fn(i32) -> u32,
        precision: &impl Fn([u32; 2]) -> f64,
    ) {
        if low.1 == high.1 {
            return;
        }
        let middle = even_middle(low.0, high.0);
        if middle == low.0 || f64::from(high.0 - low.0) <= precision([low.1, high.1]) {
            return self.changes.push((middle + 1, high.1));
        }
        let middle = (middle, owner(middle));
        self.bisect(low, middle, owner, precision);
        self.bisect(middle, high, owner, precision);
    }

    /// Cuts off and returns what lies beyond `at`.
    pub fn split_off(&mut self, at: i32) -> Self {
        let changes = self.changes.split_off(self.changes.partition_point(|change| change.0 < at));
        Self { first: self.last(), changes }
    }

    pub fn last(&self) -> u32 {
        self.changes.last().map_or(self.first, |change| change.1)
    }

    /// Each change, with the owners below it and above it.
    pub fn crossings(&self) -> impl DoubleEndedIterator<Item = (i32, [u32; 2])> {
        self.changes.iter().enumerate().map(|(index, &(at, above))| {
            let below = index.checked_sub(1).map_or(self.first, |before| self.changes[before].1);
            (at, [below, above])
        })
    }
}

/// The even number halfway between two even numbers, or just below.
pub(super) fn even_middle(low: i32, high: i32) -> i32 {
    (low + (high - low) / 2) & !1
}
