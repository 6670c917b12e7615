//! Joins a matrix to the customers and the sites of a problem.

use std::sync::Arc;

use catchment_geo::roads::Measure;
use catchment_study::problem::{
    Coordinates, Demand, Georeference, Matrix, NamedPlace, Points, Problem, name_key,
};
use catchment_study::wording::some_of;

use super::inbound;
use super::keys::TravelKeys;
use super::origin::Origin;
use crate::read::error::{InputError, Result, quoted};
use crate::read::matrix::{self, Choice, Labels, Lookup, Matched, Named, Wanted};
use crate::read::notes::{Notes, counted};
use crate::read::options::{Decimal, Overrides, TableFile};
use crate::read::place::sites::Sites;
use crate::read::rows::SourceRows;
use crate::read::source::Source;

/// A matrix that is open, and how to read it.
pub(super) struct MatrixSource {
    source: Source,
    keys: TableFile,
    unit: Option<String>,
    by_time: bool,
    decimal: Option<Decimal>,
}

impl MatrixSource {
    /// Opens the matrix that the flags or else the keys name, if there is one.
    pub fn open(
        keys: &TravelKeys,
        flags: &Overrides,
        unit: Option<&str>,
        origin: &Origin,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let (source, mut file) = match (&flags.matrix, &keys.matrix) {
            (Some(path), _) => (Source::open(path, notes)?, TableFile::default()),
            (None, Some(file)) => (origin.folder.open(&file.file, notes)?, file.clone()),
            (None, None) if flags.matrix_column.is_none() => return Ok(None),
            (None, None) => return Err(InputError::new("--matrix-column needs --matrix")),
        };
        file.column = flags.matrix_column.clone().or(file.column);
        let by_time = flags.measure.or(keys.on_roads.measure) == Some(Measure::Time);
        let unit = unit.map(str::to_owned);
        Ok(Some(Self { source, keys: file, unit, by_time, decimal: flags.reading.decimal }))
    }
}

/// Gives `problem` its matrix, its existing terminals and its candidates. Where its demand has no
/// customers yet, they are those that the matrix names. `rows` are the customers' own.
pub(super) fn join(
    problem: &mut Problem,
    MatrixSource { source, keys, unit, by_time, decimal }: MatrixSource,
    rows: Option<&SourceRows>,
    [depots, existing, candidates]: &mut [Sites; 3],
    notes: &mut Notes,
) -> Result<()> {
    let Demand::Points(points @ Points { spread: false, .. }) = &mut problem.demand else {
        let message = "needs customers with labels; give their demand in a table, or as features";
        return Err(InputError::new(message).in_file(&source.name));
    };
    let count = points.weights.len();
    let wanted = Wanted {
        customers: (count > 0).then_some(Named { count, rows, names: &points.names }),
        sites: [named(existing), named(candidates)],
        depots: (problem.cost.inbound > 0.0).then(|| named(depots)),
        choice: Choice { column: keys.column.as_deref(), by_time, unit: unit.as_deref() },
        decimal,
        is_for_routes: problem.vehicles.is_some(),
    };
    let Matched { mut matrix, customers, sites: [in_existing, in_candidates], at_customer } =
        matrix::read(source, &keys.reading, &wanted, notes)?;
    let file = notes.file.clone();
    if count == 0 {
        notes.say("each customer counts once");
        points.weights = vec![1.0; customers.len()];
    }
    if points.names.is_empty() {
        points.names = customers;
    }
    let position_of = |site: u32| points.positions.get(at_customer[site as usize]?).copied();
    let mut placed = !points.positions.is_empty() && !depots.unplaced;
    let mut settle = |sites: &Sites, lookup: Lookup, needed: bool, notes: &mut Notes| {
        notes.file = sites.file.clone();
        lookup.column.into_iter().for_each(|column| notes.used(column));
        let mut places = in_matrix(sites, &lookup.found, &matrix, needed, notes)?;
        notes.file = file.clone();
        inbound::keep_supplied(&mut places, &matrix, &depots.places, needed, notes)?;
        for site in places.iter_mut().filter(|_| sites.unplaced) {
            let position = site.in_matrix.and_then(position_of);
            (site.position, placed) = (position.unwrap_or_default(), placed && position.is_some());
        }
        Result::Ok(places)
    };
    if candidates.places.is_empty() {
        let places = vec![NamedPlace::default(); in_candidates.found.len()];
        *candidates = Sites { places, unplaced: true, ..Sites::default() };
    }
    let existing = settle(existing, in_existing, true, notes)?;
    let candidates = settle(candidates, in_candidates, false, notes)?;
    if placed {
        inbound::settle_unit(&mut matrix, problem, unit.as_deref(), notes);
    }
    (problem.design.existing, problem.design.candidates) = (existing, candidates);
    problem.travel.matrix = Some(Arc::new(matrix));
    if placed { Ok(()) } else { drop_coordinates(problem, notes) }
}

fn named(sites: &Sites) -> Named<'_> {
    Named { count: sites.places.len(), rows: sites.rows.as_ref(), names: &sites.names }
}

/// The sites that the matrix has, each with its index there. One that it lacks is refused if it is
/// `needed`, and otherwise left out with a warning.
fn in_matrix(
    sites: &Sites,
    found: &[Option<u32>],
    matrix: &Matrix,
    needed: bool,
    notes: &mut Notes,
) -> Result<Vec<NamedPlace>> {
    let lacking: Vec<usize> = (0..found.len()).filter(|&site| found[site].is_none()).collect();
    if !lacking.is_empty() {
        let name =
            |&site: &usize| sites.names.get(site).map_or(format!("number {}", site + 1), quoted);
        let message = format!(
            "the matrix lacks {} of {}: {}",
            lacking.len(),
            counted(found.len(), "site"),
            some_of(lacking.iter().map(name), lacking.len())
        );
        if needed || lacking.len() == found.len() {
            let example = quoted(matrix.sites.get(0).unwrap_or_default());
            let message = format!("{message}; give a column with its labels, such as {example}");
            return Err(InputError::new(message).in_file(&sites.file));
        }
        notes.file = sites.file.clone();
        notes.warn(message + "; they are left out");
    }
    let with_index = |(mut place, &index): (NamedPlace, &Option<u32>)| {
        let label = matrix.sites.get(index? as usize).map(str::to_owned);
        (place.in_matrix, place.name) = (index, place.name.take().or(label));
        Some(place)
    };
    Ok(sites.places.iter().cloned().zip(found).filter_map(with_index).collect())
}

/// A map needs every place, so where some have no coordinates, none keep them.
pub(super) fn drop_coordinates(problem: &mut Problem, notes: &mut Notes) -> Result<()> {
    notes.file.clear();
    if problem.region.is_some() || !problem.exclude.is_empty() {
        return Err(InputError::new(
            "a region or an exclusion zone needs coordinates for every customer, site and depot; give \
             them, with --candidates for the sites, or leave the outlines out",
        ));
    }
    let is_placed = |site: &NamedPlace| site.position != [0.0; 2] && !site.position[0].is_nan();
    if problem.design.sites().any(is_placed)
        || problem.points().is_some_and(|it| !it.positions.is_empty())
    {
        notes.say("some places have no coordinates, so there is no map; sites get theirs from --candidates");
    }
    if let Demand::Points(points) = &mut problem.demand {
        points.positions = vec![[0.0; 2]; points.weights.len()];
    }
    let (design, depots) = (&mut problem.design, &mut problem.depots);
    let places = design.existing.iter_mut().chain(&mut design.candidates).chain(depots);
    places.for_each(|place| place.position = [0.0; 2]);
    (problem.coordinates, problem.georeference) = (Coordinates::Absent, None);
    Ok(())
}

/// Sites for a problem that is resolved already. Each takes what it lacks from the problem's own
/// site at the same place: its terms, and with a matrix its coordinates.
pub(super) fn adopt(
    sites: &Sites,
    problem: &Problem,
    notes: &mut Notes,
) -> Result<Vec<NamedPlace>> {
    let (unplaced, file) = (sites.unplaced, sites.file.clone());
    let mut places = match &problem.travel.matrix {
        Some(matrix) => {
            let labels: Labels = (0..matrix.sites.len())
                .map(|it| matrix.sites.get(it).unwrap_or_default())
                .collect();
            let by_name =
                |name: &str| problem.design.sites().find(|it| it.name.as_deref() == Some(name));
            let Lookup { column, mut found, .. } = labels.look_up(named(sites));
            notes.file = file.clone();
            column.into_iter().for_each(|column| notes.used(column));
            for (site, index) in found.iter_mut().enumerate().filter(|(_, index)| index.is_none()) {
                *index = sites.names.get(site).and_then(by_name).and_then(|known| known.in_matrix);
            }
            let mut places = in_matrix(sites, &found, matrix, true, notes)?;
            inbound::keep_supplied(&mut places, matrix, &problem.depots, true, notes)?;
            places
        }
        None => sites.places.clone(),
    };
    // A place that was written in another system comes back to within a centimetre.
    let slack = problem.georeference.as_ref().map_or(0.0, Georeference::centimetre);
    for place in &mut places {
        let same = |known: &&NamedPlace| match place.in_matrix {
            Some(_) => known.in_matrix == place.in_matrix,
            None if unplaced => {
                known.name.as_deref().map(name_key) == place.name.as_deref().map(name_key)
            }
            None => (0..2).all(|axis| (known.position[axis] - place.position[axis]).abs() <= slack),
        };
        let known = problem.design.sites().find(same);
        if let Some(known) = known {
            place.position =
                if unplaced || place.in_matrix.is_none() { known.position } else { place.position };
            place.inherit(known);
        }
        if problem.coordinates.is_absent() {
            place.position = [0.0; 2];
        } else if unplaced && known.is_none() {
            let name = quoted(place.name.as_deref().unwrap_or_default());
            let message = format!(
                "has no coordinates for {name}, which is none of the problem's sites; give them"
            );
            return Err(InputError::new(message).in_file(&file));
        }
    }
    Ok(places)
}
