//! ESRI ASCII grids: a few lines of header, then the cells from north to south.

use super::raster::{Placement, Raster, Values};
use super::sidecar::Sidecar;
use crate::read::crs::prj;
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::{Notes, figure};
use crate::read::request::Request;
use crate::read::source::Source;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// The index in `KEYS` of a word of the header.
fn key(word: &str) -> Option<usize> {
    let word = word.get(..word.len().min(16))?.to_ascii_lowercase().replace("centre", "center");
    KEYS.iter().position(|key| *key == word || word == "nodata" && *key == "nodata_value")
}

/// The header's lines may stand in any order.
pub(crate) fn is_grid(text: &str) -> bool {
    let mut keys = text.split_whitespace().step_by(2).take(KEYS.len()).map_while(key);
    keys.any(|index| index < 2)
}

fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}

pub(crate) fn read(
    text: &str,
    source: &Source,
    request: &Request,
    notes: &mut Notes,
) -> Result<Raster> {
    let mut words = text.split_whitespace().peekable();
    let (mut header, mut mark) = ([None; KEYS.len()], None);
    while let Some(index) = words.peek().copied().and_then(key) {
        let word = words.nth(1);
        header[index] = word.and_then(number);
        if index == KEYS.len() - 1 {
            // It may be a word, such as `null`.
            mark = word;
        } else if header[index].is_none() {
            return Err(lacks(KEYS[index]));
        }
    }
    let (size, placement) = frame(header)?;
    let sidecar = Sidecar::beside(source, 0, notes)?;
    let no_data = header[KEYS.len() - 1].or(Some(-9999.0));
    let values = sidecar.values.or(Values { no_data, ..Values::default() });
    let mark = mark.filter(|word| number(word).is_none());
    let miscount = |what| {
        let cells = figure(f64::from(size[0]) * f64::from(size[1]));
        InputError::new(format!(
            "has {what} than the {cells} cells that `ncols` and `nrows` declare; export it again"
        ))
    };
    let mut raster =
        Raster::new(&source.name, size, placement)?.fill(values, request, notes, |raster| {
            let mut words = words.clone();
            for (row, column) in
                (0..size[1]).flat_map(|row| (0..size[0]).map(move |column| (row, column)))
            {
                let word = words.next().ok_or_else(|| miscount("fewer"))?;
                let value =
                    number(word).or((Some(word) == mark).then_some(f64::NAN)).ok_or_else(|| {
                        let message = format!("{} is not a number; correct it", quoted(word));
                        InputError::new(message).at(format!(
                            "row {}, column {}",
                            row + 1,
                            column + 1
                        ))
                    })?;
                raster.add(column, row, value)?;
            }
            words.next().map_or(Ok(()), |_| Err(miscount("more")))
        })?;
    raster.declared = sidecar.declared.or(prj::beside(source, notes)?);
    Ok(raster)
}

fn lacks(key: &str) -> InputError {
    InputError::new(format!("has no proper `{key}` in its header; add one"))
}

fn frame(header: [Option<f64>; KEYS.len()]) -> Result<([u32; 2], Placement)> {
    let [columns, rows, west, south, centre_x, centre_y, side, dx, dy, _] = header;
    let count = |value: Option<f64>, key| {
        let whole = value.filter(|value| *value >= 1.0 && value.fract() == 0.0);
        whole.map(|value| value as u32).ok_or_else(|| lacks(key))
    };
    let size = [count(columns, "ncols")?, count(rows, "nrows")?];
    let step =
        |own: Option<f64>| own.or(side).filter(|step| *step > 0.0).ok_or_else(|| lacks("cellsize"));
    let (dx, dy) = (step(dx)?, step(dy)?);
    let west = west.or(centre_x.map(|x| x - dx / 2.0)).ok_or_else(|| lacks("xllcorner"))?;
    let south = south.or(centre_y.map(|y| y - dy / 2.0)).ok_or_else(|| lacks("yllcorner"))?;
    Ok((size, Placement([[west, dx, 0.0], [south + dy * f64::from(size[1]), 0.0, -dy]])))
}
