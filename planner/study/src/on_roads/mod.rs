//! A problem's places on its roads.

mod checks;
mod layout;

pub use layout::OnRoads;
