//! Combinational equivalence checking by logic relaxation, with a certificate.

#[doc(hidden)]
pub mod bytes;
#[doc(hidden)]
pub mod control;
#[doc(hidden)]
pub mod sat;
#[doc(hidden)]
pub mod steps;
