//! The independent checker for eclor's certificates: the whole trusted base.
//!
//! State the claim by reading the [`Circuits`] under a [`SetUp`], and then offer a certificate:
//!
//! ```
//! use eclor_check::{Circuits, Error, SetUp, Source};
//!
//! let golden = Source::new("golden.bench", "INPUT(a)\nOUTPUT(z)\nz = NOT(a)\n");
//! let revised = Source::new("revised.bench", "INPUT(a)\nOUTPUT(z)\nz = NAND(a, a)\n");
//! let circuits = Circuits::read(&golden, &revised, &SetUp::new())?;
//! assert!(matches!(circuits.check(&b"trust me"[..]), Err(Error::Rejected(_))));
//! # Ok::<(), Error>(())
//! ```
//!
//! The hidden modules are shared with the prover and are not part of the stable API.

#![forbid(unsafe_code)]

mod elaborate;
mod error;
mod pair;
mod report;
mod syntax;
mod text;

pub use error::{Error, InputError};
pub use kernel::{Stats, StepCounts};
pub use pair::circuits::Circuits;
pub use pair::setup::SetUp;
pub use report::formulas::{Eliminated, Elimination};
pub use report::trace::Trace;
pub use report::verdicts::{Point, Report, Verdict};
pub use syntax::source::Source;
#[doc(hidden)]
pub use {kernel::verify, report::archive, report::certificates, report::chain, report::lines};

#[doc(hidden)]
pub mod claim;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod kernel;
#[doc(hidden)]
pub mod logic;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod miter;
#[doc(hidden)]
pub mod order;

/// What the prover sees of the three stages that read the files.
#[doc(hidden)]
pub mod read {
    pub use crate::elaborate::design::{BlackBox, Design, Pin, Port};
    pub use crate::elaborate::places::{NetName, Origin};
    pub use crate::error::InputError;
    pub use crate::pair::files::{Setup, dump, read_designs, read_pair};
    pub use crate::pair::paired::{Free, Input, InputKind, Pair, Point, PointKind, Unmatched};
    pub use crate::syntax::dimacs::{Dialect, Dimacs, dimacs_number, read_dimacs};
    pub use crate::syntax::gates::Node;
    pub use crate::syntax::limits::Limits;
    pub use crate::syntax::map::{Entry as MapEntry, map_line, read as read_map};
    pub use crate::syntax::module::{Register, RegisterKind};
    pub use crate::syntax::names::instance_key;
    pub use crate::syntax::source::Source;
    pub use crate::syntax::verilog::{ELABORATED, WITHOUT_INITIAL};
    pub use crate::text::printable;
}
