//! What the programs in `bin/` share. Each builds for the host as well as for bare metal, and
//! `run` compares what they print.
#![cfg_attr(target_os = "none", no_std)]

#[cfg_attr(target_os = "none", path = "board/bare.rs")]
#[cfg_attr(not(target_os = "none"), path = "board/host.rs")]
pub mod board;
pub mod cases;

use catchment_core::{Error, Problem, Settings, Solver};

/// The storage of the 20-terminal scenario.
pub const SCENARIO_WORDS: usize = 886;

/// Declares a program's entry point, and lends it static storage of so many words.
#[macro_export]
macro_rules! program {
    ($words:expr, $body:expr) => {
        #[cfg_attr(all(target_os = "none", target_arch = "arm"), cortex_m_rt::entry)]
        #[cfg_attr(all(target_os = "none", target_arch = "riscv32"), riscv_rt::entry)]
        fn main() -> ! {
            use catchment_core::Storage;
            static mut STORAGE: Storage<{ $words }> = Storage::new();
            let storage = &raw mut STORAGE;
            let body: fn(&mut [u32]) = $body;
            // SAFETY: `main` runs once, and nothing else can name the static.
            body(unsafe { &mut *storage }.words());
            $crate::board::finish()
        }
    };
}

/// Solves a problem as far as `drive` takes it, and prints the digest.
pub fn solve<'a, R>(
    name: &str,
    problem: &Problem<'a>,
    settings: &Settings,
    storage: &'a mut [u32],
    drive: impl FnOnce(&mut Solver<'a>) -> R,
) {
    // Hidden from the optimiser, so that sizes hold for a problem that arrives at run time.
    let (problem, settings) = core::hint::black_box((problem, settings));
    // Borrowed where it lies: moving it out of the result may copy it on the stack.
    let mut made = Solver::new(problem, settings, storage);
    let solver = made.as_mut().unwrap_or_else(|error| {
        let words = if let Error::Storage { words, .. } = error { *words } else { 0 };
        report("words wanted by ", name, words);
        board::fail("the problem was refused\n")
    });
    drive(solver);
    report("digest ", name, solver.digest());
}

/// Prints a line that ends in a hexadecimal number, without the code of `core::fmt`.
#[inline(never)]
fn report(kind: &str, name: &str, value: u64) {
    let mut number = *b" 0x0000000000000000\n";
    for (place, digit) in number[3..19].iter_mut().rev().enumerate() {
        *digit = b"0123456789abcdef"[(value >> (4 * place)) as usize & 15];
    }
    for part in [kind.as_bytes(), name.as_bytes(), &number] {
        board::print(part);
    }
}
