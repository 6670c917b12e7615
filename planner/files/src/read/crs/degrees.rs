//! Whether numbers could be longitude and latitude, and in which order.

use std::f64::consts::{FRAC_PI_2, PI};

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_geo::projection::wrap_longitude;

/// A map in cells of 2°, from 180° W and 90° N. `#` holds a town in GeoNames' cities500 (CC BY 4.0).
const INHABITED: &str = include_str!("inhabited.txt");

/// Judgements rest on about this many points.
const SAMPLE: usize = 1000;

pub(crate) fn sample(positions: &[Position]) -> impl Iterator<Item = Position> + Clone {
    positions.iter().copied().step_by(positions.len().div_ceil(SAMPLE).max(1))
}

pub(crate) fn swapped<T>([first, second]: [T; 2]) -> [T; 2] {
    [second, first]
}

/// Longitudes may also run from 0 to 360, and a map of the world may overshoot by rounding.
pub(crate) fn fits([lon, lat]: Position) -> bool {
    lon.abs() <= 360.001 && lat.abs() <= 90.001
}

pub(crate) fn all_fit(Bounds { min, max }: Bounds) -> bool {
    fits(min) && fits(max) && max[0] - min[0] <= 361.0
}

/// Degrees come with many decimals, and cluster away from the origin.
pub(crate) fn look_like_degrees(positions: &[Position]) -> bool {
    Bounds::of(sample(positions)).is_some_and(|bounds| {
        let away = |axis: usize| {
            bounds.min[axis].max(-bounds.max[axis]) > bounds.size()[axis].max(10.0) / 2.0
        };
        all_fit(bounds) && (away(0) || away(1)) && finely_given(positions)
    })
}

/// There is no land within ±π° of longitude and ±π/2° of latitude. Round numbers are a toy problem.
pub(crate) fn look_like_radians(positions: &[Position]) -> bool {
    positions.iter().all(|at| at[0].abs() <= PI && at[1].abs() <= FRAC_PI_2)
        && finely_given(positions)
}

fn finely_given(positions: &[Position]) -> bool {
    let fine = |value: &f64| (value * 10.0 - libm::round(value * 10.0)).abs() > 1e-6;
    sample(positions).flatten().filter(fine).count() >= sample(positions).count()
}

/// Whether longitude comes first, if only one order puts `positions` where people live.
pub(crate) fn inhabited_order(positions: &[Position]) -> Option<bool> {
    let map: Vec<&str> = INHABITED.lines().collect();
    let inhabited = |&[lon, lat]: &Position| {
        let (row, column) = ((90.0 - lat) / 2.0, (wrap_longitude(lon) + 180.0) / 2.0);
        let cell = map.get(row as usize).and_then(|line| line.as_bytes().get(column as usize));
        fits([lon, lat]) && cell == Some(&b'#')
    };
    let share = |turn: fn(Position) -> Position| {
        sample(positions).map(turn).filter(inhabited).count() as f64
            / sample(positions).count() as f64
    };
    match (share(|at| at), share(swapped)) {
        (0.95.., ..=0.75) => Some(true),
        (..=0.75, 0.95..) => Some(false),
        _ => None,
    }
}
