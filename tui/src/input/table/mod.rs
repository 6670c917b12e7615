//! Tables of places.

mod rows;

pub(crate) use rows::SourceRows;

use super::error::{Fault, Result, quoted};
use super::flags::Reading;
use super::layer::{Content, Role};
use super::system::System;
use crate::problem::Points;

pub(super) fn read(text: &str, role: Role, reading: &Reading) -> Result<(System, Content)> {
    let malformed = |error: csv::Error| Fault::Malformed.because(error.to_string());
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let mut rows = SourceRows::new("row", text.len());
    rows.header = reader
        .headers()
        .map_err(malformed)?
        .iter()
        .map(str::to_owned)
        .collect();
    for (number, record) in (2..).zip(reader.records()) {
        rows.push(number, &record.map_err(malformed)?)?;
    }
    let find = |names: &[&str]| {
        rows.header
            .iter()
            .position(|name| names.contains(&name.as_str()))
    };
    let (Some(x), Some(y)) = (find(&["lon", "x"]), find(&["lat", "y"])) else {
        return Err(Fault::Invalid.because("has no columns lon and lat, or x and y"));
    };
    let weight = find(&[reading.weight.as_deref().unwrap_or("demand"), "population"])
        .filter(|_| role == Role::Demand);
    let mut points = Points::default();
    for row in 0..rows.len() {
        let number = |column| {
            let cell = rows.cell(row, column);
            cell.parse::<f64>().map_err(|_| {
                Fault::Invalid
                    .because(format!("{} is not a number", quoted(cell)))
                    .at(rows.place(row))
            })
        };
        points.positions.push([number(x)?, number(y)?]);
        points.weights.push(weight.map_or(Ok(1.0), number)?);
        if let Some(column) = find(&["name"]) {
            points.names.push(rows.cell(row, column));
        }
    }
    let system = if find(&["lon"]).is_some() {
        System::Degrees
    } else {
        System::Plain
    };
    Ok((
        system,
        Content::Points {
            points,
            rows: Some(rows),
        },
    ))
}
