//! Chooses the cells into which a density is cut.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use crate::anywhere::problem::Density;
use crate::anywhere::proof::{Model, Side, Square};

/// A cell's side is from 2⁻⁴ to 2⁻²⁰ of the first square's.
const DEPTHS: [u32; 2] = [4, 20];
/// A cell's demand is integrated to this share of the most that it could hold.
const DOUBT: f64 = 1.0 / 4096.0;

/// A quadtree, cut until demand × side is at most `grain`. Under linear costs that gives every
/// terminal about as many cells.
pub struct Cutting {
    density: Arc<dyn Density>,
    /// The cost of each unit of area that has demand.
    stock: f64,
    grain: f64,
    wanted: f64,
    /// It holds the region.
    root: Square,
    open: Vec<(Square, Side, u32)>,
    cells: Vec<(Square, Side)>,
}

impl Cutting {
    pub fn new(
        model: &Model,
        density: Arc<dyn Density>,
        stock: f64,
        grain: f64,
        wanted: f64,
    ) -> Self {
        let (root, grain, wanted) = (model.whole, grain.max(1e-200), wanted.max(4096.0));
        let open = vec![(root, model.siting.0[0].clone(), 0)];
        Self { density, stock, grain, wanted, root, open, cells: Vec::new() }
    }

    /// Cuts one square or, when all are cut, adds one cell to the model. False when none is left.
    pub fn step(&mut self, model: &mut Model, work: &mut u64) -> bool {
        let field = model.field(&*self.density);
        if let Some((square, side, depth)) = self.open.pop() {
            let (width, [low, high]) = (2.0 * square.half, field.range(square, work));
            // Where the density has no ceiling, two more levels are cut whatever its floor.
            let (most, least) = if high < 1e100 { (high, DEPTHS[0]) } else { (low, DEPTHS[0] + 2) };
            if depth < least || (depth < DEPTHS[1] && most * width * width * width > self.grain) {
                let parts = square
                    .quarters()
                    .map(|part| (part, side.within(part, model.padding, work), depth + 1));
                self.open.extend(parts.into_iter().filter(|part| part.1 != Side::Outside));
            } else {
                self.cells.push((square, side));
            }
            let excess = self.cells.len() as f64 / self.wanted;
            if excess > if self.open.is_empty() { 1.25 } else { 6.0 } {
                self.coarsen(model, libm::sqrt(excess));
            }
        } else if let Some((cell, side)) = self.cells.pop() {
            let (cluster, stocked) =
                field.integrate(cell, side, DOUBT * self.grain / (2.0 * cell.half), work);
            model.constant += self.stock * stocked;
            cluster.into_iter().for_each(|cluster| model.add(cluster));
        }
        !(self.open.is_empty() && self.cells.is_empty())
    }

    /// Starts again, with cells `factor` times as wide.
    fn coarsen(&mut self, model: &Model, factor: f64) {
        self.grain *= factor * factor * factor;
        self.root.half *= factor;
        while self.root.half >= 2.0 * model.whole.half {
            self.root.half /= 2.0;
        }
        (self.open, self.cells) = (vec![(self.root, model.siting.0[0].clone(), 0)], Vec::new());
    }
}
