//! The kernel and the format, tested with no prover.

mod arithmetic;
mod bytes;
mod faults;
mod forgeries;
mod meaning;
mod notation;
mod observer;
mod pervert;
mod proofs;
mod properties;
mod reference;
mod sequential;
mod sloppy;
mod trial;
