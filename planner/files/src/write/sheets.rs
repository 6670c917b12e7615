//! The rows of the tables that are written as CSV files and as the sheets of a workbook.

use std::io;

use catchment_study::answer::{Answer, depot_name};
use catchment_study::evaluation::Evaluation;
use catchment_study::figures::Cost;
use catchment_study::problem::Points;
use catchment_study::solution::Node;

use super::closures;
use super::network::site_names;
use super::tables::{Amount, COST_COLUMNS, further_columns};
use crate::read::SourceRows;

#[derive(Clone, Copy)]
pub enum Cell<'c> {
    Text(&'c str),
    /// A cell of the user's own table, which may be a number.
    Own(&'c str),
    Number(f64),
    Flag(bool),
    Empty,
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Empty, Self::Number)
    }
}

/// Takes a header, and then rows as wide as it.
pub trait Rows {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()>;

    fn header(&mut self, titles: &[impl AsRef<str>]) -> io::Result<()> {
        self.row(&titles.iter().map(|title| Cell::Text(title.as_ref())).collect::<Vec<_>>())
    }
}

/// A cell, under the title of its column.
pub(super) type Field<'f> = (&'f str, Cell<'f>);

/// Writes the row of this `index`. The titles of the first are the header.
pub(super) fn record(out: &mut impl Rows, index: usize, fields: Vec<Field<'_>>) -> io::Result<()> {
    let (titles, cells): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    if index == 0 {
        out.header(&titles)?;
    }
    out.row(&cells)
}

/// The terms of `cost` that have these `columns`.
pub(super) fn amounts<'c>(columns: &'c [(impl AsRef<str>, Amount)], cost: &Cost) -> Vec<Field<'c>> {
    columns.iter().map(|(title, term)| (title.as_ref(), Cell::Number(term(cost)))).collect()
}

pub fn terminals(out: &mut impl Rows, answer: &Answer) -> io::Result<()> {
    let further = further_columns(answer.terminals.iter().map(|row| row.service.cost));
    for (index, row) in answer.terminals.iter().enumerate() {
        let (service, closure) = (&row.service, row.closure.as_ref());
        let takers = closure.map(|it| closures::takers(answer, it)).unwrap_or_default();
        let [position, degrees] = [row.place.position(), row.place.lon_lat()]
            .map(|place| place.into_iter().flatten().map(Cell::Number));
        let mut fields = vec![("name", Cell::Text(&row.name))];
        fields.extend(row.place.axes().iter().copied().zip(position));
        fields.extend([
            ("demand", Cell::Number(service.demand)),
            ("area", service.area.into()),
            ("mean_distance", Cell::Number(service.mean_distance)),
            ("max_distance", Cell::Number(service.max_distance)),
        ]);
        fields.extend(amounts(&COST_COLUMNS, &service.cost));
        fields.extend([
            ("radius", row.radius.into()),
            ("surcharge", Cell::Number(row.surcharge)),
            ("existing", Cell::Flag(row.existing)),
            ("direct", Cell::Flag(row.direct)),
        ]);
        fields.extend(["lon", "lat"].into_iter().zip(degrees));
        fields.extend([
            ("closure_cost", closure.map(|it| it.cost).into()),
            ("closure_max_distance", closure.map(|it| it.max_distance).into()),
            ("closure_unserved", closure.map(|it| it.unserved).into()),
            ("closure_uncovered", closure.map(|it| it.uncovered).into()),
            ("closure_no_room", closure.map(|it| it.no_room).into()),
            ("closure_takers", Cell::Text(&takers)),
        ]);
        fields.extend(amounts(&further, &service.cost));
        if answer.is_network {
            fields.push(("size", Cell::Text(row.size.as_deref().unwrap_or_default())));
            fields.push(("tier", Cell::Number(row.tier.into())));
            fields.push(("transferred", Cell::Number(service.transferred)));
        }
        if let Some(tours) = service.tours {
            fields.push(("routes", Cell::Number(tours.routes)));
            fields.push(("route_distance", Cell::Number(tours.route_distance)));
            fields.push(("hours", Cell::Number(tours.hours)));
        }
        record(out, index, fields)?;
    }
    Ok(())
}

pub fn sweep(out: &mut impl Rows, answers: &[Answer]) -> io::Result<()> {
    let further = further_columns(answers.iter().map(|answer| answer.cost));
    for (index, answer) in answers.iter().enumerate() {
        let sites = site_names(answer).join("; ");
        let mut fields = vec![("terminals", Cell::Number(answer.count.into()))];
        fields.extend(amounts(&COST_COLUMNS, &answer.cost));
        fields.extend([
            ("mean_distance", Cell::Number(answer.coverage.mean_distance)),
            ("max_distance", Cell::Number(answer.coverage.max_distance)),
            ("meets_limits", Cell::Flag(answer.unmet.is_empty())),
            ("objective", Cell::Number(answer.objective.value)),
            ("bound", answer.bound.map(|bound| bound.value).into()),
            ("sites", Cell::Text(&sites)),
        ]);
        fields.extend(amounts(&further, &answer.cost));
        record(out, index, fields)?;
    }
    Ok(())
}

/// A row for each customer: the user's own if there are `rows`, and then who serves it. Rows that
/// were looked up also get their coordinates, and those that were not found keep their place.
pub fn assignments(
    out: &mut impl Rows,
    design: &Evaluation<'_>,
    answer: &Answer,
    rows: Option<&SourceRows>,
) -> io::Result<()> {
    let problem = &design.prepared.problem;
    let Some(points) = problem.points() else { return Ok(()) };
    let (limited, matches) =
        (problem.design.max_distance.is_some(), rows.and_then(SourceRows::matches));
    let mut added = vec!["terminal", "distance"];
    added.extend(limited.then_some("beyond_max_distance"));
    let stops = design.prepared.roads.as_ref().map(|roads| &roads.customers);
    added.extend(stops.map(|_| "moved_to_road"));
    added.extend(matches.iter().flat_map(|_| ["lon", "lat", "placed_by", "doubt"]));
    let flows = problem.reports_flows().then(|| design.flows()).flatten();
    let costs = flows.as_ref().map(|flows| flows.cost_to_serve(points.weights.len()));
    added.extend(costs.as_ref().map(|_| "cost_to_serve"));
    let own = rows.map_or_else(|| plain_header(points, answer), |rows| rows.header().to_vec());
    out.header(&header_with(own, &added))?;
    let served = design.main_sources();
    let depots: Vec<String> =
        (0..problem.depots.len() as u32).map(|it| depot_name(design, it)).collect();
    let (mut unplaced, mut cells) =
        (rows.into_iter().flat_map(SourceRows::unplaced).peekable(), Vec::new());
    for index in 0..=served.len() {
        let next =
            rows.filter(|_| index < served.len()).map_or(u32::MAX, |rows| rows.number(index));
        while let Some((_, own)) = unplaced.next_if(|(number, _)| *number < next) {
            let after = costs.as_ref().map(|_| Cell::Empty);
            let blanks = std::iter::repeat_n(Cell::Empty, added.len() - 1 - after.iter().len());
            out.row(
                &own.map(Cell::Own)
                    .chain(blanks)
                    .chain([Cell::Text("not found")])
                    .chain(after)
                    .collect::<Vec<_>>(),
            )?;
        }
        let Some(&served) = served.get(index) else { break };
        cells.clear();
        if let Some(rows) = rows {
            cells.extend(rows.cells(index).map(Cell::Own));
        } else {
            let name = Cell::Text(points.names.get(index).unwrap_or_default());
            cells.extend((!points.names.is_empty()).then_some(name));
            let position = problem.in_files(points.positions[index]);
            let position = &position[..answer.terminals[0].place.axes().len()];
            cells.extend(
                position.iter().chain([&points.weights[index]]).map(|&it| Cell::Number(it)),
            );
        }
        let distance = served.map(|(_, distance)| distance);
        cells.push(match served {
            Some((Node::Terminal(index), _)) => Cell::Text(&answer.terminals[index as usize].name),
            Some((Node::Depot(index), _)) => Cell::Text(&depots[index as usize]),
            _ => Cell::Empty,
        });
        cells.push(distance.into());
        cells.extend(
            limited.then(|| Cell::Flag(distance.is_none_or(|it| problem.design.is_beyond(it)))),
        );
        cells.extend(stops.map(|stops| Cell::Number(stops[index].moved)));
        if let Some(matches) = matches {
            cells.extend(
                points.positions[index]
                    .map(Cell::Number)
                    .into_iter()
                    .chain(matches[index].map(Cell::Text)),
            );
        }
        cells.extend(costs.as_ref().map(|costs| Cell::Number(costs[index])));
        out.row(&cells)?;
    }
    Ok(())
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
