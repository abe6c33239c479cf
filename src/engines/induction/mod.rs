//! The sequential engine: an inductive boundary formula at the register cut, or a run that differs.

mod candidates;
mod choices;
mod claim;
mod correct;
mod explore;
mod goals;
mod partings;
mod pdr;
mod prove;
mod runs;
mod search;
mod searches;
mod stepper;
mod trial;

pub use claim::Claim;
pub use prove::prove;
