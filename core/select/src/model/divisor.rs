//! Integrality: where every cost is a multiple of one size, so is the cost of every solution.

/// How far from a multiple, as a share of itself, a cost may lie. A rate printed to 15 digits and
/// multiplied by its demand lies within this.
const SLOP: f64 = 1e-13;

/// A size of which all costs are multiples, or zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CostDivisor {
    pub size: f64,
    /// Whether they are whole numbers to the last bit.
    exact: bool,
}

impl CostDivisor {
    pub const ONE: Self = Self { size: 1.0, exact: true };

    /// The greatest common divisor of numbers that have at most four decimals.
    pub fn of(costs: impl Iterator<Item = f64>) -> Self {
        const SCALE: f64 = 1e4;
        let (mut divisor, mut exact) = (0_u64, true);
        for cost in costs {
            let whole = (cost * SCALE + 0.5) as u64;
            if whole >= 1 << 53 || (cost * SCALE - whole as f64).abs() > SLOP * cost * SCALE {
                return Self::default();
            }
            exact &= cost == (cost as u64) as f64;
            let mut other = whole;
            while other != 0 && divisor != 1 {
                (divisor, other) = (other, divisor % other);
            }
        }
        Self { size: divisor as f64 / SCALE, exact }
    }

    /// A little more than the next cost below `cost` that a solution can have.
    pub fn below(self, cost: f64) -> f64 {
        cost - self.size + 1e-9 * cost
    }

    /// Raises a lower bound to the next cost that a solution can have.
    pub fn round_up(self, bound: f64) -> f64 {
        if self.size == 0.0 || !bound.is_finite() {
            return bound;
        }
        let multiple = libm::ceil(bound / self.size * (1.0 - 100.0 * SLOP)) * self.size;
        bound.max(if self.exact { multiple } else { multiple * (1.0 - 100.0 * SLOP) })
    }
}
