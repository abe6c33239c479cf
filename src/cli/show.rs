//! `eclor show`: a look into a certificate.

use std::path::Path;

use eclor_check::certificates::{Certificates, verify_file};
use eclor_check::cli::{CertificateArgs, Exit, print};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use eclor_check::read::{Pair, printable};
use eclor_check::{Circuits, Error, Report};

use super::output::Outputs;
use super::pages::PageArgs;
use crate::explain::advice::Advice;
use crate::explain::show::{Detail, Induction, Overview, View, describe_words};
use crate::proof::sink::StepSink;

const EXAMPLE: &str = "\
Examples:
  eclor show proof.cert golden.blif revised.blif
  eclor show proof.cert golden.blif revised.blif --cut 3
  eclor show proof.cert golden.blif revised.blif --cut 3 --dot | dot -Tsvg > trees.svg
  eclor show shards/ golden.blif revised.blif --html report.html";

/// Check a certificate and list its cuts, or print one of them in full
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Show {
    #[command(flatten)]
    files: CertificateArgs,
    /// Print this cut's boundary formula, derivations and join trees; cut 0 is the inputs
    #[arg(long, value_name = "N", conflicts_with = "PageArgs")]
    cut: Option<usize>,
    /// Draw the join trees for Graphviz: those of --cut, or all
    #[arg(long, conflicts_with = "PageArgs")]
    dot: bool,
    /// List every relation and choice of a sequential proof, and not only the first
    #[arg(long, conflicts_with_all = ["cut", "dot"])]
    invariant: bool,
    #[command(flatten)]
    pages: PageArgs,
}

impl Show {
    pub fn run(self) -> Result<Exit, Error> {
        let (circuits, certificates) = self.files.read()?;
        match (self.dot, self.cut) {
            (true, cut) => self.detail(&circuits, &certificates, View::Dot { cut }),
            (false, Some(cut)) => self.detail(&circuits, &certificates, View::Text { cut }),
            (false, None) => self.overview(&circuits, &certificates),
        }
        .map(|()| Exit::Success)
    }

    fn overview(&self, circuits: &Circuits, certificates: &Certificates) -> Result<(), Error> {
        let inputs = self.files.pair.paths().chain(certificates.paths.iter().map(|path| &**path));
        let mut outputs = Outputs::beside(inputs);
        let pages = self.pages.reserve(&mut outputs)?;
        outputs.spare(circuits)?;
        let (mut report, mut tables, mut boundaries) = (Report::new(circuits), Vec::new(), Vec::new());
        let mut words = Vec::new();
        for path in &certificates.paths {
            let goals = goals(path, circuits)?;
            if let Some((induction, _, counts)) = &goals {
                induction
                    .write(&circuits.pair, *counts, self.invariant, &mut tables)
                    .expect("memory takes every write");
            }
            let mut overview = Overview::new(goals.as_ref().map_or(&circuits.pair.miter, |goals| &goals.1));
            let verified = verify_file(path, circuits, |step| {
                if !Induction::takes(step) {
                    overview.step(step)
                }
            })?;
            report.add(&verified);
            overview.write(verified.window, &mut tables).expect("memory takes every write");
            let own = describe_words(&circuits.pair, &overview.tally.words);
            own.iter().for_each(|word| tables.extend(format!("word of {word}\n").bytes()));
            words.extend(own);
            tables.push(b'\n');
            boundaries.extend(overview.tally.boundaries);
        }
        if certificates.in_folder {
            report.require_all_shards();
        }
        pages.write(&report, &Advice::default(), &boundaries, &words)?;
        print(|out| out.write_all(&tables).and_then(|()| write!(out, "{report}")))
    }

    fn detail(&self, circuits: &Circuits, certificates: &Certificates, view: View) -> Result<(), Error> {
        if certificates.in_folder {
            return Err(Error::at(&self.files.certificate, "is a folder", "name one certificate in it"));
        }
        let goals = goals(&self.files.certificate, circuits)?.map(|goals| goals.1);
        let variables = goals.as_ref().unwrap_or(&circuits.pair.miter).variables();
        let name = |lit: Lit| match &goals {
            // A defined gate belongs to neither circuit.
            _ if lit.var().index() >= variables => (format!("#{}", lit.var().0), lit.is_negated()),
            // A variable of the goals is a signal of some frame, and has no net.
            Some(miter) if lit.var() != Var::CONSTANT => {
                (format!("#{}{}", lit.var().0, PRIMES[miter.side(lit.var()) as usize]), lit.is_negated())
            }
            _ => name(&circuits.pair, lit),
        };
        let mut detail = Detail::new(goals.as_ref().unwrap_or(&circuits.pair.miter), &name, view);
        let cuts = certificates
            .check(circuits, |step| {
                if !Induction::takes(step) {
                    detail.step(step)
                }
            })?
            .stats()
            .cuts;
        if let Some(cut) = self.cut.filter(|&cut| cut as u64 > cuts) {
            let remedy = format!("give --cut a number from 0 to {cuts}");
            return Err(Error::at(&self.files.certificate, format!("has no cut {cut}"), remedy));
        }
        let (start, end) = if self.dot { ("digraph trees {\n", "}\n") } else { ("", "") };
        print(|out| write!(out, "{start}{}{end}", String::from_utf8_lossy(&detail.written)))
    }
}

/// For a sequential claim: the first steps of a certificate, the miter of its goals, and their counts.
pub(super) fn goals(
    path: &Path,
    circuits: &Circuits,
) -> Result<Option<(Induction, Miter, [usize; 3])>, Error> {
    let Some(machine) = &circuits.pair.machine else { return Ok(None) };
    let mut induction = Induction::default();
    verify_file(path, circuits, |step| induction.step(step))?;
    let (miter, counts) = induction.goals(&circuits.pair.miter, machine);
    Ok(Some((induction, miter, counts)))
}

const PRIMES: [&str; 2] = ["'", "''"];

/// The net that carries a literal's variable, with the paper's primes, and whether the literal is
/// that net's negation. A gate inside a cell or a cover has no net, and goes by its number.
fn name(pair: &Pair, lit: Lit) -> (String, bool) {
    if lit.var() == Var::CONSTANT {
        return ("0".into(), lit.is_negated());
    }
    let (name, negated) = pair.signal(lit.var()).unwrap_or_else(|| (format!("#{}", lit.var().0), false));
    let primes = PRIMES[pair.miter.side(lit.var()) as usize];
    (format!("{}{primes}", printable(&name)), negated ^ lit.is_negated())
}
