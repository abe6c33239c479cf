//! The program `eclor`.

fn main() -> std::process::ExitCode {
    eclor_check::cli::main(eclor::cli::Cli::run)
}
