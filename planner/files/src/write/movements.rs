//! The rows of the tables of flows, of routes and of scenarios.

use std::borrow::Cow;
use std::io;

use catchment_study::analyses::Scenarios;
use catchment_study::answer::{Answer, depot_name};
use catchment_study::evaluation::Evaluation;
use catchment_study::solution::Node;

use super::network::site_names;
use super::sheets::{Cell, Rows, amounts, record};
use super::tables::{COST_COLUMNS, further_columns};

/// A customer without a name is called by its number, from 1.
pub fn name_of<'n>(design: &'n Evaluation<'_>, answer: &'n Answer, node: Node) -> Cow<'n, str> {
    match node {
        Node::Depot(index) => depot_name(design, index).into(),
        Node::Terminal(index) => answer.terminals[index as usize].name.as_str().into(),
        Node::Customer(index) => {
            let name = design.prepared.problem.points().and_then(|it| it.names.get(index as usize));
            name.map_or_else(|| (index + 1).to_string().into(), Cow::from)
        }
    }
}

pub fn flows(out: &mut impl Rows, design: &Evaluation<'_>, answer: &Answer) -> io::Result<()> {
    let problem = &design.prepared.problem;
    out.header(&[
        "leg", "from", "to", "product", "period", "quantity", "distance", "cost", "mode", "co2",
    ])?;
    let has_co2 = answer.legs.iter().any(|leg| leg.co2.is_some());
    let Some(network) = design.flows() else { return Ok(()) };
    for (index, period) in network.periods.iter().enumerate() {
        for flow in &period.flows {
            let [from, to] = [flow.from, Some(flow.to)]
                .map(|it| it.map(|it| name_of(design, answer, it)).unwrap_or_default());
            let mode = problem
                .travel
                .lanes
                .as_ref()
                .and_then(|lanes| lanes.modes.get(flow.mode? as usize));
            let is_measured = flow.from.is_some() && (answer.has_distances || flow.distance > 0.0);
            out.row(&[
                Cell::Text(flow.leg.name()),
                Cell::Text(&from),
                Cell::Text(&to),
                Cell::Text(problem.product_name(flow.product).unwrap_or_default()),
                Cell::Text(problem.period_name(index).unwrap_or_default()),
                Cell::Number(flow.quantity),
                is_measured.then_some(flow.distance).into(),
                Cell::Number(flow.cost),
                Cell::Text(mode.unwrap_or_default()),
                has_co2.then_some(flow.co2).into(),
            ])?;
        }
    }
    Ok(())
}

/// A row for each visit. Each trip of a full load is a route of its own.
pub fn routes(out: &mut impl Rows, design: &Evaluation<'_>, answer: &Answer) -> io::Result<()> {
    out.header(&[
        "route",
        "terminal",
        "stop",
        "customer",
        "load",
        "distance",
        "time",
        "route_load",
        "route_distance",
        "route_time",
    ])?;
    let trips =
        design.routes().iter().flat_map(|route| std::iter::repeat_n(route, route.trips as usize));
    for (number, route) in (1_u32..).zip(trips) {
        for (stop, visit) in (1_u32..).zip(&route.visits) {
            let customer = name_of(design, answer, Node::Customer(visit.customer));
            out.row(&[
                Cell::Number(number.into()),
                Cell::Text(&answer.terminals[route.terminal as usize].name),
                Cell::Number(stop.into()),
                Cell::Text(&customer),
                Cell::Number(visit.quantity),
                Cell::Number(visit.distance),
                Cell::Number(visit.minutes),
                Cell::Number(route.load),
                Cell::Number(route.distance),
                Cell::Number(route.minutes),
            ])?;
        }
    }
    Ok(())
}

/// A row for each scenario, which ends with the cost of its sites in each.
pub fn scenarios(out: &mut impl Rows, compared: &Scenarios) -> io::Result<()> {
    let rows = &compared.scenarios;
    let further = further_columns(rows.iter().map(|row| row.design.cost));
    let in_each: Vec<String> = rows.iter().map(|row| format!("cost_in_{}", row.name)).collect();
    for (index, row) in rows.iter().enumerate() {
        let design = &row.design;
        let [sites, opens, closes] =
            [&site_names(design), &row.opens, &row.closes].map(|it| it.join("; "));
        let mut fields = vec![
            ("scenario", Cell::Text(&row.name)),
            ("weight", Cell::Number(row.weight)),
            ("terminals", Cell::Number(design.count.into())),
            ("sites", Cell::Text(&sites)),
            ("opens", Cell::Text(&opens)),
            ("closes", Cell::Text(&closes)),
            ("moved", row.moved.into()),
            ("meets_limits", Cell::Flag(design.unmet.is_empty())),
            ("bound", design.bound.map(|it| it.value).into()),
            ("mean_distance", Cell::Number(design.coverage.mean_distance)),
        ];
        fields.extend(amounts(&COST_COLUMNS, &design.cost));
        fields.extend(amounts(&further, &design.cost));
        fields.extend(in_each.iter().zip(&row.costs).map(|(title, &it)| (&**title, it.into())));
        record(out, index, fields)?;
    }
    Ok(())
}
