//! A study of where to put terminals: a problem, the engines that solve it, and the answer.
//!
//! Data flows one way: [`problem`] → [`engine`] → [`solution`] → [`evaluation`] → [`answer`]. A
//! [`run`] records how a solution came about, and the [`analyses`] compare several runs. Nothing
//! here knows a file format, a flag or a terminal.
//!
//! This crate's Rust interface is internal to the `catchment` program, and changes with any release.
#![allow(missing_docs, reason = "the interface is internal")]

pub mod analyses;
pub mod answer;
pub mod bounding;
mod continuous;
mod covering;
mod discrete;
mod distances;
pub mod engine;
pub mod error;
pub mod evaluation;
pub mod figures;
mod flows;
mod network;
pub mod on_roads;
pub mod prepared;
pub mod problem;
mod routing;
pub mod run;
pub mod solution;
mod stage;
pub mod threads;
mod tours;
mod vectors;
pub mod wording;
