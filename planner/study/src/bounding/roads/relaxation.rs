//! The linear relaxation of a choice among some nodes, by the primal–dual hybrid gradient method with
//! diagonal steps (Pock and Chambolle, 2011). It only suggests prices: no bound rests on it.

use catchment_geo::roads::Pair;
use rayon::prelude::*;

/// A price moves by about this share of its scale in an iteration.
const STRIDE: f64 = 0.02;
/// A closed node takes steps as if it were this far open.
const LEAST_OPEN: f64 = 0.05;
/// The steps are set again after so many iterations.
const STEADY: u32 = 10;

/// A customer.
pub(super) struct Row {
    pub demand: f64,
    pub price: f64,
    /// The size of the distances around it.
    pub scale: f64,
    /// The most that its price may reach.
    pub cap: f64,
}

/// A node.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub open: f64,
    gain: f64,
    step: f64,
}

impl Column {
    pub fn new(open: f64) -> Self {
        Self { open, ..Self::default() }
    }
}

pub(super) struct Relaxation<'r> {
    rows: &'r mut [Row],
    columns: &'r mut [Column],
    /// Each row's columns and their costs, the cheapest first.
    pairs: Vec<Vec<(u32, f32)>>,
    row_steps: Vec<f64>,
    counts: [usize; 2],
    fixed_cost: f64,
}

impl<'r> Relaxation<'r> {
    pub fn new(
        rows: &'r mut [Row],
        columns: &'r mut [Column],
        listed: Vec<Pair>,
        counts: [usize; 2],
        fixed_cost: f64,
    ) -> Self {
        let mut pairs = vec![Vec::new(); rows.len()];
        listed
            .into_iter()
            .for_each(|it| pairs[it.target as usize].push((it.origin, it.cost as f32)));
        pairs.par_iter_mut().for_each(|row| row.sort_unstable_by_key(|it| (it.1.to_bits(), it.0)));
        Self { row_steps: vec![0.0; rows.len()], rows, columns, pairs, counts, fixed_cost }
    }

    /// Leaves the means of the later iterates in the rows and columns. Returns the cost of that
    /// fractional design, and the gain of an open node.
    pub fn solve(mut self, iterations: u32) -> (f64, f64) {
        let (mut prices, mut opens) = (vec![0.0; self.rows.len()], vec![0.0; self.columns.len()]);
        let (averaged, mut level) = (iterations.div_ceil(2), 0.0);
        for iteration in 0..iterations {
            if iteration % STEADY == 0 {
                self.set_steps();
            }
            let now = self.iterate();
            if iteration >= iterations - averaged {
                let share = 1.0 / f64::from(averaged);
                prices.iter_mut().zip(&*self.rows).for_each(|(sum, row)| *sum += share * row.price);
                opens.iter_mut().zip(&*self.columns).for_each(|(sum, it)| *sum += share * it.open);
                level += share * now;
            }
        }
        self.rows.iter_mut().zip(prices).for_each(|(row, price)| row.price = price);
        self.columns.iter_mut().zip(&opens).for_each(|(column, &open)| column.open = open);
        let served = self.rows.iter().zip(&self.pairs).map(|(row, pairs)| {
            let (mut cost, mut wanted) = (0.0, 1.0_f64);
            for &(column, each) in pairs {
                let taken = wanted.min(opens[column as usize]);
                (cost, wanted) = (cost + taken * f64::from(each), wanted - taken);
            }
            row.demand * (cost + wanted * row.cap)
        });
        (served.sum::<f64>() + self.fixed_cost * opens.iter().sum::<f64>(), level)
    }

    /// The steps that are stable while each price stays within a stride of where it is.
    fn set_steps(&mut self) {
        self.columns.iter_mut().for_each(|column| (column.gain, column.step) = (0.0, 0.0));
        for ((row, pairs), step) in self.rows.iter().zip(&self.pairs).zip(&mut self.row_steps) {
            let (stride, mut size) = (STRIDE * row.scale, 0.0);
            for &(column, cost) in
                pairs.iter().take_while(|it| f64::from(it.1) < row.price + stride)
            {
                let column = &mut self.columns[column as usize];
                column.gain += row.demand * (row.price - f64::from(cost)).max(0.0);
                column.step += row.demand * stride;
                size += column.open + LEAST_OPEN;
            }
            *step = stride / size.max(1.0);
        }
        let mean = self.columns.iter().map(|it| it.step).sum::<f64>() / self.columns.len() as f64;
        for column in &mut *self.columns {
            column.step = (column.open + LEAST_OPEN) / column.step.max(mean / 100.0).max(1e-200);
        }
    }

    /// Moves the prices and then the openings. Returns the gain at which a node stays as it is.
    fn iterate(&mut self) -> f64 {
        let opens: Vec<f64> = self.columns.iter().map(|column| column.open).collect();
        let mut gains = vec![0.0; opens.len()];
        for ((row, pairs), step) in self.rows.iter_mut().zip(&self.pairs).zip(&self.row_steps) {
            // A price rises by its step, less a step for each whole terminal that is open below it.
            let (mut price, mut below) = (row.price + step, 0);
            while let Some(&(column, cost)) = pairs.get(below).filter(|it| f64::from(it.1) < price)
            {
                price = (price - step * opens[column as usize]).max(f64::from(cost));
                below += 1;
            }
            row.price = price.min(row.cap);
            for &(column, cost) in &pairs[..below] {
                gains[column as usize] += row.demand * (row.price - f64::from(cost));
            }
        }
        for (column, gain) in self.columns.iter_mut().zip(gains) {
            column.open += column.step * (2.0 * gain - column.gain);
            column.gain = gain;
        }
        let level = self.level();
        self.columns.iter_mut().for_each(|it| it.open = (it.open - it.step * level).max(0.0));
        level
    }

    /// The level nearest to the fixed cost that leaves an allowed number open, by Newton's method.
    fn level(&self) -> f64 {
        let open_at = |level: f64| {
            let open = self.columns.iter().filter(|it| it.open > it.step * level);
            open.fold((0.0, 0.0), |sum, it| (sum.0 + it.open - it.step * level, sum.1 + it.step))
        };
        let free = open_at(self.fixed_cost).0;
        let wanted = free.clamp(self.counts[0] as f64, self.counts[1] as f64);
        let mut level = if wanted > free { 0.0 } else { self.fixed_cost };
        for _ in 0..50 {
            let (count, slope) = open_at(level);
            if count <= wanted * (1.0 + 1e-9) {
                break;
            }
            level += (count - wanted) / slope;
        }
        level
    }
}
