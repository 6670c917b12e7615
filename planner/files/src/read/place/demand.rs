//! From a layer to the demand of a problem.

use catchment_study::problem::{Coordinates, Demand, Field, Points, Problem};

use super::layer::Layer;
use super::outline::{on_globe, outline};
use super::spread::{inner_point, spread};
use crate::read::error::Result;
use crate::read::notes::{Notes, counted};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::table::Content;

/// Makes `layer` the demand of `problem`, and returns the user's row for each customer.
/// Polygons also become the region, if there is none yet, unless each is `one_customer`.
pub(crate) fn place(
    layer: Layer,
    problem: &mut Problem,
    one_customer: bool,
    notes: &mut Notes,
) -> Result<Option<SourceRows>> {
    let geographic = problem.coordinates.is_geographic();
    notes.file = layer.file.clone();
    let (mut points, rows) = match layer.content {
        Content::Points { points, rows } => (points, rows),
        Content::Shapes { shapes, weights, names, rows } if one_customer => {
            let middle = |shape: Shape| {
                let first = shape.positions().next().unwrap_or_default();
                inner_point(shape.polygons, geographic).unwrap_or(first)
            };
            notes.say("each feature is one customer");
            let weights = weights.unwrap_or_else(|| vec![1.0; shapes.len()]);
            let positions = shapes.into_iter().map(middle).collect();
            (Points { positions, weights, names, spread: false }, rows)
        }
        Content::Shapes { shapes, weights, names, .. } => {
            let only_polygons = shapes.iter().all(|shape| shape.points.is_empty());
            let is_region = only_polygons && problem.region.is_none();
            if is_region {
                let merged = outline(shapes.clone(), geographic);
                problem.region = Some(merged.map_err(|error| error.in_file(&layer.file))?);
            }
            if is_region && weights.is_none() {
                notes.say("with no column of demand, it is 1 per unit of area");
                problem.demand = Demand::Density(Field::Number(1.0));
                return Ok(None);
            }
            let ones = (!only_polygons).then(|| vec![1.0; shapes.len()]);
            let (weights, design) = (weights.or(ones), &problem.design);
            let terminals = design.terminals.or(design.min_terminals);
            let mut points = spread(&shapes, weights.as_deref(), &names, geographic, terminals);
            if weights.is_none() {
                to_square_units(&mut points.weights, problem);
            }
            notes.say(format!("demand is spread over {}", counted(points.weights.len(), "point")));
            (points, None)
        }
    };
    if geographic {
        points.positions.iter_mut().for_each(|at| *at = on_globe(*at));
    }
    problem.demand = Demand::Points(points);
    Ok(rows)
}

/// From square degrees to the problem's own unit of area.
fn to_square_units(areas: &mut [f64], problem: &Problem) {
    if let Coordinates::Geographic { unit } = problem.coordinates {
        let degree = unit.earth_radius().to_radians();
        areas.iter_mut().for_each(|area| *area *= degree * degree);
    }
}

/// Multiplies all demand by `factor`.
pub(crate) fn scale(demand: &mut Demand, factor: f64) {
    match demand {
        _ if factor == 1.0 => {}
        Demand::Points(points) => points.weights.iter_mut().for_each(|weight| *weight *= factor),
        Demand::Density(Field::Number(density)) => *density *= factor,
        Demand::Density(Field::Formula(text)) => *text = format!("({text}) * {factor:e}"),
    }
}
