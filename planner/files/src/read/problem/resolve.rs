//! From keys and the layers that they name to a problem in one system of coordinates.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_geo::roads::Measure;
use catchment_study::problem::{
    Coordinates, CostRates, Demand, Field, Labels, Problem, Requirements, SolverKeys,
};

use super::gather::Layers;
use super::keys::{CostKeys, DesignKeys, Keys, SiteList};
use super::lanes::{self, LaneRequest};
use super::origin::Origin;
use super::travel::{self, MatrixSource};
use super::{overrides, tariff, unused};
use crate::read::error::{InputError, Result};
use crate::read::notes::{Notes, figure};
use crate::read::options::{CoordinateKind, Overrides, Reading};
use crate::read::place::frame::{self, Frame};
use crate::read::place::layer::Layer;
use crate::read::place::sites::Sites;
use crate::read::place::{demand, plausible, reproject, shared};
use crate::read::roads::RoadRequest;
use crate::read::rows::SourceRows;
use crate::read::source::Source;
use crate::read::table::orders;
use crate::read::table::terms::TermReading;

/// A validated problem, and what was learnt in reading it.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub problem: Problem,
    pub solver: SolverKeys,
    /// Columns, units, rows, total demand and anything skipped, a line each.
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    /// The user's own row for each customer, unless demand is a density or was spread.
    pub rows: Option<SourceRows>,
    /// Every file read, which no output may overwrite.
    pub inputs: Vec<PathBuf>,
    /// The name and the weight of each scenario that the problem file has.
    pub scenarios: Vec<(String, f64)>,
    /// The columns and the sheet from which the demand was read.
    pub(crate) chosen: Reading,
}

/// Resolves `keys`. `demand_file` is the demand, if it is open already.
pub(crate) fn resolve(
    mut keys: Keys,
    origin: &Origin,
    demand_file: Option<Source>,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded> {
    // A file that a flag names is read without the keys of the one that it replaces.
    keys.design.existing.take_if(|_| flags.existing.is_some());
    keys.design.candidates.take_if(|_| flags.candidates.is_some());
    let solver = keys.solver;
    solver.validate().map_err(|error| origin.refusal(error))?;
    let mut layers = Layers::gather(&keys, origin, demand_file, flags, &mut notes)?;
    let kind = flags.coordinates.or(keys.coordinates);
    let unit = flags.unit.as_deref().or(keys.unit.as_deref());
    reproject::unify(layers.all_mut(), kind, &mut notes)?;
    let matrix = MatrixSource::open(&keys.travel, flags, unit, origin, &mut notes)?;
    // With a matrix, the unit is that of its values.
    let unit = unit.filter(|_| matrix.is_none());
    let Frame { coordinates, georeference } =
        into_one_frame(&mut layers, &keys, origin, (kind, unit), &mut notes)?;

    let (customers, chosen) = (layers.demand.take(), layers.chosen.clone());
    let mut sites =
        |layer: &mut Option<Layer>| Sites::of(layer.take(), coordinates.is_geographic());
    let [depots, existing, candidates] =
        [&mut layers.depots, &mut layers.existing, &mut layers.candidates].map(&mut sites);
    let mut problem =
        Problem { georeference, ..without_places(&keys, origin, layers, coordinates)? };
    flags.apply_to_design(&mut problem);
    let has_labels =
        matrix.is_some() || keys.travel.lanes.is_some() || !keys.demand.columns.is_empty();
    let has_customers = customers.is_some();
    let mut rows = match customers {
        Some(layer) => demand::place(layer, &mut problem, has_labels, &mut notes)?,
        None => {
            problem.demand = keys.demand.density.clone().map_or(problem.demand, Demand::Density);
            None
        }
    };
    if has_customers {
        demand::scale(&mut problem.demand, keys.demand.scale.unwrap_or(1.0));
    }
    let demand_file = notes.file.clone();
    group(&mut problem, rows.as_mut(), &keys, &mut notes).map_err(|it| it.in_file(&demand_file))?;
    let has_changes = problem.period_count() > 1 || problem.design.max_moves.is_some();
    let mut with_terms = |sites: Sites, list: &Option<SiteList>, is_depots| {
        let file = if let Some(SiteList::File(file)) = list { Some(file) } else { None };
        let (named, decimal) =
            file.map_or(Default::default(), |it| (it.columns.clone(), it.reading.decimal));
        let reading = TermReading { named: &named, decimal, is_depots, has_changes };
        sites.with_terms(reading, flags.reading.decimal, problem.orders.as_deref(), &mut notes)
    };
    let depots = with_terms(depots, &keys.depots, true)?;
    let existing = with_terms(existing, &keys.design.existing, false)?;
    let candidates = with_terms(candidates, &keys.design.candidates, false)?;
    problem.depots = depots.places.clone();
    let mut tables = [depots, existing, candidates];
    match matrix {
        Some(matrix) => travel::join(&mut problem, matrix, rows.as_ref(), &mut tables, &mut notes)?,
        None => {
            problem.design.existing = std::mem::take(&mut tables[1].places);
            problem.design.candidates = std::mem::take(&mut tables[2].places);
        }
    }
    if !has_customers {
        demand::scale(&mut problem.demand, keys.demand.scale.unwrap_or(1.0));
    }
    if let Some(file) = &keys.travel.lanes {
        let by_time = flags.measure.or(keys.travel.on_roads.measure) == Some(Measure::Time);
        let (folder, rows, tables) = (&origin.folder, rows.as_ref(), &tables);
        LaneRequest { keys: file, folder, unit, by_time, rows, tables }
            .apply(&mut problem, &mut notes)?;
        if problem.travel.matrix.is_none() && !lanes::place_sites(&mut problem, tables) {
            travel::drop_coordinates(&mut problem, &mut notes)?;
        }
    }
    if let Some(file) = &keys.cost.tariff {
        problem.tariff = tariff::read(file, &origin.folder, problem.unit_name(), &mut notes)?;
    }
    notes.warnings.extend(problem.merge_existing().map_err(|error| origin.refusal(error))?);
    overrides::force(&mut problem, &keys.design.open, &keys.design.close)
        .map_err(|it| origin.refusal(it))?;
    overrides::force(&mut problem, &flags.open, &flags.close)?;
    Frame::adapt_keys(&mut problem);
    let roads = RoadRequest { keys: &keys.travel.on_roads, folder: &origin.folder, flags };
    roads.apply(&mut problem, &mut notes)?;
    problem.validate().map_err(|error| origin.refusal(error))?;

    let Requirements { existing, candidates, .. } = &problem.design;
    for (key, sites) in
        [("`depots`", &problem.depots), ("`existing`", existing), ("`candidates`", candidates)]
    {
        plausible::check_sites(key, sites, &problem, &mut notes);
    }
    unused::columns(&tables[0], &[&tables[1], &tables[2]], &mut notes);
    unused::keys(&problem, origin, flags, &mut notes);
    if keys.cost.terminal.is_none() {
        unused::free_sites(candidates, &mut notes);
    }
    notes.file.clear();
    notes.say(summary(&problem, kind));
    let Notes { understood, warnings, inputs, .. } = notes;
    // A customer of several rows has none of its own.
    let rows = rows.filter(|_| !keys.demand.columns.groups());
    Ok(Loaded {
        problem,
        solver,
        understood,
        warnings,
        rows,
        inputs,
        scenarios: keys.scenarios,
        chosen,
    })
}

/// Settles what the coordinates are, checks that they make sense, and converts the layers to them.
fn into_one_frame(
    layers: &mut Layers,
    keys: &Keys,
    origin: &Origin,
    (kind, unit): (Option<CoordinateKind>, Option<&str>),
    notes: &mut Notes,
) -> Result<Frame> {
    let coordinates = shared::settle(&layers.all(), kind, unit, notes)
        .map_err(|error| error.in_file(&origin.name))?;
    if let (Some(customers), Some(region)) = (&layers.demand, &layers.region) {
        plausible::check_overlap(customers, region, &coordinates, notes)?;
    }
    plausible::check(&layers.all(), &coordinates, kind.is_some(), notes)?;
    let mut fields = keys.demand.density.iter().chain(&keys.design.influence_area);
    let stays_flat = kind == Some(CoordinateKind::Planar) || fields.any(frame::uses_coordinates);
    let frame = Frame::choose(&layers.all(), coordinates, stays_flat, notes)?;
    frame.convert_shared(layers.all_mut())?;
    Ok(frame)
}

/// Makes customers of the rows of demand, and keeps those rows where anything depends on them.
fn group(
    problem: &mut Problem,
    rows: Option<&mut SourceRows>,
    keys: &Keys,
    notes: &mut Notes,
) -> Result<()> {
    let columns = &keys.demand.columns;
    let (Demand::Points(points), Some(rows)) =
        (&mut problem.demand, rows.filter(|_| !columns.is_empty()))
    else {
        let message = "has no rows, so `customer`, `product`, `period`, `current` and `factors` do not apply; give a table";
        return if columns.is_empty() { Ok(()) } else { Err(InputError::new(message)) };
    };
    let orders = orders::group(points, rows, columns, notes)?;
    let labels = orders.products.len() + orders.periods.len() + orders.current_sites.len();
    problem.orders = (labels > 0 || keys.cost.tariff.is_some()).then(|| Arc::new(orders));
    Ok(())
}

fn without_places(
    keys: &Keys,
    origin: &Origin,
    layers: Layers,
    coordinates: Coordinates,
) -> Result<Problem> {
    let geographic = coordinates.is_geographic();
    let outline =
        |layer: Option<Layer>| layer.map(|layer| layer.into_outline(geographic)).transpose();
    let stem = Path::new(&origin.name).file_stem().unwrap_or_default().to_string_lossy();
    Ok(Problem {
        name: keys.name.clone().unwrap_or_else(|| stem.into_owned()),
        coordinates,
        metric: keys.metric,
        direction: keys.direction,
        stretch: keys.stretch.unwrap_or(1.0),
        region: outline(layers.region)?,
        exclude: outline(layers.exclude)?.unwrap_or_default(),
        cost: cost(&keys.cost),
        co2: keys
            .co2
            .as_ref()
            .map(|it| [it.inbound, it.transfer, it.outbound, it.direct.unwrap_or(it.outbound)]),
        vehicles: keys.vehicles,
        design: design(&keys.design),
        labels: Labels {
            currency: keys.currency.clone(),
            period: keys.period.clone(),
            quantity: keys.quantity.clone(),
        },
        ..Problem::default()
    })
}

fn cost(keys: &CostKeys) -> CostRates {
    let any_term = keys.terminal.or(keys.outbound).or(keys.inbound).is_some()
        || keys.daganzo.is_some()
        || keys.tariff.is_some();
    CostRates {
        terminal: keys.terminal.unwrap_or(0.0),
        outbound: keys.outbound.unwrap_or(if any_term { 0.0 } else { 1.0 }),
        inbound: keys.inbound.unwrap_or(0.0),
        circuity: keys.circuity.unwrap_or(1.0),
        daganzo: keys.daganzo,
        transfer: keys.transfer.unwrap_or(0.0),
        handling: keys.handling.unwrap_or(0.0),
        inventory: keys.inventory.unwrap_or(0.0),
        unserved: keys.unserved,
        discount: keys.discount.unwrap_or(0.0),
    }
}

fn design(keys: &DesignKeys) -> Requirements {
    Requirements {
        terminals: keys.terminals,
        min_terminals: keys.min_terminals,
        max_terminals: keys.max_terminals,
        influence_area: keys.influence_area.clone(),
        max_distance: keys.max_distance,
        max_distance_share: keys.max_distance_share.unwrap_or(1.0),
        capacity: keys.capacity,
        min_throughput: keys.min_throughput,
        objective: keys.objective.unwrap_or_default(),
        sourcing: keys.sourcing,
        service: keys.service.clone(),
        max_moves: keys.max_moves,
        ..Requirements::default()
    }
}

fn summary(problem: &Problem, kind: Option<CoordinateKind>) -> String {
    let demand = match &problem.demand {
        Demand::Points(points) => format!("total demand {}", figure(points.weights.iter().sum())),
        Demand::Density(Field::Number(density)) => format!("demand density {}", figure(*density)),
        Demand::Density(Field::Formula(text)) => format!("demand density {text}"),
    };
    let projected = problem.georeference.as_ref().map(|known| known.crs.label.as_str());
    let system = match problem.coordinates {
        _ if projected.is_some() => projected.unwrap_or_default(),
        Coordinates::Geographic { .. } => "longitude and latitude",
        Coordinates::Planar { .. } => "planar coordinates",
        Coordinates::Absent => "no coordinates",
    };
    let own =
        if problem.travel.matrix.is_some() { "the unit of the matrix" } else { "their own unit" };
    let unit = problem.unit_name().unwrap_or(own);
    format!(
        "{demand}; {system}{}, with distances in {unit}",
        if kind.is_some() { " as told" } else { "" }
    )
}
