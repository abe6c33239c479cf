//! The certificate format: a header, a stream of steps and a checksum (spec/format.md).

mod decode;
mod header;
mod sequential;
mod step;

pub use decode::{Decoder, Fingerprint, FormatError};
pub use header::{HEADER_LIMIT, Header, LATEST_VERSION, MAGIC, Shard, VERSION, header_encoding};
pub use sequential::{Invariant, Purpose, Runs, View};
pub use step::{CutChange, Equality, PinNode, Rewrite, Rule, Step, Touched, Word, tag};
