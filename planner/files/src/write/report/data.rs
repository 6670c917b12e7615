//! What the report's script draws and tells, as JSON.

use catchment_geo::Position;
use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::wording::{self, counted, figure, printable, share, significant};
use serde::Serialize;

use crate::write::svg::{Map, Marker, PALETTE};
use crate::write::table::shortened;
use crate::write::{closures, tables};

/// Of more customers than this, the largest are drawn, and of equals every so many.
const MOST_CUSTOMERS: usize = 200_000;
/// Smaller terminals are drawn, but have no card.
const MOST_CARDS: usize = 5000;

/// Places are on the page.
#[derive(Serialize)]
struct Data<'d> {
    size: [f64; 2],
    scale: Option<f64>,
    map_unit: Option<String>,
    unit: Option<String>,
    inks: [&'static str; PALETTE.len()],
    dot_size: f64,
    depots: &'d [(Position, String)],
    closed: &'d [(Position, String)],
    candidates: &'d [Position],
    terminals: Vec<Terminal<'d>>,
    /// The terminals by falling demand.
    order: Vec<usize>,
    customers: Customers,
}

#[derive(Serialize)]
struct Terminal<'t> {
    at: Position,
    radius: f32,
    colour: usize,
    label: &'t str,
    existing: bool,
    /// Its name, and lines about it.
    card: Vec<String>,
    /// Who would take its customers.
    takers: Vec<u32>,
}

/// In columns, which are shorter to write. One that no terminal serves has -1.
#[derive(Default, Serialize)]
struct Customers {
    x: Vec<f32>,
    y: Vec<f32>,
    demand: Vec<f32>,
    terminal: Vec<i64>,
    distance: Vec<f32>,
    name: Vec<String>,
}

/// JSON that cannot end the element that holds it.
pub(super) fn json(design: &Evaluation<'_>, answer: &Answer, map: &Map<'_>) -> String {
    let order = tables::by_size(answer);
    let mut terminals: Vec<_> = map
        .markers
        .iter()
        .map(|marker| {
            let Marker { at, radius, colour, label, stays } = marker;
            let (at, radius) = (at.map(|part| (1e3 * part).round() / 1e3), *radius as f32);
            Terminal {
                at,
                radius,
                colour: *colour,
                label,
                existing: *stays,
                card: Vec::new(),
                takers: Vec::new(),
            }
        })
        .collect();
    for &index in order.iter().take(MOST_CARDS) {
        let takers = answer.terminals[index].closure.iter().flat_map(|closure| &closure.takers);
        terminals[index].takers = takers.map(|taker| taker.terminal).collect();
        terminals[index].card = card(answer, index);
    }
    let data = Data {
        size: map.size(),
        scale: map.scale(),
        map_unit: design.prepared.problem.coordinates.unit_name().map(printable),
        unit: answer.unit.as_deref().map(printable),
        inks: PALETTE.map(|(_, ink)| ink),
        dot_size: map.dot_size,
        depots: &map.depots,
        closed: &map.closed,
        candidates: &map.candidates,
        terminals,
        order,
        customers: customers(design, map),
    };
    serde_json::to_string(&data).unwrap_or_default().replace('<', "\\u003c")
}

fn card(answer: &Answer, index: usize) -> Vec<String> {
    let row = &answer.terminals[index];
    let (service, far) = (row.service, |value| tables::gauged(answer, value));
    let part = share(tables::part_of(service.demand, answer.demand));
    let mut lines = vec![
        shortened(&row.name, 60),
        format!("{} {} ({part})", answer.labels.of_quantity("Demand"), figure(service.demand)),
        format!(
            "Mean {} {}, greatest {}",
            tables::gauge(answer).unwrap_or("distance"),
            far(service.mean_distance),
            far(service.max_distance)
        ),
        format!("Cost {}", answer.labels.money(service.cost.total)),
    ];
    lines.extend(service.tours.map(|it| {
        format!(
            "{}: {} and {} hours",
            counted(it.routes.round() as usize, "route"),
            wording::distance(it.route_distance, answer.route_unit.as_deref()),
            significant(it.hours, 3)
        )
    }));
    lines.extend(row.closure.as_ref().map(|closure| closures::sentence(answer, closure)));
    lines
}

fn customers(design: &Evaluation<'_>, map: &Map<'_>) -> Customers {
    let (prepared, mut all) = (design.prepared, Customers::default());
    let Some(points) = prepared.problem.points() else { return all };
    let mut served = vec![(-1, 0.0); points.weights.len()];
    design.deliveries(|it| {
        if let Some(customer) = it.customer {
            served[customer as usize] = (i64::from(it.terminal), it.distance as f32);
        }
    });
    let mut shown: Vec<u32> =
        (0..served.len() as u32).filter(|&it| points.weights[it as usize] > 0.0).collect();
    if shown.len() > MOST_CUSTOMERS {
        let rank =
            |&it: &u32| (!points.weights[it as usize].to_bits(), it.wrapping_mul(0x9e37_79b9));
        shown.select_nth_unstable_by_key(MOST_CUSTOMERS, rank);
        shown.truncate(MOST_CUSTOMERS);
    }
    shown.sort_unstable_by_key(|&it| (served[it as usize].0, it));
    for customer in shown.into_iter().map(|it| it as usize) {
        let [x, y] =
            map.place(prepared.customers[customer]).map(|it| ((1e3 * it).round() / 1e3) as f32);
        let (terminal, distance) = served[customer];
        all.x.push(x);
        all.y.push(y);
        all.demand.push(points.weights[customer] as f32);
        all.terminal.push(terminal);
        all.distance.push(format!("{distance:.2e}").parse().unwrap_or(distance));
        if !points.names.is_empty() {
            all.name.push(shortened(points.names.get(customer).unwrap_or_default(), 60));
        }
    }
    all
}
