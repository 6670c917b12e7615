//! Tells a long matrix from a wide one, and finds its labels and its values.

use std::collections::HashSet;

use super::first_row::{self, FirstRow};
use super::labels::{Labels, Named};
use super::measure;
use crate::read::cell::number::{minutes, parse_either};
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed};
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;
use crate::read::table::{columns, skipped};

/// Titles of a column that describes a place, and is no place itself.
const ATTRIBUTE: &str = "demand weight volume population capacity fixed cost fixedcost total sum \
    lat latitude lon lng longitude";
/// Labels of a row or a column that sums up the others.
const STATISTIC: &str = "average avg mean median min minimum max maximum";
/// Layouts are judged on this many rows.
const SAMPLE_ROWS: usize = 2000;
/// The titles of a wider table are those of places.
const MOST_LONG_COLUMNS: usize = 32;

/// What the user has said of a matrix's values.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'c> {
    /// The column of a long matrix.
    pub column: Option<&'c str>,
    pub by_time: bool,
    pub unit: Option<&'c str>,
}

/// The labels down the rows of a wide matrix, or in one column of a long one.
pub(super) struct Side {
    pub labels: Labels,
    /// The label of each row, or of each column of values.
    pub indexes: Vec<u32>,
    /// The column that holds them, unless they are the header.
    pub column: Option<usize>,
}

pub(super) enum Layout {
    /// A row for each pair. Any two of `sides` may be the labels.
    Long { sides: Vec<Side>, values: usize, labelled: bool },
    /// A row and a column for each place. Any of `down` may be the labels of the rows.
    Wide { down: Vec<Side>, across: Side, values: Vec<usize>, labelled: bool },
}

/// A pair that cannot be served.
pub(super) fn is_absent(cell: &str) -> bool {
    words::is_missing(cell)
        || ["inf", "infinity", "x", "∞"].iter().any(|it| cell.eq_ignore_ascii_case(it))
}

impl Side {
    fn down(rows: &SourceRows, column: usize) -> Self {
        Self { column: Some(column), ..Self::of(rows.column(column)) }
    }

    fn of(names: impl Iterator<Item: AsRef<str>>) -> Self {
        let mut labels = Labels::default();
        let indexes = names.map(|name| labels.add(name.as_ref())).collect();
        Self { labels, indexes, column: None }
    }

    fn numbered(first: usize, count: usize) -> Self {
        Self::of((first..first + count).map(|number| number.to_string()))
    }
}

impl Layout {
    fn bare(rows: &SourceRows, width: usize) -> Result<Self> {
        if !rows.markup.removed.is_empty() {
            return Err(InputError::new(
                "has no labels, so its rows are known by their order, which --where would change; \
                 give it a header and a column of labels",
            ));
        }
        let (down, across) = (vec![Side::numbered(1, rows.len())], Side::numbered(1, width));
        Ok(Self::Wide { down, across, values: (0..width).collect(), labelled: false })
    }

    /// Values under a header, with the labels `down` in no column.
    fn under_header(rows: &SourceRows, width: usize, down: Side) -> Self {
        let across = Side::of(rows.header[..width].iter());
        Self::Wide { down: vec![down], across, values: (0..width).collect(), labelled: true }
    }

    pub fn find(
        rows: &mut SourceRows,
        choice: Choice<'_>,
        customers: Option<Named<'_>>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let width = rows.width.min(rows.header.len());
        if !rows.has_header {
            return Self::bare(rows, width);
        }
        refuse_second_table(rows, width)?;
        let is_number = |column: usize| is_value(&rows.header[column]);
        let is_gap = |column: usize| rows.is_untitled(column) || is_absent(&rows.header[column]);
        let all_numbers =
            width > 0 && is_number(0) && (0..width).all(|it| is_number(it) || is_gap(it));
        let first_row = all_numbers.then(|| first_row::judge(rows, width, customers, notes));
        let starts_with_pair = !all_numbers
            && width == 3
            && is_number(2)
            && !is_distinct(rows, 0)
            && !is_distinct(rows, 1);
        let headless = first_row == Some(FirstRow::Values) || starts_with_pair;
        if headless {
            let untitled: Vec<bool> = (0..width).map(|column| rows.is_untitled(column)).collect();
            rows.header.iter_mut().zip(untitled).filter(|it| it.1).for_each(|it| it.0.clear());
            rows.header_to_row()?;
            rows.header = (1..=width).map(|number| format!("column {number}")).collect();
        }
        skip_asides(rows, notes);
        if rows.is_empty() || width < 2 {
            return Err(InputError::new(
                "is no matrix; give a row for each pair, with two labels and a value, or a row for \
                 each site and a column for each customer",
            ));
        }
        let labels = label_columns(rows, width);
        let repeats = labels.iter().filter(|&&it| it + 1 < width).any(|&it| !is_distinct(rows, it));
        let only_values = all_numbers && (0..width).all(|column| holds_values(rows, column));
        if only_values && !(width == 3 && rows.len() > 3 && repeats) {
            if headless {
                return Self::bare(rows, width);
            }
            if first_row == Some(FirstRow::Header) && !has_zero_diagonal(rows, width) {
                let down = Side::numbered(usize::from(rows.header[0] != "0"), rows.len());
                return Ok(Self::under_header(rows, width, down));
            }
        }
        if !headless && has_zero_diagonal(rows, width) {
            return Ok(Self::under_header(rows, width, Side::of(rows.header[..width].iter())));
        }
        let is_long = choice.column.is_some()
            || has_long_titles(&rows.header[..width])
            || labels.len() == width
            || repeats && width <= 16;
        if width > 2 && is_long {
            long(rows, width, choice, notes)
        } else {
            wide(rows, labels, width, notes)
        }
    }

    /// Whether its places are known by labels, and not by their order alone.
    pub fn is_labelled(&self) -> bool {
        let (Self::Long { labelled, .. } | Self::Wide { labelled, .. }) = self;
        *labelled
    }

    /// The columns of values.
    pub fn values(&self) -> &[usize] {
        match self {
            Self::Long { values, .. } => std::slice::from_ref(values),
            Self::Wide { values, .. } => values,
        }
    }
}

/// An empty column with two or more on either side parts two tables, as does a repeated measure.
fn refuse_second_table(rows: &SourceRows, width: usize) -> Result<()> {
    let is_empty = |column: usize| rows.is_untitled(column) && rows.sample(column).next().is_none();
    let first = (0..width).find(|&column| !is_empty(column)).unwrap_or(0);
    let gap = (first + 2..width.saturating_sub(2)).find(|&column| is_empty(column));
    let repeats = |&column: &usize| {
        measure::is_measure(&rows.header[column])
            && rows.header[..column].contains(&rows.header[column])
    };
    match gap.or_else(|| (0..width.min(MOST_LONG_COLUMNS)).find(repeats)) {
        Some(column) => Err(InputError::new(format!(
            "has two tables side by side, as column {} shows; keep only the matrix in this file or sheet",
            column + 1
        ))),
        None => Ok(()),
    }
}

fn skip_asides(rows: &mut SourceRows, notes: &mut Notes) {
    let aside: Vec<usize> = (0..rows.len()).filter(|&row| skipped::is_aside(rows, row)).collect();
    let filled: Vec<usize> = aside.iter().copied().filter(|&row| !rows.is_blank(row)).collect();
    if !filled.is_empty() {
        notes.say(format!("skipped {} as totals or remarks", rows.places(&filled)));
    }
    rows.retain(|row| aside.binary_search(&row).is_err());
}

/// Whether `header` has titles of a destination and a measure, and of an origin or room for one.
fn has_long_titles(header: &[String]) -> bool {
    let has = |list| header.iter().any(|title| Title::new(title).has(list));
    let is_second = || header.len() <= 8 && Title::new(&header[1]).has(words::DESTINATION);
    header.len() <= MOST_LONG_COLUMNS
        && header[1..].iter().any(|title| measure::is_measure(title))
        && (is_second() || has(words::ORIGIN) && has(words::DESTINATION))
}

fn is_value(cell: &str) -> bool {
    parse_either(cell).or_else(|| minutes(cell)).is_some()
}

fn sample(rows: &SourceRows, column: usize) -> impl Iterator<Item = &str> + Clone {
    rows.column(column).take(SAMPLE_ROWS)
}

/// Whether most cells of `column` are numbers, so that a stray word is refused as a value.
fn holds_values(rows: &SourceRows, column: usize) -> bool {
    let cells = sample(rows, column).take(50);
    let text = cells.clone().filter(|cell| !is_absent(cell) && !is_value(cell));
    2 * text.count() <= cells.count()
}

/// The columns of text, and any numbers just before the first, as where R or pandas has numbered
/// the rows. Without text, the first column. The likeliest labels come first.
fn label_columns(rows: &SourceRows, width: usize) -> Vec<usize> {
    let text: Vec<usize> = (0..width).filter(|&column| !holds_values(rows, column)).collect();
    let before = text.first().map_or(1, |&first| if first <= 2 { first } else { 0 });
    let mut labels: Vec<usize> = text.into_iter().chain(0..before).collect();
    labels.sort_by_cached_key(|&column| !is_distinct(rows, column));
    labels
}

fn is_distinct(rows: &SourceRows, column: usize) -> bool {
    let mut seen = HashSet::new();
    sample(rows, column).all(|cell| seen.insert(cell))
}

/// A square of values under a header, with no column of labels.
fn has_zero_diagonal(rows: &SourceRows, width: usize) -> bool {
    rows.len() == width
        && (0..width).all(|index| parse_either(rows.cell(index, index)) == Some(0.0))
}

fn wide(
    rows: &mut SourceRows,
    labels: Vec<usize>,
    width: usize,
    notes: &mut Notes,
) -> Result<Layout> {
    let is_attribute = |text: &str| {
        [ATTRIBUTE, STATISTIC].iter().any(|list| Title::new(text).fit(list, 99) == Some(Fit::Whole))
    };
    let of_labels: HashSet<usize> = labels.iter().copied().collect();
    let others = (0..width).filter(|column| !of_labels.contains(column));
    let (skipped, values): (Vec<usize>, Vec<usize>) =
        others.partition(|&column| is_attribute(&rows.header[column]));
    let label = |row: usize| rows.cell(row, labels[0]);
    let kept: Vec<bool> = (0..rows.len()).map(|row| !is_attribute(label(row))).collect();
    let skipped_rows = (0..rows.len()).filter(|&row| !kept[row]).map(label);
    let skipped: Vec<&str> =
        skipped.iter().map(|&it| &*rows.header[it]).chain(skipped_rows).collect();
    if !skipped.is_empty() {
        notes.warn(format!(
            "{} is no place, and is not read; give demand with the customers, and costs and \
             capacities with --candidates",
            listed(skipped)
        ));
    }
    rows.retain(|row| kept[row]);
    let down = labels.into_iter().take(6).map(|column| Side::down(rows, column)).collect();
    let across = Side::of(values.iter().map(|&column| &rows.header[column]));
    Ok(Layout::Wide { down, across, values, labelled: true })
}

fn long(rows: &SourceRows, width: usize, choice: Choice<'_>, notes: &mut Notes) -> Result<Layout> {
    let titled = |column: usize, list| Title::new(&rows.header[column]).has(list);
    let numeric: Vec<usize> = (0..width).filter(|&column| holds_values(rows, column)).collect();
    let is_measure = |column: &usize| measure::is_measure(&rows.header[*column]);
    let measures: Vec<usize> = numeric.iter().copied().filter(is_measure).collect();
    let describes = |column: usize| {
        let lists = [ATTRIBUTE, words::LATITUDE, words::LONGITUDE, words::GENERATED];
        lists.into_iter().any(|list| titled(column, list)) && numeric.binary_search(&column).is_ok()
    };
    let values = match choice.column {
        Some(name) => Some(columns::find(&rows.header, "matrix-column", name)?),
        None => measure::choose(rows, &measures, choice.by_time, choice.unit)?
            .or_else(|| numeric.iter().copied().rfind(|&it| !describes(it)))
            .or_else(|| (0..width).find(is_measure)),
    };
    let values = values.ok_or_else(|| {
        InputError::new("has no column of distances; name it with --matrix-column (key `column`)")
    })?;
    if choice.column.is_some() || choice.by_time {
        measures.iter().for_each(|&column| notes.used(column));
    }
    let counts_rows =
        |column: usize| rows.is_untitled(column) && width > 3 && is_distinct(rows, column);
    let is_label = |&column: &usize| {
        column != values
            && measures.binary_search(&column).is_err()
            && !describes(column)
            && !counts_rows(column)
    };
    let mut labels: Vec<usize> = (0..width).filter(is_label).collect();
    // Of two sides that could both be the customers', the earlier is the sites'.
    labels.sort_by_key(|&it| titled(it, words::DESTINATION) || titled(it, words::CUSTOMER));
    let mut sides = labels.iter().find_map(|&column| named_ends(rows, column)).unwrap_or_default();
    sides.extend(labels.into_iter().take(6).map(|column| Side::down(rows, column)));
    if sides.len() < 2 {
        return Err(InputError::new(
            "repeats its labels, but has no two columns of them; give a site, a customer and a value \
             in each row, or one row for each site",
        ));
    }
    Ok(Layout::Long { sides, values, labelled: !rows.markup.is_reply })
}

/// The two sides in ArcGIS's column `Name`, whose cells are `origin - destination`.
fn named_ends(rows: &SourceRows, column: usize) -> Option<Vec<Side>> {
    let ends = || rows.column(column).map(|cell| cell.split_once(" - "));
    if !rows.header[column].eq_ignore_ascii_case("name") || ends().any(|it| it.is_none()) {
        return None;
    }
    let sides =
        [Side::of(ends().flatten().map(|it| it.0)), Side::of(ends().flatten().map(|it| it.1))];
    Some(sides.map(|side| Side { column: Some(column), ..side }).into())
}
