//! What `eclor prove` adds to its report when points differ: the diagnosis and two files.

use std::path::PathBuf;

use eclor_check::{Error, Report};

use super::output::{Output, Outputs};
use crate::explain::diagnosis::Differences;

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
        let Some(differences) = Differences::of(report) else { return Ok(()) };
        self.vcd.map_or(Ok(()), |file| file.fill(|out| differences.write_vcd(out)))?;
        self.testbench.map_or(Ok(()), |file| file.fill(|out| differences.write_testbench(out)))
    }
}

/// The lines that follow a report. There are none without a counterexample.
pub fn diagnosis(report: &Report) -> String {
    Differences::of(report).map(|differences| differences.to_string()).unwrap_or_default()
}
