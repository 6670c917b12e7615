//! Joins pieces into whole borders, and borders into each area's rings.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::lattice::LatticePoint;
use super::trace::{NOBODY, Piece, Tracer};

/// An unbroken line between two areas.
pub(super) struct Border {
    pub points: Vec<LatticePoint>,
    /// The owners to its left and to its right.
    pub between: [u32; 2],
}

/// The borders that `pieces` make, with no more vertices than their tolerance needs.
pub(super) fn join(mut pieces: Vec<Piece>, tracer: &Tracer<'_>) -> Vec<Border> {
    pieces.retain(|piece| piece.ends[0] != piece.ends[1]);
    for piece in pieces.iter_mut().filter(|piece| piece.between[0] > piece.between[1]) {
        piece.ends.reverse();
        piece.between.reverse();
    }
    pieces.par_sort_unstable_by_key(|piece| (piece.between, piece.ends));
    let of_pair = |pieces: &[Piece]| {
        let between = pieces[0].between;
        // The rim has to stay outside the region.
        let slack = if between[1] == NOBODY { 0.0 } else { tracer.slack(between) };
        let lines = chains(pieces.iter().map(|piece| piece.ends.to_vec()).collect());
        lines.into_iter().map(move |line| Border { points: simplified(&line, slack), between })
    };
    pieces.par_chunk_by(|a, b| a.between == b.between).flat_map_iter(of_pair).collect()
}

/// The closed lines round each of `count` areas, with the area on their left.
pub(super) fn rings(borders: &[Border], count: usize) -> Vec<Vec<Vec<LatticePoint>>> {
    let mut lines = vec![Vec::new(); count];
    for Border { points, between: [left, right] } in borders {
        lines[*left as usize].push(points.clone());
        if *right != NOBODY {
            lines[*right as usize].push(points.iter().rev().copied().collect());
        }
    }
    lines.into_par_iter().map(chains).collect()
}

/// Joins `lines` end to start, for as long as that is possible.
fn chains(lines: Vec<Vec<LatticePoint>>) -> Vec<Vec<LatticePoint>> {
    let mut leaving: BTreeMap<LatticePoint, Vec<Vec<LatticePoint>>> = BTreeMap::new();
    let mut surplus: BTreeMap<LatticePoint, i32> = BTreeMap::new();
    for line in lines {
        *surplus.entry(line[0]).or_default() += 1;
        *surplus.entry(line[line.len() - 1]).or_default() -= 1;
        leaving.entry(line[0]).or_default().push(line);
    }
    // Open chains are walked first, from their starts, so that only loops are left.
    let open = surplus.iter().flat_map(|(&start, &surplus)| (0..surplus).map(move |_| start));
    let mut chains = Vec::new();
    for start in open.chain(surplus.keys().copied()) {
        let mut chain = vec![start];
        while let Some(next) = leaving.get_mut(&chain[chain.len() - 1]).and_then(Vec::pop) {
            chain.extend(&next[1..]);
        }
        if chain.len() > 1 {
            chains.push(chain);
        }
    }
    chains
}

/// Douglas and Peucker's simplification.
fn simplified(line: &[LatticePoint], slack: f64) -> Vec<LatticePoint> {
    let (mut kept, mut from, mut ends) = (vec![line[0]], 0, vec![line.len() - 1]);
    while let Some(&to) = ends.last() {
        let strays = (from + 1..to).map(|index| (index, away(line[index], line[from], line[to])));
        match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, stray)) if stray > slack => ends.push(index),
            _ => {
                kept.push(line[to]);
                from = to;
                ends.pop();
            }
        }
    }
    kept
}

/// The distance of `point` from the segment between `from` and `to`.
fn away(point: LatticePoint, from: LatticePoint, to: LatticePoint) -> f64 {
    let offset = |end: LatticePoint| [0, 1].map(|axis| f64::from(end[axis] - from[axis]));
    let ([x, y], [along_x, along_y]) = (offset(point), offset(to));
    let square = (along_x * along_x + along_y * along_y).max(1.0);
    let share = ((x * along_x + y * along_y) / square).clamp(0.0, 1.0);
    libm::hypot(x - share * along_x, y - share * along_y)
}
