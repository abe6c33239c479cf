//! The sequential engine: an inductive boundary formula at the register cut, or a run that differs.

mod claim;
mod prove;
mod runs;

pub use claim::Claim;
pub use prove::prove;
