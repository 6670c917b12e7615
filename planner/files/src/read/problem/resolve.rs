//! From keys and the layers that they name to a problem in one system of coordinates.

use std::path::{Path, PathBuf};

use catchment_study::problem::{
    Coordinates, CostRates, Demand, Field, Problem, Requirements, SolverKeys,
};

use super::gather::Layers;
use super::keys::{CostKeys, DesignKeys, Keys, SiteList};
use super::origin::Origin;
use super::travel::{self, MatrixSource};
use super::unused;
use crate::read::error::Result;
use crate::read::notes::{Notes, figure};
use crate::read::options::{CoordinateKind, Decimal, Overrides, Reading};
use crate::read::place::frame::{self, Frame};
use crate::read::place::layer::Layer;
use crate::read::place::sites::Sites;
use crate::read::place::{demand, plausible, reproject, shared};
use crate::read::roads::RoadRequest;
use crate::read::rows::SourceRows;
use crate::read::source::Source;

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
    /// The columns and the sheet from which the demand was read.
    pub(crate) chosen: Reading,
}

/// Resolves `keys`. `demand_file` is the demand, if it is open already.
pub(crate) fn resolve(
    keys: Keys,
    origin: &Origin,
    demand_file: Option<Source>,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded> {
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
    let sites = |layer: &mut Option<Layer>| Sites::of(layer.take(), coordinates.is_geographic());
    let depots = sites(&mut layers.depots).with_shares(decimal_of(&keys.depots), &mut notes)?;
    let DesignKeys { existing, candidates, .. } = &keys.design;
    let mut with_terms =
        |layer, list| sites(layer).with_terms(decimal_of(list), flags.reading.decimal, &mut notes);
    let existing = with_terms(&mut layers.existing, existing)?;
    let candidates = with_terms(&mut layers.candidates, candidates)?;
    let mut problem = Problem {
        depots: depots.places.clone(),
        georeference,
        ..without_places(&keys, origin, layers, coordinates)?
    };
    flags.apply_to_design(&mut problem);
    let rows = match customers {
        Some(layer) => demand::place(layer, &mut problem, matrix.is_some(), &mut notes)?,
        None => {
            problem.demand = keys.demand.density.clone().map_or(problem.demand, Demand::Density);
            None
        }
    };
    let mut tables = [depots, existing, candidates];
    match matrix {
        Some(matrix) => travel::join(&mut problem, matrix, rows.as_ref(), &mut tables, &mut notes)?,
        None => {
            problem.design.existing = std::mem::take(&mut tables[1].places);
            problem.design.candidates = std::mem::take(&mut tables[2].places);
        }
    }
    notes.warnings.extend(problem.merge_existing().map_err(|error| origin.refusal(error))?);
    Frame::adapt_keys(&mut problem);
    demand::scale(&mut problem.demand, keys.demand.scale.unwrap_or(1.0));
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
    Ok(Loaded { problem, solver, understood, warnings, rows, inputs, chosen })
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

fn decimal_of(sites: &Option<SiteList>) -> Option<Decimal> {
    if let Some(SiteList::File(keys)) = sites { keys.reading.decimal } else { None }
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
        design: design(&keys.design),
        ..Problem::default()
    })
}

fn cost(keys: &CostKeys) -> CostRates {
    let any_term =
        keys.terminal.or(keys.outbound).or(keys.inbound).is_some() || keys.daganzo.is_some();
    CostRates {
        terminal: keys.terminal.unwrap_or(0.0),
        outbound: keys.outbound.unwrap_or(if any_term { 0.0 } else { 1.0 }),
        inbound: keys.inbound.unwrap_or(0.0),
        circuity: keys.circuity.unwrap_or(1.0),
        daganzo: keys.daganzo,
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
