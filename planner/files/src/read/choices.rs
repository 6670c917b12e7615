//! The words of flags whose values are types of the study, which knows no flag.

use catchment_geo::roads::{Measure, VehicleKind};
use catchment_study::problem::{Method, Objective, Sourcing};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// A parser for a flag that takes one of a few words.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(PossibleValue, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.clone().map(|(word, _)| word)).try_map(move |given| {
        let chosen = choices.iter().find(|(word, _)| word.matches(&given, false));
        chosen.map(|&(_, value)| value).ok_or("it is none of the choices")
    })
}

fn word(name: &'static str, help: &'static str) -> PossibleValue {
    PossibleValue::new(name).help(help)
}

pub(crate) fn methods() -> impl TypedValueParser<Value = Method> {
    one_of([
        (word("refined", "The disk model, then refinement under the true cost"), Method::Refined),
        (word("paper", "The disk model alone, as published"), Method::Paper),
    ])
}

pub(crate) fn objectives() -> impl TypedValueParser<Value = Objective> {
    one_of([
        (word("cost", "The least cost"), Objective::Cost),
        (word("coverage", "The most demand within --max-distance"), Objective::Coverage),
        (word("farthest", "The least greatest distance"), Objective::Farthest),
        (word("terminals", "The fewest terminals that meet the limits"), Objective::Terminals),
    ])
}

pub(crate) fn sourcings() -> impl TypedValueParser<Value = Sourcing> {
    one_of([
        (word("single", "One"), Sourcing::Single),
        (word("product", "One for each product"), Sourcing::Product),
        (word("split", "Any number"), Sourcing::Split),
    ])
}

pub(crate) fn measures() -> impl TypedValueParser<Value = Measure> {
    one_of([("distance".into(), Measure::Distance), ("time".into(), Measure::Time)])
}

pub(crate) fn vehicles() -> impl TypedValueParser<Value = VehicleKind> {
    one_of([("car".into(), VehicleKind::Car), ("truck".into(), VehicleKind::Truck)])
}
