//! The table of routes, as CSV that `--matrix` reads back.

use std::collections::BTreeSet;
use std::io::{self, Write};

use catchment_geo::roads::Drive;
use catchment_study::analyses;
use catchment_study::on_roads::OnRoads;
use catchment_study::prepared::Prepared;
use catchment_study::wording::printable;
use rayon::prelude::*;

use super::csv;
use super::sheets::{Cell, Rows};

const HEADER: [&str; 4] = ["from", "to", "distance", "time"];
/// About so many lines are formatted side by side.
const BATCH_LINES: usize = 1 << 17;

/// Writes a line for each pair of a site and a customer. `progress` is told the share that is done.
pub fn matrix(
    mut out: impl Write,
    prepared: &Prepared,
    roads: &OnRoads,
    progress: &dyn Fn(f64),
) -> io::Result<()> {
    let [sites, customers] = ends(prepared, roads);
    csv::write_plain(&mut out, |rows| rows.header(&HEADER))?;
    let (mut rows, each) =
        (analyses::routes(prepared, roads), BATCH_LINES / customers.len().max(1) + 1);
    for (done, batch) in (0..).step_by(each).zip(sites.chunks(each)) {
        let text = |(from, row): (&String, Vec<Drive>)| {
            let mut text = Vec::new();
            csv::write_plain(&mut text, |out| lines(out, from, &customers, row)).map(|()| text)
        };
        let batch: Vec<_> = batch.iter().zip(rows.by_ref()).collect();
        let texts: Vec<_> = batch.into_par_iter().map(text).collect();
        texts.into_iter().try_for_each(|text| out.write_all(&text?))?;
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
    for (done, (from, row)) in sites.iter().zip(analyses::routes(prepared, roads)).enumerate() {
        lines(out, from, &customers, row)?;
        if !go_on(done as f64 / sites.len() as f64) {
            break;
        }
    }
    Ok(())
}

fn lines(out: &mut impl Rows, from: &str, customers: &[String], row: Vec<Drive>) -> io::Result<()> {
    customers.iter().zip(row).try_for_each(|(to, drive)| {
        let [distance, time] = drive.map_or([Cell::Empty; 2], |it| it.map(Cell::Number));
        out.row(&[Cell::Text(from), Cell::Text(to), distance, time])
    })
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
