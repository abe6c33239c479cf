//! Small sequential circuits, and what the claim means for them, with none of the checker's code.
//! The prover's tests use this too.

pub mod circuit;
pub mod random;
pub mod search;
pub mod write;
