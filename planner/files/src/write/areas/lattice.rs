//! The lattice of whole numbers on which borders are traced.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;

/// A point of the lattice.
pub(super) type LatticePoint = [i32; 2];

/// Its step is a power of ten, so that vertices have short decimals and 180° stays 180°.
pub(super) struct Lattice {
    /// Steps in one unit.
    pub scale: f64,
    /// In steps.
    origin: Position,
}

impl Lattice {
    /// The clipper's products fit if coordinates stay below 2³⁰; these stay near 2²⁸.
    const MOST_STEPS: f64 = (1 << 29) as f64;

    pub fn over(bounds: Bounds) -> Self {
        // Far from the origin, floats are coarser than the extent alone would allow.
        let farthest = bounds.min.into_iter().chain(bounds.max).map(f64::abs).fold(0.0, f64::max);
        let finest = (Self::MOST_STEPS / bounds.extent()).min(1e15 / farthest);
        let scale = libm::exp10(libm::log10(finest).floor());
        let middle = |axis: usize| ((bounds.min[axis] + bounds.max[axis]) / 2.0 * scale).round();
        Self { scale, origin: [0, 1].map(middle) }
    }

    pub fn point(&self, at: Position) -> LatticePoint {
        [0, 1].map(|axis| ((at[axis] * self.scale).round() - self.origin[axis]) as i32)
    }

    pub fn position(&self, point: LatticePoint) -> Position {
        [0, 1].map(|axis| (f64::from(point[axis]) + self.origin[axis]) / self.scale)
    }
}
