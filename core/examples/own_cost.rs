//! A cost and a density of one's own: couriers in a city that thins out from its centre.

use catchment_core::{CostModel, Costs, Demand, Error, Problem, Region, Settings, Solver};

/// Both terms are per parcel.
struct Couriers;

impl CostModel for Couriers {
    /// One van a day from the depot, shared by all of a terminal's parcels.
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64 {
        (150.0 + 2.0 * depot_distance) / throughput
    }

    /// A long ride costs more than two short ones.
    fn outbound(&self, distance: f64, _density: f64) -> f64 {
        0.5 * distance + 0.1 * distance * distance
    }
}

fn main() -> Result<(), Error> {
    let city = [[-6.0, -6.0], [6.0, -6.0], [6.0, 6.0], [-6.0, 6.0]];
    // `libm::exp` gives the same bits on every target, and `f64::exp` may not.
    let parcels = |[x, y]: [f64; 2], _depot_distance| 60.0 * libm::exp(-(x * x + y * y) / 18.0);
    let mut problem = Problem::new(Region::polygon(&city), Demand::density(&parcels));
    problem.depots = &[[-20.0, 0.0]];
    problem.costs = Costs::ZERO;
    problem.cost_model = Some(&Couriers);

    let mut settings = Settings::new(1);
    settings.effort = 0.02;
    let mut storage = vec![0; catchment_core::words_needed(&problem, &settings)?];
    let mut solver = Solver::new(&problem, &settings, &mut storage)?;
    solver.run();

    let (estimate, cost) = (solver.estimate(), solver.price().total);
    println!("estimate: {:.1} terminals at {:.0} a day", estimate.terminals, estimate.cost);
    println!("design:   {} terminals at {cost:.0} a day", solver.count());
    assert!((cost / estimate.cost - 1.0).abs() < 0.1);
    Ok(())
}

#[test]
fn the_design_is_near_its_estimate() -> Result<(), Error> {
    main()
}
