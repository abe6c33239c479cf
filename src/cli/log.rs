//! `-v` and `-vv`: what the engines log through `tracing` goes to stderr.

use tracing::Level;
use tracing_subscriber::fmt::time::Uptime;

#[derive(clap::Args)]
pub struct LogArgs {
    /// Log each round of an engine to stderr, with its gains and its time; -vv adds the details
    #[arg(short, long, action = clap::ArgAction::Count, global = true, display_order = 900)]
    verbose: u8,
}

impl LogArgs {
    /// Without the flag nothing is logged. A program that has its own subscriber keeps it.
    pub fn start(&self) {
        if self.verbose > 0 {
            let level = if self.verbose == 1 { Level::INFO } else { Level::DEBUG };
            let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
            let _ = log.with_max_level(level).with_target(false).with_timer(Uptime::default()).try_init();
        }
    }
}
