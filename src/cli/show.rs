//! `eclor show`: a look into a certificate.

use eclor_check::certificates::verify_file;
use eclor_check::cli::{CertificateArgs, Exit, print};
use eclor_check::logic::{Lit, Var};
use eclor_check::read::{Pair, printable};
use eclor_check::{Error, Report};

use crate::show::{Detail, Overview, View};
use crate::steps::StepSink;

const EXAMPLE: &str = "\
Examples:
  eclor show proof.cert golden.blif revised.blif
  eclor show proof.cert golden.blif revised.blif --cut 3
  eclor show proof.cert golden.blif revised.blif --cut 3 --dot | dot -Tsvg > trees.svg";

/// Check a certificate and list its cuts, or print one of them in full
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Show {
    #[command(flatten)]
    files: CertificateArgs,
    /// Print this cut's boundary formula, derivations and join trees; cut 0 is the inputs
    #[arg(long, value_name = "N")]
    cut: Option<usize>,
    /// Draw the join trees for Graphviz: those of --cut, or all
    #[arg(long)]
    dot: bool,
}

impl Show {
    pub fn run(self) -> Result<Exit, Error> {
        let (circuits, certificates) = self.files.read()?;
        if certificates.in_folder {
            return Err(Error::at(&self.files.certificate, "is a folder", "name one certificate in it"));
        }
        let view = match (self.dot, self.cut) {
            (true, cut) => View::Dot { cut },
            (false, Some(cut)) => View::Text { cut },
            (false, None) => {
                let (mut overview, mut report) =
                    (Overview::new(&circuits.pair.miter), Report::new(&circuits));
                let verified = verify_file(&self.files.certificate, &circuits, |step| overview.step(step))?;
                report.add(&verified);
                print(|out| overview.write(verified.window, out).and_then(|()| write!(out, "\n{report}")))?;
                return Ok(Exit::Success);
            }
        };
        let name = |lit| name(&circuits.pair, lit);
        let mut detail = Detail::new(&circuits.pair.miter, &name, view);
        let cuts = certificates.check(&circuits, |step| detail.step(step))?.stats().cuts;
        if let Some(cut) = self.cut.filter(|&cut| cut as u64 > cuts) {
            let remedy = format!("give --cut a number from 0 to {cuts}");
            return Err(Error::at(&self.files.certificate, format!("has no cut {cut}"), remedy));
        }
        let (start, end) = if self.dot { ("digraph trees {\n", "}\n") } else { ("", "") };
        print(|out| {
            [start.as_bytes(), &detail.written, end.as_bytes()]
                .iter()
                .try_for_each(|part| out.write_all(part))
        })?;
        Ok(Exit::Success)
    }
}

/// The net that carries a literal's variable, with the paper's primes, and whether the literal is
/// that net's negation. A gate inside a cell or a cover has no net, and goes by its number.
fn name(pair: &Pair, lit: Lit) -> (String, bool) {
    if lit.var() == Var::CONSTANT {
        return ("0".into(), lit.is_negated());
    }
    let (name, negated) = pair.signal(lit.var()).unwrap_or_else(|| (format!("#{}", lit.var().0), false));
    let primes = ["'", "''"][pair.miter.side(lit.var()) as usize];
    (format!("{}{primes}", printable(&name)), negated ^ lit.is_negated())
}
