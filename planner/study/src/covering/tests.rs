use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::polygon::{Ring, edges, rectangle};
use catchment_select::Random;

use super::farthest::each_corner;
use super::region::{Ground, ScaledRegion, along, minus};
use super::relaxation::relax;
use crate::continuous::CoreSolver;
use crate::prepared::Prepared;
use crate::problem::{Demand, Field, Problem};

/// Shows `test` a region whose disks have this radius.
fn on(outline: Ring, radius: f64, test: impl FnOnce(Ground<'_>)) {
    let demand = Demand::Density(Field::Number(1.0));
    let problem = Problem { region: Some(vec![vec![outline]]), demand, ..Problem::default() };
    let prepared = Arc::new(Prepared::new(problem).unwrap());
    let core = CoreSolver::for_geometry(&prepared, 1).unwrap();
    test(Ground { region: &ScaledRegion::new(&prepared, radius), core: core.get() });
}

fn square() -> Ring {
    rectangle([0.0; 2], [1.0; 2]).remove(0)
}

/// The greatest distance to the nearest terminal, over a grid of this step and along the boundary.
fn probed(ground: Ground<'_>, terminals: &[Position], side: f64, steps: u32) -> f64 {
    let share = move |step: u32| f64::from(step) / f64::from(steps);
    let grid = (0..steps * steps).map(|at| [at % steps, at / steps].map(|it| side * share(it)));
    let rim = edges(&ground.region.rings[0])
        .flat_map(|(from, to)| (0..steps).map(move |it| along(from, minus(to, from), share(it))));
    let nearest =
        |at| terminals.iter().map(|&it| ground.region.distance(it, at)).fold(f64::MAX, f64::min);
    grid.filter(|&at| ground.contains(at)).chain(rim).map(nearest).fold(0.0, f64::max)
}

#[test]
fn no_place_is_farther_than_the_farthest_corner_and_some_place_is_as_far() {
    let notched = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.4], [0.3, 0.3], [0.6, 1.0], [0.0, 1.0]];
    on(notched, 1.0, |ground| {
        for seed in 0..30 {
            let random = &mut Random::new(seed);
            let mut terminals: Vec<Position> =
                (0..=seed % 12).map(|_| [random.fraction(), random.fraction()]).collect();
            match seed % 5 {
                0 => terminals.push(terminals[0]),
                1 => terminals.iter_mut().for_each(|at| at[1] = 0.2),
                _ => (),
            }
            let mut farthest: f64 = 0.0;
            each_corner(ground, &terminals, 0.0, &mut |it| farthest = farthest.max(it.distance));
            let excess = farthest - probed(ground, &terminals, 1.0, 60);
            assert!((-1e-9..0.02).contains(&excess), "seed {seed}: {excess}");
        }
    });
}

#[test]
fn four_disks_cover_a_square_from_a_quarter_of_its_diagonal_and_no_less() {
    for (radius, covers) in [(0.355, true), (0.353, false)] {
        on(square(), radius, |ground| {
            let start = [[0.1, 0.2], [0.9, 0.4], [0.3, 0.6], [0.7, 0.9]];
            let relaxed = relax(ground, start.map(|at| ground.region.scaled(at)).into(), 0);
            assert_eq!(relaxed.penalty == 0.0, covers, "{radius}");
            assert_eq!(probed(ground, &relaxed.terminals, 1.0 / radius, 100) <= 1.0, covers);
        });
    }
}

#[test]
fn a_pinned_terminal_stays_where_it_is() {
    on(square(), 0.6, |ground| {
        let start = [[0.1, 0.1], [0.4, 0.3], [0.3, 0.4]].map(|at| ground.region.scaled(at));
        let relaxed = relax(ground, start.into(), 1);
        assert_eq!((relaxed.penalty, relaxed.terminals[0]), (0.0, start[0]));
    });
}
