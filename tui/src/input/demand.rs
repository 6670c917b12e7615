//! From a layer to the demand of a problem.

use super::error::Result;
use super::layer::{Content, Layer, on_globe};
use super::notes::Notes;
use super::table::SourceRows;
use crate::problem::{Demand, Field, Problem};

pub(super) fn place(
    layer: Layer,
    problem: &mut Problem,
    notes: &mut Notes,
) -> Result<Option<SourceRows>> {
    let geographic = problem.coordinates.is_geographic();
    notes.file = layer.file.clone();
    let Content::Points { mut points, rows } = layer.content else {
        problem.region = Some(layer.into_outline(geographic)?);
        problem.demand = Demand::Density(Field::Number(1.0));
        return Ok(None);
    };
    if geographic {
        points
            .positions
            .iter_mut()
            .for_each(|at| *at = on_globe(*at));
    }
    problem.demand = Demand::Points(points);
    Ok(rows)
}
