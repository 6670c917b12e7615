//! The places at which the distance to the nearest terminal may be greatest (Toussaint, 1983).
//!
//! Distance is convex, so within a Voronoi cell it is greatest at a corner: a vertex of the diagram,
//! a crossing of the diagram and the boundary, or a vertex of the boundary.

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, edges};
use delaunator::{EMPTY, Point, Triangulation, next_halfedge, triangulate};

use super::region::{Ground, ScaledRegion, along, dot, minus};

/// About so many chords take as long as one corner.
const CHORDS_IN_A_CORNER: u64 = 40;

/// A customer, or a corner of the cells of one, two or three terminals.
pub(super) struct Corner<'c> {
    pub at: Position,
    /// The greatest distance from those terminals.
    pub distance: f64,
    /// Each with the slope of the corner's distance in its own. The slopes add up to 1.
    pub terminals: &'c [(usize, f64)],
}

/// Visits the corners that are farther than `beyond`, and returns the number of all.
pub(super) fn each_corner(
    ground: Ground<'_>,
    terminals: &[Position],
    beyond: f64,
    visit: &mut impl FnMut(Corner<'_>),
) -> u64 {
    let (diagram, mut corners) = (Diagram::new(ground, terminals), 0);
    let mut corner = |at: Position, slopes: &[(usize, f64)]| {
        corners += 1;
        let each = slopes.iter().map(|it| ground.region.distance(diagram.sites[it.0], at));
        let distance = each.fold(0.0, f64::max);
        if distance > beyond && (slopes.len() < 3 || ground.contains(at)) {
            visit(Corner { at, distance, terminals: slopes });
        }
    };
    for triangle in diagram.delaunay.triangles.as_chunks::<3>().0 {
        if triangle.iter().all(|&site| site < terminals.len())
            && let Some((centre, slopes)) = circumcentre(triangle.map(|site| diagram.sites[site]))
        {
            corner(centre, &[0, 1, 2].map(|index| (triangle[index], slopes[index])));
        }
    }
    let mut owner = diagram.some_terminal();
    for ring in ground.region.rings.iter().filter(|ring| !ring.is_empty()) {
        owner = diagram.walk(owner, [diagram.sites[owner], ring[0]], &mut |_, _| ());
        for (from, to) in edges(ring) {
            corner(from, &[(owner, 1.0)]);
            owner = diagram.walk(owner, [from, to], &mut corner);
        }
    }
    corners
}

/// Visits the customers that are farther than `beyond`, and returns the work in corners. `owners` has
/// a terminal for each customer, and a nearer one is sought only where that is too far.
pub(super) fn each_customer(
    region: &ScaledRegion,
    terminals: &[Position],
    owners: &mut [usize],
    beyond: f64,
    visit: &mut impl FnMut(Corner<'_>),
) -> u64 {
    let (metric, mut chords) = (region.metric, region.customers.len());
    let stands: Vec<_> = terminals.iter().map(|&at| region.lift(at)).collect();
    let near = metric.chord_of(beyond * region.limit);
    for (&(at, point), owner) in region.customers.iter().zip(owners) {
        let mut least = metric.chord(point, stands[*owner]);
        if least <= near {
            continue;
        }
        chords += stands.len();
        for (other, &stand) in stands.iter().enumerate() {
            let chord = metric.chord(point, stand);
            (least, *owner) = if chord < least { (chord, other) } else { (least, *owner) };
        }
        let distance = metric.distance(point, stands[*owner]) / region.limit;
        if distance > beyond {
            visit(Corner { at, distance, terminals: &[(*owner, 1.0)] });
        }
    }
    chords as u64 / CHORDS_IN_A_CORNER
}

/// The Delaunay triangulation of the terminals and of four sites that are too far away to serve any of
/// the region. With those no terminal is on the hull, and not all lie on a line.
struct Diagram {
    sites: Vec<Position>,
    delaunay: Triangulation,
    /// A half-edge out of each site, unless it lies on another.
    outgoing: Vec<usize>,
}

impl Diagram {
    fn new(ground: Ground<'_>, terminals: &[Position]) -> Self {
        let mut sites = terminals.to_vec();
        if let Some(all) =
            Bounds::of(ground.region.rings.iter().flatten().chain(terminals).copied())
        {
            let far = [[-3.0, -3.1], [4.2, -3.0], [4.0, 4.3], [-3.4, 4.0]];
            sites.extend(far.map(|step| along(all.min, step, all.extent())));
        }
        let delaunay = triangulate(&sites.iter().map(|&at| at.into()).collect::<Vec<Point>>());
        let mut outgoing = vec![EMPTY; sites.len()];
        for (edge, &site) in delaunay.triangles.iter().enumerate() {
            outgoing[site] = edge;
        }
        Self { sites, delaunay, outgoing }
    }

    fn some_terminal(&self) -> usize {
        self.outgoing.iter().position(|&edge| edge != EMPTY).unwrap_or(0)
    }

    fn neighbours(&self, site: usize) -> impl Iterator<Item = usize> {
        let (Triangulation { triangles, halfedges, .. }, first) =
            (&self.delaunay, self.outgoing[site]);
        let turn = move |&edge: &usize| {
            let back = Some(halfedges[edge]).filter(|&back| back != EMPTY)?;
            Some(next_halfedge(back)).filter(|&next| next != first)
        };
        let around = std::iter::successors((first != EMPTY).then_some(first), turn);
        around.map(|edge| triangles[next_halfedge(edge)])
    }

    /// Follows a segment from the cell of `owner`, visits each crossing into another cell, and returns
    /// the last. Each next owner lies farther along the segment, so the walk ends.
    fn walk(
        &self,
        mut owner: usize,
        [from, to]: [Position; 2],
        visit: &mut impl FnMut(Position, &[(usize, f64)]),
    ) -> usize {
        let step = minus(to, from);
        let ahead = |site: usize| dot(minus(self.sites[site], from), step);
        let square =
            |site: usize| dot(minus(self.sites[site], from), minus(self.sites[site], from));
        loop {
            let crossing = |other| {
                let gain = ahead(other) - ahead(owner);
                (gain > 0.0).then(|| ((square(other) - square(owner)) / (2.0 * gain), other))
            };
            let first =
                self.neighbours(owner).filter_map(crossing).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((share, next)) = first.filter(|first| first.0 < 1.0) else { return owner };
            let slope = (ahead(next) - share * dot(step, step)) / (ahead(next) - ahead(owner));
            visit(along(from, step, share.max(0.0)), &[(owner, slope), (next, 1.0 - slope)]);
            owner = next;
        }
    }
}

/// The centre of the circle through three places, and its barycentric coordinates.
fn circumcentre([a, b, c]: [Position; 3]) -> Option<(Position, [f64; 3])> {
    let [p, q, r] = [minus(b, c), minus(c, a), minus(a, b)].map(|side| dot(side, side));
    let weights = [p * (q + r - p), q * (r + p - q), r * (p + q - r)];
    let all: f64 = weights.iter().sum();
    let shares = weights.map(|weight| weight / all);
    (all > 0.0).then(|| (along(along(a, minus(b, a), shares[1]), minus(c, a), shares[2]), shares))
}
