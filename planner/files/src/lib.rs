//! The user's files: [`read`] makes a problem of them, and [`write`](mod@write) gives an answer as text and files.
//!
//! This crate's Rust interface is internal to the `catchment` program, and changes with any release.
#![allow(missing_docs, reason = "the interface is internal")]

pub mod atomic;
pub mod folder;
mod inert;
pub mod job;
pub mod json;
pub mod open;
pub mod read;
pub mod saved;
pub mod write;
