//! From modules to one flat design: `hierarchy` picks and measures those in use, `flatten` copies
//! them, and `nets` gives each net its value (spec/circuits.md).

mod connections;
pub mod design;
pub mod flatten;
mod hierarchy;
pub mod identity;
mod nets;
pub mod places;
mod top;
