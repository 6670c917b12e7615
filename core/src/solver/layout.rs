//! How much storage a problem needs.

use crate::cost::ServiceTotals;
use crate::design::Design;
use crate::disks::{Disk, PartQuota};
use crate::error::Error;
use crate::frugal::FrugalContext;
use crate::input::{Problem, check_input};
use crate::model::{Model, Smoothed};
use crate::problem::Instance;
use crate::refine::{Scale, Sizes};
use crate::settings::Settings;
use crate::storage::words;

/// The estimate that [`words_needed`] allows for when nothing bounds the number of terminals.
const USUAL_TERMINALS: u32 = 1000;

/// The words of storage that [`Solver::new`](crate::Solver::new) needs.
///
/// It is enough whenever `max_terminals` is set. Otherwise it is enough for an estimate of up to
/// 1,000 terminals, and beyond that [`Error::Storage`] gives the exact figure. Much of it is room
/// that is never touched.
///
/// # Errors
///
/// If a number in the problem or the settings is out of range.
pub fn words_needed(problem: &Problem<'_>, settings: &Settings) -> Result<usize, Error> {
    let problem = &problem.instance();
    check_input(problem, settings)?;
    let words = guess(problem, settings);
    usize::try_from(words).map_err(|_| Error::Storage { words })
}

pub(super) fn guess(problem: &Instance<'_>, settings: &Settings) -> u64 {
    let (least, most) = problem.count_bounds();
    let count = if problem.max_terminals.is_some() { most } else { least.max(USUAL_TERMINALS) };
    let customers = problem.demand.customers().map(|customers| customers.places.len() as u32);
    let cover = problem.limits.distance.and(customers).unwrap_or(0);
    let sizes = Sizes::new(problem, settings, Scale { count, most, cover, customers });
    let (persistent, scratch) = stage_words(problem, settings, &sizes);
    fixed_words(problem, settings)
        + Design::words(sizes.terminals, settings.frugal())
        + persistent
        + scratch
}

/// The words that do not depend on the estimate.
pub(super) fn fixed_words(problem: &Instance<'_>, settings: &Settings) -> u64 {
    Model::words(problem) + Smoothed::words(problem, settings.frugal())
}

/// The words that the stages share: those that last between steps, and those that do not.
pub(super) fn stage_words(
    problem: &Instance<'_>,
    settings: &Settings,
    sizes: &Sizes,
) -> (u64, u64) {
    let search =
        if settings.frugal() { FrugalContext::words(sizes.terminals) } else { sizes.store_words() };
    let persistent = words::<Disk>(sizes.terminals).max(search);
    // Further figures are summed beside the service totals, or in several passes where room is short.
    let beside = if settings.frugal() { sizes.terminals.div_ceil(16) } else { sizes.terminals };
    let pricing = words::<ServiceTotals>(sizes.terminals + beside);
    (
        persistent,
        pricing.max(words::<PartQuota>(problem.region.ring_count())).max(sizes.scratch_words),
    )
}
