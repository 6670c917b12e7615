//! A design written out in full, so that any engine revision can show and price it.

use catchment_core::{EditError, Rule, Site, Solver, Terminal};
use catchment_geo::Position;
use serde::{Deserialize, Serialize};

use super::Run;
use crate::problem::Plane;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredDesign {
    pub rule: Rule,
    pub terminals: Vec<StoredTerminal>,
    /// Each customer's terminal, where limits have overruled the rule.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assigned: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredTerminal {
    /// In the user's coordinates.
    pub position: Position,
    pub site: Site,
    pub pinned: bool,
    pub radius: f64,
    pub surcharge: f64,
}

impl StoredDesign {
    /// The design of a run as it stands.
    pub fn of(run: &Run) -> Self {
        let (solver, prepared) = (run.solver(), run.prepared());
        let store = |terminal: Terminal| {
            let Terminal { site, pinned, radius, surcharge, .. } = terminal;
            StoredTerminal {
                position: prepared.position_of(&terminal),
                site,
                pinned,
                radius,
                surcharge,
            }
        };
        let mut assigned = Vec::new();
        if solver.is_assigned() {
            assigned.resize(prepared.customers.len(), 0);
            solver.deliveries(|delivery| {
                if let Some(customer) = delivery.customer {
                    assigned[customer as usize] = delivery.terminal;
                }
            });
        }
        Self { rule: solver.rule(), terminals: solver.terminals().map(store).collect(), assigned }
    }

    pub(super) fn restore(&self, solver: &mut Solver<'_>, plane: &Plane) -> Result<(), EditError> {
        let load = |stored: &StoredTerminal| {
            let mut terminal = Terminal::default();
            (terminal.at, terminal.site, terminal.pinned) =
                (plane.forward(stored.position), stored.site, stored.pinned);
            (terminal.radius, terminal.surcharge) = (stored.radius, stored.surcharge);
            terminal
        };
        solver.restore(
            self.rule,
            &self.terminals.iter().map(load).collect::<Vec<_>>(),
            &self.assigned,
        )
    }
}
