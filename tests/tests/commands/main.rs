//! The commands and their files, as a user meets them.

mod files;
mod folder;
mod limits;
mod places;
mod questions;
mod released;
mod replay;
mod roads;
mod roads_twin;
mod sites;
mod solve;
mod traffic;
