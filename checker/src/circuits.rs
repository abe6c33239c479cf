//! Two circuits as the verifier states them, against which certificates are checked.

use std::io::Read;
use std::sync::Arc;

use crate::claim::{Binding, Digest};
use crate::format::{Header, Step};
use crate::read::{Pair, Source, read_pair};
use crate::setup::flags;
use crate::verify::{Rejection, Verified, verify_circuits};
use crate::{Error, Report, SetUp};

/// Two circuits, read and paired under a set-up. Clones share one copy.
#[derive(Clone, Debug)]
pub struct Circuits {
    #[doc(hidden)]
    pub pair: Arc<Pair>,
    /// The golden file, the revised one, the libraries and the map.
    #[doc(hidden)]
    pub files: Vec<ClaimedFile>,
}

/// A file on which the claim rests.
#[derive(Clone, Debug, serde::Serialize)]
pub struct ClaimedFile {
    /// `golden`, `revised`, `library` or `map`.
    pub role: &'static str,
    pub name: String,
    #[serde(serialize_with = "crate::report::as_text")]
    pub sha256: Digest,
}

impl Circuits {
    /// Reads two netlists, in any of the formats, and pairs their ports and registers.
    pub fn read(golden: &Source, revised: &Source, set_up: &SetUp) -> Result<Circuits, Error> {
        let pair = read_pair(golden, revised, &set_up.0)?;
        let file = |role, source: &Source, sha256| ClaimedFile { role, name: source.name.clone(), sha256 };
        let mut files =
            vec![file("golden", golden, pair.binding.golden), file("revised", revised, pair.binding.revised)];
        files.extend(
            set_up.0.libraries.iter().zip(&pair.libraries).map(|(lib, &sum)| file("library", lib, sum)),
        );
        files.extend(set_up.0.map.iter().zip(pair.binding.map).map(|(map, sum)| file("map", map, sum)));
        Ok(Circuits { pair: Arc::new(pair), files })
    }

    /// Replays a certificate, and reports what it proves of these circuits.
    pub fn check(&self, certificate: impl Read) -> Result<Report, Error> {
        let mut report = Report::new(self);
        report.add(&self.verify("the certificate", certificate, |_| {})?);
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
        verify_circuits(bytes, &self.pair.miter, &self.pair.binding, observe).map_err(|rejection| {
            let cause = match &rejection {
                Rejection::OtherClaim(header) => self.mismatch(header),
                _ => rejection.to_string(),
            };
            Error::Rejected(format!("{name} is rejected: {cause}"))
        })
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
        let files = self.files.iter().zip([made_for.golden, made_for.revised]);
        let other_files = files.filter(|(file, wanted)| file.sha256 != *wanted).map(|(file, wanted)| {
            let ClaimedFile { role, name, sha256 } = file;
            format!("it was made for a {role} file with SHA-256 {wanted}, and {name} has {sha256}")
        });
        let same_set_up =
            *given == Binding { golden: given.golden, revised: given.revised, ..made_for.clone() };
        other_files.chain((!same_set_up).then(|| needs(made_for))).collect::<Vec<_>>().join("; ")
    }
}

/// Says under which flags a certificate was made.
pub(crate) fn needs(made_for: &Binding) -> String {
    let mut flags = flags(made_for);
    flags.extend(made_for.libraries.iter().map(|sum| format!("--lib <the file with SHA-256 {sum}>")));
    flags.extend(made_for.map.map(|sum| format!("--map <the file with SHA-256 {sum}>")));
    let flags = if flags.is_empty() {
        "no set-up flags".into()
    } else {
        format!("just these flags: {}", flags.join(" "))
    };
    format!("it was made under another set-up; if you accept that one, give {flags}")
}
