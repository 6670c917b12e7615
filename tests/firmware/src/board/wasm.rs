//! WebAssembly under Node, which `wasm.mjs` lends these two functions.

#[link(wasm_import_module = "board")]
unsafe extern "C" {
    safe fn write(text: *const u8, length: usize);
    safe fn exit(status: u32) -> !;
}

pub fn print(text: &[u8]) {
    write(text.as_ptr(), text.len());
}

pub fn finish() -> ! {
    exit(0)
}

pub fn fail(why: &str) -> ! {
    print(why.as_bytes());
    exit(1)
}

pub fn restart_timer() {}

pub fn ticks() -> u32 {
    0
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    fail("panic\n")
}
