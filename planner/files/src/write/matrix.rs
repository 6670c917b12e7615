//! The table of routes, as CSV that `--matrix` reads back.

use std::collections::BTreeSet;
use std::io::{self, Write};

use catchment_study::analyses::routes;
use catchment_study::on_roads::OnRoads;
use catchment_study::prepared::Prepared;

use crate::inert;

/// Writes a line for each pair of a site and a customer. `progress` is told the share that is done.
pub fn matrix(
    out: impl Write,
    prepared: &Prepared,
    roads: &OnRoads,
    progress: &dyn Fn(f64),
) -> io::Result<()> {
    let (design, points) = (&prepared.problem.design, prepared.problem.points());
    let customers = (0..roads.customers.len()).map(|at| points.and_then(|it| it.names.get(at)));
    let as_sites = customers.clone().filter(|_| design.candidates.is_empty());
    let sites = labels(design.sites().map(|site| site.name.as_deref()).chain(as_sites));
    let (customers, mut table) = (labels(customers), csv::Writer::from_writer(out));
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::ErrorKind::InvalidData.into(),
    };
    table.write_record(["from", "to", "distance", "time"]).map_err(plain)?;
    for (done, (from, row)) in sites.iter().zip(routes(prepared, roads)).enumerate() {
        for (to, route) in customers.iter().zip(row) {
            let [distance, time] = route.map(|it| it.map(|it| it.to_string())).unwrap_or_default();
            table.write_record([from, to, &distance, &time]).map_err(plain)?;
        }
        progress(done as f64 / sites.len() as f64);
    }
    table.flush()
}

/// The names if each place has one of its own, and otherwise their numbers from 1.
fn labels<'a>(names: impl Iterator<Item = Option<&'a str>> + Clone) -> Vec<String> {
    let (count, distinct) =
        (names.clone().count(), names.clone().flatten().collect::<BTreeSet<_>>());
    match distinct.len() == count {
        true => names.flatten().map(|name| inert::escape(name).into_owned()).collect(),
        false => (1..=count).map(|number| number.to_string()).collect(),
    }
}
