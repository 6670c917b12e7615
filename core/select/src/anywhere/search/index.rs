//! Finds the clusters whose price may pay for delivery from a place.

use alloc::vec;
use alloc::vec::Vec;
use core::array::from_fn;

use crate::anywhere::proof::{Model, Point, bounds, larger};

/// Clusters in a leaf.
const LEAF: usize = 16;

/// A binary tree of boxes over runs of clusters. Node k has the children 2k and 2k + 1.
pub struct Index {
    boxes: Vec<(Point, Point)>,
    /// The highest price in each node, with the worth of its spread.
    highest: Vec<f64>,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let leaves = model.clusters.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![bounds([].into_iter()); 2 * leaves];
        for (leaf, run) in boxes[leaves..].iter_mut().zip(model.clusters.chunks(LEAF)) {
            *leaf = bounds(run.iter().map(|cluster| cluster.at));
        }
        for node in (1..leaves).rev() {
            let (a, b) = (boxes[2 * node], boxes[2 * node + 1]);
            boxes[node] = (
                from_fn(|axis| a.0[axis].min(b.0[axis])),
                from_fn(|axis| a.1[axis].max(b.1[axis])),
            );
        }
        Self { boxes, highest: vec![f64::NEG_INFINITY; 2 * leaves] }
    }

    /// Prices may afterwards fall, but not rise.
    pub fn set_prices(&mut self, model: &Model, prices: &[f64]) {
        let leaves = self.boxes.len() / 2;
        self.highest.fill(f64::NEG_INFINITY);
        for (index, (cluster, price)) in model.clusters.iter().zip(prices).enumerate() {
            let highest = &mut self.highest[leaves + index / LEAF];
            *highest = larger(*highest, price + model.rates.outbound * cluster.spread);
        }
        for node in (1..leaves).rev() {
            self.highest[node] = larger(self.highest[2 * node], self.highest[2 * node + 1]);
        }
    }

    /// Visits at least each cluster whose price is above `surcharge` and delivery from `at`, with
    /// its distance.
    pub fn near(
        &self,
        model: &Model,
        at: Point,
        surcharge: f64,
        work: &mut u64,
        mut visit: impl FnMut(usize, f64),
    ) {
        let (leaves, mut node) = (self.boxes.len() / 2, 1usize);
        loop {
            let (low, high) = &self.boxes[node];
            let gap =
                from_fn(|axis| larger(larger(low[axis] - at[axis], at[axis] - high[axis]), 0.0));
            *work += 10;
            if surcharge + model.rates.outbound * model.space.length(gap) < self.highest[node] {
                if node < leaves {
                    node *= 2;
                    continue;
                }
                let first = (node - leaves) * LEAF;
                for (index, cluster) in model.clusters.iter().enumerate().skip(first).take(LEAF) {
                    visit(index, model.space.distance(cluster.at, at));
                }
                *work += 6 * LEAF as u64;
            }
            node = (node >> node.trailing_ones()) + 1;
            if node == 1 {
                return;
            }
        }
    }
}
