//! The model, and what it says of one place.

use super::estimate::{Estimate, Ideal};
use super::patches::Smoothed;
use super::rates::Rates;
use crate::arithmetic::sqrt;
use crate::error::Error;
use crate::features::{SITES, STORED};
use crate::geometry::{Exact, Frame, LEAF, Node, Outline, Point, Tree, TreeView};
use crate::problem::{DemandKind, Instance};
use crate::storage::{Arena, View, item, words};

/// Within this of a depot, a terminal stands at it.
pub(crate) const AT_DEPOT_UNITS: f64 = 64.0;

/// What A* and the estimate depend on at one place, in the caller's units.
#[derive(Clone, Copy)]
pub(crate) struct Local {
    pub place: [f64; 2],
    /// From the nearest depot.
    pub depot_distance: f64,
    /// From the depots that would supply a terminal here.
    pub supply_distance: f64,
    pub density: f64,
}

pub(crate) struct Model<'a> {
    pub problem: Instance<'a>,
    pub frame: Frame,
    pub rates: Rates<'a>,
    pub region: Outline<'a>,
    pub(super) zones: Option<Outline<'a>>,
    /// Lifted into space.
    depots: View<'a, [f64; 3]>,
    depot_tree: TreeView<'a>,
    pub(super) candidate_tree: TreeView<'a>,
    /// 1 for each candidate where a terminal may stand.
    pub(super) usable: View<'a, u32>,
    /// A place where a terminal may stand, for when no nearer one is found.
    pub(super) fallback_place: Point,
    // The estimate fills in the rest.
    pub smoothed: Smoothed<'a>,
    pub ideal: Ideal,
    pub estimate: Estimate,
    /// The number of terminals that the estimate asks for.
    pub count: u32,
    /// The density is the same everywhere.
    pub flat: bool,
    frugal: bool,
    /// The side of the mean influence area, in frame units.
    pub mean_side: f64,
    pub mean_density: f64,
}

impl<'a> Model<'a> {
    pub fn words(problem: &Instance<'_>) -> u64 {
        let depots = problem.depots.len() as u32;
        Outline::words(&problem.region)
            + problem.exclude.as_ref().filter(|_| SITES).map_or(0, Outline::words)
            + words::<[f64; 3]>(depots)
            + if SITES { Tree::words(depots, LEAF) } else { 0 }
            + Tree::words(problem.candidates().len() as u32, LEAF)
            + problem.candidates().len() as u64
    }

    /// A model that is still to be [indexed](Self::index). It is large, so it is filled where it lies.
    #[inline(never)]
    pub fn blank(problem: &Instance<'a>, frugal: bool) -> Self {
        Self {
            frame: Frame::default(),
            rates: Rates::default(),
            problem: *problem,
            region: Outline::default(),
            zones: None,
            depots: View::default(),
            depot_tree: TreeView::default(),
            candidate_tree: TreeView::default(),
            usable: View::default(),
            fallback_place: Point::default(),
            smoothed: Smoothed::default(),
            ideal: Ideal::default(),
            estimate: Estimate::of_area(0.0),
            count: 0,
            flat: false,
            frugal,
            mean_side: 0.0,
            mean_density: 0.0,
        }
    }

    /// Makes the frame, and indexes the outlines and the sites in it.
    #[inline(never)]
    pub fn index(&mut self, arena: &mut Arena<'a>) -> Result<(), Error> {
        let problem = &self.problem;
        (self.frame, self.rates) = (Frame::new(problem)?, Rates::new(problem));
        let frame = &self.frame;
        self.region = Outline::new(&problem.region, frame, arena);
        let area = self.region.area();
        // Rounding gives a straight line an area of up to a unit times its length.
        if area < 16.0 * self.region.extent().max(1024.0) {
            return Err(Error::EmptyRegion);
        }
        self.estimate.area = area * frame.unit * frame.unit;
        let mut depots = arena.table(problem.depots.len() as u32);
        for (index, &depot) in (0..).zip(problem.depots) {
            depots.set(index, frame.lift(frame.to_frame(depot)));
        }
        self.depots = depots.freeze();
        if SITES {
            self.zones = problem.exclude.map(|zones| Outline::new(&zones, frame, arena));
            self.depot_tree = index_places(problem.depots, frame, arena);
            self.candidate_tree = index_places(problem.candidates, frame, arena);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn frugal(&self) -> bool {
        !STORED || self.frugal
    }

    pub fn set_demand(&mut self, demand: f64) {
        (self.estimate.demand, self.mean_density) = (demand, demand / self.estimate.area);
    }

    pub fn set_count(&mut self, count: u32) {
        self.count = count;
        self.mean_side = sqrt(self.estimate.area / f64::from(count)) / self.frame.unit;
    }

    /// The nearest depot and its distance in frame units.
    pub fn depot(&self, at: Exact) -> Option<(u32, f64)> {
        (self.depots.len() > 0).then_some(())?;
        let lifted = self.frame.lift(at);
        let distance =
            |index, _| Some(self.frame.arc(self.frame.chord(lifted, self.depots.get(index))));
        match self.depots.len() {
            1 => distance(0, f64::MAX).map(|units| (0, units)),
            // The search is linked only if sites need it. Comparing all gives the same depot.
            count if !SITES => (0..count)
                .filter_map(|index| Some((index, distance(index, f64::MAX)?)))
                .reduce(|best, other| if other.1 < best.1 { other } else { best }),
            _ => self.nearest(self.depot_tree, at, &distance),
        }
    }

    /// Visits the depots that supply a terminal, each with its share and its distance in frame units.
    pub fn each_supplier(&self, at: Exact, mut visit: impl FnMut(u32, f64, f64)) {
        let shares = self.problem.depot_shares();
        if shares.is_empty() {
            return self.depot(at).map_or((), |(depot, units)| visit(depot, 1.0, units));
        }
        let (lifted, total) = (self.frame.lift(at), shares.iter().sum::<f64>());
        for (depot, &share) in (0..).zip(shares).filter(|(_, share)| **share > 0.0) {
            let units = self.frame.arc(self.frame.chord(lifted, self.depots.get(depot)));
            visit(depot, share / total, units);
        }
    }

    /// The mean distance from a terminal's suppliers, in frame units.
    pub fn supply_units(&self, at: Exact) -> f64 {
        let mut mean = 0.0;
        self.each_supplier(at, |_, share, units| mean += share * units);
        mean
    }

    /// R for a terminal: the distance that its goods travel to it.
    pub fn inbound_distance(&self, at: Exact) -> f64 {
        let units = self.supply_units(at);
        if units < AT_DEPOT_UNITS { 0.0 } else { units * self.frame.travel }
    }

    /// The item of least `distance` (an arc or a chord, in frame units), the lower index on a tie. `distance` is
    /// told the least so far, and may pass over an item beyond it.
    pub fn nearest(
        &self,
        tree: TreeView<'_>,
        at: Exact,
        distance: &dyn Fn(u32, f64) -> Option<f64>,
    ) -> Option<(u32, f64)> {
        let point = Point::round(at);
        let (mut best, mut reach) = (None, i64::MAX);
        let mut search = tree.search(point);
        while let Some(leaf) = search.leaf(|node| node.gap(point).square(self.frame.norm) <= reach)
        {
            for &index in leaf {
                let Some(units) = distance(index, best.map_or(f64::MAX, |(_, least)| least)) else {
                    continue;
                };
                if best.is_none_or(|(other, least)| (units, index) < (least, other)) {
                    best = Some((index, units));
                    let in_plane = self.frame.arc(units) / self.frame.least_scale + 4.0;
                    reach = (in_plane * in_plane) as i64;
                }
            }
        }
        best
    }

    /// The place as a field sees it. A density is not checked here.
    pub fn raw_local(&self, at: Exact) -> Local {
        let mut local = self.local_with(at, 0.0);
        local.density = match self.problem.demand {
            DemandKind::Density(field) => field.at(local.place, local.depot_distance),
            DemandKind::Points(_) => self.smoothed.density(at),
        };
        local
    }

    pub fn local_with(&self, at: Exact, density: f64) -> Local {
        let depot_distance = self.depot(at).map_or(0.0, |(_, units)| units * self.frame.unit);
        let supply_distance = match self.problem.depot_shares() {
            [] => depot_distance,
            _ => self.supply_units(at) * self.frame.unit,
        };
        Local { place: self.frame.to_caller(at), depot_distance, supply_distance, density }
    }

    /// As [`Self::raw_local`], with 0 for a density that is no valid number: a formula need not
    /// hold outside the region, or at a singular point.
    pub fn local(&self, at: Exact) -> Local {
        let local = self.raw_local(at);
        if valid_density(local.density) { local } else { Local { density: 0.0, ..local } }
    }

    pub fn density(&self, at: Exact) -> f64 {
        match self.problem.demand {
            DemandKind::Density(_) if self.flat => self.mean_density,
            DemandKind::Density(_) => self.local(at).density,
            DemandKind::Points(_) => self.smoothed.density(at),
        }
    }

    /// The density that a caller's cost sees where there is demand. It is positive even for a
    /// customer outside the region.
    pub fn customer_density(&self, at: Exact) -> f64 {
        let density = self.density(at);
        if density > 0.0 { density } else { self.mean_density }
    }
}

pub(crate) fn valid_density(density: f64) -> bool {
    (0.0..=1e100).contains(&density)
}

fn index_places<'a>(places: &[[f64; 2]], frame: &Frame, arena: &mut Arena<'a>) -> TreeView<'a> {
    let mut tree = Tree::new(arena, places.len() as u32, LEAF);
    // A depot beyond the frame is drawn in to its edge, which only makes a search look further.
    tree.build(places.len() as u32, &|index| {
        Node::at(Point::round(frame.to_frame(item(places, index))), 0)
    });
    tree.freeze()
}
