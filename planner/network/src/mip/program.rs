//! A linear program with bounded columns, and the bound that any dual values prove for it.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};

/// By how much microlp may break a row, in its units.
const TOLERANCE: f64 = 1e-8;

#[derive(Clone)]
pub(crate) struct Column {
    pub cost: f64,
    /// Times the square root of its value.
    pub root_cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub is_binary: bool,
    /// It is a share of an order, and no quantity.
    pub is_share: bool,
    /// Rows and coefficients. No row comes twice.
    pub entries: Vec<(usize, f64)>,
}

impl Column {
    pub fn new(cost: f64, upper: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { cost, root_cost: 0.0, lower: 0.0, upper, is_binary: false, is_share: false, entries }
    }

    /// The slope and the intercept of the secant of its cost, which lies below it.
    pub fn secant(&self, [lower, upper]: [f64; 2]) -> (f64, f64) {
        if self.root_cost == 0.0 || upper == 0.0 {
            return (self.cost, 0.0);
        }
        let slope = self.root_cost / (lower.sqrt() + upper.sqrt());
        (self.cost + slope, slope * lower.sqrt() * upper.sqrt())
    }
}

#[derive(Clone)]
pub(crate) struct Row {
    /// Otherwise its sum is at most `limit`.
    pub is_equation: bool,
    pub limit: f64,
    /// It sums shares of an order, and no quantities.
    pub is_share: bool,
    /// The price of a unit by which it is broken. So there always are dual values.
    pub penalty: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub constant: f64,
    /// Quantities and costs are divided by these powers of two for microlp, whose tolerances are
    /// absolute.
    pub quantity_unit: f64,
    pub cost_unit: f64,
}

/// A linear relaxation as microlp has solved it. Nothing in it is trusted.
#[derive(Clone)]
pub(crate) struct Solved {
    solution: Solution,
    variables: Vec<Variable>,
}

impl Program {
    pub fn add_row(&mut self, is_equation: bool, limit: f64, penalty: f64) -> usize {
        self.rows.push(Row { is_equation, limit, is_share: false, penalty });
        self.rows.len() - 1
    }

    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    pub fn ranges(&self) -> Vec<[f64; 2]> {
        self.columns.iter().map(|column| [column.lower, column.upper]).collect()
    }

    fn unit(&self, is_share: bool) -> f64 {
        if is_share { 1.0 } else { self.quantity_unit }
    }

    /// Whether the values keep every row.
    pub fn holds(&self, values: &[f64]) -> bool {
        let mut excess: Vec<f64> = self.rows.iter().map(|row| -row.limit).collect();
        for (column, value) in self.columns.iter().zip(values) {
            column.entries.iter().for_each(|&(row, factor)| excess[row] += factor * value);
        }
        let broken = |(row, it): (&Row, f64)| if row.is_equation { it.abs() } else { it };
        self.rows
            .iter()
            .zip(excess)
            .all(|it| broken(it) <= 10.0 * TOLERANCE * self.unit(it.0.is_share))
    }

    /// The work of setting up a solve, and of one pivot.
    fn work(&self, setups: u64, pivots: u64) -> u64 {
        let (rows, columns) = (self.rows.len() as u64, self.columns.len() as u64);
        setups * (250 * columns + 500 * rows) + pivots * (1000 + 12 * columns + 40 * rows)
    }

    /// Solves the relaxation with each column in its range.
    pub fn relax(&self, ranges: &[[f64; 2]], work: &mut u64) -> Option<Solved> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut sums = vec![Vec::new(); self.rows.len()];
        let mut variables = Vec::new();
        for (column, &range) in self.columns.iter().zip(ranges) {
            let unit = self.unit(column.is_share);
            let cost = column.secant(range).0 * unit / self.cost_unit;
            let variable = problem.add_var(cost, (range[0] / unit, range[1] / unit));
            for &(row, factor) in &column.entries {
                sums[row].push((variable, factor * unit / self.unit(self.rows[row].is_share)));
            }
            variables.push(variable);
        }
        for (row, mut sum) in self.rows.iter().zip(sums) {
            let unit = self.unit(row.is_share);
            for &sign in &[-1.0, 1.0][..1 + usize::from(row.is_equation)] {
                let excess =
                    problem.add_var(row.penalty * unit / self.cost_unit, (0.0, f64::INFINITY));
                sum.push((excess, sign));
            }
            let sense = if row.is_equation { ComparisonOp::Eq } else { ComparisonOp::Le };
            problem.add_constraint(sum, sense, row.limit / unit);
        }
        let mut options = SolveOptions::default();
        options.presolve = false;
        options.tolerances.feasibility = TOLERANCE;
        *work += self.work(6, 0);
        let solution = problem.solve_with(options).ok()?.into_solution().ok()?;
        *work += self.work(0, solution.stats().lp_iterations);
        Some(Solved { solution, variables })
    }

    /// The Lagrangian bound of any dual values, less its rounding error. It is infinite if they
    /// prove that the rows cannot be kept (Farkas's lemma).
    pub fn bound(&self, ranges: &[[f64; 2]], duals: &[f64]) -> f64 {
        let signed =
            |(row, &dual): (&Row, &f64)| if row.is_equation { dual } else { dual.min(0.0) };
        let duals: Vec<f64> = self.rows.iter().zip(duals).map(signed).collect();
        let limits = self.rows.iter().zip(&duals).map(|(row, dual)| row.limit * dual);
        let mut shortfall: f64 = limits.clone().sum();
        let mut magnitude: f64 = limits.map(f64::abs).sum();
        let (mut bound, mut costs) = (self.constant + shortfall, self.constant);
        for (column, &[lower, upper]) in self.columns.iter().zip(ranges) {
            let terms = column.entries.iter().map(|&(row, factor)| factor * duals[row]);
            let price: f64 = terms.clone().sum();
            let (slope, intercept) = column.secant([lower, upper]);
            let size: f64 = terms.map(f64::abs).sum();
            bound += intercept + ((slope - price) * lower).min((slope - price) * upper);
            shortfall -= (price * lower).max(price * upper);
            magnitude += size * upper;
            costs += intercept + slope.min(size) * upper + slope * lower;
        }
        let error = (self.columns.len() + 2 * self.rows.len() + 8) as f64 * f64::EPSILON;
        if shortfall > (error + crate::model::SLACK) * magnitude {
            return f64::INFINITY;
        }
        bound - error * (magnitude + costs)
    }
}

impl Solved {
    pub fn values(&self, program: &Program) -> Vec<f64> {
        let columns = self.variables.iter().zip(&program.columns);
        columns
            .map(|(&it, column)| self.solution.var_value(it) * program.unit(column.is_share))
            .collect()
    }

    pub fn duals(&self, program: &Program) -> Vec<f64> {
        let duals = self.solution.duals().unwrap_or_default().iter().chain(std::iter::repeat(&0.0));
        let rows = program.rows.iter().zip(duals);
        rows.map(|(row, dual)| dual * program.cost_unit / program.unit(row.is_share)).collect()
    }

    /// Solves again from this basis, with a share fixed.
    pub fn fix(self, program: &Program, column: usize, value: f64, work: &mut u64) -> Option<Self> {
        let before = self.solution.stats().lp_iterations;
        *work += program.work(2, 0);
        let outcome = self.solution.fix_var(self.variables[column], value).ok()?;
        let solution = outcome.into_solution().ok()?;
        *work += program.work(0, solution.stats().lp_iterations.saturating_sub(before));
        Some(Self { solution, variables: self.variables })
    }
}
