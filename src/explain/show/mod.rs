//! A certificate for people to read: its cuts, boundary formulas, derivations and join trees.

mod detail;
mod induction;
mod overview;
mod trees;
mod words;

pub use detail::{Detail, View};
pub use induction::Induction;
pub use overview::Overview;
pub use words::describe_words;
