//! Allocates the demand to a trial's terminals, and adds up what each serves.

use super::context::FrugalContext;
use crate::cost::{Pricing, pricing_cells};
use crate::geometry::Point;
use crate::model::{Cell, Cursor, Mesh, Model};
use crate::partition::{Partition, Served};
use crate::problem::Norm;
use crate::tuning::FRUGAL_CELLS;

/// One pass over the demand, so far.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub cursor: Cursor,
    /// It is over the places that price the design, and not a coarser grid.
    pub fine: bool,
    /// Under the Manhattan metric, the sums are for a step along y, and not x.
    pub along_y: bool,
    /// The outbound cost, but for a factor: see [`Self::outbound_cost`].
    pub outbound: f64,
    /// The place at which the outbound cost passes `draw` becomes `drawn`.
    pub draw: f64,
    pub drawn: Point,
}

impl Pass {
    pub const NEW: Self = Self {
        cursor: Cursor::STEPPED,
        fine: false,
        along_y: false,
        outbound: 0.0,
        draw: 0.0,
        drawn: Point { x: 0, y: 0 },
    };

    /// From a terminal to a place. Under the Manhattan metric it is along one axis only.
    pub fn offset(&self, model: &Model<'_>, from: Point, to: Point) -> Point {
        let (x, y) = (to.x - from.x, to.y - from.y);
        match model.frame.norm.built() {
            Norm::Euclidean => Point { x, y },
            Norm::Manhattan if self.along_y => Point { x: 0, y },
            Norm::Manhattan => Point { x, y: 0 },
        }
    }

    /// Reads the next places, and adds their number to `work`. Says whether they were the last.
    #[inline(never)]
    pub fn resume(&mut self, context: &mut FrugalContext<'_, '_>, work: &mut u64) -> bool {
        let FrugalContext { model, trial, sums, .. } = context;
        let (partition, mut cursor) = (Partition { model, design: trial }, self.cursor);
        let pricing = Pricing { partition, assigned: None, cells: pricing_cells(model) };
        let fine = self.fine;
        // `cell` is `None` for a customer.
        let mut add = |served: &Served, demand: f64, cell: Option<&Cell>| {
            *work += 1;
            if demand.to_bits() << 1 == 0 {
                return;
            }
            let (at, mut weight, mut paid) = (
                cell.map_or_else(|| Point::round(served.at), |cell| cell.point),
                demand,
                served.distance_units,
            );
            if model.rates.own().is_some() {
                let (travel, density) = (model.frame.travel, model.customer_density(served.at));
                let slope = model.rates.delivery_slope(paid.max(1.0) * travel, density);
                weight *= slope.max(0.0) * travel / trial.surcharge_scale.per_unit;
                paid = model.rates.delivery(paid * travel, density);
            }
            // Positive numbers compare as their bits do, which is far quicker in software.
            if self.outbound.to_bits() <= self.draw.to_bits() {
                self.drawn = at;
            }
            self.outbound += demand * paid;
            let offset = self.offset(model, trial.place_and_reach(served.terminal).0, at);
            sums.update(served.terminal, |sums| {
                sums.demand += demand;
                let Some(cell) = cell else { return sums.add_point(offset, weight) };
                let distance = match model.frame.norm.built() {
                    Norm::Euclidean => served.distance_units as u32,
                    Norm::Manhattan => offset.span(Point::default()),
                };
                // A cell is no point, and holds no terminal to its centre.
                sums.add_spread(offset, weight, distance.max(cell.side.cast_unsigned() / 2));
            });
        };
        let ended = if model.smoothed.is_some() {
            pricing
                .resume_customers(&mut cursor, &mut |_, demand, served| add(served, demand, None))
        } else {
            let coarse = (FRUGAL_CELLS[0] * model.count).max(256);
            let mesh = if fine {
                pricing.mesh()
            } else {
                Mesh::fitted(model, coarse, 0.0).without_probes()
            };
            partition.resume_cells(&mesh, &mut cursor, &mut |cell, served| {
                add(served, cell.area * model.density(cell.at), Some(cell));
            })
        };
        self.cursor = cursor;
        ended
    }

    /// The outbound cost in money. A linear one was summed as demand × frame units.
    pub fn outbound_cost(&self, model: &Model<'_>) -> f64 {
        let linear = model.rates.own().is_none();
        self.outbound * if linear { model.rates.outbound * model.frame.travel } else { 1.0 }
    }
}
