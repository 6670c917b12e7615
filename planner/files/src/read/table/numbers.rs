//! A column of numbers, and its decimal mark.

use crate::read::cell::number::{parse, parse_either, split_unit};
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::{Notes, figure};
use crate::read::options::Decimal::{self, Comma, Point};
use crate::read::rows::SourceRows;

/// The one decimal mark under which `cell` is a number.
pub(crate) fn evidence(cell: &str) -> Option<Decimal> {
    let number = cell.contains(['.', ',']).then(|| split_unit(cell).0)?;
    match (parse(number, Point), parse(number, Comma)) {
        (Some(_), None) => Some(Point),
        (None, Some(_)) => Some(Comma),
        _ => cell.starts_with(['$', '£']).then_some(Point).filter(|_| !number.contains('.')),
    }
}

/// One column of numbers. Its decimal mark is settled at the first cell that depends on it.
pub(crate) struct Numbers<'a> {
    rows: &'a SourceRows,
    column: usize,
    /// The columns of coordinates, which show the file's decimal mark when this column does not.
    neighbours: &'a [usize],
    mark: Option<Decimal>,
}

impl<'a> Numbers<'a> {
    pub fn new(
        rows: &'a SourceRows,
        column: usize,
        neighbours: &'a [usize],
        told: Option<Decimal>,
    ) -> Self {
        let mark = if rows.stores_fractions(column) { Some(Point) } else { told };
        Self { rows, column, neighbours, mark }
    }

    pub fn read(&mut self, text: &str, notes: &mut Notes) -> Result<Option<f64>> {
        if self.mark.is_none() && text.bytes().any(|byte| !byte.is_ascii_digit()) {
            self.mark = Some(self.settle(notes)?);
        }
        Ok(parse(text, self.mark.unwrap_or(Point)))
    }

    /// Why `read` found no number in `text`.
    pub fn complaint(&self, text: &str) -> &'static str {
        match (parse_either(text), self.mark) {
            (None, _) => "is not a number; correct it",
            (_, Some(Comma)) => "does not have this column's decimal comma; write them all alike",
            _ => "does not have this column's decimal point; write them all alike",
        }
    }

    fn settle(&self, notes: &mut Notes) -> Result<Decimal> {
        let cells = self.rows.column(self.column);
        if let Some(mark) = cells.clone().find_map(evidence) {
            return Ok(mark);
        }
        let numbers = cells.map(|cell| split_unit(cell).0);
        let two_ways = |text: &str| text.contains(['.', ',']) && parse(text, Point).is_some();
        let Some((row, text)) = numbers.clone().enumerate().find(|(_, text)| two_ways(text)) else {
            return Ok(Point);
        };
        let (as_decimal, as_group) =
            if text.contains('.') { (Point, Comma) } else { (Comma, Point) };
        let value = |mark| figure(parse(text, mark).unwrap_or_default()).replace(',', "");
        let joined = self.rows.markup.joined(self.column);
        let separator = joined.map_or(self.rows.separator, |joined| joined.separator);
        let usual = (as_decimal == Point && separator != Some(b';')).then_some(Point);
        let same_file =
            |column: &&usize| self.rows.markup.joined(**column).is_some() == joined.is_some();
        let mut beside =
            self.neighbours.iter().filter(same_file).flat_map(|&column| self.rows.sample(column));
        let mark = match (beside.find_map(evidence).or(usual), looks_grouped(numbers)) {
            (Some(mark), grouped) if mark == as_group || !grouped => mark,
            (None, true) => as_group,
            _ => {
                let error = InputError::new(format!(
                    "{} may be {} or {}; name the decimal mark with --decimal point or --decimal \
                     comma (key `decimal`)",
                    quoted(text),
                    value(as_group),
                    value(as_decimal)
                ));
                return Err(self.rows.at_cell(error, row, self.column));
            }
        };
        let title = self.rows.title(self.column);
        notes.say(format!("in {title}, {} is {} (--decimal)", quoted(text), value(mark)));
        Ok(mark)
    }
}

/// 950 beside 1.200: a program that pads its decimals would have written 950.000.
pub(crate) fn looks_grouped<'a>(mut numbers: impl Iterator<Item = &'a str> + Clone) -> bool {
    let unmarked = numbers.clone().filter_map(|text| text.parse::<u64>().ok()).max();
    unmarked.is_some_and(|greatest| (1..1000).contains(&greatest))
        && numbers.any(|text| text.contains(['.', ',']) && text.ends_with('0'))
}
