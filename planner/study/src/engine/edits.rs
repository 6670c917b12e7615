//! Changes to a design by hand.

use std::sync::Arc;

use catchment_core::EditError;
use catchment_geo::Position;

use super::action::Action;
use crate::continuous::CoreSolver;
use crate::discrete;
use crate::error::ActionError;
use crate::evaluation::Evaluator;
use crate::solution::{Solution, Terminal};

pub(super) fn in_core(core: &mut CoreSolver, action: &Action) -> Result<(), EditError> {
    let prepared = Arc::clone(core.prepared());
    let flat = |position| prepared.plane.forward(position);
    match *action {
        Action::SetK { k } => core.with(|it| it.set_k(k))?,
        Action::AutoK { on } => core.with(|it| it.set_auto_k(on)),
        Action::Move { terminal, to } => core.with(|it| it.move_terminal(terminal, flat(to)))?,
        Action::Add { at } => _ = core.with(|it| it.add_terminal(flat(at)))?,
        Action::Remove { terminal } => core.with(|it| it.remove_terminal(terminal))?,
        Action::Pin { terminal, pinned } => core.with(|it| it.pin_terminal(terminal, pinned))?,
        Action::Refine => core.with(|it| it.refine()),
        Action::Restore { ref design } => core.restore(design)?,
    }
    Ok(())
}

/// `solution` after an action on one of its terminals.
pub(super) fn edited(
    evaluator: &mut Evaluator,
    solution: &Solution,
    action: &Action,
) -> Result<Solution, ActionError> {
    let problem = &evaluator.prepared().problem;
    let is_free = problem.is_free() && problem.travel.is_straight();
    let is_network = problem.is_network();
    let may_close = problem.allows_moves() && matches!(action, Action::Remove { .. });
    let mut terminals = solution.terminals.clone();
    let changeable = |index: u32| match solution.terminals.get(index as usize) {
        None => Err(EditError::NoSuchTerminal),
        Some(terminal) if terminal.site.is_existing() && !may_close => Err(EditError::Existing),
        Some(_) => Ok(index as usize),
    };
    match *action {
        Action::Refine => return Ok(solution.clone()),
        Action::Pin { terminal, pinned } => {
            terminals[changeable(terminal)?].pinned = pinned;
            return Ok(Solution { terminals, ..solution.clone() });
        }
        Action::Remove { terminal } if is_network => _ = terminals.remove(changeable(terminal)?),
        _ if is_free || evaluator.uses_core(solution) => {
            let core = evaluator.lend_core(&Solution::of(terminals))?;
            return Ok(in_core(core, action).map(|()| core.solution())?);
        }
        Action::Move { terminal, to } => {
            let (index, pinned) =
                (changeable(terminal)?, terminals.remove(terminal as usize).pinned);
            terminals.insert(index, Terminal { pinned, ..vacant_site(evaluator, &terminals, to)? });
        }
        Action::Add { at } => terminals.push(vacant_site(evaluator, &terminals, at)?),
        Action::Remove { terminal } => _ = terminals.remove(changeable(terminal)?),
        _ => {}
    }
    if terminals.is_empty() {
        Err(EditError::LastTerminal.into())
    } else if terminals.iter().map(Terminal::key).eq(solution.terminals.iter().map(Terminal::key)) {
        Ok(solution.clone())
    } else {
        Ok(Solution::of(terminals))
    }
}

/// A terminal on the nearest site to `to` that is not `taken`.
fn vacant_site(
    evaluator: &mut Evaluator,
    taken: &[Terminal],
    to: Position,
) -> Result<Terminal, ActionError> {
    let prepared = Arc::clone(evaluator.prepared());
    if prepared.problem.coordinates.is_absent() {
        return Err(ActionError::NoCoordinates);
    }
    let at = prepared.plane.forward(to);
    if !at.iter().all(|part| part.is_finite()) {
        return Err(EditError::Invalid.into());
    }
    let away = |site: Terminal| {
        let [x, y] = prepared.plane.forward(site.position);
        (libm::hypot(x - at[0], y - at[1]), site)
    };
    let mut sites: Vec<_> =
        discrete::every_site(&prepared, &evaluator.siting()?).into_iter().map(away).collect();
    sites.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_vacant = |site: &Terminal| taken.iter().all(|open| open.key() != site.key());
    Ok(sites.into_iter().map(|(_, site)| site).find(is_vacant).ok_or(EditError::Full)?)
}
