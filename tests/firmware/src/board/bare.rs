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

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    fail("panic\n")
}
