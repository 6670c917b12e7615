//! Densities whose least cost is known.

use alloc::sync::Arc;
use alloc::vec;
use core::f64::consts::{PI, SQRT_2, TAU};

use libm::{cos, sin};

use super::cases::{plain, proved};
use crate::anywhere::{Demand, Density, Metric, Place, Problem, Start};

/// The depot distance to this power, which is not positive.
struct Power(f64);

impl Density for Power {
    fn range(&self, _: Place, _: f64, [near, far]: [f64; 2]) -> [f64; 2] {
        [far, near].map(|distance| libm::pow(distance, self.0) * (1.0 - 1e-12))
    }
}

fn assert_bounded(problem: &Problem, least: f64, within: f64) {
    let bound =
        proved(problem, Start { terminals: vec![[0.3, 0.1]], cost: 1.2 * least, moment: least })
            .bound();
    assert!((least * (1.0 - within)..=least).contains(&bound), "{bound} for {least}");
}

/// A polygon inside the circle of radius 1.
fn disk(power: f64) -> Problem {
    let ring = (0..720).map(|at| f64::from(at) * TAU / 720.0).map(|angle| [cos(angle), sin(angle)]);
    let mut problem = plain(Demand::Density(Arc::new(Power(power)), 0.0));
    (problem.region, problem.depots) = (vec![ring.collect()], vec![[0.0; 2]]);
    problem
}

#[test]
fn one_terminal_in_an_even_square() {
    let mut problem = plain(Demand::Density(Arc::new(Power(0.0)), 0.5));
    assert_bounded(&problem, 4.0 * (SQRT_2 + libm::asinh(1.0)) / 3.0 + 2.0, 0.004);
    problem.metric = Metric::Manhattan;
    assert_bounded(&problem, 4.0 + 2.0, 0.004);
}

#[test]
fn one_terminal_in_a_disk_whose_density_has_no_ceiling() {
    assert_bounded(&disk(-0.5), TAU / 2.5, 0.01);
}

#[test]
fn one_terminal_in_a_cap_of_sixty_degrees() {
    let (problem, angle) = (Problem { metric: Metric::Sphere(1.0), ..disk(0.0) }, PI / 3.0);
    assert_bounded(&problem, TAU * (sin(angle) - angle * cos(angle)), 0.005);
}
