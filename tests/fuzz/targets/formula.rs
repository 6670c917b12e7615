//! Formulas in x, y and R.
#![no_main]

use catchment_study::problem::Formula;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(formula) = Formula::parse(text) {
        formula.eval(1.0, -2.0, 3.0);
    }
});
