//! The spherical Lambert azimuthal equal-area projection, centred on the places that it is to show.

use crate::Position;

type Vector = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    pub radius: f64,
    pub centre: Position,
    /// Some places lie beyond the hemisphere.
    pub global: bool,
    sin_lat: f64,
    cos_lat: f64,
}

impl Projection {
    /// Centres on the `demand`, where distances matter most, or without any on the `outline`, unless
    /// that leaves one of `places` near the rim. If no hemisphere holds them, the antipode, where
    /// the map tears, is put as far from them as it can be.
    pub fn centred_on(
        demand: Option<(&[Position], &[f64])>,
        outline: impl Iterator<Item = Position> + Clone,
        places: impl Iterator<Item = Position> + Clone,
        radius: f64,
    ) -> Self {
        let mut places = places.chain(outline.clone());
        let everything = clusters(places.clone().map(|at| (at, 1.0)));
        let mut centre = match demand {
            Some((positions, weights)) => {
                mean(&clusters(positions.iter().copied().zip(weights.iter().copied())))
            }
            None => middle(&clusters(outline.map(|at| (at, 1.0)))),
        };
        let mut global = false;
        // A place is within 3° of its cluster, so only clusters beyond 80° call for a closer look.
        if dot(centre, farthest(&everything, centre)) < 0.17 {
            centre = middle(&everything);
            global = places.any(|at| dot(centre, unit(at)) <= 0.0);
        }
        if global {
            centre = emptiest(&everything).map(|value| -value);
        }
        let lat = libm::atan2(centre[2], libm::hypot(centre[0], centre[1]));
        let lon = libm::atan2(centre[1], centre[0]);
        let (sin_lat, cos_lat) = libm::sincos(lat);
        Self { radius, centre: [lon.to_degrees(), lat.to_degrees()], global, sin_lat, cos_lat }
    }

    pub fn forward(&self, [lon, lat]: Position) -> Position {
        let [x, east, z] = unit([wrap_longitude(lon - self.centre[0]), lat]);
        let north = self.cos_lat * z - self.sin_lat * x;
        let up = self.sin_lat * z + self.cos_lat * x;
        let scale = self.radius * libm::sqrt(2.0 / (1.0 + up).max(1e-12));
        [scale * east, scale * north]
    }

    pub fn inverse(&self, at: Position) -> Position {
        let [x, y] = at.map(|value| value / self.radius);
        let chord_squared = (x * x + y * y).min(4.0);
        let shrink = libm::sqrt(1.0 - chord_squared / 4.0);
        let (east, north, up) = (shrink * x, shrink * y, 1.0 - chord_squared / 2.0);
        let (x, z) =
            (self.cos_lat * up - self.sin_lat * north, self.sin_lat * up + self.cos_lat * north);
        let lat = libm::atan2(z, libm::sqrt(x * x + east * east));
        [wrap_longitude(self.centre[0] + libm::atan2(east, x).to_degrees()), lat.to_degrees()]
    }
}

/// The same longitude from −180 to 180, for one that is at most a turn outside.
pub fn wrap_longitude(lon: f64) -> f64 {
    if lon.abs() > 180.0 { lon - 360.0_f64.copysign(lon) } else { lon }
}

fn unit([lon, lat]: Position) -> Vector {
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn normalised(vector: Vector) -> Vector {
    let length = libm::sqrt(dot(vector, vector));
    if length > 0.0 { vector.map(|value| value / length) } else { [1.0, 0.0, 0.0] }
}

/// The weighted mean of the places in each cell of 2°, which spares millions of sines.
fn clusters(places: impl Iterator<Item = (Position, f64)>) -> Vec<(Vector, f64)> {
    let mut rows = vec![Vec::new(); 91];
    for ([lon, lat], weight) in places {
        let (column, row) = (((lon + 180.0) / 2.0) as usize, ((lat + 90.0) / 2.0) as usize);
        let cells = &mut rows[row.min(90)];
        cells.resize(181, [0.0; 3]);
        let cell = &mut cells[column.min(180)];
        *cell = [cell[0] + weight * lon, cell[1] + weight * lat, cell[2] + weight];
    }
    let used = rows.into_iter().flatten().filter(|cell| cell[2] > 0.0);
    used.map(|[lon, lat, weight]| (unit([lon / weight, lat / weight]), weight)).collect()
}

fn mean(clusters: &[(Vector, f64)]) -> Vector {
    let total: f64 = clusters.iter().map(|cluster| cluster.1).sum();
    normalised(
        [0, 1, 2].map(|axis| clusters.iter().map(|(at, weight)| at[axis] * (weight / total)).sum()),
    )
}

fn farthest(clusters: &[(Vector, f64)], from: Vector) -> Vector {
    let directions = clusters.iter().map(|cluster| cluster.0);
    directions.min_by(|a, b| dot(*a, from).total_cmp(&dot(*b, from))).unwrap_or(from)
}

/// The place that is farthest from every cluster, of a Fibonacci lattice with one about every 5°.
fn emptiest(clusters: &[(Vector, f64)]) -> Vector {
    let (count, mut best) = (1600, ([1.0, 0.0, 0.0], f64::MAX));
    for index in 0..count {
        let lat = libm::asin(f64::from(2 * index + 1) / f64::from(count) - 1.0).to_degrees();
        let at = unit([137.507_764 * f64::from(index), lat]);
        let mut closeness = clusters.iter().map(|cluster| dot(cluster.0, at));
        let nearest =
            closeness.try_fold(-1.0, |most, next| (next < best.1).then_some(next.max(most)));
        best = nearest.map_or(best, |nearest| (at, nearest));
    }
    best.0
}

/// The centre of the least cap around the clusters, by Bădoiu and Clarkson's iteration.
fn middle(clusters: &[(Vector, f64)]) -> Vector {
    let mut centre = mean(clusters);
    for round in 2..2000 {
        let far = farthest(clusters, centre);
        centre = [0, 1, 2].map(|axis| centre[axis] + (far[axis] - centre[axis]) / f64::from(round));
    }
    normalised(centre)
}
