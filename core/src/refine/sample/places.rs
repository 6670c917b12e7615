//! Samples the demand.
//!
//! A density is sampled on the grid. Customers are used as they are, or merged where they are
//! many, so that every influence area has about the same number of places.

use crate::design::Sampled;
use crate::geometry::{Exact, HALF_EXTENT, Point};
use crate::model::{Mesh, Model, Order};
use crate::storage::Table;

/// Visits about `size` places along the Z curve, each with its share of the demand. Returns the
/// area of the largest cell, or 0 for customers.
fn each_place(
    model: &Model<'_>,
    size: u32,
    without_probes: bool,
    visit: &mut dyn FnMut(Exact, f32),
) -> f64 {
    // A place that has demand keeps a weight that single precision can multiply.
    let mut weigh = |at, demand: f64| visit(at, (demand / model.estimate.demand).max(1e-25) as f32);
    let Some(customers) = model.problem.demand.customers() else {
        let (mesh, mut largest) = (Mesh::fitted(model, size, 0.0), 0.0);
        if without_probes { mesh.without_probes() } else { mesh }.each_cell(&mut |cell| {
            let density = model.density(cell.at);
            if density > 0.0 {
                largest = if cell.area > largest { cell.area } else { largest };
                weigh(cell.at, cell.area * density);
            }
        });
        return largest;
    };
    let order = &model.smoothed.order;
    let mut merge = |ranks: core::ops::Range<u32>| {
        let (mut demand, mut moment) = (0.0, [0.0; 2]);
        for customer in ranks.map(|rank| order.ranks.get(rank).customer as usize) {
            let (weight, place) = (customers.weights[customer], customers.places[customer]);
            demand += weight;
            moment =
                [0, 1].map(|axis| moment[axis] + (place[axis] - moment[axis]) * (weight / demand));
        }
        weigh(model.frame.to_frame(moment), demand);
    };
    if size >= order.active {
        (0..order.active).for_each(|rank| merge(rank..rank + 1));
    } else {
        each_run(order, grain(model, size), &mut merge);
    }
    0.0
}

/// The demand × width of a run at which there are about `size` runs.
fn grain(model: &Model<'_>, size: u32) -> f64 {
    let places = f64::from(size);
    let width = model.mean_side * libm::sqrt(f64::from(model.count) / places);
    let mut grain = 2.0 * model.estimate.demand / places * width;
    for _ in 0..6 {
        let mut runs = 0.0;
        each_run(&model.smoothed.order, grain, &mut |_| runs += 1.0);
        let excess = runs / places;
        if (0.85..1.15).contains(&excess) {
            break;
        }
        grain *= excess * libm::sqrt(excess);
    }
    grain
}

/// Cuts the curve into runs, each within one box of the quadtree, whose demand × width is small.
fn each_run(order: &Order<'_>, grain: f64, visit: &mut dyn FnMut(core::ops::Range<u32>)) {
    // Each end on the stack is cut at a lower bit of the key than the one below it.
    let mut ends = heapless::Vec::<u32, 64>::new();
    let (mut start, mut end) = (0, order.active);
    loop {
        let (first, last) = (order.ranks.get(start).key, order.ranks.get(end - 1).key);
        let bit = (first ^ last).checked_ilog2();
        let width =
            |bit: u32| f64::from(2u32 << (bit / 2)) * if bit.is_multiple_of(2) { 0.8 } else { 1.0 };
        match bit.filter(|&bit| order.demand(start..end) * width(bit) > grain) {
            Some(bit) if ends.push(end).is_ok() => end = order.find(last >> bit << bit, start..end),
            _ => {
                visit(start..end);
                let Some(next) = ends.pop() else { return };
                (start, end) = (end, next);
            }
        }
    }
}

/// Stores a sample of about `size` places, or a coarser one if that does not fit. Returns its
/// size, and the side of its largest cell in the search's unit.
pub(crate) fn load_sample(
    model: &Model<'_>,
    mut size: u32,
    sample: &mut Table<'_, Sampled>,
) -> (u32, f32) {
    let mut without_probes = false;
    loop {
        let mut count = 0;
        let largest = each_place(model, size, without_probes, &mut |at, weight| {
            if count < sample.len() {
                sample.set(count, Sampled { at: Point::round(at), weight, owner: 0 });
            }
            count += 1;
        });
        if count <= sample.len() || size == 1 {
            let side = libm::sqrt(largest) / model.frame.unit / HALF_EXTENT;
            return (count.min(sample.len()), side as f32);
        }
        without_probes = size < 16 * model.count;
        size = (size / 3 * 2).max(1);
    }
}
