//! Frees the names and the hierarchy of a large pair while it is proved.
//!
//! They take as much memory as the search does, and only an explanation reads them. So a pair that turns out
//! to need one is read a second time.

use std::path::Path;
use std::sync::Arc;

use eclor_check::cli::PairArgs;
use eclor_check::{Circuits, Error};

/// Whether no file of the claim is a pipe.
pub fn can_be_read_again(circuits: &Circuits) -> bool {
    circuits.files.iter().all(|file| Path::new(&file.name).is_file())
}

/// Leaves the miter and what a report of equivalence needs. Tells whether it could.
pub fn release(circuits: &mut Circuits) -> bool {
    let can = circuits.pair.machine.is_none() && can_be_read_again(circuits);
    let Some(pair) = Arc::get_mut(&mut circuits.pair).filter(|_| can) else { return false };
    for design in &mut pair.designs {
        design.opened = std::mem::take(design).opened;
    }
    true
}

/// The whole of the circuits that were `released`.
pub fn restore(released: &Circuits, pair: &PairArgs, threads: usize) -> Result<Circuits, Error> {
    let circuits = pair.read(threads)?;
    if circuits.pair.binding != released.pair.binding {
        return Err(Error::at(
            "",
            "a file changed while the circuits were compared",
            "run the command again",
        ));
    }
    Ok(circuits)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use clap::Parser;

    use super::*;
    use crate::explain::advice::Advice;
    use crate::explain::screen;
    use crate::prove::{Options, prove};

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        pair: PairArgs,
    }

    #[test]
    fn the_report_is_the_same_and_a_changed_file_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let [golden, revised] = ["g", "r"].map(|name| folder.path().join(name));
        let write = |path: &Path, gate: &str| {
            fs::write(path, format!("INPUT(a)\nINPUT(b)\nOUTPUT(z)\nt = {gate}\nz = XOR(t, a)\n")).unwrap()
        };
        let pair = Line::parse_from([Path::new("eclor"), &golden, &revised]).pair;
        let text = |report: &_| screen::text(report, &[], &Advice::new(report, None, None), true);
        write(&golden, "AND(a, b)");
        for (gate, is_equivalent) in [("AND(b, a)", true), ("OR(a, b)", false)] {
            write(&revised, gate);
            let mut circuits = pair.read(1).unwrap();
            let expected = text(&prove(&circuits, &Options::new()).unwrap().report);
            assert!(release(&mut circuits) && circuits.pair.designs[0].nodes.is_empty());
            let mut report = prove(&circuits, &Options::new()).unwrap().report;
            if !is_equivalent {
                report.circuits = restore(&circuits, &pair, 1).unwrap();
            }
            assert_eq!(text(&report), expected);
            write(&revised, "NOR(a, b)");
            assert!(restore(&circuits, &pair, 1).unwrap_err().to_string().contains("a file changed"));
        }
    }
}
