//! The core's results and refusals, as the study's own types.

use catchment_core as core;

use crate::error::EngineError;
use crate::figures::{Conditions, Cost, Estimate, Limit, Proof, Service, Shortfall, Stop};
use crate::problem::Plane;
use crate::solution::{Rule, Site};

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
        let core::Service { demand, area, mean_distance, max_distance, cost, .. } = service;
        Self {
            demand,
            transferred: 0.0,
            tours: None,
            area: Some(area),
            mean_distance,
            max_distance,
            cost: cost.into(),
        }
    }
}

impl From<core::Conditions> for Conditions {
    fn from(conditions: core::Conditions) -> Self {
        Self {
            centroid: conditions.centroid,
            even_density: conditions.even_density,
            concave_inbound: conditions.concave_inbound,
            convex_outbound: conditions.convex_outbound,
            increasing_outbound: conditions.increasing_outbound,
            far_from_depot: conditions.far_from_depot,
        }
    }
}

impl From<core::Stop> for Stop {
    fn from(stop: core::Stop) -> Self {
        match stop {
            core::Stop::Equilibrium => Self::Equilibrium,
            core::Stop::StepLimit => Self::StepLimit,
            core::Stop::Converged => Self::Converged,
            core::Stop::Edited => Self::Edited,
            _ => Self::EffortSpent,
        }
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

impl From<core::Rule> for Rule {
    fn from(rule: core::Rule) -> Self {
        if rule == core::Rule::Radius { Self::Radius } else { Self::Surcharge }
    }
}

impl From<core::Site> for Site {
    fn from(site: core::Site) -> Self {
        match site {
            core::Site::Existing(index) => Self::Existing(index),
            core::Site::Candidate(index) => Self::Candidate(index),
            core::Site::Depot(index) => Self::Depot(index),
            core::Site::Customer(index) => Self::Customer(index),
            _ => Self::Free,
        }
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
