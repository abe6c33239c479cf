//! The flags of `eclor prove` that choose one of the paper's own algorithms.

use std::num::NonZero;

use eclor_check::Error;

use crate::engines::levels::Algorithm;
use crate::tuning::Tuning;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Cuts {
    /// Wherever the circuits are found to correspond, which is the fastest
    Adaptive,
    /// One a level, each closed by join trees; they hold the inputs where minimal cuts cost too much
    Levels,
    /// One a level, each closed by partial quantifier elimination, as in the paper, at any cost
    Minimal,
}

#[derive(clap::Args)]
pub struct CutArgs {
    /// Where the cuts go [default: adaptive, or levels with --window or --stop-at]
    #[arg(long, value_enum, value_name = "HOW", help_heading = "Algorithm")]
    cuts: Option<Cuts>,
    /// Build each boundary formula from the last N slices only; this never shows a difference
    #[arg(long, value_name = "N", help_heading = "Algorithm")]
    window: Option<NonZero<u32>>,
    /// Build an exact boundary formula at level N, and then solve beta; a difference has no counterexample
    #[arg(long, value_name = "N", conflicts_with = "window", help_heading = "Algorithm")]
    stop_at: Option<usize>,
    /// Extend each model of beta to an input vector, which the report gives as the counterexample
    #[arg(long, requires = "stop_at", help_heading = "Algorithm")]
    extend: bool,
}

impl CutArgs {
    /// `None` stands for the default prover.
    pub fn algorithm(&self) -> Result<Option<Algorithm>, Error> {
        let windowed = self.window.map(|slices| Algorithm::Windowed(slices.get()));
        match (
            self.cuts,
            windowed.or(self.stop_at.map(|level| Algorithm::Beta { level, extend: self.extend })),
        ) {
            (Some(Cuts::Adaptive), Some(_)) => Err(Error::at(
                "",
                "--window and --stop-at count levels, which adaptive cuts do not have",
                "give --cuts levels",
            )),
            (Some(Cuts::Levels), None) => Ok(Some(Algorithm::ExactOrHeld { ticks: Tuning::MINIMAL_TICKS })),
            (Some(Cuts::Minimal), None) => Ok(Some(Algorithm::Exact)),
            (_, algorithm) => Ok(algorithm),
        }
    }
}
