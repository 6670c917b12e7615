//! A network that the user already has, beside its redesigns.

use std::sync::Arc;

use serde::Serialize;

use super::{Answer, percent_above};
use crate::engine::{EngineError, Prepared};
use crate::problem::Site;

/// As JSON it is the answer for the given sites, with a few more fields.
#[derive(Debug, Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    pub today: Answer,
    /// What the redesign saves per period. It is negative if the redesign costs more.
    pub saving: f64,
    pub saving_percent: Option<f64>,
    /// The best design found.
    pub redesign: Answer,
    /// The best found with as many terminals as today, if the redesign has another number.
    pub relocated: Option<Answer>,
}

impl Comparison {
    pub fn new(today: Answer, redesign: Answer, relocated: Option<Answer>) -> Self {
        let (before, after) = (today.cost.total, redesign.cost.total);
        let saving_percent = percent_above(after, before).map(|percent| 0.0 - percent);
        Self { today, saving: before - after, saving_percent, redesign, relocated }
    }

    /// The problem in which `sites` are open, and nothing else.
    pub fn only(prepared: &Prepared, sites: Vec<Site>) -> Result<Arc<Prepared>, EngineError> {
        let mut problem = prepared.problem.clone();
        problem.design.fix_count(sites.len() as u32);
        (problem.design.existing, problem.design.candidates) = (sites, Vec::new());
        Prepared::new(problem).map(Arc::new)
    }
}
