//! Finds totals and subtotals that have coordinates, as the margins of a pivot table do.
//!
//! A total's demand is the sum of a group of rows, and it has no place of its own: its coordinates
//! are their sum or their mean. Its label can confirm that, but never decides alone.

use catchment_geo::Position;

use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;

/// A group may begin after any of this many earlier totals, which allows for nested subtotals.
pub(crate) const MOST_GROUPS: usize = 256;

/// Totals are often rounded.
pub(crate) fn agree(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 1e-6 * sum + if sum > 1000.0 { 0.5 } else { 0.0 }
}

/// How well the best cell of `row` fits the words for a total.
pub(crate) fn label(rows: &SourceRows, row: usize) -> Option<Fit> {
    let fit = |title: Title| {
        title.fit(words::TOTAL, usize::MAX).filter(|&fit| fit == Fit::Whole || !title.has("all"))
    };
    rows.written(row).map(Title::new).filter_map(fit).max()
}

/// The count, the demand, and the plain and weighted sums of x and y, of some rows.
#[derive(Clone, Copy, Default)]
struct Sums([f64; 6]);

impl Sums {
    fn of([x, y]: Position, weight: f64) -> Self {
        Self([1.0, weight, x, y, weight * x, weight * y])
    }

    fn plus(self, other: Self, sign: f64) -> Self {
        let ([a, b, c, d, e, f], [g, h, i, j, k, l]) = (self.0, other.0);
        Self([a + sign * g, b + sign * h, c + sign * i, d + sign * j, e + sign * k, f + sign * l])
    }

    /// Whether `at` is the sum or a mean of their positions, to the decimals that it has.
    fn yield_position(&self, at: Position) -> bool {
        let [count, weight, x, y, weighted_x, weighted_y] = self.0;
        let near = |sum: f64, divisor: f64, value: f64| {
            let within = |error: f64| (sum - value * divisor).abs() < error * divisor;
            within(0.0051)
                && (within(5.1e-5)
                    || is_rounded(value, 100.0)
                    || within(5.1e-4) && is_rounded(value, 1000.0))
        };
        let both = |x, y, divisor| near(x, divisor, at[0]) && near(y, divisor, at[1]);
        both(x, y, 1.0) || both(x, y, count) || both(weighted_x, weighted_y, weight)
    }
}

fn is_rounded(value: f64, per_unit: f64) -> bool {
    (value * per_unit - libm::round(value * per_unit)).abs() < 1e-6
}

/// The rows of a table that have coordinates.
pub(crate) struct Placed<'a> {
    pub rows: &'a SourceRows,
    /// The index in `rows` of each.
    pub indexes: &'a [usize],
    pub positions: &'a [Position],
    /// Their demand, if a column gives it.
    pub weights: Option<&'a [f64]>,
}

impl Placed<'_> {
    /// Whether each row is a total. The user is told of any that rests on numbers alone.
    pub fn find_totals(&self, notes: &mut Notes) -> Vec<bool> {
        let count = self.positions.len();
        let mut totals = vec![false; count];
        self.scan(0..count, &mut totals);
        if self.scan((0..count).rev(), &mut totals) {
            self.scan(0..count, &mut totals);
        }
        let kept = (0..count).filter(|&index| !totals[index]);
        let all = kept.fold(Sums::default(), |sums, index| sums.plus(self.sums(index), 1.0));
        // In a sorted table the grand total may stand anywhere.
        let is_half = |&index: &usize| {
            !totals[index]
                && self
                    .weights
                    .is_some_and(|w| agree(w[index], all.0[1] - w[index]) && w[index] > 0.0)
        };
        if let Some(index) = (0..count).find(is_half).filter(|_| all.0[0] > 2.0) {
            totals[index] = self.is_total(index, all.plus(self.sums(index), -1.0));
            if !totals[index] && all.0[0] > 3.0 {
                notes.warn(format!(
                    "{} has as much demand as all the others together; if it is a total or a \
                     supplier, leave it out with --where (key `where`)",
                    self.rows.place(self.indexes[index])
                ));
            }
        }
        self.check_ends(&mut totals, notes);
        for index in
            (0..count).filter(|&index| totals[index] && self.label(index).is_none()).take(5)
        {
            let place = self.rows.place(self.indexes[index]);
            notes.warn(format!("{place} is taken for a total: its demand is a sum of other rows, and its position their mean or sum"));
        }
        totals
    }

    fn sums(&self, index: usize) -> Sums {
        Sums::of(self.positions[index], self.weights.map_or(1.0, |weights| weights[index]))
    }

    fn label(&self, index: usize) -> Option<Fit> {
        label(self.rows, self.indexes[index])
    }

    /// Marks the totals of the rows that come before them in `order`, and says if there were any.
    fn scan(&self, order: impl Iterator<Item = usize>, totals: &mut [bool]) -> bool {
        let (mut running, mut starts, mut found) = (Sums::default(), Vec::new(), false);
        for (step, index) in order.enumerate() {
            let mut groups =
                starts.iter().rev().take(MOST_GROUPS).map(|&start| running.plus(start, -1.0));
            if !totals[index]
                && (self.is_total(index, running) || groups.any(|it| self.is_total(index, it)))
            {
                (totals[index], found) = (true, true);
            }
            if !totals[index] {
                running = running.plus(self.sums(index), 1.0);
            }
            // The first row may be a grand total that is not yet known as one.
            if totals[index] || step == 0 {
                starts.push(running);
            }
        }
        found
    }

    #[inline(always)]
    fn is_total(&self, index: usize, group: Sums) -> bool {
        let (at, [count, weight, ..]) = (self.positions[index], group.0);
        let adds_up =
            self.weights.is_some_and(|weights| weight > 0.0 && agree(weights[index], weight));
        let derived = count > 0.5 && group.yield_position(at);
        (adds_up || derived) && self.confirms(index, count, [adds_up, derived])
    }

    /// Whether a row's label and place bear out that it is the total of `count` rows.
    fn confirms(&self, index: usize, count: f64, [adds_up, derived]: [bool; 2]) -> bool {
        let (at, several) = (self.positions[index], count > 1.5);
        let borrowed = |other: usize| self.positions.get(other) == Some(&at);
        let placeless =
            derived || at == [0.0; 2] || borrowed(index.wrapping_sub(1)) || borrowed(index + 1);
        match self.label(index).filter(|_| !self.is_common_label(index)) {
            Some(Fit::Whole) => adds_up && several || placeless && (adds_up || several),
            Some(_) => {
                adds_up && placeless && (several || derived)
                    || derived && count > 2.5 && !is_rounded(at[0], 100.0)
            }
            // The centre of a textbook's square may weigh as much as its corners.
            None => {
                let is_round = at.iter().all(|&value| is_rounded(value, 10.0));
                adds_up && derived && several && !is_round && !self.is_like_a_neighbour(index)
            }
        }
    }

    /// Whether a neighbour has the same place and no more filled cells, as another shipment has.
    fn is_like_a_neighbour(&self, index: usize) -> bool {
        let filled = |at: usize| self.rows.filled(self.indexes[at]).count();
        [index.wrapping_sub(1), index + 1].into_iter().any(|other| {
            self.positions.get(other) == Some(&self.positions[index])
                && filled(other) <= filled(index)
        })
    }

    /// Whether a neighbour has the same word, as where the brand of a filling station is Total.
    fn is_common_label(&self, index: usize) -> bool {
        let row = self.indexes[index];
        let neighbours = [index.wrapping_sub(1), index + 1].map(|other| self.indexes.get(other));
        self.rows.written(row).enumerate().any(|(column, cell)| {
            neighbours.iter().flatten().any(|&&other| self.rows.cell(other, column) == cell)
                && Title::new(cell).has(words::TOTAL)
        })
    }

    /// A first or last row that is called just "Total", and sums nothing that was read.
    fn check_ends(&self, totals: &mut [bool], notes: &mut Notes) {
        for index in [0, totals.len() - 1].into_iter().take(totals.len()) {
            if !totals[index]
                && self.label(index) == Some(Fit::Whole)
                && !self.is_common_label(index)
            {
                notes.warn(format!(
                    "{} is named like a total but sums nothing, so it is kept as a place; if it \
                     is none, leave it out with --where (key `where`)",
                    self.rows.place(self.indexes[index])
                ));
            }
        }
    }
}
