//! The whole mixed-integer program, as a file for another solver.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use catchment_select::Error;

use super::formulation::{Choices, Formulation};
use super::program::{Column, Program};
use crate::error::check_network;
use crate::model::Model;
use crate::network::{Network, Status};

/// The mixed-integer program of a network, in free MPS format.
///
/// The column `open_T_F_S` opens facility F at size S in period T. `serve_T_F_C_P` is the share
/// that F serves of customer C's demand for product P, or for all if they have one source, and
/// `lane_T_L_P` is a quantity on lane L. Unserved demand comes from one more facility, the last.
pub fn write_mps(network: &Network) -> Result<String, Error> {
    check_network(network)?;
    let model = Model::new(Arc::new(network.clone()));
    if model.has_inventory() {
        return Err(Error::Other(
            "`inventory` is not linear, so it cannot be written as a mixed-integer program",
        ));
    }
    let mut whole = Whole { model: &model, program: Program::default(), names: BTreeMap::new() };
    let open: Vec<_> = (0..model.blocks.len()).map(|period| whole.add_period(period)).collect();
    for facility in 0..model.facilities.len() {
        whole.link_periods(
            facility,
            &open.iter().map(|it| it[facility].clone()).collect::<Vec<_>>(),
        );
    }
    Ok(whole.text())
}

struct Whole<'a> {
    model: &'a Model,
    program: Program,
    names: BTreeMap<usize, String>,
}

fn times(columns: &Range<usize>, factor: f64) -> impl Iterator<Item = (usize, f64)> + use<> {
    columns.clone().map(move |column| (column, factor))
}

impl Whole<'_> {
    fn add_binary(&mut self, cost: f64) -> usize {
        self.program.add_column(Column { is_binary: true, ..Column::new(cost, 1.0, Vec::new()) })
    }

    fn add_row(
        &mut self,
        sum: impl IntoIterator<Item = (usize, f64)>,
        is_equation: bool,
        limit: f64,
    ) {
        let row = self.program.add_row(is_equation, limit, 0.0);
        for (column, factor) in sum {
            self.program.columns[column].entries.push((row, factor));
        }
    }

    /// Returns the columns that open each facility.
    fn add_period(&mut self, period: usize) -> Vec<Range<usize>> {
        let (model, first) = (self.model, self.program.columns.len());
        let block = &model.blocks[period];
        let sizes: Vec<_> = block.terms.iter().map(|terms| 0..terms.sizes.len()).collect();
        let mut choices: Vec<u32> = (0..block.deliveries.len() as u32).collect();
        choices.sort_by_key(|&at| block.order_of(at));
        let flows = Formulation::new(&mut self.program, block, &sizes, Choices::Columns(&choices));
        let open: Vec<_> = (0..sizes.len()).map(|it| self.add_sizes(period, it, &flows)).collect();
        for &(at, column) in &flows.deliveries {
            let (delivery, Some(column)) = (&block.deliveries[at as usize], column) else {
                continue;
            };
            let (order, from) = (&block.orders[delivery.order as usize], delivery.from as usize);
            let name = format!("serve_{period}_{from}_{}_{}", order.customer, order.parts[0].0);
            self.names.insert(column, name);
            self.add_row(times(&open[from], -1.0).chain([(column, 1.0)]), false, 0.0);
        }
        for &(at, column) in &flows.supplies {
            let supply = &block.supplies[at as usize];
            self.names.insert(column, format!("lane_{period}_{}_{}", supply.lane, supply.product));
        }
        for (flow, _, column) in &flows.modes {
            self.names.insert(*column, format!("lane_{period}_{}_{}", flow.lane, flow.product));
        }
        if block.excess.iter().any(|&excess| excess > 0.0) {
            // An order has no source, and the program no solution.
            self.add_row([], true, 1.0);
        }
        self.add_rules(period, &open);
        self.program.columns[first..].iter_mut().for_each(|column| column.cost *= block.weight);
        open
    }

    fn add_sizes(&mut self, period: usize, facility: usize, flows: &Formulation) -> Range<usize> {
        let block = &self.model.blocks[period];
        let (terms, first) = (&block.terms[facility], self.program.columns.len());
        for (at, (size, throughput)) in
            terms.sizes.iter().zip(flows.throughputs[facility].clone()).enumerate()
        {
            let open = self.add_binary(size.fixed_cost);
            self.names.insert(open, format!("open_{period}_{facility}_{at}"));
            self.program.columns[throughput].lower = 0.0;
            self.add_row([(throughput, 1.0), (open, -size.capacity)], false, 0.0);
            if size.min_throughput > 0.0 {
                self.add_row([(throughput, -1.0), (open, size.min_throughput)], false, 0.0);
            }
        }
        let open = first..self.program.columns.len();
        for row in flows.product_rows[block.products_of(facility)].iter().flatten() {
            let capacity = std::mem::take(&mut self.program.rows[*row].limit);
            open.clone().for_each(|it| self.program.columns[it].entries.push((*row, -capacity)));
        }
        let most = f64::from(block.may_open(facility));
        self.add_row(times(&open, 1.0), terms.status == Status::Open, most);
        open
    }

    fn add_rules(&mut self, period: usize, open: &[Range<usize>]) {
        let (model, network) = (self.model, &self.model.network);
        let sites = || (0..open.len()).filter(|&it| !model.facilities[it].is_depot);
        let most = network.max_terminals.min(open.len()) as f64;
        self.add_row(sites().flat_map(|it| times(&open[it], 1.0)), false, most);
        let fewest = network.min_terminals as f64;
        self.add_row(sites().flat_map(|it| times(&open[it], -1.0)), false, -fewest);
        let movable = || sites().filter(|&it| model.is_movable(period, it));
        let kept = movable().count().saturating_sub(network.max_moves) as f64;
        self.add_row(movable().flat_map(|it| times(&open[it], -1.0)), false, -kept);
        for cover in &model.rules[period].backups {
            let covered: Vec<usize> = cover.weights.iter().map(|_| self.add_binary(0.0)).collect();
            let mut sums: Vec<_> =
                covered.iter().map(|&it| vec![(it, f64::from(cover.times))]).collect();
            for (members, open) in cover.members.iter().zip(open) {
                members.iter().for_each(|&member| sums[member as usize].extend(times(open, -1.0)));
            }
            sums.into_iter().for_each(|sum| self.add_row(sum, false, 0.0));
            let weights = covered.iter().zip(&cover.weights).map(|(&it, weight)| (it, -weight));
            self.add_row(weights, false, -cover.need);
        }
    }

    /// Adds a facility's one size, and its costs of opening and closing.
    fn link_periods(&mut self, facility: usize, open: &[Range<usize>]) {
        let model = self.model;
        if open.len() > 1 && open[0].len() > 1 {
            let sizes: Vec<usize> = open[0].clone().map(|_| self.add_binary(0.0)).collect();
            self.add_row(sizes.iter().map(|&size| (size, 1.0)), false, 1.0);
            for (column, &size) in open.iter().flat_map(|open| open.clone().zip(&sizes)) {
                self.add_row([(column, 1.0), (size, -1.0)], false, 0.0);
            }
        }
        let existing = f64::from(model.facilities[facility].is_existing);
        for (period, now) in open.iter().enumerate() {
            if period > 0 && model.is_tied(facility) {
                self.add_row(times(now, 1.0).chain(times(&open[0], -1.0)), true, 0.0);
            }
            let is_first = period == 0 || model.network.same_sites;
            let (before, limit) =
                if is_first { (&(0..0), existing) } else { (&open[period - 1], 0.0) };
            for (opens, sign) in [(true, 1.0), (false, -1.0)] {
                let cost = model.change_cost(period, facility, !opens, opens);
                if cost > 0.0 {
                    let change = self.program.add_column(Column::new(cost, 1.0, Vec::new()));
                    let sum = times(now, sign).chain(times(before, -sign)).chain([(change, -1.0)]);
                    self.add_row(sum, false, sign * limit);
                }
            }
        }
    }

    fn text(&self) -> String {
        let [mut rows, mut columns, mut limits, mut bounds] = [const { String::new() }; 4];
        for (at, row) in self.program.rows.iter().enumerate() {
            rows += &format!(" {} r{at}\n", if row.is_equation { 'E' } else { 'L' });
            if row.limit != 0.0 {
                limits += &format!(" rhs r{at} {:?}\n", row.limit);
            }
        }
        for (at, column) in self.program.columns.iter().enumerate() {
            let name = self.names.get(&at).cloned().unwrap_or_else(|| format!("x{at}"));
            columns += &format!(" {name} cost {:?}\n", column.cost);
            for (row, factor) in column.entries.iter().filter(|entry| entry.1 != 0.0) {
                columns += &format!(" {name} r{row} {factor:?}\n");
            }
            bounds += &match column.is_binary {
                true => format!(" BV bound {name}\n"),
                false => format!(" UP bound {name} {:?}\n", column.upper),
            };
        }
        format!(
            "NAME catchment\nROWS\n N cost\n{rows}COLUMNS\n{columns}RHS\n{limits}BOUNDS\n{bounds}ENDATA\n"
        )
    }
}
