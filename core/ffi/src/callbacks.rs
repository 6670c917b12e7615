//! A C program's own fields and costs.

use core::ffi::c_void;

use catchment_core::{CostModel, Field};

/// A quantity at (x, y), which lies `depot_distance` from the nearest depot.
pub type CatchmentField =
    Option<unsafe extern "C" fn(context: *mut c_void, x: f64, y: f64, depot_distance: f64) -> f64>;

/// The cost per unit of demand of supplying a terminal.
pub type CatchmentInboundCost =
    Option<unsafe extern "C" fn(context: *mut c_void, depot_distance: f64, throughput: f64) -> f64>;

/// The cost per unit of demand of a delivery. It must not fall with distance.
pub type CatchmentOutboundCost =
    Option<unsafe extern "C" fn(context: *mut c_void, distance: f64, density: f64) -> f64>;

#[derive(Clone, Copy)]
pub(crate) struct Context(pub *mut c_void);

// SAFETY: this library starts no thread, so a callback runs on the thread that called it.
unsafe impl Sync for Context {}

pub(crate) struct OwnField {
    pub function: CatchmentField,
    /// The value everywhere, if there is no function.
    pub constant: f64,
    pub context: Context,
}

impl Field for OwnField {
    fn at(&self, [x, y]: [f64; 2], depot_distance: f64) -> f64 {
        // SAFETY: the program gave this function for this context.
        self.function
            .map_or(self.constant, |at| unsafe { at(self.context.0, x, y, depot_distance) })
    }

    fn constant(&self) -> Option<f64> {
        self.function.is_none().then_some(self.constant)
    }
}

pub(crate) struct OwnCost {
    pub inbound: CatchmentInboundCost,
    pub outbound: CatchmentOutboundCost,
    pub context: Context,
}

impl CostModel for OwnCost {
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64 {
        // SAFETY: the program gave this function for this context.
        self.inbound.map_or(0.0, |cost| unsafe { cost(self.context.0, depot_distance, throughput) })
    }

    fn outbound(&self, distance: f64, density: f64) -> f64 {
        // SAFETY: the program gave this function for this context.
        self.outbound.map_or(0.0, |cost| unsafe { cost(self.context.0, distance, density) })
    }
}

/// What a problem borrows beside the program's arrays.
pub(crate) struct Callbacks {
    pub density: OwnField,
    pub influence_area: OwnField,
    pub cost: OwnCost,
}
