//! The provers: from a miter to its cuts, as steps.

pub mod adaptive;
pub mod levels;
