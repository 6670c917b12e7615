//! What a sheet shows beyond its values.

use crate::read::markup::{Markup, Merge};

#[derive(Default)]
pub(crate) struct Layout {
    pub markup: Markup,
    /// The row number and column index of each formula without a stored value, in order.
    pub uncalculated: Vec<(u32, usize)>,
}

impl Layout {
    /// Hides `count` rows from the row `number` on.
    pub fn hide(&mut self, number: u32, count: u32) {
        let last = number.saturating_add(count.saturating_sub(1));
        match self.markup.hidden.last_mut() {
            Some(rows) if number <= rows.end().saturating_add(1) => {
                *rows = *rows.start()..=last.max(*rows.end())
            }
            _ => self.markup.hidden.push(number..=last),
        }
    }

    /// Merges the cells between two corners, each a row number and a column index.
    pub fn merge(&mut self, first: (u32, usize), last: (u32, usize)) {
        self.markup.merges.push(Merge { rows: first.0..=last.0, columns: first.1..=last.1 });
    }
}
