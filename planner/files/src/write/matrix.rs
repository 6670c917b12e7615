//! The table of routes, as CSV that `--matrix` reads back.

use std::collections::BTreeSet;
use std::io::{self, Write};

use catchment_geo::roads::Drive;
use catchment_study::analyses;
use catchment_study::on_roads::OnRoads;
use catchment_study::prepared::Prepared;
use catchment_study::wording::printable;

use super::csv;
use super::sheets::{Cell, Rows};

const HEADER: [&str; 4] = ["from", "to", "distance", "time"];

/// Writes a line for each pair of a site and a customer. `progress` is told the share that is done.
pub fn matrix(
    mut out: impl Write,
    prepared: &Prepared,
    roads: &OnRoads,
    progress: &dyn Fn(f64),
) -> io::Result<()> {
    let [sites, customers] = ends(prepared, roads).map(|labels| csv::fields(&labels));
    let (sites, customers) = (sites?, customers?);
    csv::write_plain(&mut out, |rows| rows.header(&HEADER))?;
    let lines = |site: usize, row: Vec<Drive>| {
        let mut text = Vec::with_capacity(32 * row.len());
        for (to, drive) in customers.iter().zip(row) {
            text.extend_from_slice(&sites[site]);
            text.extend_from_slice(to);
            match drive {
                Some([distance, time]) => {
                    csv::push_number(&mut text, distance);
                    text.push(b',');
                    csv::push_number(&mut text, time);
                }
                None => text.push(b','),
            }
            text.push(b'\n');
        }
        text
    };
    for (done, text) in analyses::routes(prepared, roads, lines).enumerate() {
        out.write_all(&text)?;
        progress(done as f64 / sites.len() as f64);
    }
    out.flush()
}

/// The same as rows. It ends early if `go_on` says no to the share that is done.
pub fn routes(
    out: &mut impl Rows,
    prepared: &Prepared,
    roads: &OnRoads,
    go_on: &dyn Fn(f64) -> bool,
) -> io::Result<()> {
    let [sites, customers] = ends(prepared, roads);
    out.header(&HEADER)?;
    for (site, row) in analyses::routes(prepared, roads, |site, row| (site, row)) {
        for (to, drive) in customers.iter().zip(row) {
            let [distance, time] = drive.map_or([Cell::Empty; 2], |it| it.map(Cell::Number));
            out.row(&[Cell::Text(&sites[site]), Cell::Text(to), distance, time])?;
        }
        if !go_on(site as f64 / sites.len() as f64) {
            break;
        }
    }
    Ok(())
}

/// The labels of the sites, and of the customers.
fn ends(prepared: &Prepared, roads: &OnRoads) -> [Vec<String>; 2] {
    let (design, points) = (&prepared.problem.design, prepared.problem.points());
    let customers = (0..roads.customers.len()).map(|at| points.and_then(|it| it.names.get(at)));
    let as_sites = customers.clone().filter(|_| design.candidates.is_empty());
    [labels(design.sites().map(|site| site.name.as_deref()).chain(as_sites)), labels(customers)]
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
