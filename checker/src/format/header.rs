//! The header: what a certificate is about (spec/format.md, "Header").

use bincode::serde::decode_from_std_read;
use serde::{Deserialize, Serialize};

use crate::claim::{Binding, Digest};

/// The first bytes of every certificate. A transfer in text mode damages them.
pub const MAGIC: [u8; 8] = *b"\x89ECLOR\r\n";

/// The first version of the format, which is written wherever it suffices, and the latest.
pub const VERSION: u32 = 1;
pub const LATEST_VERSION: u32 = 2;

/// The most bytes that a header may have.
pub const HEADER_LIMIT: usize = 1 << 24;

/// Fixed-width little-endian integers, so that a header has one encoding only.
pub fn header_encoding() -> impl bincode::config::Config {
    bincode::config::legacy().with_limit::<HEADER_LIMIT>()
}

/// Share `index` of `count`, from 1. It only labels a certificate: no rule depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "a run has only a few")]
pub enum Header {
    /// Two circuits. A `window` of 0 puts every gate below the cut in F; N, the last N slices.
    Circuits { binding: Binding, window: u32, shard: Option<Shard> },
    /// Partial quantifier elimination. `taken` holds the clauses taken out, counted from 1, as
    /// inclusive ranges that rise and do not touch.
    Pqe { formula: Digest, taken: Vec<(u32, u32)> },
    /// An interpolant for two formulas.
    Interpolant { a: Digest, b: Digest },
}

impl Header {
    /// The header that fills exactly these bytes. Only one for circuits may be of format 2.
    pub(super) fn decode(mut bytes: &[u8], version: u32) -> Option<Header> {
        let mut header = decode_from_std_read(&mut bytes, header_encoding()).ok()?;
        match &mut header {
            Header::Circuits { shard: Some(Shard { index, count }), .. }
                if *index == 0 || *index > *count =>
            {
                return None;
            }
            _ if version == VERSION => {}
            Header::Circuits { binding, .. } => {
                binding.settings.extension = decode_from_std_read(&mut bytes, header_encoding()).ok()?;
            }
            _ => return None,
        }
        bytes.is_empty().then_some(header)
    }
}
