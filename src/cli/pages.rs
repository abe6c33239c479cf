//! `--html` and `--junit`, which `prove` and `show` share.

use std::path::PathBuf;

use eclor_check::{Error, Report};

use super::output::{Output, Outputs};
use crate::explain::advice::Advice;
use crate::explain::pages::{html, junit};

#[derive(clap::Args)]
pub struct PageArgs {
    /// Write the report as one web page that needs no network
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the report as JUnit XML, with a test case for each compare point
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

pub struct Pages {
    html: Option<Output>,
    junit: Option<Output>,
}

impl PageArgs {
    pub fn reserve(&self, outputs: &mut Outputs) -> Result<Pages, Error> {
        Ok(Pages { html: outputs.optional(&self.html)?, junit: outputs.optional(&self.junit)? })
    }
}

impl Pages {
    pub fn has_html(&self) -> bool {
        self.html.is_some()
    }

    /// `boundaries` has the size of the boundary formula at each cut, and `words` a line for each word step.
    pub fn write(
        self,
        report: &Report,
        advice: &Advice,
        boundaries: &[u64],
        words: &[String],
    ) -> Result<(), Error> {
        self.html
            .map_or(Ok(()), |file| file.fill(|out| html::write(report, advice, boundaries, words, out)))?;
        self.junit.map_or(Ok(()), |file| file.fill(|out| junit::write(report, out)))
    }
}
