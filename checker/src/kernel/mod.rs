//! The kernel: every rule of the calculus, and nothing else (spec/calculus.md).
//!
//! In the order of the spec: `clauses` (derivations), `formula` (F and the boundary formula),
//! `sequents` (the four D-sequent rules), `cuts`, `pins` (replay), `conclusion`, and `elimination`
//! (the same rules on a formula in CNF). Then `arithmetic` and `polynomial`
//! (spec/arithmetic.md). After a [`Fault`] a kernel gives only that fault.

mod arithmetic;
mod calculus;
mod circuits;
mod clauses;
mod conclusion;
mod cuts;
mod elimination;
mod fault;
mod formula;
pub mod frames;
pub mod graph;
pub mod obligations;
mod pins;
mod polynomial;
pub mod runs;
mod sequential;
mod sequents;
mod stats;
pub mod verify;
mod work;

pub use arithmetic::{WALK_LIMIT, work_limit};
pub use circuits::{CircuitKernel, Outcome};
pub use conclusion::{Counterexample, Simulation, Verdict};
pub use elimination::{Eliminated, EliminationKernel, Problem};
pub use fault::{Fault, SUBSPACE_LIMIT};
use fault::{Result, require};
pub use polynomial::BITS as MAX_WORD;
pub use sequential::SequentialKernel;
pub use stats::{Stats, StepCounts};
