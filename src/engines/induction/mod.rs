//! The sequential engine: an inductive boundary formula at the register cut, or a run that differs.

mod candidates;
mod choices;
mod claim;
mod correct;
mod explore;
mod goals;
mod pdr;
mod prove;
mod runs;
mod search;
mod stepper;

pub use claim::Claim;
pub use prove::prove;
