//! The estimate for tours, against answers worked by hand.

use catchment_core::Vehicle;

fn near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
}

#[test]
fn a_far_stop_costs_its_line_haul_and_its_local_travel() {
    let mut vehicle = Vehicle::new(100.0);
    vehicle.fixed_cost = 50.0;
    let (share, rates) = (vehicle.stop(5.0, 30.0, 4.0), vehicle.rates(5.0, 30.0, 4.0));
    near(share.routes, 0.05);
    near(share.distance, 3.0 + 0.45 / 2.0);
    near(rates.outbound, 2.0 / 100.0);
    near(rates.stop, 2.5 + 0.45 / 2.0);
}

#[test]
fn a_shift_limits_the_stops_of_a_route() {
    let mut vehicle = Vehicle::new(100.0);
    (vehicle.speed, vehicle.stop_time, vehicle.max_time) = (30.0, 10.0, 180.0);
    near(vehicle.stop(1.0, 20.0, f64::INFINITY).routes, 0.1);
    near(vehicle.reach(), 42.5);
    near(vehicle.stop(1.0, 43.0, 1.0).routes, 1.0);
}

#[test]
fn whole_loads_are_direct_trips() {
    let share = Vehicle::new(0.1).stop(0.1 + 0.2, 7.0, 0.0);
    near(share.routes, 3.0);
    near(share.distance, 42.0);
}
