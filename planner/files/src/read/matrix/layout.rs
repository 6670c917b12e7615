//! Tells a long matrix from a wide one, and finds its labels and its values.

use std::collections::HashSet;

use super::labels::Labels;
use crate::read::cell::number::parse_either;
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;
use crate::read::table::{columns, skipped};

const DISTANCE: &str =
    "distance distances dist length km kilometres kilometers miles mi metres meters";
const TIME: &str = "time duration minutes min mins hours seconds drivetime traveltime";
const TARIFF: &str = "cost costs rate tariff price freight value";
/// Titles of a column that describes a place, and is no place itself.
const ATTRIBUTE: &str = "demand weight volume population capacity fixed cost fixedcost total sum";
/// Layouts are judged on this many rows.
const SAMPLE_ROWS: usize = 2000;

/// The labels down the rows of a wide matrix, or in one column of a long one.
pub(super) struct Side {
    pub labels: Labels,
    /// The label of each row, or of each column of values.
    pub indexes: Vec<u32>,
    /// The column that holds them, unless they are the header.
    pub column: Option<usize>,
}

#[expect(clippy::large_enum_variant, reason = "there is one of it")]
pub(super) enum Layout {
    /// A row for each pair. Any two of `sides` may be the labels.
    Long { sides: Vec<Side>, values: usize },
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
        let mut labels = Labels::default();
        let indexes = (0..rows.len()).map(|row| labels.add(rows.cell(row, column))).collect();
        Self { labels, indexes, column: Some(column) }
    }

    fn of(names: impl Iterator<Item: AsRef<str>>) -> Self {
        let mut labels = Labels::default();
        let indexes = names.map(|name| labels.add(name.as_ref())).collect();
        Self { labels, indexes, column: None }
    }

    fn numbered(count: usize) -> Self {
        Self::of((1..=count).map(|number| number.to_string()))
    }
}

impl Layout {
    fn bare(rows: &SourceRows, width: usize) -> Self {
        let (down, across) = (vec![Side::numbered(rows.len())], Side::numbered(width));
        Self::Wide { down, across, values: (0..width).collect(), labelled: false }
    }

    /// `column` names the values of a long matrix, and `by_time` prefers a column of times.
    pub fn find(
        rows: &mut SourceRows,
        column: Option<&str>,
        by_time: bool,
        notes: &mut Notes,
    ) -> Result<Self> {
        let width = rows.width.min(rows.header.len());
        if !rows.has_header {
            return Ok(Self::bare(rows, width));
        }
        let is_number = |column: usize| parse_either(&rows.header[column]).is_some();
        let all_numbers =
            is_number(0) && (0..width).all(|it| is_number(it) || rows.is_untitled(it));
        let headless = all_numbers
            || width == 3 && is_number(2) && !is_distinct(rows, 0) && !is_distinct(rows, 1);
        if headless {
            let untitled: Vec<bool> = (0..width).map(|column| rows.is_untitled(column)).collect();
            rows.header.iter_mut().zip(untitled).filter(|it| it.1).for_each(|it| it.0.clear());
            rows.header_to_row()?;
            rows.header = (1..=width).map(|number| format!("column {number}")).collect();
        }
        let aside: Vec<usize> =
            (0..rows.len()).filter(|&row| skipped::is_aside(rows, row)).collect();
        let filled: Vec<usize> = aside.iter().copied().filter(|&row| !rows.is_blank(row)).collect();
        if !filled.is_empty() {
            notes.say(format!("skipped {} as totals or remarks", rows.places(&filled)));
        }
        rows.retain(|row| aside.binary_search(&row).is_err());
        if rows.is_empty() || width < 2 {
            return Err(Fault::Invalid.because(
                "is no matrix; give a row for each pair, with two labels and a value, or a row for \
                 each site and a column for each customer",
            ));
        }
        let has = |list| rows.header.iter().skip(1).any(|title| Title::new(title).has(list));
        let titled = width <= 8
            && has(words::TRAVEL)
            && width > 2
            && Title::new(&rows.header[1]).has(words::DESTINATION);
        let labels = label_columns(rows, width);
        let repeats = labels.iter().filter(|&&it| it + 1 < width).any(|&it| !is_distinct(rows, it));
        let values = width - labels.len();
        if all_numbers && !(width == 3 && rows.len() > 3 && repeats) {
            return Ok(Self::bare(rows, width));
        }
        if !headless && has_zero_diagonal(rows, width) {
            let [down, across] = [(); 2].map(|()| Side::of(rows.header[..width].iter()));
            return Ok(Self::Wide {
                down: vec![down],
                across,
                values: (0..width).collect(),
                labelled: true,
            });
        }
        if width > 2 && (column.is_some() || titled || values == 0 || repeats && width <= 16) {
            return long(rows, width, column, by_time, notes);
        }
        wide(rows, labels, width, notes)
    }

    /// The columns of values.
    pub fn values(&self) -> &[usize] {
        match self {
            Self::Long { values, .. } => std::slice::from_ref(values),
            Self::Wide { values, .. } => values,
        }
    }
}

fn sample(rows: &SourceRows, column: usize) -> impl Iterator<Item = &str> + Clone {
    (0..rows.len().min(SAMPLE_ROWS)).map(move |row| rows.cell(row, column))
}

/// Whether most cells of `column` are numbers, so that a stray word is refused as a value.
fn holds_values(rows: &SourceRows, column: usize) -> bool {
    let cells = sample(rows, column).take(50);
    let text = cells.clone().filter(|cell| !is_absent(cell) && parse_either(cell).is_none());
    2 * text.count() <= cells.count()
}

/// The columns of text, and any numbers just before the first, as where R or pandas has numbered
/// the rows. Without text, the first column. The likeliest labels come first.
fn label_columns(rows: &SourceRows, width: usize) -> Vec<usize> {
    let text: Vec<usize> = (0..width).filter(|&column| !holds_values(rows, column)).collect();
    let before = text.first().map_or(1, |&first| if first <= 2 { first } else { 0 });
    let mut labels: Vec<usize> = text.into_iter().chain(0..before).collect();
    labels.sort_by_key(|&column| !is_distinct(rows, column));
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
    let is_attribute = |text: &str| Title::new(text).fit(ATTRIBUTE, 99) == Some(Fit::Whole);
    let others = (0..width).filter(|column| !labels.contains(column));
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
    let down = labels.into_iter().map(|column| Side::down(rows, column)).collect();
    let across = Side::of(values.iter().map(|&column| &rows.header[column]));
    Ok(Layout::Wide { down, across, values, labelled: true })
}

fn long(
    rows: &SourceRows,
    width: usize,
    column: Option<&str>,
    by_time: bool,
    notes: &mut Notes,
) -> Result<Layout> {
    let titled = |column: usize, list| Title::new(&rows.header[column]).has(list);
    let numeric: Vec<usize> = (0..width).filter(|&column| holds_values(rows, column)).collect();
    let lists = if by_time { [TIME, DISTANCE, TARIFF] } else { [DISTANCE, TIME, TARIFF] };
    let measures: Vec<usize> = lists
        .iter()
        .flat_map(|list| numeric.iter().copied().filter(|&it| titled(it, list)))
        .collect();
    let describes = |column: usize| {
        [ATTRIBUTE, words::LATITUDE, words::LONGITUDE].into_iter().any(|list| titled(column, list))
            && numeric.contains(&column)
    };
    let values = match column {
        Some(name) => Some(columns::find(&rows.header, "matrix-column", name)?),
        None => measures.first().copied().or(numeric.iter().copied().rfind(|&it| !describes(it))),
    };
    let values = values.ok_or_else(|| {
        Fault::Invalid
            .because("has no column of distances; name it with --matrix-column (key `column`)")
    })?;
    let mut rivals: Vec<&str> =
        measures.iter().filter(|&&it| it != values).map(|&it| &*rows.header[it]).collect();
    rivals.dedup();
    if column.is_none() && !rivals.is_empty() {
        let (title, rivals) = (quoted(&rows.header[values]), listed(rivals));
        notes.say(format!(
            "{title} is used, and not {rivals}; choose with --matrix-column (key `column`)"
        ));
    }
    let counts_rows =
        |column: usize| rows.is_untitled(column) && width > 3 && is_distinct(rows, column);
    let is_label = |&column: &usize| {
        column != values
            && !measures.contains(&column)
            && !describes(column)
            && !counts_rows(column)
    };
    let mut labels: Vec<usize> = (0..width).filter(is_label).collect();
    // Of two sides that could both be the customers', the earlier is the sites'.
    labels.sort_by_key(|&it| titled(it, words::DESTINATION) || titled(it, words::CUSTOMER));
    if labels.len() < 2 {
        return Err(Fault::Invalid.because(
            "repeats its labels, but has no two columns of them; give a site, a customer and a value \
             in each row, or one row for each site",
        ));
    }
    let sides = labels.into_iter().take(6).map(|column| Side::down(rows, column)).collect();
    Ok(Layout::Long { sides, values })
}

/// The unit that the title of a column of values states.
pub(super) fn unit_in(title: &str) -> Option<&'static str> {
    let units = [
        ("km", "km kilometres kilometers"),
        ("miles", "miles mi"),
        ("m", "m metres meters"),
        ("min", "minutes min mins"),
        ("h", "h hours"),
        ("s", "s sec seconds"),
    ];
    let title = Title::new(title);
    units.into_iter().find_map(|(unit, list)| title.has(list).then_some(unit))
}
