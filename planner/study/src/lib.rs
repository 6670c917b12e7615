//! A study.
//!
//! This crate's Rust interface is internal to the `catchment` program, and changes with any release.
#![allow(missing_docs, reason = "the interface is internal")]

pub mod answer;
pub mod engine;
pub mod problem;
pub mod run;
pub mod wording;
