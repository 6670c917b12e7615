//! Polygons in longitude and latitude that reach 180°.

use super::polygon::{Bounds, Polygon, Ring, clip, merge, vertices};

/// Atlases end a cut part a little short of 180°. This is about 100 m.
const SEAM_DEGREES: f64 = 1e-3;

/// Valid polygons from −180° to 180°, for rings that may jump across 180° or run on past it.
pub fn cut(mut polygons: Vec<Polygon>) -> Vec<Polygon> {
    for polygon in &mut polygons {
        polygon.iter_mut().for_each(unwind);
    }
    let whole = merge(&polygons);
    if vertices(&whole).all(|[lon, _]| lon.abs() <= 180.0) {
        return whole;
    }
    let mut parts = Vec::new();
    for turn in [-360.0, 0.0, 360.0] {
        let mut inside =
            clip(&whole, Bounds { min: [turn - 180.0, -90.0], max: [turn + 180.0, 90.0] });
        for at in inside.iter_mut().flatten().flatten() {
            *at = [onto_seam(at[0] - turn, 1e-5), at[1].clamp(-90.0, 90.0)];
        }
        parts.extend(inside);
    }
    merge(&parts)
}

/// The polygons with longitudes that run on through 180°, so that the parts cut there are one.
pub fn rejoin(polygons: &[Polygon], centre_lon: f64) -> Vec<Polygon> {
    let mut moved = polygons.to_vec();
    if vertices(polygons).all(|[lon, _]| lon.abs() < 180.0 - SEAM_DEGREES) {
        return moved;
    }
    for polygon in &mut moved {
        let Some(bounds) = Bounds::of(polygon.iter().flatten().copied()) else {
            continue;
        };
        let turn =
            360.0 * libm::round((centre_lon - (bounds.min[0] + bounds.max[0]) / 2.0) / 360.0);
        polygon.iter_mut().flatten().for_each(|at| at[0] = onto_seam(at[0], SEAM_DEGREES) + turn);
    }
    merge(&moved)
}

fn onto_seam(lon: f64, within_degrees: f64) -> f64 {
    if lon.abs() > 180.0 - within_degrees { 180.0_f64.copysign(lon) } else { lon }
}

/// Takes each edge the short way round. A ring that then circles a pole is closed over that pole.
fn unwind(ring: &mut Ring) {
    let Some(&first) = ring.first() else { return };
    ring.push(first);
    let (mut previous, mut turn) = (first[0], 0.0);
    for at in ring.iter_mut() {
        let jump = at[0] - previous;
        previous = at[0];
        // An edge of a whole turn is the top or bottom of a map of the world.
        if jump.abs() > 180.0 && jump.abs() < 360.0 {
            turn -= 360.0_f64.copysign(jump);
        }
        at[0] += turn;
    }
    if turn != 0.0 {
        let pole = 90.0_f64.copysign(ring.iter().map(|at| at[1]).sum());
        ring.extend([[first[0] + turn, pole], [first[0], pole]]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polygon::{area, rectangle};

    #[test]
    fn cuts_and_rejoins() {
        for east in [-178.0, 182.0] {
            let parts = cut(vec![rectangle([177.0, -19.0], [east, -16.0])]);
            assert_eq!(parts.len(), 2);
            assert!(vertices(&parts).all(|[lon, _]| (177.0..=180.0).contains(&lon.abs())));
            let whole = rejoin(&parts, 179.0);
            assert_eq!(whole.len(), 1);
            assert!((area(&whole) - 15.0).abs() < 1e-5);
        }
    }

    #[test]
    fn a_ring_round_a_pole_holds_the_pole() {
        let cap = cut(vec![vec![vec![[0.0, 80.0], [120.0, 80.0], [-120.0, 80.0]]]]);
        assert!((area(&cap) - 3600.0).abs() < 1e-2);
    }
}
