//! Links each target with the memory map of the board that QEMU gives it.

fn main() {
    println!("cargo::rerun-if-changed=memory");
    let board = match std::env::var("TARGET").as_deref() {
        Ok("thumbv6m-none-eabi") => "microbit",
        Ok("thumbv7em-none-eabihf") => "mps2-an386",
        Ok("riscv32imac-unknown-none-elf") => "virt",
        _ => return,
    };
    println!("cargo::rustc-link-search={}/memory/{board}", env!("CARGO_MANIFEST_DIR"));
    if board == "virt" {
        println!("cargo::rustc-link-arg=-Tmemory.x");
    }
    println!("cargo::rustc-link-arg=-Tlink.x");
    // Folds functions whose code is the same.
    println!("cargo::rustc-link-arg=--icf=all");
}
