//! Whether a load keeps a limit, decided exactly.
//!
//! Each demand is rounded to a whole number of units. The unit is a power of two, and all demand is
//! under 2⁵² of them, so a sum or difference of loads is exact in any order. The search, the bound
//! and the evaluator all compare such sums with the limits that this module gives.

use alloc::vec::Vec;

/// The share by which a load may pass a limit, since both may have been written with 12 digits.
const WRITTEN_ERROR: f64 = 5e-12;
/// The greatest further share that is allowed for the rounding to units.
const MOST_UNIT_ERROR: f64 = 5e-10;

/// The demand of a problem's customers in whole units.
#[derive(Clone, Debug)]
pub struct Loads {
    /// Each customer's load. It is above zero if its demand is.
    pub each: Vec<f64>,
    /// Their sum.
    pub total: f64,
    /// No sum of loads differs from the sum of the same demands by more.
    pub error: f64,
    unit: f64,
}

impl Loads {
    /// For demands that are finite and not negative.
    pub fn new(demand: &[f64]) -> Self {
        let exponent = libm::frexp(demand.iter().sum()).1;
        let unit = libm::ldexp(1.0, (exponent - 51).max(f64::MIN_EXP));
        let load = |&demand: &f64| match demand {
            0.0 => 0.0,
            _ => libm::round(demand / unit).max(1.0) * unit,
        };
        let each: Vec<f64> = demand.iter().map(load).collect();
        let error = each.iter().zip(demand).map(|(load, demand)| (load - demand).abs()).sum();
        Self { total: each.iter().sum(), each, error, unit }
    }

    fn allowance(&self, limit: f64) -> f64 {
        WRITTEN_ERROR * limit + self.error.min(MOST_UNIT_ERROR * limit)
    }

    /// The greatest load that keeps `capacity`. It is infinite if all the demand does.
    pub fn at_most(&self, capacity: f64) -> f64 {
        let allowed = capacity + self.allowance(capacity);
        if allowed >= self.total {
            return f64::INFINITY;
        }
        libm::floor(allowed / self.unit) * self.unit
    }

    /// The least load that reaches `throughput`.
    pub fn at_least(&self, throughput: f64) -> f64 {
        libm::ceil((throughput - self.allowance(throughput)) / self.unit) * self.unit
    }

    /// The greatest load that may be far, where this `share` of the demand must be near.
    pub fn far_limit(&self, share: f64) -> f64 {
        if share == 1.0 {
            return 0.0;
        }
        self.at_most(self.total * (1.0 - share + WRITTEN_ERROR)).min(self.total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_that_add_up_to_a_limit_keep_it_in_any_order() {
        let loads = Loads::new(&[0.1, 0.2, 0.3, 1e6]);
        let [a, b, c] = [0, 1, 2].map(|customer| loads.each[customer]);
        assert_eq!((a + b) + c, a + (b + c));
        assert!((loads.at_least(0.6)..=loads.at_most(0.6)).contains(&(a + b + c)));
        assert!(loads.at_most(0.599_999) < a + b + c && a + b + c < loads.at_least(0.600_001));
    }

    #[test]
    fn one_unit_over_a_large_capacity_does_not_fit() {
        let loads = Loads::new(&[3e9, 1.0, 5.0]);
        assert!(loads.each[0] <= loads.at_most(3e9));
        assert!(loads.each[0] + loads.each[1] > loads.at_most(3e9));
        assert_eq!(loads.at_most(3e9 + 6.0), f64::INFINITY);
    }
}
