//! Property-directed reachability (PDR): for the points that an invariant leaves open, and for the states that
//! would refute its relations.

mod blocking;
mod choices;
mod solver;
mod strengthen;
mod system;
mod unreachable;

pub use strengthen::strengthen;
pub use unreachable::Unreachable;
