//! Where a terminal may stand.

use super::mesh::{Cursor, Mesh};
use super::prepared::Model;
use crate::error::Error;
use crate::features::SITES;
use crate::geometry::{EDGE, Exact, Outline, Point, Side, Vector};
use crate::problem::Norm;
use crate::storage::{Arena, item};

/// A terminal that is moved across a boundary ends this far beyond it.
const MARGIN_UNITS: i64 = 48;

impl<'a> Model<'a> {
    #[inline(always)]
    fn zones(&self) -> Option<&Outline<'_>> {
        if SITES { self.zones.as_ref() } else { None }
    }

    pub fn allows(&self, point: Point) -> bool {
        self.region.side(point) != Side::Outside
            && self.zones().is_none_or(|zones| zones.side(point) != Side::Inside)
    }

    /// Whether a place lies in the region, allowing for the rounding of one on its boundary.
    pub fn holds(&self, at: Exact) -> bool {
        let point = Point::round(at);
        self.region.side(point) != Side::Outside
            || self.region.nearest_edge(point, 3, Norm::Euclidean).is_some()
    }

    /// As [`Self::allows`], but allows for the rounding of a place on a boundary.
    pub fn allows_site(&self, place: [f64; 2]) -> bool {
        let at = self.frame.to_frame(place);
        let point = Point::round(at);
        let touches =
            |outline: &Outline<'_>| outline.nearest_edge(point, 3, Norm::Euclidean).is_some();
        self.holds(at)
            && self.zones().is_none_or(|zones| zones.side(point) != Side::Inside || touches(zones))
    }

    /// How far an allowed place may move and still be allowed, up to `within_units`.
    pub fn clearance(&self, point: Point, within_units: i64) -> i64 {
        let units = self.region.clearance(point, within_units, Norm::Euclidean);
        self.zones().map_or(units, |zones| zones.clearance(point, units, Norm::Euclidean))
    }

    /// Whether the region or one zone bars every place within `units` of `point`.
    pub fn barred_within(&self, point: Point, units: i64) -> bool {
        let deep = |outline: &Outline<'_>, side| {
            outline.side(point) == side
                && outline.nearest_edge(point, units, self.frame.norm).is_none()
        };
        deep(&self.region, Side::Outside)
            || self.zones().is_some_and(|zones| deep(zones, Side::Inside))
    }

    /// `point` if it is allowed, and otherwise an allowed place near it.
    pub fn allowed_near(&self, point: Point) -> Point {
        let mut tried = point;
        for _ in 0..4 {
            tried = match self.zones() {
                _ if self.region.side(tried) == Side::Outside => across(&self.region, tried, 1),
                Some(zones) if zones.side(tried) == Side::Inside => across(zones, tried, -1),
                _ => return tried,
            };
        }
        // Where a zone meets the region's boundary, the nearest way out of one leads into the
        // other.
        let (mut allowed, mut refused) =
            (self.allowed_around(point).unwrap_or(self.fallback_place), point);
        for _ in 0..24 {
            let middle = allowed.moved(refused.minus(allowed).shifted(1, 1));
            *(if self.allows(middle) { &mut allowed } else { &mut refused }) = middle;
        }
        allowed
    }

    /// Looks in twelve directions, on rings that widen by half each time.
    fn allowed_around(&self, point: Point) -> Option<Point> {
        let mut arm = Vector { x: 1 << 14, y: 0 };
        while arm.length(Norm::Manhattan) < EDGE.into() {
            for _ in 0..12 {
                if self.allows(point.moved(arm)) {
                    return Some(point.moved(arm));
                }
                arm =
                    Vector { x: arm.x * 56 - arm.y * 35, y: arm.x * 35 + arm.y * 56 }.shifted(1, 6);
            }
        }
        None
    }

    /// The nearest allowed candidate for which `free` holds.
    pub fn candidate_near(&self, at: Exact, free: &dyn Fn(u32) -> bool) -> Option<u32> {
        let (frame, lifted) = (&self.frame, self.frame.lift(at));
        let distance = |index: u32, least: f64| {
            let chord = frame
                .chord(lifted, frame.lift(frame.to_frame(item(self.problem.candidates(), index))));
            (chord <= least && self.usable.get(index) != 0 && free(index)).then_some(chord)
        };
        self.nearest(self.candidate_tree, at, &distance).map(|(index, _)| index)
    }

    /// The candidates that lie in the region and outside the zones.
    pub fn usable_candidates(&self) -> u32 {
        if SITES { self.usable.iter().sum() } else { 0 }
    }

    /// The fewest and the most terminals, given the sites that there are.
    pub fn count_bounds(&self) -> (u32, u32) {
        let (least, most) = self.problem.count_bounds();
        if self.problem.candidates().is_empty() {
            return (least, most);
        }
        (least, most.min(self.problem.existing().len() as u32 + self.usable_candidates()))
    }

    /// Marks the usable candidates, and checks that there are sites enough.
    #[inline(never)]
    pub fn mark_usable(&mut self, arena: &mut Arena<'a>) -> Result<(), Error> {
        let mut usable = arena.table(self.problem.candidates().len() as u32);
        for (index, &place) in (0..).zip(self.problem.candidates()) {
            usable.set(index, u32::from(self.allows_site(place)));
        }
        self.usable = usable.freeze();
        let (least, most) = self.count_bounds();
        if least > most {
            return Err(Error::TooFewSites { sites: most });
        }
        Ok(())
    }

    /// Goes on looking for a place where a terminal may stand. Says whether it has found one, or
    /// gives `None` while the grid has tiles left.
    pub fn find_room(&mut self, tiles_across: f64, cursor: &mut Cursor) -> Option<bool> {
        let mut found = None;
        let ended = Mesh::even(self, tiles_across).resume(cursor, &mut |cell| {
            found = found.or_else(|| self.allows(cell.point).then_some(cell.point));
        });
        self.fallback_place = found.unwrap_or_default();
        (ended || found.is_some()).then_some(found.is_some())
    }
}

/// The place just across the nearest boundary: inward if `way` is 1, and outward if it is −1.
fn across(outline: &Outline<'_>, point: Point, way: i64) -> Point {
    let Some(nearest_edge) = outline.nearest_edge(point, 4 * i64::from(EDGE), Norm::Euclidean)
    else {
        return point;
    };
    let onward = if nearest_edge.distance_units < 8 {
        nearest_edge.inward.shifted(way, 0)
    } else {
        nearest_edge.foot.minus(point)
    };
    let moved = nearest_edge.foot.moved(onward.resized(MARGIN_UNITS, Norm::Euclidean));
    // Past a sharp corner it would come out again on the other side.
    if outline.side(moved) == outline.side(point) { nearest_edge.foot } else { moved }
}
