//! Without its feature, a kind of problem is refused, and never solved as another.
#![cfg(not(feature = "frugal"))]

use catchment_core::{Error, Metric, Problem, Region, words_needed};
use catchment_firmware::cases::{BRIEF, FRUGAL, HEXAGONS, MANHATTAN, POINTS, UNIFORM};

fn uniform(change: impl FnOnce(&mut Problem)) -> Problem<'static> {
    let mut problem = UNIFORM;
    change(&mut problem);
    problem
}

#[test]
fn each_missing_feature_is_named() {
    for (feature, problem, settings) in [
        ("customers", POINTS, FRUGAL),
        ("manhattan", MANHATTAN, FRUGAL),
        ("own-cost", HEXAGONS, FRUGAL),
        ("rings", uniform(|it| it.region = Region::rings(&[[0.0; 2]; 6], &[3])), FRUGAL),
        ("sites", uniform(|it| it.existing = it.depots), FRUGAL),
        ("sites", uniform(|it| it.candidates = it.depots), FRUGAL),
        ("sites", uniform(|it| it.exclude = Some(it.region)), FRUGAL),
        ("sphere", uniform(|it| it.metric = Metric::great_circle(30.0)), FRUGAL),
        ("stored-sample", UNIFORM, BRIEF),
    ] {
        let refusal = words_needed(&problem, &settings);
        assert!(
            matches!(refusal, Err(Error::Invalid { name, .. }) if name == feature),
            "{feature}"
        );
    }
}
