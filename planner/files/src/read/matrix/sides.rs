//! Finds which labels of a matrix are the sites', and which the customers'.

use std::collections::HashSet;

use super::labels::{Lookup, Named};
use super::layout::{Layout, Side};

/// The two sides of a matrix.
pub(super) struct Sides<'s> {
    pub sites: &'s Side,
    pub customers: &'s Side,
    /// The label of each customer, if there is a table of them.
    pub of_customers: Option<Lookup>,
}

/// Chooses the reading that finds most customers, and then most sites. Where that leaves a choice,
/// the rows or the earlier column are the sites.
pub(super) fn choose<'s>(
    layout: &'s Layout,
    customers: Option<Named<'_>>,
    sites: &[Named<'_>],
) -> Option<Sides<'s>> {
    let readings: Vec<[&Side; 2]> = match layout {
        Layout::Wide { down, across, labelled: false, .. } => {
            return Some(by_order([down.first()?, across], customers));
        }
        Layout::Wide { down, across, .. } => {
            down.iter().flat_map(|down| [[down, across], [across, down]]).collect()
        }
        Layout::Long { sides, .. } => {
            let pairs = sides.iter().flat_map(|a| sides.iter().map(move |b| [a, b]));
            pairs.filter(|[a, b]| a.column != b.column).collect()
        }
    };
    let is_long = matches!(layout, Layout::Long { .. });
    let scored = readings.into_iter().map(|[site_side, customer_side]| {
        let of_customers = customers.map(|it| {
            customer_side.labels.or_by_number(customer_side.labels.look_up(it), 0, it.count)
        });
        let found = sites.iter().map(|&list| site_side.labels.look_up(list).share_found());
        let score = (
            if is_long { distinct_pairs(site_side, customer_side) } else { 0 },
            of_customers.as_ref().map_or((0.0, false), |it| (it.share_found(), !it.by_number)),
            found.sum::<f64>(),
        );
        (score, Sides { sites: site_side, customers: customer_side, of_customers })
    });
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, sides)| sides)
}

/// A name and an id of the same place make few different pairs, and a site and a customer many.
fn distinct_pairs(a: &Side, b: &Side) -> usize {
    a.indexes.iter().zip(&b.indexes).take(5000).collect::<HashSet<_>>().len()
}

/// Without labels, the customers are the side that has as many as their table, in its order.
fn by_order<'s>([rows, columns]: [&'s Side; 2], customers: Option<Named<'_>>) -> Sides<'s> {
    let count = customers.map(|customers| customers.count);
    let turned = count == Some(rows.labels.len()) && count != Some(columns.labels.len());
    let (sites, side) = if turned { (columns, rows) } else { (rows, columns) };
    let of_customers = count.map(|count| in_order(count, side));
    Sides { sites, customers: side, of_customers }
}

/// Each of `count` places takes the label of its own number, if the side has just as many.
pub(super) fn in_order(count: usize, side: &Side) -> Lookup {
    let found = (0..count as u32).map(|index| (count == side.labels.len()).then_some(index));
    Lookup { column: None, by_number: false, found: found.collect() }
}
