//! A carrier's tariff, by weight and distance.

use catchment_study::problem::TariffBand;

use crate::read::error::{InputError, Result, listed};
use crate::read::matrix::{settle_unit, unit_in};
use crate::read::notes::{Notes, counted};
use crate::read::options::TableFile;
use crate::read::rows::SourceRows;
use crate::read::source::Folder;
use crate::read::table::open;
use crate::read::table::term_column::{Term, amounts, check_basis, find};

const COLUMNS: [Term; 4] = [
    Term::new("max_quantity", &["max maximum to", "quantity weight qty"]),
    Term::new("max_distance", &["max maximum to", "distance km miles"]),
    Term::new("min_charge", &["min minimum least", "charge cost price"]),
    Term::new("rate", &["rate cost price"]),
];

/// The rows of a table that a key names, without the blank ones. Notes are then about that file.
pub(super) fn open_table(
    keys: &TableFile,
    folder: &Folder,
    notes: &mut Notes,
) -> Result<SourceRows> {
    let source = folder.open(&keys.file, notes)?;
    let rows = open::cells(source, &keys.reading, notes);
    let mut rows = rows.map_err(|error| error.in_file(&notes.file))?;
    let blank: Vec<bool> = (0..rows.len()).map(|row| rows.is_blank(row)).collect();
    rows.retain(|row| !blank[row]);
    notes.findings.clear();
    Ok(rows)
}

pub(super) fn read(
    keys: &TableFile,
    folder: &Folder,
    unit: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<TariffBand>> {
    let rows = open_table(keys, folder, notes)?;
    bands(&rows, keys, unit, notes).map_err(|error| error.in_file(&notes.file))
}

/// Distances are put into `unit`.
fn bands(
    rows: &SourceRows,
    keys: &TableFile,
    unit: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<TariffBand>> {
    let (mut taken, mut values, mut columns) = (Vec::new(), Vec::new(), Vec::new());
    for term in &COLUMNS {
        let column = find(rows, term, None, &taken)?;
        taken.extend(column);
        columns.push(column);
        values.push(amounts(rows, term.name, column, keys.reading.decimal, notes)?);
    }
    check_basis(rows, "rate", columns[3])?;
    let stated = columns[1].and_then(|column| unit_in(&rows.header[column]));
    let factor = settle_unit(stated, unit, false).1;
    if let Some((from, to)) = stated.zip(unit).filter(|_| factor != 1.0) {
        notes.say(format!("distances are converted from {from} to {to}"));
    }
    let band = |row: usize| match (values[2][row], values[3][row]) {
        (None, None) => Err(InputError::new(format!(
            "has no `rate` and no `min_charge`; give either, among {}",
            listed(COLUMNS.iter().map(|term| term.name))
        ))
        .at(rows.place(row))),
        (least, rate) => Ok(TariffBand {
            max_quantity: values[0][row],
            max_distance: values[1][row].map(|distance| factor * distance),
            rate: rate.unwrap_or(0.0),
            min_charge: least.unwrap_or(0.0),
        }),
    };
    let bands: Vec<TariffBand> = (0..rows.len()).map(band).collect::<Result<_>>()?;
    if bands.is_empty() {
        return Err(InputError::new("has no rows; give one for each band"));
    }
    let holds = |wide: Option<f64>, narrow: Option<f64>| {
        wide.is_none_or(|wide| narrow.is_some_and(|it| it <= wide))
    };
    let is_hidden = |&row: &usize| {
        let hides = |it: &TariffBand| {
            holds(it.max_quantity, bands[row].max_quantity)
                && holds(it.max_distance, bands[row].max_distance)
        };
        bands[..row].iter().any(hides)
    };
    if let hidden @ [_, ..] = &(0..bands.len().min(5000)).filter(is_hidden).collect::<Vec<_>>()[..]
    {
        notes.warn(format!("an earlier band holds every shipment of {}, and the first counts; put narrow bands first", rows.places(hidden)));
    }
    notes.say(counted(bands.len(), "band"));
    let unused = (0..rows.header.len()).filter(|it| !taken.contains(it) && !rows.is_untitled(*it));
    if let titles @ [_, ..] = &unused.map(|it| rows.header[it].as_str()).collect::<Vec<_>>()[..] {
        notes.warn(format!(
            "the bands hold for every shipment, whatever stands under {}; a tariff has only {}",
            listed(titles.iter().copied()),
            listed(COLUMNS.iter().map(|term| term.name))
        ));
    }
    Ok(bands)
}
