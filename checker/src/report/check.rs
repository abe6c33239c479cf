//! Offers a certificate to two circuits, and says why one was made for another claim.

use std::io::Read;

use super::verdicts::Report;
use crate::claim::needs;
use crate::error::Error;
use crate::format::{FormatError, Header, MAGIC, Step, VERSION};
use crate::kernel::Fault;
use crate::kernel::verify::{Rejection, Verified, verify_claim};
use crate::pair::circuits::{Circuits, ClaimedFile};
use crate::syntax::limits::WORK_LIMIT;

impl Circuits {
    /// Replays a certificate, and reports what it proves of these circuits.
    pub fn check(&self, mut certificate: impl Read) -> Result<Report, Error> {
        let (format_1, mut start) = ([&MAGIC[..], &VERSION.to_le_bytes()].concat(), Vec::new());
        let peeked = certificate.by_ref().take(format_1.len() as u64).read_to_end(&mut start);
        peeked.map_err(|error| {
            Error::Rejected(format!("the certificate is rejected: {}", FormatError::from(error)))
        })?;
        let circuits = self.by_text.as_deref().filter(|_| start == format_1).unwrap_or(self);
        let mut report = Report::new(circuits);
        report.add(&circuits.verify("the certificate", start.chain(certificate), |_| {})?);
        Ok(report)
    }

    /// Replays the certificate called `name`. `observe` sees each step that the kernel accepts.
    #[doc(hidden)]
    pub fn verify(
        &self,
        name: &str,
        bytes: impl Read,
        observe: impl FnMut(&Step),
    ) -> Result<Verified, Error> {
        let claim = (&self.pair.miter, self.pair.machine.as_ref());
        verify_claim(bytes, claim, &self.pair.binding, self.work, observe)
            .map_err(|rejection| refusal(name, rejection, |header| self.mismatch(header)))
    }

    fn mismatch(&self, header: &Header) -> String {
        let Header::Circuits { binding: made_for, .. } = header else {
            return "it is about formulas in CNF; use `eclor-check pqe` or `eclor-check interpolant`".into();
        };
        let given = &self.pair.binding;
        if given.golden != given.revised
            && (made_for.golden, made_for.revised) == (given.revised, given.golden)
        {
            return "it was made for these files the other way round; swap them".into();
        }
        for (design, wanted) in self.pair.designs.iter().zip(&made_for.settings.extension.reading.opened) {
            let other = design.opened.iter().zip(wanted).find(|(file, wanted)| file.1 != **wanted);
            if let Some(((name, sha256), wanted)) = other {
                return format!("it was made for a file with SHA-256 {wanted} where {name} has {sha256}");
            } else if design.opened.len() < wanted.len() {
                return format!(
                    "it was made for {} more files beside {}",
                    wanted.len() - design.opened.len(),
                    design.file()
                );
            }
        }
        let files = self.files.iter().zip([made_for.golden, made_for.revised]);
        let other_files = files.filter(|(file, wanted)| file.sha256 != *wanted).map(|(file, wanted)| {
            let ClaimedFile { role, name, sha256 } = file;
            format!("it was made for a {role} file with SHA-256 {wanted}, and {name} has {sha256}")
        });
        let strangers = self.files.iter().filter(|file| match file.role {
            "library" => !made_for.libraries.contains(&file.sha256),
            role => role == "map" && made_for.map != Some(file.sha256),
        });
        let strangers = strangers.map(|ClaimedFile { role, name, sha256 }| {
            format!("it was not made with the {role} {name}, which has SHA-256 {sha256}")
        });
        let mut causes: Vec<String> = other_files.chain(strangers).collect();
        if made_for.settings != given.settings || made_for.map != given.map {
            causes.push(needs(made_for));
        } else {
            let absent = made_for.libraries.iter().filter(|sum| !given.libraries.contains(sum));
            causes.extend(absent.map(|sum| format!("it needs --lib <the file with SHA-256 {sum}>")));
        }
        causes.join("; ")
    }
}

/// Why the certificate called `name` is not taken. One that only costs too much may well be true, so it
/// is refused as any other input past a limit is.
pub(super) fn refusal(name: &str, rejection: Rejection, mismatch: impl FnOnce(&Header) -> String) -> Error {
    let cause = match rejection {
        Rejection::Step { step, fault: Fault::PastWorkLimit } => {
            let cause = format!("at step {step}, the work of checking it is past the limit for its size");
            let remedy =
                format!("to spend more on it, give --limit work=N, which is {WORK_LIMIT} by default");
            return Error::at(name, cause, remedy);
        }
        Rejection::OtherClaim(header) => mismatch(&header),
        _ => rejection.to_string(),
    };
    Error::Rejected(format!("{name} is rejected: {cause}"))
}
