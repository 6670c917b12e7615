//! What the programs in `bin/` share. Each builds for the host as well as for bare metal and WebAssembly, and
//! `run` compares what they print.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std)]

#[cfg_attr(target_os = "none", path = "board/bare.rs")]
#[cfg_attr(target_family = "wasm", path = "board/wasm.rs")]
#[cfg_attr(not(any(target_os = "none", target_family = "wasm")), path = "board/host.rs")]
pub mod board;
pub mod cases;

use catchment_core::{Error, Problem, Settings, Solver, Start};

/// The storage of the 20-terminal scenario. Features add to what a terminal's totals hold.
pub const SCENARIO_WORDS: usize = if cfg!(feature = "frugal") { 827 } else { 725 };

/// Declares a program's entry point, and lends it static storage of so many words.
#[macro_export]
macro_rules! program {
    ($words:expr, $body:expr) => {
        #[cfg_attr(all(target_os = "none", target_arch = "arm"), cortex_m_rt::entry)]
        #[cfg_attr(all(target_os = "none", target_arch = "riscv32"), riscv_rt::entry)]
        #[cfg_attr(target_family = "wasm", unsafe(export_name = "run"))]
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

/// Solves a problem until `step` says that it has ended, and prints the digest. A board that counts
/// instructions also prints those of all the calls, and of the longest.
#[inline(always)]
pub fn solve<'a>(
    name: &str,
    problem: &Problem<'a>,
    settings: &Settings,
    storage: &'a mut [u32],
    step: impl Fn(&mut Solver<'a>) -> bool,
) {
    // Hidden from the optimiser, so that sizes hold for a problem that arrives at run time.
    let (problem, settings) = core::hint::black_box((problem, settings));
    let mut meter = Meter::start();
    let mut start = Start::new(problem, settings, storage);
    let solver = loop {
        match start.step() {
            Ok(Some(solver)) => break solver,
            Ok(None) => meter.lap(),
            Err(error) => {
                let words = if let Error::Storage { words, .. } = error { words } else { 0 };
                report("words wanted by ", name, words);
                board::fail("the problem was refused\n")
            }
        }
    };
    meter.lap();
    while !step(solver) {
        meter.lap();
    }
    meter.lap();
    report("digest ", name, solver.digest());
    if meter.total > 0 {
        report("ticks ", name, meter.total.into());
        report("longest ", name, meter.longest.into());
    }
}

/// Ticks of the board's timer.
struct Meter {
    total: u32,
    longest: u32,
}

impl Meter {
    fn start() -> Self {
        board::restart_timer();
        Self { total: 0, longest: 0 }
    }

    fn lap(&mut self) {
        let now = board::ticks();
        (self.total, self.longest) = (now, self.longest.max(now - self.total));
    }
}

/// A step of the whole method.
pub fn refined(solver: &mut Solver<'_>) -> bool {
    solver.step().is_some()
}

/// Prints a line that ends in a hexadecimal number, without the code of `core::fmt`.
#[inline(never)]
pub fn report(kind: &str, name: &str, value: u64) {
    let mut number = *b" 0x0000000000000000\n";
    for (place, digit) in number[3..19].iter_mut().rev().enumerate() {
        *digit = b"0123456789abcdef"[(value >> (4 * place)) as usize & 15];
    }
    for part in [kind.as_bytes(), name.as_bytes(), &number] {
        board::print(part);
    }
}
