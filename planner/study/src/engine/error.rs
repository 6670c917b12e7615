//! The core's refusals, in the terms of the problem file.

use catchment_core::{Error, MAX_TERMINALS};

use super::Prepared;

/// Why a problem cannot be solved: the key at fault, and the mend. The caller names the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EngineError(pub(super) String);

impl EngineError {
    pub(super) fn new(error: Error, prepared: &Prepared) -> Self {
        let place = |at| {
            let [x, y] = prepared.plane.inverse(at).map(|part| part as f32);
            format!("({x}, {y})")
        };
        Self(match error {
            Error::EmptyRegion => "region has no area; give an outline that encloses some".into(),
            Error::Density { at, .. } => format!(
                "demand.density is negative or not finite at {}; give a formula that is 0 or more throughout the region",
                place(at)
            ),
            Error::InfluenceArea { at, .. } => format!(
                "design.influence_area is not above 0 at {}; give a formula that is positive throughout the region",
                place(at)
            ),
            Error::NoDemand => "demand adds up to 0; give a weight or a density above 0 somewhere".into(),
            Error::NoDepot => "cost has an inbound term, but there is no depot; add a [[depots]] table".into(),
            Error::Cost => "cost is too large to add up; give the costs or the demand in a larger unit".into(),
            Error::Unbounded => "every further terminal lowers the cost, so no number of terminals is best; \
                give --terminals N, or set cost.terminal, design.max_terminals or design.max_distance"
                .into(),
            Error::TooManyTerminals => format!(
                "the problem asks for more than {MAX_TERMINALS} terminals; give --terminals N, set \
                 design.max_terminals, or check the units of the costs and the limits"
            ),
            Error::NoRoom => "region.exclude leaves nowhere for a terminal to stand; shrink the zones".into(),
            Error::TooFewSites { sites, .. } => format!(
                "design.candidates leaves {sites} sites in the region and outside its exclusion zones, which is \
                 fewer than the terminals asked for; add candidates, or ask for fewer terminals"
            ),
            other => other.to_string(),
        })
    }
}
