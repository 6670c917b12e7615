//! Matches the labels of a matrix with the places, and gives each customer and each depot its row.

use std::collections::HashSet;

use catchment_study::problem::{Matrix, MatrixRow, Names};
use catchment_study::wording::some_of;

use super::labels::{Labels, Lookup, Named};
use super::layout::{Choice, Layout};
use super::sides::{self, Sides};
use super::values::{self, Pairs};
use super::{measure, sense};
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::options::{Decimal, Reading};
use crate::read::rows::SourceRows;
use crate::read::source::Source;
use crate::read::table::{is_numeric, open, unused};

/// What a matrix is read for.
pub(crate) struct Wanted<'w> {
    /// Without a table of customers, they are those that the matrix names.
    pub customers: Option<Named<'w>>,
    /// The existing terminals, and the candidates.
    pub sites: [Named<'w>; 2],
    /// The depots, if the way from them has a price.
    pub depots: Option<Named<'w>>,
    pub choice: Choice<'w>,
    /// The decimal mark of `--decimal`, for a matrix whose own cells leave it open.
    pub decimal: Option<Decimal>,
    /// The ways from customers are wanted too.
    pub is_for_routes: bool,
}

/// A matrix with a row for each customer, and where the sites are in it.
pub(crate) struct Matched {
    pub matrix: Matrix,
    /// Each customer's label.
    pub customers: Names,
    /// Where the existing terminals and the candidates are in the matrix. Without a table of
    /// candidates, these are all of its sites.
    pub sites: [Lookup; 2],
    /// For each site of the matrix, the customer at the same place, if there is one.
    pub at_customer: Vec<Option<usize>>,
}

pub(crate) fn read(
    source: Source,
    reading: &Reading,
    wanted: &Wanted<'_>,
    notes: &mut Notes,
) -> Result<Matched> {
    let start = notes.understood.len();
    let matched = open::cells(source, reading, notes).and_then(|mut rows| {
        let layout = Layout::find(&mut rows, wanted.choice, wanted.customers, notes)?;
        let sides = sides::choose(&layout, wanted.customers, wanted.sites)
            .ok_or_else(|| InputError::new("has no labels"))?;
        let customers = wanted.customers.map(|it| every_customer(it, &sides, notes)).transpose()?;
        let mark = reading
            .decimal
            .unwrap_or_else(|| values::decimal_mark(&rows, layout.values(), wanted.decimal, notes));
        let (mut pairs, is_clock) = values::read(&rows, &layout, &sides, mark, notes)?;
        sense::check(&mut pairs, notes);
        describe(&rows, &layout, &sides, &pairs, notes);
        let stated = match layout {
            _ if is_clock => Some("min"),
            Layout::Long { values, .. } => measure::unit_in(&rows.header[values]),
            Layout::Wide { .. } => {
                let corner = rows
                    .header
                    .first()
                    .filter(|_| sides.sites.column.or(sides.customers.column).is_some());
                corner.filter(|it| measure::is_measure(it)).and_then(|it| measure::unit_in(it))
            }
        };
        let unit = convert(&mut pairs, stated, wanted.choice, notes);
        let sites = sides::look_up_sites(&layout, sides.sites, wanted.sites);
        let mut matched = matched(pairs, customers, sites, wanted, notes);
        let title =
            if let Layout::Long { values, .. } = layout { &rows.header[values][..] } else { "" };
        matched.matrix.is_money =
            unit.as_deref().map_or(measure::is_money(title), measure::is_money);
        matched.matrix.unit = unit;
        Ok(matched)
    });
    let matched = matched.map_err(|error| error.in_file(&notes.file))?;
    notes.summarise(start);
    Ok(matched)
}

/// Puts values in the `stated` unit into the one that is wanted, and returns their unit.
fn convert(
    pairs: &mut Pairs<'_>,
    stated: Option<&str>,
    choice: Choice<'_>,
    notes: &mut Notes,
) -> Option<String> {
    let (unit, factor) = measure::settle_unit(stated, choice.unit, choice.by_time);
    if let Some((from, to)) = stated.zip(unit.as_ref()).filter(|_| factor != 1.0) {
        notes.found(format!("converted from {from} to {to}"));
        pairs.rows.iter_mut().flat_map(|row| &mut row.values).for_each(|value| *value *= factor);
    }
    unit
}

/// `customers` is the label of each, if there is a table of them.
fn matched(
    mut pairs: Pairs<'_>,
    customers: Option<Vec<u32>>,
    mut sites: [Lookup; 2],
    wanted: &Wanted<'_>,
    notes: &mut Notes,
) -> Matched {
    let [from_depots, to_depots] = [pairs.sites, pairs.customers]
        .map(|labels| wanted.depots.map_or(Vec::new(), |depots| depot_labels(labels, depots)));
    let is_depot = |site: u32| from_depots.contains(&Some(site));
    let customers = customers.unwrap_or_else(|| {
        // The far ends of the depots' rows are sites.
        let is_site =
            |row: &MatrixRow| !row.values.is_empty() && row.pairs().all(|it| is_depot(it.0));
        (0..).zip(&pairs.rows).filter(|(_, row)| !is_site(row)).map(|it| it.0).collect()
    });
    let as_site = |&label: &u32| pairs.sites.find(pairs.customers.name(label));
    let stops: Vec<u32> =
        customers.iter().filter(|_| wanted.is_for_routes).filter_map(as_site).collect();
    if wanted.sites[1].count == 0 {
        let delivers = |site: u32| customers.iter().any(|&it| pairs.get(site, it).is_finite());
        let all = (0..pairs.sites.len() as u32).filter(|&site| !is_depot(site) || delivers(site));
        // Of a table of every pair, the sites are the places that are no stops, if there are any.
        let is_stop: HashSet<u32> = stops.iter().copied().collect();
        let all = all.filter(|site| is_stop.len() == pairs.sites.len() || !is_stop.contains(site));
        sites[1].found = all.map(Some).collect();
    }
    let mut returns =
        vec![MatrixRow::default(); if wanted.is_for_routes { pairs.sites.len() } else { 0 }];
    for &site in sites.iter().flat_map(|it| &it.found).flatten().filter(|_| wanted.is_for_routes) {
        returns[site as usize] =
            pairs.as_customer(site).map(|it| pairs.rows[it as usize].clone()).unwrap_or_default();
    }
    let used_sites = sites.iter().flat_map(|it| &it.found).chain(&from_depots).flatten();
    let used_customers = customers.iter().chain(to_depots.iter().flatten());
    let used = [used_sites.copied().collect(), used_customers.copied().collect()];
    name_unused(&pairs, used, wanted, notes);

    let depots = from_depots.iter().zip(&to_depots).map(|(&from, &to)| depot_row(&pairs, from, to));
    let mut depots: Vec<MatrixRow> = depots.collect();
    if depots.iter().all(|row| row.values.is_empty()) {
        depots.clear();
    }
    let mut last_use = vec![None; pairs.rows.len()];
    (0..).zip(&customers).for_each(|(customer, &label)| last_use[label as usize] = Some(customer));
    let at_customer = (0..pairs.sites.len() as u32).map(|site| {
        let label = pairs.as_customer(site)?;
        // Sites and customers that are both numbered from 1 are not the same places.
        let own = pairs.get(site, label);
        let is_nearest = pairs.rows[label as usize].values.iter().all(|&value| value >= own);
        last_use[label as usize].filter(|_| is_nearest || own.is_infinite())
    });
    let at_customer: Vec<Option<usize>> = at_customer.collect();
    let row = |(customer, &label): (usize, &u32)| match &mut pairs.rows[label as usize] {
        row if last_use[label as usize] == Some(customer) => std::mem::take(row),
        row => row.clone(),
    };
    let rows = customers.iter().enumerate().map(row).collect();
    Matched {
        sites,
        matrix: Matrix {
            sites: pairs.sites.names.clone(),
            rows,
            depots,
            stops,
            returns,
            ..Matrix::default()
        },
        customers: customers.iter().map(|&label| pairs.customers.name(label)).collect(),
        at_customer,
    }
}

/// The label of each depot. A coordinate or a share that happens to be a label is none.
fn depot_labels(labels: &Labels, depots: Named<'_>) -> Vec<Option<u32>> {
    let Lookup { column, found, .. } = labels.look_up(depots);
    let is_quantity = column.zip(depots.rows).is_some_and(|(column, rows)| {
        is_numeric(rows, column) && !Title::new(&rows.header[column]).has(words::LABEL)
    });
    if is_quantity { vec![None; depots.count] } else { found }
}

/// The values to each site from a depot that has the label `from` as an origin, or failing any,
/// those from each site to its label `to` as a destination.
fn depot_row(pairs: &Pairs<'_>, from: Option<u32>, to: Option<u32>) -> MatrixRow {
    let outward = |site: u32| Some(pairs.get(from?, pairs.as_customer(site)?));
    let inward = |site: u32| Some(pairs.get(site, to?));
    let sites = 0..pairs.sites.len() as u32;
    let directions: [&dyn Fn(u32) -> Option<f64>; 2] = [&outward, &inward];
    let mut given = directions.into_iter().filter(|value| {
        sites.clone().any(|site| Some(site) != from && value(site).is_some_and(f64::is_finite))
    });
    let Some(value) = given.next() else { return MatrixRow::default() };
    let pair = |site: u32| match value(site).filter(|value| value.is_finite()) {
        None if Some(site) == from => Some((site, 0.0)),
        value => Some((site, value?)),
    };
    pairs.row(sites.clone().filter_map(pair))
}

/// Names the labels of sites and of customers that are not `used`. It is no fault if such a label is
/// in use on the other side, or if `--where` may have removed its place.
fn name_unused(pairs: &Pairs<'_>, used: [HashSet<u32>; 2], wanted: &Wanted<'_>, notes: &mut Notes) {
    let sides = [pairs.sites, pairs.customers];
    let tables = [Some(wanted.sites[1]), wanted.customers];
    for (own, other, what) in [(0, 1, "the sites"), (1, 0, "the customers")] {
        let unused = sides[own].all().filter(|(index, _)| !used[own].contains(index));
        let is_filtered = tables[own].is_some_and(|table| table.unfiltered() > table.count);
        let (expected, stray): (Vec<&str>, Vec<&str>) = unused.map(|it| it.1).partition(|name| {
            is_filtered || sides[other].find(name).is_some_and(|it| used[other].contains(&it))
        });
        let message = |names: &[&str]| {
            let names = some_of(names.iter().copied().map(quoted), names.len());
            format!("not among {what}, and so left out of them: {names}")
        };
        if !expected.is_empty() && !wanted.is_for_routes {
            notes.say(message(&expected));
        }
        if !stray.is_empty() {
            notes.warn(message(&stray) + "; check their spelling");
        }
    }
}

/// The label of each customer, or a refusal that names those without one.
fn every_customer(customers: Named<'_>, sides: &Sides<'_>, notes: &mut Notes) -> Result<Vec<u32>> {
    let Some(lookup) = &sides.of_customers else {
        let [rows, columns] = [sides.sites, sides.customers].map(|side| side.labels.len());
        return Err(InputError::new(format!(
            "has no labels, and is {rows} by {columns}, but there are {}; give it one place for \
             each of them, in their order",
            counted(customers.count, "customer")
        )));
    };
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
        return Err(InputError::new(format!(
            "lacks {} of {}: {names}; its labels, such as {examples}, must stand in a column of the \
             customers, so add the missing ones or leave those customers out with --where",
            lacking.len(),
            counted(customers.count, "customer"),
        )));
    }
    if let Some((column, rows)) = column {
        notes.say(format!("its customers are matched with their {}", rows.title(column)));
    }
    if lookup.by_number {
        notes.say("no column of the customers has its labels, so they are taken as row numbers");
    }
    Ok(lookup.found.iter().flatten().copied().collect())
}

fn describe(
    rows: &SourceRows,
    layout: &Layout,
    sides: &Sides<'_>,
    pairs: &Pairs<'_>,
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
    if !layout.is_labelled() {
        notes.found("no labels, so places are matched by their order");
    }
    let missing = sites.len() as u64 * customers.len() as u64 - pairs.values().count() as u64;
    if missing > 0 {
        notes.found(format!(
            "{} missing, which cannot be served",
            counted(missing as usize, "pair")
        ));
    }
    if let Layout::Long { values, .. } = *layout {
        let used = [Some(values), sides.sites.column, sides.customers.column];
        used.into_iter().flatten().for_each(|column| notes.used(column));
        let advice = format!(
            "the values are those of {}, and --matrix-column (key `column`) chooses another",
            rows.title(values)
        );
        unused::warn_of_columns(rows, &advice, notes);
    }
}
