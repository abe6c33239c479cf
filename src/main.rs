//! The program `eclor`.

/// Large circuits spend much of their time on page faults and small allocations, and it cuts both.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    eclor_check::cli::main(eclor::cli::Cli::run)
}
