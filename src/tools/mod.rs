//! The work of the commands that prove nothing.

pub mod archive;
pub mod elaborate;
pub mod export;
pub mod matching;
