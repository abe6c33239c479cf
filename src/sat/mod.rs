//! SAT solving that keeps its resolution derivations.

mod answer;
mod cadical;
pub mod circuit;
mod lemmas;
pub mod small;

pub use answer::Answer;
pub use cadical::Cadical;
pub use lemmas::Lemmas;
