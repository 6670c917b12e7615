//! The host, which computes the digests that the boards must match.

use std::io::Write;

pub fn print(text: &[u8]) {
    std::io::stdout().write_all(text).expect("standard output is open");
}

pub fn finish() -> ! {
    std::process::exit(0)
}

pub fn fail(why: &str) -> ! {
    print(why.as_bytes());
    std::process::exit(1)
}

pub fn restart_timer() {}

/// The host counts nothing.
pub fn ticks() -> u32 {
    0
}
