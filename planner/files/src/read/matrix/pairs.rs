//! Reads the values of a matrix into a row for each customer.

use catchment_study::problem::{MAX_VALUE, Matrix, MatrixRow, Names};
use catchment_study::wording::some_of;

use super::labels::{Lookup, Named};
use super::layout::{Layout, is_absent, unit_in};
use super::sides::{self, Sides};
use crate::read::cell::number::parse;
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::options::Decimal;
use crate::read::request::Request;
use crate::read::rows::SourceRows;
use crate::read::source::Source;
use crate::read::table::numbers::{evidence, looks_grouped};
use crate::read::table::open;

/// What a matrix is read for.
pub(crate) struct Wanted<'w> {
    /// Without a table of customers, they are those that the matrix names.
    pub customers: Option<Named<'w>>,
    /// The existing terminals, and the candidates.
    pub sites: [Named<'w>; 2],
    pub column: Option<&'w str>,
    pub by_time: bool,
    /// The decimal mark of `--decimal`, for a matrix whose own cells leave it open.
    pub decimal: Option<Decimal>,
}

/// A matrix with a row for each customer, and where the sites are in it.
pub(crate) struct Matched {
    pub matrix: Matrix,
    /// Each customer's label.
    pub customers: Names,
    /// The index in the matrix of each existing terminal, and of each candidate.
    pub sites: [Vec<Option<u32>>; 2],
    /// For each site of the matrix, the customer at the same place, if there is one.
    pub at_customer: Vec<Option<usize>>,
}

pub(crate) fn read(
    source: Source,
    request: &Request,
    wanted: &Wanted<'_>,
    notes: &mut Notes,
) -> Result<Matched> {
    notes.file = source.name.clone();
    let start = notes.understood.len();
    let matched = open::cells(source, request, notes).and_then(|mut rows| {
        let layout = Layout::find(&mut rows, wanted.column, wanted.by_time, notes)?;
        matched(&rows, &layout, request.reading.decimal, wanted, notes)
    });
    let matched = matched.map_err(|error| error.in_file(&notes.file))?;
    notes.summarise(start);
    Ok(matched)
}

fn matched(
    rows: &SourceRows,
    layout: &Layout,
    decimal: Option<Decimal>,
    wanted: &Wanted<'_>,
    notes: &mut Notes,
) -> Result<Matched> {
    let sides = sides::choose(layout, wanted.customers, &wanted.sites)
        .ok_or_else(|| Fault::Invalid.because("has no labels"))?;
    let of_customers: Vec<u32> = match wanted.customers.zip(sides.of_customers.as_ref()) {
        Some((customers, lookup)) => every_customer(customers, lookup, &sides, notes)?,
        None => (0..sides.customers.labels.len() as u32).collect(),
    };
    let mark = match decimal {
        Some(mark) => mark,
        None => decimal_mark(rows, layout.values(), wanted.decimal, notes),
    };
    let mut by_label = values(rows, layout, &sides, mark)?;
    describe(rows, layout, &sides, &by_label, notes);
    let mut last_use = vec![None; by_label.len()];
    (0..)
        .zip(&of_customers)
        .for_each(|(customer, &label)| last_use[label as usize] = Some(customer));
    let at_customer = (0..sides.sites.labels.len() as u32).map(|site| {
        let label = sides.customers.labels.find(sides.sites.labels.name(site))? as usize;
        // Sites and customers that are both numbered from 1 are not the same places.
        let own = by_label[label].get(site);
        let is_nearest = by_label[label].values.iter().all(|&value| value >= own);
        last_use[label].filter(|_| is_nearest || own.is_infinite())
    });
    let at_customer: Vec<Option<usize>> = at_customer.collect();
    let row = |(customer, &label): (usize, &u32)| match &mut by_label[label as usize] {
        row if last_use[label as usize] == Some(customer) => std::mem::take(row),
        row => row.clone(),
    };
    let unit = match layout {
        Layout::Long { values, .. } => unit_in(&rows.header[*values]).map(str::to_owned),
        Layout::Wide { .. } => None,
    };
    let (rows, sites) =
        (of_customers.iter().enumerate().map(row).collect(), sides.sites.labels.names.clone());
    let ([existing, candidates], labels) = (wanted.sites, &sides.sites.labels);
    let look_up = |list: Named<'_>, before: usize| match layout {
        Layout::Wide { labelled: false, .. } if list.count == sites.len() => {
            sides::in_order(list.count, sides.sites).found
        }
        _ => {
            labels
                .or_by_number(labels.look_up(list), before, existing.count + candidates.count)
                .found
        }
    };
    Ok(Matched {
        sites: [look_up(existing, 0), look_up(candidates, existing.count)],
        matrix: Matrix { unit, sites, rows },
        customers: of_customers.iter().map(|&label| sides.customers.labels.name(label)).collect(),
        at_customer,
    })
}

/// The label of each customer, or a refusal that names those without one.
fn every_customer(
    customers: Named<'_>,
    lookup: &Lookup,
    sides: &Sides<'_>,
    notes: &mut Notes,
) -> Result<Vec<u32>> {
    let (labels, column) = (&sides.customers.labels, lookup.column.zip(customers.rows));
    let lacking: Vec<usize> =
        (0..customers.count).filter(|&it| lookup.found[it].is_none()).collect();
    let name = |&customer: &usize| {
        let label =
            column.map(|(column, rows)| rows.cell(customer, column)).filter(|it| !it.is_empty());
        let name = label.or(customers.names.get(customer)).map(quoted);
        name.or(customers.rows.map(|rows| rows.place(customer)))
            .unwrap_or(format!("number {}", customer + 1))
    };
    if !lacking.is_empty() {
        let names = some_of(lacking.iter().map(name), lacking.len());
        let examples = listed((0..labels.len().min(3) as u32).map(|label| labels.name(label)));
        return Err(Fault::Invalid.because(format!(
            "lacks {} of {}: {names}; its labels, such as {examples}, must stand in a column of the \
             customers, so add the missing ones or leave those customers out with --where",
            lacking.len(),
            counted(customers.count, "customer"),
        )));
    }
    let found: Vec<u32> = lookup.found.iter().flatten().copied().collect();
    let mut used = vec![false; labels.len()];
    found.iter().for_each(|&label| used[label as usize] = true);
    let unused: Vec<u32> =
        (0..labels.len() as u32).filter(|&label| !used[label as usize]).collect();
    if let Some((column, rows)) = column {
        notes.say(format!("its customers are matched with their {}", rows.title(column)));
    }
    if lookup.by_number {
        notes.say("no column of the customers has its labels, so they are taken as row numbers");
    }
    if !unused.is_empty() {
        let names = some_of(unused.iter().map(|&it| quoted(labels.name(it))), unused.len());
        let message = format!("not among the customers, and so without demand: {names}");
        let is_long = sides.customers.column.is_some() && sides.sites.column.is_some();
        let pairs = sides.customers.indexes.iter().filter(|&&label| !used[label as usize]).count();
        if is_long && 2 * pairs < unused.len() * sides.sites.labels.len() {
            notes.warn(message + "; they have few pairs, so check their spelling");
        } else {
            notes.say(message);
        }
    }
    Ok(found)
}

/// A row for each label on the customers' side.
fn values(
    rows: &SourceRows,
    layout: &Layout,
    sides: &Sides<'_>,
    mark: Decimal,
) -> Result<Vec<MatrixRow>> {
    let columns = layout.values();
    let turned = match layout {
        Layout::Long { .. } => None,
        Layout::Wide { across, .. } => Some(std::ptr::eq(across, sides.sites)),
    };
    let mut found = vec![MatrixRow::default(); sides.customers.labels.len()];
    for row in 0..rows.len() {
        for (index, &column) in columns.iter().enumerate() {
            let [site, customer] = match turned {
                None => [row, row],
                Some(false) => [row, index],
                Some(true) => [index, row],
            };
            let cell = rows.cell(row, column);
            let complaint = match parse(cell, mark) {
                Some(value) if (0.0..=MAX_VALUE).contains(&value) => {
                    let pairs = &mut found[sides.customers.indexes[customer] as usize];
                    pairs.sites.push(sides.sites.indexes[site]);
                    pairs.values.push(value + 0.0);
                    continue;
                }
                None if is_absent(cell) => continue,
                None => {
                    "is not a number; correct it, or name the decimal mark with the key `decimal`"
                }
                Some(_) => {
                    "is out of range; give 0 or more, or leave it empty if it cannot be served"
                }
            };
            return Err(rows.bad_cell(row, column, complaint));
        }
    }
    for (customer, pairs) in (0..).zip(&mut found) {
        sort(pairs, sides.sites.labels.len()).map_err(|site| {
            let [site, customer] = [sides.sites.labels.name(site), sides.customers.labels.name(customer)];
            Fault::Ambiguous.because(format!(
                "has two different values from {} to {}; keep one, or give each place its own label",
                quoted(site),
                quoted(customer)
            ))
        })?;
    }
    Ok(found)
}

/// The mark under which some cell alone is a number, or else the one that was `told`. Where every
/// marked cell is like `1.200`, it is guessed, with a warning unless the file is plain CSV.
fn decimal_mark(
    rows: &SourceRows,
    columns: &[usize],
    told: Option<Decimal>,
    notes: &mut Notes,
) -> Decimal {
    let cells = (0..rows.len()).flat_map(|row| columns.iter().map(move |&it| rows.cell(row, it)));
    let mut marked = cells.clone().filter(|cell| cell.contains(['.', ',']));
    let is_stored = columns.iter().any(|&column| rows.stores_fractions(column));
    let known = marked.clone().find_map(evidence).or(is_stored.then_some(Decimal::Point)).or(told);
    let (None, Some(cell)) = (known, marked.next()) else {
        return known.unwrap_or(Decimal::Point);
    };
    let (as_decimal, as_group) = match cell.contains('.') {
        true => (Decimal::Point, Decimal::Comma),
        false => (Decimal::Comma, Decimal::Point),
    };
    let mark = match rows.separator {
        Some(b',') => return Decimal::Point,
        Some(b';') if looks_grouped(cells.clone()) => as_group,
        Some(b';') => as_decimal,
        _ if as_decimal == Decimal::Point && !looks_grouped(cells) => return Decimal::Point,
        _ => Decimal::Point,
    };
    notes.warn(format!(
        "{} is read as {}; name the decimal mark with --decimal (key `decimal`)",
        quoted(cell),
        parse(cell, mark).unwrap_or_default()
    ));
    mark
}

/// Sorts `pairs` by site. It fails with a site that has two different values.
fn sort(pairs: &mut MatrixRow, sites: usize) -> std::result::Result<(), u32> {
    if !pairs.sites.is_sorted_by(|a, b| a < b) {
        let mut sorted: Vec<(u32, f64)> = pairs.pairs().collect();
        sorted.sort_by_key(|&(site, _)| site);
        sorted.dedup();
        if let Some(twice) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(twice[0].0);
        }
        (pairs.sites, pairs.values) = sorted.into_iter().unzip();
    }
    if pairs.sites.len() == sites {
        pairs.sites = Vec::new();
    }
    pairs.values.shrink_to_fit();
    Ok(())
}

fn describe(
    rows: &SourceRows,
    layout: &Layout,
    sides: &Sides<'_>,
    found: &[MatrixRow],
    notes: &mut Notes,
) {
    let (sites, customers) = (&sides.sites.labels, &sides.customers.labels);
    let (site_count, customer_count) =
        (counted(sites.len(), "site"), counted(customers.len(), "customer"));
    let title = |column: Option<usize>| column.map(|it| rows.title(it)).unwrap_or_default();
    notes.found(match layout {
        Layout::Long { values, .. } => format!(
            "{} from {site_count} in {} to {customer_count} in {}",
            rows.title(*values),
            title(sides.sites.column),
            title(sides.customers.column)
        ),
        Layout::Wide { across, .. } if std::ptr::eq(across, sides.sites) => {
            format!("a column for each of {site_count}, and a row for each of {customer_count}")
        }
        Layout::Wide { .. } => {
            format!("a row for each of {site_count}, and a column for each of {customer_count}")
        }
    });
    if let Layout::Wide { labelled: false, .. } = layout {
        notes.found("no labels, so places are matched by their order");
    }
    let (all, given) =
        (sites.len() * customers.len(), found.iter().map(|it| it.values.len()).sum());
    if all == given {
        return;
    }
    notes.found(format!("{} missing, which cannot be served", counted(all - given, "pair")));
    if let Some(both) = sites.alike().or_else(|| customers.alike()) {
        let both = both.map(quoted).join(" and ");
        notes.warn(format!("{both} are read as two places; if they are one, write them alike"));
    }
    let own = |site: u32| customers.find(sites.name(site)).map(|it| found[it as usize].get(site));
    let shared: Vec<f64> = (0..sites.len() as u32).filter_map(own).collect();
    if shared.len() + 1 >= sites.len().max(3) && shared.iter().all(|value| value.is_infinite()) {
        notes.warn("has no value from a place to itself, so none can serve itself; add them, as 0");
    }
    let count = sites.len().max(customers.len());
    let is_triangle = [count * (count + 1) / 2, count * (count + 1) / 2 - count].contains(&given);
    if shared.len() + 1 >= count.max(3) && is_triangle {
        notes.warn(
            "seems to give each pair in one direction only; the other cannot be served, so add it",
        );
    }
}
