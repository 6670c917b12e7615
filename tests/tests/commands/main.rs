//! The commands and their files, as a user meets them.

mod desk;
mod files;
mod limits;
mod questions;
mod released;
mod replay;
mod solve;
