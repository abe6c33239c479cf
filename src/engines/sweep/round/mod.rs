//! One pass over both circuits, from the inputs, that relates each gate to earlier ones.

mod batch;
mod gates;
mod points;
mod state;

pub use state::{Search, Sweep};
