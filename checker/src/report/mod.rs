//! From verdicts to what is said of them, for a certificate, a folder of them or an archive.

pub mod archive;
pub mod certificates;
pub mod chain;
mod check;
mod cones;
pub mod formulas;
mod json;
pub mod lines;
mod text;
pub mod trace;
pub mod verdicts;
