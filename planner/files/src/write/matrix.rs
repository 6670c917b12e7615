//! The table of routes, as CSV that `--matrix` reads back.

use std::collections::BTreeSet;
use std::io::{self, Write};

use catchment_study::analyses;
use catchment_study::on_roads::OnRoads;
use catchment_study::prepared::Prepared;
use catchment_study::wording::printable;

use super::csv;
use super::sheets::{Cell, Rows};

/// Writes a line for each pair of a site and a customer. `progress` is told the share that is done.
pub fn matrix(
    out: impl Write,
    prepared: &Prepared,
    roads: &OnRoads,
    progress: &dyn Fn(f64),
) -> io::Result<()> {
    let go_on = |share| {
        progress(share);
        true
    };
    csv::write_plain(out, |rows| routes(rows, prepared, roads, &go_on))
}

/// The same as rows. It ends early if `go_on` says no to the share that is done.
pub fn routes(
    out: &mut impl Rows,
    prepared: &Prepared,
    roads: &OnRoads,
    go_on: &dyn Fn(f64) -> bool,
) -> io::Result<()> {
    let (design, points) = (&prepared.problem.design, prepared.problem.points());
    let customers = (0..roads.customers.len()).map(|at| points.and_then(|it| it.names.get(at)));
    let as_sites = customers.clone().filter(|_| design.candidates.is_empty());
    let sites = labels(design.sites().map(|site| site.name.as_deref()).chain(as_sites));
    let customers = labels(customers);
    out.header(&["from", "to", "distance", "time"])?;
    for (done, (from, row)) in sites.iter().zip(analyses::routes(prepared, roads)).enumerate() {
        for (to, route) in customers.iter().zip(row) {
            let [distance, time] = route.map_or([Cell::Empty; 2], |it| it.map(Cell::Number));
            out.row(&[Cell::Text(from), Cell::Text(to), distance, time])?;
        }
        if !go_on(done as f64 / sites.len() as f64) {
            break;
        }
    }
    Ok(())
}

/// The names if each place has one of its own, and otherwise their numbers from 1. They go to
/// standard output, so they hold nothing that would act on a terminal.
fn labels<'a>(names: impl Iterator<Item = Option<&'a str>> + Clone) -> Vec<String> {
    let count = names.clone().count();
    let names: Vec<String> = names.flatten().map(printable).collect();
    match names.iter().map(|name| name.trim()).collect::<BTreeSet<_>>().len() == count {
        true => names,
        false => (1..=count).map(|number| number.to_string()).collect(),
    }
}
