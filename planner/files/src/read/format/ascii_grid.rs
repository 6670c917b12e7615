//! ESRI ASCII grids: a few lines of header, then the cells from north to south.

use super::raster::{Placement, Raster};
use crate::read::crs::prj;
use crate::read::error::{Fault, InputError, Result, quoted};
use crate::read::notes::{Notes, figure};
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

pub(crate) fn is_grid(text: &str) -> bool {
    let first = text.split_whitespace().next().unwrap_or_default();
    KEYS[..2].iter().any(|key| first.eq_ignore_ascii_case(key))
}

fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}

pub(crate) fn read(text: &str, source: &Source, notes: &mut Notes) -> Result<Raster> {
    let mut words = text.split_whitespace().peekable();
    let mut header = [None; KEYS.len()];
    let key = |word: &&str| KEYS.iter().position(|key| word.eq_ignore_ascii_case(key));
    while let Some(index) = words.peek().and_then(key) {
        header[index] = Some(words.nth(1).and_then(number).ok_or_else(|| lacks(KEYS[index]))?);
    }
    let (size, placement) = frame(header)?;
    let mut raster = Raster::new(&source.name, size, placement)?;
    let no_data = header[KEYS.len() - 1].unwrap_or(-9999.0);
    let miscount = |what| {
        let cells = figure(f64::from(size[0]) * f64::from(size[1]));
        Fault::Malformed.because(format!(
            "has {what} than the {cells} cells that `ncols` and `nrows` declare; export it again"
        ))
    };
    for (row, column) in (0..size[1]).flat_map(|row| (0..size[0]).map(move |column| (row, column)))
    {
        let word = words.next().ok_or_else(|| miscount("fewer"))?;
        let value = number(word).ok_or_else(|| {
            let message = format!("{} is not a number; correct it", quoted(word));
            Fault::Invalid.because(message).at(format!("row {}, column {}", row + 1, column + 1))
        })?;
        // The header and the cells may give a large value to different numbers of digits.
        if (value - no_data).abs() > 1e-6 * no_data.abs()
            || !no_data.is_finite() && value != no_data
        {
            raster.add(column, row, value)?;
        }
    }
    if words.next().is_some() {
        return Err(miscount("more"));
    }
    raster.declared = prj::beside(source, notes)?;
    Ok(raster)
}

fn lacks(key: &str) -> InputError {
    Fault::Malformed.because(format!("has no proper `{key}` in its header; add one"))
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
