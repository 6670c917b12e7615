//! Makes the scene of a problem.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use catchment_core::{MAX_TERMINALS, Solver};
use catchment_files::open::Opened;
use catchment_geo::Position;
use catchment_geo::basemap::BaseMap;
use catchment_geo::polygon::Bounds;
use catchment_geo::projection::Projection;
use catchment_study::prepared::Prepared;
use catchment_study::problem::Metric;
use catchment_study::run::Run;
use catchment_study::wording::printable;

use crate::screen::model::{Scene, Shades, Shape};
use crate::screen::recovery;

/// The map draws a few thousand towns at most, chosen from this many as the user zooms.
const MOST_TOWNS: usize = 100_000;

pub(super) fn of(opened: &Opened, run: &Run) -> Scene {
    let prepared = &opened.prepared;
    let (problem, region) = (&prepared.problem, prepared.plane.region_rings());
    let towns = towns(prepared);
    let bounds = bounds(prepared, region.iter().flatten().chain(&towns));
    let (existing, candidates) = (prepared.existing.len() as u32, prepared.candidates.len() as u32);
    let stem = stem(&problem.name);
    let left_behind = recovery::notice(&stem).filter(|_| opened.saved.is_none());
    Scene {
        name: printable(if problem.name.is_empty() { &opened.label } else { &problem.name }),
        stem,
        unit: problem.unit_name().map(printable),
        map_unit: problem.coordinates.unit_name().map(printable),
        has_map: !problem.coordinates.is_absent(),
        model: prepared.model,
        geographic: problem.coordinates.is_geographic() && problem.georeference.is_none(),
        bounds,
        base: prepared.plane.projection().map(|projection| base_map(projection, bounds)),
        is_hull: problem.region.is_none(),
        exclude: prepared.plane.exclude_rings(),
        region,
        depots: prepared.depots.clone(),
        candidates: prepared.candidates.clone(),
        shades: run
            .disk_model()
            .filter(|_| problem.points().is_none())
            .map(|it| shades(it, bounds)),
        towns,
        shape: Shape {
            diamond: problem.metric == Metric::Manhattan,
            direction: problem.direction,
            stretch: problem.stretch,
        },
        counts: problem.kept_count().max(1)
            ..=if candidates > 0 || problem.travel.matrix.is_some() {
                existing + candidates
            } else {
                MAX_TERMINALS
            },
        products: names(problem.product_count(), &|it| problem.product_name(it as u32)),
        periods: names(problem.period_count(), &|it| problem.period_name(it)),
        labels: problem.labels.clone(),
        understood: opened.understood.iter().map(|line| printable(line)).collect(),
        warnings: left_behind.iter().chain(&opened.warnings).map(|line| printable(line)).collect(),
    }
}

fn names<'n>(count: usize, name: &dyn Fn(usize) -> Option<&'n str>) -> Vec<String> {
    (0..count).filter(|_| count > 1).filter_map(name).map(printable).collect()
}

/// The box around `places` and the existing terminals, and the depots unless they are far off.
fn bounds<'p>(prepared: &'p Prepared, places: impl Iterator<Item = &'p [f64; 2]>) -> Bounds {
    let served = Bounds::of(
        places
            .chain(&prepared.existing)
            .chain(prepared.depots.iter().filter(|_| prepared.problem.chooses_supply()))
            .copied(),
    )
    .unwrap_or(Bounds { min: [0.0; 2], max: [1.0; 2] });
    let depots = prepared.depots.iter().map(|&at| Bounds { min: at, max: at });
    depots.filter(|&it| served.join(it).extent() < 1.5 * served.extent()).fold(served, Bounds::join)
}

/// It fills a wide screen around `bounds`, and stays smooth at a zoom of about ten.
fn base_map(projection: &Projection, bounds: Bounds) -> BaseMap {
    let reach = bounds.extent();
    let view =
        Bounds { min: bounds.min.map(|it| it - reach), max: bounds.max.map(|it| it + reach) };
    BaseMap::in_plane(projection, view, reach / 2000.0)
}

fn towns(prepared: &Prepared) -> Vec<Position> {
    let weights = prepared.problem.points().map_or(&[][..], |points| &points.weights);
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let sizes = weights.iter().map(|weight| weight / largest);
    let mut towns: Vec<_> =
        sizes.zip(&prepared.customers).filter(|&(size, _)| size > 0.0).collect();
    // Equals are shuffled, so that those that are drawn do not all come from the top of the file.
    let shuffled = |[x, y]: [f64; 2]| {
        BuildHasherDefault::<DefaultHasher>::new().hash_one([x.to_bits(), y.to_bits()])
    };
    let rank = |&(size, &at): &(f64, &Position)| (!size.to_bits(), shuffled(at));
    if towns.len() > MOST_TOWNS {
        towns.select_nth_unstable_by_key(MOST_TOWNS, rank);
        towns.truncate(MOST_TOWNS);
    }
    towns.sort_by_cached_key(rank);
    towns.into_iter().map(|(_, &at)| at).collect()
}

fn shades(solver: &Solver<'_>, bounds: Bounds) -> Shades {
    let side = 128;
    let mean = solver.estimate().demand / solver.estimate().area;
    let value = |index: usize| {
        let along = [index % side, index / side].map(|step| (step as f64 + 0.5) / side as f64);
        let place = [0, 1].map(|axis| bounds.min[axis] + along[axis] * bounds.size()[axis]);
        solver.density(place).unwrap_or(0.0) / mean
    };
    Shades { side, values: (0..side * side).map(value).collect() }
}

/// `name` without anything that would make a path of it, or that a shell would need quoted.
fn stem(name: &str) -> String {
    let words =
        name.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty());
    let stem: String = words.collect::<Vec<_>>().join("-").chars().take(40).collect();
    if stem.is_empty() { "catchment".into() } else { stem }
}
