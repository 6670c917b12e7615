//! Finds the header among titles and notes, or does without one.

use super::address_columns::AddressColumns;
use super::columns::{self, Columns};
use crate::read::cell::coordinates::{Order, coordinates_in, order_in, titled_pairs};
use crate::read::cell::title::Title;
use crate::read::cell::{angle, wkt, words};
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::limits;
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

/// The header is looked for in this many rows that are not blank.
const SEARCHED_ROWS: usize = 100;

#[derive(Debug)]
pub(crate) struct Layout {
    /// The index of the header, and of the first row below it.
    pub(crate) header: Option<usize>,
    pub(crate) body: usize,
    /// Why the coordinates cannot be chosen, if the table plainly has some.
    pub(crate) columns: Result<Columns>,
}

impl Layout {
    pub(crate) fn has_header(&self) -> bool {
        self.header.is_some()
    }

    pub(crate) fn find(rows: &SourceRows, reading: &Reading) -> Result<Self> {
        limits::COLUMNS.check(rows.width)?;
        let top: Vec<usize> =
            (0..rows.len()).filter(|&row| !rows.is_blank(row)).take(SEARCHED_ROWS).collect();
        if top.is_empty() {
            return Err(InputError::new("is empty; give a row for each place"));
        }
        let found =
            by_titles(rows, &top, reading).map_or_else(|| by_contents(rows, &top, reading), Ok);
        by_address(rows, &top, reading, found.as_ref().ok()).map_or(found, Ok)
    }

    /// The layout of a table that need not hold places.
    pub(crate) fn plain(rows: &SourceRows) -> Result<Self> {
        let filled = |row| rows.filled(row).count();
        let corner = |row| usize::from(rows.cell(row, 0).is_empty());
        let heads = |&row: &usize| filled(row) > 0 && 2 * (filled(row) + corner(row)) > rows.width;
        let row = (0..rows.len()).find(heads).ok_or_else(|| InputError::new("is empty"))?;
        let row = lower_header(rows, row);
        Ok(Self { header: Some(row), body: row + 1, columns: Err(no_coordinates(&[])) })
    }

    /// Gives `rows` their header, and drops it and all above it.
    pub(crate) fn apply(&self, rows: &mut SourceRows) {
        let mut header = self.header.map_or(Vec::new(), |row| titles(rows, row));
        header.resize(rows.width, String::new());
        rows.header = numbered(header);
        rows.retain(|row| row >= self.body);
    }
}

/// `row`, or the next if that has the titles of the numbers and `row` only groups them.
fn lower_header(rows: &SourceRows, row: usize) -> usize {
    let has_title = |row: usize, column: usize| {
        let title = Title::new(rows.cell(row, column));
        [words::DEMAND, words::TRAVEL, "capacity"].iter().any(|list| title.has(list))
    };
    let is_titled_below = |column: usize| {
        has_title(row + 1, column)
            && !has_title(row, column)
            && (row + 2..rows.len())
                .take(3)
                .any(|below| rows.cell(below, column).starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_word = |column| rows.cell(row + 1, column).starts_with(char::is_alphabetic);
    let columns = 0..rows.width;
    row + usize::from(
        row + 2 < rows.len()
            && columns.clone().all(is_word)
            && columns.clone().any(is_titled_below),
    )
}

fn numbered(mut header: Vec<String>) -> Vec<String> {
    for (index, title) in header.iter_mut().enumerate().filter(|(_, title)| title.is_empty()) {
        *title = format!("column {}", index + 1);
    }
    header
}

/// The titles in `row`, in step with the cells below them.
pub(crate) fn titles(rows: &SourceRows, row: usize) -> Vec<String> {
    let mut titles: Vec<String> = rows.written(row).map(str::to_owned).collect();
    let below = || (row + 1..rows.len()).filter(|&row| !rows.is_blank(row)).take(20);
    let all_have = |count: usize| below().all(|row| rows.cell_count(row) == count);
    let counts_up = below().zip(1_u32..).all(|(row, n)| rows.cell(row, 0).parse() == Ok(n));
    if rows.separator == Some(b' ') && titles[0] == "#" && all_have(titles.len() - 1) {
        titles.remove(0);
    } else if below().count() > 1 && counts_up && all_have(titles.len() + 1) {
        // R writes row numbers with no title above them.
        titles.insert(0, String::new());
    } else if let Some(above) = row.checked_sub(1).filter(|_| !titled_pairs(&titles).is_empty()) {
        add_upper_titles(&mut titles, rows, above);
    }
    titles
}

/// Completes a header of two rows: a title stands `above` an empty cell, or is merged over several.
fn add_upper_titles(titles: &mut Vec<String>, rows: &SourceRows, above: usize) {
    let filled = rows.filled(above);
    let next_to = rows.number(above).checked_add(1) == Some(rows.number(above + 1));
    let is_header =
        filled.clone().count() > 1 && filled.clone().all(|cell| cell.contains(char::is_alphabetic));
    let mut spans = rows
        .markup
        .merges
        .iter()
        .filter(|merge| *merge.rows.end() == rows.number(above))
        .peekable();
    let aligned = rows.separator.is_none() || rows.cell_count(above) == titles.len();
    if !next_to || !aligned || !(is_header || spans.peek().is_some()) {
        return;
    }
    titles.resize(titles.len().max(rows.width), String::new());
    // A cell that is merged from the first column on is the heading of the whole table.
    for merge in spans.filter(|merge| *merge.columns.start() > 0) {
        let upper = rows.cell(above, *merge.columns.start());
        let below = titles
            .iter_mut()
            .take(merge.columns.end().saturating_add(1))
            .skip(*merge.columns.start());
        let is_axis = |title: &str| {
            [words::LONGITUDE, words::LATITUDE, words::X, words::Y]
                .iter()
                .any(|list| Title::new(title).has(list))
        };
        below
            .filter(|title| !title.is_empty() && !is_axis(title))
            .for_each(|title| *title = format!("{upper} {title}"));
    }
    for (column, title) in
        titles.iter_mut().enumerate().filter(|(_, title)| is_header && title.is_empty())
    {
        *title = rows.cell(above, column).to_owned();
    }
}

/// The last row with titles of coordinates that comes before any coordinates.
fn by_titles(rows: &SourceRows, top: &[usize], reading: &Reading) -> Option<Layout> {
    let mut found: Option<Layout> = None;
    for &row in top {
        let held = |columns: &[usize]| -> usize {
            columns.iter().map(|&column| coordinates_in(rows.cell(row, column))).sum()
        };
        match found.as_ref().map(|layout| &layout.columns) {
            Some(Ok(columns)) if held(&columns.used()) > 0 => break,
            Some(Err(_)) if is_data(rows, row) => break,
            _ => {}
        }
        // A title may be a year, but no other kind of number.
        if rows.written(row).any(|cell| cell.parse::<u32>().is_err() && coordinates_in(cell) > 0) {
            continue;
        }
        let header = titles(rows, row);
        let columns = match Columns::flagged(&header, reading) {
            Ok(None) => Columns::titled(&header).transpose(),
            Ok(Some(columns)) if names_a_title(reading) => Some(Ok(columns)),
            _ => None,
        };
        if let Some(columns) = columns {
            let columns = columns.map(|columns| with_minutes(columns, &header, rows, row + 1));
            found = Some(Layout { header: Some(row), body: row + 1, columns });
        }
    }
    found
}

/// A header with titles of postal codes or towns, unless the `other` layout has coordinates.
fn by_address(
    rows: &SourceRows,
    top: &[usize],
    reading: &Reading,
    other: Option<&Layout>,
) -> Option<Layout> {
    let filled = |row| rows.filled(row).count();
    let row = top.iter().copied().find(|&row| 2 * filled(row) > rows.width)?;
    let row = lower_header(rows, row);
    let is_year = |cell: &str| cell.parse().is_ok_and(|year: u32| (1990..2100).contains(&year));
    let is_header = rows.written(row).all(|cell| is_year(cell) || cell.parse::<f64>().is_err());
    let header = if is_header { titles(rows, row) } else { vec![String::new(); rows.width] };
    let found = AddressColumns::find(&numbered(header), reading, columns::find).transpose()?;
    // Codes such as `111 22` look like pairs, and `East Lansing, North Dakota` like a header.
    let has_coordinates = |other: &Layout| {
        let below = || top.iter().filter(|&&row| row >= other.body);
        let holds = |column: usize| match other.header {
            _ if found.as_ref().is_ok_and(|it| it.postal == Some(column)) => false,
            Some(own) if own > row => {
                below().any(|&row| coordinates_in(rows.cell(row, column)) > 0)
            }
            _ => (other.body..rows.len()).any(|row| !words::is_missing(rows.cell(row, column))),
        };
        other.columns.as_ref().map_or(true, |columns| columns.used().into_iter().any(holds))
    };
    let yields = reading.names_coordinates() || other.is_some_and(has_coordinates);
    (reading.names_places() || !yields).then(|| Layout {
        header: is_header.then_some(row),
        body: row + usize::from(is_header),
        columns: found.map(Columns::Address),
    })
}

fn names_a_title(reading: &Reading) -> bool {
    let names = [&reading.lon, &reading.lat, &reading.x, &reading.y, &reading.wkt];
    names.into_iter().flatten().any(|name| name.parse::<u32>().is_err())
}

pub(crate) fn is_data(rows: &SourceRows, row: usize) -> bool {
    rows.written(row).map(coordinates_in).sum::<usize>() >= 2
}

/// Extends each coordinate over the columns of minutes, seconds and hemisphere that follow it.
fn with_minutes(columns: Columns, header: &[String], rows: &SourceRows, body: usize) -> Columns {
    let Columns::Two(mut ranges, Order::LonLat) = columns else { return columns };
    let cells = |column| rows.column(column).skip(body).filter(|cell| !cell.is_empty()).take(50);
    let lists = [words::LONGITUDE, words::LATITUDE];
    for (axis, range) in ranges.iter_mut().enumerate() {
        while let Some(title) = header.get(range.end).map(|text| Title::new(text)) {
            let only = |list| title.others(lists[axis]).iter().all(|&w| Title::new(w).has(list));
            let minutes = title.has(words::MINUTES)
                && only(words::MINUTES)
                && cells(range.end - 1).all(|cell| cell.parse::<i32>().is_ok())
                && cells(range.end).all(|cell| coordinates_in(cell) == 1);
            let side = |cell| angle::hemisphere(cell).is_some_and(|side| side.0 == axis);
            let letters = only(words::HEMISPHERE) && cells(range.end).all(side);
            if !(minutes || letters) || cells(range.end).next().is_none() {
                break;
            }
            range.end += 1;
        }
    }
    Columns::Two(ranges, Order::LonLat)
}

/// The first row that holds coordinates, under the row above if that could be a header.
fn by_contents(rows: &SourceRows, top: &[usize], reading: &Reading) -> Result<Layout> {
    let filled = |row| rows.filled(row).count();
    let whole_pair = |row| rows.written(row).any(|cell| angle::parse_pair(cell).is_some());
    let starts = |&row: &usize| is_data(rows, row) || whole_pair(row);
    let Some(first) = top.iter().position(starts) else {
        let widest = top.iter().copied().rev().max_by_key(|&row| filled(row)).unwrap_or(0);
        let header = numbered(titles(rows, widest));
        return Err(Columns::flagged(&header, reading).err().unwrap_or(no_coordinates(&header)));
    };
    let could_head = |&row: &usize| {
        2 * filled(row) > filled(top[first]) && rows.written(row).all(|c| coordinates_in(c) == 0)
    };
    let header_row = top[..first].iter().copied().rfind(could_head);
    let mut header = header_row.map_or(Vec::new(), |row| titles(rows, row));
    header.resize(rows.width, String::new());
    let header = numbered(header);
    let sample = &top[first..];
    let columns = match Columns::flagged(&header, reading)? {
        Some(columns) => Ok(columns),
        None => match (in_one_cell(rows, sample, &header).transpose(), header_row) {
            (Some(columns), _) => columns,
            (None, None) => Ok(untitled(rows, sample).ok_or_else(|| no_coordinates(&header))?),
            (None, Some(_)) => return Err(no_coordinates(&header)),
        },
    };
    let body = header_row.map_or(top[first], |row| row + 1);
    let columns = columns.map(|columns| with_minutes(columns, &header, rows, body));
    Ok(Layout { header: header_row, body, columns })
}

fn no_coordinates(header: &[String]) -> InputError {
    if let Some(title) = header.iter().find(|title| Title::new(title).has(words::ADDRESS)) {
        return InputError::new(format!(
            "has street addresses in {}, but no coordinates; addresses are not looked up, so add \
             columns of longitude and latitude, or one of postal codes or towns",
            quoted(title)
        ));
    }
    InputError::new(format!(
        "has no coordinates that can be recognised among {}; name their columns with --lon and \
         --lat, or --x and --y, or a column of places with --postal, --town or --address (or the keys \
         of the same names)",
        listed(header.iter().map(String::as_str))
    ))
}

/// Whether `test` holds for most of the cells in `column` that are not empty.
fn mostly(rows: &SourceRows, sample: &[usize], column: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = sample.iter().map(|&row| rows.cell(row, column)).filter(|cell| !cell.is_empty());
    2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
}

/// The one column of WKT or of pairs.
fn in_one_cell(rows: &SourceRows, sample: &[usize], header: &[String]) -> Result<Option<Columns>> {
    let kind = |column: usize| {
        let order = order_in(&Title::new(&header[column]));
        let pair = |cell: &str| match order {
            Order::Unknown => angle::is_pair(cell),
            _ => angle::parse_pair(cell).is_some(),
        };
        let wkt = mostly(rows, sample, column, wkt::is_wkt).then_some(Columns::Wkt(column));
        wkt.or_else(|| mostly(rows, sample, column, pair).then_some(Columns::Pair(column, order)))
    };
    let mut found: Vec<Columns> = (0..header.len()).filter_map(kind).collect();
    if found.len() > 1 {
        return Err(InputError::new(format!(
            "has several columns of places ({}); choose with --wkt, or for pairs with --lat or \
             --lon, whichever comes first in them",
            listed(found.iter().map(|columns| header[columns.used()[0]].as_str()))
        )));
    }
    Ok(found.pop())
}

/// With no header: the first two numbers that stand together, with fractions if any have them.
fn untitled(rows: &SourceRows, sample: &[usize]) -> Option<Columns> {
    let numeric = |&column: &usize| mostly(rows, sample, column, |cell| coordinates_in(cell) == 1);
    let mut numeric: Vec<usize> = (0..rows.width).filter(numeric).collect();
    if numeric.len() > 2 && rows.counts_up(sample.iter().copied(), numeric[0]) {
        numeric.remove(0);
    }
    let fine = |&column: &usize| {
        let whole = |cell: &str| cell.is_empty() || cell.parse::<i64>().is_ok();
        sample.iter().any(|&row| !whole(rows.cell(row, column)))
    };
    let mut pairs = numeric.windows(2);
    let pair = pairs.clone().find(|pair| pair.iter().all(fine)).or(pairs.next())?;
    Some(Columns::two([pair[0], pair[1]], Order::Unknown))
}
