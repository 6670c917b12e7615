//! Groups rows of demand into customers, and keeps their products, periods and present sites.

use std::collections::HashMap;

use catchment_study::problem::{Names, Order, Orders, Points, name_key};
use serde::Deserialize;

use super::{columns, filter, periods};
use crate::read::error::{Result, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::options::{Reading, name_or_number, one_or_many};
use crate::read::rows::SourceRows;

/// The keys of `[demand]` that say more of each row.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct OrderColumns {
    #[serde(deserialize_with = "name_or_number")]
    pub customer: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    pub product: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    pub period: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    pub current: Option<String>,
    pub factors: Vec<Factor>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Factor {
    #[serde(rename = "where", deserialize_with = "one_or_many")]
    conditions: Vec<String>,
    by: f64,
}

impl OrderColumns {
    /// Whether several rows may be one customer.
    pub fn groups(&self) -> bool {
        self.customer.is_some() || self.product.is_some() || self.period.is_some()
    }

    pub fn is_empty(&self) -> bool {
        !self.groups() && self.current.is_none() && self.factors.is_empty()
    }
}

/// Distinct labels in the order in which they were first written, whatever their case.
#[derive(Default)]
struct Numbering<'r> {
    labels: Vec<&'r str>,
    indexes: HashMap<String, u32>,
}

impl<'r> Numbering<'r> {
    fn index(&mut self, label: &'r str) -> u32 {
        *self.indexes.entry(name_key(label)).or_insert_with(|| {
            self.labels.push(label);
            self.labels.len() as u32 - 1
        })
    }
}

/// Applies the factors, and makes one of `points` and one of `rows` of each customer's rows.
pub(crate) fn group(
    points: &mut Points,
    rows: &mut SourceRows,
    keys: &OrderColumns,
    notes: &mut Notes,
) -> Result<Orders> {
    for Factor { conditions, by } in &keys.factors {
        let reading = Reading { conditions: conditions.clone(), ..Reading::default() };
        let chosen = filter::matching(rows, &reading, false, notes)?;
        let count = chosen.iter().filter(|&&it| it).count();
        notes.say(format!("the demand of {} is multiplied by {by}", counted(count, rows.noun)));
        points
            .weights
            .iter_mut()
            .zip(chosen)
            .filter(|it| it.1)
            .for_each(|(weight, _)| *weight *= by);
    }
    let (products, product) = column(rows, "product", &keys.product, notes)?;
    let (periods, period) = column(rows, "period", &keys.period, notes)?;
    let (periods, period) = periods::sorted(&periods, &period, notes)?;
    let (current_sites, current) = column(rows, "current", &keys.current, notes)?;
    let (firsts, customer) = match keys.groups() {
        true => customers(points, rows, keys, notes)?,
        false => ((0..rows.len()).collect(), (0..rows.len() as u32).collect()),
    };
    let order = |row: usize| Order {
        customer: customer[row],
        product: product[row],
        period: period[row],
        current: current[row],
        quantity: points.weights[row],
    };
    let mut orders: Vec<Order> = (0..rows.len()).map(order).collect();
    orders.sort_by_key(|order| order.customer);
    let names = |labels: Vec<&str>| labels.into_iter().collect::<Names>();
    let orders = Orders {
        products: names(products),
        periods: names(periods),
        current_sites: names(current_sites),
        rows: orders,
    };
    if keys.groups() {
        let parts = [
            (firsts.len(), "customer"),
            (orders.products.len(), "product"),
            (orders.periods.len(), "period"),
        ];
        let parts: Vec<_> =
            parts.iter().filter(|it| it.0 > 0).map(|it| counted(it.0, it.1)).collect();
        notes.say(format!("{} are {}", counted(rows.len(), rows.noun), parts.join(", ")));
        points.positions =
            firsts.iter().filter_map(|&row| points.positions.get(row).copied()).collect();
        if !points.names.is_empty() {
            points.names =
                firsts.iter().map(|&row| points.names.get(row).unwrap_or_default()).collect();
        }
        points.weights = vec![0.0; firsts.len()];
        orders.rows.iter().for_each(|row| points.weights[row.customer as usize] += row.quantity);
        rows.pick(firsts.into_iter());
    }
    Ok(orders)
}

/// The labels in the column that a key names, and each row's.
fn column<'r>(
    rows: &'r SourceRows,
    key: &str,
    named: &Option<String>,
    notes: &mut Notes,
) -> Result<(Vec<&'r str>, Vec<u32>)> {
    let Some(name) = named else { return Ok((Vec::new(), vec![0; rows.len()])) };
    let (column, mut numbering) = (columns::find(&rows.header, key, name)?, Numbering::default());
    notes.used(column);
    let index = |row: usize| match rows.cell(row, column) {
        "" => Err(rows.bad_cell(row, column, &format!("is no `{key}`; give one in every row"))),
        label => Ok(numbering.index(label)),
    };
    let indexes = (0..rows.len()).map(index).collect::<Result<_>>()?;
    Ok((numbering.labels, indexes))
}

/// The first row of each customer, and each row's customer. Rows of one name in two places are two
/// customers, unless `customer` says that they are one.
fn customers(
    points: &Points,
    rows: &SourceRows,
    keys: &OrderColumns,
    notes: &mut Notes,
) -> Result<(Vec<usize>, Vec<u32>)> {
    let (_, labelled) = column(rows, "customer", &keys.customer, notes)?;
    let (mut known, mut firsts, mut moved) = (HashMap::new(), Vec::new(), Vec::new());
    let place = |row: usize| points.positions.get(row).map(|at| at.map(f64::to_bits));
    let mut customer = |row: usize| {
        let name = points.names.get(row).map(name_key);
        let key = match (&keys.customer, place(row)) {
            (Some(_), _) => (labelled[row], None, None),
            (None, None) if name.is_none() => (0, Some(name_key(rows.cell(row, 0))), None),
            (None, place) => (0, name, place),
        };
        let index = *known.entry(key).or_insert_with(|| {
            firsts.push(row);
            firsts.len() - 1
        });
        moved.extend((place(firsts[index]) != place(row)).then_some(row));
        index as u32
    };
    let indexes = (0..rows.len()).map(&mut customer).collect();
    if let Some(&row) = moved.first() {
        let name = quoted(points.names.get(row).unwrap_or_default());
        notes.warn(format!(
            "a customer lies where its first row says, and other places are given for {name} and any others in {}",
            rows.places(&moved)
        ));
    }
    Ok((firsts, indexes))
}
