//! Terminals as C holds them.

use catchment_core::{Site, Terminal};

use crate::pointer::{fill, growing};
use crate::problem::CatchmentPoint;
use crate::solver::CatchmentSolver;
use crate::status::{CatchmentStatus, Outcome, status};

/// Who serves a place.
#[repr(u32)]
pub enum CatchmentRule {
    /// The terminal of least distance / radius.
    Radius = 0,
    /// The terminal of least outbound cost plus surcharge.
    Surcharge = 1,
}

/// What a terminal stands on.
#[repr(u32)]
pub enum CatchmentSite {
    /// A place of its own.
    Free = 0,
    Existing = 1,
    Candidate = 2,
    Depot = 3,
    Customer = 4,
}

/// A terminal and its disk.
#[repr(C)]
pub struct CatchmentTerminal {
    size: usize,
    /// 1 if it stands at a depot, so that its customers get direct delivery.
    direct: u32,
    at: CatchmentPoint,
    radius: f64,
    /// The inbound cost of one more unit of demand, once the design is refined.
    surcharge: f64,
    /// A `CatchmentSite`, and the index in the problem's list of those.
    site: u32,
    site_index: u32,
    /// 1 if it neither moves nor closes.
    pinned: u32,
    /// The resultant force on its disk, and its worst overlap; 0 once the disks are at rest.
    force: CatchmentPoint,
    overlap: f64,
}
growing!(CatchmentTerminal, surcharge);

impl CatchmentTerminal {
    fn of(terminal: &Terminal) -> Self {
        let (site, site_index) = match terminal.site {
            Site::Existing(index) => (CatchmentSite::Existing, index),
            Site::Candidate(index) => (CatchmentSite::Candidate, index),
            Site::Depot(index) => (CatchmentSite::Depot, index),
            Site::Customer(index) => (CatchmentSite::Customer, index),
            _ => (CatchmentSite::Free, 0),
        };
        Self {
            size: 0,
            direct: terminal.direct.into(),
            at: terminal.at.into(),
            radius: terminal.radius,
            surcharge: terminal.surcharge,
            site: site as u32,
            site_index,
            pinned: terminal.pinned.into(),
            force: terminal.force.into(),
            overlap: terminal.overlap,
        }
    }

    /// What a design is restored from.
    pub(crate) fn terminal(&self) -> Outcome<Terminal> {
        let (mut terminal, index) = (Terminal::default(), self.site_index);
        // In the order of `CatchmentSite`.
        let sites = [
            Site::Free,
            Site::Existing(index),
            Site::Candidate(index),
            Site::Depot(index),
            Site::Customer(index),
        ];
        terminal.site = *sites.get(self.site as usize).ok_or(CatchmentStatus::Invalid)?;
        (terminal.at, terminal.pinned) = ([self.at.x, self.at.y], self.pinned != 0);
        (terminal.radius, terminal.surcharge) = (self.radius, self.surcharge);
        Ok(terminal)
    }
}

/// Reads one terminal. Indexes may change when a terminal closes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn catchment_terminal(
    solver: *mut CatchmentSolver,
    index: u32,
    terminal: *mut CatchmentTerminal,
) -> CatchmentStatus {
    // SAFETY: the caller keeps the header's rules.
    status(|| unsafe {
        let read = CatchmentSolver::started(solver)?.terminal(index);
        fill(terminal, &CatchmentTerminal::of(&read.ok_or(CatchmentStatus::NoSuchTerminal)?))
    })
}
