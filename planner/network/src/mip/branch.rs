//! Branch and bound on a small program, with every node's bound computed from its dual values.

use super::program::{Program, Solved};

/// With more open nodes the search is depth first, since each holds a basis.
const MOST_NODES: usize = 64;
/// A binary column this close to a whole number is one.
const WHOLE: f64 = 1e-7;

struct Node {
    bound: f64,
    ranges: Vec<[f64; 2]>,
    /// The parent's solution, and the column that has been fixed since.
    start: Option<(Solved, usize)>,
}

pub(crate) struct BranchAndBound {
    program: Program,
    nodes: Vec<Node>,
    /// The least bound of the nodes that were closed.
    closed: f64,
    is_diving: bool,
}

impl BranchAndBound {
    pub fn new(program: Program) -> Self {
        let root = Node { bound: 0.0, ranges: program.ranges(), start: None };
        Self { program, nodes: vec![root], closed: f64::INFINITY, is_diving: true }
    }

    pub fn is_done(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn bound(&self) -> f64 {
        self.nodes.iter().map(|node| node.bound).fold(self.closed, f64::min)
    }

    /// Solves one node, and returns its values if the binary ones are whole.
    pub fn step(&mut self, cutoff: f64, work: &mut u64) -> Option<Vec<f64>> {
        let mut at = self.nodes.len().checked_sub(1)?;
        if !std::mem::take(&mut self.is_diving) && at < MOST_NODES {
            at = (0..=at).min_by(|&a, &b| self.nodes[a].bound.total_cmp(&self.nodes[b].bound))?;
        }
        let Node { mut bound, ranges, start } = self.nodes.remove(at);
        let program = &self.program;
        let mut solved = None;
        if bound < cutoff {
            solved =
                start.and_then(|(last, fixed)| last.fix(program, fixed, ranges[fixed][0], work));
            solved = solved.or_else(|| program.relax(&ranges, work));
        }
        if let Some(solved) = &solved {
            bound = bound.max(program.bound(&ranges, &solved.duals(program)));
        }
        let Some(solved) = solved.filter(|_| bound < cutoff) else {
            self.closed = self.closed.min(bound);
            return None;
        };
        let values = solved.values(program);
        let fractional = self.most_fractional(&values);
        let concave = self.worst_secant(&ranges, &values).filter(|it| it.1 > 1e-10 * bound);
        // A row is broken at a penalty that is too low to decide the matter.
        let broken = || {
            let mut free = (0..values.len()).filter(|&it| ranges[it] == [0.0, 1.0]);
            let column = free.find(|&it| program.columns[it].is_binary && values[it] > 0.5);
            column.filter(|_| !program.holds(&values))
        };
        let child = |column: usize, range: [f64; 2], start: Option<Solved>| {
            let mut ranges = ranges.clone();
            ranges[column] = range;
            Node { bound, ranges, start: start.map(|solved| (solved, column)) }
        };
        if let Some(column) =
            fractional.filter(|_| concave.is_none_or(|it| it.1 < 1e-3 * bound)).or_else(broken)
        {
            let nearer = values[column].round();
            self.nodes.push(child(column, [1.0 - nearer; 2], Some(solved.clone())));
            self.nodes.push(child(column, [nearer; 2], Some(solved)));
        } else if let Some((column, _)) = concave {
            self.nodes.push(child(column, [ranges[column][0], values[column]], None));
            self.nodes.push(child(column, [values[column], ranges[column][1]], None));
        } else {
            self.closed = self.closed.min(bound);
            return Some(values);
        }
        self.is_diving = true;
        fractional.is_none().then_some(values)
    }

    /// The binary column whose rounding moves the largest quantity.
    fn most_fractional(&self, values: &[f64]) -> Option<usize> {
        let mut best = (None, 0.0);
        for (at, (column, value)) in self.program.columns.iter().zip(values).enumerate() {
            let fraction = value.min(1.0 - value);
            if column.is_binary && fraction > WHOLE {
                let score = fraction.sqrt() * column.entries[0].1.abs();
                best = if score > best.1 { (Some(at), score) } else { best };
            }
        }
        best.0
    }

    /// The column whose cost is farthest above its secant, and by how much.
    fn worst_secant(&self, ranges: &[[f64; 2]], values: &[f64]) -> Option<(usize, f64)> {
        let columns = self.program.columns.iter().enumerate();
        let inside = |at: usize| ranges[at][0] < values[at] && values[at] < ranges[at][1];
        let errors =
            columns.filter(|it| it.1.root_cost > 0.0 && inside(it.0)).map(|(at, column)| {
                let (slope, intercept) = column.secant(ranges[at]);
                let cost = column.cost * values[at] + column.root_cost * values[at].sqrt();
                (at, cost - slope * values[at] - intercept)
            });
        errors.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
