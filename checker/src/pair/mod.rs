//! From two designs and a set-up to the claim: `partners` and `points` pair them, and `numbering`
//! writes the miter (spec/circuits.md).

mod assumptions;
pub mod circuits;
mod dump;
pub mod files;
mod numbering;
pub mod paired;
mod partners;
mod points;
mod sequential;
pub mod setup;
mod step;
