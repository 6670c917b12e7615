//! Changes by hand to a choice among sites. Each ends the search, and `refine` begins another.

use catchment_core::EditError;
use catchment_geo::Position;

use super::selection::Selection;
use super::sites;
use crate::error::ActionError;
use crate::figures::{Bound, Stop};
use crate::solution::{Site, Solution, Terminal};

impl Selection {
    /// Moves a terminal to the nearest place to `to` where it may stand.
    pub fn move_terminal(&mut self, index: u32, to: Position) -> Result<(), ActionError> {
        let before = self.changeable(index)?;
        let after = self.terminal_near(to, Some(before))?;
        self.solution.terminals[index as usize] = Terminal { pinned: before.pinned, ..after };
        self.edited();
        Ok(())
    }

    pub fn add_terminal(&mut self, at: Position) -> Result<(), ActionError> {
        let terminal = self.terminal_near(at, None)?;
        self.solution.terminals.push(terminal);
        self.edited();
        Ok(())
    }

    pub fn remove_terminal(&mut self, index: u32) -> Result<(), ActionError> {
        self.changeable(index)?;
        if self.solution.terminals.len() == 1 {
            return Err(EditError::LastTerminal.into());
        }
        self.solution.terminals.remove(index as usize);
        self.edited();
        Ok(())
    }

    /// Holds a terminal open where it is, or lets it go. A search that goes on begins again.
    pub fn pin_terminal(&mut self, index: u32, pinned: bool) -> Result<(), ActionError> {
        self.changeable(index)?;
        self.solution.terminals[index as usize].pinned = pinned;
        if self.stop.is_none() { self.refine() } else { Ok(()) }
    }

    /// Searches from the design as it stands. A number of terminals that the problem does not allow
    /// is kept, as the core's refinement keeps it.
    pub fn refine(&mut self) -> Result<(), ActionError> {
        Ok(self.begin(self.count_out_of_range())?)
    }

    pub fn restore(&mut self, solution: &Solution) -> Result<(), ActionError> {
        self.evaluator.check(solution)?;
        self.edited();
        (self.solution, self.bound) = (solution.clone(), None);
        Ok(())
    }

    fn count_out_of_range(&self) -> Option<u32> {
        let (least, most) = self.prepared().problem.design.counts();
        let count = self.solution.terminals.len() as u32;
        (count < least || most.is_some_and(|most| count > most)).then_some(count)
    }

    fn changeable(&self, index: u32) -> Result<Terminal, EditError> {
        match self.solution.terminals.get(index as usize) {
            None => Err(EditError::NoSuchTerminal),
            Some(terminal) if terminal.site.is_existing() => Err(EditError::Existing),
            Some(&terminal) => Ok(terminal),
        }
    }

    /// A terminal at `to` if it may stand there, or else on the nearest site that is not taken.
    fn terminal_near(
        &mut self,
        to: Position,
        mover: Option<Terminal>,
    ) -> Result<Terminal, ActionError> {
        let prepared = self.prepared().clone();
        if prepared.problem.coordinates.is_absent() {
            return Err(ActionError::NoCoordinates);
        }
        let at = prepared.plane.forward(to);
        if !at.iter().all(|part| part.is_finite()) {
            return Err(EditError::Invalid.into());
        }
        if sites::is_free(&prepared) && prepared.roads.is_none() && self.evaluator.siting()?(at) {
            return Ok(Terminal::on(Site::Free, to));
        }
        let same = |a: &Terminal, b: &Terminal| (a.site, a.position) == (b.site, b.position);
        let is_vacant = |site: &Terminal| {
            mover.is_some_and(|mover| same(&mover, site))
                || !self.solution.terminals.iter().any(|open| same(open, site))
        };
        let away = |site: &Terminal| {
            let [x, y] = prepared.plane.forward(site.position);
            libm::hypot(x - at[0], y - at[1])
        };
        let sites = self.sites.iter().copied().chain(self.on_junctions(usize::MAX));
        let vacant = sites.filter(is_vacant).map(|site| (away(&site), site));
        Ok(vacant.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or(EditError::Full)?.1)
    }

    fn edited(&mut self) {
        self.solution.assigned.clear();
        (self.search, self.road_search, self.stop) = (None, None, Some(Stop::Edited));
        let holds = self.count_out_of_range().is_none();
        self.bound = self.bound.filter(|_| holds).map(|bound| Bound { optimal: false, ..bound });
    }
}
