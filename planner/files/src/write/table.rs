//! A table of text, for a terminal or for a page.

use std::fmt;

use anstyle::Style;
use catchment_study::wording::{aligned, printable};
use maud::{Markup, Render, html};
use unicode_width::UnicodeWidthStr;

use super::text::cut;

/// The eighths of a character cell that end a bar.
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const BAR_CELLS: f64 = 20.0;

#[derive(Default)]
pub(super) struct Table {
    columns: Vec<Column>,
    /// The terminal of each row, in a table that the report sorts and selects from.
    terminals: Vec<usize>,
}

struct Column {
    heading: String,
    cells: Cells,
    /// What a page sorts by, if not the text.
    values: Vec<f64>,
}

enum Cells {
    Words(Vec<String>),
    Figures(Vec<String>),
    /// Lengths from 0 to 1.
    Bars(Vec<f64>),
}

impl Table {
    pub fn of_terminals(terminals: impl Iterator<Item = usize>) -> Self {
        Self { columns: Vec::new(), terminals: terminals.collect() }
    }

    fn with(mut self, heading: &str, cells: Cells) -> Self {
        self.columns.push(Column { heading: printable(heading), cells, values: Vec::new() });
        self
    }

    /// Adds a column that is set to the left, unless it is all blank.
    pub fn words(self, heading: &str, cells: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let cells: Vec<String> = cells.into_iter().map(|cell| printable(cell.as_ref())).collect();
        if cells.iter().all(String::is_empty) {
            self
        } else {
            self.with(heading, Cells::Words(cells))
        }
    }

    /// Adds a column that is set to the right.
    pub fn figures(self, heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        self.with(heading, Cells::Figures(cells.into_iter().collect()))
    }

    /// Adds a column of numbers, of which the largest shows `digits` digits.
    pub fn numbers(
        self,
        heading: &str,
        digits: u32,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let show = aligned(values.clone(), digits);
        self.figures(heading, values.iter().copied().map(show)).sorted_by(values)
    }

    /// The same where some are missing.
    pub fn some_numbers(
        self,
        heading: &str,
        digits: u32,
        values: impl IntoIterator<Item = Option<f64>>,
    ) -> Self {
        let values: Vec<Option<f64>> = values.into_iter().collect();
        let show = aligned(values.iter().flatten().copied().collect::<Vec<_>>(), digits);
        self.figures(heading, values.iter().map(|value| value.map_or("–".into(), &show)))
    }

    /// Gives the last column the values behind its text.
    pub fn sorted_by(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        if let Some(column) = self.columns.last_mut() {
            column.values.extend(values);
        }
        self
    }

    /// Adds a bar for each share of 1.
    pub fn bars(self, shares: impl IntoIterator<Item = f64>) -> Self {
        self.with("", Cells::Bars(shares.into_iter().map(|share| share.clamp(0.0, 1.0)).collect()))
    }

    fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| match &column.cells {
            Cells::Words(cells) | Cells::Figures(cells) => cells.len(),
            Cells::Bars(shares) => shares.len(),
        })
    }
}

impl Column {
    /// The heading and the cells, all of one width.
    fn padded(&self) -> Vec<String> {
        let mut cells = vec![self.heading.clone()];
        match &self.cells {
            Cells::Words(texts) | Cells::Figures(texts) => cells.extend_from_slice(texts),
            Cells::Bars(shares) => cells.extend(shares.iter().map(|share| {
                let eighths = (share * BAR_CELLS * 8.0).round() as usize;
                "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
            })),
        }
        let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
        let pad = |cell: String| match (&self.cells, " ".repeat(width - cell.width())) {
            (Cells::Figures(_), space) => space + &cell,
            (_, space) => cell + &space,
        };
        cells.into_iter().map(pad).collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns: Vec<Vec<String>> = self.columns.iter().map(Column::padded).collect();
        for row in 0..=self.rows() {
            let cells: Vec<&str> = columns.iter().map(|column| &*column[row]).collect();
            let style = if row == 0 { Style::new().bold() } else { Style::new() };
            writeln!(f, "  {style}{}{style:#}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        let is_figure = |column: &Column| matches!(column.cells, Cells::Figures(_));
        html! {
            table.terminals[!self.terminals.is_empty()] {
                thead { tr { @for column in &self.columns {
                    th scope="col" .figure[is_figure(column)] { (column.heading) }
                } } }
                tbody { @for row in 0..self.rows() { tr data-terminal=[self.terminals.get(row)] { @for column in &self.columns {
                    @match &column.cells {
                        Cells::Words(cells) => td { (cells[row]) },
                        Cells::Figures(cells) => td.figure data-value=[column.values.get(row).filter(|_| !self.terminals.is_empty()).map(|it| format!("{it:e}"))] { (cells[row]) },
                        Cells::Bars(shares) => td.bar {
                            span style={ "width:" (format!("{:.1}%", 100.0 * shares[row])) } {}
                        },
                    }
                } } } }
            }
        }
    }
}

/// A user's `text`, safe to print and cut to `width` character cells.
pub(super) fn shortened(text: &str, width: usize) -> String {
    cut(&printable(text), width)
}

/// One of our own phrases, as the start of a heading or a sentence.
pub(super) fn capitalised(phrase: &str) -> String {
    phrase[..1].to_uppercase() + &phrase[1..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_keep_the_columns_straight() {
        let names = ["東京", "Pau", "Saint-Étienne"].map(|name| shortened(name, 6));
        let table = Table::default().words("Name", names).numbers("Cost", 3, [1200.0, 5.5, 40.0]);
        let text = table.to_string();
        let rows: Vec<&str> = text.lines().skip(1).collect();
        assert_eq!(rows, ["  東京    1,200", "  Pau         6", "  Saint…     40"]);
    }
}
