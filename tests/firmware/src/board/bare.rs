//! A board under QEMU, which prints and exits through semihosting.

use semihosting::io::Write;

pub fn print(text: &[u8]) {
    if semihosting::io::stdout().and_then(|mut out| out.write_all(text)).is_err() {
        semihosting::process::exit(1)
    }
}

pub fn finish() -> ! {
    #[cfg(target_arch = "arm")]
    crate::report("bytes ", "stack", stack_bytes() as u64);
    semihosting::process::exit(0)
}

pub fn fail(why: &str) -> ! {
    print(why.as_bytes());
    semihosting::process::exit(1)
}

/// Only the micro:bit has this timer. It runs at 16 MHz of QEMU's clock, on which `-icount shift=0`
/// makes each instruction take a nanosecond.
const TIMER: Option<*mut u32> = match cfg!(all(target_arch = "arm", target_abi = "eabi")) {
    true => Some(0x4000_8000 as *mut u32),
    false => None,
};

pub fn restart_timer() {
    // The offsets of the nRF51's BITMODE, PRESCALER, TASKS_CLEAR and TASKS_START.
    for (offset, value) in [(0x508, 3), (0x510, 0), (0x00c, 1), (0x000, 1)] {
        // SAFETY: these are the timer's registers, and nothing else uses it.
        TIMER.inspect(|timer| unsafe { timer.byte_add(offset).write_volatile(value) });
    }
}

pub fn ticks() -> u32 {
    // SAFETY: as above. TASKS_CAPTURE copies the count to CC.
    TIMER.map_or(0, |timer| unsafe {
        timer.byte_add(0x040).write_volatile(1);
        timer.byte_add(0x540).read_volatile()
    })
}

/// The deepest that the stack has been. It was painted at reset.
#[cfg(target_arch = "arm")]
fn stack_bytes() -> usize {
    unsafe extern "C" {
        static _stack_end: u32;
        static _stack_start: u32;
    }
    let (bottom, top) = (&raw const _stack_end as usize, &raw const _stack_start as usize);
    // SAFETY: the linker script makes every word between these two aligned RAM.
    let painted =
        |word| unsafe { (word as *const u32).read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE;
    match (bottom..top).step_by(4).find(|&word| !painted(word)) {
        Some(deepest) if deepest > bottom => top - deepest,
        _ => fail("the stack overflowed\n"),
    }
}

#[cfg(target_arch = "arm")]
#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    fail("hard fault\n")
}

/// `run` looks for its symbol, which is linked only if some path leads to a panic.
#[panic_handler]
#[inline(never)]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    fail("panic\n")
}
