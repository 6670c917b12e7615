//! `--join`: adds the columns of a second table to each row, by a key that both have.

use std::collections::HashMap;

use super::{columns, filter};
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::format::Features;
use crate::read::markup::{Joined, Markup};
use crate::read::notes::{Notes, counted};
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

/// The table that `--join` names.
pub(crate) struct Second {
    pub name: String,
    /// The file that holds it, with its sheet.
    pub file: String,
    pub rows: SourceRows,
    /// The rest of its features, if it has any.
    pub features: Option<Features>,
}

/// A column of the first table, and its counterpart in the second.
type Link = (usize, usize);

/// A table under `--where`.
struct Side<'a> {
    rows: &'a SourceRows,
    kept: Vec<bool>,
}

impl Side<'_> {
    /// The rows that count, with their keys. A row with an empty key has no partner.
    fn keys(&self, columns: Vec<usize>) -> impl Iterator<Item = (usize, String)> {
        (0..self.rows.len()).filter(|&row| self.kept[row]).filter_map(move |row| {
            let cells: Vec<&str> =
                columns.iter().map(|&column| self.rows.cell(row, column)).collect();
            cells.iter().any(|cell| !cell.is_empty()).then(|| (row, cells.join(", ")))
        })
    }
}

/// The joined table, and the row of `other` that each of its rows was given.
pub(crate) fn join(
    rows: &SourceRows,
    other: &Second,
    reading: &Reading,
    notes: &mut Notes,
) -> Result<(SourceRows, Vec<Option<usize>>)> {
    let side = |rows| {
        // The joined table is filtered again, and the user is told of it then.
        let kept = filter::matching(rows, reading, true, &mut Notes::default());
        kept.map(|kept| Side { rows, kept })
    };
    let (first, second) = (side(rows)?, side(&other.rows)?);
    let (links, partners) = best_pairing(&first, &second, &other.name, reading)?;
    let titles = listed(links.iter().map(|link| rows.header[link.0].as_str()));
    let paired = partners.iter().flatten().count();
    if paired == 0 {
        return Err(InputError::new(format!(
            "has no value of {titles} that {} has too; name the key with --join-on (key `join_on`)",
            other.name
        )));
    }
    notes.say(format!("joined {} to {} by {titles}", counted(paired, rows.noun), other.name));
    report_unpaired(&first, &second, &other.name, &partners, notes);

    let pairs = || partners.iter().enumerate().filter_map(|(row, to)| Some((row, (*to)?)));
    let repeats = |&column: &usize| {
        let same =
            |own| pairs().all(|(row, to)| rows.cell(row, own) == other.rows.cell(to, column));
        links.iter().any(|link| link.1 == column)
            || shared(rows, &other.rows).any(|link| link.1 == column && same(link.0))
    };
    let added: Vec<usize> = (0..other.rows.header.len()).filter(|c| !repeats(c)).collect();
    let mut joined = SourceRows::new(rows.noun, 2 * rows.bytes());
    joined.header = rows.header.clone();
    joined.header.extend(added.iter().map(|&column| other.rows.header[column].clone()));
    for (row, partner) in partners.iter().enumerate() {
        let more = added.iter().map(|&column| partner.map_or("", |to| other.rows.cell(to, column)));
        joined.push(rows.number(row), rows.cells(row).chain(more))?;
    }
    let own = (0..rows.header.len()).map(|column| rows.stores_fractions(column));
    joined.fractions = own.chain(added.iter().map(|&c| other.rows.stores_fractions(c))).collect();
    let mut users = HashMap::new();
    let repeated = pairs().find_map(|(row, to)| Some([users.insert(to, row)?, row])).map(|both| {
        InputError::new(format!(
            "has a repeated key {titles} in {}, so the demand in {} would count twice; keep one \
             row for each key, for example with --where",
            rows.places(&both),
            other.name
        ))
    });
    let (first_column, separator) = (rows.header.len(), other.rows.separator);
    joined.separator = rows.separator;
    let numbers = pairs().map(|(row, to)| [rows.number(row), other.rows.number(to)]).collect();
    let (file, noun) = (other.file.clone(), other.rows.noun);
    *joined.markup = Markup {
        joined: Some(Joined { first_column, file, partners: numbers, noun, separator, repeated }),
        ..(*rows.markup).clone()
    };
    links.iter().for_each(|link| notes.used(link.0));
    Ok((joined, partners))
}

/// The columns that have the same title in both tables.
fn shared<'a>(first: &'a SourceRows, second: &SourceRows) -> impl Iterator<Item = Link> + 'a {
    let theirs: Vec<Title> = second.header.iter().map(|text| Title::new(text)).collect();
    (0..first.header.len()).filter(|&column| !first.is_untitled(column)).filter_map(move |column| {
        let title = Title::new(&first.header[column]);
        Some((column, theirs.iter().position(|other| *other == title && !title.is_empty())?))
    })
}

type Pairing = (Vec<Link>, Vec<Option<usize>>);

/// Of the shared columns, the one that pairs the most rows, or else all of them together.
fn best_pairing(first: &Side, second: &Side, name: &str, reading: &Reading) -> Result<Pairing> {
    let pair = |links: Vec<Link>| partners(first, second, &links, name).map(|found| (links, found));
    if let Some(key) = &reading.join_on {
        let (own, theirs) = key.split_once('=').unwrap_or((key, key));
        let own = columns::find(&first.rows.header, "join-on", own)?;
        let theirs = columns::find(&second.rows.header, "join-on", theirs);
        return pair(vec![(own, theirs.map_err(|error| error.in_file(name))?)]);
    }
    let is_amount = |link: &Link| {
        let title = Title::new(&first.rows.header[link.0]);
        title.has(words::DEMAND) && !title.has(words::LABEL)
    };
    // More shared columns than this are data, not keys, and each would cost a pass.
    let mut links: Vec<Link> =
        shared(first.rows, second.rows).filter(|l| !is_amount(l)).take(16).collect();
    let is_row_number =
        |link: &Link| Title::new(&first.rows.header[link.0]).has("fid objectid unnamed");
    if !links.iter().all(is_row_number) {
        links.retain(|link| !is_row_number(link));
    }
    if links.is_empty() {
        return Err(InputError::new(format!(
            "shares no column with {name}, which has {}; name the key of each with --join-on \
             'COLUMN=COLUMN' (key `join_on`)",
            listed(second.rows.header.iter().map(String::as_str))
        )));
    }
    let count = |pairing: &Pairing| pairing.1.iter().flatten().count();
    let singles: Vec<Pairing> = links.iter().filter_map(|&link| pair(vec![link]).ok()).collect();
    let Some(best) = singles.iter().rev().max_by_key(|pairing| count(pairing)) else {
        return pair(links);
    };
    let differs = |rival: &&Pairing| {
        rival.1.iter().zip(&best.1).any(|(a, b)| a.zip(*b).is_some_and(|(a, b)| a != b))
    };
    match singles.iter().find(differs) {
        None => Ok(best.clone()),
        Some(rival) => Err(InputError::new(format!(
            "pairs its rows with {name} in one way by {} and in another by {}; choose with \
             --join-on (key `join_on`)",
            first.rows.title(best.0[0].0),
            first.rows.title(rival.0[0].0)
        ))),
    }
}

/// Keys match as written, or failing that without case, leading zeros and a decimal zero.
fn partners(first: &Side, second: &Side, links: &[Link], name: &str) -> Result<Vec<Option<usize>>> {
    let loosely = |key: &str| key.trim_start_matches('0').trim_end_matches(".0").to_lowercase();
    let (mut exact, mut loose) = (HashMap::new(), HashMap::new());
    for (row, key) in second.keys(links.iter().map(|link| link.1).collect()) {
        loose.entry(loosely(&key)).and_modify(|only| *only = None).or_insert(Some(row));
        if let Some(earlier) = exact.insert(key.clone(), row) {
            return Err(repeated(second.rows, &key, [earlier, row]).in_file(name));
        }
    }
    let mut partners = vec![None; first.rows.len()];
    for (row, key) in first.keys(links.iter().map(|link| link.0).collect()) {
        partners[row] = exact.get(&key).copied().or_else(|| *loose.get(&loosely(&key))?);
    }
    Ok(partners)
}

fn repeated(rows: &SourceRows, key: &str, both: [usize; 2]) -> InputError {
    InputError::new(format!(
        "has the repeated key {} in {}, so --join cannot choose a partner; add such rows up, keep \
         one of them with --where, or name another key with --join-on",
        quoted(key),
        rows.places(&both)
    ))
}

fn report_unpaired(
    first: &Side,
    second: &Side,
    name: &str,
    partners: &[Option<usize>],
    notes: &mut Notes,
) {
    let mut used = vec![false; second.rows.len()];
    partners.iter().flatten().for_each(|&row| used[row] = true);
    let alone = |side: &Side, paired: &dyn Fn(usize) -> bool| {
        let counts = |&row: &usize| side.kept[row] && !side.rows.is_blank(row) && !paired(row);
        let rows: Vec<usize> = (0..side.rows.len()).filter(counts).collect();
        (!rows.is_empty()).then(|| (counted(rows.len(), side.rows.noun), side.rows.places(&rows)))
    };
    if let Some((count, places)) = alone(first, &|row| partners[row].is_some()) {
        notes.warn(format!("{count} found no partner in {name}: {places}"));
    }
    if let Some((count, places)) = alone(second, &|row| used[row]) {
        notes.warn(format!("left out {count} of {name} that found no partner here: {places}"));
    }
}
