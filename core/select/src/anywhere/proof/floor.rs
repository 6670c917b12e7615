//! How much demand a density has at the least, by interval arithmetic.

use alloc::vec;

use super::model::Model;
use super::outline::Side;
use crate::anywhere::problem::{Demand, Problem};
use crate::error::Error;

/// The region is cut this many times before it is integrated, which loses about 0.3% of the demand.
const DEPTH: u32 = 6;

/// What a problem is proved to have.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Floor {
    /// No more than its density's demand.
    pub demand: f64,
    /// No more than the area where its density is above zero.
    pub area: f64,
}

/// Both are 0 unless the demand is a density.
pub fn floor(problem: &Problem) -> Result<Floor, Error> {
    problem.check(1.0)?;
    let (model, mut floor) = (Model::new(problem), Floor::default());
    let Demand::Density(density, _) = &problem.demand else { return Ok(floor) };
    let (field, work) = (model.field(&**density), &mut 0);
    let mut open = vec![(model.whole, model.siting.0[0].clone(), 0)];
    while let Some((square, side, depth)) = open.pop() {
        if depth == DEPTH {
            let (cluster, area) = field.integrate(square, side, 0.0, work);
            floor.demand += cluster.map_or(0.0, |cluster| cluster.weight);
            floor.area += area;
        } else if side != Side::Outside {
            let part = |part| (part, side.within(part, model.padding, work), depth + 1);
            open.extend(square.quarters().map(part));
        }
    }
    Ok(floor)
}
