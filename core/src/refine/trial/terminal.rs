//! A terminal in a window. An index among these is a `facility`, and one in the design a `terminal`.

use crate::design::{Placed, SURCHARGE_UNIT, Siting};
use crate::geometry::HALF_EXTENT;
use crate::kernel::{Space, Spot, TerminalColumns, to_spot};
use crate::model::Model;
use crate::storage::{View, record};

/// A surcharge of 1 in the search's space, in the design's unit.
pub(crate) const SURCHARGE_SPAN: f32 = (HALF_EXTENT / SURCHARGE_UNIT) as f32;

record! {
    /// A terminal in a window.
    struct WindowTerminal {
        /// Its index in the design, or [`WindowTerminal::NEW`].
        terminal: u32,
        spot: [f32; 3],
        surcharge_units: f32,
        /// The part of the surcharge that keeps demand within the capacity.
        capacity_price: f32,
        siting: Siting,
        /// It may move this far without leaving the places where it may stand.
        clearance: f32,
    }
}

impl WindowTerminal {
    pub const NEW: u32 = u32::MAX;

    pub fn of(model: &Model<'_>, terminal: u32, placed: &Placed) -> Self {
        let spot: Spot = to_spot(&model.frame, model.position(placed));
        Self {
            terminal,
            spot,
            surcharge_units: placed.surcharge_units as f32 / SURCHARGE_SPAN,
            siting: placed.siting,
            ..Self::default()
        }
    }

    pub fn set_capacity_price(&mut self, capacity_price: f32) {
        self.surcharge_units += capacity_price - self.capacity_price;
        self.capacity_price = capacity_price;
    }
}

impl TerminalColumns {
    pub fn of(space: Space, facilities: View<'_, WindowTerminal>) -> Self {
        Self::new(space, facilities.iter().map(|it| (it.spot, it.surcharge_units)))
    }
}
