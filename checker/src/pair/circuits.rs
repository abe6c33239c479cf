//! Two circuits as the verifier states them, against which certificates are checked.

use std::sync::Arc;

use super::files::read_pair;
use super::paired::Pair;
use super::setup::SetUp;
use crate::claim::Digest;
use crate::error::Error;
use crate::syntax::source::Source;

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
    #[serde(serialize_with = "crate::text::as_text")]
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
}
