//! The commands and their files, as a user meets them.

mod decisions;
mod files;
mod folder;
mod limits;
mod networks;
mod places;
mod questions;
mod released;
mod replay;
mod roads;
mod roads_twin;
mod routes;
mod sites;
mod solve;
mod traffic;
