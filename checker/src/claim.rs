//! What a certificate is bound to: the hashes of the files and the set-up (spec/format.md).

use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

/// The SHA-256 of a file's bytes as given, before any unpacking or decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    pub fn of(bytes: &[u8]) -> Digest {
        Digest(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// How the ports of the two circuits are paired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Matching {
    /// Ports of the same name are partners.
    #[default]
    Name,
    /// Ports in the same position are partners.
    Order,
}

/// The part of the set-up that is not a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// `--match`.
    pub matching: Matching,
    /// `--top`.
    pub top: Option<String>,
    /// `--tie`: a port and its value.
    pub ties: Vec<(String, bool)>,
    /// `--ignore`: patterns of compare points.
    pub ignore: Vec<String>,
    /// `--undriven`.
    pub undriven: Option<bool>,
}

/// Everything that decides what the miter is. Its lists are sorted and hold nothing twice, so the
/// order of the flags does not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub golden: Digest,
    pub revised: Digest,
    pub libraries: Vec<Digest>,
    pub map: Option<Digest>,
    pub settings: Settings,
}
