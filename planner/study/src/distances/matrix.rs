//! Distances from a table.

use std::sync::Arc;

use catchment_select::{Distances, Near};

use crate::problem::Matrix;

/// Some rows and columns of a matrix.
pub(super) struct MatrixColumns {
    matrix: Arc<Matrix>,
    customers: Vec<u32>,
    /// Each site's index in the matrix. One without has no pair.
    columns: Vec<Option<u32>>,
    /// Where the matrix lists few of its pairs: those of each customer, and those of each site.
    sparse: Option<[Vec<Pairs>; 2]>,
}

/// The other end of each listed pair, with its distance.
type Pairs = Vec<(u32, f64)>;

/// A matrix is sparse if it lists less than one pair in this many.
const SPARSE: usize = 16;

impl MatrixColumns {
    pub fn new(matrix: &Arc<Matrix>, customers: Vec<u32>, columns: Vec<Option<u32>>) -> Self {
        let rows = || customers.iter().map(|&customer| &matrix.rows[customer as usize]);
        let listed: usize = rows().map(|row| row.values.len()).sum();
        let sparse = (listed * SPARSE < customers.len().saturating_mul(columns.len())).then(|| {
            let mut sites = vec![Vec::new(); matrix.sites.len()];
            for (site, column) in (0..).zip(&columns) {
                column.iter().for_each(|&column| sites[column as usize].push(site));
            }
            let mut lists = [customers.len(), columns.len()].map(|count| vec![Vec::new(); count]);
            for (customer, row) in (0..).zip(rows()) {
                for (column, value) in row.pairs() {
                    for &site in &sites[column as usize] {
                        lists[0][customer as usize].push((site, value));
                        lists[1][site as usize].push((customer, value));
                    }
                }
            }
            lists
        });
        Self { matrix: Arc::clone(matrix), customers, columns, sparse }
    }
}

impl Distances for MatrixColumns {
    fn customers(&self) -> usize {
        self.customers.len()
    }

    fn sites(&self) -> usize {
        self.columns.len()
    }

    fn sparse_pairs(&self) -> Option<usize> {
        self.sparse.as_ref().map(|[rows, _]| rows.iter().map(Vec::len).sum())
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        let row = &self.matrix.rows[self.customers[customer] as usize];
        // Adding zero turns -0 into 0, so that distances sort by their bits.
        self.columns[site].map_or(f64::INFINITY, |column| row.get(column) + 0.0)
    }

    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        if let Some([rows, _]) = &self.sparse {
            let pairs = rows[customer].iter().filter(|pair| among.binary_search(&pair.0).is_ok());
            return 20 * rows[customer].len() as u64
                + Near::select(pairs.copied(), count, radius, found);
        }
        let pairs = among.iter().map(|&site| (site, self.distance(customer, site as usize)));
        Near::select(pairs, count, radius, found)
    }

    fn customers_near(&self, site: usize, radius: f64, found: &mut Vec<Near>) -> u64 {
        if let Some([_, columns]) = &self.sparse {
            return Near::select(columns[site].iter().copied(), usize::MAX, radius, found);
        }
        let pairs = (0..self.customers()).map(|index| (index as u32, self.distance(index, site)));
        Near::select(pairs, usize::MAX, radius, found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::MatrixRow;

    #[test]
    fn a_sparse_matrix_gives_the_pairs_that_a_scan_gives() {
        let row =
            |at: u32| MatrixRow { sites: vec![at, at + 7], values: vec![1.0, f64::from(at % 5)] };
        let matrix = Matrix {
            sites: std::iter::repeat_n("site", 60).collect(),
            rows: (0..50).map(row).collect(),
            ..Matrix::default()
        };
        let columns: Vec<_> = (0..60).rev().map(Some).chain([None, Some(9)]).collect();
        let sparse = MatrixColumns::new(&Arc::new(matrix), (3..50).collect(), columns.clone());
        let dense = MatrixColumns {
            sparse: None,
            ..MatrixColumns::new(&sparse.matrix, (3..50).collect(), columns)
        };
        assert!(sparse.sparse_pairs().is_some());
        let among: Vec<u32> = (0..62).filter(|site| site % 3 > 0).collect();
        for at in 0..47 {
            let [left, right] = [&sparse, &dense].map(|distances| {
                let mut found = [Vec::new(), Vec::new()];
                distances.sites_near(at, &among, 5, 3.0, &mut found[0]);
                distances.customers_near(at + 15, 3.0, &mut found[1]);
                found.iter_mut().for_each(|found| found.sort_by_key(|near| near.index));
                found
            });
            assert_eq!(left, right, "{at}");
        }
    }
}
