//! The rows of the tables that are written as CSV files and as the sheets of a workbook.

use std::io;

use catchment_study::answer::{Answer, depot_name};
use catchment_study::evaluation::Evaluation;
use catchment_study::problem::Points;
use catchment_study::solution::Node;

use super::closures;
use super::network::site_names;
use super::tables::{COST_COLUMNS, further_columns};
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

pub fn terminals(out: &mut impl Rows, answer: &Answer) -> io::Result<()> {
    let measures = ["demand", "area", "mean_distance", "max_distance"];
    let (axes, costs) = (answer.terminals[0].place.axes(), COST_COLUMNS.map(|(name, _)| name));
    let closure = ["cost", "max_distance", "unserved", "uncovered", "no_room", "takers"]
        .map(|name| format!("closure_{name}"));
    let closure = closure.each_ref().map(String::as_str);
    let others = ["radius", "surcharge", "existing", "direct"];
    let degrees = answer.terminals[0].place.lon_lat().map_or(&[][..], |_| &["lon", "lat"]);
    let further =
        further_columns(&answer.terminals.iter().map(|it| it.service.cost).collect::<Vec<_>>());
    let of_network = if answer.is_network { &["size", "tier", "transferred"][..] } else { &[] };
    let of_routes = answer.routes.map_or(&[][..], |_| &["routes", "route_distance", "hours"]);
    let terms: Vec<&str> = further.iter().map(|it| it.0.as_str()).collect();
    out.header(
        &[
            &["name"][..],
            axes,
            &measures,
            &costs,
            &others,
            degrees,
            &closure,
            &terms,
            of_network,
            of_routes,
        ]
        .concat(),
    )?;
    for row in &answer.terminals {
        let (service, closure, mut cells) =
            (&row.service, row.closure.as_ref(), vec![Cell::Text(&row.name)]);
        let takers = closure.into_iter().flat_map(|closure| closures::takers(answer, closure));
        let takers = takers.collect::<Vec<_>>().join(", ");
        cells.extend(row.place.position().into_iter().flatten().map(Cell::Number));
        cells.extend([Cell::Number(service.demand), service.area.into()]);
        cells.extend([service.mean_distance, service.max_distance].map(Cell::Number));
        cells.extend(COST_COLUMNS.map(|(_, term)| Cell::Number(term(&service.cost))));
        cells.extend([row.radius.into(), Cell::Number(row.surcharge)]);
        cells.extend([row.existing, row.direct].map(Cell::Flag));
        cells.extend(row.place.lon_lat().into_iter().flatten().map(Cell::Number));
        let figures = closure.map(|it| {
            [it.cost, it.max_distance, it.unserved, it.uncovered, it.no_room].map(Cell::Number)
        });
        cells.extend(figures.unwrap_or([Cell::Empty; 5]).into_iter().chain([Cell::Text(&takers)]));
        cells.extend(further.iter().map(|(_, term)| Cell::Number(term(&service.cost))));
        if answer.is_network {
            let size = Cell::Text(row.size.as_deref().unwrap_or_default());
            cells.extend([size, Cell::Number(row.tier.into()), Cell::Number(service.transferred)]);
        }
        cells.extend(
            service
                .tours
                .iter()
                .flat_map(|it| [it.routes, it.route_distance, it.hours].map(Cell::Number)),
        );
        out.row(&cells)?;
    }
    Ok(())
}

pub fn sweep(out: &mut impl Rows, answers: &[Answer]) -> io::Result<()> {
    let costs = COST_COLUMNS.map(|(name, _)| name);
    let others = ["mean_distance", "max_distance", "meets_limits", "objective", "bound", "sites"];
    let further = further_columns(&answers.iter().map(|it| it.cost).collect::<Vec<_>>());
    let terms: Vec<&str> = further.iter().map(|it| it.0.as_str()).collect();
    out.header(&[&["terminals"][..], &costs, &others, &terms].concat())?;
    for answer in answers {
        let sites = site_names(answer).join("; ");
        let mut cells = vec![Cell::Number(answer.terminals.len() as f64)];
        cells.extend(COST_COLUMNS.map(|(_, term)| Cell::Number(term(&answer.cost))));
        cells.extend(
            [answer.coverage.mean_distance, answer.coverage.max_distance].map(Cell::Number),
        );
        cells.extend([Cell::Flag(answer.unmet.is_empty()), Cell::Number(answer.objective.value)]);
        cells.extend([answer.bound.map(|bound| bound.value).into(), Cell::Text(&sites)]);
        cells.extend(further.iter().map(|(_, term)| Cell::Number(term(&answer.cost))));
        out.row(&cells)?;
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
