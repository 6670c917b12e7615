//! The roads near a point, by a packed Hilbert R-tree.

use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::network::{Cut, Network};

pub(super) struct Index<'a> {
    network: &'a Network,
    /// The box of each road, in lengths.
    boxes: Option<StaticAABB2DIndex<f64>>,
    /// The lengths of a step in which the boxes are stated.
    step: [f64; 2],
}

impl<'a> Index<'a> {
    pub fn new(network: &'a Network) -> Self {
        let middle = network.points.get(network.points.len() / 2).map_or(0, |point| point[1]);
        let step = network.grid.step_lengths(f64::from(middle));
        let mut boxes = StaticAABB2DIndexBuilder::new(network.len());
        for road in 0..network.len() {
            let [[west, east], [south, north]] = [0, 1].map(|axis| {
                let values = network.points_of(road).iter().map(|point| point[axis]);
                let range = [values.clone().min(), values.max()];
                range.map(|value| f64::from(value.unwrap_or(0)) * step[axis])
            });
            boxes.add(west, south, east, north);
        }
        Self { network, boxes: boxes.build().ok(), step }
    }

    /// Shows `visit` the nearest point of each road within `reach` of `at`, which is in steps, and
    /// its distance. It returns the reach from then on. On the globe, distances are those of the
    /// equirectangular map at the latitude of `at`.
    pub fn visit(&self, at: [f64; 2], mut reach: f64, mut visit: impl FnMut(Cut, f64) -> f64) {
        let Some(boxes) = &self.boxes else { return };
        let step = self.network.grid.step_lengths(at[1]);
        let narrowing = (step[0] / self.step[0]).min(1.0);
        let [x, y] = [at[0] * self.step[0], at[1] * self.step[1]];
        let mut try_road = |road: usize, reach: &mut f64| {
            if let Some((cut, distance)) = self.nearest_on(road, at, step)
                && distance <= *reach
            {
                *reach = visit(cut, distance);
            }
        };
        if reach.is_finite() {
            let side = reach / narrowing;
            let mut each = |road: usize| try_road(road, &mut reach);
            return boxes.visit_query(x - side, y - side, x + side, y + side, &mut each);
        }
        let _ = boxes.visit_neighbors(x, y, &mut |road: usize, squared: f64| {
            if libm::sqrt(squared) * narrowing > reach {
                return Control::Break(());
            }
            try_road(road, &mut reach);
            Control::Continue
        });
    }

    fn nearest_on(&self, road: usize, at: [f64; 2], step: [f64; 2]) -> Option<(Cut, f64)> {
        let on_segment = |(ends, segment): (&[[i32; 2]], u32)| {
            let [a, b] = [ends[0], ends[1]].map(|point| point.map(f64::from));
            let along = [0, 1].map(|axis| (b[axis] - a[axis]) * step[axis]);
            let off = [0, 1].map(|axis| (at[axis] - a[axis]) * step[axis]);
            let dot = |u: [f64; 2], v: [f64; 2]| u[0] * v[0] + u[1] * v[1];
            let mut share = (dot(off, along) / dot(along, along)).clamp(0.0, 1.0);
            if self.network.grid.crosses_seam(ends[0], ends[1]) {
                share = libm::round(share);
            }
            let apart = [0, 1].map(|axis| off[axis] - share * along[axis]);
            let point =
                [0, 1].map(|axis| libm::round(a[axis] + share * (b[axis] - a[axis])) as i32);
            (Cut { road: road as u32, segment, point }, dot(apart, apart))
        };
        let segments = self.network.points_of(road).windows(2).zip(0..).map(on_segment);
        let (cut, squared) = segments.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((cut, libm::sqrt(squared)))
    }
}
