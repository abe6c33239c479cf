//! Strengthens an invariant by property-directed reachability (PDR), where its relations leave points open.

mod blocking;
mod choices;
mod solver;
mod strengthen;
mod system;

pub use strengthen::strengthen;
