//! The independent checker for eclor's certificates: the whole trusted base.
//!
//! The modules are shared with the prover and are not part of the stable API.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod claim;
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
