//! What the planner calls money, a period and a unit of demand.

use serde::{Deserialize, Serialize};

use crate::wording::{figure, fixed, printable};

/// They change no design.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Labels {
    pub currency: Option<String>,
    pub period: Option<String>,
    pub quantity: Option<String>,
}

impl Labels {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `$1,200` or `1,200 EUR`.
    pub fn money(&self, value: f64) -> String {
        self.with_currency(match value.abs() {
            _ if self.currency.is_none() => figure(value),
            1000.0..1e15 => fixed(value, 0),
            1.0..1000.0 if value.fract() != 0.0 => fixed(value, 2),
            _ => figure(value),
        })
    }

    /// The same for a figure that is written already.
    pub fn with_currency(&self, figure: String) -> String {
        match self.currency.as_deref().map(printable) {
            Some(code) if code.ends_with(char::is_alphabetic) => format!("{figure} {code}"),
            Some(symbol) => {
                let digits = figure.trim_start_matches(['-', '−', '+']);
                format!("{}{symbol}{digits}", &figure[..figure.len() - digits.len()])
            }
            None => figure,
        }
    }

    /// `per year`, or `per period`.
    pub fn per_period(&self) -> String {
        format!("per {}", printable(self.period.as_deref().unwrap_or("period")))
    }

    /// `1,660 pallets`, or `a demand of 1,660`.
    pub fn amount(&self, value: f64) -> String {
        match &self.quantity {
            Some(unit) => format!("{} {}", figure(value), printable(unit)),
            None => format!("a demand of {}", figure(value)),
        }
    }

    /// A heading, with the unit of demand if it has a name.
    pub fn of_quantity(&self, heading: &str) -> String {
        with_label(heading, self.quantity.as_deref())
    }

    /// A heading, with the currency if it has a name.
    pub fn of_money(&self, heading: &str) -> String {
        with_label(heading, self.currency.as_deref())
    }
}

fn with_label(heading: &str, label: Option<&str>) -> String {
    label.map_or(heading.into(), |label| format!("{heading} ({})", printable(label)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_goes_before_the_digits_and_a_code_after_them() {
        let labels =
            |currency: &str| Labels { currency: Some(currency.into()), ..Labels::default() };
        assert_eq!(labels("$").money(1200.0), "$1,200");
        assert_eq!(labels("R$").with_currency("+5".into()), "+R$5");
        assert_eq!(labels("EUR").money(1200.0), "1,200 EUR");
    }
}
