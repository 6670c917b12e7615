//! The value that a design is judged by, and how far that is proved to be from the best possible.

use serde::Serialize;

use crate::evaluation::Evaluation;
use crate::figures::Bound;
use crate::problem::{Labels, Objective, ROUNDING};
use crate::wording::{counted, decimals_for, figure, fixed, with_unit};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct ObjectiveValue {
    pub name: Objective,
    /// The cost, the demand covered, the greatest distance or the number of terminals.
    pub value: f64,
}

/// No design has a better objective value than `value`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Gap {
    pub value: f64,
    /// 100 |objective − value| / objective.
    pub gap_percent: f64,
    pub optimal: bool,
    /// It is said only of designs with this many terminals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terminals: Option<u32>,
}

impl ObjectiveValue {
    pub fn of(design: &Evaluation<'_>) -> Self {
        Self { name: design.prepared.problem.objective(), value: design.objective_value() }
    }

    /// The value, negated if more is better.
    pub fn rank(self) -> f64 {
        self.name.sense() * self.value
    }

    /// The gap to `bound`. There is none if this value beats it by more than the rounding of a sum:
    /// the bound is then false.
    pub fn gap(self, Bound { value, optimal, .. }: Bound) -> Option<Gap> {
        let excess = Self { value, ..self }.rank() - self.rank();
        if excess > ROUNDING * self.value {
            return None;
        }
        let value = if excess > 0.0 { self.value } else { value };
        let share = match (self.value - value).abs() {
            0.0 => 0.0,
            _ if self.value == 0.0 => 1.0,
            difference => difference / self.value,
        };
        Some(Gap { value, gap_percent: 100.0 * share, optimal, terminals: None })
    }

    /// What the objective measures, as the heading of a column.
    pub fn title(self) -> &'static str {
        match self.name {
            Objective::Cost => "Cost",
            Objective::Coverage => "Covered",
            Objective::Farthest => "Farthest",
            Objective::Terminals => "Terminals",
        }
    }
}

impl Gap {
    /// `optimal`, or `within 0.04% of the best possible` with the percentage rounded up.
    pub fn verdict(&self) -> String {
        self.brief() + if self.optimal { "" } else { " of the best possible" }
    }

    /// `optimal`, or `within 0.04%`.
    pub fn brief(&self) -> String {
        if self.optimal {
            return "optimal".into();
        }
        format!("within {}%", rounded(self.gap_percent.max(1e-4), 2, libm::ceil))
    }

    /// What is proved, as a sentence whose figure is rounded to the safe side.
    pub fn statement(&self, objective: Objective, unit: Option<&str>, labels: &Labels) -> String {
        let below = rounded(self.value, 6, libm::floor);
        let claim = match objective {
            Objective::Cost => format!("costs less than {}", labels.with_currency(below)),
            Objective::Coverage => {
                format!("covers more than {}", rounded(self.value, 6, libm::ceil))
            }
            Objective::Farthest => {
                format!("has a greatest distance below {}", with_unit(below, unit))
            }
            Objective::Terminals => {
                format!("has fewer than {}", counted(self.value.ceil() as usize, "terminal"))
            }
        };
        let with = |count| format!("with {} ", counted(count as usize, "terminal"));
        let with = self.terminals.map(with).unwrap_or_default();
        format!("No design {with}{claim}: this one is {}.", self.verdict())
    }
}

/// `value` to `digits` digits or to the unit, rounded by `round`.
fn rounded(value: f64, digits: u32, round: fn(f64) -> f64) -> String {
    let decimals = decimals_for(value, digits);
    let scale = libm::exp10(decimals as f64);
    let value = round(value * scale) / scale;
    if decimals > 0 { figure(value) } else { fixed(value, 0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(name: Objective, value: f64, bound: f64) -> String {
        let bound = Bound { value: bound, optimal: false, is_fallback: false };
        ObjectiveValue { name, value }
            .gap(bound)
            .map_or("false".into(), |it| it.statement(name, None, &Labels::default()))
    }

    #[test]
    fn a_bound_that_the_design_beats_gives_no_gap() {
        assert_eq!(said(Objective::Cost, 1000.0, 1000.001), "false");
        assert_eq!(said(Objective::Coverage, 1000.0, 999.999), "false");
    }

    #[test]
    fn a_bound_and_its_gap_are_rounded_to_the_safe_side() {
        assert_eq!(
            said(Objective::Cost, 1000.0, 999.6789),
            "No design costs less than 999.678: this one is within 0.033% of the best possible."
        );
        assert_eq!(
            said(Objective::Coverage, 1000.0, 1000.1211),
            "No design covers more than 1,000.13: this one is within 0.013% of the best possible."
        );
    }
}
