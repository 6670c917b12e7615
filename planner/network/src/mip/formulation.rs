//! The flows of one period as rows and columns.

use std::collections::BTreeMap;
use std::ops::Range;

use super::program::{Column, Program};
use crate::model::Block;
use crate::plan::Flow;

/// The deliveries that the program may use. Those of one order are adjacent.
#[derive(Clone, Copy)]
pub(crate) enum Choices<'a> {
    /// Each has a column: the share of its order.
    Columns(&'a [u32]),
    /// Each order's first takes what the others leave, so an order with two needs no row.
    Keyed(&'a [u32]),
}

/// What the rows and columns of a period stand for.
#[derive(Default)]
pub(crate) struct Formulation {
    /// By facility: the row that sums its throughput, and that throughput's column for each size.
    throughput_rows: Vec<Option<usize>>,
    pub throughputs: Vec<Range<usize>>,
    /// By facility and product.
    pub product_rows: Vec<Option<usize>>,
    balance_rows: Vec<Option<usize>>,
    lane_rows: BTreeMap<usize, usize>,
    level_rows: Vec<usize>,
    /// A delivery and its column. A key has none.
    pub deliveries: Vec<(u32, Option<usize>)>,
    pub supplies: Vec<(u32, usize)>,
    /// The lanes of deliveries that have modes, each with its delivery and column.
    pub modes: Vec<(Flow, u32, usize)>,
}

impl Formulation {
    /// Adds the period to a program. A closed facility has no sizes.
    pub fn new(
        program: &mut Program,
        block: &Block,
        sizes: &[Range<usize>],
        choices: Choices,
    ) -> Self {
        let penalty = block.penalty();
        let power_of_two = |value: f64| libm::ldexp(1.0, libm::frexp(value).1);
        program.quantity_unit = power_of_two(block.total / 1e5);
        program.cost_unit = power_of_two(block.dearest * program.quantity_unit / 100.0);
        let levels = block.levels.iter().map(|it| program.add_row(false, it.far_limit, penalty));
        let mut this = Self { level_rows: levels.collect(), ..Self::default() };
        for (facility, sizes) in sizes.iter().enumerate() {
            this.add_facility(program, block, facility, sizes.clone());
        }
        let is_open = |facility: usize| !sizes[facility].is_empty();
        for at in (0..sizes.len()).filter(|&it| is_open(it)).flat_map(|it| block.supplies_from(it))
        {
            let supply = &block.supplies[at];
            let product = supply.product as usize;
            let Some(row) = this.balance_rows[supply.to as usize * block.products + product] else {
                continue;
            };
            let mut entries = this.leaving(block, supply.from as usize, &[(product, 1.0)], 1.0);
            entries.push((row, -1.0));
            entries.extend(this.lane_entry(program, block, supply.lane as usize));
            let column = Column::new(supply.rate, block.most[product], entries);
            this.supplies.push((at as u32, program.add_column(column)));
        }
        let (Choices::Columns(all) | Choices::Keyed(all)) = choices;
        for sources in all.chunk_by(|&a, &b| block.order_of(a) == block.order_of(b)) {
            this.add_order(program, block, sources, matches!(choices, Choices::Keyed(_)));
        }
        this
    }

    fn add_facility(
        &mut self,
        program: &mut Program,
        block: &Block,
        at: usize,
        sizes: Range<usize>,
    ) {
        let (is_open, penalty) = (!sizes.is_empty(), block.penalty());
        let row = is_open.then(|| program.add_row(true, 0.0, penalty));
        let first = program.columns.len();
        for size in &block.terms[at].sizes[sizes] {
            let entries = row.map(|row| (row, -1.0)).into_iter().collect();
            program.add_column(Column {
                lower: size.min_throughput.min(size.capacity),
                root_cost: block.terms[at].inventory,
                ..Column::new(size.unit_cost, size.capacity, entries)
            });
        }
        self.throughput_rows.push(row);
        self.throughputs.push(first..program.columns.len());
        for product in block.products_of(at) {
            let (is_limited, capacity) =
                (block.limits_product(product), block.product_capacity[product]);
            let row = (is_open && is_limited).then(|| program.add_row(false, capacity, penalty));
            self.product_rows.push(row);
            let row =
                (is_open && block.needs_supply[at]).then(|| program.add_row(true, 0.0, penalty));
            self.balance_rows.push(row);
        }
    }

    /// The entries of a quantity that leaves a facility.
    fn leaving(
        &self,
        block: &Block,
        from: usize,
        parts: &[(usize, f64)],
        quantity: f64,
    ) -> Vec<(usize, f64)> {
        let mut entries = Vec::with_capacity(4 + 4 * parts.len());
        entries.extend(self.throughput_rows[from].map(|row| (row, quantity)));
        for &(product, share) in parts {
            let at = from * block.products + product;
            let rows = [self.product_rows[at], self.balance_rows[at]];
            entries.extend(rows.into_iter().flatten().map(|row| (row, share * quantity)));
        }
        entries
    }

    fn lane_entry(
        &mut self,
        program: &mut Program,
        block: &Block,
        lane: usize,
    ) -> Option<(usize, f64)> {
        let new_row = || program.add_row(false, block.lanes[lane].capacity, block.penalty());
        Some((*self.lane_rows.entry(block.capped(lane)?).or_insert_with(new_row), 1.0))
    }

    fn far_entries(&self, missed: u16, quantity: f64) -> impl Iterator<Item = (usize, f64)> {
        self.level_rows[..missed.into()].iter().map(move |&row| (row, quantity))
    }

    /// The column of a whole order from one source. Its modes, if any, are added to the program.
    fn delivery_column(&mut self, program: &mut Program, block: &Block, at: u32) -> Column {
        let delivery = &block.deliveries[at as usize];
        let (order, from) = (&block.orders[delivery.order as usize], delivery.from as usize);
        let mut entries = self.leaving(block, from, &order.parts, order.quantity);
        if !delivery.has_modes {
            entries.extend(self.far_entries(delivery.missed, order.quantity));
            return Column::new(delivery.rate * order.quantity, 1.0, entries);
        }
        for &(product, share) in &order.parts {
            let row = program.add_row(true, 0.0, block.penalty());
            entries.push((row, share * order.quantity));
            for lane in block.modes(delivery, product) {
                let mut entries = vec![(row, -1.0)];
                entries.extend(self.lane_entry(program, block, lane));
                entries.extend(self.far_entries(block.missed(lane), 1.0));
                let cost = block.lanes[lane].cost + block.product_cost(from, product);
                let column = program.add_column(Column::new(cost, 2.0 * order.quantity, entries));
                let flow = Flow { lane: lane as u32, product: product as u32, quantity: 0.0 };
                self.modes.push((flow, at, column));
            }
        }
        Column::new(0.0, 1.0, entries)
    }

    fn add_order(&mut self, program: &mut Program, block: &Block, sources: &[u32], is_keyed: bool) {
        let order = &block.orders[block.order_of(sources[0])];
        let (mut key, mut others) = (Column::new(0.0, 1.0, Vec::new()), sources);
        if is_keyed {
            (key, others) = (self.delivery_column(program, block, sources[0]), &sources[1..]);
            key.entries.iter().for_each(|&(row, factor)| program.rows[row].limit -= factor);
            program.constant += key.cost;
            self.deliveries.push((sources[0], None));
        }
        let penalty = 8.0 * block.penalty() * order.quantity;
        let row = (!is_keyed || others.len() > 1).then(|| program.add_row(!is_keyed, 1.0, penalty));
        row.inspect(|&row| program.rows[row].is_share = true);
        for &at in others {
            let mut column = self.delivery_column(program, block, at);
            column.cost -= key.cost;
            (column.is_share, column.is_binary) = (true, !block.is_split);
            for &(row, factor) in &key.entries {
                match column.entries.iter().position(|entry| entry.0 == row) {
                    Some(same) => drop(column.entries.swap_remove(same)),
                    None => column.entries.push((row, -factor)),
                }
            }
            column.entries.extend(row.map(|row| (row, 1.0)));
            self.deliveries.push((at, Some(program.add_column(column))));
        }
    }

    /// The period's prices from the dual values of the rows.
    pub fn prices(&self, block: &Block, duals: &[f64]) -> Vec<f64> {
        let (layout, mut prices) = (block.layout, vec![0.0; block.layout.end]);
        for (at, row) in self.product_rows.iter().enumerate() {
            let own = row.map_or(0.0, |row| (-duals[row]).max(0.0));
            let shared = self.throughput_rows[at / block.products].map_or(0.0, |row| -duals[row]);
            (prices[at], prices[layout.products + at]) = (shared + own, own);
        }
        for (lane, &row) in &self.lane_rows {
            prices[layout.lanes + lane] = (-duals[row]).max(0.0);
        }
        for (level, &row) in self.level_rows.iter().enumerate() {
            prices[layout.levels + level] = (-duals[row]).max(0.0);
        }
        prices
    }
}
