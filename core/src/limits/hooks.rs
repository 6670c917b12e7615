//! The entry points through which the refinement calls this module.

use super::{assignment, balance, descent, review};
use crate::refine::{LimitHooks, TrialHooks};

pub(crate) static LIMIT_HOOKS: LimitHooks = LimitHooks {
    trial: TrialHooks { begin: descent::begin, descend: descent::descend, losses: descent::losses },
    hand_over: assignment::hand_over,
    review: review::review,
    finish: balance::balance,
};
