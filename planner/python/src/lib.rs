//! `catchment._native`, under the Python package. It converts values, and holds no logic.
#![cfg(feature = "python")]

mod error;
mod jobs;
mod request;
mod results;
mod table;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::jobs::{compare, matrix, score, solve, sweep};
    #[pymodule_export]
    use crate::results::Outcome;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
