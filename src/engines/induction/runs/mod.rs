//! Searches for runs from power-up, by random simulation and by bounded model checking in three values.

mod bounded;
mod differences;
mod guided;
mod program;
mod question;
mod random;
mod shrink;
mod stepper;
mod stimulus;
mod witnesses;

pub use differences::Differences;
pub use question::Question;
pub use stimulus::Stimulus;
pub use witnesses::{known, resets};
