//! What `eclor prove` adds to a report that fails: two files, and the next step.

use std::path::PathBuf;

use eclor_check::cli::PairArgs;
use eclor_check::read::Pair;
use eclor_check::{Error, Report};

use super::designs::can_be_read_again;
use super::output::{Output, Outputs};
use super::watch::Watch;
use crate::explain::advice::{Advice, Trials};
use crate::explain::diagnosis::Differences;
use crate::explain::trace::Trace;
use crate::tools::matching::propose_quickly;

#[derive(clap::Args)]
pub struct ExplainArgs {
    /// If points differ, write their counterexamples as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// If points differ, write a Verilog test that shows it
    #[arg(long, value_name = "FILE")]
    testbench: Option<PathBuf>,
}

pub struct Explanation {
    vcd: Option<Output>,
    testbench: Option<Output>,
}

impl ExplainArgs {
    pub fn reserve(&self, outputs: &mut Outputs) -> Result<Explanation, Error> {
        Ok(Explanation { vcd: outputs.optional(&self.vcd)?, testbench: outputs.optional(&self.testbench)? })
    }
}

impl Explanation {
    /// Writes the files that were asked for, if there is a counterexample.
    pub fn write(self, report: &Report) -> Result<(), Error> {
        if let Some(trace) = Trace::of(report) {
            self.vcd.map_or(Ok(()), |file| file.fill(|out| trace.write_vcd(out)))?;
            return self.testbench.map_or(Ok(()), |file| file.fill(|out| trace.write_testbench(out)));
        }
        let Some(differences) = Differences::of(report) else { return Ok(()) };
        self.vcd.map_or(Ok(()), |file| file.fill(|out| differences.write_vcd(out)))?;
        self.testbench.map_or(Ok(()), |file| file.fill(|out| differences.write_testbench(out)))
    }
}

/// Why the search of `watch` failed, and what to do. With `threads`, other set-ups of `pair` are tried.
pub fn advise(report: &Report, pair: &PairArgs, watch: &Watch, threads: Option<usize>) -> Advice {
    let threads = threads.filter(|_| can_be_read_again(&report.circuits));
    let files = || {
        watch.announce("trying another set-up");
        pair.load(threads?).ok()
    };
    let map = |pair: &Pair| {
        let proposal = propose_quickly(pair);
        (proposal.to_string(), proposal.fits())
    };
    let trials = threads.map(|threads| Trials { files: &files, map: &map, threads, control: &watch.control });
    Advice::new(report, watch.stop(), trials.as_ref())
}
