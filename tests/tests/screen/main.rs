//! The terminal app, typed at and read on a pseudo-terminal.
#![cfg(unix)]

mod endings;
#[allow(dead_code, reason = "the tests of the commands use the rest")]
#[path = "../commands/folder.rs"]
mod folder;
mod keys;
mod pty;
mod roads;
mod sites;
mod studies;
mod terminals;
