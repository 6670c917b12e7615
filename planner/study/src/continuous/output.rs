//! The core's results and refusals, as the study's own types.

use catchment_core as core;

use crate::error::EngineError;
use crate::figures::{Cost, Estimate, Limit, Proof, Service, Shortfall};
use crate::problem::Plane;

impl From<core::Cost> for Cost {
    fn from(core::Cost { total, terminal, inbound, outbound, inventory, .. }: core::Cost) -> Self {
        Self { total, terminal, inbound, outbound, inventory, ..Self::default() }
    }
}

impl From<core::Estimate> for Estimate {
    fn from(core::Estimate { terminals, cost, .. }: core::Estimate) -> Self {
        Self { terminals, cost }
    }
}

impl From<core::Service> for Service {
    fn from(service: core::Service) -> Self {
        let core::Service { demand, mean_distance, max_distance, .. } = service;
        let (area, cost) = (Some(service.area), service.cost.into());
        Self { demand, area, mean_distance, max_distance, cost, ..Self::default() }
    }
}

impl From<core::Shortfall> for Shortfall {
    fn from(core::Shortfall { limit, demand, worst, proof, .. }: core::Shortfall) -> Self {
        let limit =
            if limit == core::Limit::Capacity { Limit::Capacity } else { Limit::MaxDistance };
        let proof = proof.and_then(|proof| match proof {
            core::Proof::CustomerTooLarge(customer) => {
                Some(Proof::CustomerTooLarge(vec![customer]))
            }
            core::Proof::OutOfReach(customer) => Some(Proof::OutOfReach(vec![customer])),
            core::Proof::NeedsTerminals(least) => Some(Proof::NeedsTerminals(least)),
            _ => None,
        });
        Self { limit, demand, worst, proof, detail: None }
    }
}

pub(super) fn refusal(error: core::Error, plane: &Plane) -> EngineError {
    let located = |at, variant: fn(f32, f32) -> EngineError| {
        let [x, y] = plane.inverse(at);
        variant(x as f32, y as f32)
    };
    match error {
        core::Error::EmptyRegion => EngineError::EmptyRegion,
        core::Error::Density { at, .. } => located(at, EngineError::Density),
        core::Error::InfluenceArea { at, .. } => located(at, EngineError::InfluenceArea),
        core::Error::NoDemand => EngineError::NoDemand,
        core::Error::NoDepot => EngineError::NoDepot,
        core::Error::Cost => EngineError::CostOverflow,
        core::Error::Unbounded => EngineError::Unbounded,
        core::Error::TooManyTerminals => EngineError::TooManyTerminals,
        core::Error::NoRoom => EngineError::NoRoom,
        core::Error::TooFewSites { sites, .. } => EngineError::TooFewSites(sites),
        other => EngineError::Core(other),
    }
}
