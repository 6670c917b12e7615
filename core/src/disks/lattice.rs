//! A start on the best tiling, for many terminals of one size. From a random start, disks form
//! patches of differently turned lattices, which costs about half a percent.

use crate::arithmetic::sqrt;
use crate::design::{Design, Placed};
use crate::geometry::{Point, Side};
use crate::model::Model;
use crate::problem::Norm;
use crate::tuning::LATTICE_TERMINALS;

struct Rows<'m> {
    model: &'m Model<'m>,
    count: u32,
    spacing: f64,
}

impl Rows<'_> {
    fn each(&self, visit: &mut dyn FnMut(Point)) {
        let bounds = self.model.region.bounds();
        let ([left, bottom], [right, top]) = (bounds.low.exact(), bounds.high.exact());
        for row in 0..self.count {
            let up = (f64::from(row) + 0.5) / f64::from(self.count);
            // The slight shear makes the rows gain their last terminal one at a time.
            let mut x = left + self.spacing * (0.25 + 0.5 * f64::from(row % 2) + 0.02 * up);
            while x < right {
                let point = Point::round([x, bottom + up * (top - bottom)]);
                if self.model.region.side(point) == Side::Inside {
                    visit(point);
                }
                x += self.spacing;
            }
        }
    }

    fn terminals(&self) -> u32 {
        let mut count = 0;
        self.each(&mut |_| count += 1);
        count
    }
}

/// Places the terminals on hexagons, or on diamonds under the Manhattan metric, if that suits.
pub(super) fn place(model: &Model<'_>, design: &mut Design<'_>) -> bool {
    let size = model.region.bounds().high.minus(model.region.bounds().low);
    let compact = 16.0 * model.region.area() > size.x as f64 * size.y as f64;
    if !(model.ideal.even && model.count >= LATTICE_TERMINALS && compact) {
        return false;
    }
    // The height of a row over the spacing along it.
    let shape = if model.frame.norm == Norm::Euclidean { 0.866_025_403_784_438_6 } else { 0.5 };
    let side = model.mean_side;
    let count = ((size.y as f64 / (side * sqrt(shape)) + 0.5) as u32).max(1);
    let natural = side * side * f64::from(count) / size.y as f64;
    let rows = |spacing| Rows { model, count, spacing };
    let (mut enough, mut too_few) = (0.8 * natural, 1.25 * natural);
    for _ in 0..24 {
        let middle = (enough + too_few) / 2.0;
        *(if rows(middle).terminals() >= model.count { &mut enough } else { &mut too_few }) =
            middle;
    }
    let found = rows(enough).terminals();
    if found < model.count || found > model.count + model.count / 50 {
        return false;
    }
    rows(enough).each(&mut |at| {
        if design.count < model.count {
            design.push(Placed { at, ..Placed::default() });
        }
    });
    true
}
