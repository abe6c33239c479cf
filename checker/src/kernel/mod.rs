//! The kernel: every rule of the calculus, and nothing else (spec/calculus.md).
//!
//! In the order of the spec: `clauses` (derivations), `formula` (F and the boundary formula),
//! `sequents` (the four D-sequent rules), `cuts`, `pins` (replay), `conclusion`, and `elimination`
//! (the same rules on a formula in CNF). After a [`Fault`] a kernel gives only that fault.

mod circuits;
mod clauses;
mod conclusion;
mod cuts;
mod elimination;
mod fault;
mod formula;
mod pins;
mod sequents;

pub use circuits::{CircuitKernel, Outcome};
pub use conclusion::{Counterexample, Verdict};
pub use elimination::{Eliminated, EliminationKernel, Problem};
pub use fault::Fault;
pub use sequents::SUBSPACE_LIMIT;

/// What the kernel counted (spec/calculus.md, "Statistics").
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Stats {
    /// Cuts closed.
    pub cuts: u64,
    /// Those of them whose boundary formula is exact.
    pub exact_cuts: u64,
    /// The most clauses in the boundary formula of a closed cut.
    pub largest_boundary: u64,
    /// Clauses derived.
    pub derivations: u64,
    /// D-sequents derived by a rule, and one for each clause that a replay retires.
    pub d_sequents: u64,
    /// Joins, of D-sequents and in the trees of pins.
    pub joins: u64,
}

type Result<T> = std::result::Result<T, Fault>;

/// Fails with `fault` unless `condition` holds.
#[inline]
fn require(condition: bool, fault: Fault) -> Result<()> {
    if condition { Ok(()) } else { Err(fault) }
}
