//! Why a check failed, and what to do next (docs/diagnosis.md). None of it changes a verdict.

mod causes;
mod cures;
mod hints;
mod resets;
mod suggestion;
mod ties;
mod unrelated;

pub(crate) use causes::causes;
pub(crate) use cures::Trials;
pub(crate) use hints::{Advice, Stop};
pub(crate) use suggestion::Suggestion;
