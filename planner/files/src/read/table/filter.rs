//! `--where`: keeps the rows that meet conditions, and warns of rows that probably should not stay.

use std::cmp::Ordering;

use super::columns;
use super::numbers::Numbers;
use crate::read::cell::number::{parse_either, split_unit};
use crate::read::cell::title::Title;
use crate::read::error::{InputError, Result, listed, quoted};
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
    date: Option<Vec<u32>>,
}

impl<'a> Condition<'a> {
    fn parse(text: &'a str) -> Result<Self> {
        let bare = |text: &'a str| text.trim().trim_matches(['"', '\'']);
        let split = text.char_indices().skip(1).find_map(|(at, _)| {
            let (sign, accepts) =
                OPERATORS.iter().find(|(sign, _)| text[at..].starts_with(sign))?;
            let value = bare(&text[at + sign.len()..]);
            let (title, number) = (bare(&text[..at]), parse_either(value));
            Some(Self { title, accepts, value: value.to_lowercase(), number, date: date(value) })
        });
        split
            .filter(|found| {
                !found.compares_size() || found.number.is_some() || found.date.is_some()
            })
            .ok_or_else(|| {
                InputError::new(format!(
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

    /// How `cell` compares with the value, if it can. `number` is the cell's value, if it has one.
    fn compare(&self, cell: &str, number: Option<f64>) -> Option<Ordering> {
        if let Some((cell, value)) = number.zip(self.number) {
            return cell.partial_cmp(&value);
        }
        // A day holds all of its hours, and a year all of its days.
        if let Some(value) = &self.date
            && let Some(cell) = date(cell)
        {
            let parts = cell.into_iter().chain(std::iter::repeat(0));
            return Some(parts.take(value.len()).cmp(value.iter().copied()));
        }
        let letters = cell.chars().flat_map(char::to_lowercase);
        (!self.compares_size()).then(|| letters.cmp(self.value.chars()))
    }
}

/// The year, the month and so on down to the second, as far as `text` has them in that order.
fn date(text: &str) -> Option<Vec<u32>> {
    let mut parts = text.split(['-', '/', ' ', 'T', ':', '.', '+', 'Z']).take(6);
    let year = parts.next().filter(|year| year.len() == 4)?.parse().ok()?;
    let rest = parts.take_while(|part| !part.is_empty());
    let rest = rest.map(|part| part.parse().ok().filter(|_| part.len() <= 2));
    [Some(year)].into_iter().chain(rest).collect()
}

/// Whether each row meets the conditions. Of several `=` on one column, any will do.
///
/// With `partial`, conditions on columns that `rows` lacks are left for the joined table.
pub(crate) fn matching(
    rows: &SourceRows,
    reading: &Reading,
    partial: bool,
    notes: &mut Notes,
) -> Result<Vec<bool>> {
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
        let mut incomparable = Vec::new();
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
            let order = |condition: &Condition| condition.compare(cell, number);
            if *kept && !cell.is_empty() && order(&conditions[0]).is_none() {
                incomparable.push(row);
            }
            *kept &= conditions.iter().any(|it| order(it).is_some_and(|o| it.accepts.contains(&o)));
        }
        let Some(column) = *column else { continue };
        notes.used(column);
        if let Some(&row) = incomparable.first() {
            notes.warn(format!(
                "--where leaves out {}, since it cannot compare {} with {}; write numbers, or dates \
                 as 2024-12-31",
                rows.places(&incomparable),
                quoted(rows.cell(row, column)),
                conditions[0].value
            ));
        }
    }
    if let Some((column, _)) = groups.first().filter(|_| !partial && !kept.contains(&true)) {
        let mut values: Vec<&str> = column.iter().flat_map(|&column| rows.sample(column)).collect();
        values.sort_unstable();
        values.dedup();
        return Err(InputError::new(format!(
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
    let kept = matching(rows, reading, false, notes)?;
    if !reading.conditions.is_empty() {
        let failed = (0..rows.len()).filter(|&row| !kept[row] && !rows.is_blank(row));
        rows.markup.removed = failed.map(|row| rows.number(row)).collect();
        notes.say(format!("--where left out {}", counted(rows.markup.removed.len(), rows.noun)));
        rows.retain(|row| kept[row]);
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
