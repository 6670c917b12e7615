//! The terminal app, typed at and read on a pseudo-terminal.
#![cfg(unix)]

#[allow(dead_code, reason = "the tests of the commands use the rest")]
#[path = "../commands/desk.rs"]
mod desk;
mod endings;
mod keys;
mod pty;
mod terminals;
