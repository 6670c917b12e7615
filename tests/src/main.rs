//! The `catchment` program, built here so that the tests can start it.

fn main() -> std::process::ExitCode {
    catchment::main()
}
