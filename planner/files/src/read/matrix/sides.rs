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
    sites: [Named<'_>; 2],
) -> Option<Sides<'s>> {
    let readings: Vec<[&Side; 2]> = match layout {
        Layout::Wide { down, across, .. } => {
            down.iter().flat_map(|down| [[down, across], [across, down]]).collect()
        }
        Layout::Long { sides, .. } => {
            let pairs = sides.iter().flat_map(|a| sides.iter().map(move |b| [a, b]));
            pairs.filter(|[a, b]| !std::ptr::eq(*a, *b)).collect()
        }
    };
    if !layout.is_labelled() {
        return Some(by_order(*readings.first()?, customers));
    }
    let is_long = matches!(layout, Layout::Long { .. });
    let repeats = |side: &Side| is_long && side.labels.len() < side.indexes.len();
    let scored = readings.into_iter().map(|[site_side, customer_side]| {
        let of_customers = customers.map(|it| customer_side.labels.look_up_or_number(it, [0; 2]));
        let of_sites = look_up_sites(layout, site_side, sites);
        let score = (
            if is_long { distinct_pairs(site_side, customer_side) } else { 0 },
            of_customers.as_ref().map_or(0.0, Lookup::share_found),
            // A column that numbers the pairs makes as many different ones as the right column.
            repeats(site_side) && repeats(customer_side),
            of_customers.as_ref().is_some_and(|it| !it.by_number),
            of_sites.iter().map(Lookup::share_found).sum::<f64>(),
            of_sites.iter().all(|it| !it.by_number),
        );
        (score, Sides { sites: site_side, customers: customer_side, of_customers })
    });
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, sides)| sides)
}

/// The labels on `side` of the existing terminals, and of the candidates.
pub(super) fn look_up_sites(layout: &Layout, side: &Side, lists: [Named<'_>; 2]) -> [Lookup; 2] {
    let [existing, candidates] = lists;
    [(existing, [0, candidates.count]), (candidates, [existing.count, 0])].map(|(list, around)| {
        let ordered = in_order(list, side).filter(|_| !layout.is_labelled());
        ordered.unwrap_or_else(|| side.labels.look_up_or_number(list, around))
    })
}

/// A name and an id of the same place make few different pairs, and a site and a customer many.
fn distinct_pairs(a: &Side, b: &Side) -> usize {
    a.indexes.iter().zip(&b.indexes).take(5000).collect::<HashSet<_>>().len()
}

/// Without labels, the customers are the side that has as many as their table, in its order. They
/// are counted before `--where`, so that it does not turn the matrix.
fn by_order<'s>([rows, columns]: [&'s Side; 2], customers: Option<Named<'_>>) -> Sides<'s> {
    let counts = customers.iter().flat_map(|it| [it.unfiltered(), it.count]);
    let mut fitting =
        counts.flat_map(|count| [columns, rows].map(|it| (it, it.labels.len() == count)));
    let side = fitting.find(|it| it.1).map_or(columns, |it| it.0);
    let sites = if std::ptr::eq(side, rows) { columns } else { rows };
    Sides { sites, customers: side, of_customers: customers.and_then(|it| in_order(it, side)) }
}

/// Each of `places` takes the label of its own number, if the side has just as many.
fn in_order(places: Named<'_>, side: &Side) -> Option<Lookup> {
    let found = places.indexes_in(side.labels.len())?.into_iter().map(|index| Some(index as u32));
    Some(Lookup { column: None, by_number: false, found: found.collect() })
}
