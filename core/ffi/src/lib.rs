//! The C interface. `include/catchment.h` is generated from this crate, and states its rules.
#![cfg_attr(target_os = "none", no_std)]

mod callbacks;
mod create;
mod edit;
mod places;
mod pointer;
mod price;
mod problem;
mod read;
mod refusal;
mod settings;
mod solver;
mod status;
mod terminal;

/// No input should lead here. If a fault in the library does, it ends as C's `assert` would.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
