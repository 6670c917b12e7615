//! How many terminals, where, serving whom, at what cost.

fn main() -> std::process::ExitCode {
    catchment::main()
}
