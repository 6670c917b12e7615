//! `--where`: keeps the rows that meet conditions, and warns of rows that probably should not stay.

use std::cmp::Ordering;

use super::columns;
use super::numbers::Numbers;
use crate::read::cell::number::{parse_either, split_unit};
use crate::read::cell::title::Title;
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

/// The column that a workbook has for `--where`, unless it has one of this title.
const HIDDEN: &str = "hidden";

/// Each operator, and the orders of cell and value that it accepts. Longer ones come first.
const OPERATORS: [(&str, &[Ordering]); 8] = [
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("<>", &[Ordering::Less, Ordering::Greater]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("==", &[Ordering::Equal]),
    ("=", &[Ordering::Equal]),
    ("<", &[Ordering::Less]),
    (">", &[Ordering::Greater]),
];

struct Condition<'a> {
    title: &'a str,
    accepts: &'static [Ordering],
    /// In lower case.
    value: String,
    number: Option<f64>,
}

impl<'a> Condition<'a> {
    fn parse(text: &'a str) -> Result<Self> {
        let bare = |text: &'a str| text.trim().trim_matches(['"', '\'']);
        let split = text.char_indices().skip(1).find_map(|(at, _)| {
            let (sign, accepts) =
                OPERATORS.iter().find(|(sign, _)| text[at..].starts_with(sign))?;
            let value = bare(&text[at + sign.len()..]);
            let (title, number) = (bare(&text[..at]), parse_either(value));
            Some(Self { title, accepts, value: value.to_lowercase(), number })
        });
        split
            .filter(|found| {
                !found.compares_size() || found.number.is_some() || is_date(&found.value)
            })
            .ok_or_else(|| {
                Fault::Invalid.because(format!(
                    "{} is not a condition for --where (key `where`); write COLUMN=VALUE, \
                 COLUMN!=VALUE, or compare with a number or date, as in 'demand>=10'",
                    quoted(text)
                ))
            })
    }

    fn is_equality(&self) -> bool {
        self.accepts == [Ordering::Equal]
    }

    fn compares_size(&self) -> bool {
        self.accepts.contains(&Ordering::Less) != self.accepts.contains(&Ordering::Greater)
    }

    /// `number` is the cell's value, if it has one.
    fn holds(&self, cell: &str, number: Option<f64>) -> bool {
        let order = match number.zip(self.number) {
            Some((cell, value)) => cell.partial_cmp(&value),
            None if self.compares_size() && (self.number.is_some() || !is_date(cell)) => None,
            None => Some(cell.chars().flat_map(char::to_lowercase).cmp(self.value.chars())),
        };
        order.is_some_and(|order| self.accepts.contains(&order))
    }
}

/// Dates that begin with the year sort as text.
fn is_date(text: &str) -> bool {
    text.split_once('-').is_some_and(|(year, _)| year.len() == 4 && year.parse::<u16>().is_ok())
}

/// Whether each row meets the conditions. Of several `=` on one column, any will do.
///
/// With `partial`, conditions on columns that `rows` lacks are left for the joined table.
pub(crate) fn matching(rows: &SourceRows, reading: &Reading, partial: bool) -> Result<Vec<bool>> {
    let mut groups: Vec<(Option<usize>, Vec<Condition>)> = Vec::new();
    for text in &reading.conditions {
        let condition = Condition::parse(text)?;
        let column = match columns::find(&rows.header, "where", condition.title) {
            Ok(column) => Some(column),
            Err(_) if Title::new(condition.title) == Title::new(HIDDEN) => None,
            Err(_) if partial => continue,
            Err(error) => return Err(error),
        };
        let alternatives =
            groups.iter_mut().find(|group| group.0 == column && group.1[0].is_equality());
        match alternatives.filter(|_| condition.is_equality()) {
            Some(group) => group.1.push(condition),
            None => groups.push((column, vec![condition])),
        }
    }
    let mut kept = vec![true; rows.len()];
    for (column, conditions) in &groups {
        let by_size = column.filter(|_| conditions[0].compares_size());
        let mut numbers = by_size.map(|column| Numbers::new(rows, column, &[], reading.decimal));
        for (row, kept) in kept.iter_mut().enumerate() {
            let cell = match column {
                Some(column) => rows.cell(row, *column),
                None if rows.markup.is_hidden(rows.number(row)) => "yes",
                None => "no",
            };
            let number = match &mut numbers {
                Some(numbers) => numbers.read(split_unit(cell).0, &mut Notes::default())?,
                None => parse_either(cell),
            };
            *kept &= conditions.iter().any(|condition| condition.holds(cell, number));
        }
    }
    if let Some((column, _)) = groups.first().filter(|_| !partial && !kept.contains(&true)) {
        let mut values: Vec<&str> = column.iter().flat_map(|&column| rows.sample(column)).collect();
        values.sort_unstable();
        values.dedup();
        return Err(Fault::Invalid.because(format!(
            "has no {} that meets --where (key `where`) {}; {} holds {}",
            rows.noun,
            listed(reading.conditions.iter().map(String::as_str)),
            column.map_or(HIDDEN.into(), |column| rows.title(column)),
            if column.is_some() { listed(values) } else { "yes or no".into() }
        )));
    }
    Ok(kept)
}

/// Removes the rows that fail the conditions, and returns for each row whether it stayed.
pub(crate) fn apply(
    rows: &mut SourceRows,
    reading: &Reading,
    notes: &mut Notes,
) -> Result<Vec<bool>> {
    let kept = matching(rows, reading, false)?;
    if !reading.conditions.is_empty() {
        let failed = (0..rows.len()).filter(|&row| !kept[row] && !rows.is_blank(row)).count();
        notes.say(format!("--where left out {}", counted(failed, rows.noun)));
        rows.retain(|row| kept[row]);
        rows.markup.filtered = true;
    }
    let is_hidden = |&row: &usize| rows.markup.is_hidden(rows.number(row)) && !rows.is_blank(row);
    let told = reading.conditions.iter().any(|text| text.to_lowercase().starts_with(HIDDEN));
    if !told && !rows.markup.hidden.is_empty() {
        let hidden: Vec<usize> = (0..rows.len()).filter(is_hidden).collect();
        if !hidden.is_empty() {
            notes.warn(format!(
                "the spreadsheet hides or filters out {}, read here all the same; to read only \
                 what it shows, pass --where {HIDDEN}=no (key `where`)",
                rows.places(&hidden)
            ));
        }
    }
    Ok(kept)
}
