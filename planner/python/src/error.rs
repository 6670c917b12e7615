//! Refusals, as the package's exception.

use std::fmt::Display;

use pyo3::PyErr;

pyo3::import_exception!(catchment._errors, CatchmentError);

pub fn refusal(why: impl Display) -> PyErr {
    CatchmentError::new_err(why.to_string())
}
