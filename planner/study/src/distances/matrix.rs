//! Distances from a table.

use std::sync::Arc;

use catchment_select::Distances;

use crate::problem::Matrix;

/// Some rows and columns of a matrix.
pub(super) struct MatrixColumns {
    matrix: Arc<Matrix>,
    customers: Vec<u32>,
    /// Each site's index in the matrix. One without has no pair.
    columns: Vec<Option<u32>>,
}

impl MatrixColumns {
    pub fn new(matrix: &Arc<Matrix>, customers: Vec<u32>, columns: Vec<Option<u32>>) -> Self {
        Self { matrix: Arc::clone(matrix), customers, columns }
    }
}

impl Distances for MatrixColumns {
    fn customers(&self) -> usize {
        self.customers.len()
    }

    fn sites(&self) -> usize {
        self.columns.len()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        let row = &self.matrix.rows[self.customers[customer] as usize];
        // Adding zero turns -0 into 0, so that distances sort by their bits.
        self.columns[site].map_or(f64::INFINITY, |column| row.get(column) + 0.0)
    }
}
