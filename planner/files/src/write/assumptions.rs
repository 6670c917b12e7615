//! What a design takes for granted, in words.

use catchment_geo::roads::{Measure, Vehicle, VehicleKind};
use catchment_study::answer::Answer;
use catchment_study::problem::{Demand, Field, Leg, Metric, Objective, OwnTerms, Problem};
use catchment_study::problem::{Sourcing, Vehicles};
use catchment_study::solution::Rule;
use catchment_study::wording::{counted, figure, printable, with_unit};

/// A subject, and what is assumed of it.
pub(super) fn of(answer: &Answer, problem: &Problem) -> Vec<(&'static str, String)> {
    let all = [
        ("Demand", vec![Some(demand(answer, problem))]),
        ("Distance", distance(problem)),
        ("Costs per period", costs(answer, problem)),
        ("Network", network(problem)),
        ("Vehicles", problem.vehicles.map(vehicles).unwrap_or_default()),
        ("Objective", vec![Some(objective(answer, problem))]),
        ("Number of terminals", vec![Some(count(problem))]),
        ("Sites", sites(answer, problem)),
        ("Limits", limits(answer, problem)),
        ("Service", vec![Some(service(answer, problem).into())]),
    ];
    let joined = all.map(|(subject, sentences)| {
        (subject, printable(&sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")))
    });
    joined.into_iter().filter(|(_, text)| !text.is_empty()).collect()
}

fn field(field: &Field) -> String {
    match field {
        Field::Number(value) => figure(*value),
        Field::Formula(text) => text.clone(),
    }
}

fn demand(answer: &Answer, problem: &Problem) -> String {
    let place = match &problem.demand {
        Demand::Density(density) => format!("at a density of {}", field(density)),
        Demand::Points(points) if points.spread => "spread over areas or cells".into(),
        Demand::Points(points) => format!("at {}", counted(points.weights.len(), "customer")),
    };
    let when = match answer.periods.len() {
        0 | 1 => "It is the same in every period".into(),
        count => format!("That is the sum over {count} periods"),
    };
    let unit = answer.labels.quantity.as_ref().map(|unit| format!(" {unit}")).unwrap_or_default();
    format!("{}{unit} in all, {place}. {when}.", figure(answer.demand))
}

fn distance(problem: &Problem) -> Vec<Option<String>> {
    let Problem { direction, stretch, cost, .. } = problem;
    if problem.coordinates.is_absent() && problem.travel.matrix.is_none() {
        return vec![Some("As the lanes give it.".into())];
    }
    if let Some(matrix) = &problem.travel.matrix {
        let unit = matrix.unit.as_deref().unwrap_or("its own unit");
        return vec![
            Some(format!("From a matrix, in {unit}. A pair that it lacks cannot be served.")),
            (cost.inbound > 0.0
                && (0..problem.depots.len()).any(|it| matrix.depot_row(it).is_none()))
            .then(|| "From a depot that it lacks, distance is straight.".into()),
        ];
    }
    if let Some(roads) = &problem.travel.roads {
        let route = if roads.measure == Measure::Time { "fastest" } else { "shortest" };
        let unit = problem.unit_name().unwrap_or("the unit of the coordinates");
        let Vehicle { kind, weight, height, .. } = roads.vehicle;
        let vehicle = if kind == VehicleKind::Truck { "truck" } else { "car" };
        let rules = match roads.network.has_turns() {
            true => format!(
                "A {vehicle} of {weight} t and {height} m in height obeys turn restrictions, and \
                 loses time at turns and signals. Traffic is not modelled."
            ),
            false => {
                "Turn restrictions, traffic and limits on a vehicle's size are not modelled.".into()
            }
        };
        return vec![Some(format!(
            "Along the {route} route by road, in {unit}, from and to the nearest point of a road. {rules}"
        ))];
    }
    let path = match problem.metric {
        Metric::Manhattan => format!("Along a street grid at {direction}°"),
        Metric::Euclidean if problem.coordinates.is_geographic() && *stretch == 1.0 => {
            "Along the great circle".into()
        }
        Metric::Euclidean => "In a straight line".into(),
    };
    let unit = problem.unit_name().unwrap_or("the unit of the coordinates");
    vec![
        Some(format!("{path}, in {unit}.")),
        (*stretch != 1.0)
            .then(|| format!("It favours areas {stretch} times as long as wide, at {direction}°.")),
        (cost.circuity != 1.0)
            .then(|| format!("Roads are taken to be {} times as long.", cost.circuity)),
        Some("No road network is used.".into()),
    ]
}

fn costs(answer: &Answer, problem: &Problem) -> Vec<Option<String>> {
    let Problem { cost, depots, labels, .. } = problem;
    let length = answer
        .unit
        .as_deref()
        .map_or("unit of distance", |unit| if unit == "miles" { "mile" } else { unit });
    let rate =
        |rate: f64, what: String| (rate > 0.0).then(|| format!("{} {what}.", labels.money(rate)));
    vec![
        rate(cost.terminal, "for each open terminal".into()),
        rate(cost.outbound, format!("per unit of demand and {length}, from terminal to customer"))
            .filter(|_| problem.vehicles.is_none() && !problem.has_lanes(Leg::Outbound)),
        rate(cost.transfer, format!("per unit of demand and {length}, between terminals")),
        rate(cost.handling, "for each unit that leaves a terminal".into()),
        rate(cost.inventory, "times the square root of each terminal's throughput, for stock".into()),
        rate(cost.unserved.unwrap_or(0.0), "for each unit that is not served".into()),
        (!problem.tariff.is_empty()).then(|| format!("Each row of demand is one shipment, under a tariff of {}.", counted(problem.tariff.len(), "band"))),
        (cost.discount > 0.0).then(|| format!("Later periods are discounted by {}% each.", figure(100.0 * cost.discount))),
        rate(cost.inbound, format!("per unit of demand and {length}, from depot to terminal")),
        cost.daganzo.map(|given| {
            let [a, b, a_prime, b_prime, v_max] = [given.a, given.b, given.a_prime, given.b_prime, given.v_max].map(figure);
            format!("Daganzo's transport and inventory cost, with a = {a}, b = {b}, a′ = {a_prime}, b′ = {b_prime} and a load of {v_max}.")
        }),
        (depots.len() > 1 && !problem.chooses_supply()).then(|| match depots[0].share {
            Some(_) => format!("Every terminal is supplied from {} depots, by their shares.", depots.len()),
            None => format!("A terminal is supplied from the nearest of {} depots.", depots.len()),
        }),
    ]
}

fn network(problem: &Problem) -> Vec<Option<String>> {
    let lanes = problem.travel.lanes.as_ref().map(|lanes| counted(lanes.rows.len(), "lane"));
    vec![
        (problem.product_count() > 1)
            .then(|| format!("There are {} products.", problem.product_count())),
        problem
            .chooses_supply()
            .then(|| "Supply is chosen among the depots, under their own terms.".into()),
        problem.has_tiers().then(|| "Goods pass through a second tier of sites.".into()),
        lanes
            .map(|lanes| format!("On a leg that has any of the {lanes}, goods take no other way.")),
    ]
}

fn vehicles(given: Vehicles) -> Vec<Option<String>> {
    let Vehicles { fixed_cost, distance_cost, time_cost, stop_time, .. } = given;
    let [fixed, distance, time, stop] =
        [fixed_cost, distance_cost, time_cost, stop_time].map(figure);
    vec![
        Some(format!(
            "A route costs {fixed}, and {distance} for a unit of distance and {time} for a minute. A stop takes {stop} minutes."
        )),
        given.capacity.map(|most| format!("A vehicle carries {}.", figure(most))),
        given.max_time.map(|most| format!("A shift is {} minutes.", figure(most))),
        Some("There are no time windows, mixed fleets or pickups.".into()),
    ]
}

fn objective(answer: &Answer, problem: &Problem) -> String {
    let radius = figure(problem.design.max_distance.unwrap_or(0.0));
    match answer.objective.name {
        Objective::Cost => "The least cost.".into(),
        Objective::Coverage => {
            format!("The most demand within {}.", with_unit(radius, answer.unit.as_deref()))
        }
        Objective::Farthest => "The least greatest distance.".into(),
        Objective::Terminals => "The fewest terminals that meet the limits.".into(),
    }
}

fn count(Problem { design, .. }: &Problem) -> String {
    match (design.terminals, design.min_terminals, design.max_terminals, &design.influence_area) {
        (Some(count), ..) => format!("Given as {count}."),
        (_, Some(least), Some(most), _) => format!("Chosen from {least} to {most}."),
        (_, Some(least), ..) => format!("Chosen from {least} up."),
        (_, _, Some(most), _) => format!("Chosen up to {most}."),
        (.., Some(area)) => format!("Set by an influence area of {}.", field(area)),
        _ if design.max_distance.or(design.capacity).is_some() => {
            "Chosen by the costs and the limits.".into()
        }
        _ => "Chosen by the costs.".into(),
    }
}

fn sites(answer: &Answer, problem: &Problem) -> Vec<Option<String>> {
    let (existing, candidates) = (problem.design.existing.len(), problem.design.candidates.len());
    let place = match (candidates, &problem.region) {
        (0, Some(_)) if problem.travel.roads.is_some() => "on any road in the region".into(),
        (0, None) if problem.travel.roads.is_some() => "on any road".into(),
        (0, Some(_)) => "anywhere in the region".into(),
        (0, None) => "anywhere among the customers, whatever the ground".into(),
        _ => format!("only on the {}", counted(candidates, "candidate site")),
    };
    let zones = if problem.exclude.is_empty() { "" } else { ", outside the excluded zones" };
    let any = |term: fn(&OwnTerms) -> Option<f64>| {
        problem.design.sites().any(|site| term(&site.terms).is_some())
    };
    let own = [
        ("fixed cost", any(|terms| terms.fixed_cost)),
        ("unit cost", any(|terms| terms.unit_cost)),
        ("capacity", any(|terms| terms.capacity)),
        ("least throughput", any(|terms| terms.min_throughput)),
    ];
    let own: Vec<_> = own.into_iter().filter_map(|(name, used)| used.then_some(name)).collect();
    vec![
        (!own.is_empty()).then(|| format!("Sites have their own {}.", own.join(" and "))),
        (existing > 0).then(|| match problem.kept_count() as usize {
            kept if kept == existing => {
                format!("Kept open: {}.", counted(existing, "existing terminal"))
            }
            kept => {
                format!("Of {}, at least {kept} stay open.", counted(existing, "existing terminal"))
            }
        }),
        answer
            .terminals
            .iter()
            .any(|row| !row.existing)
            .then(|| format!("A new terminal may stand {place}{zones}.")),
    ]
}

fn limits(answer: &Answer, Problem { design, .. }: &Problem) -> Vec<Option<String>> {
    let near = |distance| {
        let distance = with_unit(figure(distance), answer.unit.as_deref());
        format!(
            "{}% of the demand must lie within {distance} of its terminal.",
            figure(100.0 * design.max_distance_share)
        )
    };
    let full = |capacity| format!("A terminal may serve a demand of {} at most.", figure(capacity));
    let busy =
        |least| format!("An open terminal must serve a demand of {} at least.", figure(least));
    vec![
        design.distance_limit().map(near),
        design.capacity.map(full),
        design.min_throughput.map(busy),
    ]
}

fn service(answer: &Answer, problem: &Problem) -> &'static str {
    let same_surcharge =
        answer.terminals.iter().all(|row| row.surcharge == answer.terminals[0].surcharge);
    match answer.partition.rule {
        _ if problem.builds_routes() => "Each customer is on a route of one terminal.",
        _ if answer.is_network => match problem.design.sourcing.unwrap_or_default() {
            Sourcing::Single => "Each customer has one source.",
            Sourcing::Product => "Each customer has one source for each product.",
            Sourcing::Split => "A customer may have several sources.",
        },
        _ if answer.partition.overruled => {
            "Each customer has one terminal. To meet a limit, it may be another than the one in whose area it lies."
        }
        Rule::Radius => {
            "Each place is served by the terminal of least distance over radius, as in the paper."
        }
        _ if same_surcharge => "Each place is served by its nearest terminal.",
        _ if problem.design.capacity.is_some() => {
            "Each place is served by the terminal that can supply it most cheaply, within its capacity."
        }
        _ => {
            "Each place is served by the terminal that can supply it most cheaply, inbound cost included."
        }
    }
}
