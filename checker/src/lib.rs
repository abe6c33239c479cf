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

mod circuits;
mod error;
mod formulas;
mod report;
mod setup;

pub use circuits::Circuits;
pub use error::Error;
pub use formulas::{Eliminated, Elimination};
pub use kernel::Stats;
pub use read::{InputError, Source};
pub use report::{Point, Report, Verdict};
pub use setup::SetUp;

#[doc(hidden)]
pub mod archive;
#[doc(hidden)]
pub mod certificates;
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
pub mod miter;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod verify;
