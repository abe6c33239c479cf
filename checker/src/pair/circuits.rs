//! Two circuits as the verifier states them, against which certificates are checked.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use super::files::{Setup, pair_from};
use super::paired::Pair;
use super::setup::SetUp;
use crate::claim::{Digest, Extension, Reading};
use crate::error::Error;
use crate::syntax::limits::Limit;
use crate::syntax::source::Source;

/// Two circuits, read and paired under a set-up. Clones share one copy.
#[derive(Clone, Debug)]
pub struct Circuits {
    #[doc(hidden)]
    pub pair: Arc<Pair>,
    /// The golden file, the revised one, the libraries, the map, and then the sides' other files.
    #[doc(hidden)]
    pub files: Vec<ClaimedFile>,
    /// `--limit work`.
    #[doc(hidden)]
    pub work: u64,
    /// The same files as a certificate of format 1 takes them, where that pairs fewer boxes.
    pub(crate) by_text: Option<Box<Circuits>>,
}

/// A file on which the claim rests.
#[derive(Clone, Debug, serde::Serialize)]
pub struct ClaimedFile {
    /// `golden`, `revised`, `library` or `map`.
    pub role: &'static str,
    pub name: String,
    #[serde(serialize_with = "crate::text::as_text")]
    pub sha256: Digest,
}

impl Circuits {
    /// Reads two netlists, in any of the formats, and pairs their ports and registers. A source
    /// whose name is that of a file on disk may be a file list or include others, which are read from there.
    pub fn read(golden: &Source, revised: &Source, set_up: &SetUp) -> Result<Circuits, Error> {
        Circuits::from_sources([golden, revised].map(Cow::Borrowed), set_up)
    }

    /// As [`Circuits::read`]. Sources that it owns are freed as early as can be.
    pub(crate) fn from_sources(mut sources: [Cow<Source>; 2], set_up: &SetUp) -> Result<Circuits, Error> {
        let pair = pair_from(&mut sources, &set_up.0)?;
        let [golden, revised] = &sources;
        let file = |role, source: &Source, sha256| ClaimedFile { role, name: source.name.clone(), sha256 };
        let mut files =
            vec![file("golden", golden, pair.binding.golden), file("revised", revised, pair.binding.revised)];
        files.extend(
            set_up.0.libraries.iter().zip(&pair.libraries).map(|(lib, &sum)| file("library", lib, sum)),
        );
        files.extend(set_up.0.map.iter().zip(pair.binding.map).map(|(map, sum)| file("map", map, sum)));
        for (role, design) in ["golden", "revised"].into_iter().zip(&pair.designs) {
            let mut seen = HashSet::new();
            let opened = design.opened.iter().filter(|file| seen.insert(*file));
            files.extend(opened.map(|(name, sha256)| ClaimedFile {
                role,
                name: name.clone(),
                sha256: *sha256,
            }));
        }
        let reading = Reading { by_value: true, ..Reading::default() };
        let again =
            || Circuits::read(golden, revised, &SetUp(Setup { by_text: true, ..set_up.0.clone() })).ok();
        let is_near_format_1 =
            pair.binding.settings.extension == Extension { reading, ..Extension::default() };
        Ok(Circuits {
            pair: Arc::new(pair),
            files,
            work: set_up.0.limits.get(Limit::Work),
            by_text: is_near_format_1.then(again).flatten().map(Box::new),
        })
    }
}
