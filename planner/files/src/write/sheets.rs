//! The CSV files. They are UTF-8 with a byte-order mark, which spreadsheets need.

use std::io::{self, Write};

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::problem::Points;

use super::tables::COST_COLUMNS;
use crate::inert;
use crate::read::SourceRows;

struct Sheet<W: Write>(csv::Writer<W>);

impl<W: Write> Sheet<W> {
    fn new(mut out: W, header: impl IntoIterator<Item: AsRef<str>>) -> io::Result<Self> {
        out.write_all("\u{feff}".as_bytes())?;
        let mut sheet = Self(csv::Writer::from_writer(out));
        header.into_iter().try_for_each(|name| sheet.text(name.as_ref()))?;
        sheet.end_row()?;
        Ok(sheet)
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        Ok(self.0.write_field(&*inert::escape(text))?)
    }

    /// Writes each with every digit that it has.
    fn values(&mut self, values: impl IntoIterator<Item: ToString>) -> io::Result<()> {
        values.into_iter().try_for_each(|value| Ok(self.0.write_field(value.to_string())?))
    }

    /// Leaves the cell empty for `None`.
    fn optional(&mut self, value: Option<impl ToString>) -> io::Result<()> {
        self.values([value.map(|value| value.to_string()).unwrap_or_default()])
    }

    fn end_row(&mut self) -> io::Result<()> {
        Ok(self.0.write_record(None::<&[u8]>)?)
    }
}

pub(super) fn terminals(out: impl Write, answer: &Answer) -> io::Result<()> {
    let measures = ["demand", "area", "mean_distance", "max_distance"];
    let (axes, costs) = (answer.terminals[0].place.axes(), COST_COLUMNS.map(|(name, _)| name));
    let rest = ["radius", "surcharge", "existing", "direct"];
    let degrees = answer.terminals[0].place.lon_lat().map_or(&[][..], |_| &["lon", "lat"]);
    let header = [&["name"][..], axes, &measures, &costs, &rest, degrees];
    let mut sheet = Sheet::new(out, header.concat())?;
    for row in &answer.terminals {
        let service = &row.service;
        sheet.text(&row.name)?;
        sheet.values(row.place.position().into_iter().flatten())?;
        sheet.values([service.demand])?;
        sheet.optional(service.area)?;
        sheet.values([service.mean_distance, service.max_distance])?;
        sheet.values(COST_COLUMNS.map(|(_, term)| term(&service.cost)))?;
        sheet.optional(row.radius)?;
        sheet.values([row.surcharge])?;
        sheet.values([row.existing, row.direct])?;
        sheet.values(row.place.lon_lat().into_iter().flatten())?;
        sheet.end_row()?;
    }
    sheet.0.flush()
}

pub(super) fn sweep(out: impl Write, answers: &[Answer]) -> io::Result<()> {
    let costs = COST_COLUMNS.map(|(name, _)| name);
    let header = [
        &["terminals"][..],
        &costs,
        &["mean_distance", "max_distance", "meets_limits", "objective", "bound"],
    ];
    let mut sheet = Sheet::new(out, header.concat())?;
    for answer in answers {
        sheet.values([answer.terminals.len()])?;
        sheet.values(COST_COLUMNS.map(|(_, term)| term(&answer.cost)))?;
        sheet.values([answer.coverage.mean_distance, answer.coverage.max_distance])?;
        sheet.values([answer.unmet.is_empty()])?;
        sheet.values([answer.objective.value])?;
        sheet.optional(answer.bound.map(|bound| bound.value))?;
        sheet.end_row()?;
    }
    sheet.0.flush()
}

/// A row for each customer: the user's own if there are `rows`, and then who serves it.
pub(super) fn assignments(
    out: impl Write,
    design: &Evaluation<'_>,
    answer: &Answer,
    rows: Option<&SourceRows>,
) -> io::Result<()> {
    let problem = &design.prepared.problem;
    let Some(points) = problem.points() else { return Ok(()) };
    let limited = problem.design.max_distance.is_some();
    let stops = design.prepared.roads.as_ref().map(|roads| &roads.customers);
    let optional = [limited.then_some("beyond_max_distance"), stops.map(|_| "moved_to_road")];
    let added: &Vec<_> =
        &["terminal", "distance"].into_iter().chain(optional.into_iter().flatten()).collect();
    let own = rows.map_or_else(|| plain_header(points, answer), |rows| rows.header().to_vec());
    let mut sheet = Sheet::new(out, header_with(own, added))?;
    let mut served = vec![None; points.weights.len()];
    design.deliveries(|delivery| {
        if let Some(customer) = delivery.customer {
            served[customer as usize] = Some((delivery.terminal as usize, delivery.distance));
        }
    });
    for (index, served) in served.into_iter().enumerate() {
        if let Some(rows) = rows {
            rows.cells(index).try_for_each(|cell| sheet.text(cell))?;
        } else {
            if !points.names.is_empty() {
                sheet.text(points.names.get(index).unwrap_or_default())?;
            }
            let position = problem.in_files(points.positions[index]);
            let position = &position[..answer.terminals[0].place.axes().len()];
            sheet.values(position.iter().chain([&points.weights[index]]))?;
        }
        let distance = served.map(|(_, distance)| distance);
        sheet.text(served.map_or("", |(terminal, _)| &answer.terminals[terminal].name))?;
        sheet.optional(distance)?;
        sheet.values(limited.then(|| distance.is_none_or(|it| problem.design.is_beyond(it))))?;
        sheet.values(stops.map(|stops| stops[index].moved))?;
        sheet.end_row()?;
    }
    sheet.0.flush()
}

fn plain_header(points: &Points, answer: &Answer) -> Vec<String> {
    let name = (!points.names.is_empty()).then_some("name");
    let columns =
        name.into_iter().chain(answer.terminals[0].place.axes().iter().copied()).chain(["demand"]);
    columns.map(str::to_owned).collect()
}

/// A column of the user's that has the name of an added one gets `input_` before it.
fn header_with(mut header: Vec<String>, added: &[&str]) -> Vec<String> {
    for index in 0..header.len() {
        if added.iter().any(|name| name.eq_ignore_ascii_case(header[index].trim())) {
            let mut name = header[index].clone();
            while header.contains(&name) {
                name = format!("input_{name}");
            }
            header[index] = name;
        }
    }
    header.extend(added.iter().map(|&name| name.to_owned()));
    header
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_columns_share_a_name() {
        let own = ["terminal", "input_terminal", "Distance"].map(String::from).to_vec();
        let wanted =
            ["input_input_terminal", "input_terminal", "input_Distance", "terminal", "distance"];
        assert_eq!(header_with(own, &["terminal", "distance"]), wanted);
    }
}
